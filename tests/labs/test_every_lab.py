"""What must hold for every exercise of every lab. `-k 03_` picks one lab."""

import pickle
import re

import numpy as np
import pytest
from lab_tools import (
    LABS,
    ROOT,
    answers_from,
    code_cells,
    exercises_of,
    for_student,
    mark,
    solution_answers,
    written_answers,
)

import robokit as rk
from robokit.course.markup import blanked
from robokit.labs import Choice, Function, Number
from robokit.labs.finding import find_definition
from robokit.labs.personal import personal_numbers


def each_exercise(wanted=lambda exercise: True):
    pairs = [(lab, x) for lab in LABS for x in exercises_of(lab) if wanted(x)]
    ids = [f"{lab}-{exercise.id}" for lab, exercise in pairs]
    return pytest.mark.parametrize(("lab", "exercise"), pairs, ids=ids)


each_lab = pytest.mark.parametrize("lab", LABS)
few_or_many = pytest.mark.parametrize("count", [3, pytest.param(60, marks=pytest.mark.full)])


@each_lab
def test_a_lab_mixes_the_five_kinds(lab):
    exercises = exercises_of(lab)
    assert 7 <= len(exercises) <= 10
    assert {x.kind for x in exercises} == {"function", "formula", "number", "choice"}
    assert any(getattr(x, "starter", None) for x in exercises)
    assert any(getattr(x, "numbers", None) for x in exercises)
    assert all(len(x.hints) in (2, 3) for x in exercises)


def test_the_whole_catalogue_of_mistakes_is_covered_and_ids_are_unique():
    sizes = {"K": 8, "D": 5, "V": 5, "J": 10, "E": 3, "S": 4, "F": 3, "I": 4, "C": 3}
    catalogue = {f"{letter}{i + 1}" for letter, size in sizes.items() for i in range(size)}
    assert {row[1] for lab in LABS for row in written_answers(lab)["WRONG"]} - {""} == catalogue
    ids = [exercise.id for lab in LABS for exercise in exercises_of(lab)]
    assert len(set(ids)) == len(ids) >= 72


@each_lab
def test_each_check_has_a_cell_of_its_own_in_order(lab):
    checks = [cell for cell in code_cells(lab) if "lab.check(" in cell]
    assert checks == [f'lab.check("{x.id}", {x.id})' for x in exercises_of(lab)]


@each_lab
def test_the_headings_state_the_points(lab):
    source = (ROOT / "solutions" / "src" / f"{lab}.py").read_text(encoding="utf-8")
    stated = re.findall(r"^# ## \d+\. .*\((\d+) points?\b", source, re.MULTILINE)
    assert list(map(int, stated)) == [x.points for x in exercises_of(lab)]


@few_or_many
@each_exercise()
def test_the_solution_and_a_different_right_answer_pass(lab, exercise, count):
    other = written_answers(lab)["RIGHT"][exercise.id]
    for seed in range(count):
        student = f"s{seed % 3}"
        verdict = mark(exercise, solution_answers(lab, student)[exercise.id], seed, student)
        assert verdict.score == exercise.points, verdict
        verdict = mark(exercise, for_student(exercise, other, f"s{seed}"), seed, f"s{seed}")
        assert verdict.score == exercise.points, verdict


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # A wrong answer may take a root of -1e-17.
@pytest.mark.parametrize("count", [1, pytest.param(15, marks=pytest.mark.full)])
@each_exercise(lambda exercise: getattr(exercise, "mistakes", None))
def test_each_known_mistake_is_named(lab, exercise, count):
    wrong = [row for row in written_answers(lab)["WRONG"] if row[0] == exercise.id]
    assert {name for _, _, name, _ in wrong} == {mistake.name for mistake in exercise.mistakes}
    for seed in range(count):
        for _, _, name, answer in wrong:
            verdict = mark(exercise, for_student(exercise, answer, f"s{seed}"), seed, f"s{seed}")
            assert verdict.mistake == name, verdict
            assert verdict.score < exercise.points


@each_exercise(lambda exercise: not isinstance(exercise, Choice))
def test_empty_handed_answers_earn_nothing(lab, exercise):
    cases = exercise.trials(0, "")

    def shaped(fill, case):
        wanted = exercise.reference(**case)
        if exercise.returns:
            return [np.full(np.shape(value), fill) for value in wanted]
        return np.full(np.shape(wanted), fill)

    tricks = [lambda case, fill=fill: shaped(fill, case) for fill in (0.0, 1.0, np.nan, np.inf)]
    tricks += [lambda case, x=x: x for x in (0, [], np.empty((0, 0)), None, "right", True, {})]
    if exercise.kind != "number":
        constant = exercise.reference(**cases[0])
        tricks.append(lambda case: constant)
    for trick in tricks:
        answer = trick(cases[0])
        if isinstance(exercise, Function):

            def answer(*args, trick=trick):
                return trick(dict(zip(cases[0], args, strict=True)))

        assert mark(exercise, answer).score == 0, trick(cases[0])


@each_exercise(lambda exercise: isinstance(exercise, Choice))
def test_each_wrong_option_gets_its_own_advice(lab, exercise):
    for letter, advice in exercise.wrong.items():
        verdict = mark(exercise, letter)
        assert (verdict.score, verdict.message) == (0, advice)
    assert mark(exercise, [*exercise.correct, *exercise.wrong]).score == 0


@each_exercise(lambda exercise: isinstance(exercise, Function))
def test_cases_are_fresh_and_travel_without_the_checker(lab, exercise):
    sent = pickle.dumps(exercise.probe(1))
    assert b"chapters" not in sent
    assert sent != pickle.dumps(exercise.probe(2))


@each_lab
def test_the_untouched_lab_is_not_attempted(lab):
    blank = answers_from(map(blanked, code_cells(lab)))
    notebook = rk.Lab(lab)
    statuses = {id: notebook.check(id, answer).status for id, answer in blank.items()}
    assert statuses == {x.id: "blank" for x in find_definition(lab).exercises}
    assert notebook.summary().score == 0


@pytest.mark.parametrize("count", [25, pytest.param(1000, marks=pytest.mark.full)])
@each_exercise(lambda exercise: isinstance(exercise, Number) and exercise.numbers)
def test_personal_variants_are_solvable_stable_and_personal(lab, exercise, count):
    by_hand = written_answers(lab)["RIGHT"][exercise.id]
    copied = 0
    for i in range(count):
        student = f"u{i:04}"
        answer = for_student(exercise, by_hand, student)
        assert mark(exercise, answer, 0, student), student
        copied += bool(mark(exercise, answer, 0, f"u{i + 1:04}"))

        # Well conditioned: inputs off by one part in a million move the answer far less
        # than the stated last digit.
        given = personal_numbers(student, exercise.id, exercise.numbers)
        exact = np.hstack([*map(np.ravel, as_list(exercise.reference(**given)))])
        for name, value in given.items():
            moved = exercise.reference(**{**given, name: value * (1 + 1e-6)})
            change = np.hstack([*map(np.ravel, as_list(moved))]) - exact
            assert np.abs(change).max() < 0.1 * 10.0**-exercise.decimals, (student, name)
    assert copied < max(1, 0.01 * count)


def as_list(value):
    return value if isinstance(value, (list, tuple)) else [value]
