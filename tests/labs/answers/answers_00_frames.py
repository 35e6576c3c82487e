"""Right answers written unlike the solution, and wrong ones as a student would write them."""

from functools import partial

import numpy as np
import sympy as sp
from numpy import cos, sin

l1, l2, l3, q1, q2, d3 = sp.symbols("l1 l2 l3 theta_1 theta_2 d3", real=True)


def link(alpha, a, d, theta, maths=np):
    ca, sa, ct, st = maths.cos(alpha), maths.sin(alpha), maths.cos(theta), maths.sin(theta)
    rows = [[ct, -st, 0, a], [st * ca, ct * ca, -sa, -d * sa], [st * sa, ct * sa, ca, d * ca]]
    return np.array([*rows, [0, 0, 0, 1]])


def standard(alpha, a, d, theta, maths=np):
    return link(0, 0, d, theta, maths) @ link(alpha, a, 0, 0, maths)


def twisted_back(alpha, *others, **options):
    return link(-alpha, *others, **options)


def with_entry(row, column, value):
    def answer(alpha, a, d, theta):
        T = standard(alpha, a, d, theta)
        T[row, column] = value(alpha, theta)
        return T

    return answer


def minus_p(T_0a, T_0b):
    back = np.eye(4)
    back[:3, :3], back[:3, 3] = T_0a[:3, :3].T, -T_0a[:3, 3]
    return back @ T_0b


def cup(given, angle=np.radians, sense=1, forearm=1, scale=1000):
    """With complex numbers, and five decimals as from a calculator."""
    first, both = np.exp(1j * angle([given.q1, given.q1 + given.q2])).round(5)
    z = given.l1 * first + forearm * given.l2 * both + complex(given.x, given.y) * both**sense
    return scale * z.real, scale * z.imag


def loader(link=link, order=(0, 1, 2, 3), last=(d3, 0), rows=None):
    rows = rows or [(0, 0, 0, q1), (sp.pi / 2, l1, 0, q2), (sp.pi / 2, l2, *last)]
    tool = sp.eye(4)
    tool[1, 3] = l3
    factors = [*(sp.Matrix(link(*row, maths=sp)) for row in rows), tool]
    return sp.prod(factors[i] for i in order)


def pose(table, prismatic, tool, q, link=link, keep=1):
    table[prismatic, 2] = keep * table[prismatic, 2] + q[prismatic]
    table[~prismatic, 3] = keep * table[~prismatic, 3] + q[~prismatic]
    for row in table[::-1]:
        tool = link(*row) @ tool
    return tool


def pose_backwards(table, prismatic, tool, q, link=link):
    T = np.eye(4)
    for (alpha, a, d, theta), slides, value in zip(table, prismatic, q, strict=True):
        T = link(alpha, a, d + slides * value, theta + (not slides) * value) @ T
    return tool @ T


def drawn(given, twist=1, turn=1, side=-1):
    """X₃ along +Y₀, and X₄ at an odd angle."""
    return (
        (0, 0, given.l1, 0),
        (90 * twist, given.l2, side * given.l3, 90 * turn),
        (90 * twist, given.l4, given.l5, -90 * turn),
        (90 * twist, 0, given.l6, 25 * turn),
    )


def drawn_in_standard(g, twist=1, turn=1, side=-1):
    """X₃ along +Y₀, and frame {4} at odd angles."""
    return (
        (90 * twist, g.l2, g.l1, 0),
        (90 * twist, g.l4, side * g.l3, 90 * turn),
        (90 * twist, 0, g.l5, -90 * turn),
        (40 * twist, 0, g.l6, 25 * turn),
    )


def convert(table):
    """Every link's X is reversed, which gives another valid table."""
    rows, before, turned = [], (0, 0), 0
    for alpha, a, d, theta in table:
        rows.append([*before, d, theta + np.pi - turned])
        before, turned = (-alpha, -a), np.pi
    return [*rows, [*before, 0, np.pi]]


def without_the_last_link(table):
    alpha, a, d, theta = table.T
    return np.transpose([[0, *alpha[:-1], 0], [0, *a[:-1], 0], [*d, 0], [*theta, 0]])


RIGHT = {
    "four_moves": "C",
    "relative_pose": lambda T_0a, T_0b: np.linalg.solve(T_0a, T_0b).tolist(),
    "cup_position": lambda given: [round(x, 1) for x in cup(given)],
    "standard_link": standard,
    "T_loader": loader().expand(),
    "tool_pose": pose,
    "free_choices": "d and a",
    "drawn_table": drawn,
    "to_modified": convert,
}

BACKWARDS, STANDARD = "chain multiplied backwards", "standard DH for modified"

