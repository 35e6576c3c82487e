"""Read a DH table's headings, in any order, and its cells that say more than their value."""

import re
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.tutor.common.notation import Notation, in_ascii
from robokit.tutor.common.reading.spellings import normalised

_HEADING = re.compile(r"(?<![a-z])(alpha|alfa|theta|th|a|d|r)(?:i|j|k|n)?(?![a-z])")
_SAME = {"alfa": "alpha", "th": "theta", "r": "a"}
# What else a line of headings may hold: an index, the rows' numbers, and units.
_OTHER_WORDS = re.compile(r"\b(?:[ijkn]|link|joint|frame|rad|deg|degrees|m)\b|- ?1|[\W_]")
_LONGEST = 200
_SIDE = r"(?:[^,;\n\[\]()=<>:]|\([^(),;=<>]{0,40}\)){1,60}"
_CELL = re.compile(
    rf"(?:^|(?<=[,;\n\[(:]))({_SIDE}(?:={_SIDE}){{0,3}})(?:[<>]=? ?0 *)?(?=$|[,;\n\])])"
)


class TableHeadings(NamedTuple):
    """The names of a table's columns as they came, and whether its angles are in degrees."""

    names: list[str]
    in_degrees: bool

    def in_order(self, entries: Array, wanted: tuple[str, ...]) -> Array:
        """Put the columns in the wanted order. A first column of rows' numbers stays first."""
        entries = np.atleast_2d(entries).copy()
        first = entries.shape[1] - len(wanted)
        if first not in (0, 1):
            return entries
        for k, name in enumerate(self.names, first):
            if self.in_degrees and name in ("alpha", "theta"):
                entries[:, k] = [*map(_in_radians, entries[:, k])]
        return entries[:, [*range(first), *(first + self.names.index(x) for x in wanted)]]


def split_headings(mine: Any, wanted: tuple[str, ...]) -> tuple[Any, TableHeadings | None]:
    """Take the headings off a table, which is text or a list of rows, if it has any."""
    if isinstance(mine, list | tuple) and len(mine) > 1 and isinstance(mine[0], list | tuple | str):
        columns = _columns(str(mine[0]), wanted)
        return (mine[1:] if columns else mine), columns
    if not isinstance(mine, str):
        return mine, None
    head, *rest = re.split(r"[\n;:=]", mine.strip(), maxsplit=1)
    if not (rest and (columns := _columns(head, wanted))):
        return mine, None
    lines = [x.strip().strip("|").replace("|", ",") for x in rest[0].splitlines()]
    opened = "[" * (head.count("[") - head.count("]"))
    return opened + "\n".join(x for x in lines if x.strip("-:=+, \t")), columns


def with_plain_cells(mine: Any, notation: Notation) -> Any:
    """Write cells such as `d1 > 0` and `-L1 = -0.5` as the problem's symbol, or else the value."""
    if isinstance(mine, list | tuple):
        return [with_plain_cells(x, notation) for x in mine]
    if not (isinstance(mine, str) and re.search("[=<>≈≤≥]", mine)):
        return mine

    def has_a_symbol(side: str) -> bool:
        names = re.findall(r"[A-Za-z]\w*", side)  # A θ2 before the = is only its column's name.
        return any(notation.get(x) in notation.symbols and not x.startswith("th") for x in names)

    def plain(cell: re.Match[str]) -> str:
        *names, value = sides = [x.strip() for x in cell[1].split("=")]
        if any(re.search(r"\b(?:where|with|and|or|so)\b", x) for x in sides):
            return cell[0]
        if re.fullmatch(r"0(?:\.0*)?", value):  # No length is 0, but a joint may be drawn at 0.
            sides = [*(x for x in names if "q" in x), value]
        is_a_formula = any(notation.get(x) in notation.symbols for x in re.findall(r"\w+", value))
        return value if is_a_formula else next(filter(has_a_symbol, sides[::-1]), value)

    text = re.sub(r" *([=<>]+) *", r"\1", normalised(mine))
    if "," not in text and re.search("[;\n]", text):  # Spaces separate the cells.
        text = re.sub(r"(?<=[\w)]) +(?=-?[\w(.])", ",", text)
    return _CELL.sub(plain, text)


def _columns(line: str, wanted: tuple[str, ...]) -> TableHeadings | None:
    text = re.sub("[_−]", lambda x: " " if x[0] == "_" else "-", in_ascii(line[:_LONGEST])).lower()
    names = [_SAME.get(x, x) for x in _HEADING.findall(text)]
    if sorted(names) != sorted(wanted) or _OTHER_WORDS.sub("", _HEADING.sub(" ", text)):
        return None
    return TableHeadings(names, "deg" in text or "°" in text)


def _in_radians(entry: Any) -> Any:
    """Convert the plain number in a cell, such as the 90 of q2 + 90."""
    terms = sympy.Add.make_args(entry)
    return sympy.Add(*(x * sympy.pi / 180 if x.is_Number else x for x in terms))
