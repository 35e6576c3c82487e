"""Bring the tip to where it has been dragged, or as near to there as it can get."""

import numpy as np

from robokit.engine.scalars import Array
from robokit.maths.ch03_explicit_form import jacobian
from robokit.maths.solvers.restarts import ik
from robokit.views.drawn_arm import DrawnArm

_PROBE = 1e-6


def reach_for(subject: DrawnArm, q: Array, point: Array) -> tuple[Array, float]:
    """A pose close to q, and how far short of `point` it stops."""
    tries, tol, rows = [], 1e-5 * subject.size, subject.linear_rows
    # A straight arm cannot tell which way to bend, so the second start is a little bent.
    for start in (q, q + 0.2 * subject.joint_units):
        found = ik(subject.arm, point, q0=start, rows=rows, tol=tol, steps=20, restarts=0)
        if found.success:
            return found.q, 0
        tries.append(_nearest(subject, found.q, point))
    return tries[int(tries[1][1] < tries[0][1] - 1e-3 * subject.size)]


def _nearest(subject: DrawnArm, q: Array, point: Array) -> tuple[Array, float]:
    """Newton's method on the squared gap, which leaves a stretched arm exactly straight.

    `ik` only creeps up on such a pose, since J loses the very direction that it needs.
    """
    units, axes = subject.joint_units, subject.axes
    probes = np.vstack([np.zeros(subject.n), _PROBE * np.diag(units)])

    def gaps(poses: Array) -> Array:
        return (subject.arm.pose(poses)[:, :3, 3] - point)[:, axes] / subject.size

    for _ in range(30):
        J = jacobian(subject.arm, q + probes, rows=subject.linear_rows) * units / subject.size
        slopes = np.einsum("kij,ki->kj", J, gaps(q + probes))
        free = ~subject.ranges.blocked(q, -slopes[0])
        slope, curvature = slopes[0] * free, (slopes[1:] - slopes[0]) / _PROBE
        if np.abs(slope).max() < 1e-14:
            break
        bends, ways = np.linalg.eigh(curvature * np.outer(free, free))
        step = -ways @ (slope @ ways / np.maximum(np.abs(bends), 1e-5))  # Downhill on a hump too.
        step /= max(1, np.abs(step).max())
        steps = subject.ranges.inside(q + np.outer([*0.5 ** np.arange(12), 0], step * units))
        lengths = np.linalg.norm(gaps(steps), axis=1)
        q = steps[np.argmax(lengths <= lengths[-1] + 1e-14)]
    return q, float(subject.size * np.linalg.norm(gaps(q[None])))
