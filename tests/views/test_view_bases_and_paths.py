"""Pictures of arms with a base, of any sequence of angles, and of timed paths."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from view_tools import ARMS, Drawn

import robokit as rk
from robokit.views.layer_lookup import LAYERS

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def mounted(arm, rotation=None):
    base = rk.transform(rotation=rotation, translation=[5, -3, 2])
    return rk.Arm.from_dh(
        arm.dh, convention=arm.convention, base=base, tool=arm.tool, name=arm.name
    )


@pytest.mark.parametrize("layers", ["", "dimensions", "frames", "one_column", "ellipsoid"])
@pytest.mark.parametrize("name", ["2R", "Stanford", "Puma"])
def test_an_arm_that_is_moved_looks_the_same(name, layers):
    here, there = (Drawn(arm, None, layers) for arm in (ARMS[name], mounted(ARMS[name])))
    assert len(here.scene.stage) == len(there.scene.stage)
    assert_allclose(there.one("tip").points, here.one("tip").points, atol=1e-6)
    ours, theirs = (x.picture.body.parts for x in (here, there))
    assert_allclose(
        [x.start for x in theirs], np.add([x.start for x in ours], [5, -3, 2]), atol=1e-9
    )


@pytest.mark.full
@pytest.mark.parametrize("layer", LAYERS)
@pytest.mark.parametrize("turn", [rk.rot_z(1), rk.rot_x(np.pi / 2), rk.rot_axis([1, 2, 0], 2.5)])
@pytest.mark.parametrize("name", ["2R", "Stanford"])
def test_every_layer_draws_a_mounted_arm(name, turn, layer):
    Drawn(mounted(ARMS[name], turn), None, layer).check_sound()


def test_a_column_is_given_in_the_axes_of_the_world():
    arm, q = mounted(ARMS["Puma"], rk.rot_x(1)), np.ones(6)
    rows = " ".join(text.text for text in Drawn(arm, q, "one_column").texts)
    assert "(0.00, −0.84, 0.54)" in rows.split("Column 1")[1].split("lever")[0]


def test_a_hanging_arm_is_above_the_floor():
    picture = Drawn(mounted(ARMS["Puma"], rk.rot_x(np.pi))).picture
    assert picture.body.parts[0].start[2] > 2
    assert picture.body.floor < min(part.end[2] for part in picture.body.parts)


@pytest.mark.parametrize("name", ["fixed_xyz", "moving_xyx"])
def test_any_sequence_shows_its_gimbal_lock(name):
    drawn = Drawn(ARMS["Puma"], None, "representations", representations=(name, "quaternion"))
    [layer] = drawn.picture.layers
    with pytest.raises(rk.SingularCoordinatesError):
        rk.rate_matrix(name, rk.coordinates(name, ARMS["Puma"].pose(layer.lock)))
    assert drawn.fact(f"peak {name} rate") > 5 * drawn.fact("peak quaternion rate")


def test_a_path_goes_straight_into_the_tracking_layer():
    path = rk.arc([1.2, 0.5], centre=[1, 0.5], angle=4)
    for given, duration in [(path, 4), (path.timed(rk.cubic(0, 1, 2.5)), 2.5)]:
        drawn = Drawn(ARMS["2R"], None, "tracking", path=given)
        assert drawn.picture.layers[0].clock.t[-1] == duration
        assert_allclose(drawn.metres("plain")[-1], path.position(path.length), atol=2e-3)
