"""`robokit build`: write the notebooks from their sources, one way."""

import re
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode

from robokit.files.course_folders import STANDARD
from robokit.files.writing import write_whole
from robokit.staff.course.sources import edition, is_as_built, planned_notebooks, stored_edition
from robokit.tutor.labs.demos import STOPPED
from robokit.views.outputs import as_stored

_COLOUR_CODES = re.compile(r"\x1b\[[\d;]*m")


def build(course: Path, names: list[str]) -> Iterator[Path]:
    """Write each notebook and yield its path. Lectures and solutions are run first."""
    planned = list(planned_notebooks(course, names))
    for path, _ in planned:
        if path.exists() and not is_as_built(path):
            raise ValueError(
                f"{path} holds changes that no build made, and building would lose them. "
                "Move them into its source, then rename or delete the notebook."
            )
    for path, notebook in planned:
        part = path.relative_to(course).parts[0]
        if part != "exercises":
            # A solution runs where its lab will, beside any data files that students get.
            _run(notebook, path, course / ("exercises" if part == "solutions" else part))
        standard = course / part / STANDARD / path.name
        if standard not in dict(planned) and is_as_built(standard):  # The editions are now alike.
            standard.unlink()
        write_whole(path, (nbformat.writes(notebook) + "\n").encode())
        yield path


def stale_notebooks(course: Path, names: list[str]) -> list[Path]:
    """List the notebooks whose cells differ from their sources. Outputs are not compared."""
    planned = planned_notebooks(course, names)
    return [path for path, notebook in planned if stored_edition(path) != edition(notebook)]


def _run(notebook: NotebookNode, path: Path, folder: Path) -> None:
    metadata = notebook.metadata.copy()
    folder.mkdir(exist_ok=True)
    client = NotebookClient(
        notebook,
        timeout=300,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=ERROR"],
        resources={"metadata": {"path": str(folder)}},
    )
    try:
        client.execute()
    except (CellExecutionError, CellTimeoutError) as error:
        problem = _COLOUR_CODES.sub("", str(error))
        raise ValueError(f"{path} was not written, because its source failed.\n{problem}") from None
    notebook.metadata = metadata  # Without the Python version, which would differ by machine.
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            if STOPPED in output.get("text", ""):
                raise ValueError(f"{path} was not written, because of its demo.\n{output.text}")
        if "outputs" in cell:
            cell.outputs = as_stored(cell.outputs)
