"""One source gives a course in each DH convention, and the grader marks each in its own."""

import csv
import json

import nbformat
import numpy as np
import pytest
from notebook_tools import write_files

import robokit as rk
from robokit.cli import main
from robokit.files.notebooks import load_notebook
from robokit.staff.course.sources import planned_notebooks
from robokit.staff.grading.notebooks import Notebook

CHECKER = """from robokit.labs import Definition, Number
LAB = Definition(
    "Axes",
    [Number("axis", points=2, reference=lambda: 3),
     Number("joints", points=1, reference=lambda: 6)],
    standard=[Number("axis", points=2, reference=lambda: 2)],
)
"""
SOURCE = """# %% [markdown]
# # Axes

# %%
import robokit as rk
lab = rk.Lab("axes", student="")

# %% [markdown] tags=["modified"]
# Which frame of Craig's lies on joint 3?

# %% [markdown] tags=["standard"]
# Which frame of Spong's lies on joint 3?

# %%
axis = 3  # SOLUTION
joints = 6  # SOLUTION

# %%
lab.check("axis", axis)
lab.check("joints", joints)
"""


def built(course, checker=CHECKER):
    files = {"labs/axes.py": checker.encode(), "solutions/src/axes.py": SOURCE.encode()}
    write_files(course, files)
    for path, notebook in planned_notebooks(course, ["axes"]):
        write_files(path.parent, {path.name: nbformat.writes(notebook).encode()})
    return course


def text_of(path):
    return "\n".join(cell.source for cell in load_notebook(path).cells)


def test_a_folder_gets_one_edition_and_keeps_it(tmp_path):
    course, folder = built(tmp_path / "course"), tmp_path / "student"
    assert main(["init", str(folder), "--course", str(course), "--convention", "standard"]) == 0
    lab = folder / "exercises/axes.ipynb"
    text = text_of(lab)
    assert "Spong" in text and "Craig" not in text and 'student="", convention="standard")' in text
    assert not [*folder.rglob("standard")]
    lab.unlink()
    assert main(["init", str(folder), "--course", str(course)]) == 0
    assert text_of(lab) == text
    assert "Spong" not in text_of(course / "exercises/axes.ipynb")


def test_a_right_answer_in_the_other_convention_is_told_so(tmp_path, monkeypatch):
    monkeypatch.chdir(built(tmp_path))
    standard, modified = rk.Lab("axes", convention="standard"), rk.Lab("axes")
    assert standard.check("axis", 2) and modified.check("axis", 3)
    assert "right in modified DH, but this lab uses standard" in standard.check("axis", 3).message
    assert "right in standard DH, but this lab uses modified" in modified.check("axis", 2).message
    assert "DH" not in standard.check("axis", 7).message


def test_a_lab_can_require_a_convention(tmp_path, monkeypatch):
    monkeypatch.chdir(
        built(tmp_path, CHECKER.replace("standard=", 'convention="standard", standard='))
    )
    assert "Spong" in text_of(tmp_path / "exercises/axes.ipynb")
    assert rk.Lab("axes").check("axis", 2)


def test_the_grader_follows_each_notebook_unless_one_convention_is_required(tmp_path):
    course = built(tmp_path / "course")
    for student, folder, axis in [("ann", "", 3), ("bo", "standard", 2)]:
        notebook = json.loads((course / "solutions" / folder / "axes.ipynb").read_bytes())
        text = json.dumps(notebook).replace("axis = 3", f"axis = {axis}")
        text = text.replace(r"student=\"\"", rf"student=\"{student}\"")
        write_files(tmp_path / "class", {f"{student}.ipynb": text.encode()})

    def scores(*options):
        words = ["grade", tmp_path / "class", "--out", tmp_path / "out", "--course", course]
        assert main([*map(str, words), "--no-sandbox", *options]) == 0
        with (tmp_path / "out/grades.csv").open(encoding="utf-8-sig") as file:
            return [float(row["score"]) for row in csv.DictReader(file)]

    assert scores() == [3, 3]
    assert scores("--convention", "standard") == scores() == [1, 3]
    assert "was marked in standard DH" in (tmp_path / "out/grades.csv").read_text("utf-8-sig")
    assert scores("--convention", "either") == [3, 3]


@pytest.mark.parametrize(
    ("code", "convention"),
    [
        ("lab = rk.Lab('x', student=str(12), convention = 'standard')", "standard"),
        ('DH = "standard"\nlab = rk.Lab("x",\n convention=DH)', "standard"),
        ('lab = rk.Lab("x")  # rk.Lab("x", convention="standard")', "modified"),
        ('lab = rk.Lab("x")\narm = rk.planar(1, convention="standard")', "modified"),
    ],
)
def test_the_convention_is_the_one_that_the_checks_ran_in(code, convention):
    assert Notebook({1: code}, "").convention == convention


@pytest.mark.parametrize("make", [rk.stanford, lambda **x: rk.planar(1, 0.8, 0.3, **x)])
def test_a_stock_arm_moves_alike_in_both(make):
    modified, standard = make(), make(convention="standard")
    q = np.sin(np.arange(modified.n) + 1.0)
    assert standard.convention == "standard" and np.allclose(standard.pose(q), modified.pose(q))
