"""Add the suspect lines to the verdict on a wrong answer."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.labs.advice.faulty_line import variant_runner
from robokit.tutor.labs.advice.faulty_line.lines_to_show import chosen
from robokit.tutor.labs.advice.faulty_line.messages import Clue, sentences
from robokit.tutor.labs.advice.faulty_line.program import (
    StudentProgram,
    program_of_function,
    program_of_value,
)
from robokit.tutor.labs.advice.faulty_line.search import Search, Version
from robokit.tutor.labs.advice.faulty_line.target import Target
from robokit.tutor.labs.exercises import Case, Computed
from robokit.tutor.labs.probes import Report
from robokit.tutor.labs.session import Session
from robokit.tutor.labs.snapshots import restoring
from robokit.tutor.labs.summary import Trial

SEARCH_SECONDS = 2.0  # From the start of the check.
_NAMED_SECONDS = 0.4
_CHOOSING_SECONDS = 0.5
_LAST_SECONDS = 2.6  # From the start of the check. No variant runs after this.


def with_lines(
    verdict: Verdict,
    exercise: Computed,
    cases: Sequence[Case],
    trial: Trial,
    report: Report,
    session: Session | None,
    passed: Sequence[object] = (),
) -> Verdict:
    """Add the suspect lines to a verdict. `passed` are right answers, which may be helpers."""
    if trial.seconds > _LAST_SECONDS:
        return verdict
    began = variant_runner.clock() - trial.seconds
    deadline = began + max(SEARCH_SECONDS, trial.seconds + 0.1)
    try:
        with variant_runner.running_variants():
            program = _program(exercise, trial.answer, session)
        if program is None:
            return verdict
        # A copy can still hold a function of the student's, which uses the real variables.
        with restoring(*program.originals), variant_runner.running_variants():
            runner = variant_runner.VariantRunner(program.variables, deadline)
            start = Version(program.units, runner, [Target(exercise, case) for case in cases])
            if not _is_faithful(start, report):
                return verdict
            runner.limit_to_sizes_seen(
                has_finished=not any(isinstance(x, BaseException) for x in start.outputs)
            )
            start.codes = list(map(runner.compiled, start.units))
            if exercise.kind == "number":  # A repair must give many digits, to rule out luck.
                exact = Version(
                    list(map(variant_runner.unrounded, start.units)), runner, start.targets
                )
                start = exact if exact.failing else start
            trusted = {x for x, f in program.functions.items() if any(f is y for y in passed)}
            lines = {x for x, name in program.helpers.items() if name in trusted}
            slips = _slips(start, lines, began + _LAST_SECONDS, is_named=bool(verdict.mistake))
        shown, text = sentences(program, slips, session.raw_code if session else [])
    except Exception:  # Code can be anything at all, and the verdict stands without its lines.
        return verdict
    return replace(verdict, lines=shown, message=f"{verdict.message}\n{text}".strip())


def _program(exercise: Computed, answer: object, session: Session | None) -> StudentProgram | None:
    if exercise.kind == "function":
        return program_of_function(answer)
    if session and session.variables.get(exercise.id) is answer:
        cells = session.code if any(session.code) else [x.code for x in session.runs]
        return program_of_value(exercise.id, cells, session.variables)
    return None


def _is_faithful(start: Version, report: Report) -> bool:
    """Whether our copy of the code does what the original did. If not, it can tell us nothing."""
    if "outputs" not in report:
        failed = start.outputs[report["case"]]
        return not isinstance(failed, Exception) or type(failed).__name__ == report.get("raised")

    def is_same(target: Target, ours: Any, theirs: Any) -> bool:
        a, b = target.numbers(ours), target.numbers(theirs)
        if a is None or b is None:
            return a is b and not isinstance(ours, Exception)
        return repr([x.round(7).tolist() for x in a]) == repr([x.round(7).tolist() for x in b])

    return bool(start.failing) and all(
        map(is_same, start.targets, start.outputs, report["outputs"])
    )


def _slips(start: Version, trusted: set[int], end: float, *, is_named: bool) -> list[list[Clue]]:
    if is_named:  # There is a good reply already, so do not keep them waiting.
        start.runner.deadline -= SEARCH_SECONDS - _NAMED_SECONDS
    search = Search(start, trusted)
    searched_until = max(start.runner.deadline, variant_runner.clock())
    start.runner.deadline = min(searched_until + _CHOOSING_SECONDS, end)
    return chosen(start, search, is_named=is_named)
