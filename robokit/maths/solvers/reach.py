"""Whether any arm's tool can reach a point at all, or in every orientation."""

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.targets import as_targets
from robokit.arms.task import ANGULAR
from robokit.engine.scalars import Array, Values
from robokit.maths.solvers.restarts import ik
from robokit.transforms import rot_axis, rot_y, rot_z, transform

_STRICT = 1.1e-9  # Given a tolerance, `ik` makes no allowance for rounding.


def in_workspace(arm: Arm, points: Values, *, dexterous: bool = False) -> bool | Array:
    """Whether `ik` brings the tool to each point, within the joint limits.

    With `dexterous` it must do so in each of a spread of orientations (24 headings for
    a planar arm, 60 rotations in space), so a narrow gap between them can be missed.

    >>> rk.in_workspace(rk.planar(2, 1), [[0, 2], [0, 0]]).tolist()
    [True, False]
    """
    poses, _ = as_targets(arm, points, None, name="points")
    positions = poses[..., :3, 3]
    if not dexterous:
        return ik(arm, positions, tol=_STRICT).success
    rotations = _orientations(arm) @ arm.pose(np.zeros(arm.n))[:3, :3]
    rows = [*(row for row in arm.task if row not in ANGULAR), *ANGULAR]
    reached = ik(
        arm,
        transform(rotation=rotations, translation=positions[..., None, :]),
        rows=rows,
        tol=_STRICT,
    ).success
    return np.all(reached, axis=-1) if positions.ndim > 1 else bool(np.all(reached))


def _orientations(arm: Arm) -> Array:
    axes = arm.axes(np.zeros(arm.n)).directions[~arm.prismatic]
    if (
        len(axes)
        and len(set(arm.task) & set(ANGULAR)) < 3
        and np.linalg.matrix_rank(axes, 1e-4) == 1
    ):
        return rot_axis(axes[0], np.linspace(-np.pi, np.pi, 24, endpoint=False))
    i = np.arange(60)  # The tool's axis winds down a sphere while the tool spins about it.
    return rot_z(2.4 * i) @ rot_y(np.arccos(1 - i / 29.5)) @ rot_z(1.1 * i)
