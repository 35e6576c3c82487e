"""Guesses that a known mistake was made together with a second slip."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, permutations

import numpy as np

from robokit.engine.scalars import Array
from robokit.tutor.labs.advice.result_patterns.evidence import Evidence, Guess, Sample
from robokit.tutor.labs.advice.result_patterns.results import ENTRYWISE, Change
from robokit.tutor.labs.exercises import Mistake, Routine

_MOST = 16  # Pairs grow as the square of this.


def guesses(evidence: Evidence, leave_if_late: Callable[[], None]) -> Iterator[Iterator[Guess]]:
    """Give two groups of guesses: two known mistakes, and then one known and one general.

    Their words are whole sentences.
    """
    known: dict[tuple[int, int], Array] = {}

    def alone(mistake: Mistake, sample: Sample) -> Array:
        key = id(mistake), id(sample)
        if key not in known:
            leave_if_late()
            known[key] = evidence.result_of(mistake.slip, sample.case)
        return known[key]

    def is_visible(mistake: Mistake) -> bool:
        """A mistake that changes nothing here, or all of it alone, would fit in any pair."""
        is_all = evidence.fits(Guess("", partial(alone, mistake)))
        try:
            return not is_all and any(
                not np.array_equal(alone(mistake, x).round(6), x.wanted.round(6))
                for x in evidence.samples
            )
        except Exception:
            return False

    def added(a: Mistake, b: Mistake, sample: Sample) -> Array:
        return np.asarray(alone(a, sample) + alone(b, sample) - sample.wanted)

    def then(a: Mistake, change: Change, sample: Sample) -> Array:
        return np.asarray(change(alone(a, sample)))

    def within(routine: Routine, sample: Sample) -> Array:
        return evidence.result_of(routine, sample.case)

    mistakes = list(filter(is_visible, evidence.exercise.mistakes[:_MOST]))
    changes: dict[str, Change] = {
        **ENTRYWISE,
        "has its rows where the columns belong.": np.transpose,
    }

    def both_known() -> Iterator[Guess]:
        for a, b in combinations(mistakes, 2):
            if a.name != b.name:
                yield Guess(_both(a, b), partial(added, a, b))
        for a, b in permutations(mistakes, 2):
            if a.name != b.name and b.made_in:
                yield Guess(_both(a, b), partial(within, b.made_in(a.slip)))

    def one_known() -> Iterator[Guess]:
        for a in mistakes:
            sentence = f"This looks like two slips. One is known: {_named(a)} Beyond that, it "
            for words, change in changes.items():
                yield Guess(sentence + words, partial(then, a, change))

    yield both_known()
    yield one_known()


def _both(*two: Mistake) -> str:
    first, second = sorted(map(_named, two))
    return f"This looks like two known mistakes at once. One: {first} The other: {second}"


def _named(mistake: Mistake) -> str:
    """Only the advice's questions: what it says is right may not be, beside a second slip."""
    sentences = re.split(r"(?<=[.?!]) (?=[A-Z`])", mistake.advice)
    return " ".join([f"{mistake.name}.", *(x for x in sentences if x.endswith("?"))])
