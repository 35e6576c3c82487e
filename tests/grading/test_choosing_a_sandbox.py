"""Which sandbox `grade` takes, and when it refuses to start."""

import shlex
import sys
import tomllib

import pytest
from notebook_tools import NO_SANDBOX, ROOT, Work, require, robokit, write_files

from robokit.staff.grading.running import hidden, isolation
from robokit.staff.grading.running.pyodide_image import deno_sandbox

NO_DENO = f"{NO_SANDBOX}; sys.modules['deno'] = None"


def test_with_no_sandbox_grade_writes_nothing_and_gives_the_command_that_installs_one(tmp_path):
    ran = tmp_path / "ran"
    inbox = write_files(tmp_path / "in", {"a.ipynb": Work("a").add(f"open({str(ran)!r}, 'w')")})
    done = robokit("grade", inbox, "--out", tmp_path / "out", prelude=NO_DENO)
    assert done.returncode == 2 and "--no-sandbox" in done.stderr
    assert not ran.exists() and not (tmp_path / "out").exists()
    [line] = [x for x in done.stderr.splitlines() if "pip install" in x]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extra = project["optional-dependencies"]["sandbox"]
    assert shlex.split(line)[1:] == ["-m", "pip", "install", *extra]
    assert sys.executable in line


@pytest.mark.skipif(sys.platform != "linux", reason="bubblewrap is Linux's.")
def test_deno_is_chosen_where_bubblewrap_is_blocked(tmp_path, monkeypatch):
    write_files(tmp_path, {"bwrap": b"#!/bin/sh\necho 'bwrap: No permissions' >&2; exit 1\n"})
    (tmp_path / "bwrap").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(isolation, "deno_sandbox", lambda private: ("Deno", private))
    assert isolation.choose_isolation(iter([tmp_path]), no_sandbox=False) == ("Deno", [tmp_path])


@pytest.mark.parametrize("start", [isolation.best_isolation, deno_sandbox])
@pytest.mark.parametrize("left_behind", [{}, {"__pycache__/x.pyc": b""}], ids=["gone", "emptied"])
def test_no_sandbox_starts_if_a_folder_to_hide_has_moved(tmp_path, monkeypatch, start, left_behind):
    if start is isolation.best_isolation:
        require("bwrap")
    checkers, slips = (tmp_path.joinpath(*x.split(".")) for x in hidden.HIDDEN_PACKAGES)
    write_files(checkers, {"lab.py": b""})
    write_files(slips, left_behind)
    monkeypatch.setattr(hidden, "PACKAGE", tmp_path / "robokit")
    with pytest.raises(ValueError, match=f"must hide .*{slips.name}"):
        start([])
