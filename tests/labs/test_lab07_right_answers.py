"""Inverse kinematics has many right answers. All must pass, and their near misses must not."""

from functools import partial
from itertools import product

import numpy as np
import pytest
from lab_tools import for_student, mark, written_answers

import robokit as rk
from robokit.tutor.labs.loading import find_definition

LAB = find_definition("07_inverse_kinematics")
RIGHT = written_answers("07_inverse_kinematics")["RIGHT"]
TURN = 2 * np.pi


def changed(id, change):
    return mark(LAB[id], lambda *args: change(RIGHT[id](*args)))


@pytest.mark.parametrize(("shoulder", "elbow", "wrist"), list(product([1, -1], repeat=3)))
def test_each_of_the_pumas_eight_branches_passes(shoulder, elbow, wrist):
    assert mark(
        LAB["puma_ik"], partial(RIGHT["puma_ik"], shoulder=shoulder, elbow=elbow, wrist=wrist)
    )


def test_any_solution_of_a_redundant_arm_passes():
    def from_elsewhere(arm, point, q0):
        return RIGHT["reach_point"](arm, point, q0 + 0.02 + TURN * ~arm.prismatic)

    assert mark(LAB["reach_point"], from_elsewhere)


def test_an_iteration_that_stops_short_fails():
    assert not changed("reach_point", lambda q: np.add(q, 1e-4))


def test_whole_turns_pass_for_angles_but_not_for_sliders():
    d1, q2 = RIGHT["q_cart"]
    assert mark(LAB["q_cart"], [d1, q2 - TURN])
    assert mark(LAB["q_cart"], [d1 - TURN, q2]).score == 1
    assert changed("scara_ik", lambda q: np.add(q, [TURN, -TURN, 0, 2 * TURN]))
    assert not changed("scara_ik", lambda q: np.add(q, [0, 0, TURN, 0]))
    assert changed("puma_ik", lambda q: np.add(q, TURN))
    by_hand = for_student(LAB["my_elbow"], RIGHT["my_elbow"], "")
    assert mark(LAB["my_elbow"], np.add(by_hand, [-360, 360]))


@pytest.mark.parametrize("half_turn", [np.pi, -np.pi])
def test_half_a_turn_may_go_either_way(half_turn):
    assert any(np.pi in case["solutions"] for case in LAB["shortest_move"].trials(0, ""))
    assert changed("shortest_move", lambda q: np.where(np.abs(q) == np.pi, half_turn, q))


@pytest.mark.parametrize("id", ["waist_arm_ik", "scara_ik"])
def test_branches_may_come_in_any_order_but_both_must_come(id):
    assert changed(id, lambda rows: rows[::-1])
    assert not changed(id, lambda rows: [*rows[:1], *rows[:1]])


def test_a_wrong_row_cannot_hide_among_right_ones():
    assert not changed("scara_ik", lambda rows: [*rows, [0, 0, 0, 0]] if len(rows) == 2 else rows)


def test_the_librarys_solver_is_refused():
    verdict = mark(LAB["reach_point"], lambda arm, point, q0: rk.ik(arm, point, q0=q0).q)
    assert verdict.score == 0 and "`ik`" in verdict.message
