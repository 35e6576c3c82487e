"""Arms and poses to try an answer on. Planar arms and right angles hide too many slips."""

from dataclasses import dataclass

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.dh import Prismatic, Revolute
from robokit.engine.scalars import Array, Values
from robokit.transforms import rot_x, rot_y, rot_z, transform

ANGLE, LENGTH = (-3.0, 3.0), (0.3, 1.5)  # The usual ranges to draw from.


def either_sign(rng: np.random.Generator, low: float, high: float, count: int) -> Array:
    """Draw numbers to two decimals, with sizes from `low` to `high` and random signs."""
    return rng.uniform(low, high, count).round(2) * rng.choice([-1, 1], count)


def general_arm(
    rng: np.random.Generator, joints: str = "RRPRRR", *, convention: str = "modified"
) -> Arm:
    """A DH arm with odd twists, offsets everywhere and a tool off its axis.

    `joints` has an R or a P for each joint.
    """
    if not joints or set(joints) - set("RP"):
        raise ValueError(f"joints is {joints!r}; expected letters R and P, such as 'RRP'.")

    rows = []
    for letter in joints:
        (alpha, theta), (a, d) = either_sign(rng, 0.3, 1.3, 2), either_sign(rng, 0.1, 0.5, 2)
        rows.append((Prismatic if letter == "P" else Revolute)(alpha, a, d, theta))
    yaw, pitch, roll = either_sign(rng, 0.3, 1.2, 3)
    tool = transform(
        rotation=rot_z(yaw) @ rot_y(pitch) @ rot_x(roll), translation=either_sign(rng, 0.1, 0.3, 3)
    )
    return Arm.from_dh(rows, convention=convention, tool=tool, name="general arm")


def random_angles(rng: np.random.Generator, count: int = 3) -> Array:
    """Draw angles that are well away from multiples of 90°."""
    return rng.uniform(0.25, 1.3, count) + rng.integers(-2, 2, count) * np.pi / 2


def random_q(rng: np.random.Generator, arm: Arm) -> Array:
    """Joint values to two decimals, well away from multiples of 90°. Limits are ignored."""
    angles = random_angles(rng, arm.n)
    return np.where(arm.prismatic, rng.uniform(0.3, 0.9, arm.n), angles).round(2)


@dataclass(frozen=True)
class ToolPosition:
    """The function from q to an arm's tool position, as an object that can be pickled."""

    _arm: Arm

    def __call__(self, q: Values) -> Array:
        return self._arm.pose(q)[..., :3, 3]


def tool_position(arm: Arm) -> ToolPosition:
    """The function from q to the tool's (x, y, z), in a form that a case may hold."""
    return ToolPosition(arm)
