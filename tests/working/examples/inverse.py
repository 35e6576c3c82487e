"""Calls of `rk.explain` for inverse kinematics, workspaces and control."""

import robokit as rk

walk = rk.Arm.from_text
TWO = walk("Rz(q1) Tx(l1) Rz(q2) Tx(l2)")
ELBOW = walk("Rz(q1) Tz(h) Ty(a) Ry(-q2) Tx(l2) Ry(-q3) Tx(l3)")
CYLINDER = walk("Rz(q1) Tz(q2) Tx(q3)")
WRIST = walk("Rz(q1) Ry(q2) Rz(q3) Tz(d)")
PPR = walk("Tx(q1) Ty(q2) Rz(q3) Tx(L)")
SIZES = {"h": 0.5, "a": 0.1, "l2": 0.6, "l3": 0.5}
HELIX = {"motion": "0.6 cos(2 t), 0.6 sin(2 t), 0.3 + 0.2 t", "lengths": SIZES}

EXAMPLES = [
    (TWO, "ik", {"target": [0.5, -1], "lengths": {"l1": 1, "l2": 0.6}, "limits": [None, (0, 3)]}),
    (ELBOW, "ik", {"target": [0.5, 0.4, 0.9], "lengths": SIZES}),
    (walk("Rz(q1) Tx(l1) Rz(q2) Tx(q3)"), "ik", {}),
    (walk("Rz(q1) Tx(a) Tx(q2)"), "ik", {}),
    (walk("Rz(q1) Tz(h) Ry(-q2) Tx(q3)"), "ik", {}),
    (CYLINDER, "ik", {"target": [0, 0, 1]}),
    (TWO, "ik", {"target": "1 + cos(t)/2, sin(t)", "limits": [None, (0, 3)]}),
    (PPR, "ik", {"target": "1 + s, 2 s", "heading": "pi s", "lengths": {"L": 0.4}}),
    (rk.planar(1, 1, 1, 1), "ik", {"target": [2, 1], "limits": [(0, 1), None, None, None]}),
    (ELBOW, "numerical_ik", {"method": "gradient"}),
    (WRIST, "ik", {"target": rk.rot_z(0.7)}),
    (rk.scara(), "ik", {"target": [0.4, 0.2, 0.3], "heading": 0.5}),
    (rk.planar(1, 1), "position_ik", {"target": [0, 0], "points": [[2, 0], [3, 0]]}),
    (PPR, "pose_ik", {"pose": [1, 2, 0.3], "twist": [1, 0, 1], "lengths": {"L": 0.4}}),
    (rk.planar(1, 1, 1), "pose_ik", {"pose": [5, 0, 0]}),
    (walk("Rz(q1) Tx(a) Rz(q2) Tx(b) Rz(q3) Tx(c)"), "workspace", {}),
    (PPR, "workspace", {"limits": [("a", "b"), ("c", "d"), (0, "2 pi/3")]}),
    (CYLINDER, "workspace", {"limits": [(-2, 2), (0, "H"), ("a", "b")]}),
    (rk.planar(2, 1), "numerical_ik", {"q": [0.2, 1], "target": [1, 2], "tol": 1e-4}),
    (rk.planar(2, 1), "numerical_ik", {"q": [0, 0], "target": [2, 0], "iterations": 3}),
    (ELBOW, "control", {"q": [0, 0.5, -1], "gains": [1, 3, 4], "frame": "path", **HELIX}),
    (rk.planar(1, 1, 1), "control", {"q": [0, 1, 1], "motion": [1, 1], "time_constants": 0.5}),
]
