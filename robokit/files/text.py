"""What both readers need: a file's text, however it was saved, and exact right angles."""

import codecs
import math
from pathlib import Path

MAX_BYTES = 10_000_000

# UTF-32 comes first, as its mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # How .xlsx and .ods start, and .xls.


def read_text(file: Path) -> str:
    if not file.is_file():
        raise FileNotFoundError(
            f"There is no file {str(file)!r}; expected a .urdf or .csv file. "
            f"A relative path starts from {Path.cwd()}."
        )
    with file.open("rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"The file is over the limit of {MAX_BYTES // 10**6} MB.")
    if data.startswith(_WORKBOOKS):
        raise ValueError("This is a workbook or an archive. Save the table as CSV.")
    text = decoded(data).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise ValueError("This is not a text file; expected URDF, or a table saved as CSV.")
    if not text.strip():
        raise ValueError("The file is empty.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def decoded(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    if data.count(0) > len(data) / 4:  # UTF-16 with no mark: every other byte is 0.
        little = data[1::2].count(0) > data[::2].count(0)
        return data.decode("utf-16-le" if little else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")  # What Excel writes on Windows.


def snapped(angle: float) -> float:
    """A multiple of π/2 that was written to nine decimals or more, made exact."""
    nearest = round(angle / (math.pi / 2)) * (math.pi / 2)
    return nearest if abs(angle - nearest) < 5e-10 else angle
