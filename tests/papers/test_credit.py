"""A practice topic as a graded exercise: from the lecturer's two files to the class's marks."""

import ast
import csv
import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from notebook_tools import write_files

import robokit as rk
from robokit.cli import main
from robokit.labs import Definition, Problem
from robokit.staff.course.sources import planned_notebooks
from robokit.staff.grading.review.page import ReviewPage
from robokit.staff.grading.review.state import ReviewState
from robokit.tutor.labs.judge import judge
from robokit.tutor.labs.loading import find_definition
from robokit.tutor.practice.catalogue import TOPICS

CHECKER = """from robokit.labs import Definition, Problem
exam = Problem("exam", "square_jacobian", points=7, seed="plum tree", variants=4)
LAB = Definition("Test", [exam], private=True)
"""
SOURCE = """# %% [markdown]
# # Test

# %%
import robokit as rk
lab = rk.Lab("test", student="")
lab.problem("exam")

# %%
exam = ...

# %%
lab.check("exam", exam)
"""


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = tmp_path_factory.mktemp("credit") / "course"
    write_files(
        course, {"labs/test.py": CHECKER.encode(), "solutions/src/test.py": SOURCE.encode()}
    )
    for path, notebook in planned_notebooks(course, ["test"]):
        write_files(path.parent, {path.name: nbformat.writes(notebook).encode()})
    assert main(["init", str(course.parent / "handout"), "--course", str(course)]) == 0
    return course


@pytest.fixture(scope="module")
def exam(course):
    return find_definition("test", course)["exam"]


def verdict_on(exam, answer, student="ann"):
    return judge(exam, json.loads(json.dumps(exam.probe(0).report(answer))), 0, student)


def test_the_sheet_shows_the_problem_that_is_marked_and_gives_no_seed(course, exam, monkeypatch):
    monkeypatch.chdir(course.parent / "handout/exercises")
    assert "plum" not in Path("../labs/test.json").read_text("utf-8")
    for student in ("ann", "bo"):
        shown = rk.Lab("test", student=student).problem("exam")
        assert shown.markdown == exam.statement_for(f" {student.upper()}").markdown
        assert not shown.twin and "seed" not in json.dumps(shown.reading)
    assert "not your own" in repr(rk.Lab("test").problem("exam"))


def test_a_private_lab_says_what_cannot_be_read_but_not_what_is_right(course, exam, monkeypatch):
    monkeypatch.chdir(course.parent / "handout/exercises")
    lab, right = rk.Lab("test", student="ann"), exam.answers("ann")
    assert repr(lab.check("exam", right)) == repr(lab.check("exam", right | {"b": "5 s2"}))
    said = lab.check("exam", right | {"b": "5 (s2", "c": "", "z": "1"})
    assert said.is_pending
    assert re.search(r"no part 'z'.*\(b\) cannot be read.*\(c\) has no answer", said.message, re.S)


def test_one_error_costs_once(exam):
    right = exam.answers("ann")
    J = [[f"-({x})" for x in row] for row in right["a"]]
    verdict = verdict_on(exam, right | {"a": J, "b": f"-({right['b']})"})
    question = exam.question_for("ann")
    assert verdict.score == round(7 * (1 - question.parts["J"].marks / question.marks), 2)
    assert "follows from your own" in verdict.message


@pytest.mark.parametrize("answer", [3, "a", [1], {}, {"a": object()}, {"a": "__import__('os')"}])
def test_nonsense_earns_nothing(exam, answer):
    assert verdict_on(exam, answer).score == 0


def test_through_the_whole_grader(course, exam, tmp_path):
    blank = (course / "exercises/test.ipynb").read_text("utf-8")
    assert '\\"a\\": \\"\\"' in blank
    handed_in = {
        "ann": repr(exam.answers("ann")),
        "bo": repr(exam.answers("ann")),
        "cy": repr(exam.answers("cy") | {"b": "(("}),
        "di": repr(exam.answers("di")) + "\nimport sympy\nexam['a'] = sympy.Matrix(exam['a'])",
    }
    for student, answers in handed_in.items():
        notebook = nbformat.reads(blank.replace('student=\\"', f'student=\\"{student}'), 4)
        notebook.cells[2].source = f"exam = {answers}"
        write_files(tmp_path, {f"in/{student}.ipynb": nbformat.writes(notebook).encode()})
    shutil.copy(course / "solutions/test.ipynb", tmp_path / "in/key.ipynb")
    out = tmp_path / "out"
    main(["grade", str(tmp_path / "in"), "--out", str(out), "--course", str(course), "--jobs", "1"])
    with (out / "grades.csv").open(encoding="utf-8-sig") as file:
        rows = {Path(x["file"]).stem: x for x in csv.DictReader(file)}
    scores = {name: float(x["score"]) for name, x in rows.items()}
    assert scores["ann"] == scores["di"] == scores["key"] == 7
    assert scores["bo"] < 3.5 < scores["cy"] < 7
    assert "could not be read, or has" in str(rows["cy"])

    # The marker sees this student's own drawing and solution, typeset.
    page = ReviewPage(ReviewState(out))
    page.handle({"action": "pile 1"})
    if "<bdi>bo</bdi>" not in page.html():  # Answers are sorted by their known mistakes.
        page.handle({"action": "next"})
    drawing = re.search(r'src="(data:[^"]+)"', exam.statement_for("bo").markdown)[1]
    assert "<bdi>bo</bdi>" in page.html() and drawing in page.html()
    assert "<math" in page.html().partition("Its solution")[2]


@pytest.mark.parametrize("level", [1, *(pytest.param(x, marks=pytest.mark.full) for x in (2, 3))])
@pytest.mark.parametrize("topic", TOPICS)
def test_every_topics_own_answers_earn_full_marks(topic, level):
    problem = Problem("x", topic, points=10 / 3, level=level)
    answers = ast.literal_eval(json.dumps(problem.answers("ann")))  # As the build writes them.
    assert verdict_on(problem, answers).score == 10 / 3


def test_a_private_problem_needs_a_secret_and_a_real_topic():
    with pytest.raises(ValueError, match="seed"):
        Definition("Test", [Problem("x", "square_jacobian", points=1)], private=True)
    with pytest.raises(ValueError, match="variants=500"):
        Definition("Test", [Problem("x", "dh", points=1, seed="plum tree")], private=True)
    with pytest.raises(ValueError, match="square_jacobian"):
        Problem("x", "jacobian", points=1)


def test_without_a_limit_classmates_do_not_share_a_problem():
    problem = Problem("x", "axis_angle", points=1, level=3)
    assert (
        len(
            {
                problem.question_for(f"s{i}").statement
                + str(problem.question_for(f"s{i}").work.givens)
                for i in range(60)
            }
        )
        == 60
    )


@pytest.mark.parametrize("number", [2, 3])
def test_a_stored_sheet_shows_the_problem_that_is_marked_today(number, monkeypatch):
    """If this fails, a student's problem has changed, and their saved answers would be wrong."""
    monkeypatch.chdir(Path(__file__).parent / f"data/sheet_format_{number}")
    today = Problem("exam", "square_jacobian", points=7, seed="plum tree", variants=2)
    for student, answers in json.loads(Path("answers.json").read_text("utf-8")).items():
        lab = rk.Lab("test", student=student)
        table = re.search(r"\\begin\{array\}.*\\end\{array\}", lab.problem("exam").markdown)[0]
        assert table in today.statement_for(student).markdown
        assert lab.check("exam", answers).message == "Every part has an answer that can be read."
        assert verdict_on(today, answers, student)
