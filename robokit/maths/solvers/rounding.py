"""A target that was rounded may lie just off every pose that the arm can take."""

import numpy as np

from robokit.arms.task import LINEAR
from robokit.engine.scalars import Array
from robokit.maths.ch01_differential_motion import pose_error
from robokit.maths.solvers.descent import Descent, Found
from robokit.maths.solvers.refine import Goals, balanced, refine


def within_rounding(descent: Descent, targets: Array, rounding: Array, found: Found) -> Array:
    """Which targets are missed, but by no more than they were rounded. Those are refined in place.

    `rounding` has a row for each target: how far it may have been shifted, and turned.
    """
    arm, rows = descent.arm, descent.rows
    is_near = (found.error > descent.tol) & rounding.any(axis=1)
    if not is_near.any():
        return is_near
    weights = [bool(set(rows) & set(LINEAR)) / descent.length, not set(rows) <= set(LINEAR)]
    allowed = np.linalg.norm(rounding[is_near] * weights, axis=1)
    lengths = np.full(len(allowed), descent.length)
    goals, q = Goals(arm, rows, targets[is_near], lengths, 0 * allowed, allowed), found.q[is_near]
    best = descent.ranges.inside(refine(goals, q, 100 * allowed)[0])
    q = np.where((goals.miss(best) < goals.miss(q))[:, None], best, q)
    best = descent.ranges.inside(balanced(goals, q.copy(), *rounding[is_near].T))
    q = np.where((goals.miss(best) <= allowed)[:, None], best, q)
    is_near[is_near] = hit = goals.miss(q) <= allowed
    error = np.linalg.norm(pose_error(goals.poses, arm.pose(q), rows), axis=1)
    found.q[is_near], found.error[is_near] = q[hit], error[hit]
    return is_near
