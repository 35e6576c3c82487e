"""Where the tool should be, and the error Δx between there and where it is."""

from typing import NamedTuple

import numpy as np

from robokit.algebra.scalars import Array, Values, transpose
from robokit.arm import Arm, check_arm, size_at, typical
from robokit.checks import as_array, as_poses
from robokit.jacobians import jacobian
from robokit.task import ANGULAR, LINEAR, ROWS, Rows, row_names, row_numbers
from robokit.transforms import homogeneous, rotation_vector

_FARTHEST = 1e15  # Past this, round-off is longer than the arm, and soon the squares overflow.


class Targets(NamedTuple):
    poses: Array  # (..., 4, 4). A point is stored as a pose, and its rows ignore the rotation.
    rows: tuple[str, ...]


def as_targets(arm: Arm, target: Values, rows: Rows, *, name: str = "target") -> Targets:
    """Read 4×4 poses, points (x, y, z), or points in the plane of a planar arm."""
    check_arm(arm)
    arm._linkage.require_numbers()
    given = as_array(name, target, symbols=False)
    if given.size and np.abs(given).max() > _FARTHEST:
        raise ValueError(f"{name} holds {np.abs(given).max():.3g}; expected at most {_FARTHEST:g}.")
    if given.shape[-2:] == (4, 4):
        return Targets(as_poses(name, given), row_names(rows, arm.task))

    plane = tuple(row for row in LINEAR if row in arm.task)
    if given.shape[-1:] == (3,):
        known: tuple[str, ...] = LINEAR
    elif given.shape[-1:] == (2,) and len(plane) == 2:
        known = plane
    else:
        flat = ", or two numbers in the arm's plane" if len(plane) == 2 else ""
        raise ValueError(
            f"{name} has shape {given.shape}; expected a 4×4 pose or a point (x, y, z){flat}."
        )
    names = row_names(rows, plane or LINEAR)
    if not set(names) <= set(known):
        raise ValueError(
            f"rows is {rows!r}, but {name} is a point and fixes only {' '.join(known)}. "
            "Give a 4×4 pose, or fewer rows."
        )
    points = np.tile(arm.pose(np.zeros(arm.n))[:3, 3], (*given.shape[:-1], 1))
    points[..., row_numbers(known)] = given
    return Targets(homogeneous(np.eye(3), points), names)


def with_fixed_rows(arm: Arm, rows: tuple[str, ...]) -> tuple[str, ...]:
    """Add the rows that no joint affects, so that a target off the arm's plane is noticed."""
    _, q = typical(arm)
    scales = np.repeat([size_at(arm, q).max(), 1], 3)
    fixed = np.abs(jacobian(arm, q)).max(axis=(0, 2)) < 1e-12 * scales
    kinds = [kind for kind in (LINEAR, ANGULAR) if set(kind) & set(rows)]
    extra = {row for kind in kinds for row in kind if fixed[ROWS.index(row)]}
    return tuple(row for row in ROWS if row in rows or row in extra)


def pose_error(desired: Array, actual: Array, rows: tuple[str, ...]) -> Array:
    """Some rows of  Δx = (p_d − p, rotvec(R_d Rᵀ)),  in base axes."""
    error = desired[..., :3, 3] - actual[..., :3, 3]
    if not set(rows) <= set(LINEAR):
        turn = desired[..., :3, :3] @ np.ascontiguousarray(transpose(actual[..., :3, :3]))
        error = np.concatenate([error, rotation_vector(turn)], axis=-1)
    return error if rows == ROWS else error[..., row_numbers(rows)]
