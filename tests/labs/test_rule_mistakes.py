"""A mistake can be made on any arm, with numbers or symbols, and leaves nothing behind."""

import numpy as np
import pytest
import sympy as sp
from lab_tools import all_rules
from numpy.testing import assert_allclose

import robokit as rk
from robokit.content.mistakes.hidden.ch00_frames import CHAIN, links_of, table_of
from robokit.content.mistakes.hidden.ch02_velocity_propagation import tool_twist
from robokit.content.mistakes.hidden.ch03_explicit_form import COLUMNS, FROM_BASE, SWAPPED
from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import array_of
from robokit.labs import general_arm, random_q

RULES, RNG = all_rules(), np.random.default_rng(0)
ARM = general_arm(RNG, "RPRR")
STANDARD = rk.Arm.from_dh(ARM.dh, convention="standard", tool=ARM.tool)
Q, Q_DOT = random_q(RNG, ARM), np.array([1, -2, 3, 2])


def pose_of(arm, q):
    """For an arm that has a DH table, in either convention."""
    links = links_of(table_of(arm), arm.prismatic, array_of(q), str(arm.convention))
    return array_of(arm.base) @ CHAIN(links=links, tool=array_of(arm.tool))


@plain_arrays()
def jacobian_of(arm, q):
    (Z, O), frames = arm.axes(q), arm.frames(q)
    joints = frames[:-2] if arm.convention == "standard" else frames[1:-1]
    return COLUMNS(
        Z=Z, O=O, p=frames[-1, :3, 3], slides=arm.prismatic, frames=frames, joints=joints
    )


def twist_of(arm, q):
    return tool_twist(arm, q, Q_DOT[: arm.n], arm.convention)


ROUTINES = {
    pose_of: ["JOINT", "LINK", "CHAIN"],
    twist_of: ["STEP", "SPIN", "VELOCITY", "IN_BASE_AXES"],
    jacobian_of: ["COLUMNS"],
}
PAIRS = [
    (f, mistake) for f, names in ROUTINES.items() for x in names for mistake in RULES[x].mistakes
]
each_mistake = pytest.mark.parametrize(
    ("routine", "mistake"), PAIRS, ids=[x.known.name for _, x in PAIRS]
)


@pytest.mark.parametrize("arm", [ARM, STANDARD])
def test_with_no_mistake_each_routine_agrees_with_the_library(arm):
    J = rk.jacobian(arm, Q, method="finite_difference")
    assert_allclose(pose_of(arm, Q), arm.pose(Q), atol=1e-12)
    assert_allclose(jacobian_of(arm, Q), J, atol=1e-8)
    assert_allclose(twist_of(arm, Q).ravel(), J @ Q_DOT, atol=1e-8)


@each_mistake
def test_a_general_arm_shows_each_mistake(routine, mistake):
    right = routine(ARM, Q)
    assert np.abs(mistake.made_in(routine)(ARM, Q) - right).max() > 1e-3
    assert_allclose(routine(ARM, Q), right)


@each_mistake
def test_symbols_give_what_numbers_give(routine, mistake):
    l1 = sp.Symbol("l1")
    rows = [rk.Revolute(d=l1), rk.Prismatic(alpha=np.pi / 2, a=l1, d=1)]
    arm, mistaken = (
        rk.Arm.from_dh(rows, tool=rk.transform(translation=[1, 0, 0])),
        mistake.made_in(routine),
    )
    values = dict(zip([l1, *arm.symbols], [0.7, 0.4, 0.6], strict=True))
    exact = sp.Matrix(mistaken(arm, arm.symbols)).subs(values)
    assert_allclose(np.array(exact, float), mistaken(arm.subs({l1: 0.7}), [0.4, 0.6]), atol=1e-12)


def test_two_mistakes_can_be_made_at_once():
    J = SWAPPED.made_in(FROM_BASE.made_in(jacobian_of))(ARM, Q)
    Z, p = ARM.axes(Q).directions, ARM.pose(Q)[:3, 3]
    assert_allclose(J[:, 2], [*Z[2], *np.cross(Z[2], p)])


def test_a_mistake_ends_with_an_error_in_its_routine():
    with pytest.raises(ValueError, match="one for each joint"):
        SWAPPED.made_in(jacobian_of)(ARM, [0])
    assert_allclose(jacobian_of(ARM, Q), rk.jacobian(ARM, Q), atol=1e-12)
