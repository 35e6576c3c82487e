"""From a Jupytext source to the cells of its notebooks, not yet run."""

import copy
import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path

import jupytext
import nbformat
from nbformat import NotebookNode

from robokit.arms.dh import CONVENTIONS
from robokit.files.course_folders import STANDARD, in_edition, our_course
from robokit.files.lab_sections import with_points
from robokit.files.notebooks import labs_opened_in, load_notebook, notebook_or_empty
from robokit.staff.course.markup import blanked, solved, with_pictures
from robokit.staff.course.slides import mark_slides
from robokit.tutor.labs.exercises import Definition, InParts
from robokit.tutor.labs.loading import find_definition, our_labs, their_labs

_FORMAT = 1
_PRACTICE = "exercises/src/practice.py"
_TAKES_A_CONVENTION = re.compile(r"\b(Lab|rk\.practice)\((?![^()]*convention)([^()]*?),?\s*\)")
_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def planned_notebooks(course: Path, names: list[str]) -> Iterator[tuple[Path, NotebookNode]]:
    """Yield the path and the content of each notebook that the sources describe."""
    sources = sorted(
        x
        for pattern in ("lectures/src/[!_.]*.py", "solutions/src/[!_.]*.py", _PRACTICE)
        for x in course.glob(pattern)
    )
    for name in names or [""]:
        if not any(source.stem.startswith(name) for source in sources):
            raise ValueError(
                f"There is no source {name}*.py in lectures/src or solutions/src of {course}."
            )
    if clash := set(our_labs()) & set(their_labs(course)):
        raise ValueError(f"labs/{min(clash)}.py has the name of one of robokit's labs. Rename it.")
    for source in sources:
        if names and not source.stem.startswith(tuple(names)):
            continue
        try:
            yield from _notebooks_from(source, course)
        except (ValueError, SyntaxError) as error:
            raise ValueError(f"{source}: {error}") from error


def _notebooks_from(source: Path, course: Path) -> Iterator[tuple[Path, NotebookNode]]:
    """A cell that is tagged "modified" or "standard" is only in the edition for that convention."""
    name, kind = source.stem, source.parents[1].name
    written = jupytext.read(source, fmt="py:percent").cells
    lab = find_definition(name, course) if kind == "solutions" else None
    if lab and lab.convention:
        folders = {lab.convention: ""}
    elif (
        kind == "exercises" or any(map(_conventions_of, written)) or (lab and _differs(lab, course))
    ):
        folders = {"modified": "", "standard": STANDARD}
    else:
        folders = {"modified": ""}
    for convention, folder in folders.items():
        cells = _cells_in(convention, written)
        stamp = {"convention": convention} if folder else {}
        if kind == "lectures":
            mark_slides(cells)
        made = {kind: cells}
        if lab:
            made["solutions"], made["exercises"] = _solution_and_lab(
                cells, name, course, convention
            )
            stamp["lab"] = name
        for part, cells in made.items():
            yield course / part / folder / f"{name}.ipynb", _notebook(cells, name, **stamp)


def _differs(lab: Definition, course: Path) -> bool:
    """Tell whether a lab's checker, or the notebook that it extends, has two editions."""
    base = _base_of(lab, course)
    return bool(lab.standard or (base and in_edition(base, "standard") != base))


def _base_of(lab: Definition, course: Path) -> Path | None:
    home = our_course() if lab.extends in our_labs() else course
    return home / "exercises" / f"{lab.extends}.ipynb" if lab.extends else None


def _conventions_of(cell: NotebookNode) -> set[str]:
    return {*CONVENTIONS} & {*cell.metadata.get("tags", ())}


def _in_standard_dh(call: re.Match[str]) -> str:
    return f'{call[1]}({call[2]}{", " * bool(call[2])}convention="standard")'


def _cells_in(convention: str, written: list[NotebookNode]) -> list[NotebookNode]:
    cells = [copy.deepcopy(x) for x in written if convention in (_conventions_of(x) or CONVENTIONS)]
    for cell in cells:
        if tags := [x for x in cell.metadata.pop("tags", ()) if x not in CONVENTIONS]:
            cell.metadata.tags = tags
        if convention == "standard" and cell.cell_type == "code":
            cell.source = _TAKES_A_CONVENTION.sub(_in_standard_dh, cell.source)
    return cells


def edition(notebook: NotebookNode) -> str:
    """Return a fingerprint of the cells, without what running them adds."""
    cells = [
        [cell.cell_type, cell.source, cell.metadata.get("tags", []), cell.metadata.get("slideshow")]
        for cell in notebook.cells
    ]
    return hashlib.sha256(json.dumps(cells).encode()).hexdigest()[:16]


