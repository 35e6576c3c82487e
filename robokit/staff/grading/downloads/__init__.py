"""What a class handed in: its files, who sent each by its name, and the notebooks in them."""

import hashlib
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from robokit.staff.grading.downloads.files import NOTEBOOK_SUFFIX, File, beside, opened
from robokit.staff.grading.downloads.helper_files import with_helpers
from robokit.staff.grading.downloads.origins import Origin
from robokit.staff.grading.downloads.systems import system_origins
from robokit.staff.grading.lists.rosters import Roster
from robokit.staff.grading.notebooks import Notebook, read_notebook

_MOST_BYTES_HASHED = 20_000_000  # A larger file is known by its size.
_WHAT_IT_IS = {
    r".*_link\.html": "a link",
    r".*(_text|onlinetext)\.html": "text typed into the course's site",
    r".*\.(rar|7z|tar|gz|tgz)": "an archive that robokit cannot open",
    r".*\.zip": "a zip with nothing in it",
}


@dataclass(frozen=True)
class SubmittedFile:
    """A notebook, or why it could not be read, or neither if the file is something else."""

    path: PurePosixPath
    notebook: Notebook | None = None
    problem: str = ""
    origin: Origin | None = None  # If a course's site named it.
    content_hash: str = ""  # For a file that is not a notebook.

    @property
    def fingerprint(self) -> str:
        """A hash of what the student wrote. A notebook's outputs are no part of it."""
        if not self.notebook:
            return self.content_hash
        parts = [[*x.values()] for x in (self.notebook.cells, self.notebook.prose)]
        parts += self.notebook.pictures.values()
        return _hash(repr([parts, sorted(self.notebook.helpers.items())]).encode(errors="replace"))

    @property
    def why_not_marked(self) -> str:
        name = self.path.name.lower()
        what = next(
            (text for form, text in _WHAT_IT_IS.items() if re.fullmatch(form, name)),
            f"a {self.path.suffix[:20] or 'plain'} file",
        )
        return self.problem or f"This is {what}, not a notebook. Ask for the lab's .ipynb file."


def read_download(
    source: Path, *, leave_out: Collection[Path] = (), roster: Roster | None = None
) -> list[SubmittedFile]:
    """Read every file in a folder or a zip, or the one notebook that `source` is.

    The roster helps to read a file's name where that can be read in two ways.
    """
    if source.is_file() and NOTEBOOK_SUFFIX.search(source.name):
        return [replace(read_file(source), path=PurePosixPath(source.name))]
    with opened(source, leave_out) as files:
        return _read_all(files, roster)


def read_file(path: Path) -> SubmittedFile:
    """Read one notebook, whatever its name, with the helper files beside it."""
    place = PurePosixPath(path.as_posix())
    if not path.is_file():
        return SubmittedFile(place, problem="There is no such file.")
    file = File(PurePosixPath(path.name), path.stat().st_size, path.read_bytes)
    read = _read(file)
    if read.notebook:
        files = beside(path, read.notebook.code)
        read = replace(
            read, notebook=with_helpers({file.path: read.notebook}, files, {})[file.path]
        )
    return replace(read, path=place)


def _read_all(files: Sequence[File], roster: Roster | None) -> list[SubmittedFile]:
    read = [
        _read(x) if x.problem or NOTEBOOK_SUFFIX.search(x.path.name) else _not_a_notebook(x)
        for x in files
    ]
    notebooks = {x.path: x.notebook for x in read if x.notebook}
    origins = system_origins(files, {path: x.typed_id for path, x in notebooks.items()}, roster)
    notebooks = with_helpers(notebooks, files, origins)
    return [replace(x, notebook=notebooks.get(x.path), origin=origins.get(x.path)) for x in read]


def _read(file: File) -> SubmittedFile:
    try:
        return SubmittedFile(file.path, read_notebook(file.content()))
    except ValueError as error:
        return replace(_not_a_notebook(file), problem=str(error))


def _not_a_notebook(file: File) -> SubmittedFile:
    content = str(file.size).encode()
    if file.size <= _MOST_BYTES_HASHED:
        with suppress(ValueError):
            content = file.content()
    return SubmittedFile(file.path, content_hash=_hash(content))


def _hash(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]
