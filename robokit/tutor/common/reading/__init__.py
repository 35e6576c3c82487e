"""The one reader of answers. It takes what a human marker would take, and never runs the text.

`read_answer` needs only the problem's `Notation` and what is `Expected`, and neither gives the
answer away. So a private problem's check reads an answer exactly as the marker will.
"""

import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.common.reading import arrays
from robokit.tutor.common.reading.conditions import branches_in
from robokit.tutor.common.reading.headed_tables import split_headings, with_plain_cells
from robokit.tutor.common.reading.labels import in_named_order
from robokit.tutor.common.reading.parser import check_length, is_a_function
from robokit.tutor.common.reading.polynomials import coefficients_in
from robokit.tutor.common.reading.remarks import CHANGES_THE_VALUE, without_remarks
from robokit.tutor.common.reading.spellings import normalised

Shape = tuple[int, ...]
_MOST_ROWS = 32
_NOTHING = re.compile(
    r"(?i)(?:there (?:is|are) )?(?:none|no(?: real)? solutions?|empty|nothing|(?:it is )?(?:out of "
    r"reach|unreachable))|\[\]|\{\}|∅"
)
_SAME_WORD = {"true": "yes", "y": "yes", "false": "no", "n": "no", "是": "yes", "否": "no"}
_SAME_WORD |= {"none": "0", "zero": "0", "one": "1", "two": "2", "three": "3", "four": "4"}
_SAME_WORD |= dict.fromkeys(["inf", "oo", "∞", "infty", "infinity", "infinitely"], "infinite")
_SAME_WORD |= {"coords": "coordinates"}


@dataclass(frozen=True)
class Expected:
    """The form that an answer must have.

    kind          it is                                  `shapes`
    "array"       a number, a vector or a matrix         each that it may have
    "powers"      an array of coefficients, or else the  that of the array
                  polynomials, in the variable `words`
    "rows"        any number of rows, such as solutions  that of one row
    "span"        any number of vectors, as a basis      that of one vector
    "words"       one of `words` for each case           the number of cases
    "conditions"  equations, joined by `and` and `or`
    """

    kind: Literal["array", "powers", "rows", "span", "words", "conditions"]
    shapes: tuple[Shape, ...] = ((),)
    words: tuple[str, ...] = ()  # Or a table's headings, a vector's labels, or rows' unknown.
    is_constant: bool = False  # Whether a symbol that is also a unit, such as s, is the unit.

    def __post_init__(self) -> None:  # JSON has lists in the place of tuples.
        object.__setattr__(self, "shapes", tuple(map(tuple, self.shapes)))

    @property
    def size(self) -> int:
        """The number of entries in its first shape."""
        return int(np.prod(self.shapes[0]))

    @property
    def outline(self) -> str:
        """How to type it, with dots for the entries."""
        return self._written("…", "…")

    @property
    def example(self) -> str:
        """An answer of this form."""
        if self.kind == "words":
            return ", ".join(self.words[i % len(self.words)] for i in range(self.size))
        if self.kind == "conditions":
            return "q2 = 0 or q2 = pi and d3 = 0"
        count = iter(range(1, 10**6))
        return (
            re.sub("#", lambda _: str(next(count)), self._written("#", ""))
            if self.size > 1
            else "2.5"
        )

    def _written(self, entry: str, more: str) -> str:
        shape = self.shapes[0]
        row = ", ".join(entry * shape[-1]) if shape else entry
        if self.kind == "words":
            return " / ".join(self.words)
        if self.kind == "conditions":
            return "… = 0 or … = 0 and … = 0"
        if self.kind in ("array", "powers"):
            return f"[{'; '.join([row] * shape[0])}]" if len(shape) > 1 else row
        return f"({row}); {more or f'({row})'}" if self.size > 1 else f"{entry} or {entry}"


def read_answer(mine: Any, notation: Notation, expected: Expected) -> Any:
    """Read text, numbers or SymPy into an array of expressions, or into a set's branches.

    Raises `UnreadableError`, with an example of what to type.
    """
    try:
        check_length(mine)
        if expected.kind == "conditions":
            return branches_in(mine, notation)
        if expected.kind == "powers":
            return _powers(mine, notation, expected)
        read = {"array": _array, "rows": _rows, "span": _span, "words": _words}[expected.kind]
        return read(mine, notation, expected)
    except UnreadableError as error:
        raise UnreadableError(f"{error}. Type it like this: `{expected.example}`") from None
    except (RecursionError, OverflowError):
        raise UnreadableError("it is too large, or too deeply nested") from None


