"""Read the headings of a DH table, so that its columns may come in any order."""

import re
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.tutor.common.notation import in_ascii

_HEADING = re.compile(r"(?<![a-z])(alpha|alfa|theta|th|a|d|r)(?:i|j|k|n)?(?![a-z])")
_SAME = {"alfa": "alpha", "th": "theta", "r": "a"}
# What else a line of headings may hold: an index, the rows' numbers, and units.
_OTHER_WORDS = re.compile(r"\b(?:[ijkn]|link|joint|frame|rad|deg|degrees|m)\b|- ?1|[\W_]")
_LONGEST = 200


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
