"""Where a course keeps its notebooks and their data."""

import re
from collections.abc import Iterator
from pathlib import Path

from robokit.engine.package import PACKAGE
from robokit.files.notebooks import notebook_or_empty

STANDARD = "standard"  # In a folder of notebooks, this holds those of the standard-DH edition.
_PARTS = ("labs", "lectures", "solutions", "exercises")
_BACKUP = re.compile(r"~$|^#.*#$|\.(bak|backup|orig)\d*(\.|$)|\.(old|rej|save|sw[op]|tmp|pyc)$")


def our_course() -> Path:
    """Return the folder with our `lectures` and `exercises`: in a wheel, or the checkout."""
    return PACKAGE / "notebooks" if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent


def checked_course(folder: Path) -> Path:
    """Return the folder, or raise ValueError if it is not a course."""
    if not any((folder / name).is_dir() for name in _PARTS):
        raise ValueError(
            f"{folder} is not a course folder; expected `labs` and `solutions/src` in it, "
            "or `lectures/src`."
        )
    return folder


def course_at(folder: Path) -> Path | None:
    """Find the course or student's copy that this folder is, or is a part of."""
    for place in [folder, *folder.parents]:
        inside = folder.relative_to(place).parts[:1]
        has_notebooks = notebooks_in(place / "lectures") or notebooks_in(place / "exercises")
        if has_notebooks and set(inside) <= set(_PARTS):
            return place
    return None


def notebooks_in(folder: Path) -> list[Path]:
    """List a folder's notebooks in order, without hidden ones."""
    return sorted(folder.glob("[!.]*.ipynb"))


def data_files(folder: Path) -> Iterator[Path]:
    """Yield the files that a folder's notebooks may read, such as an arm's file."""
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        hidden = any(part.startswith(".") or part in ("src", "__pycache__") for part in parts)
        if path.is_file() and path.suffix != ".ipynb" and not hidden:
            yield path


def is_backup(name: str) -> bool:
    """Tell whether an editor or a merge left this file behind, or a folder that it is in."""
    return any(map(_BACKUP.search, name.lower().split("/")))


def in_edition(path: Path, convention: str) -> Path:
    """Find a notebook in one DH convention. It has a file in `standard` only if that differs."""
    standard = path.parent / STANDARD / path.name
    return standard if convention == "standard" and standard.is_file() else path


def convention_of(folder: Path) -> str:
    """Tell which edition a student's folder or a site was made in."""
    stamps = (notebook_or_empty(x).stamp for x in notebooks_in(folder / "exercises"))
    return "standard" if any(x.get("convention") == "standard" for x in stamps) else "modified"


def handouts(course: Path | None, convention: str = "modified") -> dict[str, Path]:
    """Map each path in a student's folder to its source, before any check for leaks."""
    return {
        path.relative_to(root).as_posix(): in_edition(path, convention)
        for root in filter(None, [our_course(), course])
        for folder in (root / "lectures", root / "exercises")
        for path in [*notebooks_in(folder), *data_files(folder)]
    }
