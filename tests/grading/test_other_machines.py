"""The grader on machines unlike this one, each of them simulated."""

import errno
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from notebook_tools import (
    FULL_MARKS,
    NO_SANDBOX,
    Work,
    command,
    require,
    robokit,
    write_files,
)

from robokit.cli.failures import describe_error
from robokit.staff.grading.running import isolation, memory

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="These machines are Linux.")
MB = 1_000_000


def check(folder, work, **options):
    done = robokit("check", work.save(folder / "a.ipynb"), **options)
    assert done.returncode == 0 and f"{FULL_MARKS}/{FULL_MARKS}" in done.stdout, done.stderr
    return done


def bubblewrap(folder, script):
    write_files(folder, {"bin/bwrap": f"#!/bin/sh\n{script}\n".encode()})
    (folder / "bin/bwrap").chmod(0o755)
    return str(folder / "bin")


def control_groups(folder, limit):
    """A prelude for a container with this much memory."""
    write_files(folder, {"cgroup": b"0::/\n", "memory.max": str(limit).encode()})
    return (
        "from pathlib import Path; from robokit.staff.grading.running import memory\n"
        f"memory._MEMBERSHIPS, memory._CONTROL_GROUPS = Path('{folder}/cgroup'), Path('{folder}')"
    )


@pytest.mark.parametrize("prelude", ["", NO_SANDBOX], ids=["sandbox", "none"])
def test_a_python_whose_prefix_is_a_link_marks_without_complaint(tmp_path, prelude):
    require("bwrap")
    (tmp_path / "opt").symlink_to(sys.base_prefix)
    linked = f"{prelude}\nsys.base_prefix = {str(tmp_path / 'opt')!r}"
    said = check(tmp_path, Work("a"), prelude=linked).stderr.splitlines()
    assert [line[:19] for line in said] == (["There is no sandbox"] if prelude else [])


def test_a_bubblewrap_without_size_still_gives_a_sandbox_and_a_disk_limit(tmp_path):
    require("bwrap")
    old = 'case " $* " in *" --size "*) echo "bwrap: Unknown option --size" >&2; exit 1;; esac'
    path = bubblewrap(tmp_path, f'{old}\nexec {shutil.which("bwrap")} "$@"')
    work = Work("a")
    for place in ("/tmp", "/dev/shm", "."):
        files = f"[tempfile.TemporaryFile(dir='{place}') for _ in range(30)]"
        fill = f"for file in {files}: file.write(bytes(10**7)); kept.append(file)"
        work.add(f"import tempfile, time; kept = []\n{fill}\ntime.sleep(1)")
    done = check(tmp_path, work, prelude=f"os.environ['PATH'] = {path!r}")
    assert done.stderr == "" and done.stdout.count("wrote more than 200 MB") == 3


@pytest.mark.parametrize("switch", ["0", "1"])
def test_where_apparmor_refuses_the_sandbox_we_say_how_to_allow_it(
    tmp_path, monkeypatch, capsys, switch
):
    refusal = "echo 'bwrap: setting up uid map: Permission denied' >&2; exit 1"
    monkeypatch.setenv("PATH", bubblewrap(tmp_path, refusal))
    (tmp_path / "switch").write_text(f"{switch}\n")
    monkeypatch.setattr(isolation, "_APPARMOR_SWITCH", tmp_path / "switch")
    assert not isolation.best_isolation([]).sandbox
    assert ("sudo apparmor_parser -r" in capsys.readouterr().err) == (switch == "1")


