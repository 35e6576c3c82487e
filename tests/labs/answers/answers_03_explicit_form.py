"""Right answers written unlike the solution, and wrong ones as a student would write them."""

from functools import partial

import numpy as np
import sympy as sp

import robokit as rk

l1, l2, q1, d2, q3 = sp.symbols("l1 l2 q1 d2 q3", positive=True)


def column(given, angle=np.radians, slip=None):
    """With five decimals, as from a calculator."""
    angles = angle([given.yaw, given.tilt])
    (cy, ct), (sy, st) = np.cos(angles).round(5), np.sin(angles).round(5)
    a, b, c = (0, st, ct) if slip == "row" else (sy * st, -cy * st, ct)
    x, y, z = given.x, given.y, given.z - (0 if slip == "from base" else given.h)
    v = [b * z - c * y, c * x - a * z, a * y - b * x]
    if slip == "reversed":
        v = [-entry for entry in v]
    return [a, b, c, *v] if slip == "swapped" else [*v, a, b, c]


def jacobian(frames, prismatic, slip=None, standard=False):
    """For numbers and for symbols. Each slip is one changed line."""
    tip = frames[len(prismatic) if slip == "no tool" else -1][:3, 3]
    J_v, J_w = [], []
    for i, slides in enumerate(prismatic, 1):
        own, other = (i - 1, i) if standard else (i, i - 1)
        z = frames[other if slip in ("other axis", "other frame") else own][:3, 2]
        o = frames[other if slip in ("other origin", "other frame") else own][:3, 3]
        if slip == "row":
            z = frames[own][2, :3]
        r = tip if slip == "from base" else tip - o
        if slides and slip != "slider turns":
            J_v.append(z)
            J_w.append(0 * z)
        else:
            J_v.append(np.cross(r, z) if slip == "reversed" else np.cross(z, r))
            J_w.append(z)
    J = np.vstack(
        [np.transpose(half) for half in ((J_w, J_v) if slip == "swapped" else (J_v, J_w))]
    )
    return J.T if slip == "transposed" else J


WELDER = rk.Arm.from_dh(
    [rk.Revolute(), rk.Prismatic(alpha=-sp.pi / 2), rk.Revolute(alpha=-sp.pi / 2, a=l1)],
    tool=rk.transform(translation=[l2, 0, 0]),
)
welder = partial(jacobian, [np.array(T) for T in WELDER.frames([q1, d2, q3])], WELDER.prismatic)
TIP = WELDER.pose([q1, d2, q3])[:3, 3]


def welder_from(rows, convention, tool=None, **options):
    arm = rk.Arm.from_dh(rows, convention=convention, tool=tool)
    return jacobian([np.array(T) for T in arm.frames([q1, d2, q3])], arm.prismatic, **options)


def shift(J, p):
    J[:3] += np.cross(J[3:].T, p).T
    return J


def by_differences(arm, q, link, point, h=1e-6):
    columns = []
    for step in h * np.eye(arm.n):
        T_dot = (arm.frames(q + step)[link] - arm.frames(q - step)[link]) / (2 * h)
        S = T_dot[:3, :3] @ arm.frames(q)[link, :3, :3].T
        columns.append([*T_dot[:3] @ np.append(point, 1), S[2, 1], S[0, 2], S[1, 0]])
    return np.transpose(columns)


def spot(arm, q, link, point, slip=None):
    frames = arm.frames(q)
    T = frames[link] @ rk.transform(translation=point)
    if slip == "unrotated":
        T[:3, 3] = frames[link, :3, 3] + point
    joints = frames[1:-1] if slip == "modified" else frames[:-2]
    J = jacobian([np.eye(4), *joints, T], arm.prismatic, slip)
    if slip != "all":
        J[:, link - (slip == "short") :] = 0
    return J


RIGHT = {
    "possible_columns": "a, c, e",
    "my_column": lambda given: sp.Matrix(np.round(column(given), 3)),
    "J_welder": TIP.jacobian([q1, d2, q3]).col_join(sp.Matrix([[0] * 3, [0] * 3, [1, 0, -1]])),
    "basic_jacobian": jacobian,
    "in_tool_axes": lambda J, T: np.linalg.solve(np.kron(np.eye(2), T[:3, :3]), J),
    "longer_tool": "B",
    "wrist_to_tool": lambda J, T_0n, T_ne: shift(J, (T_0n @ T_ne - T_0n)[:3, 3]),
    "both_at_once": lambda J, R, p: shift(np.kron(np.eye(2), R) @ J, R @ p),
    "point_jacobian": by_differences,
}

