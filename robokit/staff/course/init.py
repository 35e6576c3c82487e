"""`robokit init`: copy what is missing into a student's folder, and touch nothing else."""

from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import quote

import nbformat

from robokit.files.notebooks import notebook_or_empty
from robokit.files.writing import write_if_missing
from robokit.staff.course.student_files import StudentFiles
from robokit.tutor.labs.loading import their_labs

CONTENTS = "index.ipynb"


@dataclass
class Outcome:
    """Paths inside the student's folder."""

    copied: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)  # Kept, though the course's has changed.


def course_files(student_files: StudentFiles, course: Path | None) -> dict[str, bytes]:
    """Return all that a student gets: our files, a lecturer's own, and a contents page."""
    files = student_files.files
    if unbuilt := [x for x in their_labs(course) if f"exercises/{x}.ipynb" not in files]:
        raise ValueError(
            f"The lab {unbuilt[0]!r} has no notebook yet. Run: robokit build --course {course}"
        )
    contents = _contents_page({name: student_files.paths[name] for name in files})
    return {CONTENTS: contents, **files, **student_files.checkers}


def copy_missing(folder: Path, files: dict[str, bytes]) -> Outcome:
    """Write the files that the folder lacks, and report on those that it has."""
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


def _is_outdated(path: Path, content: bytes) -> bool:
    """Answers do not change a notebook's edition, so only a change of ours shows here."""
    if path.suffix != ".ipynb":
        return path.is_file() and path.read_bytes() != content
    theirs = notebook_or_empty(path).stamp.get("edition")
    current = notebook_or_empty(content).stamp
    # The contents page's edition lists its chapters, and one from a lecturer may list more.
    return theirs is not None and not {*current.get("edition", "").split()} <= {
        *str(theirs).split()
    }


def _contents_page(paths: dict[str, Path]) -> bytes:
    def link(folder: str, stem: str) -> str:
        name = f"{folder}/{stem}.ipynb"
        if name not in paths:
            return ""
        title = str(notebook_or_empty(paths[name]).stamp.get("title", stem))
        text = "".join(f"&#{ord(x)};" if x in "[]<>|*_`$\\&" else x for x in title)
        return f"[{text}]({quote(name)})"

    stems = sorted({PurePosixPath(name).stem for name in paths if name.endswith(".ipynb")})
    rows = "\n".join(f"| {link('lectures', x)} | {link('exercises', x)} |" for x in stems)
    page = nbformat.v4.new_notebook(
        cells=[
            nbformat.v4.new_markdown_cell(_PAGE.format(rows=rows), id="contents"),
            nbformat.v4.new_code_cell("import robokit as rk\n\nrk.progress()", id="progress"),
        ]
    )
    page.metadata.kernelspec = {"display_name": "Python 3", "language": "python", "name": "python3"}
    page.metadata.robokit = {"edition": " ".join([*stems, "progress"])}
    return (nbformat.writes(page) + "\n").encode()


_PAGE = """# How robot arms move and push

Read a lecture, then do its lab. To revise, open Practice.
To have a question of your own worked or checked, use `rk.explain`: Practice shows how.
In a lecture, **Run ▸ Run All Cells** brings the arms to life.

| Lecture | Lab |
|:--|:--|
{rows}

These files are yours, and robokit never overwrites them.
For a fresh copy of one, rename it and start `robokit lab` again.

## Your progress

Save your labs, and run this cell for your scores and what to do next."""
