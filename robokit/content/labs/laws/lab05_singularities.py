"""The laws of lab 05."""

from functools import partial
from typing import Any

import numpy as np

import robokit as rk
from robokit.content.labs.laws.motion import (
    along,
    by_joint,
    planar_tip,
)
from robokit.engine.scalars import Array
from robokit.labs import ResultLaw


def hook_determinants(angles: Array, l1: float, l2: float, w: float) -> Any:
    """Compare det J with 0 at each elbow angle."""
    tip = partial(planar_tip, [l1, l2], w=w)
    return [np.linalg.det(by_joint(tip, np.array([0, x]))) for x in angles.ravel()], 0


def nearly_folded(_: Array, l1: float, l2: float, q: Array, v: Array, again: Any) -> Any:
    """Compare v with the tip's velocity, very near to the fold."""
    q = np.array([q[0], np.pi + 1e-3])
    return along(partial(planar_tip, [l1, l2]), q, again(q=q)), v


def is_approximate(_: Array, q: Array, again: Any) -> Any:
    """Compare the rates at three values of 1/ε, where they should change in equal steps."""
    a, b, c = (again(q=np.array([q[0], np.pi + 1 / x])) for x in (2, 3, 4))
    return b - a, c - b


def rank(J: Array) -> int:
    """Count the singular values that the lab does not take as zero."""
    return int(np.linalg.matrix_rank(J, tol=1e-6)) if J.size else 0


def signs(arm: rk.Arm, q_start: Array, q_end: Array, s: Array) -> Array:
    """Return the sign of det J at some places along the move."""
    return np.asarray(np.linalg.det(rk.jacobian(arm, q_start + np.outer(s, q_end - q_start))) > 0)


def changes_sign(s: Array, arm: rk.Arm, q_start: Array, q_end: Array) -> Any:
    """Say for each crossing whether det J has different signs on its two sides."""
    at = partial(signs, arm, q_start, q_end)
    return not s.size or at(s - 0.002) != at(s + 0.002)


LAWS = {
    "singular_elbows": [
        ResultLaw(
            "At your angle number {n}, det J is {got}, so the arm is not singular there. It is "
            "when the base, the elbow and the tip lie on one line.",
            hook_determinants,
        ),
        ResultLaw(
            "The arm is singular both stretched and folded, half a turn apart. You give {got} of "
            "those angles.",
            lambda angles: (len(set(np.exp(1j * angles.ravel()).round(3))), 2),
        ),
    ],
    "folded_rates": [
        ResultLaw(
            "With ε = 0.001 the approximation should be almost exact. There your rates move the "
            "tip at {got}, but v is {wanted}.",
            nearly_folded,
            tolerance=0.05,
        ),
        ResultLaw(
            "With sin ε ≈ ε and cos ε ≈ 1, each rate is a constant plus a multiple of 1/ε. Yours "
            "are not: keep the approximation.",
            is_approximate,
        ),
    ],
    "manipulability_of": [
        ResultLaw(
            "J has lost rank here, so its ellipsoid is flat and has no volume. You give {got}.",
            lambda w, J: rank(J) == min(J.shape) or (w, 0),
        ),
        ResultLaw(
            "J has full rank here, so its ellipsoid is not flat. You give zero. Which of J Jᵀ and "
            "Jᵀ J is singular for this shape?",
            lambda w, J: rank(J) < min(J.shape) or w > 1e-3 * np.linalg.svd(J)[1].prod(),
        ),
        ResultLaw(
            "Manipulability is a volume: doubling J should double it once for each radius of the "
            "ellipsoid. Yours does not grow so.",
            lambda w, J, again: (again(J=2 * J), w * 2 ** min(J.shape)),
        ),
        ResultLaw(
            "Your value is not the product of the radii of the velocity ellipsoid.",
            lambda w, J: (w, np.linalg.svd(J)[1].prod()),
        ),
    ],
    "speed_ellipsoid": [
        ResultLaw(
            "Your radii are not in order, largest first.", lambda result: np.diff(result[0]) <= 1e-9
        ),
        ResultLaw(
            "Motors twice as fast should make each radius twice as long. Yours do not.",
            lambda result, top, again: (again(top=2 * top)[0], 2 * result[0]),
        ),
        ResultLaw(
            "Along your column {n}, the ellipsoid reaches {got} m/s, but your radius {n} is "
            "{wanted}. Each joint's top speed scales that joint's own column of J.",
            lambda result, J, top: (np.linalg.norm(result[1].T @ (J * top), axis=1), result[0]),
        ),
        ResultLaw(
            "Your directions are not the ellipsoid's axes: it reaches further in another "
            "direction.",
            lambda result, J, top: (result[0], np.linalg.svd(J * top)[1]),
        ),
    ],
    "what_is_lost": [
        ResultLaw(
            "Each lost direction should be a row with as many entries as J has rows, and each set "
            "of joint rates a row with as many as J has columns.",
            lambda result, J: [
                not x.size or x.shape[-1] == n for x, n in zip(result, J.shape, strict=True)
            ],
        ),
        ResultLaw(
            "Your lost direction {n} is not lost: the tool can move along it, since uᵀJ is {got}.",
            lambda result, J: (result[0].reshape(-1, len(J)) @ J, 0),
        ),
        ResultLaw(
            "Your set of joint rates {n} does move the tool: J q̇ is {got}.",
            lambda result, J: (result[1].reshape(-1, len(J.T)) @ J.T, 0),
        ),
        ResultLaw(
            "You give {got} independent lost directions. With J's rank, they should add up to its "
            "number of rows.",
            lambda result, J: (rank(result[0]), len(J) - rank(J)),
        ),
        ResultLaw(
            "Your sets of joint rates have rank {got}. That and J's rank should add up to "
            "its number of columns.",
            lambda result, J: (rank(result[1]), len(J.T) - rank(J)),
        ),
    ],
    "singular_crossings": [
        ResultLaw(
            "Each s is a share of the move, so it lies between 0 and 1.",
            lambda s: (s >= 0) & (s <= 1),
        ),
        ResultLaw(
            "det J has the same sign 0.002 before and after your crossing number {n}.",
            changes_sign,
        ),
        ResultLaw(
            "You list one crossing several times, or not in rising order.",
            lambda s: np.diff(s) > 0.01,
        ),
        ResultLaw(
            "You list {got} crossings, but det J changes sign more often than that. It can change "
            "twice between two samples, and need not be near zero at either.",
            lambda s, arm, q_start, q_end: (
                s.size,
                np.diff(signs(arm, q_start, q_end, np.linspace(0, 1, 201))).sum(),
            ),
        ),
    ],
}
