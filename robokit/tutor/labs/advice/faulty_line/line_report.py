"""Add to the verdict on a wrong answer: why it cannot be right, and the lines to look at."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.labs.advice.faulty_line import variant_runner
from robokit.tutor.labs.advice.faulty_line.lines_to_show import chosen
from robokit.tutor.labs.advice.faulty_line.messages import TRAPS, Clue, sentences
from robokit.tutor.labs.advice.faulty_line.program import (
    StudentProgram,
    program_of_function,
    program_of_value,
)
from robokit.tutor.labs.advice.faulty_line.search import Search, Version
from robokit.tutor.labs.advice.faulty_line.target import Target
from robokit.tutor.labs.advice.laws import laws_of
from robokit.tutor.labs.advice.reasons import reasons
from robokit.tutor.labs.exercises import Case, Computed, Definition, Function
from robokit.tutor.labs.probes import Report, arguments
from robokit.tutor.labs.session import Session
from robokit.tutor.labs.snapshots import restoring
from robokit.tutor.labs.summary import Trial

SEARCH_SECONDS = 2.0  # From the start of the check.
_NAMED_SECONDS = 0.4
_CHOOSING_SECONDS = 0.5
_LAST_SECONDS = 2.6  # From the start of the check. No variant runs after this.


def with_advice(
    verdict: Verdict,
    lab: str,
    definition: Definition,
    cases_of: Callable[[Computed], Sequence[Case]],
    trial: Trial,
    report: Report,
    session: Session | None,
    passed: Sequence[object],
) -> Verdict:
    """Add reasons and suspect lines to a verdict. `passed` are right answers: maybe helpers."""
    exercise = definition[verdict.id]
    if trial.seconds > _LAST_SECONDS or not isinstance(exercise, Computed):
        return verdict
    began = variant_runner.clock() - trial.seconds
    deadline = began + max(SEARCH_SECONDS, trial.seconds + 0.1)
    # Code can be anything at all, and the verdict stands without this advice.
    with suppress(Exception), variant_runner.running_variants():
        program = _program(exercise, trial.answer, session) or StudentProgram()
        # A copy can still hold a function of the student's, which uses the real variables.
        with restoring(*program.originals):
            runner = variant_runner.VariantRunner(program.variables, deadline)
            cases = cases_of(exercise)
            start = Version(program.units, runner, [Target(exercise, case) for case in cases])
            is_faithful = bool(program.units) and _is_faithful(start, report)
            if isinstance(exercise, Function) and "outputs" in report and not verdict.mistake:
                call = partial(_result_of, start if is_faithful else None)
                laws = laws_of(definition.extends or lab, exercise)
                with suppress(Exception):
                    found = reasons(exercise, laws, cases, report["outputs"], call)
                    verdict = _adding(verdict, "\n".join(found), found)
            if not is_faithful:
                return verdict
            trusted = _trusted_lines(program, definition, cases_of, passed, deadline)
            slips = _slips(start, trusted, began + _LAST_SECONDS, is_named=bool(verdict.mistake))
        shown, text = sentences(program, slips, session.raw_code if session else [])
        traps = [TRAPS[x.kind] for rivals in slips for x in rivals if x.kind in TRAPS]
        verdict = replace(_adding(verdict, text, traps), lines=shown)
    return verdict


def _adding(verdict: Verdict, text: str, found: Sequence[str]) -> Verdict:
    message = f"{verdict.message}\n{text}".strip()
    return replace(verdict, message=message, reasons=(*verdict.reasons, *found))


def _result_of(version: Version | None, case: Case) -> Any:
    """Run our copy of the student's function on other inputs. Raise if it gives no result."""
    output = version and version.runner.run(version.codes, arguments(case), version.most_lines)
    if output is None or isinstance(output, BaseException):
        raise ValueError("The function gives no result for these inputs.")
    return output


def _trusted_lines(
    program: StudentProgram,
    definition: Definition,
    cases_of: Callable[[Computed], Sequence[Case]],
    passed: Sequence[object],
    deadline: float,
) -> set[int]:
    """Find the lines of helpers that pass their own exercise, whether or not they were checked."""
    exercises = {x.id: x for x in definition.exercises if isinstance(x, Function)}
    trusted: set[str] = set()
    for name, function in program.functions.items():
        if not (own := program_of_function(function)):
            continue
        is_right = any(function is x for x in passed)
        if not is_right and (exercise := exercises.get(name)):
            runner = variant_runner.VariantRunner(own.variables, deadline)
            targets = [Target(exercise, case) for case in cases_of(exercise)]
            is_right = not Version(own.units, runner, targets).failing
        if is_right:
            trusted |= {name, *own.functions}
    return {line for line, name in program.helpers.items() if name in trusted}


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
    runner = start.runner
    runner.limit_to_sizes_seen(
        has_finished=not any(isinstance(x, BaseException) for x in start.outputs)
    )
    start.codes = list(map(runner.compiled, start.units))
    if start.targets[0].exercise.kind == "number":  # Many digits must agree, to rule out luck.
        exact = Version(list(map(variant_runner.unrounded, start.units)), runner, start.targets)
        start = exact if exact.failing else start
    if is_named:  # There is a good reply already, so do not keep them waiting.
        runner.deadline -= SEARCH_SECONDS - _NAMED_SECONDS
    search = Search(start, trusted)
    runner.deadline = min(max(runner.deadline, variant_runner.clock()) + _CHOOSING_SECONDS, end)
    return chosen(start, search, is_named=is_named)