def _array(mine: Any, notation: Notation, expected: Expected) -> Array:
    shapes = [tuple(n for n in shape if n != 1) for shape in expected.shapes]

    def shaper(nested: Any) -> Array:
        entries = [*arrays.flat(nested)]
        has_equal_rows = _shape_of(nested) is not None
        if has_equal_rows and _shape_of(nested) in shapes:
            return arrays.as_array(nested)
        if (len(entries),) in shapes:  # As in (f, n), or (k, θ).
            return np.array(entries, dtype=object)
        array = arrays.as_array(nested)
        if array.ndim == 2 and array.shape[::-1] in shapes:  # The check can name that mistake.
            return array
        raise UnreadableError(
            f"it is {_described(array.shape)}, where {_described(shapes[0])} belongs"
        )

    if expected.words and len(expected.shapes[0]) == 1:
        if isinstance(mine, list | tuple) and all(isinstance(x, str) for x in mine):
            mine = ", ".join(mine)
        if isinstance(mine, str):
            text = without_remarks(normalised(mine), notation)
            text = in_named_order(text, notation, expected.words)
            return arrays.shaped_text(text, notation, shaper, is_constant=expected.is_constant)
    mine, columns = split_headings(mine, expected.words) if expected.words else (mine, None)
    is_a_table = bool(expected.words) and len(expected.shapes[0]) == 2
    if is_a_table and not isinstance(mine, str):
        mine = with_plain_cells(mine, notation)
    try:
        entries = arrays.shaped(mine, notation, shaper, is_constant=expected.is_constant)
    except UnreadableError:
        if not (is_a_table and isinstance(mine, str)):
            raise
        mine = with_plain_cells(mine, notation)
        entries = arrays.shaped(mine, notation, shaper, is_constant=expected.is_constant)
    return columns.in_order(entries, expected.words) if columns else entries


def _powers(mine: Any, notation: Notation, expected: Expected) -> Array:
    [name], [(*rows, count)] = expected.words, expected.shapes
    x = sympy.Symbol(name)
    try:
        read = _array(mine, notation.with_name(name, x), Expected("array", (tuple(rows),)))
    except UnreadableError:
        read = np.array([])
    if any(formula.has(x) for formula in read.flat):
        return arrays.as_array([coefficients_in(formula, x, count) for formula in read.flat])
    return _array(mine, notation, replace(expected, words=()))


def _rows(mine: Any, notation: Notation, expected: Expected) -> Array:
    size = expected.size

    def shaper(nested: Any) -> Array:
        entries = [*arrays.flat(nested)]
        if len(entries) % size or len(entries) > size * _MOST_ROWS:
            raise UnreadableError(f"it has {len(entries)} entries; expected rows of {size}")
        shape = _shape_of(nested) or ()
        if len(shape) == 2 and shape[1] != size and shape[0] == size > 1:  # A column for each.
            return arrays.as_array(nested).T
        return np.array(entries, dtype=object).reshape(-1, size)

    if not isinstance(mine, str):
        mine = mine.q if hasattr(mine, "within_limits") else mine  # From `ik_all`.
        for text in (x for x in arrays.flat(mine) if isinstance(x, str) and "=" in x):
            _rows(text, notation, Expected("rows"))  # This refuses an equation.
        return arrays.shaped(mine, notation, shaper, is_constant=expected.is_constant)
    if _NOTHING.fullmatch(text := without_remarks(normalised(mine), notation)):
        return np.zeros((0, size), dtype=object)
    if size == 1 and (pair := re.fullmatch(r"(?:\w+ ?= ?)?(-?\d+),(\d+)", text)):
        one, two = f"{pair[1]}.{pair[2]}", f"{pair[1]} or {pair[2]}"
        raise UnreadableError(f"`{text}` could be one number or two. Type `{one}` or `{two}`")
    text = re.sub(r"(?i)(?:solution|sol\.?|case) ?\w? ?[:)]|elbow[ -](?:up|down) ?:", " or ", text)
    parts = [x.strip(" ,;\n") for x in re.split(r"\bor\b", text, maxsplit=_MOST_ROWS)]
    read = partial(arrays.shaped_text, is_constant=expected.is_constant, is_a_list=True)
    try:
        found = [
            read(x, notation, shaper)
            for part in filter(None, parts)
            for x in arrays.with_each_sign(part)
        ]
    except arrays.UnsolvedError:
        if not expected.words or any(len(x) > 1 for x in branches_in(mine, notation)):
            raise
        return np.array([[sympy.Eq(x, 0, evaluate=False)] for (x,) in branches_in(mine, notation)])
    return np.concatenate(found) if found else np.zeros((0, size), dtype=object)


