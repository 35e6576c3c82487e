"""The types of givens that several topics take. Each says how its value is checked."""

from typing import Annotated, TypeAlias

from robokit.arms.arm import Arm, as_joint_values, orientation_of, typical
from robokit.engine.checks import as_array, as_wrenches
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array


def _as_frame(arm: Arm, name: str, frame: str | int) -> str | int:
    orientation_of(frame, *typical(arm))
    return frame


# A value for each joint. The type allows None, so that the given may be left out.
OneQ: TypeAlias = Annotated[Array | None, Kind(as_joint_values, 1, with_first=True)]
OneWrench: TypeAlias = Annotated[Array | None, Kind(as_wrenches, 1)]
AnyArray: TypeAlias = Annotated[Array | None, Kind(as_array)]
Frame: TypeAlias = Annotated[str | int, Kind(_as_frame, with_first=True)]
