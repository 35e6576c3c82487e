"""List the files in a folder or a zip, and in any zips within. Nothing is unpacked to disk."""

import io
import os
import re
import unicodedata
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import lru_cache, partial
from itertools import islice
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from robokit.staff.grading import limits

NOTEBOOK_SUFFIX = re.compile(r"\.ipynb(\.json|\.txt)?$", re.IGNORECASE)  # Browsers add these.
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, UnicodeError)
_LITTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}
_AUTOSAVES = ".ipynb_checkpoints"
_DEEPEST_ZIP = 4


class File(NamedTuple):
    """A file in a folder or a zip, which is read only on demand."""

    path: PurePosixPath
    size: int
    read: Callable[[], bytes]
    problem: str = ""

    def content(self) -> bytes:
        """Raises ValueError, in words for whoever must ask for another copy."""
        if self.problem:
            raise ValueError(self.problem)
        if self.size > limits.FILE_BYTES:
            raise ValueError(
                f"The file is over the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB. "
                "Clear its outputs, or unpack it, and grade again."
            )
        try:
            return self.read()
        except _ZIP_ERRORS as error:
            raise ValueError(f"The file could not be read: {error}") from None


@contextmanager
def opened(source: Path, leave_out: Collection[Path]) -> Iterator[list[File]]:
    """List the files in order of their paths. They can be read until the block ends."""
    if not source.exists():
        raise ValueError(f"There is no {source}; expected a folder of notebooks, or a zip.")
    with ExitStack() as stack:
        stack.callback(_inner_zip.cache_clear)
        if source.is_dir():
            listing = _in_folder(source, source, {x.resolve() for x in leave_out})
        else:
            try:
                archive = stack.enter_context(zipfile.ZipFile(source))
            except zipfile.BadZipFile:
                raise ValueError(
                    f"{source} is not a whole zip. Download it again, or give a folder."
                ) from None
            listing = _in_zip(lambda: archive, PurePosixPath())
        files = _within_limits(_with_zips_opened(listing, 1), str(source), limits.NOTEBOOKS)
        paths = {x.path for x in files}
        wanted = [x for x in files if _autosaved(x.path) not in paths]
        yield sorted(_told_apart(wanted), key=lambda file: file.path)


def beside(notebook: Path, code: str) -> list[File]:
    """List the files in a notebook's folder, and in subfolders that its code names."""
    folder = notebook.parent
    named = set(re.findall(r"[\w.-]+", code)) | set(re.findall(r"\w+", code))
    others = {x.resolve() for x in folder.iterdir() if x.is_dir() and x.name not in named}
    return list(islice(_in_folder(folder, folder, others), limits.FILES))


def _with_zips_opened(listing: Iterable[File], depth: int) -> Iterator[File]:
    """What is wrong with a zip in the download is its sender's, and does not stop the class."""
    for file in listing:
        if file.path.suffix.lower() != ".zip" or file.problem:
            yield file
            continue
        try:
            if depth > _DEEPEST_ZIP:
                raise ValueError("It lies within too many other zips. Unpack it first.")
            inner = _with_zips_opened(_in_zip(partial(_inner_zip, file), file.path), depth + 1)
            yield from _within_limits(inner, "It", limits.NOTEBOOKS_IN_A_ZIP) or [file]
        except (ValueError, *_ZIP_ERRORS) as error:
            yield file._replace(problem=f"The zip could not be read: {error}")


@lru_cache(maxsize=_DEEPEST_ZIP)  # Opened again when needed, since all of them may not fit.
def _inner_zip(file: File) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(file.content()))


def _within_limits(listing: Iterable[File], what: str, most_notebooks: int) -> list[File]:
    """Counts sizes as they are declared, so that the absurd is refused before it is read."""
    files: list[File] = []
    notebooks = size = 0
    for file in listing:
        files.append(file)
        if NOTEBOOK_SUFFIX.search(file.path.name):
            notebooks += 1
            size += file.size if file.size <= limits.FILE_BYTES else 0
        for count, most, unit in [
            (len(files), limits.FILES, "files"),
            (notebooks, most_notebooks, "notebooks"),
            (size, limits.ALL_BYTES, "bytes of notebooks"),
        ]:
            if count > most:
                raise ValueError(f"{what} holds over {most:,} {unit}. Split it up.")
    return files


def _told_apart(files: list[File]) -> Iterator[File]:
    """A zip may hold two entries of one name, and each is somebody's work."""
    seen: Counter[PurePosixPath] = Counter()
    for file in files:
        seen[file.path] += 1
        name = f"(copy {seen[file.path]}) {file.path.name}"
        yield file if seen[file.path] == 1 else file._replace(path=file.path.with_name(name))


def _autosaved(path: PurePosixPath) -> PurePosixPath | None:
    """The file that this one is Jupyter's autosave of."""
    if path.parent.name != _AUTOSAVES:
        return None
    return path.parent.parent / path.name.replace("-checkpoint.", ".")


def _in_folder(root: Path, start: Path, leave_out: set[Path]) -> Iterator[File]:
    for path in sorted(start.iterdir()):
        if _is_litter(path.name) or (leave_out and path.resolve() in leave_out):
            continue
        place = _tidy(path.relative_to(root).as_posix())
        if path.is_symlink():  # It could point at the solutions, or at a neighbour's work.
            why = "This is a link, and links are not followed. Put the file itself here."
            yield File(place, 0, bytes, why)
        elif path.is_file():
            yield File(place, path.stat().st_size, path.read_bytes)
        elif path.is_dir():
            try:
                yield from _in_folder(root, path, leave_out)
            except OSError as error:
                why = f"This folder could not be read: {os.strerror(error.errno or 0)}."
                yield File(place, 0, bytes, why)


def _in_zip(archive: Callable[[], zipfile.ZipFile], within: PurePosixPath) -> Iterator[File]:
    for entry in archive().infolist():
        name = entry.filename
        if not entry.flag_bits & 0x800:  # macOS writes UTF-8 without saying so.
            with suppress(UnicodeError):
                name = name.encode("cp437").decode("utf-8")
        path = _tidy(name)
        if path.parts and name[-1] not in "/\\" and not any(map(_is_litter, path.parts)):
            yield File(within / path, entry.file_size, partial(_unpack, archive, entry))


def _unpack(archive: Callable[[], zipfile.ZipFile], entry: zipfile.ZipInfo) -> bytes:
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # Python unpacks the other kinds without a limit.
        raise ValueError("The file is compressed in an unusual way. Unpack the zip first.")
    with archive().open(entry) as stream:
        return stream.read(entry.file_size + 1)


def _tidy(name: str) -> PurePosixPath:
    text = unicodedata.normalize("NFC", name.encode(errors="replace").decode())
    return PurePosixPath(*(x for x in re.split(r"[/\\]", text) if x not in ("", ".", "..")))


def _is_litter(name: str) -> bool:
    return (name.startswith((".", "~$")) and name != _AUTOSAVES) or name in _LITTER
