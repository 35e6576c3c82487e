"""Velocity propagation: hand v and ω outwards, link by link (chapter 02)."""

from dataclasses import dataclass

import numpy as np

from robokit.algebra.scalars import Array, Values, result
from robokit.arm import Arm, check_arm
from robokit.chain import Chain
from robokit.checks import check_option
from robokit.tables import LinkTable
from robokit.transforms import Z, cross


@dataclass(frozen=True, eq=False, repr=False)
class LinkVelocities(LinkTable):
    """A row for each of links 1 … n, then one for the tool."""

    v: Values
    omega: Values
    frame: str

    def _columns(self) -> dict[str, Values]:
        return {"v": self.v, "ω": self.omega}


def propagate_velocity(arm: Arm, q: Values, q_dot: Values, *, frame: str = "own") -> LinkVelocities:
    """The velocity v of each frame's origin, and each link's ω, for joint rates q̇.

        ω(i+1) = R ωᵢ + (1 − ε) q̇ z
        v(i+1) = R (vᵢ + ωᵢ × P) + ε q̇ z

    R turns the axes of {i} into those of {i+1}, and P is the next origin in {i}.
    Each row is in its link's "own" axes, or with frame="base" in the base's.
    """
    check_arm(arm)
    check_option("frame", frame, ("own", "base"))
    q_dot = arm._linkage.checked(q_dot, name="q_dot")
    twists = arm._linkage.evaluate(link_twists, q, frame, q_dot=q_dot)
    return LinkVelocities(result(twists[..., :3]), result(twists[..., 3:]), frame)


def link_twists(chain: Chain, frame: str, q_dot: Array) -> Array:
    """(v, ω) of links 1 … n and of the tool."""
    v = omega = np.zeros(3, dtype=int)
    twists = []
    for link, rate in zip(chain.links, q_dot[:, None], strict=True):
        v, omega = _carry(link.before @ link.motion, v, omega)
        if link.prismatic:
            v = v + rate * Z
        else:
            omega = omega + rate * Z
        v, omega = _carry(link.after, v, omega)  # Does nothing in modified DH.
        twists.append((v, omega))
    twists.append(_carry(chain.tool, v, omega))
    if frame == "base":
        rotations = chain.frames()[1:, :3, :3]
        twists = [(R @ v, R @ omega) for R, (v, omega) in zip(rotations, twists, strict=True)]
    return np.array([np.concatenate(twist) for twist in twists])


def _carry(T: Array, v: Array, omega: Array) -> tuple[Array, Array]:
    """The same rigid motion, seen at the origin and in the axes of the frame T."""
    R, P = T[:3, :3].T, T[:3, 3]
    return R @ (v + cross(omega, P)), R @ omega
