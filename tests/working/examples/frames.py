"""Calls of `rk.explain` on frames, angles and screws, as (subject, topic, givens)."""

import numpy as np
import sympy as sp

import robokit as rk

R = rk.rot_z(0.4) @ rk.rot_y(-0.7) @ rk.rot_x(2.1)
HALF_TURN = "1/3 [-1, 2, -2; 2, -1, -2; -2, -2, -1]"
CHAIN = {"T_AB": "Rz(30°) Tx(2)", "T_cam_B": "[0,1,0,a; 1,0,0,0; 0,0,-1,2; 0,0,0,1]"}
WALK = rk.Arm.from_text("Rz(q1) Tz(h) Ry(-q2) Tx(l2) Tx(q3)")
EXAMPLES = [
    ("Rz(90°) fixed, Tx(2) moving, R([1, 1, 0], 60°) fixed", "frames", {"point": [1, "a", 0]}),
    ("Rz(θ) Tx(l1) Ry(30°) T(0, h/2, 1)", "frames", {"find": "T_inverse"}),
    ("Rx(a) fixed, Rz(b) fixed", "frames", {"vector": "1, 0, 2"}),
    (CHAIN, "frames", {"find": "T_A_cam", "vector": [1, 2, 3]}),
    ({"R_01": R.round(3), "R_21": "Rx(45°)"}, "frames", {"find": "R_20", "point": [1, 2, 3]}),
    (None, "euler", {"sequence": "fixed_yxz", "locked": "0, 90°, 0"}),
    (R.round(3), "euler", {"sequence": "moving_zyz", "omega": [1, 1, 2]}),
    ("Rx(30°) Rz(45°)", "euler", {"sequence": "moving_yxy", "initial": "Ry(90°)"}),
    ("Rz(20°) Ry(-90°) Rx(50°)", "euler", {"sequence": "fixed_xyz"}),
    ("90°, -45°, 30°", "euler", {"sequence": "fixed_zyx", "rates": [1, 0, "w"]}),
    ("a, pi/3, b", "euler", {"sequence": "moving_zxz"}),
    (R.round(3), "axis_angle", {"start": "Rx(30°)", "duration": 2}),
    (HALF_TURN, "axis_angle", {}),
    (np.eye(3), "axis_angle", {}),
    ("1, 0, 1, θ", "axis_angle", {}),
    (np.diag([1, 1, -1]), "axis_angle", {}),
    ("[cos(a), -sin(a), 0; 0, 0, -1; sin(a), cos(a), 0]", "axis_angle", {"time": "a"}),
    ("T(1, L, 3) Rz(90°)", "logarithm", {}),
    (rk.transform(rotation=R, translation=[1, 2, 3]).round(3), "logarithm", {}),
    ("Tx(2) R([0, 1, 1], pi)", "logarithm", {"angular_first": True}),
    ("T(1, 2, 2)", "logarithm", {}),
    ("0, 0, 1, 0, -L, h", "logarithm", {"angular_first": True, "theta": "θ"}),
    ([1, 2, 3, 0.3, -0.4, 1.2], "logarithm", {}),
    ([1, 2, 3, 0, 0, 0], "logarithm", {"theta": 2}),
    (WALK, "screws", {"q": WALK.symbols, "angular_first": True}),
    (WALK, "screws", {"q": [sp.pi / 2, 0, 1], "frame": "body"}),
    (rk.scara(), "screws", {"q": [0.3, -1, 0.1, 2]}),
    (WALK, "pose", {}),
    (rk.planar(2, 1), "pose", {"q": [0.3, 1.1]}),
    ("Rz(α) Ry(β)", "euler", {"sequence": "moving_xyz"}),
    ("Rz(a) Rz(b)", "euler", {"sequence": "fixed_zyz", "initial": "Rz(90°)"}),
]
