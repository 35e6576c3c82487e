"""A check changes no variable, spoils no later check, and takes little time and memory."""

import gc
import pickle
import random
import sys
import time
import tracemalloc

import numpy as np
import pytest
from lab_tools import solution_answers
from test_faulty_line import TIP, WRONG_SIGN, check, run  # noqa: F401  # `run` is a fixture.

import robokit as rk
from robokit.engine.formulas import _is_inside
from robokit.tutor.labs import snapshots
from robokit.tutor.labs.advice.faulty_line import search, variant_runner
from robokit.tutor.labs.advice.faulty_line.edits import Edit
from robokit.tutor.labs.advice.faulty_line.program import program_of_function
from robokit.tutor.labs.lab import report_on
from robokit.tutor.labs.loading import find_definition

# ruff: noqa: F811

# What the student has, a line of their function that changes it, and how to read it.
CHANGES = [
    ("v = np.ones(3)", "v[0] += 1", "v"),
    ("v = np.ones(4); w = v[::2]", "w[:] = 7", "v"),
    ("v = np.ones(4)", "v.shape = (2, 2)", "v"),
    ("v = [[1], {'a': {2}}]", "v[0].append(1); v[1]['a'].add(3); v[1]['b'] = 0", "v"),
    ("v = ([], 1)", "v[0].append(1)", "v"),
    ("v = 1", "global v, new; v = new = v + 1", "v, 'new' in globals()"),
    ("v = [1]", "globals()['v'].append(1)", "v"),
    ("v = []; add = v.append", "add(1)", "v"),
    ("import collections; v = collections.deque([1])", "v.append(2)", "v"),
    ("import collections; v = collections.defaultdict(list)", "v[1].append(2)", "v"),
    ("v = sp.zeros(2, 2)", "v[0, 0] += 1", "v.tolist()"),
    ("v = rk.Lab('00_frames').numbers('drawn_table')", "v.l1 *= 2", "vars(v)"),
    ("v = rk.cubic(0, 1, 2)", "v.coefficients[1] += 1", "v.coefficients"),
    ("v = rk.ik_all(rk.planar(1, 1), [1, 1])", "v.q[0] += 1", "v.q"),
    ("class A:\n    n = 0\nv = A(); v.x = [1]", "v.x += [1]; v.y = 1; A.n += 1", "vars(v), A.n"),
    ("class A:\n    __slots__ = 'x',\nv = A(); v.x = 1", "v.x += 1", "v.x"),
    ("v = []\nclass A:\n    def f(self): v.append(1)\no = A()", "o.f()", "v"),
    ("def f(rows=[]): rows.append(1)", "f()", "f.__defaults__"),
    ("def f(): f.n += 1\nf.n = 0", "f()", "f.n"),
    (
        "def make(n=0):\n    def f():\n        nonlocal n; n += 1\n    return f\nf = make()",
        "f()",
        "f.__closure__[0].cell_contents",
    ),
    ("v = []; f = np.vectorize(lambda x: v.append(x) or 0)", "f(1)", "v"),
    ("import types; v = []; o = types.SimpleNamespace(f=lambda: v.append(1))", "o.f()", "v"),
    ("import functools; f = functools.cache(lambda n: [n])", "f(1).append(2)", "f(1)"),
    ("import math", "math.tau = 6; math.mine = 1", "math.tau, hasattr(math, 'mine')"),
    ("v = np.random.default_rng(1)", "v.random()", "v.bit_generator.state"),
    ("v = np.random.default_rng(1); draw = v.normal", "draw()", "v.bit_generator.state"),
    ("import random; v = random.Random(1)", "v.random()", "v.getstate()"),
    ("import random", "random.random()", "random.getstate()"),
    ("", "np.random.seed(3); np.random.rand()", "np.random.get_state()"),
    ("", "np.seterr(all='raise')", "np.geterr()"),
    ("", "np.set_printoptions(precision=1)", "np.get_printoptions()"),
]


