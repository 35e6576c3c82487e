"""Lab 05 takes any order of roots, any sign of an axis and any basis, and no near miss."""

import numpy as np
import pytest
from lab_tools import mark, solution_answers

from robokit.tutor.labs.loading import find_definition

NAME = "05_singularities"


def score(id, change):
    """The mark for the solution with `change` applied to its result."""
    solution = solution_answers(NAME)[id]
    return mark(find_definition(NAME)[id], lambda *args: change(solution(*args))).score


@pytest.mark.parametrize(
    ("change", "points"),
    [
        (lambda roots: roots[::-1], 2),
        (set, 2),
        (lambda roots: [*roots, roots[1] - 2 * np.pi], 2),
        (lambda roots: np.c_[roots] + 4 * np.pi, 2),
        (lambda roots: [roots[0], roots[0] + 2 * np.pi], 0),
        (lambda roots: [*roots, 1, 1 + np.pi], 0),
        (np.degrees, 0),
    ],
)
def test_roots_are_a_set_of_angles(change, points):
    assert score("singular_elbows", change) == points


@pytest.mark.parametrize(
    ("change", "points"),
    [
        (lambda U: U * (-1) ** np.arange(len(U)), 3),
        (lambda U: -U, 3),
        (lambda U: U[:, ::-1], 1.5),
        (lambda U: 2 * U, 1.5),
    ],
)
def test_each_axis_may_have_either_sign(change, points):
    assert score("speed_ellipsoid", lambda pair: (pair[0], change(pair[1]))) == points


@pytest.mark.parametrize(
    ("change", "points"),
    [
        (lambda rows: np.random.default_rng(0).normal(size=(len(rows), len(rows))) @ rows, 3),
        (np.squeeze, 3),
        (lambda rows: rows.T if len(rows) == 1 else rows, 3),
        (lambda rows: rows[:1], 0),
        (lambda rows: np.vstack([rows, rows]), 0),
        (lambda rows: np.eye(rows.shape[1]), 0),
    ],
)
def test_any_basis_passes_but_only_a_basis(change, points):
    assert score("what_is_lost", lambda pair: [change(rows) for rows in pair]) == points
