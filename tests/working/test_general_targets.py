"""Redundant tasks, paths, rules in symbols, labelled coordinates and columns in a link's frame."""

import numpy as np
import pytest
import sympy as sp

import robokit as rk

walk = rk.Arm.from_text
FOUR = walk("Rz(q1) Ry(q2) Ty(0.3) Rz(q3) Tz(0.6) Ry(q4) Tx(0.5)")
RPR = walk("Rz(q1) Tx(q2) Rz(q3) Tx(L)")
CYLINDER = walk("Rz(q1) Tz(q2) Tx(q3)")


def at(value, values):
    return np.array(sp.Matrix(value).subs(values), dtype=float)


def test_a_redundant_task_takes_any_solution():
    q = np.array([0.3, 1, -0.7, 0.4])
    limits = [(0.25, 0.31), None, None, None]
    work = rk.explain(FOUR, "ik", target=FOUR.pose(q)[:3, 3], limits=limits)
    assert work.check(q, count="infinite", allowed=q)
    assert not work.check(count=2) and not work.check(q + 0.1)
    assert np.allclose(FOUR.pose(work["q"][0])[:3, 3], FOUR.pose(q)[:3, 3])
    assert not 0.25 <= work["q"][0, 0] <= 0.31 and not work.check(allowed=work["q"])


@pytest.mark.parametrize(("target", "count"), [([4, 0], 1), ([5, 0], 0), ("x, y", "infinite")])
def test_spare_joints_do_not_always_give_infinitely_many(target, count):
    assert rk.explain(rk.planar(1, 1, 1, 1), "ik", target=target)["count"] == count


def test_the_working_names_the_task_that_it_solves():
    assert "own task, 'vx vy wz'" in " ".join(str(rk.explain(RPR, "ik")).split())


def test_the_joints_follow_a_path():
    givens = {"heading": "s - 1", "lengths": {"L": 0.5}, "limits": [None, (0, 9), None]}
    work = rk.explain(RPR, "ik", target="3 - s, 2 s", **givens)
    rows = at(work["q"], {"s": 0.25})
    assert np.allclose(RPR.subs({"L": 0.5}).pose(rows)[:, :2, 3], [2.75, 0.5])
    assert np.allclose(np.cos(rows[:, 0] + rows[:, 2] + 0.75), 1)
    good, bad = work["q"][np.argsort(-rows[:, 1])]
    assert work.check(bad, allowed=good, count=2, count_allowed=1)
    assert not work.check(allowed=bad) and not work.check(q_3="s - q1")


def test_limits_leave_some_branches_with_no_target():
    polar = walk("Rz(q1) Tz(h) Ry(-q2) Tx(q3)")
    for tilt, count in [(None, 2), (("-90°", "90°"), 1), (("-90°", "95°"), 2)]:
        assert rk.explain(polar, "ik", limits=[None, tilt, (0, "D")])["count_allowed"] == count


def test_the_gradient_rule_in_symbols_descends_the_squared_error():
    work = rk.explain(FOUR, "numerical_ik", method="gradient", q=FOUR.symbols, target="x, y, z")
    q, target = np.array([0.3, 1, -0.7, 0.4]), np.array([0.2, 0.1, 0.5])
    ahead, behind = (FOUR.pose(q + h * np.eye(4))[:, :3, 3] - target for h in (1e-6, -1e-6))
    slope = (ahead**2 - behind**2).sum(axis=1) / 4e-6
    values = dict(zip([*FOUR.symbols, "x", "y", "z", "alpha"], [*q, *target, 0.3], strict=True))
    assert np.allclose(at(work["gradient"], values).ravel(), q - 0.3 * slope)
    assert "Newton" not in str(work)


def test_coordinates_are_simplified_and_read_by_their_labels():
    work = rk.explain(CYLINDER, "representations", position="cylindrical", q_dot=[1, 2, 3])
    q1, q2, q3 = CYLINDER.symbols
    assert [*work["x"]] == [q3, q1, q2]
    assert str(work).index("The position's coordinates") < str(work).index("A column for each")
    for answer in ("φ = q1, h = q2, r = q3", "(θ, z, ρ) = (q1, q2, q3)", "x = (q3, q1, q2)"):
        assert work.check(x=answer)
    assert work.check(x_dot="φ̇ = 1, ż = 2, ṙ = 3")
    assert "Not yet" in str(work.check(x="r = q1, φ = q3, z = q2"))
    assert "could not be read" in str(work.check(x="a = q1, b = q2, c = q3"))
    work = rk.explain(walk("Rz(q1) Ry(q2) Tz(q3)"), "representations", position="spherical")
    assert work.check(x="polar = q2, azimuth = q1, r = q3")


@pytest.mark.parametrize("convention", ["standard", "modified"])
@pytest.mark.parametrize("frame", [1, 2, "tool"])
def test_columns_built_in_a_frame_are_those_of_the_jacobian(convention, frame):
    rows = [rk.Revolute(alpha=sp.pi / 2, a=0.2), rk.Prismatic(alpha=sp.pi / 2), rk.Revolute(a=0.7)]
    arm, q = (
        rk.Arm.from_dh(rows, convention=convention, tool=rk.transform(translation=[1, 0, 2])),
        [0.3, 0.8, -1],
    )
    work = rk.explain(arm, "jacobian", frame=frame)
    columns = [work[f"J_{i}_in_{'e' if frame == 'tool' else frame}"] for i in (1, 2, 3)]
    J = at(sp.Matrix.hstack(*columns), dict(zip(arm.symbols, q, strict=True)))
    assert np.allclose(J, rk.jacobian(arm, q, frame=frame))
