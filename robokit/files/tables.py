"""A table as rows of text, from CSV in any usual encoding or from .xlsx; and CSV again."""

import csv
import io
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from robokit.files.encodings import text_of

MOST_BYTES = 20_000_000
_MOST_CELLS = 5_000_000
# Excel splits at semicolons in some countries, and then a cell starts after each one.
_STARTS_A_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")


@dataclass(frozen=True)
class Table:
    name: str
    rows: list[list[str]]
    separator: str = ","
    encoding: str = "utf-8-sig"  # To write it in. Without the mark, Excel garbles names.
    remark: str = ""  # What had to be assumed in reading it.

    def as_csv(self, rows: Iterable[Sequence[str]], *, quote_all: bool = False) -> bytes:
        text = io.StringIO()
        quoting: Literal[0, 1] = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
        csv.writer(text, delimiter=self.separator, quoting=quoting).writerows(rows)
        return text.getvalue().encode(self.encoding, errors="replace")


def read_table(path: Path, is_heading: Callable[[str], object], names: str = "") -> Table:
    """`is_heading`, and `names` that may be in it, help to tell how the file was saved."""
    if not path.is_file():
        raise ValueError(f"There is no file {path}; expected a table, as CSV or .xlsx.")
    if path.stat().st_size > MOST_BYTES:
        raise ValueError(f"{path} is over {MOST_BYTES // 10**6} MB; expected a list of a class.")
    data = path.read_bytes()

    def headings_in(rows: list[list[str]]) -> int:
        return max((sum(bool(is_heading(x)) for x in row) for row in rows[:20]), default=0)

    try:
        if data.startswith(b"PK\x03\x04"):
            return _from_workbook(path.name, data, headings_in)
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise ValueError("It is an old or a locked workbook. Save it as .xlsx or as CSV.")
        text, encoding = text_of(data, is_heading, names)
        text = re.sub(r"(?i)\A\"?sep=.\"?\r?\n", "", text)  # A hint for Excel.
        tables = {x: _split(text, x) for x in ",;\t|"}
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path} could not be read. {error}") from None
    separator = max(tables, key=lambda x: (headings_in(tables[x]), sum(map(len, tables[x][:20]))))
    if encoding.startswith("utf"):
        return Table(path.name, tables[separator], separator, encoding)
    remark = f"{path.name} was read as {encoding}. If its names look wrong, save it as CSV UTF-8."
    return Table(path.name, tables[separator], separator, remark=remark)


def _split(text: str, separator: str) -> list[list[str]]:
    lines = io.StringIO(text, newline="")
    is_padded = f'{separator} "' in text
    return list(csv.reader(lines, delimiter=separator, skipinitialspace=is_padded))


def _from_workbook(name: str, data: bytes, merit: Callable[[list[list[str]]], int]) -> Table:
    import openpyxl

    sheets: dict[str, list[list[str]]] = {}
    try:
        with warnings.catch_warnings(action="ignore"):  # They are about styles.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # Some programs declare them wrongly.
                rows, cells = sheets.setdefault(sheet.title, []), 0
                for row in sheet.iter_rows(values_only=True):
                    rows.append([_cell_text(x) for x in row])
                    if (cells := cells + len(row) + 1) > _MOST_CELLS:
                        raise ValueError("too many cells")
    except Exception as error:  # Its errors share no base class.
        raise ValueError(f"It is not a whole .xlsx ({error}). Save it as .xlsx or CSV.") from None
    sheets = {title: rows for title, rows in sheets.items() if any(map(any, rows))}
    title = max(sheets, key=lambda title: merit(sheets[title]), default="")
    remark = f"Of {name}, only the sheet {title!r} was read." if len(sheets) > 1 else ""
    rows = sheets.get(title, [])
    width = max(map(len, rows), default=0)
    return Table(name, [row + [""] * (width - len(row)) for row in rows], remark=remark)


def _cell_text(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)


def number_in(cell: str) -> float | None:
    """As any language writes it: 1,000.50, 1.000,50, 1 000,5 or ٧٫٥. A lone mark is decimal."""
    digits = "".join(str(unicodedata.decimal(x, x)) for x in unicodedata.normalize("NFKC", cell))
    text = re.sub(r"(?<=\d)[\s'’٬](?=\d{3}\b)", "", digits.strip()).replace("٫", ",")
    if match := re.fullmatch(r"(\d{1,3}(?:([.,])\d{3})+)(?!\2)[.,](\d+)", text):
        text = f"{match[1].replace(match[2], '')}.{match[3]}"
    is_a_number = re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,2})?", text)
    return float(text.replace(",", ".")) if is_a_number else None


def inert(text: str) -> str:
    """Text that no spreadsheet will take for a formula."""
    return _STARTS_A_FORMULA.sub(r"\1'", re.sub(r"[\x00-\x1f]", " ", text))


def from_inert(text: str) -> str:
    return re.sub(r"(^|;)'(?=[\s\"]*[=+\-@＝＋－＠])", r"\1", text)
