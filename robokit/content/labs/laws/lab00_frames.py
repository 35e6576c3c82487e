"""The laws of lab 00."""

from functools import partial, reduce
from typing import Any

import numpy as np

import robokit as rk
from robokit.content.labs.laws.motion import (
    turned,
)
from robokit.engine.scalars import Array
from robokit.labs import ResultLaw


def link(row: Array, *, standard: bool) -> Array:
    """Return the transform of one row (α, a, d, θ)."""
    alpha, a, d, theta = row
    along_x = rk.transform(rotation=rk.rot_x(alpha), translation=[a, 0, 0])
    along_z = rk.transform(rotation=rk.rot_z(theta), translation=[0, 0, d])
    return np.asarray(along_z @ along_x if standard else along_x @ along_z)


def flange(table: Array, q: Array, *, standard: bool) -> Array:
    """Return the product of a table's links, with q added to the first angles."""
    rows = table.copy()
    rows[: len(q), 3] += q
    return reduce(np.matmul, [link(row, standard=standard) for row in rows])


def q_in_the_table(T: Array, table: Array, prismatic: Array, q: Array, again: Any) -> Any:
    """Compare the pose with that of a table which already holds the joint values."""
    moved = table + np.outer(q * prismatic, [0, 0, 1, 0]) + np.outer(q * ~prismatic, [0, 0, 0, 1])
    return T, again(table=moved, q=0 * q)


def links_in_order(T: Array, table: Array, prismatic: Array, q: Array, again: Any) -> Any:
    """Compare the pose with the first link's, times that of the rest."""
    if len(q) < 2:
        return True
    first = again(table=table[:1], prismatic=prismatic[:1], q=q[:1], tool=np.eye(4))
    return T, first @ again(table=table[1:], prismatic=prismatic[1:], q=q[1:])


def one_link(_: Array, again: Any, *, standard: bool) -> Any:
    """Compare the pose of an arm of one row with that row's transform."""
    row = np.array([0.7, 0.4, 0.3, 0.5])
    T = again(table=row[None], prismatic=np.array([False]), q=np.zeros(1), tool=np.eye(4))
    return T, link(row, standard=standard)


def same_flange(rows: Array, table: Array, *, angle: float) -> Any:
    """Compare the flange of modified rows with that of the standard table."""
    q = np.full(len(table), angle)
    return flange(rows, q, standard=False), flange(table, q, standard=True)


LAWS = {
    "relative_pose": [
        ResultLaw(
            "Seen from itself, a frame is the identity. With `T_0b` equal to `T_0a`, your result "
            "is not.",
            lambda _, T_0a, again: (again(T_0b=T_0a), np.eye(4)),
        ),
        ResultLaw(
            "Going from frame 0 to a, and then on by your result, does not arrive at frame b.",
            lambda T, T_0a, T_0b: (T_0a @ T, T_0b),
        ),
    ],
    "standard_link": [
        ResultLaw(
            "The new X axis should be the old one turned by θ about Z. The twist α does not move "
            "it.",
            lambda T, theta: (T[:3, 0], rk.rot_z(theta)[:, 0]),
        ),
        ResultLaw(
            "The new origin should lie d along the old Z axis, and then a along the new X axis.",
            lambda T, a, d: (T[:3, 3], a * T[:3, 0] + [0, 0, d]),
        ),
        ResultLaw(
            "The new Z axis should be the old one turned by α about the new X axis.",
            lambda T, alpha: (T[:3, 2], turned(alpha * T[:3, 0])[:, 2]),
        ),
    ],
    "tool_pose": [
        ResultLaw(
            "The tool is fixed to the last link, so `tool` should act last, in that link's frame.",
            lambda T, tool, again: (T, again(tool=np.eye(4)) @ tool),
        ),
        ResultLaw(
            "A joint's value adds to its row: to d if it slides, and to θ if it turns. If q is "
            "moved into the table in that way, your pose changes.",
            q_in_the_table,
        ),
        ResultLaw(
            "Each link acts in the frame of the one before. Your pose is not that of link 1 "
            "followed by that of the other links.",
            links_in_order,
        ),
        ResultLaw(
            "Even for one row, your pose is not a modified link: α and a along X first, then θ "
            "and d along Z.",
            partial(one_link, standard=False),
        ),
        ResultLaw(
            "Even for one row, your pose is not a standard link: θ and d along Z first, then α "
            "and a along X.",
            partial(one_link, standard=True),
        ),
    ],
    "to_modified": [
        ResultLaw(
            "Your table has {got} rows. It needs one for each joint, and one more for the flange.",
            lambda rows, table: (len(rows), len(table) + 1),
        ),
        ResultLaw(
            "At q = 0, your rows put the flange in another pose than the standard table does. "
            "Write out both products: between which two joints does each α, a, d and θ act?",
            partial(same_flange, angle=0),
        ),
        ResultLaw(
            "Your rows are right at q = 0, but not once the joints turn: a joint's axis is "
            "misplaced.",
            partial(same_flange, angle=0.6),
        ),
    ],
}
