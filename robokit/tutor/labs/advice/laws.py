"""Test a function's results against the laws that are declared for its exercise."""

import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from robokit.engine.package import content_names, load_content
from robokit.tutor.labs.exercises import Case, Function, ResultLaw
from robokit.tutor.labs.failure_report import brief


class Subject(NamedTuple):
    """A function under test: the student's, or the reference. Its results are arrays."""

    results: Sequence[Any]  # For each case.
    call: Callable[[Case], Any]


def laws_of(lab: str, exercise: Function) -> list[ResultLaw]:
    """List an exercise's own laws, and those that the course keeps for it."""
    module = f"lab{lab}"
    if module not in content_names("labs.laws"):
        return list(exercise.laws)
    return [*exercise.laws, *load_content("labs.laws", module).LAWS.get(exercise.id, ())]


def broken_laws(
    laws: Sequence[ResultLaw], cases: Sequence[Case], number: int, theirs: Subject, ours: Subject
) -> Iterator[str]:
    """Say how each law fails in one case. A law that the reference ever breaks is skipped."""
    for law in laws:
        with suppress(Exception):  # A law is written for sensible results.
            if (
                words := breach(law, cases[number], theirs.results[number], theirs.call)
            ) and not any(
                breach(law, *pair, ours.call) for pair in zip(cases, ours.results, strict=True)
            ):
                yield words


def breach(law: ResultLaw, case: Case, result: Any, call: Callable[[Case], Any]) -> str:
    """Return the law's words, with their numbers filled in, if this result breaks it."""
    offered = case | {"again": lambda **changes: call(case | changes)}
    _, *names = inspect.signature(law.test).parameters
    outcome = law.test(result, **{x: offered[x] for x in names if x in offered})
    sides = outcome if isinstance(outcome, tuple) else (outcome, True)
    got, wanted = np.broadcast_arrays(*(np.asarray(x, dtype=float) for x in sides))
    size = np.abs(wanted).max(initial=0.1, where=np.isfinite(wanted))
    off = np.atleast_1d(np.abs(got - wanted) > law.tolerance * size)
    if not off.any():
        return ""
    row = int(np.argwhere(off)[0, 0])
    if "{n}" in law.words and got.ndim:
        got, wanted = got[row], wanted[row]
    values: dict[str, Any] = {
        "n": row + 1,
        "got": got,
        "wanted": wanted,
        "gap": np.linalg.norm(got - wanted),
    }
    return re.sub(
        r"\{(n|got|wanted|gap)\}", lambda x: brief(np.round(values[x[1]], 7).tolist()), law.words
    )
