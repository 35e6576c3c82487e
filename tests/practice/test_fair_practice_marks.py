"""Answers that must pass or fail: precision, DH tables, whole matrices and very long text."""

import time

import numpy as np
import pytest
import sympy as sp
from later_answers import gone_on

import robokit as rk
from robokit.content.topics import trapezoid
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.plain_answers import plain_answer
from robokit.tutor.practice import catalogue, marking
from robokit.tutor.practice.catalogue import TOPICS, question_for
from robokit.tutor.practice.part_solutions import Worked
from robokit.tutor.practice.previews import as_read
from robokit.tutor.working import diagnosis
from robokit.tutor.working.answer_types.lists import Rows
from robokit.tutor.working.derivation import Derivation

CONVENTIONS = ["modified", "standard"]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def marked(question, **answers):
    return marking.mark(question, {x: plain_answer(y) for x, y in answers.items()})


def scores(question, **answers):
    return [x.score for x in marked(question, **answers).values()]


@pytest.mark.parametrize("seed", range(3))
def test_a_memorised_jacobian_earns_nothing_even_if_the_rest_is_worked_from_it(seed):
    question = question_for("square_jacobian", seed, seed + 1)
    J = 2 * sp.eye(3) + sp.ones(3) * sp.sin(question.arm.symbols[0])
    sheet = gone_on("square_jacobian", seed + 1, question, Worked(question), "J", J)
    assert scores(question, **sheet) == [0] * 6


def test_zeros_are_not_carried_although_a_known_slip_gives_them():
    for seed in range(4):
        assert scores(question_for("propagation", seed), n_1="0,0,0", tau="0,0") == [0, 0]


def test_a_check_of_the_working_carries_only_a_real_attempt():
    work = rk.explain(rk.planar(2, 1), "singularities")
    reply = work.check(J="0, 0; 0, 0", det_J=0)
    assert reply.score == 0 and "Nothing is carried forward from `J`" in reply.message
    assert work.check(J="-3 s1 - s12, -s12; 3 c1 + c12, c12", det_J="3 s2").score == 1


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_length_that_is_misread_in_every_part_costs_once(convention):
    question = question_for("numerical_ik", 2, 3, convention)
    row = next(i for i, x in enumerate(question.arm.dh) if x.a)
    rows = [
        type(x)(x.alpha, x.a + 2 * (i == row), x.d, x.theta) for i, x in enumerate(question.arm.dh)
    ]
    own = rk.Arm.from_dh(rows, convention=convention, tool=question.arm.tool)
    p = own.pose(own.symbols)[:3, 3]
    error = question.work.givens["target"] - own.pose(question.work.givens["q"])[:3, 3]
    assert scores(question, J=p.jacobian(own.symbols), error=error) == [0, 1]


def test_counts_of_solutions_follow_from_a_wrong_formula():
    """The arm is planar with two links, so the cosine of its elbow gives each count."""
    followed = 0
    for seed in range(12):
        question = question_for("position_ik", seed)
        if not question.arm.prismatic.any():
            l1, l2 = int(question.arm.dh[1].a), int(question.arm.tool[0, 3])
            wrong = l1**2 + l2**2 + 1
            cosines = (np.sum(np.square(question.work.givens["points"]), axis=1) - wrong) / (
                2 * l1 * l2
            )
            counts = [int(abs(c) <= 1) + int(abs(c) < 1) for c in cosines]
            formula = f"±acos((x^2 + y^2 - {wrong})/{2 * l1 * l2})"
            assert scores(question, formula=formula, counts=counts) == [0, 2]
            followed += scores(question, counts=counts) == [0]
    assert followed


def test_three_figures_are_enough_for_a_whole_number():
    problem = rk.practice("statics", seed=3, level=2)
    assert problem.solution()["greatest"] == pytest.approx(112.5)
    assert all(problem.check("greatest", x) for x in ("113", "112", 113, "112.5", "225/2"))
    assert not any(problem.check("greatest", x) for x in ("110", "111", "114"))


def to_figures(values, figures):
    return np.vectorize(lambda x: float(f"{round(x, 9):.{figures}g}"))(values)


