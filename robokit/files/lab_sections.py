"""Which cells of a lab belong to which exercise."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from robokit.files.notebooks import SavedCell, opens_a_lab

if TYPE_CHECKING:  # A browser has no nbformat.
    from nbformat import NotebookNode

_POINTS = re.compile(r"\(\d[\d.]* points?\b[^()]*\)")


def checks(code: str, id: str) -> bool:
    """Tell whether this code calls the check of this exercise."""
    return bool(re.search(rf"""\.check\(\s*["']{id}["']""", code))


def section_of(cells: Sequence[SavedCell | NotebookNode], id: str) -> range:
    """Find an exercise's cells: from its heading, or the check before, to its own check."""
    is_code = [cell.cell_type == "code" for cell in cells]
    end = next((i for i, x in enumerate(cells) if is_code[i] and checks(x.source, id)), None)
    if end is None:
        return range(0)
    for i in reversed(range(end)):
        if is_code[i] and (".check(" in cells[i].source or opens_a_lab(cells[i].source)):
            return range(i + 1, end + 1)
        if _is_a_heading(cells[i]):
            return range(i, end + 1)
    return range(end + 1)


def with_points(cells: Sequence[NotebookNode], points: Mapping[str, float]) -> list[NotebookNode]:
    """Return a lab's cells with new points in their headings, less exercises worth 0.

    If later cells use something of it, though, only its check goes.
    """
    cells = list(cells)
    for id in sorted(points, key=lambda id: -section_of(cells, id).start):
        if not (section := section_of(cells, id)):
            continue
        start, check = section[0], section[-1]
        worth = f"({points[id]:g} point{'s' * (points[id] != 1)})" if points[id] else "(not marked)"
        cells[start].source = _POINTS.sub(worth, cells[start].source, count=1)
        if not points[id]:
            end = next((i for i in range(check, len(cells)) if _is_a_heading(cells[i])), check + 1)
            needed = _words(cells[end:]) - (_defined(cells[end:]) - {id})
            if needed & _defined(cells[start:end]) or "check" in _words(cells[check + 1 : end]):
                start, end = check, check + 1
            del cells[start:end]
    return cells


def _is_a_heading(cell: SavedCell | NotebookNode) -> bool:
    return cell.cell_type == "markdown" and cell.source.startswith("## ")


def _defined(cells: Iterable[NotebookNode]) -> set[str]:
    code = "\n".join(x.source for x in cells if x.cell_type == "code")
    found = re.findall(r"^(?:def (\w+)|(?:from \S+ )?import (.+)|(\w[\w, ]*)=)", code, re.MULTILINE)
    return set(re.findall(r"\w+", " ".join(map("".join, found))))


def _words(cells: Iterable[NotebookNode]) -> set[str]:
    """Of their code, and of what their text sets as code."""
    texts = (
        x.source if x.cell_type == "code" else " ".join(re.findall(r"`[^`]+`", x.source))
        for x in cells
    )
    return set(re.findall(r"\w+", " ".join(texts)))
