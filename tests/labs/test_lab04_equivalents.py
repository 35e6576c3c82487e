"""Lab 04 takes every description of the right rotation, and no near miss."""

import numpy as np
import pytest
from lab_tools import mark, solution_answers

from robokit.tutor.labs.loading import find_definition

NAME = "04_representations"


def score(id, change):
    """The mark for the solution with `change` applied to its result."""
    solution = solution_answers(NAME)[id]
    return mark(find_definition(NAME)[id], lambda R: change(solution(R))).score


def another_triple_at_the_lock(angles):
    alpha, beta, gamma = angles
    shift = 1.234 * (abs(np.sin(beta)) < 1e-9)
    return alpha + shift, beta, gamma - shift * np.cos(beta)


def other_axis_at_a_half_turn(pair):
    r, x = pair
    return -r if np.isclose(np.linalg.norm(r), np.pi) else r, x


def the_long_way_round(pair):
    r, x = pair
    return r - 2 * np.pi * r / (np.linalg.norm(r) or 1), x


@pytest.mark.parametrize(
    ("change", "points"),
    [
        (lambda x: (x[0] + np.pi, -x[1], x[2] + np.pi), 3),
        (lambda x: np.add(x, [2 * np.pi, -2 * np.pi, 4 * np.pi]), 3),
        (another_triple_at_the_lock, 3),
        (lambda x: (x[0], -x[1], x[2]), 0),
        (lambda x: x[::-1], 0),
    ],
)
def test_any_triple_that_gives_the_rotation_passes(change, points):
    assert score("zxz_angles", change) == points


@pytest.mark.parametrize(
    ("change", "points"),
    [
        (lambda pair: (pair[0], -pair[1]), 4),
        (other_axis_at_a_half_turn, 4),
        (the_long_way_round, 2),
        (lambda pair: (-pair[0], pair[1]), 2),
        (lambda pair: (pair[0], 2 * pair[1]), 2),
    ],
)
def test_signs_are_free_only_where_the_rotation_is_the_same(change, points):
    assert score("single_turn", change) == points
