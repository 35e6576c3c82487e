"""The topics "timing" and "path", against sampled motions and textbook results."""

import xml.etree.ElementTree as ET

import numpy as np
import pytest
import sympy as sp
from test_printed_equations import check_board

import robokit as rk

L, T, V, A, u, w = sp.symbols("L T V A u w")


def floats(value):
    return np.array(value, dtype=float).ravel()


def sampled_peaks(position, duration):
    t = np.linspace(0, duration, 20001)
    q = position(t).reshape(len(t), -1)
    return [np.abs(np.diff(q, k, axis=0)).max(axis=0) / t[1] ** k for k in (1, 2)]


@pytest.mark.parametrize("given", [{"a_max": 2}, {"v_max": 1.2}, {"a_max": 2, "v_max": 5}])
@pytest.mark.parametrize(("qf", "v0", "vf"), [(4, 0, 0), (-2, 0, 0), (4, 0.5, -0.3)])
def test_a_trapezoid_of_a_given_duration(given, qf, v0, vf):
    law = rk.trapezoid(1, qf, duration=4, v0=v0, vf=vf, **given)
    assert np.allclose([law.position([0, 4]), law.velocity([0, 4])], [[1, qf], [v0, vf]])
    speed, acceleration = sampled_peaks(law.position, 4)
    found = acceleration if "a_max" in given else speed
    assert found == pytest.approx(next(iter(given.values())), rel=1e-4)
    assert rk.explain(law, "timing").check(4, V=speed[0])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"a_max": 0.5, "duration": 4}, "at least 4.89"),
        ({"v_max": 0.75, "duration": 4}, "mean speed"),
        ({"v_max": 2, "duration": 4}, "at most 2 D/T = 1.5"),
        ({"v_max": 0.8, "a_max": 2, "duration": 4}, "at least 4.15"),
        ({"a_max": 1, "duration": 0}, "more than 0"),
        ({"v_max": 1}, "needs a_max"),
    ],
)
def test_an_impossible_trapezoid_is_refused(given, words):
    with pytest.raises((ValueError, TypeError), match=words):
        rk.trapezoid(0, 3, **given)


@pytest.mark.parametrize(
    "seed", [*range(8), *(pytest.param(x, marks=pytest.mark.full) for x in range(8, 120))]
)
def test_the_working_of_a_trapezoid_agrees_with_its_motion(seed):
    rng = np.random.default_rng(seed)
    count = 1 + seed % 3
    v0, vf = rng.choice([0, 0, -1, 0.5, 1], (2, count)) * (seed % 4 > 0)
    task = {"v0": v0, "vf": vf, "v_max": rng.choice([1, 2, np.inf], count), "a_max": 1.5}
    qf = rng.choice([-3, -0.2, 0.1, 2.5], count) * [1, 1, seed % 2][:count]
    law = rk.trapezoid(0, qf, **task)
    work = rk.explain(law, "timing")
    check_board(work._solution)
    assert floats(work["T"]).max() <= law.duration + 1e-7 and work.check(law.duration)
    assert count > 1 or work.check(T=law.duration)
    assert work.check(speed=law.peak_speed)
    longer = rk.trapezoid(0, qf, duration=law.duration + 9, **task)
    work = rk.explain(longer, "timing")
    check_board(work._solution)
    assert np.allclose(np.abs(floats(work["V"])), np.abs(longer.velocity(longer.duration / 2)))


@pytest.mark.parametrize(
    ("law", "givens", "right", "wrong"),
    [
        (rk.trapezoid(0, L, v_max=V, a_max=A), {}, "(L A + V^2)/(A V)", "L/V + 2V/A"),
        (
            rk.trapezoid(0, L, v_max=V, a_max=A, v0=u, vf=w),
            {},
            "L/V + ((V-u)^2 + (V-w)^2)/(2 A V)",
            "L/V + V/A",
        ),
        (rk.trapezoid(L, 0, a_max=A), {}, "2 sqrt(L/A)", "sqrt(2 L/A)"),
        (rk.cubic(0, L, T), {"v_max": V, "a_max": A}, "max(1.5 L/V, sqrt(6 L/A))", "sqrt(6 L/A)"),
        (rk.cubic(0, L, T), {"v_max": V, "a_max": A}, "max(sqrt(6 L/A), 3L/(2V))", "1.5 L/V"),
        (rk.quintic(0, L, 1), {"a_max": A}, "sqrt(10 L/(sqrt(3) A))", "sqrt(6 L/A)"),
        ("L (1 - cos(pi t/T))/2", {"duration": "T", "v_max": "V"}, "pi L/(2 V)", "2 L/V"),
    ],
)
def test_a_least_time_in_symbols(law, givens, right, wrong):
    work = rk.explain(law, "timing", **givens)
    assert work.check(right) and not work.check(wrong)


