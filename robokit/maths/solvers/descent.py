"""Damped least squares from many starts at once: the engine inside `ik`."""

from itertools import count
from typing import NamedTuple

import numpy as np

from robokit.arms.arm import Arm, JointValues, size_at
from robokit.arms.joint_ranges import JointRanges
from robokit.arms.task import LINEAR
from robokit.engine.formulas import formula, program_of
from robokit.engine.scalars import Array
from robokit.maths.ch01_differential_motion import pose_error
from robokit.maths.ch03_explicit_form import jacobian

_CAUTION = 0.03  # λ² / |Δx|², while the steps go well.
_WAVE = 6  # Steps between one wave of new starts and the next.
_SAMPLES = 1500  # Random q that a wave picks its starts from.


class Found(NamedTuple):
    """The best that any start reached, for each target."""

    q: Array
    error: Array  # |Δx|, in metres and radians.
    at_rest: Array  # True if more steps would not have helped.


class _Pool(NamedTuple):
    """The starts still on their way."""

    q: Array
    owner: Array  # Which target each is after.
    lowest: Array  # Its least squared error so far.
    caution: Array
    idle: Array  # Steps since it last made progress.
    age: Array

    @classmethod
    def of(cls, q: Array, owner: Array) -> "_Pool":
        zeros = np.zeros(len(q))
        return cls(q, owner, zeros + np.inf, zeros + _CAUTION, zeros.copy(), zeros.copy())


