"""A lecturer's own problem: in a lab, through the grader and the review, and on paper."""

import base64
import csv
import io
import json
import re
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy as sp
from notebook_tools import write_files
from PIL import Image

import robokit as rk
from robokit.cli import main
from robokit.labs import Between, Formula, Function, Part, Problem
from robokit.staff.course.sources import planned_notebooks
from robokit.staff.grading.review.page import _problem_of
from robokit.tutor.labs.judge import judge
from robokit.tutor.labs.loading import find_definition

CHECKER = """import robokit as rk
from robokit.labs import Between, Definition, Part, Problem, Written

boom = rk.Arm.from_text("Rz(q1) Tz(h) Tx(w) Ry(-q2) Tx(q3)")
problem = Problem(
    "boom", rk.explain(boom, "singularities"), points=9, figure="boom.svg",
    text="A boom slews on a post of height $h$, and luffs at $w$ from it. It also extends.",
    numbers={"h": Between(1, 3, 0.5, "m"), "w": Between(1, 2, 1, "m")},
    parts=[
        Part("p", 2), Part("J", 3, "Find the Jacobian."), Part("det_J", 2),
        Part("tau", 2, "Which torques hold 10 N?", rule=lambda J: J.T @ [0, 0, 10]),
    ],
)
LAB = Definition("Homework", [problem, Written("why", points=1, rubric={"A sketch": 1})], private=PRIVATE)
"""  # noqa: E501
SOURCE = """# %% [markdown]
# # Homework

# %%
import robokit as rk
lab = rk.Lab("homework", student="")

# %% [markdown]
# ## The boom

# %%
lab.problem("boom")

# %%
boom = ...

# %%
lab.check("boom", boom)

# %% [markdown]
# ## Why

# %%
why = "Because."  # SOLUTION

# %%
lab.check("why", why)
"""
FIGURE = '<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'
q1, q2, q3 = sp.symbols("q1 q2 q3")


def by_hand(h, w, sign=1):
    """The answers by differentiation. With sign=-1, p has one slip, which is followed through."""
    reach = w + q3 * sp.cos(q2)
    p = sp.Matrix([reach * sp.cos(q1), reach * sp.sin(q1), h + sign * q3 * sp.sin(q2)])
    J = p.jacobian([q1, q2, q3])
    values = [p, J, J.det(method="berkowitz"), J.T @ sp.Matrix([0, 0, 10])]
    return {x: str(y.tolist() if y.is_Matrix else y) for x, y in zip("abcd", values, strict=True)}


def made(course, private=False):
    files = {"labs/homework.py": CHECKER.replace("PRIVATE", str(private)), "labs/boom.svg": FIGURE}
    files["solutions/src/homework.py"] = SOURCE
    write_files(course, {name: text.encode() for name, text in files.items()})
    for path, notebook in planned_notebooks(course, ["homework"]):
        write_files(path.parent, {path.name: nbformat.writes(notebook).encode()})
    return course


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return made(tmp_path_factory.mktemp("own") / "course")


def marked(exercise, answer, student=""):
    return judge(exercise, json.loads(json.dumps(exercise.probe(0).report(answer))), 0, student)


@pytest.mark.parametrize("student", ["ann", "bo"])
def test_one_slip_that_is_followed_through_costs_once(course, student, monkeypatch):
    monkeypatch.chdir(course / "exercises")
    lab = rk.Lab("homework", student=student)
    h, w = vars(lab.numbers("boom")).values()
    shown = lab.problem("boom")
    assert f"h = {h:g} m" in repr(shown) and "<script" not in shown.markdown
    assert lab.check("boom", by_hand(h, w))
    assert lab.check("boom", by_hand(*sp.symbols("h w")))
    assert lab.check("boom", by_hand(h, w, -1)).score == 7
    assert lab.check("boom", by_hand(h + 1, w)).score == 7
    assert lab.check("boom", {"p": by_hand(h, w)["a"]}).score == 2


def test_a_private_lab_shows_the_problem_and_keeps_the_checker(tmp_path, monkeypatch):
    course = made(tmp_path / "course", private=True)
    assert main(["init", str(tmp_path / "handout"), "--course", str(course)]) == 0
    assert [x.name for x in (tmp_path / "handout/labs").iterdir()] == ["homework.json"]
    monkeypatch.chdir(tmp_path / "handout/exercises")
    lab, problem = rk.Lab("homework", student="ann"), find_definition("homework", course)["boom"]
    assert lab.problem("boom").markdown == problem.statement_for("ann").markdown
    said = lab.check("boom", by_hand(*sp.symbols("h w")) | {"b": "1"})
    assert re.findall(r"\((\w)\) cannot be read", said.message) == ["b"]


