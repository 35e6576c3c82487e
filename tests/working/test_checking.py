"""`work.check` finds the first wrong step, names its slip, and carries errors forward."""

from dataclasses import replace

import numpy as np
import pytest
import sympy as sp
from working_tools import J_TWO, POLAR, TWO, d2, l1, l2, l3, random_arm

import robokit as rk

Q = np.array([0.4, 0.9, -1.3])


def by_hand(arm, slip):
    """The explicit form written out afresh, with one slip."""
    frames = arm.frames(Q)
    standard = (arm.convention == "standard") ^ ("DH rule" in slip)
    joints, before = frames[:-2] if standard else frames[1:-1], frames[:-2]
    Z = (before if slip.startswith("axis of") else joints)[:, :3, 2]
    Z = joints[:, 2, :3] if "row of R" in slip else Z
    O = (before if slip.startswith("origin of") else joints)[:, :3, 3]
    r = frames[-2 if slip == "tool left off" else -1, :3, 3] - O * ("from the base" not in slip)
    slides = arm.prismatic[:, None] & ("slider" not in slip)
    v = np.where(slides, Z, np.cross(r, Z) if "reversed" in slip else np.cross(Z, r))
    halves = [v, np.where(slides, 0, Z)]
    J = np.hstack(halves[::-1] if "swapped" in slip else halves).T
    return J.T if "transposed" in slip else J


EITHER = [
    "cross product reversed",
    "slider treated as turning",
    "v and ω swapped",
    "lever arm from the base",
    "axis from a row of R",
    "tool left off",
    "Jacobian transposed",
]
MODIFIED = ["axis of the frame before", "origin of the frame before"]


@pytest.mark.parametrize(
    ("convention", "slip"),
    [
        *(("modified", x) for x in [*EITHER, *MODIFIED, "standard DH rule on modified frames"]),
        *(("standard", x) for x in [*EITHER, "modified DH rule on standard frames"]),
    ],
)
def test_a_slip_in_the_columns_is_named_from_the_result_alone(convention, slip):
    arm = random_arm(7, "RPR", convention)
    work = rk.explain(arm, "jacobian", q=Q)
    assert work.check(by_hand(arm, ""))
    verdict = work.check(by_hand(arm, slip))
    assert (bool(verdict), verdict.mistake) == (False, slip)


@pytest.mark.parametrize(
    ("slip", "convention", "misread"),
    [
        ("twist sign", "modified", lambda row: replace(row, alpha=-row.alpha)),
        (
            "joint offset lost",
            "modified",
            lambda r: replace(r, **{"d" if r.prismatic else "theta": 0}),
        ),
        ("slider turned", "modified", lambda r: rk.Revolute(r.alpha, r.a, r.d, r.theta)),
        ("standard DH for modified", "standard", lambda row: row),
    ],
)
def test_a_misread_table_is_named(slip, convention, misread):
    arm = random_arm(8)
    theirs = rk.Arm.from_dh(map(misread, arm.dh), convention=convention, tool=arm.tool)
    assert rk.explain(arm, "pose", q=Q).check(theirs.pose(Q)).mistake == slip


def test_slips_in_propagation_and_statics_are_named():
    work = rk.explain(TWO, "propagation")
    assert work.check(v_2="-l1 s2 qd1, l1 c2 qd1, 0").mistake == "R for its transpose"
    assert work.check(J="l1 s2, 0; l1 c2 + l2, l2").mistake == "left in tool axes"
    statics, F = rk.explain(TWO, "statics"), sp.Matrix(sp.symbols("fx fy"))
    J = statics["J"]
    assert statics.check(J.T * F)
    assert statics.check(J=J, tau=-J.T * F).mistake == "torque sign"
    assert "cross product reversed; torque sign" in statics.check(-J.T * F).message
    assert statics.check(J * F).mistake == "J or J⁻¹ for Jᵀ"
    lost = "-l1 s1, -l2 s12; l1 c1, l2 c12"
    assert rk.explain(TWO, "jacobian").check(lost).mistake == "chain rule lost"


def test_where_two_slips_give_the_same_value_neither_is_named():
    # The 2R's first origin is the base's, so "from the base" and "the frame before" agree.
    verdict = rk.explain(TWO, "jacobian").check(r_2="l1 c1 + l2 c12, l1 s1 + l2 s12, 0")
    assert verdict.mistake == ""
    assert "More than one" in verdict.message


def test_the_first_wrong_step_is_found_and_the_error_carried_forward():
    work, start = rk.explain(TWO, "jacobian"), {"Z_2": [0, 0, 1], "r_2": "l2 c2, l2 s2, 0"}
    carried = "-l1 s1 - l2 s12, -l2 s2; l1 c1 + l2 c12, l2 c2"
    verdict = work.check(J=carried, **start)
    assert (bool(verdict), verdict.score, verdict.max_score, verdict.mistake) == (False, 2, 3, "")
    assert "first wrong step is `r_2`" in verdict.message
    assert "`J` follows" in verdict.message
    assert "`J` does not follow" in work.check(J=carried.replace("l2 c2", "c2"), **start).message


def test_a_wrong_velocity_is_carried_into_the_jacobian():
    verdict = rk.explain(TWO, "propagation").check(
        v_e="l1 s2 qd1, l2 (qd1 + qd2), 0", J_e="l1 s2, 0; l2, l2"
    )
    assert "`J_e` follows" in verdict.message


def test_the_reply_holds_nothing_of_the_answer():
    verdict = rk.explain(TWO, "jacobian").check(J_TWO.replace("l2 c12]", "l2 c2]"))
    assert "row 2 of column 2" in verdict.message
    assert not any(x in repr(verdict) for x in ("c12", "c₁₂", "cos", "l2"))


