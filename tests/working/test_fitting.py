"""Fitted laws, against hand results and their own end conditions."""

import numpy as np
import pytest
import sympy as sp

import robokit as rk

CUBIC = "a + b t + c t^2 + d t^3"
REST = {"q0": 0, "v0": 0, "vf": 0}
t = sp.Symbol("t")


def test_a_law_in_symbols_meets_its_conditions():
    law = "a sin(pi t/T) + b cos(pi t/T) + c t + d"
    work = rk.explain(law, "fitting", duration="T", q0="A", qf="B", v0="V", vf="W")
    q, (A, B, T, V, W) = work["law"], sp.symbols("A B T V W")
    ends = [q.subs(t, 0) - A, q.subs(t, T) - B, q.diff(t).subs(t, 0) - V, q.diff(t).subs(t, T) - W]
    assert [sp.expand(x) for x in ends] == [0] * 4
    assert work.check(c="(V + W)/2") and not work.check(c="(V - W)/2")
    assert "too long" not in str(work)


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("v0", "vf", "verdict"),
    [(0, 0, "neither"), (-3, 0, "undershoots"), (0, -3, "overshoots"), (-3, -3, "both")],
)
def test_the_extremes_are_those_of_the_cubic(way, v0, vf, verdict):
    work = rk.explain(CUBIC, "fitting", duration=1, q0=0, qf=way, v0=way * v0, vf=way * vf)
    q = way * np.polyval([v0 + vf - 2, 3 - 2 * v0 - vf, v0, 0], np.linspace(0, 1, 5001))
    assert work.check(q_min=q.min(), q_max=q.max(), verdict=verdict)
    assert bool(work.check(verdict="neither")) == (verdict == "neither")


def test_any_choice_of_a_free_coefficient_is_right():
    work = rk.explain(CUBIC + " + f t^4", "fitting", duration=1, qf=1, **REST)
    assert work.check("0, 0, 3, -2, 0") and work.check("0, 0, c, 4 - 2 c, c - 3")
    assert work.check(law="2 t^2 - t^4") and not work.check("0, 0, 3, -2, 1")
    assert not work.check(law="(1 - cos(pi t))/2")  # It meets the conditions, in another form.


def test_too_many_conditions_give_none():
    work = rk.explain("a + b t", "fitting", duration=1, qf=1, **REST)
    assert work.check("none") and not work.check("0, 1")


def test_a_long_motion_keeps_its_tiny_coefficients():
    law = " + ".join(f"c{k} t^{k}" for k in range(8))
    work = rk.explain(law, "fitting", duration=100, qf=1, a0=0, af=0, j0=0, jf=0, **REST)
    assert float(work["c7"]) * 100**7 == pytest.approx(-20)
    assert work.check(q_max=1, verdict="neither")


def test_known_symbols_can_be_told_from_unknowns():
    law, ends = "D (a t^2 + b t^3)", {"duration": 1, "qf": 1, "vf": 0}
    with pytest.raises(ValueError, match="not linear"):
        rk.explain(law, "fitting", **ends)
    assert rk.explain(law, "fitting", unknowns="b, a", **ends).check("-2/D, 3/D")
