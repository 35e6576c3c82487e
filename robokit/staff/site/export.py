"""`robokit export`: the lectures as a static site and as slides."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

import nbformat

from robokit.files.course_folders import convention_of, course_at, our_course
from robokit.files.ledger import publish, written_before
from robokit.files.notebooks import load_notebook
from robokit.staff.course.init import CONTENTS, course_files
from robokit.staff.course.student_files import StudentFiles
from robokit.staff.site.pages import Live, site_pages
from robokit.views.outputs import as_stored

_OUR_MARK = b"made by robokit export"
_RECORD = ".robokit-export.json"


def export(
    folder: Path,
    course: Path | None,
    say: Callable[[str], None] = print,
    *,
    live: bool = False,
    convention: str | None = None,
) -> int:
    """Write the site, with the blank labs to download, and return the number of lectures."""
    if course_at(folder.resolve()) == (course or our_course()).resolve():
        raise ValueError(f"{folder} is part of the course itself. Export to a new folder.")
    convention = convention or convention_of(folder)
    student_files = StudentFiles(course, convention)
    lectures = [x for x in sorted(student_files.files) if re.fullmatch(r"lectures/[^/]+\.ipynb", x)]
    notebooks = {Path(x).stem: _lecture(student_files.paths[x]) for x in lectures}
    in_the_browser, hooks = (
        _live_parts(student_files, course, notebooks, convention, say) if live else ({}, None)
    )
    files = site_pages(notebooks, student_files.files, hooks, convention) | in_the_browser
    files |= {
        name: content for name, content in student_files.files.items() if name not in lectures
    }

    if not (before := written_before(folder / _RECORD)):
        _clear_the_way(folder, files, say)
    edited = publish(folder, files, folder / _RECORD, leave_edited=True)
    _remove_emptied_folders(folder, before.keys() - files.keys())
    if not live and "lab/index.html" in before:
        say(
            "This site was live, and now is not. Students can reach the work in their browsers "
            "again once you export with --live to the same address."
        )
    for note in [*student_files.notes, *(student_files.checker_notes if live else [])]:
        say(note)
    for path in edited:
        is_wanted = path.relative_to(folder).as_posix() in files
        cure = "For ours, rename it and export again" if is_wanted else "The course has dropped it"
        say(f"{path} holds your edits, so it stays as it is. {cure}.")
    for warning in student_files.left_in(folder, in_the_browser):
        say(warning)
    return len(lectures)


def course_to_export(here: Path) -> Path | None:
    """Find the course around the current folder, unless that is ours or is a site."""
    course = course_at(here.resolve())
    return None if not course or course == our_course().resolve() or _is_site(course) else course


def _lecture(path: Path) -> nbformat.NotebookNode:
    """One that was saved from JupyterLab holds widgets, which are of no use on a page."""
    notebook = load_notebook(path).as_node()
    for cell in notebook.cells:
        if "outputs" in cell:
            cell.outputs = as_stored(cell.outputs)
    return notebook


def _live_parts(
    student_files: StudentFiles,
    course: Path | None,
    lectures: dict[str, nbformat.NotebookNode],
    convention: str,
    say: Callable[[str], None],
) -> tuple[dict[str, bytes], Live]:
    from robokit.staff.site.live.site_files import live_site
    from robokit.staff.site.live.study_files import study_files

    for stem, notebook in lectures.items():
        code = [x for x in notebook.cells if x.cell_type == "code"]
        stamps = [output.get("metadata", {}).get("robokit") for x in code for output in x.outputs]
        if any("explore(" in x.source for x in code) and not any(stamps):
            say(
                f"The arms of lectures/{stem}.ipynb will stay still until it is built or run again."
            )
    given = course_files(student_files, course)
    pages = {f"lectures/{stem}.ipynb" for stem in lectures}
    given[CONTENTS] = _progress_page()
    study = partial(study_files, lectures=lectures, course=course, convention=convention)
    return live_site({name: x for name, x in given.items() if name not in pages}, say, study)


def _progress_page() -> bytes:
    """In place of the contents, which are on the front page here."""
    text = "# Your progress\n\nYour scores in this browser appear below, once Python has started."
    cells = [
        nbformat.v4.new_markdown_cell(text, id="title"),
        nbformat.v4.new_code_cell("import robokit as rk\n\nrk.progress()", id="progress"),
    ]
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells)).encode()


def _remove_emptied_folders(folder: Path, removed: set[str]) -> None:
    inside = {x for name in removed for x in Path(name).parents[:-1] if ".." not in x.parts}
    for path in sorted((x for x in inside if not x.is_absolute()), reverse=True):
        with suppress(OSError):  # It is not empty.
            (folder / path).rmdir()


def _clear_the_way(folder: Path, files: dict[str, bytes], say: Callable[[str], None]) -> None:
    """Release 1.0.0 kept no record, so any file of its sites may hold a person's edits."""
    old_pages = [x.relative_to(folder).as_posix() for x in folder.glob("*/*.html") if _is_ours(x)]
    in_the_way = [
        name
        for name in sorted({*files, *old_pages})
        if (folder / name).is_file() and (folder / name).read_bytes() != files.get(name)
    ]
    if not in_the_way:
        return
    if not _is_site(folder):
        raise ValueError(
            f"{folder / in_the_way[0]} is not from an export, so nothing was written. "
            "Move it away, or export to a new folder."
        )
    aside = next(x for i in count(1) if not (x := folder / f"earlier-export-{i}").exists())
    for name in in_the_way:
        (aside / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).rename(aside / name)
    say(
        "This site has no record of which files you edited, so those that differ from today's "
        f"are now in {aside}. Copy any edits back, and delete that folder."
    )


def _is_site(folder: Path) -> bool:
    return any(map(_is_ours, [folder / "index.html", *folder.glob("slides/*.html")]))


def _is_ours(page: Path) -> bool:
    return page.is_file() and _OUR_MARK in page.read_bytes()[:400]
