"""Rows of a Denavit-Hartenberg table, and the link matrix that each describes (chapter 00)."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from robokit.engine.checks import as_scalar
from robokit.engine.formulas import formula
from robokit.engine.scalars import Array, Scalar
from robokit.transforms import rot_x, rot_z, transform

CONVENTIONS = ("modified", "standard")
PARAMETERS = ("alpha", "a", "d", "theta")


@formula
def screw_x(alpha: Scalar, a: Scalar) -> Array:
    """Rx(α) Dx(a): a turn about x and a slide along it, in either order."""
    return transform(rotation=rot_x(alpha), translation=[a, 0, 0])


@formula
def screw_z(theta: Scalar, d: Scalar) -> Array:
    """Rz(θ) Dz(d)."""
    return transform(rotation=rot_z(theta), translation=[0, 0, d])


@formula
def dh_link(
    alpha: Scalar, a: Scalar, d: Scalar, theta: Scalar, convention: str = "modified"
) -> Array:
    """Modified: Rx(α) Dx(a) · Rz(θ) Dz(d).   Standard: Rz(θ) Dz(d) · Dx(a) Rx(α)."""
    along_x, along_z = screw_x(alpha, a), screw_z(theta, d)
    return along_x @ along_z if convention == "modified" else along_z @ along_x


def with_joint_value(theta: Scalar, d: Scalar, q: Scalar, slides: bool) -> tuple[Scalar, Scalar]:
    """(θ, d), with q added to d if the joint slides and to θ if it turns."""
    return (theta, d + q) if slides else (theta + q, d)


@dataclass(frozen=True)
class DHRow:
    """One row, at q = 0. Radians and metres; numbers or SymPy symbols."""

    alpha: float = 0
    a: float = 0
    d: float = 0
    theta: float = 0
    limits: tuple[float, float] | None = None
    prismatic: ClassVar[bool]

    def __post_init__(self) -> None:
        for name in PARAMETERS:
            object.__setattr__(self, name, as_scalar(name, getattr(self, name)))
        if self.limits is not None:
            object.__setattr__(self, "limits", checked_limits(self.limits))


@dataclass(frozen=True)
class Revolute(DHRow):
    """A DH row whose joint turns: q adds to `theta`. `limits` is (lowest, highest) q.

    Angles are in radians. Where a textbook's table has θ₁ + π/2, give `theta=np.pi / 2`.

    >>> rk.Revolute(a=0.5, limits=(-1, 1))
    Revolute(alpha=0.0, a=0.5, d=0.0, theta=0.0, limits=(-1.0, 1.0))
    """

    prismatic = False


@dataclass(frozen=True)
class Prismatic(DHRow):
    """A DH row whose joint slides: q adds to `d`. `limits` is (lowest, highest) q.

    Where a textbook's table has d₃ + 0.5, give `d=0.5`.

    >>> rk.show(rk.Arm.from_dh([rk.Prismatic(d=0.5)]).pose([2])[:3, 3])
    (0, 0, 2.5)
    """

    prismatic = True


def checked_limits(limits: Any) -> tuple[float, float]:
    """Read a joint's limits as (lowest, highest), or raise an error."""
    problem = f"limits is {limits!r}; expected two numbers, (lowest, highest)."
    try:
        low, high = map(float, limits)
    except (TypeError, ValueError):
        raise ValueError(problem) from None
    if not low <= high or low == np.inf or high == -np.inf:
        raise ValueError(problem)
    return low, high
