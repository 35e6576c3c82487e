"""The workspace: points that the tool can reach at all, or in every orientation."""

from typing import NamedTuple

import numpy as np

from robokit.algebra.scalars import Array, Values
from robokit.arm import Arm, check_arm
from robokit.ik_formulas import planar_links
from robokit.ik_solver import ik
from robokit.targets import as_targets
from robokit.task import ANGULAR
from robokit.transforms import about_axis, about_y, about_z, homogeneous


class Workspace(NamedTuple):
    """Rings about the first joint, each as (inner radius, outer radius)."""

    reachable: list[tuple[float, float]]
    dexterous: list[tuple[float, float]]


def workspace(arm: Arm) -> Workspace:
    """The rings that a planar arm of revolute joints reaches, ignoring joint limits.

    Reachable:  max(0, 2 max lᵢ − Σlᵢ) ≤ r ≤ Σlᵢ.  Dexterous: the wrist can reach the
    whole circle of radius lₙ about the point, so the tool can take every heading.
    """
    check_arm(arm)
    arm._linkage.require_numbers()
    links = planar_links(arm)
    if links is None:
        raise ValueError(
            f"{arm!r} has no rings for a workspace; expected revolute joints in the xy plane. "
            "in_workspace(arm, points) works on any arm."
        )
    *others, last = links.lengths.tolist()
    inner, outer = _ring(others)
    around_the_hole, beside_it = (0, min(last - inner, outer - last)), (last + inner, outer - last)
    rings = [(0, outer - last)] if inner == 0 else [around_the_hole, beside_it]
    if last == 0:
        rings = [(inner, outer)]
    dexterous = [_tidy(ring) for ring in rings if others and ring[0] <= ring[1] + 1e-12]
    return Workspace([_tidy(_ring([*others, last]))], dexterous)


def in_workspace(arm: Arm, points: Values, *, dexterous: bool = False) -> Values:
    """Whether `ik` brings the tool to each point, within the joint limits.

    With `dexterous` it must do so in each of a spread of orientations (24 headings for
    a planar arm, 60 rotations in space), so a narrow gap between them can be missed.
    """
    poses, _ = as_targets(arm, points, None, name="points")
    positions = poses[..., :3, 3]
    if not dexterous:
        return ik(arm, positions).success
    rotations = _orientations(arm) @ arm.pose(np.zeros(arm.n))[:3, :3]
    rows = [*(row for row in arm.task if row not in ANGULAR), *ANGULAR]
    reached = ik(arm, homogeneous(rotations, positions[..., None, :]), rows=rows).success
    return reached.all(axis=-1) if positions.ndim > 1 else bool(reached.all())


def _ring(lengths: list[float]) -> tuple[float, float]:
    return max(0, 2 * max(lengths, default=0) - sum(lengths)), sum(lengths)


def _tidy(ring: tuple[float, float]) -> tuple[float, float]:
    return round(float(ring[0]), 12) + 0.0, round(float(ring[1]), 12) + 0.0


def _orientations(arm: Arm) -> Array:
    axes = arm.axes(np.zeros(arm.n)).directions[~arm.prismatic]
    if (
        len(axes)
        and len(set(arm.task) & set(ANGULAR)) < 3
        and np.linalg.matrix_rank(axes, 1e-4) == 1
    ):
        return about_axis(axes[0], np.linspace(-np.pi, np.pi, 24, endpoint=False))
    i = np.arange(60)  # The tool's axis winds down a sphere while the tool spins about it.
    return about_z(2.4 * i) @ about_y(np.arccos(1 - i / 29.5)) @ about_z(1.1 * i)