def test_a_least_time_keeps_the_end_speeds():
    least = float(rk.explain(rk.cubic(10, 50, T, vf=20), "timing", v_max=80)["duration"])
    law = rk.cubic(10, 50, least, vf=20)
    assert sampled_peaks(law.position, least)[0] == pytest.approx(80, rel=1e-5)


@pytest.mark.parametrize("law", [rk.quintic(0, 2, 3), rk.trapezoid(0, 2, v_max=1, a_max=2)])
@pytest.mark.parametrize(
    "path",
    [rk.cubic([0, 1], [1, -2], 2, v0=[2, 0]), rk.spline([0, 0.7, 2], [[0, 1], [2, 0], [1, 1]])],
)
def test_a_joint_space_path_takes_a_law(path, law):
    motion, t = path.timed(law), np.linspace(0, law.duration, 50)
    assert np.allclose(motion.position(t), path.position(law.position(t)))
    speed, _ = sampled_peaks(lambda t: path.position(law.position(t)), law.duration)
    work = rk.explain(motion, "timing", v_max=[1, 2])
    assert work["duration"] == pytest.approx(law.duration * max(speed / [1, 2]), rel=1e-3)
    with pytest.raises(ValueError, match="runs from 0"):
        path.timed(rk.cubic(0, 5, 1))


def test_a_spline_with_moving_ends_for_two_joints():
    law = rk.spline([1, 2, 2.5, 4], [[0, 1], [2, 0], [1, 1], [3, 2]], v0=[1, 0], vf=-0.5)
    work = rk.explain(law, "timing")
    check_board(work._solution)
    speed, acceleration = sampled_peaks(lambda t: law.position(1 + t), 3)
    assert work.check(rates=law.velocity([2, 2.5]).T, speed=speed.round(2))
    assert np.allclose(floats(work["acceleration"]), acceleration, rtol=1e-3)


def test_the_frenet_frame_of_a_helix_in_symbols():
    work = rk.explain("R cos(s), R sin(s), h s", "path")
    assert work.check(curvature="R/(R^2 + h^2)", normal="-cos(s), -sin(s), 0")
    assert work.check("-R sin(s) sdot, R cos(s) sdot, h sdot", torsion="h/(R^2 + h^2)")
    assert not work.check(curvature="1/R")


def test_a_path_is_scaled_to_limits_on_the_tool():
    motion = rk.arc([1, 0], centre=[0.2, 0], angle=4).timed(rk.cubic(0, 1, 2))
    work = rk.explain(motion, "path", v_max=2, a_max=1)
    assert work.check(motion.within(v_max=2, a_max=1).duration)
    line = rk.line([0, 0, 1], [3 * L, 4 * L, 1])
    assert rk.explain(line, "path", v_max=V, a_max=A).check("0.6 V, 0.8 V, 0", T="5 L/V + V/A")


def test_the_plots_are_drawn_for_a_screen_and_for_paper():
    work = rk.explain(rk.cubic([0, 0], [2, -1], 1), "timing")
    [plot] = [z for x in work._board.sections for y in x.lines for z in y.pictures]
    assert {"3", "−1.5", "12"} <= {x.text for x in ET.fromstring(plot.svg).iter()}
    assert r"$\ddot q$" in plot.tikz and plot.tikz in work.latex


@pytest.mark.parametrize(
    ("subject", "topic", "givens", "words"),
    [
        ("1 - cos(t)", "timing", {}, "duration"),
        ("t^(9^9^9)", "timing", {"duration": 1}, "too large"),
        ("t +* 2", "timing", {"duration": 1}, "cannot be read"),
        ("1/t", "timing", {"duration": 1}, "not finite"),
        (rk.cubic(0, 1, 1), "timing", {"v_max": 0}, "more than 0"),
        (rk.cubic(0, 1, 1), "timing", {"v_max": [1, 2]}, "2 values"),
        (rk.cubic(0, 1, 1), "timing", {"t": 2}, "within the motion"),
        (rk.cubic(0, L, T, v0=u), "timing", {"v_max": V}, "numbers"),
        (rk.cubic(0, 1, T, v0=3), "timing", {"v_max": 2}, "end speeds"),
        (rk.line([0, 0], [1, 1]), "timing", {}, '"path"'),
        ("s", "path", {}, "two or three"),
        ("s, s^2", "path", {"v_max": 1, "a_max": 1, "s_end": 1}, "give a law"),
    ],
)
def test_what_cannot_be_worked_is_refused(subject, topic, givens, words):
    with pytest.raises((ValueError, TypeError), match=words):
        rk.explain(subject, topic, **givens)
