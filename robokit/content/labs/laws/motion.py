"""Measure motion by finite differences, so that a law uses no formula that it tests."""

from collections.abc import Callable
from typing import Any

import numpy as np

import robokit as rk
from robokit.engine.scalars import Array

COLUMN = "Column {n} is not the tip's velocity when joint {n} alone moves at rate 1."
_STEP = 1e-5


def rate(f: Callable[[float], Any]) -> Array:
    """Return the derivative of f(t) at t = 0."""
    return np.asarray((np.asarray(f(_STEP)) - f(-_STEP)) / (2 * _STEP))


def along(f: Callable[[Array], Any], q: Array, q_dot: Array) -> Array:
    """Return the rate of f(q) while the joints move at `q_dot`."""
    return rate(lambda t: f(q + t * q_dot))


def by_joint(f: Callable[[Array], Any], q: Array) -> Array:
    """Return a row for each joint: the rate of f(q) while that joint alone moves."""
    return np.array([along(f, q, unit) for unit in np.eye(len(q))])


def twist(pose: Callable[[Array], Any], q: Array, q_dot: Array) -> Array:
    """Return (v, ω) of the frame pose(q), in base axes."""
    T_dot = along(pose, q, q_dot)
    S = T_dot[:3, :3] @ pose(q)[:3, :3].T
    return np.array([*T_dot[:3, 3], S[2, 1], S[0, 2], S[1, 0]])


def twists(pose: Callable[[Array], Any], q: Array) -> Array:
    """Return a row for each joint: (v, ω) while that joint alone moves."""
    return np.array([twist(pose, q, unit) for unit in np.eye(len(q))])


def tip_by_joint(arm: rk.Arm, q: Array) -> Array:
    """Return a row for each joint: the tip's velocity while that joint alone moves."""
    return by_joint(lambda x: arm.pose(x)[:3, 3], q)


def planar_tip(lengths: Any, q: Array, w: float = 0) -> Array:
    """Return the tip of a planar arm, with a hook that sticks out to the left by `w`."""
    links = np.exp(1j * np.cumsum(q))
    tip = links @ lengths + 1j * w * links[-1]
    return np.array([tip.real, tip.imag])


def elbow_tip(l2: float, l3: float, q: Array) -> Array:
    """Return the tip of an arm with a waist, a shoulder and an elbow."""
    reach, height = planar_tip([l2, l3], q[1:])
    return np.array([reach * np.cos(q[0]), reach * np.sin(q[0]), height])


def turned(r: Array) -> Array:
    """Return the rotation that a rotation vector stands for."""
    angle = float(np.linalg.norm(r))
    return np.asarray(rk.rot_axis(r / angle, angle)) if angle else np.eye(3)