@pytest.mark.parametrize(("start", "change", "reading"), CHANGES)
def test_what_a_function_changes_is_put_back(run, monkeypatch, start, change, reading):
    monkeypatch.setattr(search, "MOST_TRIALS", 30)
    run(start)

    def state():
        return pickle.dumps(eval(reading, run.shell.user_ns))

    before = state()
    for code in (WRONG_SIGN, TIP):
        verdict = check(run, code.replace("\n", f"\n    {change}\n", 1))
        assert bool(verdict) == (code is TIP), verdict
        assert state() == before
    run("lab.summary()")
    report_on(find_definition("ours", run.folder)["tip"].probe(0), run.shell.user_ns["tip"])
    assert state() == before


def test_a_module_of_the_students_own_is_put_back(run, monkeypatch):
    (run.folder / "mine.py").write_text("n, rows = 0, []\ndef f():\n    global n; n += 1")
    monkeypatch.syspath_prepend(run.folder)
    monkeypatch.delitem(sys.modules, "mine", raising=False)
    code = TIP.replace("\n", "\n    mine.f(); mine.rows.append(1)\n", 1)
    assert check(run, "import mine", code)
    mine = sys.modules.pop("mine")
    assert (mine.n, mine.rows) == (0, [])


@pytest.mark.parametrize(
    ("start", "part"),
    [
        ("v = rk.Lab('00_frames').numbers('drawn_table')", "v.l1"),
        ("v = rk.ik_all(rk.planar(1, 1), [1, 1])", "v.q[0, 1]"),
        ("v = rk.cubic(1, 2, 2)", "v.coefficients[0]"),
        ("v = (np.ones(2), 1)", "v[0][0]"),
    ],
)
def test_the_search_through_a_cell_leaves_its_objects_alone(run, start, part):
    before = run(start, f"{part} = np.radians({part})\nreach = 2 * np.cos({part})", f"1 * {part}")
    assert not check(run, id="reach")
    assert run(f"1 * {part}") == before


def test_a_cell_that_uses_personal_numbers_is_still_searched(run):
    start = "v = rk.Lab('00_frames').numbers('drawn_table'); v.l1 = 0.7"
    code = "a = v.l1 * np.cos(0.4)\nb = 0.3 * np.sin(0.9)\nreach = a + b"
    assert check(run, start, code, id="reach").lines == [2]


def test_an_array_too_large_to_copy_is_not_changed_either(run, monkeypatch):
    monkeypatch.setattr(snapshots, "MOST_SAVED_BYTES", 100)
    assert check(run, "v = np.zeros(50)", TIP.replace("return x,", "return x + v[0],"))
    assert "read-only" in check(run, TIP.replace("return", "v[0] = 1; return")).message
    assert run("v.flags.writeable and not v.any()")


@pytest.mark.parametrize("order", [1, -1])
def test_a_large_array_and_its_views_can_be_written_afterwards(monkeypatch, order):
    monkeypatch.setattr(snapshots, "MOST_SAVED_BYTES", 100)
    whole = np.zeros(100)
    arrays = [whole, whole[:50], whole[:2]]
    with snapshots.restoring(*arrays[::order]):
        arrays[2][0] = 1
    assert all(x.flags.writeable for x in arrays) and not whole.any()


def test_a_wrong_answer_cannot_spoil_the_arms_of_the_cases():
    def spoil(arm, q, *_):
        for result in (arm.frames(q), arm.pose(q), *arm.axes(q), q):
            result[...] = 0

    exercise = find_definition("02_velocity_propagation")["tool_twist"]
    right = solution_answers("02_velocity_propagation")["tool_twist"]
    before = exercise.probe(0).report(right)
    exercise.probe(0).report(lambda *given: spoil(*given) or [0, 0])
    assert exercise.probe(0).report(right) == before


def test_an_interrupted_check_puts_things_back():
    rows = []

    def answer():
        rows.append(random.random())
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), snapshots.restoring(answer):
        answer()
    assert rows == []


@pytest.mark.parametrize("extra", ["import gc; gc.collect()", "import sympy.physics.units"])
def test_a_right_answer_passes_after_a_search(run, extra):
    assert check(run, WRONG_SIGN).lines == [6]
    assert check(run, TIP.replace("\n", f"\n    {extra}\n", 1))


def test_a_right_answer_passes_after_a_wrong_one_that_spoilt_its_data(run):
    assert not check(run, "k = np.ones(2)", TIP.replace("return x, y", "k[0] *= 2; return k"))
    assert check(run, TIP.replace("return x, y", "return k * [x, y]"))