def test_the_grader_marks_it_and_shows_a_pasted_sketch(course, tmp_path):
    notebook = nbformat.read(course / "exercises/homework.ipynb", 4)
    problem, sketch = find_definition("homework", course)["boom"], io.BytesIO()
    for cell in notebook.cells:
        cell.source = cell.source.replace('student=""', 'student="ann"')
        if cell.source.startswith("boom = "):
            cell.source = f"boom = {by_hand(*sp.symbols('h w'), -1)}"
    Image.new("RGBA", (3000, 20), "red").save(sketch, "PNG")
    pasted = nbformat.v4.new_markdown_cell("![](attachment:a.png)")
    pictures = {"image/png": sketch.getvalue(), "image/svg+xml": FIGURE.encode()}
    pasted.attachments = {x: {x: base64.b64encode(y).decode()} for x, y in pictures.items()}
    notebook.cells.append(pasted)
    write_files(tmp_path / "class", {"ann.ipynb": nbformat.writes(notebook).encode()})
    words = ["grade", tmp_path / "class", "--out", tmp_path / "out", "--course", course]
    assert main([*map(str, words), "--no-sandbox"]) == 0
    with (tmp_path / "out/grades.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert row["boom"] == "7" and "1 of the pasted pictures" in str(row) and row["why"] == ""
    page = next((tmp_path / "out/feedback").glob("*.html")).read_text("utf-8")
    (shown,) = re.findall('class="pasted" src="data:image/jpeg;base64,([^"]*)', page)
    assert Image.open(io.BytesIO(base64.b64decode(shown))).width == 1400 and "alert(" not in page
    again = _problem_of("homework", str(course), ("id", "boom"))
    assert again.solution_for("ann") == problem.solution_for("ann")


def set_papers(course, out):
    write_files(out.parent, {"class.csv": b"Name,ID\nAnn Lee,a1\n"})
    words = [
        "papers",
        "--topics",
        "dh:2,boom",
        "--course",
        course,
        "--minutes",
        90,
        "--seed",
        918273645,
    ]
    return main([*map(str, [*words, "--roster", out.parent / "class.csv", "--out", out])])


def test_it_is_printed_with_a_level_for_each_question(course, tmp_path):
    assert set_papers(course, tmp_path / "exam") == 0
    paper, solution = (
        (tmp_path / f"exam/{x}/each/a1.html").read_text("utf-8") for x in ("papers", "solutions")
    )
    assert "Time allowed: 90" in paper and "A boom slews" in paper and "Take <math>" in paper
    assert "<script" not in paper and len(solution) > len(paper) + 5000
    assert set_papers(course, tmp_path / "exam") == 0
    edited = shutil.copytree(course, tmp_path / "edited")
    checker = edited / "labs/homework.py"
    checker.write_text(checker.read_text("utf-8").replace("0, 10]", "0, 20]"), "utf-8")
    assert set_papers(edited, tmp_path / "exam") != 0


def test_settings_stored_in_format_2_still_stand(course, tmp_path):
    stored = Path(__file__).parent / "data/papers_format_2"
    shutil.copytree(stored, tmp_path / "exam/solutions")
    assert set_papers(course, tmp_path / "exam") == 0


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (Part("x", 1, rule=lambda l1: l1 - 2), "degenerate.*is zero with l1 = 2"),
        (Part("x", 1, rule=lambda p, l1: p / (l1 - 3)), "cannot be solved with l1 = 3"),
        (Part("x", 1, rule=lambda J: J.det()), "NumPy arrays"),
        (Part("x", 1), "no step 'x'"),
        (Part("J", 1, rule=lambda p: p), "new name"),
    ],
)
def test_a_part_that_some_student_could_not_solve_is_refused(part, words):
    working = rk.explain(rk.planar(sp.Symbol("l1"), 1), "jacobian")
    with pytest.raises(ValueError, match=words):
        Problem(
            "x", working, points=1, text="An arm.", parts=[part], numbers={"l1": Between(1, 3, 1)}
        ).check_solvable()


def test_a_formula_is_judged_at_the_given_q_and_the_arm_is_drawn():
    working = rk.explain(rk.planar(2, 1), "jacobian", rows="vx vy", q="30°, 45°")
    problem = Problem("x", working, points=2, text="An arm.")
    assert marked(problem, {"a": "[-2 s1 - s12, -s12; 2 c1 + c12, c12]"})
    assert not marked(problem, {"a": "[-2 s1 - s2, -s2; 2 c1 + c2, c2]"})
    shown = problem.statement_for("ann").markdown
    assert "<img" in shown and "2 rows and 2 columns" in shown


def test_a_formula_may_be_typed():
    tip = Formula(
        "tip",
        points=2,
        symbols={"l1": (1, 2), "q1": (-3, 3)},
        reference=lambda l1, q1: [l1 * np.cos(q1), l1 * np.sin(q1)],
    )
    for text in ["l1 c1, l1 s1", "p = [L1*cos(θ1)  L1*sin(θ1)]'", ["l1 c1", "l1 s1"]]:
        assert marked(tip, text)
    assert not marked(tip, "l1 s1, l1 c1").has_unread_part and not marked(tip, "l1 s1, l1 c1")
    assert marked(tip, "l1 c1").has_unread_part


def test_each_criterion_of_a_meaning_earns_its_share():
    root = Function(
        "root",
        points=4,
        reference=lambda x: np.sqrt(x),
        cases=lambda rng: [{"x": 4.0}, {"x": 7.0}],
        meaning=lambda y, x: {"its square": y**2, "its sign": np.sign(y)},
        criteria={"its square": 3, "its sign": 1},
    )
    answers = [lambda x: x**0.5, lambda x: -(x**0.5), lambda x: x, lambda x: "a"]
    assert [marked(root, x).score for x in answers] == [4, 3, 1, 0]