@pytest.mark.parametrize("topic", TOPICS)
def test_three_figures_pass_and_fewer_do_not(topic):
    question = question_for(topic, 5, 2)
    for part, value in Worked(question).items():
        form = question.work.steps[part].form
        if isinstance(value, np.ndarray | float) and (not form or isinstance(form, Rows)):
            assert all(scores(question, **{part: to_figures(value, 3)}))
            for figures in (1, 2):
                rough = to_figures(value, figures)
                if np.any(np.abs(rough - value) > 0.0052 * np.abs(value) + 1e-9):
                    assert scores(question, **{part: rough}) == [0], (part, rough)


@pytest.mark.parametrize(
    ("true", "right", "wrong"),
    [
        (1 / 15, ["0.0667", "1/15", "6.67e-2", "0.06667"], ["0.07", "0.067", "0.066"]),
        (0.996, ["0.996"], ["1", "1.0", "0.99"]),
        (2.503, ["2.5", "2.50"], ["2.52", "3"]),
        (0.00123, ["0.00123"], ["0.0012", "0.001", "0.0"]),
        (1234.0, ["1230", "1.23e3"], ["1200", "1250"]),
        (np.radians(48.2), ["48.2°", "0.841"], ["48°", "0.84"]),
        (np.radians(131.6), ["132°", "2.30"], ["130°"]),
    ],
)
@pytest.mark.parametrize("form", [None, Rows((False,))])
def test_precision_is_counted_in_significant_figures(true, right, wrong, form):
    question = marking.Question(Derivation("", {}))
    question.work.step("x", "x", "", lambda: np.array([[true]]) if form else true, form=form)
    question.ask("x", 1, "")
    assert [scores(question, x=x) for x in right + wrong] == [[1]] * len(right) + [[0]] * len(wrong)


def test_too_few_figures_are_named_as_the_fault():
    assert "not precise enough" in rk.practice("statics", 3, 2).check("greatest", "110").message


@pytest.mark.parametrize("seed", range(3))
def test_some_rows_of_a_matrix_are_not_the_matrix(seed):
    question = question_for("propagation", seed, 1 + seed % 2)
    J = Worked(question)["J_e"]
    for rows in ([0, 1, 2], [0, 1], [0, 1, 5]):
        assert scores(question, J_e=J[rows, :]) == [0]


def test_a_table_must_end_on_the_drawn_arm():
    question = question_for("dh", 4896, 2, "standard")
    verdict = marked(question, table="pi/2,0,5,q1; pi/2,99,-7,q2; 0,13,d3,0")["table"]
    assert not verdict.score and "not on the drawn arm" in verdict.message
    for table in (
        "pi/2,0,5,q1; pi/2,0,3,q2; 0,0,d3,0",  # The slider's axis passes through the tool.
        "pi/2,0,5,q1; pi/2,0,0,q2; pi,3,d3,pi/2",  # It meets the axis before, and z₃ is reversed.
        "pi/2,0,5,q1; pi/2,0,1,q2; 0,0,d3,0",  # The last frame is on the drawn slider.
    ):
        assert scores(question, table=table) == [4]


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("seed", range(4))
def test_any_wrong_length_fails_unless_textbooks_leave_it_free(seed, convention):
    question = question_for("dh", seed, 1 + seed % 3, convention)
    table, n = Worked(question)["table"], question.arm.n
    for row, column in np.ndindex(n, 2):
        longer = table.copy()
        longer[row, column + 1] += 7
        # In the modified convention, the last origin may be anywhere on the last axis.
        parallel = row < n - 1 and all(table[i, 0] == 0 for i in range(row + 1, n))
        is_free = convention == "modified" and column == 1 and (row == n - 1 or parallel)
        assert scores(question, table=longer) == [4 * is_free], (row, column)


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_the_freedoms_of_parallel_axes_and_of_the_last_frame_pass(convention):
    k = int(convention == "modified")  # The row that holds the α and a between joints 1 and 2.
    questions = (question_for("dh", seed, 1, convention) for seed in range(99))
    question = next(x for x in questions if not x.arm.prismatic.any() and not x.arm.dh[k].alpha)
    table = Worked(question)["table"]
    shifted, turned, at_the_joint = table.copy(), table.copy(), table.copy()
    shifted[:2, 2] = table[:2, 2] + sp.Matrix([6, -6])  # Any common normal will do.
    turned[2, 3] += sp.pi  # The last x points the other way.
    if convention == "standard":
        turned[2, :2] = sp.Matrix([[sp.pi / 2, -table[2, 1]]])
        at_the_joint[2, 1] = 0
    at_the_joint[2, 2] = 0
    assert [scores(question, table=x) for x in (shifted, turned, at_the_joint)] == [[4]] * 3


