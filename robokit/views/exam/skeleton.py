"""An arm as straight legs, end to end, with its joints and frames at the nodes between them."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.arms.arm import Arm, has_symbols, typical
from robokit.engine.scalars import Array
from robokit.transforms import inverse, rot_x, rot_z


class Leg(NamedTuple):
    """The straight piece from node k to node k + 1."""

    axes: Array  # Its own direction, and two across it, as rows.
    length: Any
    slides: bool = False
    is_offset: bool = False  # From the world's origin to the base: no part of the arm.


class SkeletonJoint(NamedTuple):
    """A joint at a node of the skeleton, with its axis and its variable."""

    node: int
    axis: Array
    variable: Any
    slides: bool


class Frame(NamedTuple):
    """A frame at a node of the skeleton."""

    node: int
    rotation: Array


@dataclass
class Skeleton:
    """An arm as nodes and straight legs, in the world's axes.

    Its frames are named "w", "0", "1", … and "e".
    """

    legs: list[Leg] = field(default_factory=list)
    joints: list[SkeletonJoint] = field(default_factory=list)
    frames: dict[str, Frame] = field(default_factory=dict)
    base_name: str = "0"

    @classmethod
    def of(cls, arm: Arm, angles: Array) -> "Skeleton":
        """`angles` has a value for each joint, which a slider ignores."""
        assert arm.dh
        numeric, bones = typical(arm)[0] if has_symbols(arm) else arm, cls()
        R = np.eye(3)
        if not np.allclose(numeric.base, np.eye(4)):
            bones._frame("w", R)
            for k in range(3):
                bones._leg(R, k, arm.base[k, 3], is_offset=True)
        R = numeric.base[:3, :3]
        bones._frame("0", R)
        for i, (row, numbers) in enumerate(zip(arm.dh, numeric.dh or (), strict=True)):
            if arm.convention == "modified":
                bones._leg(R, 0, row.a)
                R = R @ rot_x(float(numbers.alpha))
            bones.joints.append(
                SkeletonJoint(len(bones.legs), R[:, 2], arm.symbols[i], row.prismatic)
            )
            R = R @ rot_z(float(numbers.theta) + (0 if row.prismatic else angles[i]))
            bones._leg(R, 2, row.d + arm.symbols[i] * int(row.prismatic), slides=row.prismatic)
            if arm.convention == "standard":
                bones._leg(R, 0, row.a)
                R = R @ rot_x(float(numbers.alpha))
            bones._frame(str(i + 1), R)
        for k in range(3):
            bones._leg(R, k, arm.tool[k, 3])
        bones._frame("e", R @ numeric.tool[:3, :3])
        if (k := bones.frames["0"].node) < len(bones.legs):  # Reach the base from a free side.
            first = bones.legs[k].axes[0]
            bones.legs[:k] = sorted(bones.legs[:k], key=lambda x: round(x.axes[0] @ first, 6))
        return bones

    @classmethod
    def flat(cls, arm: Arm, angles: Array, base: Array, name: str) -> "Skeleton":
        """A planar arm that has no frames but its base's, and in those axes.

        From each hinge to the next there is a link along x, then any slides, then a link along y.
        """
        still, to_base = np.zeros(arm.n), inverse(base)
        directions, points = arm.axes(still)
        directions, tool = directions @ base[:3, :3], to_base @ arm.pose(still)
        hinges = [*((to_base @ [*x, 1])[:3] for x in points), tool[:3, 3]]
        bones, R, at, first = cls(base_name=name), np.eye(3), np.zeros(3), 0
        bones._frame("0", R)
        for i in [*np.flatnonzero(~arm.prismatic), arm.n]:
            bones._leg(R, 0, round(hinges[i][0] - at[0], 9))
            for k in range(first, i):
                along = R @ rot_z(np.arctan2(directions[k, 1], directions[k, 0]))
                bones.joints.append(
                    SkeletonJoint(len(bones.legs), along[:, 0], arm.symbols[k], True)
                )
                bones._leg(along, 0, arm.symbols[k], slides=True)
            bones._leg(R, 1, round(hinges[i][1] - at[1], 9))
            if i < arm.n:
                bones.joints.append(
                    SkeletonJoint(len(bones.legs), directions[i], arm.symbols[i], False)
                )
                R, at, first = R @ rot_z(angles[i] * directions[i, 2]), hinges[i], i + 1
        bones._frame("e", R @ tool[:3, :3])
        return bones

    def corners(self, q: Array) -> Array:
        """Where the nodes are, from the base on. `q` gives the slides; the angles are built in."""
        values = {x.variable: value for x, value in zip(self.joints, q, strict=True)}
        steps = [x.axes[0] * float(x.length.subs(values)) for x in self.legs]
        return np.cumsum([np.zeros(3), *steps], axis=0)[self.frames["0"].node :]

    @property
    def folds(self) -> int:
        """How often a leg runs straight back along the one before."""
        return sum(a.axes[0] @ b.axes[0] < -0.99 for a, b in pairwise(self.legs))

    @property
    def is_planar(self) -> bool:
        """Whether a view down the world's z axis shows all of it."""
        turning = [x for x in self.joints if not x.slides]
        return (
            all(abs(x.axes[0, 2]) < 1e-9 for x in self.legs)
            and all(abs(x.axis[2]) > 1 - 1e-9 for x in turning)
            and len({x.node for x in turning}) == len(turning)
            and all(np.abs(x.rotation[2]).max() > 1 - 1e-9 for x in self.frames.values())
        )

    def _frame(self, name: str, R: Array) -> None:
        self.frames[name] = Frame(len(self.legs), R)

    def _leg(self, R: Array, axis: int, length: Any, **kind: bool) -> None:
        length, axes = sympy.sympify(length), np.roll(R.T, -axis, axis=0)
        if length.is_number and abs(length) < 1e-9:
            return
        is_negative = length < 0 if length.is_number else length.could_extract_minus_sign()
        if is_negative and not kind.get("slides"):
            length, axes = -length, -axes
        self.legs.append(Leg(axes, length, **kind))


def is_square(directions: Array) -> bool:
    """Whether each row lies along one of the three axes."""
    return bool(np.all(np.abs(directions).max(axis=-1) > 1 - 1e-9))
