"""Steer the tool with J⁻¹: to a fixed target (chapter 07) or along a path (chapter 08)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from robokit.algebra.scalars import Array, Values, result, times, transpose
from robokit.arm import Arm
from robokit.checks import (
    as_count,
    as_jacobians,
    as_positive,
    as_scalar,
    as_vectors,
    batch_shape,
    check_single,
)
from robokit.jacobians import jacobian
from robokit.targets import as_targets, pose_error
from robokit.task import Rows


def joint_rates(
    J: Values, velocity: Values, *, damping: Values = 0, null_motion: Values = None
) -> Values:
    """The joint rates that give the tool a velocity, which has an entry for each row of J.

        q̇ = Jᵀ (J Jᵀ + λ²I)⁻¹ ẋ  +  (I − J⁺J) q̇₀

    With `damping` λ = 0 the first term is J⁺ẋ, which is J⁻¹ẋ for a square J. With λ > 0
    it gives up some accuracy to keep |q̇| ≤ |ẋ| / 2λ. The second term is the part of
    `null_motion` q̇₀ that leaves the tool still.
    """
    J = as_jacobians("J", J)
    check_single("J", J, 2)
    m, n = J.shape[-2:]
    x_dot = as_vectors("velocity", velocity, m, "one for each row of J")
    batch_shape(J=J[..., 0], velocity=x_dot)
    damping = as_scalar("damping", damping)
    if isinstance(damping, float):
        as_positive("damping", damping, or_zero=True)
    q_dot = times(_pseudoinverse(J, damping), x_dot)
    if null_motion is not None:
        wish = as_vectors("null_motion", null_motion, n, "one for each joint")
        batch_shape(J=J[..., 0], velocity=x_dot, null_motion=wish)
        q_dot = q_dot + wish - times(_pseudoinverse(J, 0.0) @ J, wish)
    return result(q_dot)


def _pseudoinverse(J: Array, damping: Values) -> Array:
    """Damping turns each gain 1/σ into σ/(σ² + λ²). A lost direction gets no gain."""
    if J.dtype == object or not isinstance(damping, float):
        return _symbolic_pseudoinverse(J, damping)
    U, sigma, Vt = np.linalg.svd(J, full_matrices=False)
    kept = sigma > 1e-14 * sigma[..., :1]
    gains = np.divide(sigma, sigma**2 + damping**2, out=np.zeros_like(sigma), where=kept)
    return transpose(Vt) @ (gains[..., None] * transpose(U))


def _symbolic_pseudoinverse(J: Array, damping: Values) -> Array:
    from robokit.algebra.factoring import inverse_of

    m, n = J.shape
    if m > n:
        return _symbolic_pseudoinverse(J.T, damping).T
    if m == n and damping == 0:
        return inverse_of(J)
    return J.T @ inverse_of(J @ J.T + damping**2 * np.eye(m, dtype=int))


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """A row for the start and one after each step. Joint limits are not applied."""

    q: Array
    tip: Array  # The tool's position.
    error: Array  # |Δx| on `rows`.
    rows: tuple[str, ...]

    def __repr__(self) -> str:
        return (
            f"{len(self.q) - 1} steps on rows {' '.join(self.rows)}: the error is at most "
            f"{self.error.max():.4f} and ends at {self.error[-1]:.4f}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Iteration(History):
    converged: bool


@dataclass(frozen=True, eq=False, repr=False)
class Tracking(History):
    t: Array
    q_dot: Array  # The rates from each sample to the next, so one row fewer than q.


def ik_iterate(
    arm: Arm,
    target: Values,
    q0: Values,
    *,
    gain: float = 1,
    feed_forward: float = 0,
    target_velocity: Values = None,
    damping: float = 0,
    steps: int = 50,
    tol: float = 1e-9,
    rows: Rows = None,
) -> Iteration:
    """Repeat  q ← q + J⁻¹ (α Δx + β v)  until |Δx| ≤ `tol`, and keep every iterate.

    `gain` is α: near the target the error shrinks by |1 − α| a step, and α = 1 is
    Newton's method. `feed_forward` is β and `target_velocity` is v, on `rows`.
    """
    goal, names = as_targets(arm, target, rows)
    if goal.ndim > 2:
        raise ValueError(f"target is a batch of {goal.shape[:-2]}; expected one. ik takes a batch.")
    gain, tol = as_positive("gain", gain, or_zero=True), as_positive("tol", tol, or_zero=True)
    push = np.zeros(len(names))
    if target_velocity is not None:
        v = as_vectors(
            "target_velocity", target_velocity, len(names), " ".join(names), symbols=False
        )
        push = as_positive("feed_forward", feed_forward, or_zero=True) * v

    q = [_start(arm, q0)]
    for _ in range(as_count("steps", steps)):
        error = pose_error(goal, arm.pose(q[-1]), names)
        if np.linalg.norm(error) <= tol and not push.any():
            break
        J = jacobian(arm, q[-1], rows=names)
        q.append(q[-1] + joint_rates(J, gain * error + push, damping=damping))
    iterates, tips, errors = _history(arm, q, goal, names)
    return Iteration(iterates, tips, errors, names, converged=bool(errors[-1] <= tol))


def resolved_rate(
    arm: Arm,
    path: Values,
    q0: Values,
    *,
    dt: float,
    gain: float = 1,
    feed_forward: float | None = None,
    damping: float = 0,
    null_motion: Callable[[Array], Values] | None = None,
    rows: Rows = None,
) -> Tracking:
    """Follow `path`, a point or a 4×4 pose every `dt` seconds, starting from `q0`.

        q ← q + J⁻¹ (α Δx + β v)        with v the path's own velocity

    `gain` is α. `feed_forward` is β, by default dt, which cancels the lag v dt / α.
    `damping` is as for `joint_rates`. `null_motion(q)` gives joint rates for a second
    goal, which a redundant arm pursues as far as it can with the tool still.
    """
    goals, names = as_targets(arm, path, rows, name="path")
    if goals.ndim != 3 or len(goals) < 2:
        raise ValueError(f"path has shape {np.shape(path)}; expected two or more points or poses.")
    if not (null_motion is None or callable(null_motion)):
        raise TypeError(
            f"null_motion is {null_motion!r}; expected a function from q to joint rates."
        )
    dt, gain = as_positive("dt", dt), as_positive("gain", gain, or_zero=True)
    beta = dt if feed_forward is None else as_positive("feed_forward", feed_forward, or_zero=True)
    velocities = pose_error(goals[1:], goals[:-1], names) / dt

    q = [_start(arm, q0)]
    for goal, v in zip(goals, velocities, strict=False):
        x_dot = (gain * pose_error(goal, arm.pose(q[-1]), names) + beta * v) / dt
        wish = null_motion(q[-1].copy()) if null_motion else None
        J = jacobian(arm, q[-1], rows=names)
        q.append(q[-1] + dt * joint_rates(J, x_dot, damping=damping, null_motion=wish))
    t, q_dot = dt * np.arange(len(q)), np.diff(q, axis=0) / dt
    return Tracking(*_history(arm, q, goals, names), names, t=t, q_dot=q_dot)


def _start(arm: Arm, q0: Values) -> Array:
    q = arm._linkage.checked(q0, name="q0", symbols=False)
    if q.ndim > 1:
        raise ValueError(f"q0 has shape {q.shape}; expected one start, of shape ({arm.n},).")
    return q


def _history(
    arm: Arm, q: list[Array], goals: Array, rows: tuple[str, ...]
) -> tuple[Array, Array, Array]:
    poses = arm.pose(q)
    return np.array(q), poses[:, :3, 3], np.linalg.norm(pose_error(goals, poses, rows), axis=-1)