def filled(piece, length=19_000):
    return "".join(piece.format(i) for i in range(length // len(piece.format(9999))))


LONG = {
    "decimals": filled("1.{}+") + "1",
    "names": filled("c1"),
    "divisions": "1" + filled("/2 pi"),
    "dashes": "-" * 19_000,
    "a long factor": filled("2*", 8000) + "[" + "1," * 150 + "1]",
    "pieces": [[filled("1+") + "1"] * 60] * 60,
    "powers": "9^9^9^9 + sin(9^9^9^9 + 1)",
}


@pytest.mark.parametrize("kind", [*LONG, "a padded slip"])
def test_a_very_long_answer_is_dealt_with_promptly(kind):
    question = question_for("acceleration", 3, 3)
    typed = Worked(question).typed("J")
    text = LONG.get(kind) or typed[:-2] + "+ 1" + filled("+0*cos({}.5)", 18_000) + "]]"
    start = time.process_time()
    verdicts = marked(question, J=text, drift="1, 2, 3", drift_s="1, 2, 3", possible=text)
    if kind in ("powers", "decimals"):
        assert "too large" in as_read(question, "drift", f"{text}, 0, 0")
    assert time.process_time() - start < 3
    assert not any(verdicts.values())


def test_a_long_right_answer_is_still_right():
    question = question_for("acceleration", 3, 3)
    padded = Worked(question).typed("J")[:-2] + filled("+0*cos({})", 18_000) + "]]"
    assert scores(question, J=padded) == [3]


def test_a_new_topic_changes_no_seeds_topic(monkeypatch):
    before = [rk.practice(seed=seed).topic for seed in range(5)]
    monkeypatch.setitem(catalogue.TOPICS, "new", TOPICS["dh"])
    assert [rk.practice(seed=seed).topic for seed in range(5)] == before
    assert len(catalogue.SEEDED_TOPICS) == 18


@pytest.mark.parametrize("are_hidden", [False, True])
def test_no_mark_depends_on_the_name_of_a_slip(monkeypatch, are_hidden):
    if are_hidden:
        monkeypatch.setattr(diagnosis, "content_names", lambda kind: [])
    # Every mistake gets the same new name.
    monkeypatch.setattr(
        KnownMistake, "name", property(lambda _: "reworded", lambda *_: None), False
    )
    question = question_for("square_jacobian", 1, 2)
    first, _ = Worked(question)["branches"]
    assert scores(question, branches=first) == [1]
    question = question_for("position_ik", 1)
    assert scores(question, solutions=Worked(question)["solutions"][0]) == [2]
    if not are_hidden:  # The slips of a planar arm are chosen from the shared ones.
        question = question_for("statics", 1)
        verdict = marked(question, J=Worked(question)["J"].T)["J"]
        assert verdict.mistake == "reworded"


def test_a_slip_with_no_advice_is_still_named(monkeypatch):
    monkeypatch.setattr(trapezoid, "RAMPS_LEFT_OUT", trapezoid.RAMPS_LEFT_OUT.with_advice(""))
    problem = rk.practice("trapezoid", seed=1)
    question = question_for("trapezoid", 1)
    distance = abs(question.work.givens["qf"] - question.work.givens["q0"])
    verdict = problem.check("T", distance / problem.solution()["V"])
    assert (verdict.score, verdict.mistake) == (0, "ramps left out") and verdict.message
