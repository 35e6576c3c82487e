"""What must hold for every exercise of every lab. `-k 03_` picks one lab.

An exercise that differs in the standard-DH edition is tried in both. `-k standard` picks those.
"""

import pickle
import re
from urllib.parse import unquote

import jupytext
import numpy as np
import pytest
from lab_tools import (
    LABS,
    ROOT,
    all_rules,
    answers_from,
    cells_of,
    code_cells,
    exercises_of,
    for_student,
    mark,
    other_answer,
    solution_answers,
    twins_of,
    written_answers,
)

import robokit as rk
from robokit.content.labs.editions import OTHER
from robokit.labs import Choice, Function, Number
from robokit.staff.course.markup import blanked
from robokit.tutor.common.personal import personal_numbers
from robokit.tutor.labs.judge import judge
from robokit.tutor.labs.loading import find_definition

EXERCISES = [(lab, x, "modified") for lab in LABS for x in exercises_of(lab)]
EXERCISES += [(lab, x, "standard") for lab in LABS for x in twins_of(lab)]
TWINS = {x.id for lab in LABS for x in twins_of(lab)}
# An answer to one of these is wrong in the other edition. Other twins have the same answer in both.
OTHER_ANSWERS = {
    "tool_pose",
    "drawn_table",
    "tool_twist",
    "safe_rates",
    "basic_jacobian",
    "gravity_torques",
}


def each_exercise(wanted=lambda exercise: True):
    rows = [row for row in EXERCISES if wanted(row[1])]
    ids = [f"{lab}-{exercise.id}-{convention}" for lab, exercise, convention in rows]
    return pytest.mark.parametrize(("lab", "exercise", "convention"), rows, ids=ids)


WRITTEN_WRONGLY = {row[0] for lab in LABS for row in written_answers(lab)["WRONG"]}
each_lab = pytest.mark.parametrize("lab", LABS)
each_edition = pytest.mark.parametrize("convention", OTHER)
few_or_many = pytest.mark.parametrize("count", [3, pytest.param(60, marks=pytest.mark.full)])


@each_lab
def test_a_lab_mixes_the_five_kinds(lab):
    exercises = exercises_of(lab)
    assert 7 <= len(exercises) <= 10
    assert {x.kind for x in exercises} == {"function", "formula", "number", "choice"}
    assert any(getattr(x, "starter", None) for x in exercises)
    assert any(getattr(x, "numbers", None) for x in exercises)
    assert all(len(x.hints) in (2, 3) for x in exercises)


def test_every_slip_is_looked_for_in_some_exercise():
    exercises = [x for _, x, _ in EXERCISES]
    looked_for = {mistake.name for x in exercises for mistake in getattr(x, "mistakes", ())}
    assert {
        slip.known.name for rule in all_rules().values() for slip in rule.mistakes
    } <= looked_for


def test_ids_are_unique():
    ids = [exercise.id for lab in LABS for exercise in exercises_of(lab)]
    assert len(set(ids)) == len(ids) >= 72


@each_lab
@each_edition
def test_each_check_has_a_cell_of_its_own_in_order(lab, convention):
    checks = [cell for cell in code_cells(lab, convention) if "lab.check(" in cell]
    assert checks == [f'lab.check("{x.id}", {x.id})' for x in exercises_of(lab)]


@each_lab
@each_edition
def test_the_headings_state_the_points(lab, convention):
    source = "\n".join(cell.source for cell in cells_of(lab, convention))
    stated = re.findall(r"^## \d+\. .*\((\d+) points?\b", source, re.MULTILINE)
    assert list(map(int, stated)) == [x.points for x in exercises_of(lab)]


@few_or_many
@each_exercise()
def test_the_solution_and_a_different_right_answer_pass(lab, exercise, convention, count):
    for seed in range(count):
        student = f"s{seed % 3}"
        verdict = mark(
            exercise, solution_answers(lab, student, convention)[exercise.id], seed, student
        )
        assert verdict.score == exercise.points, verdict
        verdict = mark(
            exercise, other_answer(lab, exercise, f"s{seed}", convention), seed, f"s{seed}"
        )
        assert verdict.score == exercise.points, verdict


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # A wrong answer may take a root of -1e-17.
@pytest.mark.parametrize("count", [1, pytest.param(15, marks=pytest.mark.full)])
@each_exercise(lambda exercise: exercise.id in WRITTEN_WRONGLY)
def test_each_known_mistake_is_named_in_a_written_answer(lab, exercise, convention, count):
    wrong = [row for row in written_answers(lab, convention)["WRONG"] if row[0] == exercise.id]
    # The judge names the other convention by itself where the answers differ.
    also = {f"{OTHER[convention]} DH for {convention}"} if exercise.id in OTHER_ANSWERS else set()
    assert {name for _, name, _ in wrong} | also == {x.name for x in exercise.mistakes} | also
    for seed in range(count):
        for _, name, answer in wrong:
            verdict = mark(exercise, for_student(exercise, answer, f"s{seed}"), seed, f"s{seed}")
            assert verdict.mistake == name, verdict
            assert verdict.score < exercise.points


