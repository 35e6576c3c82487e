"""The explorer's widgets, driven from Python."""

import gc
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from view_tools import ARMS

import robokit as rk

TWO_LINKS, STANFORD = ARMS["2R"], ARMS["Stanford"]


def shown(arm, **options):
    explorer = rk.explore(arm, **options)
    explorer._repr_mimebundle_()
    return explorer, explorer._live


def widget(live, label):
    everything = [*live.joints, *live.controls.values(), *live.buttons]
    return next(x for x in everything if x.description.startswith(label))


def test_sliders_are_in_degrees_and_metres():
    explorer, live = shown(STANFORD, q=[0, 1, 0.5, 0, 1, 0])
    assert [x.description for x in live.joints[:3]] == ["θ₁ (°)", "θ₂ (°)", "d₃ (m)"]
    live.joints[0].value, live.joints[2].value = 90, 0.9
    assert_allclose(explorer.q, [np.pi / 2, 1, 0.9, 0, 1, 0])


def test_setting_q_moves_the_sliders_and_the_picture_even_past_a_limit():
    explorer, live = shown(STANFORD)
    explorer.q = [0.123, 1, 2, 0, 1, 0]
    assert_allclose([x.value for x in live.joints[:3]], [7.0474, 57.2958, 2], atol=1e-4)
    assert "q = (0.123, 1.000, 2.000" in live.canvas.svg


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
    explorer, live = shown(arm)
    start = explorer.q
    assert [button.description for button in live.buttons] == ["start", *names]
    for name in names:
        widget(live, name).click()
        assert abs(np.linalg.det(rk.jacobian(arm, explorer.q, rows=arm.task))) < 1e-12
    widget(live, "start").click()
    assert_allclose(explorer.q, start)


def test_poses_replace_the_usual_buttons():
    explorer, live = shown(TWO_LINKS, poses={"waving": [1, 2]})
    widget(live, "waving").click()
    assert explorer.q.tolist() == [1, 2] and len(live.buttons) == 2
    assert not shown(TWO_LINKS, poses={})[1].buttons


def test_scrubbing_plays_the_motion_and_a_button_brings_the_clock_back():
    motion = np.linspace([0, 1], [1, 2], 5)
    explorer, live = shown(TWO_LINKS, layers="representations", motion=motion, time=1)
    widget(live, "t (s)").value = 3
    assert_allclose(explorer.q, [0.75, 1.75])
    widget(live, "start").click()
    assert widget(live, "t (s)").value == 1


def test_the_branch_slider_flips_the_elbow():
    explorer, live = shown(TWO_LINKS, q=[0.2, 1], layers="branches")
    slider = widget(live, "branch")
    slider.value = 3 - slider.value
    assert explorer.q[1] == pytest.approx(-1)


def test_a_move_draws_once():
    _, live = shown(STANFORD, layers="tracking")
    pictures = []
    live.canvas.observe(pictures.append, "svg")
    widget(live, "t (s)").value = 1
    assert len(pictures) == 1


@pytest.mark.parametrize("updates", [200, pytest.param(10_000, marks=pytest.mark.full)])
@pytest.mark.parametrize("arm", [TWO_LINKS, STANFORD], ids=["2R", "Stanford"])
def test_memory_is_flat(arm, updates):
    _, live = shown(arm, layers=["columns", "ellipsoid", "force"])

    def blocks_after(angles):
        for angle in angles:
            live.joints[1].value = angle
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
    _, live = shown(rk.Arm.from_dh([rk.Revolute(), rk.Prismatic(a=1)]), q=q)
    assert_allclose([live.joints[1].min, live.joints[1].max], ends)
