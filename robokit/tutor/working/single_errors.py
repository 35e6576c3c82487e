"""Search for one error that would give a wrong answer, when no known slip does.

One misread length can change every entry of a Jacobian, which is a real attempt all the same.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain, islice, product
from operator import itemgetter
from typing import Any

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.tutor.common.reading.parser import is_larger_than
from robokit.tutor.working.derivation import Step
from robokit.tutor.working.precision import Answer
from robokit.tutor.working.samples import (
    OPERATIONS,
    Held,
    Run,
    numbers,
    stacked_samples,
    values_again,
)

Error = Callable[[Array, float], Array]  # It changes a step's value by some amount.
Changes = dict[str, Step]

_MOST_ENTRIES, _MOST_NODES, _MOST_ITERATIONS = 30, 120, 8
_ADDED = np.arange(-60, 60.5, 0.5)[:, None]  # What a wrong constant may be off by.
_EDITED = sympy.Dummy()


@dataclass(frozen=True)
class ErrorSearch:
    """A search for one answer. `aligned` lays out a value of the step as that answer is."""

    step: Step
    answer: Answer
    runs: list[Run]
    held: Held
    aligned: Callable[[Array | None], Array | None]

    def in_numbers(self) -> bool:
        """Return whether one wrong number earlier in the working gives these numbers."""
        return self.answer.values[0].size > 1 and self._in_an_earlier_step()

    def in_formulas(self, entries: Array) -> bool:
        """Return whether one wrong variable, term, constant or length gives these formulas."""
        return self._in_a_variable() or self._in_a_term(entries) or self._in_an_earlier_step()

    def _values(self, runs: list[Run], changes: Changes) -> Array | None:
        return values_again(self.step.name, runs, self.held, changes)

    def _in_a_variable(self) -> bool:
        """Try each variable left out, reversed, or with its sine and cosine exchanged."""
        quarter = np.pi / 2
        misreadings = [(0, 0), (0, 1), (-1, 0), (-1, quarter), (1, quarter), (1, -quarter)]
        for symbol, (factor, offset) in product(self.runs[0].sample, misreadings):
            for count in (1, len(self.runs)):  # Most fail at the first sample.
                samples = [run.sample for run in self.runs[:count]]
                samples = [{**x, symbol: factor * x[symbol] + offset} for x in samples]
                runs = [Run(self.runs[0].derivation, sample) for sample in samples]
                values = self.aligned(self._values(runs, {}))
                sizes = self.answer.mapped(np.abs).mapped(itemgetter(slice(count)))
                # A derivative by a reversed variable changes its sign too.
                if values is None or not sizes.agrees_roughly(np.abs(values)).all():
                    break
            else:
                return True
        return False

    @np.errstate(all="ignore")
    def _in_a_term(self, entries: Array) -> bool:
        """Try to correct a short answer by changing one part of a formula."""
        true = self._values(self.runs, {})
        if true is None or entries.size > 2 or is_larger_than(entries, _MOST_NODES):
            return False
        notation = self.runs[0].derivation.notation
        sample = stacked_samples([run.sample for run in self.runs])
        for part, edited in chain.from_iterable(map(_with_each_part_marked, entries.flat)):
            x = numbers(part, sample, notation) * np.ones(len(self.runs))
            tries = np.vstack([-x, 2 * x, x / 2, x**2, np.sqrt(x), 0 * x, x**0, x + _ADDED])
            values = numbers(edited, {**sample, _EDITED: tries}, notation)
            for wanted in true.reshape(len(true), -1).T:
                if np.ptp(wanted) > 1e-7 and np.isclose(values, wanted).all(axis=1).any():
                    return True
        return False

    def misread_lengths(self) -> Iterator[Changes]:
        """Yield each change of one link's length that gives the answer."""
        poses = {name for name, x in self._earlier.items() if _is_a_pose(x[0])}
        steps = self.runs[0].derivation.steps
        links = [x for x in self._earlier if x in poses and poses.isdisjoint(steps[x].uses)]
        for name, axis, is_before in product(links, (0, 2), (True, False)):
            if changes := self._fitted(steps[name], partial(_with_length, axis, is_before)):
                yield changes

    def _in_an_earlier_step(self) -> bool:
        """Try a wrong length in each link, and a wrong entry in each of the last few steps."""
        steps = self.runs[0].derivation.steps
        errors = (
            (steps[name], partial(_with_entry, index, is_a_formula))
            for name, values in self._earlier.items()
            for index, is_a_formula in np.ndenumerate(np.ptp(values, axis=0) > 1e-7)
        )
        entries = (self._fitted(*x) for x in islice(errors, _MOST_ENTRIES))
        return any(chain(self.misread_lengths(), entries))

    @cached_property
    def _earlier(self) -> dict[str, Array]:
        """The true values of the earlier steps that the student has not given, the last first."""
        steps = self.runs[0].derivation.leading_to(self.step.name)[-2::-1]
        names = [x.name for x in steps if not x.form and x.name not in self.held]
        return {x: np.array([run[x] for run in self.runs], dtype=float) for x in names}

    def _fitted(self, step: Step, error: Error) -> Changes:
        """Find the amount of this error that gives the answer, by the secant method.

        Return the step with that error in it, or no changes if there is no such amount.
        """

        def changes(amount: float) -> Changes:
            def rule(**inputs: Any) -> Array:
                return error(np.array(step.rule(**inputs), dtype=float), amount)

            return {step.name: replace(step, rule=rule)}

        def result(amount: float, runs: list[Run]) -> Array | None:
            return self.aligned(self._values(runs, changes(amount)))

        runs, mine = self.runs[:2], self.answer.values[:2]
        amount, move, before = 0.0, 0.125, result(0, runs)
        for _ in range(_MOST_ITERATIONS):
            amount += move
            now = result(amount, runs)
            if before is None or now is None or np.allclose(now, before, rtol=0, atol=1e-9):
                return {}
            slope, before = (now - before) / move, now
            move = float(np.sum(slope * (mine - now)) / np.sum(slope**2))
            if abs(move) < 1e-4:
                break
        if now is None or not self.answer.mapped(lambda x: x[:2]).agrees_roughly(now).all():
            return {}
        values = result(amount, self.runs)
        fits = values is not None and self.answer.agrees_roughly(values).all()
        return changes(amount) if fits else {}


def _is_a_pose(value: Array) -> bool:
    return value.shape == (4, 4) and np.array_equal(value[3], [0, 0, 0, 1])


def _with_length(axis: int, is_before: bool, T: Array, amount: float) -> Array:
    shift = np.eye(4)
    shift[axis, 3] = amount
    return shift @ T if is_before else T @ shift


def _with_entry(index: tuple[int, ...], is_a_formula: bool, value: Array, amount: float) -> Array:
    """Multiply an entry that is a formula, and add to one that is a number."""
    value[index] += amount * (value[index] if is_a_formula else 1)
    return value


def _with_each_part_marked(formula: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each part of a formula, and the formula with `_EDITED` in the place of that part."""
    yield formula, _EDITED
    if formula.func in OPERATIONS:
        for i, argument in enumerate(formula.args):
            for part, edited in _with_each_part_marked(argument):
                arguments = [*formula.args[:i], edited, *formula.args[i + 1 :]]
                yield part, formula.func(*arguments, evaluate=False)
