"""Inverse kinematics for any arm, by damped steps and seeded restarts (chapter 07)."""

from dataclasses import dataclass

import numpy as np

from robokit.algebra.scalars import Array, Values
from robokit.arm import Arm, size_at
from robokit.checks import as_count, as_positive, batch_shape
from robokit.ik_descent import Attempts, Descent
from robokit.targets import as_targets, with_fixed_rows
from robokit.task import LINEAR, Rows
from robokit.typeset import plain

_BATCH = 4096  # Starts that run together; more would only cost memory.


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """What `ik` found. For a batch of targets, all but `rows` have an entry a target."""

    q: Array  # Within the joint limits. After a failure, the nearest miss.
    success: Values
    reason: Values  # "solved", "out of reach", "joint limits" or "not converged".
    error: Values  # |Δx| at q, in metres and radians.
    rows: tuple[str, ...]

    def __repr__(self) -> str:
        rows = " ".join(self.rows)
        if self.q.ndim > 1:
            counts = zip(*np.unique(self.reason, return_counts=True), strict=True)
            return ", ".join(f"{count} {reason}" for reason, count in counts) + f", on rows {rows}"
        miss = "" if self.success else f", which misses by {self.error:.3g}"
        return f"{self.reason}, on rows {rows}: q = {plain(self.q)}{miss}"


def ik(
    arm: Arm,
    target: Values,
    *,
    q0: Values = None,
    rows: Rows = None,
    tol: float = 1e-9,
    steps: int = 60,
    restarts: int = 200,
    seed: int = 0,
) -> Solution:
    """Find a q within the joint limits that puts the tool at `target`.

    `target` is a 4×4 pose, or a point if the orientation is free, or a batch of either.
    The search starts at `q0`, which picks the branch. If that fails within `steps`
    steps it tries up to `restarts` random starts, which `seed` makes repeatable.
    """
    poses, names = as_targets(arm, target, rows)
    names = with_fixed_rows(arm, names) if rows is None else names
    tol, steps, restarts = as_positive("tol", tol), as_count("steps", steps), as_count("restarts", restarts)
    rng = np.random.default_rng(as_count("seed", seed))
    limited = Descent(arm, names, arm.limits, tol, steps)

    batch = poses.shape[:-2]
    if q0 is not None:
        q0 = arm._linkage.checked(q0, name="q0", symbols=False)
        batch = batch_shape(target=poses[..., 0], q0=q0)
    targets = np.broadcast_to(poses, (*batch, 4, 4)).reshape(-1, 4, 4)
    if q0 is None:
        starts = limited.random_starts(rng, len(targets))
    else:
        starts = np.broadcast_to(q0, (*batch, arm.n)).reshape(-1, arm.n)

    too_far = _beyond_reach(arm, targets, names, tol)
    found = _search(limited, targets, starts, np.where(too_far, 0, restarts), rng)
    success = found.error <= tol
    reason = np.where(success, "solved", np.where(too_far, "out of reach", "not converged"))
    if (unexplained := ~success & ~too_far).any():
        # Would the arm get there if its joints had no limits?
        free = Descent(arm, names, np.tile([-np.inf, np.inf], (arm.n, 1)), tol, steps)
        tries = np.full(unexplained.sum(), min(restarts, 40))
        freed = _search(free, targets[unexplained], found.q[unexplained], tries, rng)
        inside = limited.within_limits(freed.q)
        again = limited.run(targets[unexplained], np.arange(len(inside)), inside)
        rescued = np.flatnonzero(unexplained)[again.error <= tol]
        reason[unexplained] = np.select(
            [again.error <= tol, (freed.error <= tol) & found.stuck[unexplained] & limited.can_stop.any(), (freed.error > tol) & freed.stuck],
            ["solved", "joint limits", "out of reach"],
            "not converged",
        )
        found.q[rescued], found.error[rescued] = again.q[again.error <= tol], again.error[again.error <= tol]

    q = limited.within_limits(_nearest_turn(arm, found.q, limited.middle if q0 is None else starts))
    facts = [x.reshape(batch) if batch else x.item() for x in (reason == "solved", reason, found.error)]
    return Solution(q.reshape(*batch, arm.n), facts[0], facts[1], facts[2], names)


def _search(descent: Descent, targets: Array, starts: Array, restarts: Array, rng: np.random.Generator) -> Attempts:
    """The best attempt for each target: from its start, then from ever more random ones."""
    best = Attempts(starts.copy(), np.full(len(starts), np.inf), np.zeros(len(starts), dtype=bool))

    def attempt(owners: Array, starts: Array, progress: float = 0.9) -> None:
        for first in range(0, len(owners), _BATCH):
            some = owners[first : first + _BATCH]
            tried = descent.run(targets, some, starts[first : first + _BATCH], progress)
            order = np.argsort(tried.error, kind="stable")
            winners = order[np.unique(some[order], return_index=True)[1]]
            winners = winners[tried.error[winners] <= best.error[some[winners]] * (1 + 1e-9)]
            for kept, new in zip(best, tried, strict=True):
                kept[some[winners]] = new[winners]

    attempt(np.arange(len(targets)), starts)
    used = 0
    while len(unsolved := np.flatnonzero((best.error > descent.tol) & (restarts > used))):
        # A step costs about the same for 1 start as for 100, so the last few get many each.
        each = min(max(2, used, 200 // len(unsolved)), restarts.max() - used)
        attempt(np.repeat(unsolved, each), descent.random_starts(rng, each * len(unsolved)))
        used += each
    unsolved = np.flatnonzero(best.error > descent.tol)
    attempt(unsolved, best.q[unsolved], progress=0.999)  # Let the nearest misses settle.
    return best


def _beyond_reach(arm: Arm, targets: Array, rows: tuple[str, ...], tol: float) -> Array:
    """Targets farther off than all the links and sliders laid end to end."""
    travel = np.abs(arm.limits[arm.prismatic]).max(axis=1).sum()
    home = np.zeros(arm.n)
    offset = (targets[:, :3, 3] - arm.axes(home).points[0])[:, np.isin(LINEAR, rows)]
    return np.asarray(np.linalg.norm(offset, axis=1) > size_at(arm, home) + travel + tol)


def _nearest_turn(arm: Arm, q: Array, reference: Array) -> Array:
    """Take off the whole turns that the search wandered through."""
    whole_turns = np.round((q - reference) / (2 * np.pi)) * ~arm.prismatic
    unwound = q - 2 * np.pi * whole_turns
    return np.where((unwound >= arm.limits[:, 0]) & (unwound <= arm.limits[:, 1]), unwound, q)
