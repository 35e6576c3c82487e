"""Each exercise's question, from the blank lab, and a student's own answer to it."""

import math
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from robokit.files.lab_sections import checks, section_of
from robokit.files.notebooks import load_notebook, opens_a_lab
from robokit.staff.grading.notebooks import Notebook
from robokit.staff.grading.submissions import ExerciseText, LabText
from robokit.tutor.common.personal import Numbers
from robokit.tutor.labs.exercises import Definition, InParts, Number, Written

_LONGEST_ANSWER = 20_000


class BlankLab:
    """A lab as it was handed out, used to tell its questions from a student's answers."""

    def __init__(self, definition: Definition, path: Path | None) -> None:
        self._definition = definition
        self._cells = load_notebook(path).cells if path else []
        self._given = {cell.source.strip() for cell in self._cells}

    def text(self) -> LabText:
        questions = {}
        for exercise in self._definition.exercises:
            cells = [self._cells[i] for i in section_of(self._cells, exercise.id)]
            text = "\n\n".join(x.source for x in cells if x.cell_type == "markdown")
            text = re.sub(r"(?m)^\*Lecture: .*\n*", "", text)  # A link that would lead nowhere.
            heading = re.match(r"#+ (.*?)(?: \(\d[^()]*\))?$", text, re.MULTILINE)
            questions[exercise.id] = ExerciseText(
                exercise.points,
                heading[1] if heading else exercise.id,
                text[heading.end() if heading else 0 :].strip(),
                dict(exercise.rubric) if isinstance(exercise, Written) else {},
                _settings_of(exercise) if isinstance(exercise, InParts) else {},
            )
        is_personal = any(
            getattr(x, "numbers", None) or isinstance(x, InParts)
            for x in self._definition.exercises
        )
        return LabText(self._definition.title, questions, is_personal)

    def answers(self, notebook: Notebook, student: str) -> dict[str, str]:
        """What the student wrote since the check before, and any cell that sets the answer."""
        ids = [x.id for x in self._definition.exercises]
        own: dict[str, list[int]] = {id: [] for id in ids}
        cells = notebook.cells | notebook.prose
        since_a_check: list[int] = []
        for i in sorted(cells):
            code = notebook.cells.get(i, "")
            defined = [
                id for id in ids if re.search(rf"^(def +{id}\b|{id} *=)", code, re.MULTILINE)
            ]
            for id in defined:
                own[id].append(i)
            if opens_a_lab(code):
                since_a_check = []
            elif not defined and cells[i].strip() not in self._given:
                since_a_check.append(i)
            if checked := [id for id in ids if checks(code, id)]:
                own[checked[0]] += since_a_check
                since_a_check = []
        return {
            x.id: self._joined(x.id, student, [cells[i] for i in sorted(own[x.id])])
            for x in self._definition.exercises
        }

    def pictures(self, notebook: Notebook) -> dict[str, list[str]]:
        """Give each pasted picture to the exercise under whose heading it stands."""
        ids = [x.id for x in self._definition.exercises]
        checked = {i: id for i, code in notebook.cells.items() for id in ids if checks(code, id)}
        found: dict[str, list[str]] = {}
        for i, pictures in notebook.pictures.items():
            start = max((x for x in notebook.headings if x <= i), default=0)
            end = min((x for x in notebook.headings if x > i), default=math.inf)
            near = [x for x in checked if start < x < end] or [*checked]
            near = [x for x in near if isinstance(self._definition[checked[x]], Written)] or near
            if near:
                place = min((x for x in near if x > i), default=max(near))
                found.setdefault(checked[place], []).extend(pictures)
        return found

    def _joined(self, id: str, student: str, cells: Sequence[str]) -> str:
        exercise, numbers = self._definition[id], []
        if isinstance(exercise, Number) and exercise.numbers:
            numbers = [f"# Given: {repr(Numbers(student, id, exercise.numbers)).splitlines()[0]}"]
        if isinstance(exercise, InParts):
            numbers = [textwrap.indent(repr(exercise.statement_for(student)), "# ")]
        return "\n\n".join([*numbers, *(x.strip("\n") for x in cells)])[:_LONGEST_ANSWER]


def _settings_of(problem: InParts) -> dict[str, Any]:
    """A lecturer's own problem is code, so only their course can make it again."""
    names = ("id", "points", "seed", "variants", "topic", "level", "convention", "version")
    return {x: getattr(problem, x) for x in (names if problem.is_drawn else names[:1])}
