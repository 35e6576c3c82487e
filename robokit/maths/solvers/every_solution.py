"""Chapter 07: every solution of the inverse kinematics, for any arm that has a closed form.

decomposition.py splits the problem, subproblems.py solves the parts, and
refine.py takes over near a singularity.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from robokit.arms.arm import Arm, typical
from robokit.arms.joint_ranges import JointRanges
from robokit.arms.targets import Reading, read_targets, with_heading
from robokit.arms.task import LINEAR, ROWS
from robokit.engine.checks import as_positive
from robokit.engine.scalars import Array, Values
from robokit.engine.typeset import plain
from robokit.maths.ch01_differential_motion import pose_error
from robokit.maths.solvers.decomposition import EXACT, NEARLY, Plan, best_plan
from robokit.maths.solvers.refine import SMALL, Goals, balanced, checked
from robokit.maths.solvers.subproblems import Solver

_TOGETHER = 2000  # Targets solved at once: their arrays then stay in the processor's cache.
_CHECKED_TOGETHER = 1600  # Candidates, each of which may be tried with many values of a free joint.


class NoClosedFormError(ValueError):
    """The arm is not of a kind that `ik_all` solves."""


@dataclass(frozen=True, eq=False, repr=False)
class Solutions:
    """What `ik_all` found. A batch's solutions come first, and are padded with NaN and False."""

    q: Array  # A row a solution. Angles are within ±π, unless a whole turn meets the limits.
    count: int | Array  # Of rows. One with a free joint stands for infinitely many.
    within_limits: Array  # For each solution.
    free: Array  # For each solution and joint: it can move, with the others, and keep the target.
    method: str  # What about the arm made a closed form possible.
    _goals: Goals = field(repr=False)

    @cached_property
    def error(self) -> Array:
        """|Δx| for each solution, in metres and radians. More than round-off for rounded input."""
        arm, rows = self._goals.arm, self._goals.rows
        poses = self._goals.poses.reshape(*self.q.shape[:-2], 1, 4, 4)
        error = pose_error(poses, arm.pose(np.nan_to_num(self.q)), rows)
        return np.where(np.isnan(self.q[..., 0]), np.nan, np.linalg.norm(error, axis=-1))

    def __repr__(self) -> str:
        if self.q.ndim > 2:
            counts = zip(*np.unique(self.count, return_counts=True), strict=True)
            tally = ", ".join(f"{targets} with {count}" for count, targets in counts)
            return f"solutions of {np.size(self.count)} targets: {tally or 'none'}"
        if self.free.any():
            lines = ["infinitely many solutions, such as"]
        else:
            lines = [
                {0: "no solution", 1: "1 solution"}.get(len(self.q), f"{self.count} solutions")
            ]
        for q, inside, free, error in zip(
            self.q, self.within_limits, self.free, self.error, strict=True
        ):
            notes = [] if inside else ["outside the limits"]
            if free.any():
                notes.append(f"free joints: {', '.join(map(str, np.flatnonzero(free) + 1))}")
            if error > 10 * EXACT * max(1, *self._goals.length):
                notes.append(f"misses by {error:.2g}")
            lines.append(", ".join([f"q = {plain(q)}", *notes]))
        return "\n".join(lines + self._hints())

    def _hints(self) -> list[str]:
        """The target may not have been read as it was meant."""
        is_a_point, task = self._goals.rows != ROWS, self._goals.arm.task
        if is_a_point and 0 < len(set(task) - set(LINEAR)) < 3:
            return ["The target was read as a point. To fix the tool's angle too, add heading=."]
        if not is_a_point and not self.count and set(task) <= set(LINEAR):
            return ["A pose fixes the orientation too. For its point alone, give target[:3, 3]."]
        return []


def ik_all(
    arm: Arm, target: Values, *, heading: Values | None = None, tol: float | None = None
) -> Solutions:
    """Every q that puts the tool at `target`: a point, a 4×4 pose, or a batch of either.

    A point takes up to three joints. A pose takes up to four, or six of which three
    neighbouring axes meet or are parallel. `heading` makes a point a pose, for a planar arm or a
    SCARA. A target typed to three or more decimals may be missed by as much as it was rounded;
    `tol` sets that allowance instead, in metres and radians.

    >>> rk.ik_all(rk.planar(1, 1), [1, 1])
    2 solutions
    q = (0, 1.5708)
    q = (1.5708, -1.5708)
    """
    reading = read_targets(arm, target)
    if heading is not None:
        reading = with_heading(arm, reading, heading)
    return solutions_of(arm, reading, None if tol is None else as_positive("tol", tol))


