"""How near an output is to the right one. The search climbs this; marks never use it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from robokit.engine.scalars import Array
from robokit.tutor.common.plain_answers import plain_numbers
from robokit.tutor.labs.advice.faulty_line.bounds import is_small
from robokit.tutor.labs.comparison import differences, run
from robokit.tutor.labs.exercises import Case, Computed, Routine
from robokit.tutor.labs.probes import arguments, plain

_MOST_ENTRIES = 5000


class Nearness(NamedTuple):
    """How near one output is to the right one."""

    form: int  # 0: it raises; 1: not numbers, or not as many as are wanted; 2: comparable.
    right: int = 0  # Entries that are right.
    shared: int = 0  # Right values that appear, in any place and of either sign.
    is_known: bool = False  # It is the right result scaled, or what a listed mistake gives.
    passes: bool = False

    def gain_on(self, before: "Nearness") -> float:
        """Above 0 for a step that luck would hardly make."""
        if self.form < before.form:
            return 0
        if self.passes or self.is_known > before.is_known:
            return 2
        more_shared, more_right = self.shared - before.shared, self.right - before.right
        if more_shared > 0 or (more_shared == 0 and more_right > 0 and self.shared > 0):
            return 2 - 1 / (1 + more_shared + max(0, more_right))
        return 0.5 * (self.form - before.form)


class Target:
    """One case, and what it should give."""

    def __init__(self, exercise: Computed, case: Case) -> None:
        self.exercise, self.case = exercise, case
        self.wanted = self.result_of(exercise.reference)
        self.entries = np.concatenate([np.ravel(x) for x in self._parts(self.wanted)]).astype(float)
        self._distinctive = distinctive_values(self.entries)
        # One rounded number would be met by luck among thousands of variants.
        self._slack = exercise.slack(self.entries)
        if exercise.kind == "number" and len(self._distinctive) < 3:
            self._slack = 1e-6 * np.maximum(1, np.abs(self.entries))
        self._seen: dict[object, Nearness] = {}
        self._values: dict[object, Any] = {}

    def result_of(self, routine: Routine) -> Any:
        return run(routine, self.case)

    def arguments(self) -> list[Any]:
        return arguments(self.case) if self.exercise.kind == "function" else []

    def numbers(self, output: Any) -> list[Array] | None:
        """An array for each of the values that are asked for."""
        with suppress(Exception):
            if isinstance(output, (set, frozenset, type({}.values()))):
                output = list(output)
            if not is_small(output, _MOST_ENTRIES):
                return None
            if self.exercise.kind != "function":
                output = self._plain(output)
            parts = [np.asarray(x, dtype=float) for x in self._parts(output)]
            return parts
        return None

    def has_the_sizes(self, output: Any) -> bool:
        got = np.concatenate(self.numbers(output) or [np.zeros(0)], axis=None)
        return got.size == self.entries.size and not self._off(np.copysign(got, self.entries)).any()

    def nearness(self, output: Any) -> Nearness:
        if isinstance(output, BaseException):
            return Nearness(0)
        if not (parts := self.numbers(output)):
            return Nearness(1)
        key = tuple((x.shape, x.tobytes()) for x in parts)
        if key not in self._seen:
            self._seen[key] = self._nearness(output, parts)
        return self._seen[key]

    def _nearness(self, output: Any, parts: list[Array]) -> Nearness:
        got = np.concatenate(parts, axis=None)
        gaps = np.abs(np.abs(got[:200, None]) - self._distinctive)
        slack = min(self.exercise.tolerance, 1e-4) * np.maximum(self._distinctive, 0.1)
        shared = int((gaps <= slack).any(axis=0).sum())
        fits = got.size == self.entries.size
        right = int((~self._off(got)).sum()) if fits else 0
        may_pass = self.exercise.meaning or (fits and right == got.size)
        if may_pass and self._passes(output):
            return Nearness(2, right, shared, passes=True)
        shapes = [np.squeeze(x).shape for x in self._parts(self.wanted)]
        if shapes != [x.squeeze().shape for x in parts]:
            return Nearness(1, 0, shared)
        return Nearness(2, right, shared, self._is_known(got))

    def _passes(self, output: Any) -> bool:
        with suppress(Exception):
            found = differences(self.exercise, self._plain(output), self.wanted, self.case)
            return not any(found.values())
        return False

    def _is_known(self, got: Array) -> bool:
        if not got.size or not np.abs(got).max() > 1e-6:
            return False
        if (np.abs(self._mistaken_results - got) <= 1e-6 * np.abs(got).max()).all(axis=1).any():
            return len(distinctive_values(got)) > 0
        factor = got @ self.entries / (got @ got)
        is_scaled = np.abs(factor * got - self.entries).max() < 1e-6 * np.abs(self.entries).max()
        return bool(is_scaled) and len(self._distinctive) > 1

    @cached_property
    def _mistaken_results(self) -> Array:
        rows = []
        for mistake in self.exercise.mistakes:
            with suppress(Exception):  # The slip gives no result here.
                parts = self._parts(self.result_of(mistake.slip))
                rows.append(np.concatenate(parts, axis=None).reshape(self.entries.shape))
        return np.array(rows, dtype=float).reshape(len(rows), self.entries.size)

    def _off(self, got: Array) -> Array:
        is_near = np.isfinite(self.entries) & (np.abs(got - self.entries) <= self._slack)
        return ~(is_near | (got == self.entries))

    def _parts(self, output: Any) -> Sequence[Any]:
        return list(output) if self.exercise.returns else [output]

    def _plain(self, output: Any) -> Any:
        return plain_numbers(output, self._value_of)

    def _value_of(self, expression: Any) -> Any:
        """Evaluate an entry once, since variants share most of their entries."""
        if expression not in self._values:
            symbols = self.case if self.exercise.kind == "formula" else {}
            self._values[expression] = plain(expression, symbols)
        return self._values[expression]


def distinctive_values(values: Array) -> Array:
    """Return the sizes that would not turn up by chance, as 0, 1 and π do."""
    sizes = np.unique(np.abs(values[np.isfinite(values)]).round(10))
    halves = np.stack([2 * sizes, 2 * sizes / np.pi])
    return sizes[(np.abs(halves - halves.round()) > 1e-6).all(axis=0)][:100]
