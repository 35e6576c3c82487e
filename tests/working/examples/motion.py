"""Calls of `rk.explain` on timing laws and paths, as (subject, topic, givens)."""

import sympy as sp

import robokit as rk

L, T, V, A, u, w = sp.symbols("L T V A u w")
JOINT_PATH = rk.cubic([0, 1], [1, -0.5], 1, v0=[2, 0], vf=[0, 1])
LAWS = [
    (rk.cubic(0.2, 1.5, 2, v0=0.3, vf=-0.4), {"v_max": 1, "a_max": 2, "t": 0.5}),
    (rk.quintic(0, L, T), {"v_max": V, "a_max": A}),
    (rk.quintic([0, 1], [2, -0.4], 1), {"v_max": [1, 2], "a_max": [3, 7], "j_max": [30, 70]}),
    (rk.cubic(0, L, T, v0=u, vf=w), {}),
    (rk.cubic(10, 50, T, vf=20), {"v_max": 80}),
    (rk.spline([1, 2, 2.5, 4], [40, 80, -30, 20]), {"v_max": 200, "a_max": 900}),
    (rk.trapezoid([1, -0.5], [0, 0.3], v_max=[0.5, 0.9], a_max=[0.7, 0.5]), {}),
    (rk.trapezoid(1.5, 0, v_max=2, a_max=4, v0=1.2), {"t": 0.5}),
    (rk.trapezoid([0, 0, 1], [2, 1, 1], v_max=1, a_max=2, v0=[0.5, 0, 0]), {}),
    (rk.trapezoid(0, L, v_max=V, a_max=A), {}),
    (rk.trapezoid(0, L, v_max=V, a_max=A, v0=u, vf=w), {}),
    (rk.trapezoid(0, L, a_max=A), {"v_max": V}),
    (rk.trapezoid(0, 3, a_max=2, duration=4), {}),
    (rk.trapezoid(0, L, v_max=V, duration=T), {}),
    (rk.trapezoid(0, L, a_max=A, duration=T), {}),
    ("L (t/T - sin(2 pi t/T)/(2 pi))", {"duration": "T", "v_max": "V", "a_max": "A"}),
    (rk.spline([0, T, 2 * T], [[0, 0], [L, 1], [3 * L, 0]]), {}),
    (rk.cubic([0, 0], [L, 2 * L], T), {"v_max": V}),
    ("Δ (1 - cos(ω t))/2", {"duration": "pi/ω"}),
    (JOINT_PATH.timed(rk.cubic(0, 1, 3)), {"t": 1.5, "v_max": [1, 2]}),
    (rk.cubic(0, 1, 2), {"along": "sin(s), 2 s^2", "v_max": 1}),
    (rk.polynomial(0.2, 1.37, 1.7, degree=7, v0=0.31, jf=2), {}),
    ([rk.polynomial(0, L, T, degree=7), "L (1 - cos(pi t/T))/2"], {"a_max": A}),
    ([rk.cubic(0, 2, 1), rk.trapezoid(0, 2, a_max=1)], {"v_max": 1, "a_max": 3}),
]
HELIX = rk.helix([1, 0.2, 0], centre=[0.3, 0, 0], angle=-4, rise=0.9)
SPIRAL = "R cos(s), R sin(s), h s"
PATHS = [
    (HELIX.timed(rk.quintic(0, 1, 3)), {"t": 1.2, "v_max": 1, "a_max": 2}),
    (HELIX, {"v_max": 0.8, "a_max": 1.3, "a_across": 0.5}),
    (SPIRAL, {}),
    (SPIRAL, {"s_end": "4 pi", "v_max": V, "a_max": A}),
    ("0.3 cos(s), 0.3 sin(s), 0.1 s", {"s_end": 10, "v_max": 1, "a_total": 5}),
    ("-2 sin(2 pi s), cos(2 pi s)", {"law": "t/T", "duration": T, "v_max": 3, "a_max": 5}),
    ("s, s^2", {"s": 1}),
    (rk.arc([L, 0], centre=[0, 0], angle=2 * sp.pi).timed(rk.cubic(0, 1, T)), {"t": T / 2}),
    (rk.line([0, 0], [3, 4]).timed(rk.trapezoid(0, 5, v_max=1, a_max=2)), {"t": 0.25}),
    (rk.line([1, 0], [4, 4]), {"angles": "0, 1", "v0": V, "omega0": V / 5, "duration": T}),
    ("s, s^2", {"vf": [1, 2], "duration": 2, "degree": 3, "t": 0.5}),
]
EXAMPLES = [(law, "timing", givens) for law, givens in LAWS]
EXAMPLES += [(path, "path", givens) for path, givens in PATHS]