def _span(mine: Any, notation: Notation, expected: Expected) -> Array:
    size = expected.size

    def shaper(nested: Any) -> Array:
        array = arrays.as_array(nested)
        if array.shape == () and array[()] == 0:
            return np.zeros(0, dtype=object)
        if (size not in (array.shape or (1,)) and size > 1) or array.ndim > 2:
            raise UnreadableError(f"each vector should have {size} entries")
        return array

    if not isinstance(mine, str):
        if hasattr(mine, "__len__") and 0 in getattr(mine, "shape", (len(mine),)):
            return np.zeros(0, dtype=object)
        return arrays.shaped(mine, notation, shaper)
    if _NOTHING.fullmatch(text := without_remarks(normalised(mine), notation)):
        return np.zeros(0, dtype=object)
    text = re.sub(
        r"(?i)\b(?:span(?:ned)?|(?:any |all )?multiples?|basis)\b(?: of| by| ?:)?|±", "", text
    )
    text = re.sub(r",? *(?:for +)?(?:all +|any +)?\w{1,6}(?:, ?\w{1,6})? +in +R\W*$", "", text)

    def without_free_factor(match: re.Match[str]) -> str:  # As in a (1, 0, 0) + b (0, 1, 0).
        is_free = notation.get(match[2]) is None and not is_a_function(match[2])
        return match[1].replace("+", ";") if is_free else match[0]

    text = re.sub(
        r"(^|=|(?<=[)\]T]) ?\+)\W{0,2}?([A-Za-z]\w{0,7})[ *]{0,3}(?=[(\[][^=]*[,; ][^=]*$)",
        without_free_factor,
        text,
    )
    return arrays.shaped_text(text, notation, shaper, is_constant=False)


def _words(mine: Any, notation: Notation, expected: Expected) -> Array:
    text = " ".join(f"{x:g}" if isinstance(x, float) else str(x) for x in arrays.flat(mine))
    text = without_remarks(normalised(text), notation).lower()
    text = re.sub(r"(?:joint |point |target |case )?[\w()]{1,12} ?(?:[:=]| - )|joint \d", " ", text)
    places = {word.lower(): sympy.Integer(i) for i, word in enumerate(expected.words)}
    words = [x.rstrip("-.") for x in re.findall(r"[-\w.∞]+", text)]
    words = [x if x in places else _SAME_WORD.get(x, x) for x in words]
    # An option may have its letter in a name, as a_B has.
    words = [x if x in places else x.rpartition("_")[2] for x in words]
    if not CHANGES_THE_VALUE.search(text):  # Then the other words only explain.
        words = [x for x in words if x in places or re.fullmatch(r"[-\d.]+|or|maybe", x)]
    if len(words) == 1 and re.search(r"\b(?:each|all|every)\b", text):
        words *= expected.size
    if not words or not {*words} <= places.keys():
        raise UnreadableError(f"expected only these words: {', '.join(expected.words)}")
    if len(words) != expected.size:
        raise UnreadableError(f"it has {len(words)} entries, and should have {expected.size}")
    return np.array([places[x] for x in words], dtype=object)


def _shape_of(nested: Any) -> Shape | None:
    try:
        return arrays.as_array(nested).shape
    except UnreadableError:
        return None


def _described(shape: Shape) -> str:
    if len(shape) > 1:
        return f"a {'×'.join(map(str, shape))} matrix"
    return f"a vector of {shape[0]}" if shape else "a single value"
