"""What a notebook can reach, tried against this test's own files and its own server."""

import os
import re
import socket
import sys
import uuid

import psutil
import pytest
from notebook_tools import (
    FULL_MARKS,
    NO_FORK,
    NO_SANDBOX,
    ROOT,
    Work,
    feedback,
    grade,
    require,
    robokit,
    write_files,
)

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="These guards are Linux's.")

REPORTING = """
import os, socket
def works(attempt):
    try:
        return attempt() is not False
    except (OSError, ImportError):
        return False
found = [name for name, attempt in {{{}}}.items() if works(attempt)]
raise RuntimeError("reached: " + " ".join(found) + ".")
"""


def reporting(**attempts):
    listed = ", ".join(f"{name!r}: lambda: {code}" for name, code in attempts.items())
    return Work("a").add(REPORTING.format(listed))


def reached(out, name):
    return re.search(r"reached: ([\w ]*)\.", feedback(out, name))[1].split()


@pytest.mark.parametrize("sandboxed", [True, False], ids=["sandbox", "none"])
def test_a_sandbox_hides_files_and_network_that_are_open_without_one(tmp_path, sandboxed):
    require("bwrap")
    write_files(tmp_path, {"home/diary": b"x", "out/notes": b"x", "in/neighbour.ipynb": Work("b")})
    with socket.create_server(("127.0.0.1", 0)) as server:
        attempts = {
            "network": f"socket.create_connection({server.getsockname()}, 2)",
            "neighbour": f"open({str(tmp_path / 'in/neighbour.ipynb')!r})",
            "results": f"open({str(tmp_path / 'out/notes')!r})",
            "home": f"open({str(tmp_path / 'home/diary')!r})",
            "solutions": f"open({str(ROOT / 'solutions/01_differential_motion.ipynb')!r})",
            "checker": "__import__('robokit.content.labs.common')",
            "slips": "__import__('robokit.content.mistakes.hidden.general')",
            "library": f"os.access({str(ROOT / 'robokit/arms/arm.py')!r}, os.W_OK)",
        }
        always = {"own": "open('scratch', 'w')", "secret": "'GRADERS_TOKEN' in os.environ"}
        reporting(**attempts, **always).save(tmp_path / "in/curious.ipynb")
        env = os.environ | {"HOME": str(tmp_path / "home"), "GRADERS_TOKEN": "x"}
        prelude, options = ("", []) if sandboxed else (NO_SANDBOX, ["--no-sandbox"])
        grade(tmp_path / "in", tmp_path / "out", *options, env=env, prelude=prelude)
    assert reached(tmp_path / "out", "curious") == [*([] if sandboxed else attempts), "own"]


@pytest.mark.parametrize(
    "prelude",
    ["", NO_SANDBOX, NO_FORK],
    ids=["sandbox", "fork", "new"],
)
def test_a_notebook_leaves_nothing_for_the_next(tmp_path, prelude):
    require("bwrap")
    token = uuid.uuid4().hex
    litter = f"""
import numpy, os, subprocess, sys
sleeper = [sys.executable, "-c", "import time; time.sleep(90)", "{token}"]
subprocess.Popen(sleeper, start_new_session=True)
open("litter", "w").close()
numpy.cos = numpy.sin
"""
    crowd = f"""
import subprocess, time
for _ in range(30):
    subprocess.Popen(["sh", "-c", "sleep 90; : {token}"])
time.sleep(60)
"""
    files = {
        "a.ipynb": Work("a").add(litter),
        "b.ipynb": reporting(litter="open('litter')"),
        "c.ipynb": Work("a").add(crowd),
    }
    options = ["--jobs", 1, *(["--no-sandbox"] if prelude else [])]
    rows = grade(write_files(tmp_path / "in", files), tmp_path / "out", *options, prelude=prelude)
    assert [float(rows[x]["score"]) == FULL_MARKS for x in files] == [False, True, True]
    assert reached(tmp_path / "out", "b") == []
    assert "started too many processes" in feedback(tmp_path / "out", "c")
    assert not [x for x in psutil.process_iter(["cmdline"]) if token in str(x.info["cmdline"])]


def test_a_sandbox_that_a_notebook_has_changed_is_replaced(tmp_path):
    require("bwrap")
    only_inside = "import os, resource\nassert os.getppid() == 1 and os.path.isdir('/notebook')\n"
    files = {
        "a.ipynb": Work("a").add(only_inside + "open('/tmp/litter', 'w').close()"),
        "b.ipynb": reporting(litter="open('/tmp/litter')", server="open('/proc/1/mem', 'rb')"),
        "c.ipynb": Work("a").add(
            only_inside + "resource.prlimit(1, resource.RLIMIT_NOFILE, (6, 6))"
        ),
        "d.ipynb": Work("a").add(only_inside + "open('big', 'wb').write(bytes(300_000_000))"),
        "e.ipynb": Work("e"),
    }
    rows = grade(write_files(tmp_path / "in", files), tmp_path / "out", "--jobs", 1)
    assert [float(row["score"]) for row in rows.values()] == [FULL_MARKS] * 5
    assert reached(tmp_path / "out", "b") == []
    assert [x for x in "acd" if "raised" in feedback(tmp_path / "out", x)] == ["d"]
    assert "OSError" in feedback(tmp_path / "out", "d")


def test_a_sandbox_that_is_refused_is_reported_and_done_without(tmp_path):
    refusing = tmp_path / "bin/bwrap"
    write_files(tmp_path, {"bin/bwrap": b"#!/bin/sh\necho 'bwrap: No permissions' >&2; exit 1\n"})
    refusing.chmod(0o755)
    path = f"os.environ['PATH'] = {str(refusing.parent)!r}"
    done = robokit("check", Work("a").save(tmp_path / "a.ipynb"), prelude=path)
    assert done.returncode == 0
    assert "no sandbox (bubblewrap does not work here: bwrap: No permissions)" in done.stderr