@each_exercise(lambda exercise: exercise.id in TWINS)
def test_the_other_editions_solution_is_right_or_is_told_its_convention(lab, exercise, convention):
    other = OTHER[convention]
    verdict = mark(exercise, solution_answers(lab, "s0", other)[exercise.id], 0, "s0")
    if exercise.id in OTHER_ANSWERS:
        assert verdict.score < exercise.points
        assert f"right in {other} DH, but this lab uses {convention} DH" in verdict.message
    else:
        assert verdict.score == exercise.points, verdict


@each_exercise(lambda exercise: exercise.id in ("T_loader", "ladder_twist", "J_welder"))
def test_a_table_that_is_worked_in_the_other_convention_is_told_so(lab, exercise, convention):
    other, wrong = OTHER[convention], written_answers(lab, convention)["WRONG"]
    answer = next(x for *row, x in wrong if row == [exercise.id, f"{other} DH for {convention}"])
    assert f"right in {other} DH, but this lab uses {convention}" in mark(exercise, answer).message


@each_lab
@each_edition
def test_a_function_gets_arms_in_the_editions_convention(lab, convention):
    # The text of these two asks for standard DH, or for both conventions.
    stated = {"point_jacobian", "joint_accelerations"} if convention == "modified" else set()
    for exercise in exercises_of(lab, convention):
        arms = [x for y in exercise.trials(0, "") for x in y.values() if isinstance(x, rk.Arm)]
        if exercise.id not in stated:
            assert {arm.convention for arm in arms} <= {convention}, exercise.id
        assert all(np.allclose(arm.base, np.eye(4)) for arm in arms), exercise.id


@each_lab
@each_edition
def test_each_link_to_a_lecture_finds_its_section(lab, convention):
    text = "\n".join(cell.source for cell in cells_of(lab, convention))
    links = re.findall(r"\(\.\./lectures/(\w+)\.ipynb#(\S+)\)", unquote(text))
    anchors = set()
    for name in {name for name, _ in links}:
        for cell in jupytext.read(ROOT / "lectures" / "src" / f"{name}.py").cells:
            if OTHER[convention] not in cell.metadata.get("tags", ()):
                headings = re.findall(r"^##+ (.+)", cell.source, re.MULTILINE)
                anchors |= {(name, heading.replace(" ", "-")) for heading in headings}
    assert links and not set(links) - anchors


def as_lists(value):
    if isinstance(value, (list, tuple)):
        return [as_lists(part) for part in value]
    return np.asarray(value, dtype=float).tolist()


@each_exercise(lambda exercise: getattr(exercise, "mistakes", None))
def test_an_exercises_own_mistakes_lose_marks_and_can_be_told_apart(lab, exercise, convention):
    cases, named = exercise.trials(0, "s0"), set()
    for mistake in exercise.mistakes:
        if mistake.name not in named:
            outputs = [as_lists(mistake.slip(**case)) for case in cases]
            verdict = judge(exercise, {"outputs": outputs}, 0, "s0")
            assert verdict.score < exercise.points, mistake.name
            named.add(verdict.mistake)
    assert named - {""} == {mistake.name for mistake in exercise.mistakes}


@each_exercise(lambda exercise: not isinstance(exercise, Choice))
def test_empty_handed_answers_earn_nothing(lab, exercise, convention):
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
def test_each_wrong_option_gets_its_own_advice(lab, exercise, convention):
    for letter, advice in exercise.wrong.items():
        verdict = mark(exercise, letter)
        assert (verdict.score, verdict.message) == (0, advice)
    assert mark(exercise, [*exercise.correct, *exercise.wrong]).score == 0


@each_exercise(lambda exercise: isinstance(exercise, Function))
def test_cases_are_fresh_and_travel_without_the_checker(lab, exercise, convention):
    sent = pickle.dumps(exercise.probe(1))
    assert b"chapters" not in sent and b"slips" not in sent  # The sandbox hides both.
    assert sent != pickle.dumps(exercise.probe(2))


@each_lab
@each_edition
def test_the_untouched_lab_is_not_attempted(lab, convention):
    blank = answers_from(map(blanked, code_cells(lab, convention)), convention=convention)
    notebook = rk.Lab(lab, convention=convention)
    statuses = {id: notebook.check(id, answer).status for id, answer in blank.items()}
    assert statuses == {x.id: "blank" for x in find_definition(lab).exercises}
    assert notebook.summary().score == 0


@pytest.mark.parametrize("count", [25, pytest.param(1000, marks=pytest.mark.full)])
@each_exercise(lambda exercise: isinstance(exercise, Number) and exercise.numbers)
def test_personal_variants_are_solvable_stable_and_personal(lab, exercise, convention, count):
    copied = 0
    for i in range(count):
        student = f"u{i:04}"
        answer = other_answer(lab, exercise, student, convention)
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


@pytest.mark.parametrize(
    ("answer", "name"), [([-0.1, -0.1, -0.1], "units not converted"), ([0, 0, 0], "")]
)
def test_a_slip_is_named_though_rounding_changes_its_size(answer, name):
    exercise = find_definition("04_representations")["my_tracker"]
    assert mark(exercise, answer, student="s4").mistake == name
