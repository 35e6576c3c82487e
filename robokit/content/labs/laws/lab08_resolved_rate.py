"""The laws of lab 08."""

from functools import partial
from typing import Any

import numpy as np

import robokit as rk
from robokit.content.labs.laws.motion import (
    rate,
    tip_by_joint,
    twists,
)
from robokit.engine.scalars import Array
from robokit.labs import ResultLaw


def damped(step: Array, arm: rk.Arm, q: Array, v: Array, dt: float) -> tuple[Array, Array]:
    """Return q̇ and Jᵀ(v − J q̇). For damped least squares, the second is λ² times the first."""
    J = tip_by_joint(arm, q).T[: len(v)]
    return step / dt, J.T @ (v - J @ step / dt)


def with_some_damping(step: Array, arm: rk.Arm, q: Array, v: Array, dt: float) -> Any:
    """Test the equation of damped least squares, for the λ that fits best."""
    rates, rest = damped(step, arm, q, v, dt)
    return rest, rates * max(rates @ rest, 0) / (rates @ rates or 1)


def with_the_damping(
    step: Array, arm: rk.Arm, q: Array, v: Array, dt: float, top_speed: float
) -> Any:
    """Compare the λ that the step has with the one that the bound asks for."""
    rates, rest = damped(step, arm, q, v, dt)
    return not rates.any() or (
        np.sqrt(abs(rates @ rest) / (rates @ rates)).round(5),
        np.linalg.norm(v) / (2 * top_speed),
    )


def via_speed(again: Any, t: float, side: int) -> Array:
    """Return the speed just after a time (side 1) or just before it (side -1)."""
    return np.asarray((again(t=t + side * 2e-6) - again(t=t + side * 1e-6)) * side / 1e-6)


def swing(arm: rk.Arm, q0: Array, qf: Array) -> float:
    """Return the tip's greatest distance from the straight line, in millimetres."""
    tips = arm.pose(np.linspace(q0, qf, 101))[:, :3, 3]
    moves = tips - tips[0]
    return float(
        1000 * np.linalg.norm(np.cross(moves, moves[-1]), axis=1).max() / np.linalg.norm(moves[-1])
    )


def first_tick(
    again: Any, arm: rk.Arm, q0: Array, start: Array, end: Array, **options: float
) -> Array:
    """Return the joints' first step, on a path between the poses of two nearby q."""
    rows = again(path=np.array([arm.pose(q0 + start), arm.pose(q0 + end)]), **options)
    return np.asarray(rows[1] - rows[0])


def tool_moves(_: Array, arm: rk.Arm, q0: Array, again: Any, *, start: float, end: float) -> Any:
    """Compare the tool's first move with the error times the gain, plus the path's move."""
    nudge, columns = np.full(arm.n, 1e-4), twists(arm.pose, q0)
    step = first_tick(again, arm, q0, start * nudge, end * nudge, gain=0.5, damping=1e-4)
    return step @ columns / 1e-4, (0.5 * start + end - start) * columns.sum(axis=0)


def is_damped(_: Array, arm: rk.Arm, q0: Array, again: Any) -> Any:
    """Test the equation of damped least squares on a short path."""
    nudge, J = np.full(arm.n, 1e-4), twists(arm.pose, q0).T
    step = first_tick(again, arm, q0, 0 * nudge, nudge, damping=0.5) / 1e-4
    return J.T @ J @ (1 - step), 0.25 * step


