"""Recognise a private lab's solution or checker in a file, whatever the file is called."""

import html
import io
import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from robokit.files.notebooks import notebook_or_empty
from robokit.files.text import decode

LARGEST_BYTES = 50_000_000  # No larger file is searched.
_SHORTEST_LINE, _LONG_LINE = 8, 30  # The length of a line of code, without its spaces.


class LeakDetector:
    """Searches files for the lines of private labs' solutions and checkers."""

    def __init__(self, course: Path, private: Iterable[str], public_code: Iterable[bytes]) -> None:
        common = _lines("\n".join(map(text_of, public_code)))
        self._solutions = {lab: _solution_lines(course, lab) for lab in sorted(private)}
        self._checkers = {
            lab: _lines(text_of(path.read_bytes())) - common
            for lab in self._solutions
            if (path := course / "labs" / f"{lab}.py").is_file()
        }

    def copied_in(self, content: bytes) -> str | None:
        """The private lab that has most of its solution or of its checker in this content."""
        text = _squeezed(text_of(content)) if self._solutions else ""
        for lab, lines in [*self._solutions.items(), *self._checkers.items()]:
            if 2 * sum(line in text for line in lines) > len(lines):
                return lab
        return None

    def quoted_in(self, content: bytes) -> str | None:
        """The private lab that has even one long line of its solution in this content."""
        text = _squeezed(text_of(content)) if self._solutions else ""
        for lab, lines in self._solutions.items():
            if any(line in text for line in lines if len(line) >= _LONG_LINE):
                return lab
        return self.copied_in(content)


def text_of(content: bytes, *, unzip: bool = True) -> str:
    """Extract the readable text of a notebook, a web page, a zip or a plain file."""
    if unzip and content.startswith(b"PK"):
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [x for x in archive.infolist() if x.file_size < LARGEST_BYTES]
            return "\n".join(text_of(archive.read(x), unzip=False) for x in members)
    # Latin-1 reads any bytes, so that code inside a binary file is found too.
    text = decode(content, ["utf_8", "utf_16", "utf_32", "latin_1"]).text
    if text.lstrip().startswith("{") and (cells := notebook_or_empty(content).cells):
        return "\n".join(cell.source for cell in cells)
    return html.unescape(re.sub(r"<[^<>]*>", "", text)) if "</span>" in text else text


def _solution_lines(course: Path, lab: str) -> set[str]:
    """What the solution has and the blank lab has not, by the source if there is one."""
    from robokit.staff.course.sources import (
        planned_notebooks,  # Slow to load, and students never need it.
    )

    texts = {
        folder: text_of(path.read_bytes())
        for folder in ("solutions", "exercises")
        if (path := course / folder / f"{lab}.ipynb").is_file()
    }
    if (course / "solutions" / "src" / f"{lab}.py").is_file():
        texts = {"solutions": "", "exercises": ""}
        for path, notebook in planned_notebooks(course, [lab]):
            if path.stem == lab and (part := path.relative_to(course).parts[0]) in texts:
                texts[part] += "".join(f"{cell.source}\n" for cell in notebook.cells)
    return _lines(texts.get("solutions", "")) - _lines(texts.get("exercises", ""))


def _lines(text: str) -> set[str]:
    lines = (x for x in text.splitlines() if not x.startswith(("import ", "from ")))
    return {x for x in map(_squeezed, lines) if len(x) >= _SHORTEST_LINE}


def _squeezed(text: str) -> str:
    return "".join(text.split())