class Descent:
    """Steps  Δq = Jᵀ (J Jᵀ + λ²I)⁻¹ Δx,  with λ² shrinking along with |Δx|².

    That is chapter 07's `damped_inverse`, by elimination: an SVD for each start would be slow.
    """

    def __init__(
        self,
        arm: Arm,
        rows: tuple[str, ...],
        limits: Array,
        tol: float,
        steps: int,
        seed: int,
        reach: float = 0,
    ) -> None:
        self.arm, self.rows, self.tol, self.steps = arm, rows, tol, steps
        self.rng = np.random.default_rng(seed)
        self.ranges = JointRanges(arm, limits, reach)
        # In this unit of length, a shift and a turn weigh about alike.
        self.length = float(size_at(arm, self.ranges.sample(np.full(arm.n, 0.75)))) / 4
        self.row_scales = np.where(np.isin(rows, LINEAR), 1 / self.length, 1)
        self.joint_scales = np.where(arm.prismatic, self.length, 1)

    def from_starts(self, targets: Array, starts: Array) -> Found:
        """Follow one start for each target, patiently, until it arrives or comes to rest."""
        return self._run(targets, _Pool.of(self.ranges.inside(starts), np.arange(len(starts))), 0)

    def from_anywhere(self, targets: Array, restarts: int) -> Found:
        """Send waves of starts at each target, and then let the nearest misses settle."""
        found = self._run(targets, self._wave(targets, np.arange(len(targets)), 1), restarts)
        missed = found.error > self.tol
        return improved(found, missed, self.from_starts(targets[missed], found.q[missed]))

    def _run(self, targets: Array, pool: _Pool, restarts: int) -> Found:
        progress, patience = (0.8, 4) if restarts else (0.999, 12)
        found = Found(pool.q.copy(), np.full(len(targets), np.inf), np.zeros(len(targets), bool))
        program = program_of(_pose_and_jacobian, self.arm, np.zeros(self.arm.n), self.rows)
        started = 0
        for step in count(1):
            if started < restarts and (step % _WAVE == 0 or not len(pool.q)):
                unsolved = np.flatnonzero(found.error > self.tol)
                if len(unsolved):
                    # A step costs much the same for 1 start as for 100: the last few get many.
                    each = min(max(1, started, 300 // len(unsolved)), 16, restarts - started)
                    wave = self._wave(targets, unsolved, each)
                    pool = _Pool(*map(np.concatenate, zip(pool, wave, strict=True)))
                    started += each
            if not len(pool.q):
                break

            columns = program.on_columns(pool.q.T)
            error = pose_error(targets[pool.owner], columns[:12].T.reshape(-1, 3, 4), self.rows)
            self._keep_the_best(found, pool, np.sqrt(_squared(error)))
            error *= self.row_scales
            cost = _squared(error)
            pool.idle[:] = np.where(cost < progress * pool.lowest, 0, pool.idle + 1)
            pool.caution[:] = np.maximum(
                pool.caution * np.where(cost < pool.lowest, 0.7, 4), _CAUTION
            )
            pool.lowest[:] = np.minimum(cost, pool.lowest)
            pool.age[:] += 1

            J = columns[12:].reshape(len(self.rows), self.arm.n, -1)
            pool.q[:] = self._step(pool.q, J, error.T, pool.caution * cost)
            resting = pool.idle >= patience
            found.at_rest[pool.owner[resting]] = True
            going = ~resting & (pool.age <= self.steps) & (found.error[pool.owner] > self.tol)
            pool = _Pool(*(field[going] for field in pool))
        return found

    def _keep_the_best(self, found: Found, pool: _Pool, distance: Array) -> None:
        np.minimum.at(found.error, pool.owner, distance)
        best = distance == found.error[pool.owner]
        found.q[pool.owner[best]] = pool.q[best]

    def _step(self, q: Array, J: Array, error: Array, damping_squared: Array) -> Array:
        """J and the error have the batch on their last axis, where NumPy is quickest."""
        J *= np.outer(self.row_scales, self.joint_scales)[..., None]
        if self.ranges.can_stop.any():  # A joint that presses on its limit leaves it to the others.
            J *= ~self.ranges.blocked(q, push=np.einsum("ijk,ik->kj", J, error)).T
        square = np.einsum("ijk,ljk->ilk", J, J)
        np.einsum("iik->ik", square)[...] += damping_squared + 1e-13
        weights = np.linalg.solve(square.transpose(2, 0, 1), error.T[..., None])[..., 0]
        step = np.einsum("ijk,ik->kj", J, np.ascontiguousarray(weights.T))
        return self.ranges.inside(q + step * self.joint_scales)

    def _wave(self, targets: Array, owners: Array, each: int) -> _Pool:
        """Starts for some targets: from each of several random lots, the q that is nearest."""
        lots = self.ranges.sample(self.rng.random((each, _SAMPLES // each, self.arm.n)))
        poses = self.arm.pose(lots)
        centre = poses[0, 0]
        have, want = self._features(poses - centre), self._features(targets[owners] - centre)
        # |a − b|² is least where a·b − |b|²/2 is greatest.
        nearness = want @ have.reshape(-1, want.shape[1]).T
        nearness -= (have**2).sum(axis=-1).ravel() / 2
        nearest = nearness.reshape(len(owners), *lots.shape[:2]).argmax(axis=2)
        return _Pool.of(lots[np.arange(each), nearest].reshape(-1, self.arm.n), owners.repeat(each))

    def _features(self, poses: Array) -> Array:
        features = poses[..., :3, 3][..., np.isin(LINEAR, self.rows)] * (2 / self.length)
        if not set(self.rows) <= set(LINEAR):
            rotations = poses[..., :3, :3].reshape(*poses.shape[:-2], 9)
            features = np.concatenate([features, rotations], axis=-1)
        return features.astype(np.float32)


def improved(found: Found, which: Array, other: Found) -> Found:
    """`found`, with the chosen entries taken from `other` wherever that is no worse."""
    better = other.error <= found.error[which]
    for old, new in zip(found, other, strict=True):
        old[np.flatnonzero(which)[better]] = new[better]
    return found


@formula(recorded=True)
def _pose_and_jacobian(arm: Arm, q: JointValues, rows: tuple[str, ...]) -> Array:
    """One program for both, as they share most of their work."""
    return np.concatenate([arm.pose(q)[:3], jacobian(arm, q, rows=rows)], axis=None)


def _squared(vectors: Array) -> Array:
    return np.einsum("ki,ki->k", vectors, vectors)
