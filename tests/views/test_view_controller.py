"""The explorer's controller, driven by the events that its front end sends."""

import gc
import json
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from view_tools import ARMS, Driven

import robokit as rk
from robokit.views import picture, svg

TWO_LINKS, STANFORD = ARMS["2R"], ARMS["Stanford"]


def test_sliders_are_in_degrees_and_metres():
    view = Driven(STANFORD, q=[0, 1, 0.5, 0, 1, 0])
    assert [x["label"] for x in view.frame["controls"][:3]] == ["θ₁ (°)", "θ₂ (°)", "d₃ (m)"]
    assert_allclose(view.use("θ₁", 90).use("d₃", 0.9).q, [np.pi / 2, 1, 0.9, 0, 1, 0])


def test_setting_q_moves_the_sliders_and_the_picture_even_past_a_limit(capsys):
    explorer = rk.explore(STANFORD)
    explorer._ipython_display_()
    explorer.q = [0.123, 1, 2, 0, 1, 0]
    frame = json.loads(explorer._widget.state)["frame"]
    assert_allclose([x["value"] for x in frame["controls"][:3]], [7.0474, 57.2958, 2], atol=1e-4)
    assert frame["controls"][2]["high"] == 2
    assert "q = (0.123, 1.000, 2.000" in frame["picture"]


def test_a_typed_value_stops_at_the_sliders_end_and_nonsense_is_refused():
    view = Driven(STANFORD, layers="frames")
    assert view.use("d₃", 99).q[2] == pytest.approx(1.27)
    for label, value in [("d₃", float("nan")), ("d₃", "1"), ("link", "7")]:
        with pytest.raises(ValueError, match="expected"):
            view.use(label, value)


def test_q_refuses_a_change_that_it_would_miss():
    explorer = rk.explore(TWO_LINKS, q=[1, 2])
    with pytest.raises(ValueError, match="read-only"):
        explorer.q[0] = 0
    with pytest.raises(ValueError, match="one for each joint"):
        explorer.q = [0]
    assert explorer.q.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("arm", "names"),
    [
        (TWO_LINKS, ["stretched", "folded"]),
        (STANFORD, ["boom vertical", "boom fully in", "wrist singular"]),
    ],
)
def test_the_usual_buttons_lead_to_singular_poses_and_back(arm, names):
    view = Driven(arm)
    start = view.q
    assert view.buttons == ["start", *names]
    for name in names:
        assert abs(np.linalg.det(rk.jacobian(arm, view.use(name).q, rows=arm.task))) < 1e-12
    assert_allclose(view.use("start").q, start)


def test_poses_replace_the_usual_buttons():
    view = Driven(TWO_LINKS, poses={"waving": [1, 2]})
    assert view.use("waving").q.tolist() == [1, 2] and len(view.buttons) == 2
    assert not Driven(TWO_LINKS, poses={}).buttons


def test_scrubbing_plays_the_motion_and_a_button_brings_the_clock_back():
    motion = np.linspace([0, 1], [1, 2], 5)
    poses = {"end": [1, 2]}
    view = Driven(TWO_LINKS, layers="representations", motion=motion, time=1, poses=poses)
    assert_allclose(view.use("t (s)", 3).q, [0.75, 1.75])
    assert view.use("end").control("t (s)")["value"] == 4
    assert view.use("start").control("t (s)")["value"] == 1


def test_the_branch_slider_flips_the_elbow():
    view = Driven(TWO_LINKS, q=[0.2, 1], layers="branches")
    assert view.use("branch", 3 - view.control("branch")["value"]).q[1] == pytest.approx(-1)


def test_many_moves_draw_once():
    calls = []
    view = Driven(TWO_LINKS, layers="compare", compare=calls.append)
    calls.clear()
    view.send({"control": 0, "value": 10}, {"control": 1, "value": 20})
    assert_allclose(np.degrees(calls), [[10, 20]])


@pytest.mark.parametrize("updates", [200, pytest.param(10_000, marks=pytest.mark.full)])
@pytest.mark.parametrize("arm", [TWO_LINKS, STANFORD], ids=["2R", "Stanford"])
def test_memory_is_flat(arm, updates):
    view = Driven(arm, layers=["columns", "ellipsoid", "force"])

    def blocks_after(angles):
        for angle in angles:
            view.use("θ₂", angle)
        for cache in (picture._wrapped, svg._paint):  # These take thousands of updates to fill.
            assert cache.cache_info().maxsize <= 512
            cache.cache_clear()
        gc.collect()
        # Python's own cache of attribute names swells and shrinks by hundreds of blocks.
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()
        return sys.getallocatedblocks()

    angles = np.random.default_rng(0).uniform(-170, 170, 200 + updates)
    before = blocks_after(angles[:200])
    assert before > 0, "This interpreter does not count its blocks."
    # Whatever an update kept, even one float, would take a block each time.
    assert blocks_after(angles[200:]) - before < 100


@pytest.mark.parametrize(
    ("q", "ends"), [(None, (0, 0.8)), ([0, 2], (0, 3)), ([0, -1], (-1.5, 0.8))]
)
def test_a_slider_with_no_limits_gets_a_travel_that_suits_the_arm(q, ends):
    slider = Driven(rk.Arm.from_dh([rk.Revolute(), rk.Prismatic(a=1)]), q=q).control("d₂")
    assert_allclose([slider["low"], slider["high"]], ends)
