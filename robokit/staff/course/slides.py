"""The slide types of a lecture's cells.

Jupyter's own slide shows get one slide at each heading, and more where we guess that a screen would
overflow. Exported slides are measured by site/paginate.js, and heed only the types an author chose.
"""

import re

from nbformat import NotebookNode

_SCREEN = 18  # Lines of text that fit a projector.
_DRAWS = re.compile(r"\b(explore|plot|subplots)\(")


def mark_slides(cells: list[NotebookNode]) -> None:
    """Set each cell's slide type, unless its source has done so."""
    used = 0.0
    for cell in cells:
        height = _height(cell)
        if "guard" in cell.metadata.get("tags", ()):
            kind = "skip"
        elif cell.cell_type == "markdown" and cell.source.startswith("#"):
            kind = "slide"
        else:
            kind = "subslide" if used + height > _SCREEN else "-"
        if cell.metadata.get("slideshow", {}).get("slide_type") == "subslide":
            cell.metadata["slideshow"]["chosen"] = True
        kind = cell.metadata.setdefault("slideshow", {"slide_type": kind})["slide_type"]
        if kind not in ("skip", "notes"):
            used = height if kind in ("slide", "subslide") else used + height


def presented(cells: list[NotebookNode], metadata: NotebookNode) -> list[tuple[NotebookNode, str]]:
    """List the cells to show, with "slide" if one starts a slide or "fragment" if it waits."""
    is_built = "edition" in metadata.get("robokit", {})
    shown = []
    for cell in cells:
        marks = cell.metadata.get("slideshow", {})
        kind = marks.get("slide_type", "-")
        if kind == "subslide":
            kind = "slide" if marks.get("chosen") or not is_built else "-"
        if kind not in ("skip", "notes"):
            shown.append((cell, kind))
    return shown


def _height(cell: NotebookNode) -> float:
    """An estimate from the source alone, so that it does not depend on a run."""
    lines = cell.source.splitlines()
    if cell.cell_type == "code":
        printed = 4.5 * cell.source.count("rk.show(") + 2 * cell.source.count("print(")
        return 0.8 * len(lines) + 1.5 + (14 if _DRAWS.search(cell.source) else printed)
    maths = re.findall(r"\$\$.*?\$\$", cell.source, re.DOTALL)
    words = len(cell.source) - sum(map(len, maths))
    return words / 85 + 0.6 * lines.count("") + sum(2 + x.count("\\\\") for x in maths) + 1
