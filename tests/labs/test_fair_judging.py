"""Right answers pass in any form and at any sensible precision, and wrong ones still do not."""

import json

import numpy as np
import pytest
from lab_tools import (
    LABS,
    code_cells,
    exercises_of,
    mark,
    solution_answers,
)

import robokit as rk
from robokit.labs import Function, Mistake, Number
from robokit.tutor.labs.comparison import run
from robokit.tutor.labs.judge import judge

EXERCISES = {x.id: (lab, x) for lab in LABS for x in exercises_of(lab)}
FUNCTIONS = [id for id, (_, x) in EXERCISES.items() if isinstance(x, Function)]


def solution(id):
    return solution_answers(EXERCISES[id][0])[id]


def marked(id, answer, seed=0):
    return mark(EXERCISES[id][1], answer, seed)


def rounded(function, decimals):
    def each(value):
        is_nested = isinstance(value, (list, tuple))
        return [each(x) for x in value] if is_nested else np.round(np.array(value, float), decimals)

    return lambda *args: each(function(*args))


@pytest.mark.parametrize("h", [1e-4, 1e-6, 1e-8])
def test_forward_differences_pass(h):
    def by_differences(lengths, q):
        def tip(q):
            return np.array([np.cos(np.cumsum(q)), np.sin(np.cumsum(q))]) @ lengths

        return np.transpose([(tip(q + step) - tip(q)) / h for step in h * np.eye(len(q))])

    assert all(marked("planar_jacobian", by_differences, seed) for seed in range(10))


def test_three_decimals_pass_and_two_do_not():
    assert marked("relative_pose", rounded(solution("relative_pose"), 3))
    assert not marked("relative_pose", rounded(solution("relative_pose"), 2))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(x, marks=pytest.mark.full) for x in range(1, 9))]
)
@pytest.mark.parametrize("id", FUNCTIONS)
def test_rounding_hides_no_known_mistake(id, seed):
    exercise = EXERCISES[id][1]
    for mistake in exercise.mistakes:
        slip = rounded(lambda case, slip=mistake.slip: run(slip, case), 3)
        outputs = json.dumps(
            [slip(x) for x in exercise.trials(seed, "")], default=np.ndarray.tolist
        )
        assert not judge(exercise, {"outputs": json.loads(outputs)}, seed, ""), mistake.name


def test_leniency_yields_to_a_lecturer():
    def exercise(scale=1, **options):
        cases = [{"x": 0.7}, {"x": 1.3}]
        return Function(
            "f", points=1, cases=lambda rng: cases, reference=lambda x: scale * x, **options
        )

    def near(x):
        return 1.0001 * x

    assert mark(exercise(), near)
    assert not mark(exercise(exact=True), near)
    assert not mark(exercise(tolerance=1e-9), near)
    assert mark(exercise(mistakes=[Mistake("drift", "Why?", near)]), near).mistake == "drift"
    assert not mark(exercise(scale=1e-4), lambda x: 0)


@pytest.mark.parametrize(
    ("id", "reform"),
    [
        ("single_turn", lambda x: (x[0], (x[1][0], x[1][1:]))),
        ("single_turn", lambda x: (x[0], x[1][0], x[1][1:])),
        ("tool_twist", np.concatenate),
        ("felt_load", lambda x: (x[:3], x[3:])),
        ("display_rates", lambda x: [x[:3, None], x[3:, None]]),
        ("basic_jacobian", lambda J: (J[:3], J[3:])),
        ("hook_jacobian", lambda J: [row[:, None] for row in np.array(J)]),
    ],
)
def test_a_result_may_come_in_pieces(id, reform):
    right = solution(id)
    assert marked(id, lambda *args: reform(right(*args)))


def test_pieces_must_be_in_order_and_a_grid_is_no_vector():
    column = np.ravel(solution("my_column"))
    assert marked("my_column", (column[:3], column[3:]))
    for wrong in [(column[3:], column[:3]), column.reshape(3, 2), (column[:3], column[3:5])]:
        assert not marked("my_column", wrong)
    assert not mark(Number("A", points=1, reference=lambda: [[1, 2], [3, 4]]), [1, 2, 3, 4])


@pytest.mark.parametrize("answer", ["b & d", "[b, d]", "options b and d", "'b', 'd'", {"D", "b"}])
def test_letters_may_be_listed_in_any_way(answer):
    assert marked("two_elbows", answer)


@pytest.mark.parametrize("id", [x for x in FUNCTIONS if not EXERCISES[x][1].exact])
def test_a_solution_rounded_to_four_decimals_passes(id):
    assert marked(id, rounded(solution(id), 4))


def test_a_stated_accuracy_is_held_to():
    assert not marked("reach_point", rounded(solution("reach_point"), 4))


def spoiled(id, right, wrong):
    """The solution, with one piece of its text replaced."""
    cell = next(x for x in code_cells(EXERCISES[id][0]) if f"def {id}(" in x)
    assert right in cell
    namespace = dict(solution(id).__globals__)
    exec(cell.replace(right, wrong), namespace)
    return namespace[id]


JOINTS = "zip(per_newton, limits, own, strict=True)"


@pytest.mark.parametrize(
    ("id", "right", "wrong"),
    [
        ("hardest_push", f"{JOINTS}:", f"{JOINTS}:\n        if abs(slope) < 1e-9: break"),
        ("hardest_push", JOINTS, f"list({JOINTS})[1:]"),
        ("hardest_push", JOINTS, f"list({JOINTS})[:-1]"),
        ("hardest_push", "1e-9", "0.02"),
        ("zxz_angles", "sin_beta < 1e-6", "sin_beta == 0"),
        ("zxz_angles", "sin_beta < 1e-6", "abs(R[2, 2]) == 1"),
        ("zxz_angles", "np.arctan2(R[1, 0], R[0, 0])", "np.arctan(R[1, 0] / R[0, 0])"),
        ("single_turn", "sine > 1e-6", "sine != 0"),
        ("single_turn", "sine > 1e-6", "sine > 0.02"),
        ("reach_point", "range(50)", "range(3)"),
        ("reach_point", "range(50)", "range(4)"),
    ],
)
def test_a_slip_that_shows_only_at_an_edge_is_met_on_every_seed(id, right, wrong):
    answer = spoiled(id, right, wrong)
    assert not any(marked(id, answer, seed) for seed in range(4))


@pytest.mark.parametrize(("share", "damping", "steps"), [(1, 0, 8), (0.5, 0, 40), (1, 0.1, 200)])
def test_any_iteration_that_converges_reaches_the_point(share, damping, steps):
    def reach_point(arm, point, q):
        for _ in range(steps):
            J, error = rk.jacobian(arm, q)[:3], point - arm.pose(q)[:3, 3]
            if np.linalg.norm(error) < 1e-8:
                break
            q = q + share * J.T @ np.linalg.solve(J @ J.T + damping**2 * np.eye(3), error)
        return q

    assert all(marked("reach_point", reach_point, seed) for seed in range(3))


def test_a_crossing_near_either_end_must_be_found():
    right = solution("singular_crossings")
    assert not marked("singular_crossings", lambda *x: [s for s in right(*x) if s > 0.02])
    assert not marked("singular_crossings", lambda *x: [s for s in right(*x) if s < 0.98])