def solutions_of(arm: Arm, reading: Reading, tol: float | None) -> Solutions:
    """Do the work of `ik_all`, for targets that have been read already."""
    poses, rows, shift, turn = reading
    batch = poses.shape[:-2]
    method = _method(arm, rows)
    poses = poses.reshape(-1, 4, 4)
    offsets = poses[:, :3, 3] - method.plan.origin
    length = np.maximum(method.plan.unit, np.sqrt(np.einsum("ki,ki->k", offsets, offsets)))
    if tol is None:
        rounding = np.sqrt((shift / length.reshape(batch)) ** 2 + turn**2).reshape(-1)
        allowed = rounding + method.tilt * method.lacks_joints + EXACT
    else:
        rounding = np.zeros(len(poses))
        allowed = tol / (np.maximum(length, 1) if rows == ROWS else length)
    goals = Goals(arm, rows, poses, length, rounding, np.maximum(allowed, 1e-13))

    q, count, within, free = _solve(method, goals)
    if tol is None and turn.any():
        owner, fork = np.nonzero(~np.isnan(q[..., 0]))
        q[owner, fork] = balanced(goals[owner], q[owner, fork], shift.flat[owner], turn.flat[owner])
    if not batch:
        some = np.s_[0, : count[0]]
        return Solutions(
            q[some], int(count[0]), within[some], free[some], method.plan.method, goals
        )
    q, count, within, free = (x.reshape(*batch, *x.shape[1:]) for x in (q, count, within, free))
    return Solutions(q, count, within, free, method.plan.method, goals)


class _Method(NamedTuple):
    plan: Plan
    ranges: JointRanges
    forks: int
    tilt: float  # A miss that may come of the arm's own rounded angles.
    lacks_joints: bool  # It cannot move every way that the target may, and so undo such a miss.


_METHODS: WeakKeyDictionary[Arm, dict[tuple[str, ...], _Method]] = WeakKeyDictionary()


def _method(arm: Arm, rows: tuple[str, ...]) -> _Method:
    known = _METHODS.setdefault(arm, {})
    if rows not in known:
        found = best_plan(arm, for_points=rows != ROWS)
        tips = arm.pose(typical(arm)[1])[:, :3, 3]
        unseen = np.ptp(tips[:, [row not in rows for row in LINEAR]], axis=0).max(initial=0)
        if found is None or unseen > NEARLY * found[0].unit:
            what = "a pose" if rows == ROWS else f"a point of {len(rows)} numbers"
            raise NoClosedFormError(
                f"There is no closed form here for {arm!r} and {what}; expected up to 3 joints "
                "for a point, and for a pose up to 4, or 6 with three neighbouring axes that meet "
                "or are parallel. ik(arm, target) works on any arm."
            )
        plan, is_degenerate = found
        solver = Solver(np.zeros(arm.n), SMALL)
        plan.solve(np.eye(4)[None], solver)
        forks = np.broadcast(*solver.found.values()).size
        ranges, lacks_joints = JointRanges(arm, arm.limits), arm.n < len(rows) or is_degenerate
        known[rows] = _Method(plan, ranges, forks, _misalignment(arm), lacks_joints)
    return known[rows]


def _misalignment(arm: Arm) -> float:
    """How far the arm's axes are from the right angles that they seem meant to have."""
    zero = np.zeros(arm.n)
    lines = np.vstack([np.eye(3), arm.axes(zero).directions, arm.pose(zero)[:3, :3].T])
    sines = np.linalg.norm(np.cross(lines[:, None], lines), axis=-1)
    off = np.minimum(sines, np.abs(lines @ lines.T))
    return 3 * float(off[off < NEARLY].max())


def _solve(method: _Method, goals: Goals) -> tuple[Array, Array, Array, Array]:
    """The formulas alone serve most targets. The rest are checked."""
    plan, ranges, forks, tilt, _ = method
    total, n = len(goals.poses), goals.arm.n
    q, within = np.empty((total, forks, n)), np.empty((total, forks), bool)
    keep, free = np.empty((total, forks), bool), np.zeros(q.shape, bool)
    doubtful = plan.needs_checking | (goals.allowed > 2 * EXACT)

    for first in range(0, 0 if doubtful.all() else total, _TOGETHER):
        some, solver = slice(first, first + _TOGETHER), Solver(np.zeros(n), SMALL)
        plan.solve(goals.poses[some], solver)
        joints = [solver.found[i] for i in range(n)]
        for i in np.flatnonzero(goals.arm.prismatic).tolist():
            joints[i] = joints[i] * plan.unit
        shape = np.broadcast(*joints).shape
        _write(within[some], ranges.turn_in(joints), shape)
        _write(keep[some], solver.real, shape)
        for i in range(n):
            _write(q[some, :, i], joints[i], shape)
        doubtful[some] |= solver.doubtful.any(axis=(0, 1, 2))

    left = np.flatnonzero(doubtful)
    for first in range(0, len(left), _CHECKED_TOGETHER // forks):
        few = left[first : first + _CHECKED_TOGETHER // forks]
        found, keep[few], free[few] = checked(plan, goals[few], ranges, tilt)
        within[few] = ranges.turn_in(found.T).T
        q[few] = found

    count = keep.sum(axis=1)
    partly = np.flatnonzero(count < forks)
    for first in range(0, len(partly), _TOGETHER):  # Put each target's solutions first.
        few = partly[first : first + _TOGETHER]
        places = np.argsort(~keep[few], axis=1, kind="stable") + forks * few[:, None]
        is_padding = np.arange(forks) >= count[few, None]
        rows = q.reshape(-1, n).take(places, axis=0)
        rows[is_padding] = np.nan
        q[few], within[few] = rows, within.take(places) & ~is_padding
        free[few] = free.reshape(-1, n).take(places, axis=0)
    return q, count, within, free


def _write(table: Array, values: Array, shape: tuple[int, ...]) -> None:
    """Fill a table of targets × forks from a solver's array, which has the targets last."""
    table.T.reshape(shape)[...] = values
