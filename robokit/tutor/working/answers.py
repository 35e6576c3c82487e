"""A student's answer, from text, numbers or SymPy to floats at each sample."""

import re
from collections.abc import Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.parser import read
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.working.answer_types.base import ComparedByValue
from robokit.tutor.working.derivation import Sample, Step
from robokit.tutor.working.precision import (
    Answer,
    differs,
    rounding_of,
    rounding_of_whole_number,
)
from robokit.tutor.working.samples import numbers, stacked_samples

_MOST_ENTRIES, _MOST_DECIMALS = 2000, 60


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


def with_each_sign(text: str) -> list[str]:
    """Split text with ± into two: one with all the upper signs, and one with all the lower."""
    text = re.sub(r"\+/-|\\pm\b", "±", text)
    if not set(text) & set("±∓"):
        return [text]
    return [text.translate(str.maketrans("±∓", signs)) for signs in ("+-", "-+")]


def entries_of(mine: Any, notation: Notation) -> Array:
    """Read an answer into an array of SymPy expressions. A row or a column is a vector."""
    nested = nested_in(mine, notation)
    try:
        entries = np.array(nested, dtype=object).squeeze()
    except ValueError:
        raise UnreadableError("its rows differ in length") from None
    if any(isinstance(x, list) for x in entries.flat):
        raise UnreadableError("its rows differ in length. Are there commas between the entries?")
    if not 0 < entries.size <= _MOST_ENTRIES:
        raise UnreadableError(f"it has {entries.size} entries")
    return entries


def nested_in(mine: Any, notation: Notation, depth: int = 0) -> Any:
    """Read an answer into a SymPy expression, or nested lists of them."""
    if isinstance(mine, str):
        name, equals, value = mine.partition("=")  # "J = …" will do.
        is_named = equals and len(name) < 20 and not set(name) & set("+-*/(,[")
        return read(value if is_named else mine, notation)
    if hasattr(mine, "tolist"):
        mine = mine.tolist()
    if isinstance(mine, list | tuple | sympy.Tuple) and depth < 4:
        return [nested_in(x, notation, depth + 1) for x in mine]
    if isinstance(mine, sympy.Expr):
        return mine
    if isinstance(mine, Real):
        return sympy.Integer(mine) if isinstance(mine, int) else sympy.Float(float(mine))
    if mine is ...:
        raise UnreadableError("it still holds a `...`")
    raise UnreadableError(f"it holds a {type(mine).__name__}; expected numbers, SymPy or text")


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
