"""Run a lab's source without a kernel, and mark answers on any seed."""

import contextlib
import functools
import io
import json
import runpy
from pathlib import Path
from unittest import mock

import jupytext
import matplotlib

import robokit as rk
from robokit.content.labs.editions import OTHER
from robokit.engine.package import content_names, load_content
from robokit.tutor.common.personal import Numbers
from robokit.tutor.labs.judge import judge
from robokit.tutor.labs.loading import find_definition, our_labs
from robokit.tutor.labs.mistake_rules import Rule

matplotlib.use("agg")
ROOT = Path(__file__).parents[2]
LABS = our_labs()


def exercises_of(lab, convention="modified"):
    return find_definition(lab, convention=convention).exercises


def twins_of(lab):
    """The standard edition's exercises that differ from the modified edition's."""
    ids = {x.id for x in find_definition(lab).standard}
    return [x for x in exercises_of(lab, "standard") if x.id in ids]


def cells_of(lab, convention="modified"):
    cells = jupytext.read(ROOT / "solutions" / "src" / f"{lab}.py").cells
    return [x for x in cells if OTHER[convention] not in x.metadata.get("tags", ())]


def code_cells(lab, convention="modified"):
    """The cells that students get too, with their solution markers."""
    return [
        cell.source
        for cell in cells_of(lab, convention)
        if cell.cell_type == "code" and "solution" not in cell.metadata.get("tags", ())
    ]


class Listener(rk.Lab):
    """Keeps each answer as it stands at its check, and judges nothing."""

    def check(self, id, answer):
        vars(self).setdefault("answers", {})[id] = answer

    def summary(self):
        pass


def answers_from(cells, student="", convention="modified"):
    namespace = {"display": lambda *args: None}
    stand_ins = {
        "Lab": lambda name, **_: Listener(name, student=student, convention=convention),
        "explore": mock.Mock(),  # Pictures are slow, and nbval runs the real ones.
        "plot": mock.MagicMock(),
    }
    with (
        mock.patch.dict(vars(rk), stand_ins),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        for cell in cells:
            exec(cell, namespace)
    return namespace["lab"].answers


@functools.cache
def solution_answers(lab, student="", convention="modified"):
    return answers_from(code_cells(lab, convention), student, convention)


@functools.cache
def written_answers(lab, convention="modified"):
    """Answers written unlike the solution. An exercise, or a whole lab, may have none.

    In the standard edition, an exercise's STANDARD_RIGHT and STANDARD_WRONG replace its others.
    """
    if convention == "standard":
        both = written_answers(lab)
        wrong = both.get("STANDARD_WRONG", [])
        replaced = {row[0] for row in wrong}
        return {
            "RIGHT": both["RIGHT"] | both.get("STANDARD_RIGHT", {}),
            "WRONG": wrong + [row for row in both["WRONG"] if row[0] not in replaced],
        }
    path = Path(__file__).parent / "answers" / f"answers_{lab}.py"
    return runpy.run_path(str(path)) if path.exists() else {"RIGHT": {}, "WRONG": []}


def other_answer(lab, exercise, student="", convention="modified"):
    """A right answer written unlike the solution, or failing that the solution."""
    right = written_answers(lab, convention)["RIGHT"]
    if exercise.id in right:
        return for_student(exercise, right[exercise.id], student)
    return solution_answers(lab, student, convention)[exercise.id]


def for_student(exercise, answer, student):
    ranges = getattr(exercise, "numbers", None)
    return answer(Numbers(student, exercise.id, ranges)) if ranges else answer


def mark(exercise, answer, seed=0, student="", closely=False):
    report = json.loads(json.dumps(exercise.probe(seed).report(answer)))
    return judge(exercise, report, seed, student, closely=closely)


def all_rules():
    """Each rule that has mistakes, by the name of its constant, such as "COLUMNS"."""
    modules = [load_content("mistakes.hidden", x) for x in content_names("mistakes.hidden")]
    return {name: x for m in modules for name, x in vars(m).items() if isinstance(x, Rule)}
