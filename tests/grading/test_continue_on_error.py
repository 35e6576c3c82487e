"""Nothing is lost: to an interruption, to a second run, or to an upgrade."""

import json
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil
import pytest
from notebook_tools import (
    FULL_MARKS,
    NO_FORK,
    NO_SANDBOX,
    Work,
    command,
    grade,
    grades_in,
    robokit,
    write_files,
)

from robokit.files.ledger import publish
from robokit.staff.grading.review.state import ReviewState
from robokit.staff.grading.store import Store

RELEASED = Path(__file__).parent / "data" / "format_1"
NO_RUNNING = "import robokit.staff.grading.grade as x; x.mark_all = None"


def saved(out):
    paths = (out / "marks").glob("[0-9a-f]*.json")
    return {path.name: path.stat().st_mtime_ns for path in paths}


def is_looping(process):
    """The endless notebook below lowers its own priority, so that it can be told apart."""
    with suppress(psutil.Error):
        return process.nice() > psutil.Process().nice()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="Windows has no such signals.")
@pytest.mark.parametrize(
    ("how", "machine"),
    [
        ("SIGINT", ""),
        ("SIGKILL", ""),
        pytest.param("SIGKILL", NO_SANDBOX, marks=pytest.mark.full),
        pytest.param("SIGKILL", NO_FORK, marks=pytest.mark.full),
    ],
    ids=["Ctrl-C", "kill", "kill with no sandbox", "kill with no fork"],
)
def test_the_same_command_goes_on_where_it_stopped(tmp_path, how, machine):
    files = {
        "a.ipynb": Work("a"),
        "b.ipynb": Work("b").add("import os; os.nice(1)\nwhile True: pass"),
        "c.ipynb": Work("c"),
    }
    inbox, out = write_files(tmp_path / "in", files), tmp_path / "out"
    handles_ctrl_c = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    options = ["--out", out, "--jobs", 1, *(["--no-sandbox"] if machine else [])]
    words = command("grade", inbox, *options, prelude=f"{handles_ctrl_c}\n{machine}")
    with subprocess.Popen(words, stderr=subprocess.DEVNULL) as process:
        wait_until(lambda: saved(out))
        family = partial(psutil.Process(process.pid).children, recursive=True)
        wait_until(lambda: any(map(is_looping, family())))
        workers = family()
        process.send_signal(getattr(signal, how))

    def is_alive(worker):
        try:
            return worker.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    assert workers
    wait_until(lambda: not any(map(is_alive, workers)))
    before = saved(out)
    assert len(before) == 1

    rows = grade(inbox, out, "--timeout", 4)
    assert [float(row["score"]) for row in rows.values()] == [FULL_MARKS] * 3
    assert before.items() < saved(out).items()
    assert {path.name: path.read_bytes() for path in inbox.iterdir()} == {
        name: work.bytes() for name, work in files.items()
    }


def test_a_late_submission_costs_only_its_own_time_and_an_edit_is_kept(tmp_path):
    inbox, out = write_files(tmp_path, {"ann.ipynb": Work("a")}), tmp_path / "out"
    grade(inbox, out)
    before = saved(out)
    (out / "grades.csv").write_text("my own corrections")
    assert list(grade(write_files(inbox, {"bo.ipynb": Work("b")}), out)) == [
        "ann.ipynb",
        "bo.ipynb",
    ]
    assert before.items() < saved(out).items()
    assert (out / "grades.edited-1.csv").read_text() == "my own corrections"

    (inbox / "ann.ipynb").unlink()
    grade(inbox, out, prelude=NO_RUNNING)
    assert [path.name[:3] for path in (out / "feedback").iterdir()] == ["bo-"]
    assert len(list(out.glob("grades*"))) == 2


def test_more_time_marks_again_only_what_ran_out_of_it(tmp_path):
    slow = Work("a").replace('best_step = "b"', 'import time; time.sleep(4); best_step = "b"')
    inbox, out = write_files(tmp_path / "in", {"slow.ipynb": slow}), tmp_path / "out"
    row = grade(inbox, out, "--timeout", 3)["slow.ipynb"]
    assert (row["best_step"], "ran for more than 3 s" in row["notes"]) == ("0", True)
    assert grade(inbox, out, "--timeout", 3, prelude=NO_RUNNING)["slow.ipynb"] == row
    assert grade(inbox, out)["slow.ipynb"]["best_step"] == "1"


def test_the_recorded_seed_gives_the_same_cases_again_and_each_class_has_its_own(tmp_path):
    wrong = Work("a").replace("[-y, x]", "[y, x]")
    inbox, out = write_files(tmp_path / "in", {"a.ipynb": wrong}), tmp_path / "out"
    grade(inbox, out)
    [path] = (out / "marks" / name for name in saved(out))
    first = path.read_text()
    assert "Simplest failing case" in first
    path.write_text(first[:100])  # As after a power cut.
    grade(inbox, out)
    assert path.read_text() == first
    assert Store(tmp_path / "another").seed != Store(out).seed


def test_results_from_a_newer_release_are_left_alone(tmp_path):
    write_files(tmp_path, {"in/a.ipynb": Work(), "out/marks/run.json": b'{"format": 99}'})
    done = robokit("grade", tmp_path / "in", "--out", tmp_path / "out")
    assert (done.returncode, "Upgrade robokit" in done.stderr) == (2, True)
    assert (tmp_path / "out/marks/run.json").read_bytes() == b'{"format": 99}'


# The files in data stand for what users have stored. Never change them.


def test_a_released_grading_result_opens_with_the_same_marks(tmp_path):
    out = shutil.copytree(RELEASED / "result", tmp_path / "out")
    assert grade(RELEASED / "class", out, prelude=NO_RUNNING) == grades_in(RELEASED / "result")


def test_a_released_answered_lab_earns_the_same_marks():
    paths = sorted((RELEASED / "class").glob("*.ipynb"))
    results = json.loads(robokit("check", "--json", *paths).stdout)
    stored = grades_in(RELEASED / "result")
    assert len(results) == len(stored) > 0
    for path, result in zip(paths, results, strict=True):
        marks = {x["id"]: x["score"] for x in result["exercises"]}
        assert marks == {id: float(x) for id, x in list(stored[path.name].items())[8:] if x}


def test_a_released_mark_stands_though_a_helper_file_would_now_be_given(tmp_path):
    inbox = shutil.copytree(RELEASED / "class", tmp_path / "in")
    write_files(inbox, {"itertools.py": b""})  # The lab imports that name.
    out = shutil.copytree(RELEASED / "result", tmp_path / "out")
    assert grade(inbox, out, prelude=NO_RUNNING) == grades_in(RELEASED / "result")


def test_an_upload_made_by_format_1_is_not_deleted(tmp_path):
    out = shutil.copytree(RELEASED / "result", tmp_path / "out")
    publish(out, {"upload.csv": b"marks"}, out / "marks/written.json")
    done = robokit("grade", RELEASED / "class", "--out", out, prelude=NO_RUNNING)
    assert (out / "upload.csv").read_bytes() == b"marks" and "left as it was" in done.stdout


def test_a_class_stored_in_format_2_opens_with_its_decisions(tmp_path):
    stored = RELEASED.with_name("format_2")
    out = shutil.copytree(stored, tmp_path / "out")
    for name in ("grades.csv", "upload.csv"):
        (out / name).unlink()
    ReviewState(out).write_reports()
    for name in ("grades.csv", "upload.csv"):
        assert (out / name).read_bytes() == (stored / name).read_bytes()
