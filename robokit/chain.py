"""Forward kinematics: the product of the link matrices.

Every link matrix is  before @ motion @ after,  where the motion turns about z and
slides along z. That one form covers both DH conventions and URDF.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robokit.algebra.scalars import Array, Values
from robokit.transforms import about_z, homogeneous, inverse


@dataclass(frozen=True, eq=False)
class Joint:
    """The parts of a joint and its link that do not depend on q."""

    name: str
    prismatic: bool
    before: Array
    after: Array
    theta: Values = 0.0
    d: Values = 0.0
    limits: tuple[float, float] = (-np.inf, np.inf)

    def motion(self, q: Values) -> Array:
        """Rz(θ) Dz(d), with q added to d if the joint slides and to θ if it turns."""
        theta, d = (self.theta, self.d + q) if self.prismatic else (self.theta + q, self.d)
        return homogeneous(about_z(theta), [0, 0, d])


class Link(NamedTuple):
    """A joint and its link at one q."""

    prismatic: bool
    before: Array
    motion: Array
    after: Array


class Chain(NamedTuple):
    """An arm at one q. The entries of its matrices may be any kind of scalar."""

    links: list[Link]
    tool: Array

    def frames(self) -> Array:
        """T_00, T_01, … T_0n, T_0e."""
        frames = [np.eye(4, dtype=int)]
        for link in self.links:
            frames.append(frames[-1] @ link.before @ link.motion @ link.after)
        return np.array([*frames, frames[-1] @ self.tool])

    def pose(self) -> Array:
        """T_0e = T_01 T_12 … T_ne."""
        return self.frames()[-1]

    def axes(self) -> Array:
        """Z and O, with a row a joint: its direction, and a point that it acts through."""
        starts = zip(self.frames(), self.links, strict=False)
        joint_frames = np.array([T @ link.before @ link.motion for T, link in starts])
        return np.array([joint_frames[:, :3, 2], joint_frames[:, :3, 3]])

    def cut_at(self, frame: int) -> tuple["Chain", "Chain"]:
        """Cut the arm at one of its frames: a chain that runs in from there, and one out."""
        inwards = [
            Link(link.prismatic, inverse(link.after), inverse(link.motion), inverse(link.before))
            for link in reversed(self.links[:frame])
        ]
        return Chain(inwards, np.eye(4, dtype=int)), Chain(self.links[frame:], self.tool)