@pytest.mark.parametrize(
    ("memberships", "files", "assumed", "expected"),
    [
        ("0::/", {"memory.max": 768 * MB}, "", 768),
        ("0::/a/b", {"a/b/memory.max": "max", "a/memory.max": 900 * MB}, "", 900),
        ("4:memory:/docker/x\n0::/", {"memory/memory.limit_in_bytes": 700 * MB}, "", 700),
        ("4:memory:/", {"memory/memory.limit_in_bytes": 2**63 - 4096}, "768", 768),
        ("0::/", {"memory.max": 1500 * MB}, "768", 1500),
    ],
)
def test_the_machines_memory_is_its_tightest_control_groups(
    tmp_path, monkeypatch, memberships, files, assumed, expected
):
    write_files(tmp_path, {x: f"{y}\n".encode() for x, y in {**files, "ours": memberships}.items()})
    monkeypatch.setattr(memory, "_MEMBERSHIPS", tmp_path / "ours")
    monkeypatch.setattr(memory, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setenv("ROBOKIT_ASSUMED_MEMORY_MB", assumed)
    assert memory.machine_bytes() == expected * MB


@pytest.mark.parametrize("jobs", [None, 1, 4, 64])
@pytest.mark.parametrize("spare", [600, 2000, 4000, 64_000])
def test_all_the_jobs_together_fit_in_the_machine(monkeypatch, spare, jobs):
    ours = psutil.Process().memory_info().rss
    monkeypatch.setattr(memory, "machine_bytes", lambda: (ours + spare * MB) / 0.9)
    at_once, each = memory.share_memory(jobs, 200)
    assert 1 <= at_once <= (jobs or 8) and at_once * (each + 200 * MB) <= spare * MB
    assert each >= (1000 if spare > 1300 and not jobs else 200) * MB


def test_in_768_mb_a_runaway_cell_is_stopped_in_time_and_the_rest_is_marked(tmp_path):
    runaway = "kept = []\nwhile True: kept.append(b'x' * 10**7)"
    prelude = f"{NO_SANDBOX}\n{control_groups(tmp_path, 768 * MB)}"
    words = command("check", Work("a").add(runaway).save(tmp_path / "a.ipynb"), prelude=prelude)
    peak = 0
    with psutil.Popen(words, stdout=subprocess.PIPE, text=True) as grader:
        while grader.poll() is None:
            with suppress(psutil.Error):
                members = [grader, *grader.children(recursive=True)]
                peak = max(peak, sum(x.memory_full_info().pss for x in members))
            time.sleep(0.01)
        assert grader.returncode == 0 and "MB of memory" in grader.stdout.read()
    assert 300 * MB < peak < 768 * MB


@pytest.mark.full
def test_in_768_mb_every_solution_earns_full_marks(tmp_path):
    solutions = sorted(Path(__file__).parents[2].glob("solutions/*.ipynb"))
    done = robokit("check", *solutions, prelude=control_groups(tmp_path, 768 * MB))
    assert done.returncode == 0 and "memory" not in done.stdout


def test_a_paused_grader_blames_no_cell(tmp_path):
    """The notebook is stopped too, as when a laptop sleeps, and ends only after the pause."""
    began, resumed = tmp_path / "began", tmp_path / "resumed"
    waiting = f"import os, time\nopen('{began}', 'w')\nwhile not os.path.exists('{resumed}'): pass"
    work = Work("a").add(f"{waiting}\ntime.sleep(0.5)").save(tmp_path / "a.ipynb")
    words = command("check", work, "--timeout", 4, prelude=NO_SANDBOX)
    with psutil.Popen(words, stdout=subprocess.PIPE, text=True) as grader:
        while not began.exists() and grader.poll() is None:
            time.sleep(0.02)
        members = [grader, *grader.children(recursive=True)]
        for member in members:
            member.suspend()
        time.sleep(5)
        for member in members:
            member.resume()
        resumed.touch()
        assert "ran for more than" not in grader.stdout.read() and grader.wait() == 0


def on_a_small_disk(disk, size, *arguments, prelude="", then="true", **options):
    """Run robokit, and then a shell command, with a disk of `size` bytes at `disk`."""
    require("bwrap")
    disk.mkdir(exist_ok=True)
    mounts = ["bwrap", "--dev-bind", "/", "/", "--size", str(size), "--tmpfs", disk]
    script = ["sh", "-c", f'"$@"; status=$?; {then}; exit $status', "sh"]
    words = [*mounts, *script, *command(*arguments, prelude=prelude)]
    return subprocess.run(words, capture_output=True, text=True, timeout=300, **options)


def test_a_full_disk_is_named_with_its_cure_and_what_was_there_stays(tmp_path):
    disk = tmp_path / "disk"
    mine = f"open('{disk}/index.ipynb', 'w').write('mine')"
    then = f"cat {disk}/index.ipynb; find {disk} -name '*.draft' -o -type f -empty"
    done = on_a_small_disk(disk, 100_000, "init", disk, prelude=mine, then=then)
    assert (done.returncode, done.stdout) == (2, "mine")
    assert f"{disk}/lectures/" in done.stderr and ".ipynb: No space left" in done.stderr
    assert "Free some space" in done.stderr and "Errno" not in done.stderr


def test_the_graders_full_disk_costs_no_student_a_mark(tmp_path):
    work = Work("a").add("open('table', 'wb').write(bytes(9_000_000))").save(tmp_path / "a.ipynb")
    disk = tmp_path / "disk"
    env = os.environ | {"TMPDIR": str(disk)}
    done = on_a_small_disk(disk, 5 * MB, "check", work, prelude=NO_SANDBOX, env=env)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"{disk}: The disk is full" in done.stderr and "TMPDIR" in done.stderr


@pytest.mark.parametrize(
    ("number", "cure"),
    [(errno.EACCES, "permissions"), (errno.EROFS, "written to"), (errno.EIO, "connected")],
)
def test_any_refusal_has_its_file_cause_and_cure(number, cure):
    said = describe_error(OSError(number, os.strerror(number), "out/grades.csv"))
    assert said.startswith(f"out/grades.csv: {os.strerror(number)}. ") and cure in said
