"""Rows of a Denavit-Hartenberg table, and the joint that each describes."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from robokit.algebra.scalars import Values
from robokit.chain import Joint
from robokit.checks import as_scalar
from robokit.transforms import about_x, homogeneous

CONVENTIONS = ("modified", "standard")
PARAMETERS = ("alpha", "a", "d", "theta")


@dataclass(frozen=True)
class Row:
    """One row, at q = 0. Radians and metres; numbers or SymPy symbols."""

    alpha: Values = 0
    a: Values = 0
    d: Values = 0
    theta: Values = 0
    limits: tuple[float, float] | None = None
    prismatic: ClassVar[bool]

    def __post_init__(self) -> None:
        for name in PARAMETERS:
            object.__setattr__(self, name, as_scalar(name, getattr(self, name)))
        if self.limits is not None:
            object.__setattr__(self, "limits", _checked_limits(self.limits))


@dataclass(frozen=True)
class Revolute(Row):
    """A DH row whose joint turns: q adds to `theta`. `limits` is (lowest, highest) q."""

    prismatic = False


@dataclass(frozen=True)
class Prismatic(Row):
    """A DH row whose joint slides: q adds to `d`. `limits` is (lowest, highest) q."""

    prismatic = True


def joint_of(row: Row, convention: str, name: str) -> Joint:
    """Modified: Rx(α) Dx(a) · Rz(θ) Dz(d).   Standard: Rz(θ) Dz(d) · Dx(a) Rx(α)."""
    along_x, nothing = homogeneous(about_x(row.alpha), [row.a, 0, 0]), np.eye(4)
    before, after = (along_x, nothing) if convention == "modified" else (nothing, along_x)
    limits = row.limits or (-np.inf, np.inf)
    return Joint(name, row.prismatic, before, after, row.theta, row.d, limits)


def _checked_limits(limits: Values) -> tuple[float, float]:
    problem = f"limits is {limits!r}; expected two numbers, (lowest, highest)."
    try:
        low, high = map(float, limits)
    except (TypeError, ValueError):
        raise ValueError(problem) from None
    if not low <= high or low == np.inf or high == -np.inf:
        raise ValueError(problem)
    return low, high
