"""Arms whose DH frames are assigned, for test_printed_equations.py."""

import numpy as np

import robokit as rk

POLAR = rk.Arm.from_text("Rz(q1) Tz(h) Ry(-q2) Tx(l2) Tx(q3)")
SCARA = rk.Arm.from_text("Rz(q1) Tz(0.4) Tx(0.3) Rz(q2) Tx(0.25) Tz(-q3) Rz(-q4) Tz(-0.1)")
ON_A_RAIL = rk.Arm.from_text("Tz(h) Tx(q1) Rz(q2) Tx(L) Rx(beta) Rz(q3) Tx(M)")

EXAMPLES = [
    (POLAR, "dh", {"convention": "standard", "q": [np.pi / 2, 0.3, 1]}),
    (POLAR, "dh", {"convention": "modified", "offsets": False}),
    (SCARA, "dh", {"convention": "standard", "last_frame": "tool"}),
    (rk.Arm.from_text("Rz(q1) Tx(-L) Rx(90°) Tz(q2)"), "dh", {"frames": "given"}),
    (ON_A_RAIL, "dh", {"convention": "standard"}),
]
