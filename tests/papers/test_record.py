"""The record of practice picks the next topic, and survives what happens to files."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import robokit as rk
from robokit.tutor.practice.record import (
    FILE,
    Standing,
    Try,
    neediest,
    note,
    saved_tries,
    standings,
)

FIXTURE = Path(__file__).parent / "data/record_format_1" / FILE


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    (tmp_path / "exercises").mkdir()
    monkeypatch.chdir(tmp_path / "exercises")
    return tmp_path


def test_a_stored_record_picks_the_weakest_topic_and_shows_in_progress(home):
    shutil.copy(FIXTURE, home)
    assert rk.practice().topic == "square_jacobian"
    shown = repr(rk.progress())
    assert "Practise next: square_jacobian." in shown
    assert "2 problems  1/3 recent parts right" in shown


def test_wrong_comes_before_new_and_new_before_known(home):
    for topic, results in {"known": [1, 1, 1], "shaky": [1, 0, 1], "weak": [0, 0, 1]}.items():
        for part, right in enumerate(results):
            note(Try(topic, "1", str(part), bool(right)))
    order = ["weak", "new", "shaky", "known"]
    assert [neediest(order[i:][::-1], saved_tries(home)) for i in range(4)] == [[x] for x in order]


def test_only_the_first_real_try_counts_and_looking_it_up_is_a_miss(home):
    problem = rk.practice("square_jacobian", seed=1)
    problem.check("a", "((")
    assert not (home / FILE).exists()
    problem.check("a", problem.solution()["a"])
    problem.check("a", "[1, 0, 0; 0, 1, 0; 0, 0, 1]")
    problem.working("b")
    problem.check("b", problem.solution()["b"])
    assert standings(saved_tries(home)) == {
        "square_jacobian": Standing(problems=1, parts=2, right=1)
    }


@pytest.mark.parametrize(
    "damage", [b'{"format": 1, "top', b"\xff\0\xfe", b"[" * 99999, b'{"format": 2}\n', b"null"]
)
def test_a_damaged_line_costs_only_itself(home, damage):
    (home / FILE).write_bytes(FIXTURE.read_bytes() + damage)
    note(Try("dh", "1", "a", True))
    assert [x.parts for x in standings(saved_tries(home)).values()] == [3, 1]
    assert damage in (home / FILE).read_bytes()


def test_a_record_that_cannot_be_written_lasts_for_the_session(home, capsys):
    (home / FILE).mkdir()
    note(Try("dh", "1", "a", False))
    note(Try("dh", "1", "b", False))
    assert standings(saved_tries(home))["dh"].parts == 2
    assert capsys.readouterr().err.count("cannot be written") == 1


def test_writers_side_by_side_lose_nothing(home):
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(note, [Try("dh", str(i), "a", True) for i in range(80)]))
    assert standings(saved_tries(home))["dh"].problems == 80


def test_a_courses_sources_get_no_record(home):
    (home / "solutions/src").mkdir(parents=True)
    note(Try("dh", "1", "a", True))
    assert not list(home.rglob(FILE))
