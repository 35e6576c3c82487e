"""How far a typed number may be from the true one.

A question may ask for some significant figures. If it does not, `figures` is 0, and a decimal may
be rounded to two places or more.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.engine.scalars import Array

_HALF = 0.51  # A little over half, so that a tie may be rounded either way.
WORKING_ERROR = 2e-3  # The relative error that rounding the steps on the way may add.
_PER_DEGREE = sympy.Rational(1, 180)


def rounding_of(number: float, figures: int) -> float:
    """Return the most that rounding can have changed a typed number."""
    if not figures:
        return _rounding_to_places(number)
    if not 1e-15 < abs(number) < 1e15:
        return 0.0
    digits, _, exponent = f"{abs(number):.11e}".partition("e")
    unit = 10.0 ** (int(exponent) - figures + 1)
    # 0.07 is read as 0.0700. Only a number that shows all its figures may be a little further off.
    shows_all = len(digits.replace(".", "").rstrip("0")) >= figures
    return _HALF * unit + shows_all * min(WORKING_ERROR * abs(number), unit)


def _rounding_to_places(decimal: float) -> float:
    """Return half of the last digit. 0.5 is taken as 0.50, but 123.4 as it is."""
    if not 1e-4 <= abs(decimal) < 1e15:
        return _HALF / 100 if decimal == 0 else 0.0
    places = len(repr(decimal).partition(".")[2])
    return _HALF * 10.0 ** -(places if abs(decimal) >= 10 else max(places, 2))


def rounding_of_whole_number(entry: Any, value: float, figures: int) -> float:
    """Return the rounding of an entry such as 113 or 132°, and 0 for any other kind of entry."""
    factors = {x for x in sympy.preorder_traversal(entry) if not x.is_Mul}
    in_degrees = {sympy.pi, _PER_DEGREE} <= factors
    factors -= {sympy.pi, _PER_DEGREE} if in_degrees else set()
    if not figures or not all(x.is_Integer for x in factors):
        return 0.0
    unit = math.pi / 180 if in_degrees else 1
    return unit * rounding_of(value / unit, figures)


@np.errstate(all="ignore")
def allowed_error(values: Array, slack: Array, true: Array, figures: int) -> Array:
    """Return how far each entry may be off. `slack` is what its own rounding may have cost."""
    largest = np.abs(true).max(initial=0)
    slack = np.minimum(slack, 0.02 * largest)
    if not figures:
        allowed = 1e-4 * (min(1, largest) + np.abs(true).max(axis=0)) + 1e-12 + slack
        if np.all(true == true[0]):  # Plain numbers, so rounding along the way adds up.
            allowed = allowed + WORKING_ERROR * np.abs(true) * (slack > 1e-7 * largest)
        return allowed
    # Just below a power of ten, the last figure is ten times smaller: 0.996 is not 1.00.
    is_rounded_up = (np.log10(np.abs(values)) % 1 == 0) & (np.abs(true) < np.abs(values))
    # Zero has no figures of its own, so it is measured against the other entries.
    at_zero = 10.0**-figures * largest * (np.abs(true).max(axis=0) < 1e-9)
    return np.where(is_rounded_up, slack / 10, slack) + at_zero + 1e-6 * largest + 1e-9


ROUGHLY = 3  # The lenience for a result that was worked out from the student's own rounded values.


class Answer(NamedTuple):
    """An answer's values, with the samples on the first axis, and what rounding may have cost."""

    values: Array
    slack: Array
    figures: int = 0  # The significant figures that the question asks for, if it does.

    def mapped(self, change: Callable[[Array], Array]) -> "Answer":
        """Return this answer with its values and their slack changed in the same way."""
        return Answer(change(self.values), np.abs(change(self.slack)), self.figures)

    def agrees_roughly(self, other: Array) -> Array:
        """Return, for each entry, whether it agrees with a value that came from rounded ones."""
        return ~differs(self, other, lenience=ROUGHLY)


def differs(answer: Answer, true: Array, *, lenience: float = 1) -> Array:
    """Return, for each entry, whether it is off at any sample by more than rounding explains."""
    allowed = allowed_error(answer.values, answer.slack, true, answer.figures)
    with np.errstate(all="ignore"):
        return np.asarray(~np.all(np.abs(answer.values - true) <= lenience * allowed, axis=0))
