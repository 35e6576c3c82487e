"""Calls of `rk.explain` that fit a law, find a 2R arm's edges, or hand a part over."""

import robokit as rk

WAVES = "a sin(pi t/T) + b cos(pi t/T) + c t + d"
RPR = rk.Arm.from_text("Rz(q1) Tx(0.5) Ty(q2) Rz(q3) Tx(1)")
HELD = {"holder": rk.planar(2, 1), "holder_q": [0.4, 1], "holder_rates": [1, -2]}
BASE = [[0, -1, 1], [1, 0, 4], [0, 0, 1]]

EXAMPLES = [
    (WAVES, "fitting", {"duration": "T", "q0": "A", "qf": "B", "v0": "V", "vf": 0}),
    ("a + b t + c e^(-t)", "fitting", {"duration": 1.5, "q0": 0, "qf": 1, "vf": -1}),
    ("a t + b t^2 + c t^3", "fitting", {"duration": 2, "qf": 1, "af": 0}),
    ("a + b t", "fitting", {"duration": 1, "q0": 0, "qf": 1, "v0": 0}),
    (rk.planar(1, 0.8), "workspace", {"limits": [(0, "30°"), ("-90°", "120°")]}),
    (RPR, "pose_ik", {"base": BASE, "limits": [None, (0, 9), None], **HELD}),
]
