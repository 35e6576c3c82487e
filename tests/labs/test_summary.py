"""What `lab.summary()` shows and warns of, in an IPython shell that is used as students do."""

import random
import re
import sys

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from notebook_tools import Work
from traitlets.config import Config

from robokit.staff.grading import limits
from robokit.tutor.labs import session
from robokit.tutor.labs import summary as forecast


class Student:
    def __init__(self, shell, work):
        self.shell = shell
        cells = [x for x in work.cells if x["cell_type"] == "code"]
        self.cells = {x["id"]: x["source"] for x in cells if "rk.explore" not in x["source"]}

    def run(self, text, source=None):
        """The cell that holds `text`, after replacing it if `source` is given."""
        id = next(id for id, code in self.cells.items() if text in code)
        self.cells[id] = source or self.cells[id]
        self.shell.run_cell(self.cells[id], store_history=True, cell_id=id)
        return self

    def run_all(self):
        for id, code in self.cells.items():
            self.shell.run_cell(code, store_history=True, cell_id=id)
        return self

    def summary(self):
        return self.shell.user_ns["lab"].summary()


@pytest.fixture
def student(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    yield lambda work: Student(shell, work)
    InteractiveShell.clear_instance()


def total(summary):
    return re.fullmatch(r"Total +(\S+)", repr(summary).splitlines()[-1])[1]


def only_warning(summary):
    [warning] = summary.warnings
    assert warning in repr(summary) and "⚠" in summary._repr_html_()
    return warning


def test_a_blank_id_is_warned_of(student):
    summary = student(Work(" ")).run_all().summary()
    assert "no student id" in only_warning(summary)
    assert total(summary) == "20/20"


@pytest.mark.parametrize(("before", "after", "score"), [("b", "a", "19/20"), ("a", "b", "20/20")])
def test_an_answer_edited_above_its_check_counts_as_it_now_is(student, before, after, score):
    ann = student(Work("a").set('best_step = "b"', f"best_step = '{before}'")).run_all()
    summary = ann.run("best_step = ", f"best_step = '{after}'").summary()
    assert total(summary) == score
    assert "`best_step` has changed since its check" in only_warning(summary)
    assert not ann.run('check("best_step"').summary().warnings


@pytest.mark.parametrize(
    ("id", "change"),
    [
        ("J_telescope", "J_telescope = 0"),
        ("J_telescope", "J_telescope[0, 0] = 7"),
        ("worst_miss", "central_difference = None"),
    ],
)
def test_a_change_below_the_check_is_warned_of_and_costs_nothing(student, id, change):
    summary = student(Work("a").add(change, after=f'check("{id}"')).run_all().summary()
    assert total(summary) == "20/20"
    assert any(f"`{id}` has changed" in x for x in summary.warnings)
    assert "Changed since its check" in repr(summary)


def test_an_answer_with_no_check_or_an_edited_one_counts_by_its_name(student):
    work = Work("a").delete('check("best_step"')
    work.set('check("hook_jacobian"', 'lab.check("hook_jacobian", 42)')
    summary = student(work).run_all().summary()
    assert (total(summary), summary.warnings) == ("20/20", [])


def test_the_next_day_a_part_is_not_shown_as_the_whole(student):
    ann = student(Work("a")).run("rk.Lab(").run("best_step = ").run('check("best_step"')
    assert total(ann.summary()) == "1+?/20"
    assert "not your whole score" in only_warning(ann.summary())
    assert total(ann.run_all().run("rk.Lab(").summary()) == "20/20"


def test_an_answer_whose_cell_failed_is_worth_nothing(student):
    summary = student(Work("a").set('best_step = "b"', "best_step = (")).run_all().summary()
    assert total(summary) == "19/20"


@pytest.mark.parametrize("draw", ["np.random.rand()", "random.random()", "rng.random()"])
def test_a_random_function_is_noticed_and_no_generator_moves(student, draw):
    noisy = f"""
import random
rng, exact = np.random.default_rng(1), planar_jacobian
def planar_jacobian(lengths, q):
    return exact(lengths, q) + 1e-7 * {draw}
"""
    ann = student(Work("a").add(noisy, after="def planar_jacobian")).run_all()

    def states():
        own = ann.shell.user_ns["rng"].bit_generator.state
        return own, random.getstate(), np.random.get_state()[1].tolist(), np.random.get_state()[2]

    before = states()
    assert "`planar_jacobian` is random" in only_warning(ann.summary())
    assert states() == before


@pytest.mark.parametrize(
    ("code", "is_random"),
    [
        ("x = np.random.rand(9)\nmy_nudge = np.add(my_nudge, 0 * x.mean())", True),
        ("rng = np.random.default_rng()\nmy_nudge = np.add(my_nudge, 0 * rng.normal())", True),
        ("rng = np.random.default_rng(0)\nmy_nudge = np.add(my_nudge, 0 * rng.normal())", False),
        ("np.random.seed(0)\nmy_nudge = np.add(my_nudge, 0 * np.random.rand())", False),
        ("x = np.random.rand(9)\nmy_nudge = np.add(my_nudge, 0)", False),
    ],
)
def test_a_number_that_came_from_unseeded_draws_is_noticed(student, code, is_random):
    summary = student(Work("a").add(code, after="my_nudge = ")).run_all().summary()
    assert ["`my_nudge` is random" in x for x in summary.warnings] == [True] * is_random


def test_a_slow_cell_is_warned_of_until_it_is_mended(student, monkeypatch):
    assert forecast.CELL_SECONDS == limits.CELL_SECONDS
    clock = type("Clock", (), {"now": 0, "time": lambda _: 0, "monotonic": lambda x: x.now})()
    monkeypatch.setattr(session, "time", clock)
    ann = student(Work("a").add("clock.now += 16", after="rk.Lab("))
    ann.shell.user_ns["clock"] = clock
    assert "`clock.now += 16` took 16 s" in only_warning(ann.run_all().summary())
    assert not ann.run("clock.now", "clock.now += 1").summary().warnings


def test_a_check_that_was_interrupted_is_not_run_again(student, tmp_path):
    endless = """def planar_jacobian(l, q):
    with open("calls", "a") as file:
        file.write("x")
    raise KeyboardInterrupt"""
    ann = student(Work("a").set("def planar_jacobian", endless)).run_all()
    assert total(ann.summary()) == "17/20"
    assert (tmp_path / "calls").read_text() == "x"


def test_a_package_that_robokit_does_not_install_is_warned_of(student):
    ann = student(Work("a").add("import pytest, json, matplotlib.colors")).run_all()
    assert "may not have the package `pytest`" in only_warning(ann.summary())
