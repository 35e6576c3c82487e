"""Read a notebook's code, however it was saved, and tell which lab it is."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from robokit.files.saved_checks import joined, labs_opened_in, saved_checks
from robokit.files.text import decoded
from robokit.staff.grading import limits

_STUDENT = re.compile(r"""^[^#\n]*?\bstudent\s*=\s*(?:"([^"\n]*)"|'([^'\n]*)'|(\d+))""", re.M)
_OUR_CELL = re.compile(r"cell-\d+")


@dataclass(frozen=True)
class Notebook:
    """Only a fresh run counts. Stored outputs just tell what mark the student was shown."""

    cells: dict[int, str]  # Code, by its place among all the cells, from 1.
    stamped_lab: str
    helpers: dict[str, bytes] = field(default_factory=dict)  # Files handed in with it.
    prose: dict[int, str] = field(default_factory=dict)  # Text cells that the student added.
    shown_score: float = 0

    @property
    def code(self) -> str:
        return "\n".join(self.cells.values())

    @property
    def named_labs(self) -> list[str]:
        return [*labs_opened_in(self.code), *filter(None, [self.stamped_lab])]

    @property
    def typed_id(self) -> str:
        """The student's id as the code reads, for when that cell does not run."""
        found = _STUDENT.search(self.code)
        return "".join(found.groups(""))[:200] if found else ""


def read_notebook(content: bytes) -> Notebook:
    """Raises ValueError, in words for whoever must ask the student for another copy."""
    text = decoded(content).lstrip("\ufeff \t\r\n")
    if not text:
        raise ValueError("The file is empty. Save the notebook and hand it in again.")
    try:
        stored = json.JSONDecoder(strict=False).raw_decode(text)[0]
    except (ValueError, RecursionError):
        what = "is cut off or damaged" if text.startswith("{") else "is not a notebook"
        raise ValueError(
            f"The file {what}: it is not whole JSON. Hand in the .ipynb again."
        ) from None
    match stored:
        case {"cells": list(cells)}:
            code = _sources(cells, "code")
        case _:
            raise ValueError("The file is JSON, but has no cells. Hand in the lab's .ipynb file.")
    if len(code) > limits.CELLS or sum(map(len, code.values())) > limits.CODE_BYTES:
        raise ValueError(
            f"The notebook is over the limit of {limits.CELLS} code cells or "
            f"{limits.CODE_BYTES // limits.MEGABYTE} MB of code. Delete what is not an answer."
        )
    match stored:
        case {"metadata": {"robokit": {"lab": str(lab)}}}:
            stamped_lab = lab[:100]
        case _:
            stamped_lab = ""
    prose = {
        i: text[: limits.CODE_BYTES // 100]
        for i, text in (_sources(cells, "markdown") | _sources(cells, "raw")).items()
        if i <= limits.CELLS and not _OUR_CELL.fullmatch(str(cells[i - 1].get("id")))
    }
    shown = saved_checks(cells)
    return Notebook(code, stamped_lab, prose=prose, shown_score=max(shown.total, shown.score))


def _sources(cells: list[Any], kind: str) -> dict[int, str]:
    return {
        i: text
        for i, cell in enumerate(cells, 1)
        if isinstance(cell, dict) and cell.get("cell_type") == kind
        if (text := joined(cell.get("source"))).strip()
    }
