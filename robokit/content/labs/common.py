"""Arms that come up in more than one lab, by their Jacobians."""

import numpy as np

from robokit.content.mistakes.hidden.ch00_frames import frames_of
from robokit.content.mistakes.hidden.ch03_explicit_form import basic_jacobian
from robokit.engine.scalars import Array


def planar(lengths: Array, q: Array, w: float = 0) -> Array:
    """The rows vx and vy. `w` is how far a hook reaches to the left of the last link."""
    table = [[0, a, 0, 0] for a in [0, *lengths[:-1]]]
    frames = frames_of(table, "R" * len(q), q, [lengths[-1], w, 0])
    return basic_jacobian(frames, np.zeros(len(q)))[:2]


def telescope(l1: float, q1: float, q2: float, d3: float) -> Array:
    """The rows vx, vy and ωz of a 2R whose forearm slides out."""
    table = [[0, 0, 0, 0], [0, l1, 0, np.pi / 2], [np.pi / 2, 0, 0, 0]]
    return basic_jacobian(frames_of(table, "RRP", [q1, q2, d3]), np.array([0, 0, 1]))[[0, 1, 5]]


def elbow(l2: float, l3: float, q: Array, a1: float = 0) -> Array:
    """The linear rows of a 2R that stands upright on a waist, `a1` from the waist's axis."""
    table = [[0, 0, 0, 0], [np.pi / 2, a1, 0, 0], [0, l2, 0, 0]]
    return basic_jacobian(frames_of(table, "RRR", q, [l3, 0, 0]), np.zeros(3))[:3]