def test_a_variant_that_is_stopped_inside_robokit_leaves_no_setting_behind(monkeypatch):
    code = compile(
        "def _answer(): return rk.Arm.from_dh([rk.Revolute()])", variant_runner.FILE, "exec"
    )
    outputs = set()
    for phase in range(256):
        runner = variant_runner.VariantRunner({"rk": rk}, deadline=2)
        runner._calls = phase
        monkeypatch.setattr(
            variant_runner, "clock", lambda runner=runner: 3 * (runner._calls >= 256)
        )
        outputs.add(type(runner.run([code], [], 100)))
        assert not _is_inside.get()
    assert TimeoutError in outputs


def test_a_variant_is_not_stopped_halfway_through_an_import(run, monkeypatch):
    (run.folder / "slow.py").write_text("def f(): pass\nfor _ in range(600): f()")
    monkeypatch.syspath_prepend(run.folder)
    code = compile("def _answer(): load('slow')", variant_runner.FILE, "exec")
    runner = variant_runner.VariantRunner({"load": __import__}, deadline=2)
    monkeypatch.setattr(variant_runner, "clock", lambda: 3 * (runner._calls > 0))
    runner.run([code], [], 100)
    assert sys.modules.pop("slow")


def test_nothing_of_a_search_stays_in_memory(run):
    code = "def relative_pose(A, B):\n    return np.linalg.inv(A) @ B.T"
    start = "lab = rk.Lab('00_frames', student='a')"
    assert check(run, start, code, id="relative_pose").lines == [2]
    gc.collect()
    assert not any(type(x) is Edit for x in gc.get_objects())


def peak_bytes(action):
    tracemalloc.start()
    try:
        return action(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "vast",
    [
        *("s * s.T", "s - list(s.flat)", "s < s.T", "s < s.T < 1", "s ** s.T", "s @ s.T"),
        *("s.dot(s.T)", "np.inner(s, s)", "np.hypot(s, s.T)", "np.subtract.outer(s, s)"),
        *("np.where(s > 0, s, s.T)", "np.cross(s[:, None] * [1, 1, 1], s * [1, 1, 1])"),
        *("np.einsum('ij,kj->ik', s, s)", "np.linalg.svd(s)", "np.cov(s)", "np.triu(s[:, 0])"),
        *("s[:, 0].repeat(10**4)", "[0] * 10**8", "np.random.rand(10**4, 10**4)"),
        *("s.T[np.zeros(10**4, int)]", "[s + i for i in range(10**4)]"),
    ],
)
def test_no_operation_of_a_variant_makes_a_vast_array(run, vast):
    run(f"def tip():\n    s = np.linspace(0, 1, 10000).reshape(-1, 1)\n    return {vast}")
    program = program_of_function(run.shell.user_ns["tip"])
    runner = variant_runner.VariantRunner(program.variables, np.inf)
    output, peak = peak_bytes(
        lambda: runner.run(list(map(runner.compiled, program.units)), [], 10**6)
    )
    assert isinstance(output, MemoryError) and peak < 200e6


LONG_ARRAYS = """\
def tip(lengths, q):
    s = np.linspace(0, 1, 10000).reshape(-1, 1)
    angles = s * np.cumsum(q)
    weights = 2 * s[:, 0] - s.ravel()
    x = np.cos(angles) @ lengths * weights
    y = np.cos(angles) @ lengths * weights
    return x[-1], y[-1]
"""


def test_a_slip_among_long_arrays_is_found_with_little_memory(run):
    verdict, peak = peak_bytes(lambda: check(run, LONG_ARRAYS))
    assert verdict.lines == [6] and peak < 100e6


def test_a_very_long_function_is_not_searched_past_the_deadline(run, monkeypatch):
    monkeypatch.setattr(variant_runner, "clock", time.process_time)
    steps = [f"a{i} = np.sin(q[0] * {i} + lengths[0]) + np.cos(q[-1]) * {i}" for i in range(150)]
    run(WRONG_SIGN.replace("\n", "\n    ".join(["", *steps]) + "\n", 1))
    began = time.process_time()
    assert not check(run)
    assert time.process_time() - began < 3
