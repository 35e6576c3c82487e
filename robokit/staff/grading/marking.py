"""From what a notebook reported to its marks. No student's code runs here."""

import re
from dataclasses import replace
from typing import Any

from robokit.staff.grading.catalogue import Assignment
from robokit.staff.grading.notebooks import Notebook
from robokit.staff.grading.results import Result
from robokit.staff.grading.running.logs import RunLog
from robokit.staff.grading.running.supervisor import TOO_SLOW
from robokit.staff.grading.worker.jobs import NotebookStep
from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.labs.bindings import seemingly_set_by
from robokit.tutor.labs.exercises import Choice, Exercise
from robokit.tutor.labs.judge import judge

_MISSING = re.compile(r"name '(\w+)' is not defined")
_NOT_HERE = re.compile(r"ModuleNotFoundError|FileNotFoundError")
_NOT_IN_PYODIDE = re.compile(r"ModuleNotFoundError|can't start new thread|not support processes")
_FLOAT_ERRORS = re.compile(r"(errstate|seterr)\(.*raise|except\b.*RuntimeWarning")
_OUTSIDE_PYODIDE = "Grade this notebook on Linux with bubblewrap, or read it and use --no-sandbox."


def mark(
    assignment: Assignment, notebook: Notebook, log: RunLog, timeout: float, *, in_pyodide: bool
) -> Result:
    """Judge each answer that the log reports, and say what the assistant should look at."""
    student = notebook.typed_id if log.student is None else log.student
    cut_off = {step: _about(step, why, notebook) for step, why in log.stopped.items()}
    raised = {
        NotebookStep(cell): _about(NotebookStep(cell), f"raised {error}", notebook)
        for cell, error in log.errors.items()
    }
    problems = dict(sorted((raised | cut_off).items()))
    verdicts = [
        _verdict(x, log.reports.get(x.id), assignment.seed, log.checked_as.get(x.id, student))
        for x in assignment.definition.exercises
    ]
    losses = {text: _lost_at(step, log, notebook) for step, text in problems.items()}
    verdicts = [x if x or x.is_pending else _with_causes(x, losses) for x in verdicts]

    doubts = list(cut_off.values()) if not all(verdicts) else []
    doubts += (lacks := _lacks(verdicts, notebook, log, in_pyodide))
    if unread := [f"`{x.id}`" for x in verdicts if x.has_unread_part]:
        doubts.append(
            f"A part of {', '.join(unread)} could not be read, or has the wrong shape. Look at it."
        )
    if log.gave_up:
        doubts.append("The notebook broke its limits too often, and was not run to its end.")
    if raised and not any(verdict.score for verdict in verdicts):
        doubts.append(f"Nothing earned a mark. {next(iter(raised.values()))}")
    if len(ids := {student, *log.checked_as.values()}) > 1:
        doubts.append(f"The checks use {len(ids)} different student ids.")
    timed_out = any(why.startswith(TOO_SLOW) for why in log.stopped.values())
    return Result(
        "marked",
        assignment.setup.name,
        assignment.definition.title,
        student.strip(),
        verdicts,
        list(problems.values()),
        doubts,
        timeout if timed_out else 0,
        lacked_something=bool(lacks),
    )


def _lacks(verdicts: list[Verdict], notebook: Notebook, log: RunLog, in_pyodide: bool) -> list[str]:
    """A sentence for each thing that the notebook lacked, if that may have cost marks."""
    failed = {f"`{x.id}`": x.message for x in verdicts if not x and not x.is_pending}
    lacks = []
    unsupported = [id for id, text in failed.items() if in_pyodide and _NOT_IN_PYODIDE.search(text)]
    if unsupported:
        lacks.append(
            f"A module, a thread or a process that is not here was needed by "
            f"{', '.join(unsupported)}. If it is the student's own file, ask for it. Otherwise the "
            f"Deno sandbox lacks it. {_OUTSIDE_PYODIDE}"
        )
    if needy := [id for id in failed if id not in unsupported and _NOT_HERE.search(failed[id])]:
        lacks.append(
            f"A package or a file that is not here was needed by {', '.join(needy)}. "
            "Install it or ask for it, and grade again."
        )
    uses = {
        "values from a plot": log.read_a_plot,
        "NumPy's floating-point errors": _FLOAT_ERRORS.search(notebook.code),
    }
    if in_pyodide and failed and (used := [what for what, is_used in uses.items() if is_used]):
        lacks.append(
            f"The notebook uses {' and '.join(used)}, which the Deno sandbox does not give. That "
            f"may be why {', '.join(failed)} lost marks. {_OUTSIDE_PYODIDE}"
        )
    return lacks


def _verdict(exercise: Exercise, reports: list[Any] | None, seed: int, student: str) -> Verdict:
    if not reports:
        message = f"Nothing named `{exercise.id}` was found when the notebook ran from the top."
        return Verdict(exercise.id, "blank", 0, exercise.points, message)
    verdicts = []
    for report in reports[: 1 if isinstance(exercise, Choice) else 2]:  # No second guess.
        try:
            verdicts.append(judge(exercise, report, seed, student))
        except (TypeError, ValueError, LookupError, ArithmeticError, RecursionError):
            verdicts.append(judge(exercise, {}, seed, student))  # No probe writes such a report.
    return max(verdicts, key=lambda verdict: verdict.score)


def _about(step: NotebookStep, what: str, notebook: Notebook) -> str:
    """JupyterLab does not number cells by their place, so quote the first line too."""
    if step.exercise:
        where = f" in cell {step.cell}" if step.cell else ""
        return f"`{step.exercise}`, when it was tried{where}, {what}."
    if not step.cell:
        return f"The notebook {what}."
    first_line = notebook.cells[step.cell].strip().splitlines()[0][:50].replace("`", "'")
    return f"Cell {step.cell} (`{first_line}`) {what.rstrip('.')}."


def _with_causes(verdict: Verdict, losses: dict[str, set[str]]) -> Verdict:
    """Add the failures that should have defined this answer, or a name that it needed."""

    def failures_of(names: set[str]) -> list[str]:
        return [text for text, lost in losses.items() if names & lost]

    names = {verdict.id, *_MISSING.findall(verdict.message)}
    names |= set(_MISSING.findall(" ".join(failures_of(names))))
    if len(names) > 1:
        names.add("*")  # A failed `from tools import *` may be why any name is missing.
    causes = failures_of(names)[:3]
    status = "wrong" if causes and verdict.status == "blank" else verdict.status
    return replace(verdict, status=status, message=" ".join([verdict.message, *causes]))


def _lost_at(step: NotebookStep, log: RunLog, notebook: Notebook) -> set[str]:
    if step.exercise:
        return {step.exercise}
    if step in log.stopped:
        return seemingly_set_by(notebook.cells.get(step.cell, ""))
    return log.lost.get(step.cell, set())