LAWS = {
    "safe_step": [
        ResultLaw(
            "Your step moves the joints at {got} rad/s, over the top speed of {wanted}. The "
            "result is the change in one tick.",
            lambda step, dt, top_speed: (max(np.linalg.norm(step) / dt, top_speed), top_speed),
        ),
        ResultLaw(
            "Your step is not that of damped least squares for any λ: it should make |J q̇ − v|² "
            "+ λ²|q̇|² least.",
            with_some_damping,
        ),
        ResultLaw(
            "Your step is that of damped least squares with λ = {got}. That is not the λ at which "
            "the lecture's bound on |q̇| equals `top_speed`.",
            with_the_damping,
        ),
    ],
    "centred_rates": [
        ResultLaw(
            "J q̇ is {got}, but the velocity asked for is {wanted}. The pull towards the middle "
            "must not move the tool.",
            lambda rates, J, v: (J @ rates, v),
        ),
        ResultLaw(
            "With `k` zero, your rates should be the smallest that give v. They are not.",
            lambda _, J, v, again: (again(k=0.0), np.linalg.pinv(J) @ v),
        ),
        ResultLaw(
            "With every joint in the middle of its range, there should be no pull. Yours still "
            "has one.",
            lambda _, limits, again: (again(q=limits.mean(axis=1)), again(k=0.0)),
        ),
        ResultLaw(
            "The part of your rates that leaves the tool still is not that part of k times the "
            "way to the middle of each range.",
            lambda rates, J, q, limits, k: tuple(
                x - np.linalg.pinv(J) @ J @ x for x in (rates, k * (limits.mean(axis=1) - q))
            ),
        ),
    ],
    "joint_state": [
        ResultLaw(
            "Your speed is not the derivative of your position.",
            lambda state, t, again: (state[1], rate(lambda h: again(t=t + h)[0])),
        ),
        ResultLaw(
            "At t = 0 your position and speed are {got}, but the move starts with {wanted}.",
            lambda _, q0, v0, again: (again(t=0.0), (q0, v0)),
        ),
        ResultLaw(
            "At t = T your position and speed are {got}, but the move ends with {wanted}.",
            lambda _, qf, vf, T, again: (again(t=T), (qf, vf)),
        ),
    ],
    "via_position": [
        ResultLaw(
            "At t = 0, T1 and T1 + T2 your arm should be at `q0`, `q_via` and `qf`. At time "
            "number {n} of these it is at {got}.",
            lambda _, q0, q_via, qf, T1, T2, again: (
                [again(t=t) for t in (0.0, T1, T1 + T2)],
                [q0, q_via, qf],
            ),
        ),
        ResultLaw(
            "Your position jumps at the via point. The second leg has its own clock, which starts "
            "at T1.",
            lambda _, T1, again: (again(t=T1 + 1e-7), again(t=T1 - 1e-7)),
        ),
        ResultLaw(
            "Your arm is not at rest at the start and at the end.",
            lambda _, T1, T2, again: ([via_speed(again, 0, 1), via_speed(again, T1 + T2, -1)], 0),
        ),
        ResultLaw(
            "Your speed jumps at the via point, from {got} to {wanted}.",
            lambda _, T1, again: (via_speed(again, T1, -1), via_speed(again, T1, 1)),
        ),
        ResultLaw(
            "Your arm passes the via point at the speed {got}, which is not the whole trip's mean "
            "velocity.",
            lambda _, q0, qf, T1, T2, again: (via_speed(again, T1, 1), (qf - q0) / (T1 + T2)),
        ),
    ],
    "widest_swing": [
        ResultLaw(
            "Somewhere on the way, the tip is further from the straight line than you say. The "
            "widest point need not be halfway, and the result is in millimetres.",
            lambda mm, arm, q0, qf: mm > 0.99 * swing(arm, q0, qf) - 1e-3,
        ),
        ResultLaw(
            "The tip is never as far from the straight line as you say. Its distance is measured "
            "at right angles to the line, not to where a steady tip would be at that time.",
            lambda mm, arm, q0, qf: mm < 1.01 * swing(arm, q0, qf) + 1e-3,
        ),
    ],
    "drive": [
        ResultLaw(
            "You give {got} rows, but the path has {wanted} poses.",
            lambda rows, path: (len(rows), len(path)),
        ),
        ResultLaw("Your first row is not `q0`.", lambda rows, q0: (rows[0], q0)),
        ResultLaw(
            "If the tool starts on the path, a short first tick with little damping should take "
            "it to the next pose. Yours does not: look at the feed-forward.",
            partial(tool_moves, start=0, end=1),
            tolerance=0.01,
        ),
        ResultLaw(
            "If the path stands still, one tick with little damping should remove the share "
            "`gain` of a small error, in position and in rotation. Yours does not.",
            partial(tool_moves, start=1, end=1),
            tolerance=0.01,
        ),
        ResultLaw(
            "Your step is not that of damped least squares with λ = `damping`.",
            is_damped,
            tolerance=0.01,
        ),
        ResultLaw(
            "Each tick should depend only on where the arm is by then. Started again from your "
            "second row, your function takes another way.",
            lambda rows, path, again: (
                len(path) < 3 or (again(path=path[1:3], q0=rows[1]), rows[1:3])
            ),
            tolerance=1e-5,
        ),
    ],
}
