"""Damped least squares from many starts at once: the engine inside `ik`."""

from typing import NamedTuple

import numpy as np

from robokit.algebra.scalars import Array, times, transpose
from robokit.arm import Arm, size_at
from robokit.chain import Chain
from robokit.jacobians import by_explicit_form
from robokit.targets import pose_error
from robokit.task import LINEAR, row_numbers

_PATIENCE = 4  # Steps without real progress before a start is given up.


class Attempts(NamedTuple):
    """The best that each start reached."""

    q: Array
    error: Array  # |Δx|, in metres and radians.
    stuck: Array  # True if it came to rest, False if it was solved or ran out of steps.


class Descent:
    """Steps  Δq = Jᵀ (J Jᵀ + λ²I)⁻¹ Δx,  with λ² shrinking along with |Δx|²."""

    def __init__(self, arm: Arm, rows: tuple[str, ...], limits: Array, tol: float, steps: int) -> None:
        self.arm, self.rows, self.tol, self.steps = arm, rows, tol, steps
        self.low, self.high = limits.T
        self.turns = ~arm.prismatic
        self.middle = np.where(np.isfinite(limits).all(axis=1), np.nan_to_num(limits).sum(axis=1) / 2, 0)
        self.middle = np.clip(self.middle, self.low + np.minimum(np.pi, (self.high - self.low) / 2) * self.turns, self.high - np.minimum(np.pi, (self.high - self.low) / 2) * self.turns)
        self.can_stop = np.where(self.turns, self.high - self.low < 2 * np.pi, np.isfinite(limits).any(axis=1))
        # With half the arm's size as the unit of length, a shift and a turn weigh alike.
        self.length = float(size_at(arm, self.middle)) / _SIZES
        self.row_scales = np.where(np.isin(rows, LINEAR), 1 / self.length, 1)
        self.joint_scales = np.where(self.turns, 1, self.length)

    def random_starts(self, rng: np.random.Generator, count: int) -> Array:
        spread = np.where(self.turns, np.pi, _SIZES * self.length)
        bounded = ~self.turns & np.isfinite(self.high - self.low)
        low = np.where(bounded, self.low, np.maximum(self.low, self.middle - spread))
        high = np.where(bounded, self.high, np.minimum(self.high, self.middle + spread))
        return low + (high - low) * rng.random((count, self.arm.n))

    def within_limits(self, q: Array) -> Array:
        """Bring q inside by whole turns where that helps, and stop it at a limit otherwise."""
        outside = self.turns & ((q < self.low) | (q > self.high))
        whole_turns = np.round((q - self.middle) / (2 * np.pi))
        return np.clip(q - 2 * np.pi * whole_turns * outside, self.low, self.high)

    def run(self, targets: Array, owners: Array, starts: Array, progress: float = 0.9) -> Attempts:
        """Move each start towards `targets[owner]`, until one start of that owner arrives.

        A step makes progress if it cuts the squared error to `progress` times the best so far.
        """
        q = self.within_limits(starts)
        best = Attempts(q.copy(), np.full(len(q), np.inf), np.zeros(len(q), dtype=bool))
        lowest_cost, idle = np.full(len(q), np.inf), np.zeros(len(q), dtype=int)
        caution = np.full(len(q), _CAUTION)
        solved = np.zeros(len(targets), dtype=bool)
        active = np.arange(len(q))
        program = self.arm._linkage.program(_pose_and_jacobian, self.rows, self.length)
        for _ in range(self.steps + 1):
            both = program.on_batch(q)
            error = pose_error(targets[owners[active]], both[:, :12].reshape(-1, 3, 4), self.rows)
            scaled = error * self.row_scales
            distance, cost = np.sqrt(_squared(error)), _squared(scaled)
            arrived = distance <= self.tol
            solved[owners[active[arrived]]] = True

            better = arrived | (cost < lowest_cost[active])
            idle[active] = np.where(cost < progress * lowest_cost[active], 0, idle[active] + 1)
            caution[active] = np.where(better, np.maximum(caution[active] * 0.7, _CAUTION), caution[active] * 4)
            improved = active[better]
            best.q[improved], best.error[improved] = q[better], distance[better]
            lowest_cost[improved] = cost[better]
            best.stuck[active] = idle[active] >= (_PATIENCE if progress < 0.99 else 4 * _PATIENCE)

            going = ~solved[owners[active]] & ~best.stuck[active]
            active = active[going]
            if not len(active):
                break
            J = both[going, 12:].reshape(len(active), len(self.rows), -1)
            q = self._step(q[going], J, scaled[going], caution[active] * cost[going])
        return best

    def _step(self, q: Array, J: Array, error: Array, damping_squared: Array) -> Array:
        if self.can_stop.any():  # A joint that presses on its limit leaves the work to the others.
            push = np.einsum("kij,ki->kj", J, error)
            blocked = self.can_stop & np.where(push < 0, q <= self.low, q >= self.high)
            J = J * ~blocked[:, None, :]
        J_t = np.ascontiguousarray(transpose(J))
        square = J @ J_t
        np.einsum("kii->ki", square)[...] += damping_squared[:, None] + 1e-13
        step = times(J_t, np.linalg.solve(square, error[..., None])[..., 0])
        return self.within_limits(q + step * self.joint_scales)


_SIZES = 3.0
_CAUTION = 0.03


def _pose_and_jacobian(chain: Chain, rows: tuple[str, ...], length: float) -> Array:
    """One program for both, as they share most of their work. J is in units of `length`."""
    J = by_explicit_form(chain).astype(object)
    J[:3, [not link.prismatic for link in chain.links]] *= 1 / length
    return np.concatenate([chain.pose()[:3].ravel(), J[row_numbers(rows)].ravel()])


def _squared(vectors: Array) -> Array:
    return np.asarray(np.einsum("ki,ki->k", vectors, vectors))