def test_rounding_passes_and_a_small_error_does_not():
    work = rk.explain(rk.puma560(), "jacobian", q=np.linspace(0.2, 1.2, 6))
    assert work.check(work["J"].round(2))
    assert work.check(work["J"].round(4).tolist())
    assert not work.check(work["J"] * 1.01)
    assert not work.check(work["J"].round(1))
    assert not rk.explain(TWO, "jacobian").check(J_TWO.replace("l1 c1", "1.001 l1 c1"))
    in_mm = rk.explain(rk.planar(400, 300), "jacobian", q=[0.3, 0.5])
    assert in_mm.check(in_mm["J"].round(1))
    assert not in_mm.check(in_mm["J"] * np.array([1, 1, 1, 1, 1, 1.2])[:, None])


def test_rows_may_be_left_out_only_where_none_were_asked_for():
    assert "on rows vx vy" in rk.explain(TWO, "jacobian").check(J_TWO).message
    assert "a 3×2 matrix" in rk.explain(TWO, "jacobian", rows="vx vy wz").check(J_TWO).message


def test_blanks_and_unknown_steps():
    work = rk.explain(TWO, "jacobian")
    assert [work.check(x).status for x in (..., None, " ")] == ["blank"] * 3
    assert work.check(Z2=(0, 0, 1), p="l1 c1 + l2 c12, l1 s1 + l2 s12")
    with pytest.raises(TypeError, match="the steps are T_01"):
        work.check(K=1)


@pytest.mark.parametrize(
    ("mine", "outcome"),
    [
        ("s2 = 0 or d3 = 0", ""),
        ("d3 = 0; q2 = 0, π", ""),
        ("θ2 = 0 or pi or d3 = 0", ""),
        ("q2 = k pi or q3 = 0", ""),
        ("d3^2 s2", ""),
        ([["s2"], [sp.Symbol("d3")]], ""),
        ("s2 = 0", "missing"),
        ("q2 = 0 or d3 = 0", "missing"),
        ("s2 = 0 and d3 = 0", "missing"),
        ("never", "missing"),
        ("c2 = 0 or d3 = 0", "not singular"),
        ("s2 = 0 or d3 = 0 or s1 = 0", "not singular"),
        ("s2 = 0, d3 = 0", "`and` or `or`"),
    ],
    ids=str,
)
def test_a_singular_set_passes_in_any_form(mine, outcome):
    verdict = rk.explain(POLAR, "singularities").check(mine)
    assert bool(verdict) == (not outcome)
    assert outcome in verdict.message


def test_branches_are_carried_forward_from_a_wrong_determinant():
    work = rk.explain(TWO, "singularities")
    assert "`branches` follows" in work.check(det_J="l1 l2 c2", branches="q2 = ±90°").message
    assert work.check("q2 = 0").mistake == "singular case missed"
    wide = rk.explain(rk.planar(l1, l2, l3), "singularities", rows="vx vy")
    assert wide.check("s2 = s23 = 0")
    assert not wide.check("s2 = 0 or s3 = 0")


def test_a_subspace_passes_in_any_basis():
    work = rk.explain(TWO, "singularities", q=[sp.Symbol("q1"), 0])
    assert work.check(rank=1, null_space="-2 l2, 2 l1 + 2 l2", lost_directions="[c1; s1]")
    assert not work.check(null_space="1, -1")
    assert not work.check(null_space="0, 0")
    folded = rk.explain(POLAR, "singularities", q=[0, 0, 0])
    assert folded.check(null_space=[[1, 1, 0], [1, -1, 0]])
    assert "do not span" in folded.check(null_space=[[1, 1, 0], [2, 2, 0]]).message
    assert rk.explain(TWO, "singularities", q=[0, 1]).check(null_space="none")


def test_ik_formulas_are_judged_on_targets():
    work, c2 = rk.explain(TWO, "ik"), "(x^2 + y^2 - l1^2 - l2^2)/(2 l1 l2)"
    q1 = "atan2(y, x) - atan2(l2 s2, l1 + l2 c2)"
    assert work.check(c_2=c2, s_2="±sqrt(1 - c2^2)", q_2=f"±acos({c2})", q_1=q1).message == ""
    assert work.check(**{name: work[name] for name in work.names})
    assert "another value too" in work.check(q_2=f"acos({c2})").message
    assert not work.check(q_1=q1.replace(" - ", " + "))
    assert not work.check(q_2="q2")
    assert work.check(q_1=q1.replace("atan2(y, x)", "atan(y/x)")).mistake == "atan for atan2"


def test_ik_solutions_pass_in_any_order_and_a_turn_apart():
    work = rk.explain(rk.planar(1, 1), "ik", target=[1, 1])
    assert work.check("90°, -90°; 2 pi, 1.57").message == ""
    assert "more solutions" in work.check([0, np.pi / 2]).message
    assert work.check("0, -pi/2").mistake == "elbow flipped, shoulder kept"
    assert work.check("pi, pi/2").mistake == "atan for atan2"
    assert not work.check("none")
    assert not work.check(q_1="1e99")
    assert rk.explain(rk.planar(1, 1), "ik", target=[3, 0]).check("none")


def test_a_check_works_where_the_slips_are_hidden(monkeypatch):
    monkeypatch.setattr("robokit.tutor.working.diagnosis.content_names", lambda kind: [])
    work = rk.explain(rk.stanford(d2), "jacobian")
    assert work.check(work["J"])
    verdict = work.check(np.roll(work["J"], 3, axis=0))  # Its v and ω are swapped.
    assert (verdict.status, verdict.mistake) == ("wrong", "")
