"""Compare one output with what a routine gives for the same case."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from robokit.algebra.scalars import Array
from robokit.labs.exercises import Case, Computed
from robokit.labs.probes import BLANK


@dataclass(frozen=True)
class Difference:
    """How one value differs: either a `problem` with its form, or the entries that are `off`."""

    problem: str = ""
    value: Array | None = None
    off: Array | None = None  # Shaped like the value, unless it was judged by its meaning.
    aspects: tuple[str, ...] = ()  # If it was: in which ways it is off.
    remark: str = ""


def differences(
    exercise: Computed, output: Any, wanted: Any, case: Case
) -> dict[str, Difference | None]:
    """For each part of the exercise: None if it agrees, else how it differs."""
    if not exercise.returns:
        whole = _difference(exercise, output, wanted, exercise.meaning, case)
        if not exercise.parts:
            return {"": whole}
        return {
            name: whole if whole and (whole.off is None or whole.off[index].any()) else None
            for name, index in exercise.parts.items()
        }

    names = exercise.returns
    if isinstance(output, list) and len(output) == 1 and isinstance(output[0], list):
        output = output[0]  # A row vector.
    if not isinstance(output, list) or len(output) != len(names):
        problem = f"should be {len(names)} values, in this order: {', '.join(names)}."
        return dict.fromkeys(names, Difference(problem))
    meanings = exercise.meaning if isinstance(exercise.meaning, Mapping) else {}
    return {
        name: _difference(exercise, value, wanted_value, meanings.get(name), case)
        for name, value, wanted_value in zip(names, output, wanted, strict=True)
    }


def _difference(
    exercise: Computed, output: Any, wanted: Any, meaning: Any, case: Case
) -> Difference | None:
    wanted = np.asarray(wanted, dtype=float)
    if problem := _not_numbers(output):
        return Difference(problem)
    try:
        value = np.array(output, dtype=float)
    except (ValueError, OverflowError):
        return Difference("has rows of different lengths.")
    if exercise.any_shape and value.size and not wanted.size:
        return Difference("should be empty in this case.")
    if exercise.any_shape and value.size > 100 + 10 * wanted.size:  # Spare `meaning` the absurd.
        return Difference("is far larger than what was asked for.")
    if not exercise.any_shape:
        if not _same_form(value.shape, wanted.shape):
            return Difference(f"is {_form(value.shape)}; expected {_form(wanted.shape)}.")
        value = value.reshape(wanted.shape)
    if np.isnan(value).any() or (np.isinf(value).any() and np.isfinite(wanted).all()):
        return Difference(
            "holds NaN or infinity. Look for a division by zero, or a root or arccos out of range."
        )

    if meaning:
        return _by_meaning(exercise, value, meaning(wanted, **case), partial(meaning, **case))
    off = _off(exercise, value, wanted)
    return Difference("", value, off, remark=_likeness(value, wanted)) if off.any() else None


def _likeness(value: Array, wanted: Array) -> str:
    """What a marker would notice at a glance, short of the right values."""
    size = np.linalg.norm(wanted)
    if not 0 < size < np.inf:
        return ""
    if np.linalg.norm(value - wanted) < 0.02 * size:
        return "It is close: did you round too early, or lose a small term?"
    factor = np.sum(value * wanted) / size**2
    if np.linalg.norm(value + wanted) < 1e-3 * size:
        return "Look at its sign."
    in_proportion = np.linalg.norm(value - factor * wanted) < 1e-3 * abs(factor) * size
    if in_proportion and np.count_nonzero(np.abs(wanted) > 0.01 * size) > 1:
        return "Its entries are in the right proportion: look for a factor, or a unit."
    return ""


def _by_meaning(exercise: Computed, value: Array, wanted: Any, meaning: Any) -> Difference | None:
    """A meaning may be a dict, whose names then say in what the answer is off."""
    try:
        got = meaning(value.copy())
        if not isinstance(wanted, Mapping):
            got, wanted = {"": got}, {"": wanted}
        offs = {name: _off(exercise, got[name], wanted[name]) for name in wanted}
    except Exception:  # A meaning is written for sensible answers, and this is not one.
        return Difference(f"is {_form(value.shape)}, which does not fit this case.")
    aspects = tuple(name for name, off in offs.items() if off.any())
    off = offs[""] if "" in offs else np.concatenate(list(offs.values()), axis=None)
    return Difference("", value, off, aspects) if aspects else None


def _off(exercise: Computed, got: Any, wanted: Any) -> Array:
    got, wanted = np.asarray(got, dtype=float), np.asarray(wanted, dtype=float)
    if got.shape != wanted.shape:
        raise ValueError("A meaning has another shape than the right answer's.")
    near = np.isfinite(wanted) & (np.abs(got - wanted) <= exercise.slack(wanted))
    return np.asarray(~(near | (got == wanted)))


def _not_numbers(output: Any) -> str:
    if isinstance(output, list):
        return next(filter(None, map(_not_numbers, output)), "")
    if output == BLANK:
        return "still holds a `...`."
    if output is None:
        return "holds None where a number belongs."
    if not isinstance(output, (int, float)):
        return "holds text where a number belongs. Leave out the quotes and the unit."
    return ""


def _same_form(got: tuple[int, ...], wanted: tuple[int, ...]) -> bool:
    """A list, a row and a column are the same vector. Nothing else is reshaped or broadcast."""
    long_got, long_wanted = ([n for n in shape if n != 1] for shape in (got, wanted))
    both_empty = 0 in got and 0 in wanted
    return got == wanted or both_empty or (long_got == long_wanted and len(long_wanted) <= 1)


def _form(shape: tuple[int, ...]) -> str:
    if 0 in shape:
        return "empty"
    if not shape or shape == (1,):
        return "one number"
    return f"{shape[0]} numbers" if len(shape) == 1 else f"of shape {'×'.join(map(str, shape))}"
