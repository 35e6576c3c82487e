"""Notebooks come from their sources, and nbval notices when their outputs no longer hold."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from notebook_tools import LAB, ROOT, Work, write_files

from robokit.staff.course.build import build, stale_notebooks
from robokit.staff.course.markup import blanked, solved

LECTURE = (
    "# %% [markdown]\n# # A title\n\n# %%\nimport robokit as rk\n\nrk.explore(rk.planar(1, 1))\n"
)


def nbval(notebook, *options, **env):
    """Run from the notebook's own folder, so that none of this project's settings apply."""
    words = [sys.executable, "-m", "pytest", *options, "--nbval-current-env", "-q", notebook.name]
    return subprocess.run(
        words, cwd=notebook.parent, env=os.environ | env, capture_output=True, encoding="utf-8"
    )


def test_no_notebook_is_stale_against_its_source():
    assert stale_notebooks(ROOT, []) == []


def test_a_rebuild_changes_no_byte_and_a_changed_source_is_noticed(tmp_path):
    source = write_files(tmp_path / "lectures/src", {"a.py": LECTURE.encode()}) / "a.py"
    [path] = build(tmp_path, [])
    first = path.read_bytes()
    assert list(build(tmp_path, [])) == [path] and path.read_bytes() == first
    assert list(json.loads(first)["cells"][1]["outputs"][0]["data"]) == ["image/png", "text/plain"]

    source.write_text(LECTURE.replace("1, 1", "1, 2"))
    assert stale_notebooks(tmp_path, []) == [path]
    path.write_bytes(edited := first.replace(b"import robokit", b"import numpy, robokit"))
    with pytest.raises(ValueError, match="building would lose them"):
        list(build(tmp_path, []))
    assert path.read_bytes() == edited


def test_nbval_catches_a_sign_error_planted_in_the_library(tmp_path):
    library = (
        shutil.copytree(ROOT / "robokit", tmp_path / "robokit") / "maths/ch03_explicit_form.py"
    )
    source = library.read_text("utf-8")
    assert source.count("cross(z, p - o)") == 1
    library.write_text(source.replace("cross(z, p - o)", "cross(z, o - p)"), "utf-8")
    lecture = Work(folder="lectures")
    # Without its asserts, so that only the comparison of outputs can fail.
    lecture.cells[:] = [x for x in lecture.cells if "guard" not in x["metadata"].get("tags", ())]
    done = nbval(lecture.save(tmp_path / "lecture.ipynb"), "--nbval", "-x")
    assert done.returncode == 1
    assert "Cell outputs differ" in done.stdout


@pytest.mark.parametrize(("letter", "status"), [("c", 0), ("a", 1)])
def test_in_strict_mode_plain_nbval_grades_a_lab(tmp_path, letter, status):
    work = Work("a").replace('folded_arm = "c"', f'folded_arm = "{letter}"')
    done = nbval(work.save(tmp_path / f"{LAB}.ipynb"), "--nbval-lax", ROBOKIT_STRICT="1")
    assert done.returncode == status, done.stdout


@pytest.mark.parametrize(
    ("source", "solution", "lab"),
    [
        ("x, y = f(  # SOLUTION\n  1)", "x, y = f(\n  1)", "x, y = ..., ..."),
        ("# BEGIN SOLUTION\na = 1\nb = a\n# END SOLUTION", "a = 1\nb = a", "b = ..."),
        ("# BEGIN SOLUTION\na = 1\n# STARTER\n# a = -1\n# END SOLUTION", "a = 1", "a = -1"),
    ],
)
def test_markers_take_the_answer_out(source, solution, lab):
    assert (solved(source), blanked(source)) == (solution, lab)


@pytest.mark.parametrize(
    "source", ["x = 1  # solution", "# BEGIN SOLUTION\nx = 1", "f()  # SOLUTION"]
)
def test_a_mistyped_marker_stops_the_build(source):
    with pytest.raises(ValueError, match="out of place"):
        blanked(source)
