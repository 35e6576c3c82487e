"""`robokit review`: see each answer and change its mark, on a page in JupyterLab."""

from pathlib import Path
from typing import Any

import anywidget
import nbformat

from robokit.files.notebooks import load_notebook
from robokit.files.writing import write_whole
from robokit.staff.grading.reports.templates import style
from robokit.staff.grading.review.page import ReviewPage
from robokit.staff.grading.review.state import ReviewState

NOTEBOOK = "review.ipynb"
_HERE = Path(__file__).parent
_CELL = f'from {__name__} import Review\n\nReview(".")  # Press Shift+Enter to begin.'


class Review(anywidget.AnyWidget):
    """The page for the results in `folder`. Each event comes here, and a new page goes back.

    Every tab that shows this widget names itself in its events, and has a screen of its own.
    """

    _esm = (_HERE / "review.js").read_text(encoding="utf-8")
    _css = style() + (_HERE / "review.css").read_text(encoding="utf-8")

    def __init__(self, folder: str | Path) -> None:
        self._desk = ReviewState(Path(folder).resolve())
        self._screens: dict[str, ReviewPage] = {}
        super().__init__()
        self.on_msg(self._on_event)

    def _on_event(self, _: object, event: dict[str, Any], buffers: object) -> None:
        if event["tab"] not in self._screens:
            self._screens[event["tab"]] = ReviewPage(self._desk)
        screen = self._screens[event["tab"]]
        screen.handle(event)
        self.send({"tab": event["tab"], "page": screen.html()})


def prepare(folder: Path) -> list[str]:
    """Write the notebook that holds the page, and return any remarks on the folder.

    A fault in the folder raises here, where its message is easier to see than in the notebook.
    """
    desk, path = ReviewState(folder), folder / NOTEBOOK
    # Our cell names a module, which a later release may move. The assistant's own cells stay.
    cells = load_notebook(path).as_node().cells if path.exists() else []
    own = [x for x in cells if x.get("id") != "review" and x.source.strip()]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(_CELL, id="review"), *own])
    notebook.metadata.kernelspec = {
        "display_name": "Python 3",
        "language": "python",
        "name": "python3",
    }
    # Saving it while a colleague's tab has it open would make JupyterLab ask about a conflict.
    if not cells or cells[0].source != _CELL:
        write_whole(path, nbformat.writes(notebook).encode())
    return desk.remarks
