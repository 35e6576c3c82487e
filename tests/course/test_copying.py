"""`robokit init` and `lab` give a student the course, and never touch their work."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest
import yaml
from notebook_tools import LAB, ROOT, Work, require

from robokit.cli import main
from robokit.cli.course import split_lab_arguments
from robokit.tutor.labs.loading import our_labs

MINE = f"exercises/{LAB}.ipynb"


def init(capsys, *arguments):
    status = main(["init", *map(str, arguments)])
    printed = capsys.readouterr()
    return status, printed.out + printed.err


def test_the_copy_has_every_lecture_and_lab_and_no_solution(tmp_path, capsys):
    assert init(capsys, tmp_path)[0] == 0
    notebooks = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*.ipynb")}
    chapters = {f"{kind}/{x}.ipynb" for kind in ("lectures", "exercises") for x in our_labs()}
    assert (
        notebooks == {"index.ipynb", "exercises/practice.ipynb", *chapters} and len(chapters) == 22
    )
    assert all(f"({name})" in (tmp_path / "index.ipynb").read_text("utf-8") for name in chapters)
    assert not list(tmp_path.rglob("*.py"))


def test_work_is_left_alone_and_a_missing_file_comes_back(tmp_path, capsys):
    init(capsys, tmp_path)
    answered = Work("a", folder="exercises").replace("folded_arm = ...", 'folded_arm = "c"')
    answered.save(tmp_path / MINE)
    (tmp_path / f"lectures/{LAB}.ipynb").unlink()
    (tmp_path / "lectures/00_frames.ipynb").write_text("{ damaged")
    _, said = init(capsys, tmp_path)
    assert "Copied 1 of" in said and MINE in said.partition("Left alone")[2]
    assert "newer" not in said
    assert (tmp_path / MINE).read_bytes() == answered.bytes()
    assert (tmp_path / "lectures/00_frames.ipynb").read_text() == "{ damaged"


def test_after_an_upgrade_it_names_the_notebooks_that_have_newer_versions(tmp_path, capsys):
    old = Work("a")
    old.stored["metadata"]["robokit"]["edition"] = "an earlier one"
    old.save(tmp_path / MINE)
    _, said = init(capsys, tmp_path)
    assert said.partition("newer versions of these:\n")[2].splitlines()[:-1] == [f"  {MINE}"]
    assert (tmp_path / MINE).read_bytes() == old.bytes()


def test_a_file_for_a_folder_is_an_error(tmp_path, capsys):
    (tmp_path / "x").touch()
    status, said = init(capsys, tmp_path / "x")
    assert (status, "is a file; expected a folder" in said) == (2, True)


@pytest.mark.parametrize(
    ("line", "ours"),
    [
        ("lab --port 9000", "lab"),
        ("lab mine --port 9000", "lab mine"),
        ("lab --course c mine --no-browser", "lab --course c mine"),
    ],
)
def test_options_that_are_not_ours_go_to_jupyterlab(line, ours):
    mine, theirs = split_lab_arguments(line.split())
    assert (mine, mine + theirs) == (ours.split(), line.split())


def steps_of(folder):
    workflow = yaml.safe_load((folder / ".github/workflows/marks.yml").read_text())
    return workflow["jobs"]["mark"]["steps"]


def test_the_workflow_installs_from_its_wheel_or_a_git_url(tmp_path, capsys):
    init(capsys, tmp_path / "a", "--ci")
    with zipfile.ZipFile(
        tmp_path / "a" / steps_of(tmp_path / "a")[2]["env"]["ROBOKIT_SOURCE"]
    ) as wheel:
        assert f"robokit/notebooks/{MINE}" in wheel.namelist()
        assert not [name for name in wheel.namelist() if "solutions/" in name]
    init(capsys, tmp_path / "b", "--ci", "--git-url", "https://example.org/r.git@v1")
    assert (
        steps_of(tmp_path / "b")[2]["env"]["ROBOKIT_SOURCE"] == "git+https://example.org/r.git@v1"
    )
    assert init(capsys, tmp_path / "c", "--ci", "--git-url", "https://x/${{ secrets }}")[0] == 2


@pytest.mark.parametrize(("folder", "status"), [("solutions", 0), ("exercises", 1)])
def test_the_workflows_script_marks_the_labs(tmp_path, capsys, folder, status):
    require("bash")
    init(capsys, tmp_path, "--ci")
    shutil.rmtree(tmp_path / "exercises")
    Work("a", folder=folder).save(tmp_path / MINE)
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    env = os.environ | {"GITHUB_STEP_SUMMARY": "summary.md", "PATH": path}
    done = subprocess.run(["bash", "-e", "-c", steps_of(tmp_path)[3]["run"]], cwd=tmp_path, env=env)
    assert done.returncode == status
    assert f"{20 - 20 * status}/20" in (tmp_path / "summary.md").read_text("utf-8")


@pytest.mark.full
def test_actionlint_accepts_the_students_workflow_and_our_own(tmp_path, capsys):
    require("actionlint")
    init(capsys, tmp_path / "a", "--ci")
    init(capsys, tmp_path / "b", "--ci", "--git-url", "https://example.org/r.git@v1")
    init(capsys, tmp_path / "a", "--ci", "--pages")
    init(capsys, tmp_path / "c", "--pages", "--git-url", "https://example.org/r.git@v1")
    workflows = [*tmp_path.glob("*/.github/workflows/*.yml"), *ROOT.glob(".github/workflows/*.yml")]
    assert len(workflows) == 5
    subprocess.run(["actionlint", *workflows], check=True)
