"""`robokit init`: copy what is missing into a student's folder, and touch nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import quote

import nbformat

from robokit.course.files import write_if_missing
from robokit.course.folders import notebooks_in, our_course, stamp_of
from robokit.labs.finding import find_definition, their_labs
from robokit.labs.sheets import Sheet

CONTENTS = "index.ipynb"


@dataclass
class Outcome:
    """Paths inside the student's folder."""

    copied: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)  # Kept, though the course's has changed.


def course_files(course: Path | None) -> dict[str, bytes]:
    """Everything that a student gets: ours, a lecturer's on top, and a contents page."""
    paths = handouts(course)
    files = {name: path.read_bytes() for name, path in paths.items()}
    if course:
        if unbuilt := [x for x in their_labs(course) if f"exercises/{x}.ipynb" not in files]:
            raise ValueError(
                f"The lab {unbuilt[0]!r} has no notebook yet. Run: robokit build --course {course}"
            )
        files |= dict(_checkers(course))
    return {CONTENTS: _contents_page(paths), **files}


def copy_missing(folder: Path, files: dict[str, bytes]) -> Outcome:
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; expected a folder, or a name for a new one.")
    outcome = Outcome()
    for name, content in files.items():
        if write_if_missing(folder / name, content):
            outcome.copied.append(name)
            continue
        outcome.kept.append(name)
        if _is_outdated(folder / name, content):
            outcome.outdated.append(name)
    return outcome


def data_files(folder: Path) -> Iterator[Path]:
    """What lies beside a folder's notebooks for them to read, such as an arm's file."""
    for path in sorted(folder.rglob("*")):
        parts = path.relative_to(folder).parts
        hidden = any(part.startswith(".") or part in ("src", "__pycache__") for part in parts)
        if path.is_file() and path.suffix != ".ipynb" and not hidden:
            yield path


def handouts(course: Path | None) -> dict[str, Path]:
    """Lectures, blank labs and their data, by their path in a student's folder."""
    return {
        path.relative_to(root).as_posix(): path
        for root in filter(None, [our_course(), course])
        for folder in (root / "lectures", root / "exercises")
        for path in [*notebooks_in(folder), *data_files(folder)]
    }


def _checkers(course: Path) -> Iterator[tuple[str, bytes]]:
    """A lecturer's `labs` folder, with a sheet standing in for each private lab."""
    for path in data_files(course / "labs"):
        name = path.relative_to(course).as_posix()
        if path.suffix != ".py":
            yield name, path.read_bytes()
        elif name == f"labs/{path.stem}.py" and path.stem in their_labs(course):
            definition = find_definition(path.stem, course)
            if definition.private:
                yield f"labs/{path.stem}.json", Sheet.of(definition).to_json().encode()
            else:
                yield name, path.read_bytes()


def _is_outdated(path: Path, content: bytes) -> bool:
    """Answers do not change a notebook's edition, so only a change of ours shows here."""
    if path.suffix != ".ipynb":
        return path.is_file() and path.read_bytes() != content
    theirs = stamp_of(path).get("edition")
    current = nbformat.reads(content.decode(), as_version=4).metadata.get("robokit", {})
    # The contents page's edition lists its chapters, and one from a lecturer may list more.
    return theirs is not None and not {*current.get("edition", "").split()} <= {
        *str(theirs).split()
    }


def _contents_page(paths: dict[str, Path]) -> bytes:
    def link(folder: str, stem: str) -> str:
        name = f"{folder}/{stem}.ipynb"
        if name not in paths:
            return ""
        title = str(stamp_of(paths[name]).get("title", stem))
        text = "".join(f"&#{ord(x)};" if x in "[]<>|*_`$\\&" else x for x in title)
        return f"[{text}]({quote(name)})"

    stems = sorted({PurePosixPath(name).stem for name in paths if name.endswith(".ipynb")})
    rows = "\n".join(f"| {link('lectures', x)} | {link('exercises', x)} |" for x in stems)
    page = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_markdown_cell(_PAGE.format(rows=rows), id="contents")]
    )
    page.metadata.kernelspec = {"display_name": "Python 3", "language": "python", "name": "python3"}
    page.metadata.robokit = {"edition": " ".join(stems)}
    return (nbformat.writes(page) + "\n").encode()


_PAGE = """# How robot arms move and push

Read a lecture, then do its lab. In a lecture, **Run ▸ Run All Cells** brings the arms to life.

| Lecture | Lab |
|:--|:--|
{rows}

These files are yours, and robokit never overwrites them.
For a fresh copy of one, rename it and start `robokit lab` again."""
