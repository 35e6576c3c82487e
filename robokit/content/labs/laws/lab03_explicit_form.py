"""The laws of lab 03."""

from functools import partial
from typing import Any

import numpy as np

import robokit as rk
from robokit.content.labs.laws.motion import (
    rate,
    turned,
    twists,
)
from robokit.engine.scalars import Array
from robokit.labs import ResultLaw


def joint_motions(frames: Array, prismatic: Array, first: int) -> Array:
    """Return the tool's twist as each joint moves along the Z axis of its frame."""

    def tool(q: Array) -> Array:
        T = np.eye(4)
        for frame, slides, x in zip(frames[first:], prismatic, q, strict=False):
            move = rk.transform(rotation=rk.rot_z(x * (not slides)), translation=[0, 0, x * slides])
            T = T @ frame @ move @ np.linalg.inv(frame)
        return np.asarray(T @ frames[-1])

    return twists(tool, np.zeros(len(prismatic)))


def half_of_each_column(J: Array, frames: Array, prismatic: Array, *, first: int, half: int) -> Any:
    """Compare the linear half (0) or the angular half (1) of each column with the motion."""
    return np.split(J.T, 2, 1)[half], np.split(joint_motions(frames, prismatic, first), 2, 1)[half]


def moved(J: Array, p: Array) -> Array:
    """Return a row for each joint: the velocity of the body's point at the offset p."""
    return np.array([rate(lambda t, x=x: t * x[:3] + turned(t * x[3:]) @ p) for x in J.T])  # type: ignore[misc]


def of_the_point(arm: rk.Arm, q: Array, link: int, point: Array) -> Array:
    """Return a row for each joint: the twist of a point on a link."""
    return twists(lambda x: arm.frames(x)[link] @ rk.transform(translation=point), q)


SPIN = (
    "The lower half of column {n} is not the angular velocity when joint {n} alone moves. A "
    "revolute joint turns about its own axis, and a slider turns nothing."
)
SPEED = (
    "The upper half of column {n} is not the velocity of the {} when joint {n} alone moves. A "
    "revolute joint swings it about the joint's axis, and a slider carries it along that axis."
)

LAWS = {
    "basic_jacobian": [
        ResultLaw(words, partial(half_of_each_column, first=first, half=half))
        for first in (1, 0)
        for half, words in [(1, SPIN), (0, SPEED.replace("{}", "tool"))]
    ],
    "in_tool_axes": [
        ResultLaw(
            "A change of axes keeps every length, but your column {n} has another speed or "
            "another rate of turn than J's. The point is still the same one.",
            lambda K, J: tuple(np.linalg.norm(x.T.reshape(-1, 2, 3), axis=2) for x in (K, J)),
        ),
        ResultLaw(
            "Turned from the tool's axes back into the base's, your linear rows are not J's.",
            lambda K, J, T_0e: (T_0e[:3, :3] @ K[:3], J[:3]),
        ),
        ResultLaw(
            "Turned from the tool's axes back into the base's, your angular rows are not J's.",
            lambda K, J, T_0e: (T_0e[:3, :3] @ K[3:], J[3:]),
        ),
    ],
    "wrist_to_tool": [
        ResultLaw(
            "The wrist and the tool are one rigid body, so they have the same ω. Your angular "
            "rows differ from the wrist's.",
            lambda J, J_n: (J[3:], J_n[3:]),
        ),
        ResultLaw(
            "In column {n}, the tool does not circle the wrist as a point of the same body does. "
            "In which axes is the offset from the wrist to the tool, and in which is ω?",
            lambda J, J_n, T_0n, T_ne: (J[:3].T, moved(J_n, T_0n[:3, :3] @ T_ne[:3, 3])),
        ),
    ],
    "both_at_once": [
        ResultLaw(
            "Moving the point does not change ω, so the angular rows should only be turned by R.",
            lambda K, J, R: (K[3:], R @ J[3:]),
        ),
        ResultLaw(
            "With `p` zero, the linear rows should only be turned by R. Yours are not.",
            lambda _, J, R, again: (again(p=np.zeros(3))[:3], R @ J[:3]),
        ),
        ResultLaw(
            "Turned back by R, column {n} is not the velocity of the body's point at p. In which "
            "axes is p given?",
            lambda K, J, R, p: (K[:3].T @ R, moved(J, p)),
        ),
    ],
    "point_jacobian": [
        ResultLaw(
            "Joint {n} comes after this link, so it cannot move the point. Your column {n} is not "
            "zero.",
            lambda J, link: (J.T * (np.arange(len(J.T)) >= link)[:, None], 0),
        ),
        ResultLaw(
            SPIN, lambda J, arm, q, link, point: (J[3:].T, of_the_point(arm, q, link, point)[:, 3:])
        ),
        ResultLaw(
            SPEED.replace("{}", "point") + " `point` is given in the link's own frame.",
            lambda J, arm, q, link, point: (J[:3].T, of_the_point(arm, q, link, point)[:, :3]),
        ),
    ],
}
