"""Say where to look, and ask what leads on from there. Never the edit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from robokit.tutor.labs.advice.faulty_line.program import StudentProgram

KINDS = {
    "sign": "look at the signs. Which way does each term point?",
    "order": "look at the order of things. Which comes first in the formula?",
    "operator": "look at the operators. Does each do what the formula does?",
    "product": "look at the kind of product. Entry by entry, matrix, dot or cross?",
    "power": "look at the powers. Do the units agree, and is this how Python writes a power?",
    "transpose": "look at which way round a matrix stands. What do its rows and columns stand for?",
    "inverse": "look at the direction of the map. What does it take, and what does it give?",
    "index": "look at the indices. Which item does each pick, when Python counts from 0?",
    "range": "look at the range. Which is its first value, and which its last?",
    "part": "look at how much of the array you use. Which rows and columns belong here?",
    "shape": "look at the shapes. What is the shape of each term?",
    "number": "look at the numbers. Where does each come from?",
    "name": "look at which quantities you use. What does each hold at this point?",
    "function": "look at the functions that you call. What does each give in a simple case?",
    "option": "look at how the function is called. What does it do with these options?",
    "quadrant": "look at the angle. Can it come out in all four quadrants?",
    "angle": "look at the angle. From where is it measured, and over what range?",
    "brackets": "look at the brackets. In which order does Python work this out?",
    "unit": "look at the units. Which are given, and which are asked for?",
    "factor": "look at the size. Do the units and factors agree with the formula?",
    "frame": "look at the frames. In whose axes is each quantity written?",
    "term": "count the terms. Does everything that contributes appear, once?",
    "step": "this line needs one more operation. Is this yet the quantity that you need?",
    "extra": "this does more than it should. What is each part there for?",
    "copy": "look at the array itself. Does another name hold it too? Can it hold fractions?",
    "test": "look at the condition. For which values should it hold?",
    "exact": "look at the comparison. After rounding, will a computed number be exactly that?",
    "loop": "look at the flow. What should happen next, once this line is reached?",
    "indent": "look at the indentation. When, and how often, should this line run?",
    "sequence": "look at the order of the lines. Is each value the old one or the new one here?",
    "kept": "look at what is kept. What becomes of the value that was there before?",
    "return": "look at what becomes of this value. What does the function give back?",
    "missing": "a line seems to be missing here. Which value should have changed by now?",
    "size": "look at what is compared. Can a value be large and yet negative?",
    "exchange": "look at these two side by side. Which value belongs to which?",
    "advance": "by here, has this pass changed what the loop tests?",
    "raises": "this is where it stops.",
    "misfit": "this is where it stops. What does each name hold here? Print their shapes.",
    "endless": "this loop does not end. What should change on each pass? What if it never does?",
    "inf": "this matrix holds `inf`. Which earlier value grew without end, or was divided by 0?",
}
TRAPS = {
    "exp": "`np.exp` works entry by entry, so it is not the matrix exponential. What does the "
    "series I + A + A²/2 + … add up to here?",
    "star": "`*` multiplies arrays entry by entry. The matrix product is `@`.",
    "matrix power": "`**` and `/` work on each entry of a matrix by itself. A matrix's "
    "square is `A @ A`, and its inverse is `np.linalg.inv(A)`.",
    "added number": "a number that is added to a matrix is added to every entry. A multiple of the "
    "identity needs `np.eye`.",
    "flat": "`.T` does nothing to a 1-D array, so this gives no matrix. A column times a row is "
    "`np.outer(a, b)`.",
    "column": "a column of shape (n, 1) and a vector of shape (n,) combine into an n×n matrix.",
    "list": "on plain lists, `+` joins and `*` repeats. For arithmetic, make them arrays.",
    "rows": "`*` repeats the inner list without copying it, so all the rows are the same list, and "
    "setting one sets them all. `np.zeros((m, n))` has separate rows.",
    "integers": "this array holds integers, so each fraction that you store in it later is cut "
    "off. Make it with `dtype=float`.",
    "alias": "`=` does not copy an array. These names hold the same one, so a change made through "
    "one shows in the other. `.copy()` gives a separate array.",
    "appended": "this appends the same object each time, and you change it in between, so these "
    "rows are all the same list or array. Append a copy, or make a new one on each pass.",
    "rounding": "rounding has pushed a value just outside this function's range, and NumPy then "
    "gives NaN. `np.clip` keeps a value in range.",
    "arctan": "`arctan(y / x)` gives the same angle for (x, y) and (−x, −y), so it is half a turn "
    "out when x is negative. `np.arctan2(y, x)` keeps the quadrant.",
}
assert KINDS.keys().isdisjoint(TRAPS)
KINDS |= TRAPS


class Clue(NamedTuple):
    """A suspected kind of error, and the lines where it may be."""

    kind: str  # A key of KINDS.
    lines: tuple[int, ...]


def sentences(
    program: StudentProgram, slips: Sequence[Sequence[Clue]], raw_cells: Sequence[str]
) -> tuple[list[int], str]:
    """Return the lines as the student counts them, and the text about them."""
    numbers, text = [], []
    for rivals in slips:
        for i, clue in enumerate(rivals):
            places = []
            for line in clue.lines:
                cell, number = program.place(line)
                code = cell.split("\n")[number - 1].strip().replace("`", "'")
                number += blank_lines_above(cell, raw_cells)
                helper = f" (in `{program.helpers[line]}`)" if line in program.helpers else ""
                places.append(f"line {number}{helper}, `{code[:90]}{'…' * (len(code) > 90)}`")
                numbers.append(number)
            where = ("or else " if i else "") + ", and ".join(places)
            text.append(f"{where[0].upper()}{where[1:]}: {KINDS[clue.kind]}")
    return sorted(set(numbers)), "\n".join(text)


def blank_lines_above(cell: str, raw_cells: Sequence[str]) -> int:
    """Count the blank lines at the top of a cell, which IPython drops before numbering."""
    first = cell.partition("\n")[0].strip()
    for raw in reversed(raw_cells):
        if raw.strip().partition("\n")[0].strip() == first and (
            raw.strip().count("\n") == cell.strip().count("\n")
        ):
            return re.split(r"\S", raw, maxsplit=1)[0].count("\n")
    return 0
