"""A student's answer, from text, numbers or SymPy to floats at each sample."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.reading import Expected
from robokit.tutor.working.answer_types.base import ComparedByValue
from robokit.tutor.working.derivation import Sample, Step
from robokit.tutor.working.precision import (
    Answer,
    differs,
    rounding_of,
    rounding_of_whole_number,
)
from robokit.tutor.working.samples import Run, numbers, stacked_samples

_MOST_DECIMALS = 60


class Fit(NamedTuple):
    """An answer, laid over the rows of a step that it stands for."""

    rows: Any
    named: str  # Those rows' names, unless they are all.
    wrong: Array
    fault: str = ""  # What a form has to say.
    is_incomplete: bool = False  # All of it is right, but there is more.


def is_blank(mine: Any) -> bool:
    """Return whether nothing has been answered."""
    return mine is None or mine is ... or (isinstance(mine, str) and mine.strip() in ("", "..."))


def expected_of(step: Step, runs: Sequence[Run]) -> Expected:
    """Say what form the answer to a step must have."""
    first, last = (np.asarray(run[step.name], dtype=float) for run in (runs[0], runs[-1]))
    if step.form:
        expected = step.form.expected(first.shape)
    elif step.powers_of:
        expected = Expected("powers", (first.shape,), (step.powers_of,))
    else:
        parts = [(len(rows), *first.shape[1:]) for rows in step.rows.values()]
        expected = Expected("array", (first.shape, *parts))
    # This says a little about the answer, so it is said only where a unit could be misread.
    notation = runs[0].derivation.notation
    has_a_unit_as_symbol = any(notation.get(x) is not None for x in ("s", "m", "N"))
    is_constant = has_a_unit_as_symbol and first.shape == last.shape and np.allclose(first, last)
    words = step.entry_names or expected.words
    return replace(expected, words=words, is_constant=bool(is_constant))


def sampled(
    entries: Array, samples: Sequence[Sample], notation: Notation, figures: int = 0
) -> Answer:
    """Evaluate the entries at each sample, and find what their rounding may have cost."""
    together = stacked_samples(samples)
    values, slack = np.zeros((2, len(samples), entries.size))
    for i, entry in enumerate(entries.flat):
        decimals = sorted(entry.atoms(sympy.Float), key=float)[:_MOST_DECIMALS]
        # The first row has the decimals as they were typed, and each later row changes one.
        steps = np.eye(len(decimals) + 1)[..., None]
        changed = {
            x: float(x) + rounding_of(float(x), figures) * step
            for x, step in zip(decimals, steps[1:], strict=True)
        }
        rows = numbers(entry, together | changed, notation) * np.ones((len(steps), len(samples)))
        with np.errstate(all="ignore"):
            values[:, i], slack[:, i] = rows[0], np.nansum(np.abs(rows[1:] - rows[0]), axis=0)
        slack[:, i] += rounding_of_whole_number(entry, float(values[0, i]), figures)
    shape = (len(samples), *entries.shape)
    return Answer(values.reshape(shape), slack.reshape(shape), figures)


def fit(step: Step, answer: Answer, true: Array, *, lenience: float = 1) -> Fit | None:
    """Find where an answer differs, on the rows that suit it best; None if its shape is wrong."""
    if isinstance(step.form, ComparedByValue):
        fault = step.form.fault(answer, true, lenience)
        is_incomplete = fault and step.form.is_incomplete(answer, true, lenience)
        return Fit(None, "", np.array(bool(fault)), fault, bool(is_incomplete))
    fits = []
    for rows, named in _choices(step):
        part = true[:, rows] if named else true
        if answer.values.shape[1:] == tuple(size for size in part.shape[1:] if size != 1):
            part = part.reshape(answer.values.shape)
            wrong = differs(answer, part, lenience=lenience)
            if named and step.kind not in ("jacobian", "column") and part.ndim < 3:
                wrong |= len(rows) == 2 and not _is_flat(true, rows)
            fits.append(Fit(rows, named, wrong))
    return min(fits, key=lambda x: x.wrong.sum(), default=None)


def _choices(step: Step) -> Iterator[tuple[Any, str]]:
    yield ..., ""
    for named, rows in step.rows.items():
        yield rows, named


def _is_flat(true: Array, rows: list[int]) -> bool:
    """Whether nothing is lost by giving just these entries of a vector."""
    return bool(np.abs(np.delete(true, rows, axis=1)).max() <= 1e-4 * np.abs(true).max())
