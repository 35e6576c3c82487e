"""Statics: the joint torques that make the tool push (chapter 06). Gravity is left out.

A wrench F = (f, n) is what the tool exerts ON its surroundings, with the moment n
about the tool's origin. To hold a load that acts on the tool, pass minus that load.
"""

from dataclasses import dataclass

import numpy as np

from robokit.algebra.scalars import Array, Values, result
from robokit.arm import Arm, check_arm
from robokit.chain import Chain
from robokit.checks import as_array, as_vectors
from robokit.jacobians import chosen_jacobian, frame_number
from robokit.tables import LinkTable
from robokit.task import ROWS
from robokit.transforms import cross


def joint_torques(arm: Arm, q: Values, wrench: Values, *, frame: str | int = "base") -> Values:
    """τ = JᵀF: newton-metres at joints that turn, newtons at joints that slide.

    `wrench` is (fx, fy, fz, nx, ny, nz), or three numbers for a pure force, in the
    axes of `frame`: "base", "tool" or a link's number.
    """
    check_arm(arm)
    link = frame_number(arm, frame)
    return result(arm._linkage.evaluate(_by_virtual_work, q, link, wrench=_six(wrench)))


def _by_virtual_work(chain: Chain, link: int, wrench: Array) -> Array:
    J = chosen_jacobian(chain, "explicit", link, ROWS)
    return J.T @ wrench


@dataclass(frozen=True, eq=False, repr=False)
class LinkForces(LinkTable):
    """A row for each of links 1 … n: what the link before it exerts on it, and τ."""

    force: Values
    moment: Values
    torques: Values

    def _columns(self) -> dict[str, Values]:
        return {"f": self.force, "n": self.moment, "τ": self.torques}

    _ends_with_tool = False


def propagate_force(
    arm: Arm, q: Values, wrench: Values, *, frame: str | int = "base"
) -> LinkForces:
    """Hand the tool's wrench inwards, link by link, and read off each joint's share.

        fᵢ = R f(i+1),    nᵢ = R n(i+1) + P × fᵢ,    τᵢ = nᵢ·z or, for a slider, fᵢ·z

    R and P give {i+1} in {i}. Each row is in its link's own axes, with the moment
    about that link's origin. `wrench` and `frame` are as for `joint_torques`.
    """
    check_arm(arm)
    table = arm._linkage.evaluate(_inwards, q, frame_number(arm, frame), wrench=_six(wrench))
    return LinkForces(result(table[..., :3]), result(table[..., 3:6]), result(table[..., 6]))


def _inwards(chain: Chain, frame: int, wrench: Array) -> Array:
    rotations = chain.frames()[:, :3, :3]
    R_tool_frame = rotations[-1].T @ rotations[frame]
    f, n = _carry(chain.tool, R_tool_frame @ wrench[:3], R_tool_frame @ wrench[3:])
    table = []
    for link in reversed(chain.links):
        f_joint, n_joint = _carry(link.after, f, n)  # Does nothing in modified DH.
        table.append([*f, *n, f_joint[2] if link.prismatic else n_joint[2]])
        f, n = _carry(link.before @ link.motion, f_joint, n_joint)
    return np.array(table[::-1])


def _carry(T: Array, f: Array, n: Array) -> tuple[Array, Array]:
    """A wrench given in the frame T, seen from the frame that T is given in."""
    R, P = T[:3, :3], T[:3, 3]
    return R @ f, R @ n + cross(P, R @ f)


def _six(wrench: Values) -> Array:
    F = as_array("wrench", wrench)
    if F.shape[-1:] == (3,):
        return np.concatenate([F, np.zeros_like(F)], axis=-1)
    return as_vectors("wrench", F, 6, "(fx, fy, fz, nx, ny, nz), or 3 for a pure force")
