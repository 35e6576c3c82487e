"""Pictures name frames and axes as the arm's own DH convention does."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from view_tools import Drawn

import robokit as rk

Q = [0.4, 1.1, 0.7, 0.5, 0.8, 0.3]


@pytest.mark.parametrize(
    ("convention", "k", "name"), [("modified", 2, "Z₂"), ("standard", 1, "Z₁")]
)
def test_a_column_is_built_from_the_frame_on_its_joint(convention, k, name):
    arm = rk.stanford(convention=convention)
    drawn, frames = Drawn(arm, Q, "one_column", joint=2), arm.frames(Q)
    lever = ", ".join(f"{x:.2f}" for x in frames[-1, :3, 3] - frames[k, :3, 3])
    assert f"{name} × r" in drawn.words and f"({lever})" in drawn.words


@pytest.mark.parametrize("link", range(1, 7))
def test_a_standard_links_moment_is_about_the_origin_before(link):
    arm, force = rk.ur5(), [4, -7, 10]
    frames = arm.frames(Q)
    moment = np.cross(frames[-1, :3, 3] - frames[link - 1, :3, 3], force)
    drawn = Drawn(arm, Q, "free_body", joint=link, force=force)
    assert_allclose(drawn.fact(f"n{'₁₂₃₄₅₆'[link - 1]}"), moment, atol=1e-3)


def test_a_moving_frame_shows_the_axes_that_lie_in_the_page():
    arm = rk.Arm.from_dh([rk.Revolute(alpha=np.pi / 2), rk.Prismatic()], convention="standard")
    words = Drawn(arm, [0.4, 0.7], "moving_point").words
    assert "X₁" in words and "Z₁" in words and "Y₁" not in words
