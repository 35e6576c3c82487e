"""Install as a lecturer would: in a clean environment, outside the checkout."""

import os
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest
from notebook_tools import LAB, ROOT, Work, grades_in, require

from robokit.staff.course.wheels import repacked_wheel


def run(*words, **options):
    done = subprocess.run(words, capture_output=True, encoding="utf-8", **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The work tree as a repository, with the litter that JupyterLab leaves."""
    require("git")
    folder = tmp_path_factory.mktemp("clone") / "robokit"
    shutil.copytree(
        ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__", "robokit-course")
    )
    Work().save(folder / f"exercises/.ipynb_checkpoints/{LAB}-checkpoint.ipynb")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "-m", "All", "--no-gpg-sign"]):
        run("git", *author, *words, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def archives(clone, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, clone)
    return next(folder.glob("*.whl")), next(folder.glob("*.tar.gz"))


def test_the_archives_hold_the_course_and_no_solution(archives):
    with zipfile.ZipFile(archives[0]) as wheel, tarfile.open(archives[1]) as sdist:
        listings = wheel.namelist(), sdist.getnames()
    for names in listings:
        notebooks = [name for name in names if name.endswith(".ipynb")]
        assert sum("/standard/" not in name for name in notebooks) == 23  # With practice.
        assert sum("standard/00_frames" in name for name in notebooks) == 2
        hidden = ("solutions/", "checkpoint", "/src/", "tests/", ".urdf")
        assert not [name for name in names if any(word in name for word in hidden)]


def test_the_repacked_wheel_holds_what_the_built_one_does(archives, tmp_path):
    name, content = repacked_wheel()
    (tmp_path / name).write_bytes(content)
    with zipfile.ZipFile(archives[0]) as built, zipfile.ZipFile(tmp_path / name) as repacked:
        assert (name, set(repacked.namelist())) == (archives[0].name, set(built.namelist()))


@pytest.mark.browser
@pytest.mark.install
@pytest.mark.parametrize("route", ["wheel", pytest.param("git", marks=pytest.mark.full)])
def test_an_installed_robokit_opens_checks_and_grades(
    route, clone, archives, tmp_path, start_lab, open_notebook
):
    home = tmp_path / "José's cours de robotique"
    programs = home / "env" / ("Scripts" if os.name == "nt" else "bin")
    run(sys.executable, "-m", "venv", home / "env")
    source = archives[0] if route == "wheel" else f"git+{clone.as_uri()}"
    run(programs / "python", "-m", "pip", "install", "--quiet", source)

    server = start_lab(home, command=[programs / "robokit", "lab", "mes leçons"])
    assert server.folder == home / "mes leçons"
    assert len(list(server.folder.rglob("*.ipynb"))) == 24
    lab = open_notebook(server, f"exercises/{LAB}.ipynb")
    lab.run_all()
    lab.output(lab.index_of("lab.summary()")).get_by_text("0/20").wait_for()
    lab.output(lab.index_of("rk.explore(")).get_by_role("slider").first.wait_for()
    lab.run_cell(lab.index_of("lab.summary()"), "print(rk.__file__)")
    lab.page.get_by_text("José's cours de robotique").last.wait_for()

    mine = Work("zoë").save(home / "rendu élèves/zoë.ipynb")
    assert "20/20" in run(programs / "robokit", "check", mine, cwd=home)
    run(programs / "robokit", "grade", mine.parent, "--out", "résultats", cwd=home)
    assert grades_in(home / "résultats")["zoë.ipynb"]["score"] == "20"


@pytest.mark.browser
@pytest.mark.full
def test_the_readmes_command_opens_the_course_from_a_fresh_clone(clone, tmp_path, start_lab):
    run("git", "clone", clone, tmp_path / "robokit")
    server = start_lab(tmp_path / "robokit", command=[sys.executable, "run.py", "lab"])
    assert (tmp_path / "robokit/.venv").is_dir()
    assert len(list(server.folder.rglob("*.ipynb"))) == 24
