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
from robokit.engine.package import content_names, load_content
from robokit.tutor.common.personal import Numbers
from robokit.tutor.labs.judge import judge
from robokit.tutor.labs.loading import find_definition, our_labs
from robokit.tutor.labs.mistake_rules import Rule

matplotlib.use("agg")
ROOT = Path(__file__).parents[2]
LABS = our_labs()


def exercises_of(lab):
    return find_definition(lab).exercises


def code_cells(lab):
    """The cells that students get too, with their solution markers."""
    cells = jupytext.read(ROOT / "solutions" / "src" / f"{lab}.py").cells
    return [
        cell.source
        for cell in cells
        if cell.cell_type == "code" and "solution" not in cell.metadata.get("tags", ())
    ]


class Listener(rk.Lab):
    """Keeps each answer as it stands at its check, and judges nothing."""

    def check(self, id, answer):
        vars(self).setdefault("answers", {})[id] = answer

    def summary(self):
        pass


def answers_from(cells, student=""):
    namespace = {"display": lambda *args: None}
    stand_ins = {
        "Lab": lambda name, **_: Listener(name, student=student),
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
def solution_answers(lab, student=""):
    return answers_from(code_cells(lab), student)


@functools.cache
def written_answers(lab):
    """Answers written unlike the solution. An exercise, or a whole lab, may have none."""
    path = Path(__file__).parent / "answers" / f"answers_{lab}.py"
    return runpy.run_path(str(path)) if path.exists() else {"RIGHT": {}, "WRONG": []}


def other_answer(lab, exercise, student=""):
    """A right answer written unlike the solution, or failing that the solution."""
    right = written_answers(lab)["RIGHT"]
    if exercise.id in right:
        return for_student(exercise, right[exercise.id], student)
    return solution_answers(lab, student)[exercise.id]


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
