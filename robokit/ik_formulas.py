"""Inverse kinematics in closed form, with every branch (chapter 07)."""

from math import atan2, cos, hypot, pi, sin, sqrt
from typing import NamedTuple

import numpy as np

from robokit.algebra.scalars import Array, Values
from robokit.arm import Arm, check_arm
from robokit.checks import as_array, as_poses
from robokit.coordinate_systems import ORIENTATIONS
from robokit.models import stanford
from robokit.transforms import Z, about_y, about_z, homogeneous, inverse, wrap

_EDGE = 1e-12  # Rounding can put a point on the workspace's edge this far past it.


def ik_closed_form(arm: Arm, target: Values) -> Array:
    """Every q that reaches `target`, a row each; no rows if it is out of reach.

    Planar 2R: `target` is (x, y).  Planar 3R: (x, y, heading).  Either takes a 4×4 pose.
    Stanford arm, with any tool: a 4×4 pose; the branches are those with d₃ ≥ 0.
    Joint limits are ignored. Where a joint is free to take any angle, one is chosen.
    """
    check_arm(arm)
    arm._linkage.require_numbers()
    target = as_array("target", target, symbols=False)
    if target.ndim > 1 and target.shape != (4, 4):
        raise ValueError(f"target has shape {target.shape}; expected just one. ik takes a batch.")
    if (d2 := _stanford_offset(arm)) is not None:
        branches = _stanford(d2, as_poses("target", target) @ inverse(arm.tool))
    elif arm.n in (2, 3) and (links := planar_links(arm)):
        branches = _planar(arm, links, target)
    else:
        raise ValueError(
            f"There is no closed form here for {arm!r}; expected a 2R or 3R in the xy plane, "
            "or the Stanford arm. ik(arm, target) works on any arm."
        )
    q = np.reshape(branches, (-1, arm.n))
    return np.where(arm.prismatic, q, wrap(q)) + 0.0


def _two_links(l1: float, l2: float, x: float, y: float) -> list[tuple[float, float]]:
    """c₂ = (x² + y² − l₁² − l₂²) / 2l₁l₂,    θ₁ = atan2(y, x) − atan2(l₂s₂, l₁ + l₂c₂)."""
    r, slack = hypot(x, y), _EDGE * (l1 + l2)
    outer_gap, inner_gap = l1 + l2 - r, r - abs(l1 - l2)
    if min(outer_gap, inner_gap) < -slack:
        return []
    if outer_gap <= slack:
        elbows = [0.0]
    elif inner_gap <= slack:
        elbows = [pi]
    else:
        # 2l₁l₂s₂, from the gaps: √(1 − c₂²) would lose half its digits near an edge.
        sine = sqrt(outer_gap * (l1 + l2 + r) * inner_gap * (r + abs(l1 - l2)))
        elbows = [atan2(sign * sine, r**2 - l1**2 - l2**2) for sign in (1, -1)]
    return [(atan2(y, x) - atan2(l2 * sin(q2), l1 + l2 * cos(q2)), q2) for q2 in elbows]


class PlanarLinks(NamedTuple):
    """A planar arm as it lies at q = 0, which allows for offsets and either convention."""

    base: Array
    lengths: Array
    headings: Array
    senses: Array  # +1 for a joint that turns about z, −1 about −z.


def planar_links(arm: Arm) -> PlanarLinks | None:
    """None unless every joint turns about an axis parallel to z."""
    home = np.zeros(arm.n)
    directions, points = arm.axes(home)
    if arm.prismatic.any() or np.abs(directions[:, :2]).max() > 1e-9:
        return None
    x, y = np.diff([*points, arm.pose(home)[:3, 3]], axis=0)[:, :2].T
    return PlanarLinks(points[0, :2], np.hypot(x, y), np.arctan2(y, x), np.sign(directions[:, 2]))


def _planar(arm: Arm, links: PlanarLinks, target: Array) -> list[Array]:
    """The 3R is a 2R that must bring its wrist to (x − l₃cφ, y − l₃sφ)."""
    home = arm.pose(np.zeros(arm.n))
    T = _planar_pose(arm, home, target)
    turn = T[:3, :3] @ home[:3, :3].T
    off_plane = abs(T[2, 3] - home[2, 3]) > 1e-9 * links.lengths.sum()
    if off_plane or (arm.n == 3 and np.abs(turn[:, 2] - Z).max() > 1e-9):
        return []

    wrist, last = T[:2, 3] - links.base, []
    if arm.n == 3:
        phi = links.headings[2] + atan2(turn[1, 0], turn[0, 0])
        wrist, last = wrist - links.lengths[2] * np.array([cos(phi), sin(phi)]), [phi]
    elbows = _two_links(links.lengths[0], links.lengths[1], *wrist)
    headings = [np.array([q1, q1 + q2, *last]) for q1, q2 in elbows]
    return [links.senses * np.diff(heading - links.headings, prepend=0) for heading in headings]


def _planar_pose(arm: Arm, home: Array, target: Array) -> Array:
    if target.shape == (4, 4):
        return as_poses("target", target)
    if target.shape == (3,) and arm.n == 3:
        turn = about_z(target[2] - atan2(home[1, 0], home[0, 0]))
        return homogeneous(turn @ home[:3, :3], [*target[:2], home[2, 3]])
    if target.shape in [(2,), (3,)] and arm.n == 2:
        return homogeneous(np.eye(3), [*target, home[2, 3]][:3])
    expected = "(x, y)" if arm.n == 2 else "(x, y, heading)"
    raise ValueError(f"target has shape {target.shape}; expected {expected} or a 4×4 pose.")


def _stanford_offset(arm: Arm) -> float | None:
    """d₂ if the arm moves as the Stanford arm does, however it was described."""
    if arm.prismatic.tolist() != [False, False, True, False, False, False]:
        return None
    d2 = float(arm.frames(np.zeros(6))[6, 1, 3])
    q = np.sin(np.arange(18).reshape(3, 6) ** 2)
    same = np.allclose(
        arm.frames(q)[:, 6], stanford(d2).pose(q), atol=1e-9 * max(1, abs(d2)), rtol=0
    )
    return d2 if same else None


def _stanford(d2: float, T_06: Array) -> list[Array]:
    """The wrist centre fixes joints 1 to 3; the rotation left over fixes joints 4 to 6.

    u = ±√(x² + y² − d₂²),  θ₁ = atan2(y, x) − atan2(d₂, u),  θ₂ = atan2(u, z),  d₃ = √(u² + z²)
    """
    x, y, z = T_06[:3, 3]
    u_squared, slack = x**2 + y**2 - d2**2, _EDGE * d2**2
    if u_squared < -slack:
        return []
    branches = []
    for u in [sqrt(u_squared), -sqrt(u_squared)] if u_squared > slack else [0.0]:
        q1, q2, d3 = atan2(y, x) - atan2(d2, u), atan2(u, z), hypot(u, z)
        W = (about_z(q1) @ about_y(q2)).T @ T_06[:3, :3]
        branches += [np.array([q1, q2, d3, *wrist]) for wrist in _wrist(W)]
    return branches


def _wrist(W: Array) -> list[tuple[float, float, float]]:
    """W = Rz(θ₄) Ry(θ₅) Rz(θ₆): the ZYZ angles, and the same wrist flipped."""
    q4, q5, q6 = ORIENTATIONS["zyz"].coordinates(W)
    if sin(q5) < _EDGE:  # Joints 4 and 6 are in line, and flipping gives nothing new.
        return [(q4, q5, q6)]
    return [(q4, q5, q6), (q4 + pi, -q5, q6 + pi)]