def stored_edition(path: Path) -> str | None:
    """Return the `edition` of a notebook's file; None if it cannot be read."""
    try:
        return edition(load_notebook(path).as_node())
    except (OSError, ValueError, AttributeError):
        return None


def is_as_built(path: Path) -> bool:
    """Tell whether a notebook's cells are unchanged since it was built."""
    return stored_edition(path) == notebook_or_empty(path).stamp.get("edition", "none")


def _solution_and_lab(
    cells: list[NotebookNode], name: str, course: Path, convention: str
) -> tuple[list[NotebookNode], list[NotebookNode]]:
    for cell in cells:
        if cell.cell_type == "markdown":
            cell.source = with_pictures(cell.source, course / "exercises")
    solution = copy.deepcopy(cells)
    lab = [cell for cell in cells if "solution" not in cell.metadata.get("tags", ())]
    for version, rewrite in [(solution, solved), (lab, blanked)]:
        for cell in version:
            if cell.cell_type == "code":
                cell.source = rewrite(cell.source)
    definition = find_definition(name, course, convention)
    for exercise in definition.exercises:
        if isinstance(exercise, InParts):
            exercise.check_solvable()
            _write_parts(exercise, solution, lab)
    if base := _base_of(definition, course):
        base = in_edition(base, convention)
        solution, lab = (_added_to(definition, name, base, convention, x) for x in (solution, lab))
    _check_against(definition, name, lab)
    return solution, lab


def _write_parts(exercise: InParts, solution: list[NotebookNode], lab: list[NotebookNode]) -> None:
    """`id = ...` becomes a line for each part: answered in the solution, and empty in the lab."""
    gap = re.compile(rf"^{exercise.id} = \.\.\.$", re.MULTILINE)
    for cells in (solution, lab):
        for cell in (x for x in cells if x.cell_type == "code" and gap.search(x.source)):
            answers = exercise.answers("")
            answers = answers if cells is solution else dict.fromkeys(answers, "")
            lines = "".join(f'    "{part}": {json.dumps(x)},\n' for part, x in answers.items())
            cell.source = f"{exercise.id} = {{\n{lines}}}".join(gap.split(cell.source))


def _added_to(
    definition: Definition, name: str, path: Path, convention: str, cells: list[NotebookNode]
) -> list[NotebookNode]:
    """The blank lab that is being extended, with the new cells before its closing part."""
    base = _cells_in(convention, load_notebook(path).as_node().cells)
    base = with_points(base, definition.points)
    for cell in base:
        cell.source = cell.source.replace(f'Lab("{definition.extends}"', f'Lab("{name}"')
    base[0].source = re.sub(r"\A# .*", lambda _: f"# {definition.title}", base[0].source)
    headings = [
        i
        for i, x in enumerate(base)
        if x.cell_type == "markdown" and x.source.startswith("## Your score")
    ]
    end = headings[-1] if headings else len(base)
    return [*base[:end], *cells, *base[end:]]


def _check_against(definition: Definition, name: str, cells: list[NotebookNode]) -> None:
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    if name not in labs_opened_in(code):
        raise ValueError(f'No cell opens the lab. Add: lab = rk.Lab("{name}", student="")')
    for exercise in definition.exercises:
        shows = re.search(rf"""\.problem\(\s*["']{exercise.id}["']""", code)
        if isinstance(exercise, InParts) and not shows:
            raise ValueError(f'No cell shows {exercise.id}. Add: lab.problem("{exercise.id}")')
        if not re.search(rf"""\.check\(\s*["']{exercise.id}["']""", code):
            raise ValueError(
                f'No cell checks {exercise.id}. Add: lab.check("{exercise.id}", {exercise.id})'
            )


def _notebook(cells: list[NotebookNode], name: str, **stamp: str) -> NotebookNode:
    for i, cell in enumerate(cells):
        cell.id = f"cell-{i:03}"
        kept = {key: cell.metadata[key] for key in ("tags", "slideshow") if key in cell.metadata}
        if "guard" in kept.get("tags", ()):  # It asserts what the prose says; fold it away.
            kept["jupyter"] = {"source_hidden": True}
            cell.source = f"# A check of the text above\n{cell.source}"  # All that a fold shows.
        cell.metadata = nbformat.from_dict(kept)
    notebook = nbformat.v4.new_notebook(cells=cells)
    heading = re.match(r"# (.+)", cells[0].source) if cells else None
    stamp |= {"title": heading[1] if heading else name, "edition": edition(notebook)}
    notebook.metadata = nbformat.from_dict(
        {"kernelspec": _KERNEL, "robokit": {"format": _FORMAT, **stamp}}
    )
    return notebook
