"""Arms from a walk or a pasted table, and arms with locked joints."""

import numpy as np
import pytest
import sympy as sp

import robokit as rk

Q = [0.3, -0.7, 0.4]


def by_hand(q1, q2, q3):
    turn, slide = (lambda R: rk.transform(rotation=R)), (lambda *p: rk.transform(translation=p))
    upper = turn(rk.rot_z(q1)) @ slide(0, 0, 0.5) @ turn(rk.rot_y(np.pi / 2 - q2))
    return upper @ turn(rk.rot_x(np.pi / 6)) @ slide(0.3 - q3, 0, 0)


@pytest.mark.parametrize(
    "walk",
    [
        "Rz(q1) Tz(0.5) Ry(-q2+90°) Rx(pi/6) Tx(0.3) Tx(-q3)",
        "rz(Q1), tz(0,5),\r\nRY(π/2 − q₂); Rx(30 deg) → Tx(30 cm - q_3)",
        "Rot(z, q1) * Trans(z, 1/2) · R_y(-(q2 - pi/2)) Rotx(np.pi/6) Dx(300mm - q3).",
    ],
)
def test_a_walk_is_the_product_of_its_moves(walk):
    np.testing.assert_allclose(rk.Arm.from_text(walk).pose(Q), by_hand(*Q), atol=1e-12)


def test_other_names_are_constants():
    arm = rk.Arm.from_text("Rz(q1) Tz(height/2) Ry(-q2+90°) Rx(beta) Tx(3m1 - q3)")
    assert arm.symbols == sp.symbols("q1:4")
    numeric = arm.subs({"height": 1, "beta": np.pi / 6, "m1": 0.1})
    np.testing.assert_allclose(numeric.pose(Q), by_hand(*Q), atol=1e-12)


@pytest.mark.parametrize(
    ("walk", "message"),
    [
        ("", "no joint"),
        ("Rz(q2) Tx(1)", "expected q1 next"),
        ("Rz(q1) Rz(q1)", "expected q2 next"),
        ("Rz(2 q1)", "geared"),
        ("Rz(q1) Rx(90)", "write 90°"),
        ("Rz(q1) Rz(theta2)", "write q2"),
        ("Rz(q1) Tx(90°)", "a length"),
        ("Rz(q1) Tx(1", "Cannot read 'Tx"),
        ("Rz(q1) Tx(print(1))", "Cannot read"),
    ],
)
def test_a_bad_walk_is_refused(walk, message):
    with pytest.raises(ValueError, match=message):
        rk.Arm.from_text(walk)


@pytest.mark.parametrize("gap", ["\t", ",", "  "])
def test_a_pasted_table_may_hold_symbols(gap):
    text = "\nα a d θ\n90° 0 h q1\n0 L 0 q2\n".replace(" ", gap)
    arm = rk.Arm.from_text(text, convention="standard").subs({"h": 1, "L": 2})
    np.testing.assert_allclose(arm.pose([0, np.pi / 2])[:3, 3], [0, 0, 3], atol=1e-12)
    with pytest.raises(ValueError, match="which DH convention"):
        rk.Arm.from_text(text)


@pytest.mark.parametrize("held", [{1: 0.3}, {2: -0.7}, {3: 0.4}, {1: 0.3, 2: -0.7}])
@pytest.mark.parametrize("convention", [None, "standard", "modified"])
def test_a_locked_arm_has_the_same_pose(held, convention):
    walk = "Rz(q1) Tz(0.5) Ry(-q2+90°) Rx(pi/6) Tx(0.3 - q3)"
    arm = rk.Arm.from_text(walk, convention=convention).locked(held)
    rest = [x for i, x in enumerate(Q, 1) if i not in held]
    np.testing.assert_allclose(arm.pose(rest), by_hand(*Q), atol=1e-12)


@pytest.mark.parametrize("held", [{0: 1}, {3: 1}, {1: 0, 2: 0}, [1]])
def test_locking_needs_a_joints_number_and_one_that_moves(held):
    with pytest.raises(ValueError, match="expected"):
        rk.planar(1, 1).locked(held)