# (exercise, the name it must get, the answer)
WRONG = [
    ("relative_pose", "naive inverse", lambda a, b: a.T @ b),
    ("relative_pose", "naive inverse", minus_p),
    ("relative_pose", BACKWARDS, lambda a, b: b @ np.linalg.inv(a)),
    ("relative_pose", "frames exchanged", lambda a, b: np.linalg.inv(b) @ a),
    ("cup_position", "degrees for radians", partial(cup, angle=np.array)),
    ("cup_position", "point not rotated", partial(cup, sense=0)),
    ("cup_position", "rotation the wrong way", partial(cup, sense=-1)),
    ("cup_position", "tool left off", partial(cup, forearm=0)),
    ("cup_position", "metres for millimetres", partial(cup, scale=1)),
    ("standard_link", "one slip of two mended", with_entry(0, 3, lambda al, th: al * cos(th))),
    ("standard_link", "one slip of two mended", with_entry(1, 2, lambda al, th: cos(th) * sin(al))),
    ("standard_link", "modified DH for standard", link),
    ("T_loader", STANDARD, loader(standard)),
    ("T_loader", BACKWARDS, loader(order=(3, 2, 1, 0))),
    ("T_loader", BACKWARDS, loader(order=(2, 1, 0, 3))),
    ("T_loader", "twist sign", loader(twisted_back)),
    (
        "T_loader",
        "degrees for radians",
        loader(lambda x, *row, maths: link(x * 180 / sp.pi, *row, maths=maths)),
    ),
    ("T_loader", "slider turned", loader(last=(0, d3))),
    ("T_loader", "tool left off", loader(order=(0, 1, 2))),
    ("tool_pose", "degrees for radians", lambda t, p, e, q: pose(t, p, e, np.deg2rad(q))),
    (
        "tool_pose",
        "degrees for radians",
        lambda t, p, e, q: pose(t, p, e, np.where(p, q, np.deg2rad(q))),
    ),
    ("tool_pose", STANDARD, partial(pose, link=standard)),
    ("tool_pose", BACKWARDS, pose_backwards),
    ("tool_pose", "twist sign", partial(pose, link=twisted_back)),
    ("tool_pose", "joint offset lost", partial(pose, keep=0)),
    ("tool_pose", "slider turned", lambda t, p, e, q: pose(t, p & False, e, q)),
    ("tool_pose", "tool left off", lambda t, p, e, q: pose(t, p, np.eye(4), q)),
    ("drawn_table", "radians for degrees", partial(drawn, twist=np.pi / 180, turn=np.pi / 180)),
    ("drawn_table", STANDARD, drawn_in_standard),
    ("drawn_table", "twist sign", partial(drawn, twist=-1)),
    ("drawn_table", "joint offset lost", partial(drawn, turn=0)),
    ("drawn_table", "offset sign", partial(drawn, side=1)),
    ("to_modified", STANDARD, lambda table: [*table, [0, 0, 0, 0]]),
    ("to_modified", STANDARD, lambda table: [[0, 0, 0, 0], *table]),
    (
        "to_modified",
        "wrong columns moved",
        lambda t: np.c_[np.r_[t[:, :2], [[0, 0]]], np.r_[[[0, 0]], t[:, 2:]]],
    ),
    ("to_modified", "tool left off", without_the_last_link),
]

LOADER = [(sp.pi / 2, l1, 0, q1), (sp.pi / 2, l2, 0, q2), (0, 0, d3, 0)]
MODIFIED, standard_pose = "modified DH for standard", partial(pose, link=standard)

STANDARD_RIGHT = {
    "T_loader": loader(standard, rows=LOADER),
    "tool_pose": standard_pose,
    "drawn_table": drawn_in_standard,
}

STANDARD_WRONG = [
    ("T_loader", MODIFIED, loader(rows=LOADER)),
    ("T_loader", BACKWARDS, loader(standard, order=(3, 2, 1, 0), rows=LOADER)),
    ("T_loader", "twist sign", loader(standard, rows=[(-x, *row) for x, *row in LOADER])),
    (
        "T_loader",
        "degrees for radians",
        loader(standard, rows=[(x * 180 / sp.pi, *row) for x, *row in LOADER]),
    ),
    ("T_loader", "slider turned", loader(standard, rows=[*LOADER[:2], (0, 0, 0, d3)])),
    ("T_loader", "tool left off", loader(standard, order=(0, 1, 2), rows=LOADER)),
    ("tool_pose", "degrees for radians", lambda t, p, e, q: standard_pose(t, p, e, np.deg2rad(q))),
    ("tool_pose", MODIFIED, pose),
    ("tool_pose", BACKWARDS, partial(pose_backwards, link=standard)),
    ("tool_pose", "twist sign", partial(pose, link=lambda x, *row: standard(-x, *row))),
    ("tool_pose", "joint offset lost", partial(standard_pose, keep=0)),
    ("tool_pose", "slider turned", lambda t, p, e, q: standard_pose(t, p & False, e, q)),
    ("tool_pose", "tool left off", lambda t, p, e, q: standard_pose(t, p, np.eye(4), q)),
    (
        "drawn_table",
        "radians for degrees",
        partial(drawn_in_standard, twist=np.pi / 180, turn=np.pi / 180),
    ),
    ("drawn_table", MODIFIED, drawn),
    ("drawn_table", "twist sign", partial(drawn_in_standard, twist=-1)),
    ("drawn_table", "joint offset lost", partial(drawn_in_standard, turn=0)),
    ("drawn_table", "offset sign", partial(drawn_in_standard, side=1)),
]
