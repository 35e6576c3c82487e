"""A lab's formula may spell its symbols in any way that `explain` accepts."""

import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from lab_tools import mark

import robokit as rk
from robokit.labs import Formula

S = sp.Symbol


def formula(names, reference):
    return Formula("f", points=1, symbols=dict.fromkeys(names, (0.3, 1.2)), reference=reference)


TIP = formula(
    ["l1", "l2", "q1", "q2"], lambda l1, l2, q1, q2: l1 * np.cos(q1) + l2 * np.cos(q1 + q2)
)


@pytest.mark.parametrize("length", ["l{}", "L{}", "l_{}"])
@pytest.mark.parametrize("angles", ["q1 q2", "th1 th2", "θ₁ θ₂", "theta_1 theta_2", "Q1 Q2"])
def test_a_lab_accepts_each_spelling_that_explain_does(length, angles):
    (a, b), l1, l2 = sp.symbols(angles), S(length.format(1)), S(length.format(2))
    x, y = l1 * sp.cos(a) + l2 * sp.cos(a + b), l1 * sp.sin(a) + l2 * sp.sin(a + b)
    working = rk.explain(rk.planar(*sp.symbols("l1 l2")), "jacobian")
    assert working.check(J=sp.Matrix([x, y]).jacobian([a, b]))
    assert mark(TIP, x)
    assert not mark(TIP, x.subs({a: b, b: a}, simultaneous=True))


def test_short_forms_stand_for_sines_and_cosines():
    l1, l2, c1, c2, s1, s2, c12 = sp.symbols("l1 l2 c1 c2 s1 s2 c12")
    assert mark(TIP, l1 * c1 + l2 * c12) and mark(TIP, l1 * c1 + l2 * (c1 * c2 - s1 * s2))
    assert not mark(TIP, l1 * c1 + l2 * c2)
    assert mark(formula(["theta2"], lambda theta2: np.sin(theta2)), s2)


@pytest.mark.parametrize("name", ["q1", "d1", "c1", "c3", "s23", "theta3", "q4"])
def test_a_joint_that_is_missing_or_slides_has_no_angle(name):
    exercise = formula(["q2", "d3"], lambda q2, d3: d3)
    assert mark(exercise, S("d3"))
    assert f"symbol `{name}`. Use only q2, d3" in mark(exercise, S(name)).message


def test_the_labs_own_names_come_first():
    exercise = formula(["q1", "c1", "L1", "l1", "l_1"], lambda q1, c1, L1, l1, l_1: [c1, L1, l1])
    assert mark(exercise, sp.symbols("c1 L1 l1", real=True))
    assert not mark(exercise, [sp.cos(S("q1")), S("L1"), S("l1")])
    assert not mark(exercise, sp.symbols("c1 l1 L1"))


def test_rates_and_angles_that_are_not_joints():
    assert mark(formula(["q1", "qd1"], lambda q1, qd1: qd1), S("theta_dot_1"))
    assert mark(formula(["q0", "qf"], lambda q0, qf: qf - q0), S("θ_f") - S("theta0"))


def test_functions_that_only_sympy_has_are_read_with_the_same_spellings():
    exercise, th1 = formula(["q1"], lambda q1: np.cos(q1)), S("th1")
    assert mark(exercise, sp.Max(S("c1"), -2)) and mark(exercise, sp.Derivative(sp.sin(th1), th1))
    assert mark(exercise, (sp.exp(sp.I * th1) + sp.exp(-sp.I * th1)) / 2)
    assert "complex number" in mark(exercise, sp.sqrt(-th1)).message


def test_checking_a_numeric_function_loads_no_sympy():
    code = (
        "import sys, robokit.labs, numpy as np;"
        "lab = robokit.labs.Lab('00_frames');"
        "assert lab.check('relative_pose', lambda A, B: np.linalg.inv(A) @ B);"
        "assert 'sympy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
