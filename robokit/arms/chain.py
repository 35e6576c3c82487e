"""An arm as a chain of matrices.

Every link matrix is  before @ motion @ after,  where the motion turns about z and
slides along z. That one form covers both DH conventions and URDF.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from robokit.arms.dh import DHRow, screw_x, screw_z, with_joint_value
from robokit.engine.formulas import Expanded, plain_arrays
from robokit.engine.scalars import Array, Scalar, exact_angle, is_symbolic
from robokit.engine.simplify import simplify
from robokit.transforms import inverse


@dataclass(frozen=True, eq=False)
class Joint:
    """The parts of a joint and its link that do not depend on q."""

    name: str
    prismatic: bool
    before: Array
    after: Array
    theta: Scalar = 0.0
    d: Scalar = 0.0
    limits: tuple[float, float] = (-np.inf, np.inf)

    @classmethod
    def from_dh(cls, row: DHRow, convention: str, name: str) -> "Joint":
        with plain_arrays():
            along_x, nothing = screw_x(row.alpha, row.a), np.eye(4)
        before, after = (along_x, nothing) if convention == "modified" else (nothing, along_x)
        return cls(name, row.prismatic, before, after, row.theta, row.d, row.limits or cls.limits)

    def factors(self, q: Scalar) -> tuple[Array, Array, Array]:
        motion = screw_z(*with_joint_value(self.theta, self.d, q, self.prismatic))
        return self.before, motion, self.after


@dataclass(frozen=True, eq=False)
class Chain(Expanded):
    """An arm at one q. Inside a recorded formula, this is what `q` holds."""

    links: Array  # For each link, its (before, motion, after).
    tool: Array
    base: Array = field(default_factory=lambda: np.eye(4, dtype=int))

    def onwards(self) -> list[Array]:
        """For each joint, the pose of the tool as seen from just after that joint's motion."""
        T, poses = self.tool, []
        for before, motion, after in self.links[::-1]:
            poses.append(after @ T)
            T = before @ (motion @ poses[-1])
        return poses[::-1]

    def cut_at(self, frame: int) -> tuple["Chain", "Chain"]:
        """Cut the arm at one of its frames: a chain that runs in from there to {0}, and one out."""
        backwards = inverse(self.links[:frame])[::-1, ::-1]
        return Chain(backwards, np.eye(4, dtype=int)), Chain(self.links[frame:], self.tool)


@dataclass(frozen=True, eq=False)
class Linkage:
    """An arm's joints, tool and base, as they were given."""

    joints: tuple[Joint, ...]
    tool: Array
    base: Array = field(default_factory=lambda: np.eye(4))

    @cached_property
    def dimensions(self) -> list[Any]:
        """The symbols among the arm's lengths and angles."""
        constants = [x for j in self.joints for x in (j.before, j.after, j.theta, j.d)]
        entries = [entry for x in (*constants, self.tool, self.base) for entry in np.ravel(x)]
        return sorted(
            {symbol for x in entries for symbol in getattr(x, "free_symbols", ())}, key=str
        )

    def with_entries(self, change: Callable[[Any], Any]) -> "Linkage":
        """A copy with `change` applied to every length, angle and entry of a matrix."""

        def changed(T: Array) -> Array:
            return np.array([[change(entry) for entry in row] for row in T])

        joints = [
            replace(
                j,
                before=changed(j.before),
                after=changed(j.after),
                theta=change(j.theta),
                d=change(j.d),
            )
            for j in self.joints
        ]
        return Linkage(tuple(joints), changed(self.tool), changed(self.base))

    def locked(self, values: Mapping[int, Scalar]) -> "Linkage":
        """A copy in which these joints, counted from 0, are part of the link that follows."""
        is_exact = bool(self.dimensions) or is_symbolic(np.array([*values.values()]))
        joints, held = [], np.eye(4, dtype=int)
        for i, joint in enumerate(self.joints):
            if i not in values:
                joints.append(replace(joint, before=simplify(held @ joint.before)))
                held = np.eye(4, dtype=int)
                continue
            theta, d = with_joint_value(joint.theta, joint.d, values[i], joint.prismatic)
            motion = screw_z(exact_angle(theta), d) if is_exact else screw_z(float(theta), float(d))
            held = held @ joint.before @ motion @ joint.after
        return Linkage(tuple(joints), simplify(held @ self.tool), self.base)

    def at(self, q: Array) -> Chain:
        """SymPy's π/2 is a number too: exact for a symbolic q, and a float otherwise."""
        if is_symbolic(q):
            joints = [replace(j, theta=exact_angle(j.theta)) for j in self.joints]
            values = [x if j.prismatic else exact_angle(x) for j, x in zip(joints, q, strict=True)]
        else:
            joints, values = list(map(_in_floats, self.joints)), list(q)
        links = np.array(list(map(Joint.factors, joints, values)))
        ends = [T if is_symbolic(q) else T.astype(float) for T in (self.tool, self.base)]
        return Chain(links, *ends)


def _in_floats(joint: Joint) -> Joint:
    before, after = joint.before.astype(float), joint.after.astype(float)
    return replace(joint, before=before, after=after, theta=float(joint.theta), d=float(joint.d))
