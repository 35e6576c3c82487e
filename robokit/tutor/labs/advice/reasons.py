"""Say why a function's result cannot be right: a property that it lacks, or a broken law."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from robokit.tutor.labs.advice.laws import Subject, broken_laws
from robokit.tutor.labs.advice.properties import Properties
from robokit.tutor.labs.advice.result_patterns.limits import at_most
from robokit.tutor.labs.comparison import differences, run
from robokit.tutor.labs.exercises import Case, Function, ResultLaw
from robokit.tutor.labs.failure_report import describe_inputs
from robokit.tutor.labs.probes import plain
from robokit.tutor.labs.reshaping import as_values, in_shape

_SECONDS = 0.25  # For the laws, and again for the properties.


def reasons(
    exercise: Function,
    laws: Sequence[ResultLaw],
    cases: Sequence[Case],
    outputs: Sequence[Any],
    call: Callable[[Case], Any],
) -> list[str]:
    """Give at most one property and one law, from the simplest case that breaks any."""
    reference = partial(run, exercise.reference)
    wanted = list(map(reference, cases))
    rows = list(zip(outputs, wanted, cases, strict=True))
    failing = [i for i, row in enumerate(rows) if any(differences(exercise, *row).values())]
    arrays = partial(_as_arrays, exercise)
    ours = Subject(
        [arrays(plain(x, {}), x) for x in wanted], lambda x: arrays(plain(y := reference(x), {}), y)
    )
    theirs = Subject(
        list(map(arrays, outputs, wanted)), lambda x: arrays(plain(call(x), {}), wanted[failing[0]])
    )
    values = [Properties(exercise, x, cases, theirs, ours) for x in exercise.returns or [""]]

    def lacking(number: int) -> Iterator[str]:
        for value in values:
            yield from value.of_form(number)
        for value in values if number in failing[:2] else ():
            yield from value.of_inputs(number)

    found: list[tuple[int, str]] = []
    for find in (lambda number: broken_laws(laws, cases, number, theirs, ours), lacking):
        with suppress(Exception), at_most(_SECONDS, watched=True):
            found += [next((i, x) for i in failing for x in find(i))]
    if at_hand := [words for i, words in reversed(found) if i == failing[0]]:
        return at_hand
    return [f"In another case, {describe_inputs(cases[i])}: {words}" for i, words in found[:1]]


def _as_arrays(exercise: Function, output: Any, wanted: Any) -> Any:
    """Give an output as an array, or one for each of `returns`, in the wanted shape if it fits."""

    def array(value: Any, like: Any) -> Any:
        shaped = in_shape(value, np.shape(like))
        if shaped is None and np.ndim(like) == 1:  # In another case it may have another length.
            shaped = in_shape(value, (np.size(value),))
        return np.array(value, dtype=float) if shaped is None else shaped

    if not exercise.returns:
        return array(output, wanted)
    values = as_values(output, [np.shape(x) for x in wanted]) or []
    return tuple(array(*pair) for pair in zip(values, wanted, strict=True))
