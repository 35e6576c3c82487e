"""An error says what came, and what was expected."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest

import robokit as rk

ARM, Q = rk.planar(1, 1), [0.3, 0.4]
OF_Q = [
    ARM.pose,
    ARM.frames,
    ARM.axes,
    lambda q: rk.jacobian(ARM, q),
    lambda q: rk.jacobian(ARM, q, method="finite_difference"),
    lambda q: rk.analytic_jacobian(ARM, q, orientation=None),
    lambda q: rk.singularity(ARM, q),
    lambda q: rk.manipulability(ARM, q),
    lambda q: rk.joint_torques(ARM, q, [1, 0, 0]),
    lambda q: rk.propagate_velocity(ARM, q, Q),
]


@pytest.mark.parametrize("function", OF_Q)
@pytest.mark.parametrize(
    ("q", "words"),
    [
        ([1, 2, 3], "q has 3 values; expected 2"),
        (np.zeros((2, 5)), r"q has shape \(2, 5\); expected 2"),
        ([0, np.nan], r"q\[1\] is NaN; expected a finite number"),
        (np.array([np.inf, 0]), r"q\[0\] is inf"),
        ("12", "q is '12'; expected real numbers"),
        ([1j, 0], "expected real numbers"),
        (None, "q is None"),
    ],
)
def test_a_bad_q_is_refused_even_after_a_good_one(function, q, words):
    function(Q)
    with pytest.raises((ValueError, TypeError), match=words):
        function(q)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: rk.jacobian(ARM, Q, frame="world"), "frame is 'world'; expected 'base', 'tool'"),
        (lambda: rk.jacobian(ARM, Q, frame=3), "from 0 to 2"),
        (lambda: rk.jacobian(ARM, Q, rows="x y"), "rows is 'x y'; expected names out of vx"),
        (lambda: rk.jacobian(ARM, Q, method="fd"), "method is 'fd'; expected one of 'explicit'"),
        (lambda: rk.jacobian(Q, ARM), "arm is a list; expected an Arm"),
        (lambda: rk.Arm.from_dh([rk.Revolute()], convention="craig"), "'modified', 'standard'"),
        (lambda: rk.Arm.from_dh([(0, 0, 0, 0)]), r"expected a list of Revolute\("),
        (lambda: rk.Arm.from_dh([rk.Revolute()], tool=2 * np.eye(4)), "last row of tool"),
        (lambda: rk.rate_matrix("euler", [1, 1, 1]), "'euler'; expected one of .*'zyz'"),
        (lambda: rk.joint_torques(ARM, Q, [1, 2]), "wrench has 2 values; expected 6"),
        (lambda: rk.cubic(0, 1, 0), "duration is 0; expected more than 0"),
        (lambda: rk.ik_closed_form(rk.ur5(), np.eye(4)), r"ik\(arm, target\) works on any arm"),
    ],
)
def test_a_bad_option_lists_the_good_ones(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()


def test_an_arm_cannot_be_changed():
    with pytest.raises(dataclasses.FrozenInstanceError):
        ARM.dh = ()
    for array in (ARM.tool, ARM.limits, ARM.prismatic):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_importing_and_using_numbers_loads_numpy_alone():
    code = (
        "import sys, numpy; before = set(sys.modules); import robokit as rk\n"
        "rk.jacobian(rk.stanford(), [1] * 6)\n"
        "print(*{x.split('.')[0] for x in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert set(loaded) - {"numpy"} == {"robokit"}
