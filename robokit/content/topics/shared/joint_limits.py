"""Joint limits that a question gives, in numbers or symbols, and which solutions meet them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, TypeAlias

import numpy as np
import sympy

from robokit.arms.arm import Arm
from robokit.content.topics.shared.substitution import value_of
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array
from robokit.engine.typeset.by_hand import latex
from robokit.maths.solvers.every_solution import Solutions
from robokit.tutor.working.written_values import as_written

_SLACK = 1e-7


def _as_limits(arm: Arm, name: str, rows: Any) -> Array:
    pairs = [(-np.inf, np.inf) if x is None else x for x in rows] if np.iterable(rows) else []
    if len(pairs) != arm.n or any(np.shape(x) != (2,) for x in pairs):
        raise ValueError(f"{name} must have (low, high) or None for each of the {arm.n} joints.")
    limits = np.array(
        [
            [x if x in (-np.inf, np.inf) else as_written(name, x).item() for x in pair]
            for pair in pairs
        ],
        dtype=object,
    )
    for (low, high), slides in zip(limits, arm.prismatic, strict=True):
        if (width := sympy.sympify(high - low)).is_number and not width >= 0:
            raise ValueError(f"{name} has the row ({low}, {high}); expected the lower one first.")
        if width.is_number and not slides and 4 * np.pi + 0.01 < width < np.inf:
            raise ValueError(f"{name} has the angles ({low}, {high}); expected radians.")
    return limits


Limits: TypeAlias = Annotated[Array | None, Kind(_as_limits, with_first=True)]


def numeric_limits(limits: Array, values: Mapping[Any, float]) -> Array:
    """Put numbers in for the symbols in some limits."""
    if left := sympy.Tuple(*limits.flat).free_symbols - values.keys():
        raise ValueError(f"limits holds {min(map(str, left))}; expected numbers here.")
    return np.array([[value_of(x, values) for x in row] for row in limits])


def outside(q: Array, arm: Arm, limits: Array) -> Array:
    """Say whether each joint value is outside its limits. An angle may be whole turns away."""
    low, high = limits.T + np.array([[-_SLACK], [_SLACK]])
    with np.errstate(invalid="ignore"):
        turned = np.where(arm.prismatic, q, low + (q - low) % (2 * np.pi))
    return np.asarray((turned < low) | (turned > high))


def within(found: Solutions, arm: Arm, limits: Array) -> Array:
    """Say for each solution whether it meets the limits. A free joint is taken to meet them."""
    return np.asarray(~(outside(found.q, arm, limits) & ~found.free).any(axis=1))


def limit_lines(found: Solutions, arm: Arm, limits: Array) -> Iterator[str]:
    """Say of each solution which limit it breaks, if any."""
    for q, broken in zip(found.q, outside(found.q, arm, limits) & ~found.free, strict=True):
        row, i = f"$({', '.join(map(latex, q))})$", int(broken.argmax())
        low, high = map(latex, limits[i])
        if broken.any():
            yield rf"{row} breaks ${low} \le {latex(arm.symbols[i])} \le {high}$."
        else:
            yield f"{row} is within the limits."
