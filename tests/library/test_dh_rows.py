"""A DH row gives the arm that was meant, or an error that says what to write."""

import numpy as np
import pytest
import sympy as sp

import robokit as rk

S = sp.Symbol


def third(row):
    return rk.Arm.from_dh([rk.Revolute(), rk.Revolute(a=1), row])


@pytest.mark.parametrize("kind", [rk.Revolute, rk.Prismatic])
@pytest.mark.parametrize("column", ["alpha", "theta"])
@pytest.mark.parametrize("angle", [90, -90.0, 180, 22.5, 7, sp.Integer(45), S("beta") + 30])
def test_an_angle_in_degrees_is_refused(kind, column, angle):
    with pytest.raises(ValueError, match=rf"{column} of joint 3 .* write np\.radians\(-?[\d.]+\)"):
        third(kind(**{column: angle}))


@pytest.mark.parametrize("angle", [1.5708, -6.2832, np.radians(450), 3 * sp.pi, S("beta") + sp.pi])
def test_an_angle_in_radians_is_kept(angle):
    assert third(rk.Revolute(alpha=angle, theta=angle)).dh[2].alpha == angle


def test_degrees_are_refused_for_a_symbol_too():
    with pytest.raises(ValueError, match=r"np\.radians\(90\)"):
        third(rk.Revolute(alpha=S("beta"))).subs({"beta": 90})


def test_limits_in_degrees_are_refused():
    with pytest.raises(ValueError, match=r"np\.radians\(\[-170, 170\]\)"):
        third(rk.Revolute(limits=(-170, 170)))
    with pytest.raises(ValueError, match=r"np\.radians\(\[0, 90\]\)"):
        rk.Arm.from_screws(np.eye(4), [[0, 0, 0, 0, 0, 1]], limits=[(0, 90)])
    for limits in [(-10, 10), (-1e16, np.inf), np.radians([-3600, 3600])]:
        assert third(rk.Revolute(limits=limits)).limits[2].tolist() == list(limits)
    assert third(rk.Prismatic(limits=(0, 170))).limits[2, 1] == 170


@pytest.mark.parametrize(
    ("row", "cure"),
    [
        *(
            (rk.Revolute(theta=S(x)), "theta=0")
            for x in ["theta3", "theta_3", r"\theta_{3}", "θ₃", "th3", "q3", "q2", "theta", "phi3"]
        ),
        (rk.Revolute(theta=S("theta3") + sp.pi / 2), "theta=pi/2"),
        (rk.Revolute(theta=sp.Function("theta3")(S("t"))), "theta=0"),
        (rk.Revolute(S("theta3")), "alpha=0"),
        (rk.Revolute(d=S("q3")), "d=0"),
        (rk.Prismatic(d=S("d3")), "d=0"),
        (rk.Prismatic(d=S("q3", real=True) + S("l1")), "d=l1"),
    ],
)
def test_a_joints_own_variable_is_refused(row, cure):
    with pytest.raises(ValueError, match=rf"joint's variable.*Write \w+\(\.\.\., {cure}\)"):
        third(row)


@pytest.mark.parametrize(
    "row",
    [
        rk.Revolute(d=S("d3"), a=S("a2"), alpha=S("alpha2"), theta=S("theta0")),
        rk.Revolute(theta=S("beta")),
        rk.Prismatic(theta=S("theta3"), d=S("l3")),
        rk.Prismatic(d=S("d0")),
    ],
)
def test_a_constant_may_be_a_symbol(row):
    assert third(row).dh[2] == row


def test_a_table_that_to_dh_gives_is_accepted():
    tool = rk.transform(rotation=rk.rot_z(1.4), translation=[np.cos(1.4), np.sin(1.4), 0])
    arm = rk.Arm.from_dh([rk.Revolute(theta=6.1)], tool=tool)
    made = arm.to_dh("standard")
    again = rk.Arm.from_dh(made.dh, convention="standard", base=made.base, tool=made.tool)
    assert np.allclose(again.pose([0.3]), arm.pose([0.3]))


def test_a_right_jacobian_passes_on_the_arm_that_the_error_asks_for():
    arm = rk.Arm.from_dh([rk.Revolute(theta=0), rk.Prismatic(alpha=np.pi / 2, d=0)])
    work = rk.explain(arm, "jacobian", rows="vx vy")
    assert work.check("[d2 cos(theta1), sin(theta1); d2 sin(theta1), -cos(theta1)]")
