"""A student's values in every case, and whether a guess explains them."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from robokit.engine.scalars import Array
from robokit.tutor.labs.comparison import Trials, difference, is_alike_in_size, meaning_of, run
from robokit.tutor.labs.exercises import Case, Computed, Routine
from robokit.tutor.labs.reshaping import as_array, as_values, in_shape


class Sample(NamedTuple):
    """One case, with the student's value and the right one."""

    case: Case
    given: Array
    wanted: Array
    is_right: bool


class Guess(NamedTuple):
    """A possible explanation. `words` finish "Your result ...", and `predict` may raise."""

    words: str
    predict: Callable[[Sample], Any]


@dataclass(frozen=True)
class Evidence:
    """One value of an answer in every case, with the wrong cases first."""

    exercise: Computed
    name: str
    samples: Sequence[Sample]
    _offs: dict[int, Array] = field(default_factory=dict)

    @classmethod
    def of(cls, exercise: Computed, name: str, trials: Trials) -> "Evidence | None":
        """From each case, output and right result. None if they show no wrong numbers."""
        samples = []
        for case, output, wanted in trials:
            if name:
                values = as_values(output, [np.shape(x) for x in wanted])
                if values is None:
                    return None
                place = exercise.returns.index(name)
                output, wanted = values[place], wanted[place]
            wanted = np.asarray(wanted, dtype=float)
            given = in_shape(output, wanted.shape)
            given = as_array(output) if given is None else given
            if given is None:
                return None
            if not np.isnan(given).any():  # NaN says nothing about what gave it.
                is_right = not difference(exercise, name, output, wanted, case)
                samples.append(Sample(case, given, wanted, is_right))
        samples.sort(key=lambda sample: sample.is_right)
        return cls(exercise, name, samples) if samples and not samples[0].is_right else None

    @property
    def subject(self) -> str:
        return f"Your value for {self.name}" if self.name else "It"

    @property
    def first(self) -> Sample:
        return self.samples[0]

    @cached_property
    def is_by_entry(self) -> bool:
        """Whether each entry can be set beside the right one."""
        same_shapes = all(x.given.shape == x.wanted.shape for x in self.samples)
        return same_shapes and not meaning_of(self.exercise, self.name)

    def result_of(self, routine: Routine, case: Case) -> Array:
        result = run(routine, case)
        value = result[self.exercise.returns.index(self.name)] if self.name else result
        return np.asarray(value, dtype=float)

    def rivals(self, guesses: Sequence[Guess]) -> int:
        """How many guesses change just the entries that are off, and so could fit by luck."""
        if len(self.samples) > 1 or not self.is_by_entry:
            return len(guesses)
        sample, count = self.first, 0
        slack = self.exercise.slack(sample.wanted)
        for guess in guesses:
            with suppress(Exception):
                changed = np.abs(guess.predict(sample) - sample.wanted) > slack
                count += np.array_equal(changed, self.off(sample))
        return max(count, 5)

    def accepts(self, value: Array, sample: Sample) -> bool:
        return not difference(self.exercise, self.name, value.tolist(), sample.wanted, sample.case)

    def where_off(self, guess: Guess) -> Guess:
        """The guess for the entries that are off, with the others taken as they are."""

        def predict(x: Sample) -> Array:
            return x.wanted if x.is_right else np.where(self.off(x), guess.predict(x), x.wanted)

        return Guess(guess.words, predict)

    def off(self, sample: Sample) -> Array:
        if id(sample) not in self._offs:
            self._offs[id(sample)] = self._off(sample)
        return self._offs[id(sample)]

    def _off(self, sample: Sample) -> Array:
        found = difference(
            self.exercise, self.name, sample.given.tolist(), sample.wanted, sample.case
        )
        if found is None or found.off is None:
            return np.full(sample.given.shape, found is not None)
        return found.off

    def fits(self, guess: Guess) -> bool:
        """Whether the guess gives the student's value in every case."""
        try:
            return all(self._fits(np.asarray(guess.predict(x), float), x) for x in self.samples)
        except Exception:  # A reference is written for sensible inputs, and a guess is not.
            return False

    def _fits(self, predicted: Array, sample: Sample) -> bool:
        case, given = sample.case, sample.given
        if self.is_by_entry and predicted.shape != given.shape:
            return False
        if difference(self.exercise, self.name, given.tolist(), predicted, case):
            return False
        return bool(meaning_of(self.exercise, self.name)) or is_alike_in_size(given, predicted)

    @cached_property
    def chance(self) -> float:
        """Roughly how often a guess that has nothing to do with these values would fit them."""
        wrong = [x for x in self.samples if not x.is_right]
        values = [x.given[self.off(x)] if self.is_by_entry else x.given for x in wrong]
        sizes = np.unique(np.abs(np.concatenate(values, axis=None)).round(9))
        sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
        return float(np.prod(np.minimum(1, self.exercise.slack(sizes) / sizes)))
