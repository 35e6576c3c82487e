"""Lab 08 accepts either form of damped least squares, and its loop is the library's."""

import numpy as np
import pytest
from lab_tools import mark, solution_answers, written_answers

import robokit as rk
from robokit.tutor.labs.loading import find_definition

NAME = "08_resolved_rate"
LAB = find_definition(NAME)
RIGHT = written_answers(NAME)["RIGHT"]


@pytest.mark.parametrize("wide", [True, False])
def test_either_damped_form_passes(wide):
    def step(arm, q, v, dt, top_speed):
        J, price = rk.jacobian(arm, q)[: len(v)], v @ v / (4 * top_speed**2)
        if wide:
            return dt * J.T @ np.linalg.inv(J @ J.T + price * np.eye(len(v))) @ v
        return dt * np.linalg.inv(J.T @ J + price * np.eye(arm.n)) @ J.T @ v

    assert mark(LAB["safe_step"], step)


def test_a_safe_step_keeps_its_promise():
    for seed in range(10):
        for case in LAB["safe_step"].trials(seed, ""):
            step = solution_answers(NAME)["safe_step"](**case)
            assert np.linalg.norm(step) <= case["top_speed"] * case["dt"]


def test_whole_turns_pass_for_angles_but_not_for_sliders():
    def turned(joints):
        return lambda arm, *rest: RIGHT["drive"](arm, *rest) + 2 * np.pi * joints(arm)

    assert mark(LAB["drive"], turned(lambda arm: ~arm.prismatic))
    assert not mark(LAB["drive"], turned(lambda arm: arm.prismatic))


def test_drive_is_the_librarys_resolved_rate():
    for case in LAB["drive"].trials(0, ""):
        run = rk.resolved_rate(**case, dt=0.01, rows="vx vy vz wx wy wz")
        np.testing.assert_allclose(solution_answers(NAME)["drive"](**case), run.q, atol=1e-9)
