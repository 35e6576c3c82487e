"""Calls of `rk.explain` for the Jacobian topics. Every equation that they print is tested."""

import sympy as sp
from sympy import pi

import robokit as rk

q1, q2, q3, q4, l1, l2, F, m, v = sp.symbols("q1 q2 q3 q4 l1 l2 F m v")
TWO, THREE = rk.planar(l1, l2), rk.planar(1, 1, 1)
ELBOW = rk.Arm.from_text("Rz(q1) Tz(h) Ry(-q2) Tx(l2) Ry(-q3) Tx(l3)")
POLAR = rk.Arm.from_text("Rz(q1) Tz(h) Ry(-q2) Tx(q3)")
ROWS = [rk.Revolute(alpha=pi / 2, d=0.4), rk.Revolute(a=0.7), rk.Revolute(a=0.3)]
TABLE = rk.Arm.from_dh(ROWS, convention="standard")
FOUR = rk.Arm.from_text("Rz(q1) Ry(q2) Tz(q3) Ry(q4) Tz(l1)")
Q = [0.3, -0.8, 1.1]

EXAMPLES = [
    (ELBOW, "jacobian", {"method": "differentiate", "rows": "vx vy vz"}),
    (POLAR, "jacobian", {"frame": 2}),
    (TABLE, "jacobian", {"frame": "tool"}),
    (POLAR, "representations", {"position": "spherical"}),
    (TWO, "singularities", {}),
    (ELBOW, "singularities", {}),
    (POLAR, "singularities", {}),
    (THREE, "singularities", {"rows": "vx vy"}),
    (FOUR, "singularities", {"rows": "vx vy vz"}),
    (rk.stanford(), "singularities", {}),
    (ELBOW, "singularities", {"q": [q1, q2, 0]}),
    (TABLE, "singularities", {"q": [0.3, 0.5, 3.1416]}),
    (ELBOW, "square_jacobian", {"poses": [[q1, pi / 2, 0], [0, 0, pi / 2]]}),
    (
        rk.planar(l1, l1, l1),
        "wide_jacobian",
        {"rows": "vx vy", "q": [0, pi / 2, 0], "velocity": [v, 0]},
    ),
    (FOUR, "tall_jacobian", {"frame": 2, "q": [q1, pi / 2, q3, 0]}),
    (TWO, "rates", {"velocity": [v, 0]}),
    (TWO, "rates", {"q": [q1, 0], "velocity": [1, 0]}),
    (THREE, "rates", {"q": [0, pi / 2, pi / 6], "velocity": [1, -2]}),
    (TABLE, "rates", {"q": Q, "velocity": [1, 0, 0.5]}),
    (TABLE, "rates", {"q": [0.3, 0.5, 0], "velocity": [1, 0, 0.5]}),
    (TABLE, "rates", {"q": Q, "velocity": [1, 0, 0, 0, 0, 1]}),
    (rk.stanford(), "rates", {"q": [*Q, *Q], "velocity": [1, 0, 0, 0, 0, 1]}),
    (POLAR, "rates", {"q": [0, pi / 4, 2], "q_dot": [1, v, 0]}),
    (TWO, "acceleration", {}),
    (TWO, "acceleration", {"q": [0, pi / 2], "q_dot": [1, -1], "acceleration": [0, 0]}),
    (TWO, "acceleration", {"q": [0, pi], "q_dot": [1, 0], "acceleration": [0, 1]}),
    (THREE, "acceleration", {"q": Q, "q_dot": [1, 0, 2], "acceleration": [1, 0]}),
    (POLAR, "representations", {"position": "cylindrical"}),
    (ELBOW, "representations", {"q": [0, 0, pi / 2], "position": "spherical", "q_dot": [1, 0, v]}),
    (ELBOW, "representations", {"position": None, "orientation": "zyz"}),
    (TABLE, "representations", {"q": Q, "orientation": "fixed_xyz", "q_dot": Q}),
    (TWO, "statics", {"force": [F, 0], "axes": "base", "q_s": [q1, 0]}),
    (ELBOW, "statics", {"q": [0, q2, 0], "weight": [0, 0, -m], "centre": [l1, 0, 0]}),
    (TABLE, "statics", {"method": "propagation"}),
    (POLAR, "propagation", {"force": [F, 0, 0]}),
    (TABLE, "propagation", {"q": Q, "q_dot": Q}),
]
