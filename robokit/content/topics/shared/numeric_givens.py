"""The types of givens that must be numbers, for topics that cannot be worked in symbols."""

from functools import partial
from typing import Annotated, TypeAlias

from robokit.arms.arm import Arm, as_joint_values, check_arm, linkage_of
from robokit.engine.checks import as_array, as_positive, as_scalar, as_vectors
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array, Values


def check_numeric(arm: Arm) -> None:
    """Refuse an arm whose lengths are symbols."""
    if symbols := linkage_of(arm).dimensions:
        listed = ", ".join(sorted(map(str, symbols)))
        raise ValueError(f"The arm holds the symbols {listed}; expected numbers for this topic.")


def as_numeric_q(arm: Arm, name: str, value: Values) -> Array:
    """Read one number for each joint."""
    q = as_array(name, as_joint_values(arm, name, value), symbols=False)
    if q.ndim > 1:
        raise ValueError(f"{name} has shape {q.shape}; expected one, and not a batch.")
    return q


def _as_arm(name: str, arm: Arm) -> Arm:
    check_arm(arm)
    check_numeric(arm)
    return arm


_THREE = Kind(partial(as_vectors, size=3, meaning="as numbers", symbols=False), 1)

NumericArray: TypeAlias = Annotated[Array, Kind(partial(as_array, symbols=False))]
NumericQ: TypeAlias = Annotated[Array, Kind(as_numeric_q, with_first=True)]
# These allow None, so that the given may be left out.
MaybeArray: TypeAlias = Annotated[Array | None, Kind(partial(as_array, symbols=False))]
MaybeQ: TypeAlias = Annotated[Array | None, Kind(as_numeric_q, with_first=True)]
MaybeThree: TypeAlias = Annotated[Array | None, _THREE]
MaybeNumber: TypeAlias = Annotated[float | None, Kind(partial(as_scalar, symbols=False))]
MaybePositive: TypeAlias = Annotated[float | None, Kind(as_positive)]
MaybeArm: TypeAlias = Annotated[Arm | None, Kind(_as_arm)]