NAMES = {
    "other axis": "axis of the frame before",
    "other origin": "origin of the frame before",
    "other frame": "standard DH rule on modified frames",
    "reversed": "cross product reversed",
    "slider turns": "slider treated as turning",
    "swapped": "v and ω swapped",
    "from base": "lever arm from the base",
    "row": "axis from a row of R",
    "no tool": "tool left off",
    "transposed": "Jacobian transposed",
}
STANDARD, MODIFIED = "standard DH for modified", "modified DH for standard"

# (exercise, the name it must get, the answer)
WRONG = [
    *(
        ("my_column", NAMES[x], partial(column, slip=x))
        for x in ("reversed", "swapped", "from base", "row")
    ),
    ("my_column", "degrees for radians", partial(column, angle=np.array)),
    *(("J_welder", name, welder(x)) for x, name in NAMES.items()),
    ("J_welder", STANDARD, welder_from(WELDER.dh, "standard", WELDER.tool, standard=True)),
    *(
        ("basic_jacobian", name, partial(jacobian, slip=x))
        for x, name in (NAMES | {"other frame": STANDARD}).items()
    ),
    ("in_tool_axes", "only v rotated", lambda J, T: np.r_[T[:3, :3].T @ J[:3], J[3:]]),
    ("in_tool_axes", "R for its transpose", lambda J, T: np.kron(np.eye(2), T[:3, :3]) @ J),
    (
        "wrist_to_tool",
        "skew half rotated",
        lambda J, T, tool: np.r_[J[:3] - T[:3, :3] @ rk.skew(tool[:3, 3]) @ J[3:], J[3:]],
    ),
    (
        "wrist_to_tool",
        "tool shift sign",
        lambda J, T, tool: np.r_[J[:3] + rk.skew(T[:3, :3] @ tool[:3, 3]) @ J[3:], J[3:]],
    ),
    ("wrist_to_tool", "tool offset not rotated", lambda J, T, tool: shift(J, tool[:3, 3])),
    ("wrist_to_tool", NAMES["from base"], lambda J, T, tool: shift(J, T[:3] @ tool[:, 3])),
    (
        "both_at_once",
        "one slip of two mended",
        lambda J, R, p: np.r_[R @ (J[:3] - rk.skew(p) @ J[3:]), J[3:]],
    ),
    (
        "both_at_once",
        "one slip of two mended",
        lambda J, R, p: np.r_[R @ J[:3] - rk.skew(R @ p) @ J[3:], R @ J[3:]],
    ),
    *(
        ("point_jacobian", NAMES[x], partial(spot, slip=x))
        for x in ("reversed", "slider turns", "swapped", "from base", "row")
    ),
    ("point_jacobian", NAMES["transposed"], lambda *args: spot(*args).T),
    ("point_jacobian", "modified DH rule on standard frames", partial(spot, slip="modified")),
    ("point_jacobian", "later joints included", partial(spot, slip="all")),
    ("point_jacobian", "link's own joint left out", partial(spot, slip="short")),
    ("point_jacobian", "point not rotated", partial(spot, slip="unrotated")),
    ("point_jacobian", "point left out", lambda arm, q, link, p: spot(arm, q, link, 0 * p)),
]

ROWS = [rk.Revolute(alpha=-sp.pi / 2), rk.Prismatic(alpha=-sp.pi / 2, a=l1), rk.Revolute(a=l2)]
STANDARD_NAMES = NAMES | {
    "other axis": "axis of the frame after",
    "other origin": "origin of the frame after",
    "other frame": "modified DH rule on standard frames",
}

STANDARD_RIGHT = {"basic_jacobian": partial(jacobian, standard=True)}

STANDARD_WRONG = [
    *(
        ("J_welder", name, welder_from(ROWS, "standard", slip=x, standard=True))
        for x, name in STANDARD_NAMES.items()
        if x != "no tool"
    ),
    ("J_welder", MODIFIED, welder_from(ROWS, "modified")),
    *(
        ("basic_jacobian", name, partial(jacobian, slip=x, standard=True))
        for x, name in (STANDARD_NAMES | {"other frame": MODIFIED}).items()
    ),
]
