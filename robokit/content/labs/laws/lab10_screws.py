"""The laws of lab 10."""

from functools import reduce

import numpy as np

import robokit as rk
from robokit.content.labs.laws.motion import (
    rate,
    turned,
)
from robokit.engine.scalars import Array
from robokit.labs import ResultLaw


def as_matrix(screw: Array) -> Array:
    """Return the 4×4 matrix of a screw (v, ω)."""
    return np.block([[rk.skew(screw[3:]), screw[:3, None]], [np.zeros(4)]])


def motion(screw: Array, amount: float) -> Array:
    """Return the exponential of a screw, by squaring a very small step."""
    A = as_matrix(screw) * amount / 2**20
    return np.asarray(np.linalg.matrix_power(np.eye(4) + A + A @ A / 2, 2**20))


def chain(screws: Array, q: Array) -> Array:
    """Return the product of the joints' motions."""
    return reduce(np.matmul, map(motion, screws, q), np.eye(4))


def carried(T: Array, screws: Array) -> Array:
    """Return the matrix of each screw, as seen from the frame in which T is given."""
    return np.array([T @ as_matrix(x) @ np.linalg.inv(T) for x in screws])


def as_matrices(screws: Array) -> Array:
    """Return the matrix of each screw."""
    return np.array([as_matrix(x) for x in screws])


LAWS = {
    "screw_motion": [
        ResultLaw(
            "With `q` zero nothing moves, so the result should be the identity.",
            lambda _, again: (again(q=0.0), np.eye(4)),
        ),
        ResultLaw(
            "Your rotation is not a turn by q about ω. A screw is (v, ω), and a slider has ω = 0.",
            lambda T, screw, q: (T[:3, :3], turned(q * screw[3:])),
        ),
        ResultLaw(
            "Two moves by q/2 should equal one move by q. Yours do not: the origin circles the "
            "screw's axis, and does not go straight.",
            lambda T, q, again: (again(q=q / 2) @ again(q=q / 2), T),
        ),
        ResultLaw(
            "For a small q, the origin should move at the screw's v, {wanted}. Yours moves at "
            "{got}.",
            lambda _, screw, again: (rate(lambda t: again(q=t))[:3, 3], screw[:3]),
        ),
    ],
    "product_of_exponentials": [
        ResultLaw(
            "With every joint at zero, the tool should be at M.",
            lambda _, M, q, again: (again(q=0 * q), M),
        ),
        ResultLaw(
            "When joint {n} alone moves, your tool does not follow screw {n}. The screws are "
            "given in the base's frame.",
            lambda _, M, screws, q, again: (
                [again(q=x) for x in np.diag(q)],
                [chain(screws, x) @ M for x in np.diag(q)],
            ),
        ),
        ResultLaw(
            "Each joint alone is right, but not all together. A screw is given at home, so it "
            "holds only until a joint nearer the base has moved.",
            lambda T, M, screws, q: (T, chain(screws, q) @ M),
        ),
    ],
    "adjoint": [
        ResultLaw(
            "A twist's ω is only turned by R, so the last three rows should be zeros and then R.",
            lambda A, T: (A[3:], np.hstack([np.zeros((3, 3)), T[:3, :3]])),
        ),
        ResultLaw(
            "Carrying a twist by T and then by T again should equal carrying it by T T. With "
            "yours it does not.",
            lambda A, T, again: (A @ A, again(T=T @ T)),
        ),
        ResultLaw(
            "Column {n} is not unit twist {n} of the moved frame, as the base sees it.",
            lambda A, T: (as_matrices(A.T), carried(T, np.eye(6))),
        ),
    ],
    "body_screws": [
        ResultLaw(
            "In row {n}, your ω is not joint {n}'s axis in the tool's axes.",
            lambda rows, M, screws: (rows[:, 3:], screws[:, 3:] @ M[:3, :3]),
        ),
        ResultLaw(
            "Row {n} has the right direction, but seen from the base it is not joint {n}'s screw. "
            "Its v should be the velocity of the tool's origin, in the tool's axes.",
            lambda rows, M, screws: (carried(M, rows), as_matrices(screws)),
        ),
    ],
    "screw_jacobian": [
        ResultLaw(
            "No joint moves the first axis, so column 1 should be the first screw as it is.",
            lambda J, screws: (J[:, 0], screws[0]),
        ),
        ResultLaw(
            "Column {n} is not screw {n} where it is now. All the joints before it have carried "
            "it there, in order from the base.",
            lambda J, screws, q: (
                as_matrices(J.T),
                [carried(chain(screws[:i], q[:i]), screws[i : i + 1])[0] for i in range(len(q))],
            ),
        ),
    ],
    "from_the_book": [
        ResultLaw(
            "ω is the same at every point of a body, so your last three rows should be the book's "
            "angular rows, which come first there.",
            lambda J, J_s: (J[3:], J_s[:3]),
        ),
        ResultLaw(
            "In column {n}, your v is not the velocity of the tool's origin. The book's v is that "
            "of the body's point at the base's origin.",
            lambda J, J_s, T: (J[:3].T, J_s[3:].T + np.cross(J_s[:3].T, T[:3, 3])),
        ),
    ],
}
