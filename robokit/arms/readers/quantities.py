"""From a table's cells to radians and metres, asking where the table leaves that open."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from reprlib import repr as brief

from robokit.arms.readers.cells import BARE, METRES, RADIANS, UNITS, Sum, parse_cell, snapped
from robokit.arms.readers.headings import units_in_prose
from robokit.arms.readers.sheet import CsvTable

_NOT_VALUES = ("label", "type", "sigma")
_LONGEST_LINK = 30  # Metres. A longer one with no unit is more likely in millimetres.


class Quantities:
    """Reads the cells of one sheet. A cell's own unit comes first, then its column's or row's."""

    def __init__(self, sheet: CsvTable, degrees: bool | None) -> None:
        self.sheet = sheet
        self.units = units_in_prose(sheet.prose)
        if degrees is not None:
            self.units[RADIANS] = math.pi / 180 if degrees else 1
        cells = " ".join(
            cell for row in sheet.rows.values() for x, cell in row.items() if x not in _NOT_VALUES
        )
        # 0,25 and 1,5 can only be decimals; 1,250 could also be over a thousand.
        self.commas = bool(re.search(r"\b0,\d|\d,(?:\d{1,2}|\d{4,})(?!\d)", cells))
        self.commas |= sheet.separator == ";" and not re.search(r"\d\.\d", cells)
        stated = [UNITS[word] for word in re.findall("[a-z]+", cells.lower()) if word in UNITS]
        stated += [unit for heading in sheet.headings.values() for unit in heading.units.items()]
        stated += [unit for units in sheet.units.values() for unit in units.items()]
        self.assumes_metres = METRES not in self.units
        if all(size == 1 for kind, size in stated if kind == METRES):
            self.units.setdefault(METRES, 1)

    @contextmanager
    def about(self, line: int, column: str) -> Iterator[None]:
        """Say which cell an error is about."""
        try:
            yield
        except ValueError as error:
            heading, cell = self.sheet.headings[column].text, self.sheet.rows[line][column]
            came = brief(cell) if cell else "empty"
            raise ValueError(f"Line {line}: {heading} is {came}; {error}.") from None

    def terms(self, text: str) -> Sum:
        mark = "." if self.commas else ","
        if re.search(rf"(?<![\w.,])[1-9]\d{{0,2}}[{mark}]\d{{3}}(?!\d)", text):
            raise ValueError(
                f"the {mark!r} could mark decimals or thousands. Use one decimal mark "
                "throughout, a point if in doubt, and none for thousands"
            )
        return parse_cell(re.sub(r"(?<=\d),(?=\d)", ".", text))

    def value(self, terms: Sum, kind: str, line: int, column: str) -> float:
        """An angle or a length: a float, or a SymPy expression if there are symbols."""
        if ({RADIANS, METRES} - {kind}) & set(terms):
            raise ValueError(f"expected {'an angle' if kind == RADIANS else 'a length'}")
        number = terms.get(kind, 0.0)
        if BARE in terms:
            number += self._converted(terms[BARE], kind, line, column)
        number = snapped(number) if kind == RADIANS else float(f"{number:.15g}")
        symbols = {name: k for name, k in terms.items() if name not in (BARE, kind)}
        if not symbols:
            return number
        import sympy

        return sympy.Add(_whole(number), *(_whole(k) * sympy.Symbol(x) for x, k in symbols.items()))

    def limit(self, text: str, kind: str, line: int, column: str) -> float | None:
        if text.lower().lstrip("+-") in ("", "inf", "infinity", "∞", "none", "n/a"):
            return None
        with suppress(TypeError):
            return float(self.value(self.terms(text), kind, line, column))
        raise ValueError("expected a number, as a limit cannot be a symbol")

    def _converted(self, number: float, kind: str, line: int, column: str) -> float:
        own = self.sheet.units[line, column] | self.sheet.headings[column].units
        if size := own.get(kind, self.units.get(kind)):
            is_assumed = kind == METRES and self.assumes_metres and kind not in own
            if is_assumed and column in ("a", "d") and abs(number) > _LONGEST_LINK:
                self.assumes_metres = False  # Once is enough.
                warnings.warn(
                    f"Line {line}: {column} has no unit, so it is read as {number:g} metres. "
                    "To say what is meant, put (mm) or (m) in the heading.",
                    stacklevel=6,
                )
            return number * size
        if kind == RADIANS:
            raise ValueError(
                "is that in degrees or radians? Pass degrees=True or degrees=False, "
                "or put (deg) or (rad) in the heading"
            )
        raise ValueError(
            "it has no unit, and the title or the other lengths leave that in doubt. "
            "Put (mm) or (m) in the heading"
        )


def _whole(number: float) -> float:
    return int(number) if number % 1 == 0 else number
