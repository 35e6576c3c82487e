"""The types of givens that several topics take. Each says how its value is checked."""

from functools import partial
from typing import Annotated, TypeAlias

import numpy as np

from robokit.arms.arm import Arm, as_joint_numbers, as_joint_values, orientation_of, typical
from robokit.engine.checks import as_array, as_vectors
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array, Values
from robokit.tutor.working.derivation import Derivation

_MOST_ROWS = 26  # Each is named by a letter.


def _as_frame(arm: Arm, name: str, frame: str | int) -> str | int:
    orientation_of(frame, *typical(arm))
    return frame


def _as_number_vector(name: str, value: Values) -> Array:
    return np.atleast_1d(as_array(name, value, symbols=False))


def check_size(name: str, vectors: Array | None, size: int, meaning: str) -> None:
    """Refuse a given whose vectors do not have `size` entries."""
    if vectors is not None and vectors.shape[-1] != size:
        raise ValueError(f"{name} has {vectors.shape[-1]} values; expected {size}, {meaning}.")


def check_needs(work: Derivation, **needs: str) -> None:
    """Refuse an option that came without another that it needs, as in `velocity="q"`."""
    for name, other in needs.items():
        if work.givens[name] is not None and work.givens[other] is None:
            raise TypeError(f"The option {name} needs the option {other} too.")


# A value for each joint. The type allows None, so that the given may be left out.
OneQ: TypeAlias = Annotated[Array | None, Kind(as_joint_values, 1, with_first=True)]
OneVector: TypeAlias = Annotated[
    Array | None, Kind(partial(as_vectors, size=3, meaning="(x, y, z)"), 1)
]
AnyArray: TypeAlias = Annotated[Array | None, Kind(as_array)]
Frame: TypeAlias = Annotated[str | int, Kind(_as_frame, with_first=True)]

# These hold no symbols. Those for joints also refuse an arm that has symbols for its lengths.
JointNumbers: TypeAlias = Annotated[Array, Kind(as_joint_numbers, 1, with_first=True)]
OptionalJointNumbers: TypeAlias = Annotated[
    Array | None, Kind(as_joint_numbers, 1, with_first=True)
]
OptionalNumberVector: TypeAlias = Annotated[Array | None, Kind(_as_number_vector, 1)]
