"""The damped solver, the closed forms, the workspace and resolved-rate control."""

from dataclasses import replace

import numpy as np
import pytest
from library_support import (
    URDF_FOLDER,
    close,
    general_arm,
    needs_urdf_files,
    random_rotation,
    same_solutions,
    scaled,
    within_limits,
    wrapped,
)

import robokit as rk

TWO_R, THREE_R = rk.planar(1, 0.8), rk.planar(1, 0.8, 0.5)
STOCK = [TWO_R, THREE_R, rk.stanford(), rk.puma560(), rk.ur5(), rk.panda(), rk.scara()]


def check_solves(arm, q, tol=1e-9):
    solution = rk.ik(arm, arm.pose(q))
    assert set(solution.reason) == {"solved"}
    assert (solution.q >= arm.limits[:, 0]).all() and (solution.q <= arm.limits[:, 1]).all()
    compared = np.s_[:, :3, 3] if arm.n == 2 else np.s_[:]
    close(arm.pose(solution.q)[compared], arm.pose(q)[compared], 2 * tol)


@pytest.mark.parametrize("arm", STOCK, ids=lambda arm: arm.name)
def test_reachable_poses_are_solved_within_the_limits_in_metres_and_millimetres(arm):
    q = within_limits(arm, 200)
    check_solves(arm, q)
    in_millimetres, units = scaled(arm, 1000)
    check_solves(in_millimetres, q[:50] * units)


@pytest.mark.full
@pytest.mark.parametrize("arm", STOCK, ids=lambda arm: arm.name)
def test_thousands_of_reachable_poses_are_all_solved(arm):
    check_solves(arm, within_limits(arm, 5000, seed=1))


@pytest.mark.parametrize("arm", STOCK, ids=lambda arm: arm.name)
def test_poses_at_singularities_and_joint_limits_are_solved(arm):
    q = within_limits(arm, 3 * arm.n, seed=2)
    for joint, (low, high) in enumerate(arm.limits):
        q[3 * joint : 3 * joint + 3, joint] = low, high, np.clip(0, low, high)
    check_solves(arm, np.vstack([q, np.clip(0, *arm.limits.T)]))


@needs_urdf_files
@pytest.mark.parametrize(
    ("file", "tip"),
    [
        ("ur5_robot.urdf", "tool0"),
        ("panda.urdf", "panda_hand_tcp"),
        ("panda.urdf", "panda_rightfinger"),
        ("kinova.urdf", "j2s6s200_end_effector"),
    ],
)
def test_arms_from_urdf_are_solved_within_their_limits(file, tip):
    arm = rk.load_arm(URDF_FOLDER / file, tip=tip)
    check_solves(arm, within_limits(arm, 100))


def limited(arm, *limits):
    rows = [replace(row, limits=pair) for row, pair in zip(arm.dh, limits, strict=True)]
    return rk.Arm.from_dh(rows, tool=arm.tool)


@pytest.mark.parametrize(
    ("arm", "target", "reason", "miss"),
    [
        (TWO_R, [1.8, 0], "solved", 0),
        (TWO_R, [0, -0.2], "solved", 0),
        (TWO_R, [1, 1, 0], "solved", 0),
        (TWO_R, [3, 0], "out of reach", 1.2),
        (TWO_R, [1.8001, 0], "out of reach", 1e-4),
        (TWO_R, [0.1, 0], "out of reach", 0.1),
        (TWO_R, [0, 0], "out of reach", 0.2),
        (TWO_R, [1, 0, 0.5], "out of reach", 0.5),
        (THREE_R, rk.transform(rotation=rk.rot_x(0.2), translation=[1, 0, 0]), "out of reach", 0.2),
        (rk.stanford(), [0, 0, 0.5], "out of reach", 0.154),
        (rk.puma560(), [0.05, 0, 0.9], "out of reach", 0.10005),
        (rk.scara(), [0.5, 0, 0.5], "joint limits", 0.113),
        (rk.stanford(), [0.16, 0, 0], "joint limits", np.hypot(0.154, 0.1) - 0.16),
        (
            limited(TWO_R, None, (0.5, 2)),
            [1.8, 0],
            "joint limits",
            1.8 - abs(1 + 0.8 * np.exp(0.5j)),
        ),
    ],
)
def test_the_reason_is_right_and_q_is_the_nearest_miss(arm, target, reason, miss):
    solution = rk.ik(arm, target)
    assert (solution.reason, solution.success) == (reason, reason == "solved")
    assert solution.error == pytest.approx(miss, rel=0.02, abs=1e-9)


def test_too_little_effort_is_not_converged_rather_than_out_of_reach():
    solution = rk.ik(TWO_R, [1, 1], q0=[-2, 0.1], steps=1, restarts=0)
    assert (solution.reason, solution.success) == ("not converged", False)
    assert "misses by" in repr(solution)


def test_the_start_picks_the_branch_and_the_turn():
    branches = rk.ik_closed_form(TWO_R, [1, 1])
    close(rk.ik(TWO_R, [1, 1], q0=branches + 0.3).q, branches, 1e-8)
    q = np.array([-5, 1, 4, 0.5, -1, 6])
    close(rk.ik(rk.ur5(), rk.ur5().pose(q), q0=q + 0.1).q, q, 1e-7)
    assert rk.ik(limited(TWO_R, None, (0, 3)), [1, 1], q0=branches[1]).q[1] > 0


def test_a_batch_keeps_its_shape_and_has_a_reason_for_each_target():
    solution = rk.ik(TWO_R, [[[1, 1], [5, 0]], [[0.1, 0], [0, 1]]])
    assert solution.q.shape == (2, 2, 2)
    assert solution.success.tolist() == [[True, False], [False, True]]
    assert repr(solution) == "2 out of reach, 2 solved, on rows vx vy"


@pytest.mark.parametrize("targets", [np.zeros((0, 3)), np.zeros((0, 4, 4))])
def test_an_empty_batch_gives_an_empty_solution(targets):
    solution = rk.ik(rk.puma560(), targets)
    assert (solution.q.shape, solution.success.shape) == ((0, 6), (0,))
    assert repr(solution).startswith("no targets")


def test_the_same_seed_gives_the_same_solution():
    arm = rk.panda()
    first, again, other = (rk.ik(arm, [0.3, 0.2, 0.5], seed=seed).q for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


def test_rows_choose_what_must_match():
    solution = rk.ik(TWO_R, rk.transform(translation=[1, 9, 9]), rows="vx wz")
    close([TWO_R.pose(solution.q)[0, 3], wrapped(solution.q.sum())], [1, 0], 1e-8)


def test_the_2r_has_both_elbows():
    same_solutions(rk.ik_closed_form(rk.planar(1, 1), [1, 1]), np.radians([[0, 90], [90, -90]]))


@pytest.mark.parametrize("elbow", [0, np.pi])
def test_a_stretched_or_folded_2r_has_one_solution_whatever_the_rounding(elbow):
    for l1, l2, q1 in np.random.default_rng(0).uniform(0.1, 3, (40, 3)):
        arm = rk.planar(l1, l2)
        same_solutions(rk.ik_closed_form(arm, arm.pose([q1, elbow])[:2, 3]), [[q1, elbow]])


ODD_ROWS = [rk.Revolute(0, 0.3, 0.2, 0.4), rk.Revolute(np.pi, -1, 0.1, -1), rk.Revolute(0, 0.7)]
TOOL = general_arm("R").tool


@pytest.mark.parametrize(
    ("arm", "count"),
    [
        (TWO_R, 2),
        (THREE_R, 2),
        (rk.Arm.from_dh(ODD_ROWS[:2], tool=TOOL), 2),
        (rk.Arm.from_dh(ODD_ROWS, convention="standard", tool=TOOL), 2),
        (rk.stanford(), 4),
        (rk.stanford(0), 4),
        (rk.Arm.from_dh(rk.stanford(-154).dh, tool=TOOL), 4),
    ],
)
def test_every_branch_reaches_the_target_and_one_is_the_q_it_came_from(arm, count):
    compared = np.s_[..., :3, 3] if arm.n == 2 else np.s_[:]
    for q in within_limits(arm, 10):
        branches = rk.ik_closed_form(arm, arm.pose(q))
        assert len(np.unique(branches.round(6), axis=0)) == count
        close(arm.pose(branches)[compared], arm.pose([q] * count)[compared], 1e-7)
        assert abs(wrapped(branches - q)).max(axis=1).min() < 1e-6


@pytest.mark.parametrize(
    "arm",
    [
        TWO_R,
        rk.Arm.from_dh(ODD_ROWS, convention="standard", tool=TOOL),
        rk.Arm.from_dh(rk.stanford().dh, tool=TOOL),
    ],
)
def test_the_lectures_formulas_alone_solve_a_regular_pose(arm, monkeypatch):
    monkeypatch.delattr("robokit.maths.ch07_inverse_kinematics.solutions_of")
    q = np.array([0.4, 1.9, 0.7, -1.1, 0.8, 2])[: arm.n]
    assert abs(rk.ik_closed_form(arm, arm.pose(q)) - q).max(axis=1).min() < 1e-12


@pytest.mark.parametrize(
    "q", [[1, 1, 0.5, 1, 0, 1], [1, 1, 0.5, 1, np.pi, 1], [1, 0, 0.5, 1, 1, 1]]
)
def test_the_stanford_closed_form_holds_at_singularities(q):
    arm = rk.stanford()
    branches = rk.ik_closed_form(arm, arm.pose(q))
    assert 1 <= len(branches) < 4
    close(arm.pose(branches), arm.pose([q] * len(branches)))


@pytest.mark.parametrize(
    ("arm", "target"),
    [
        (TWO_R, [2, 0]),
        (TWO_R, [0.1, 0]),
        (TWO_R, [1, 0, 0.1]),
        (THREE_R, [2.2, 0, 3]),
        (THREE_R, rk.transform(rotation=rk.rot_x(1), translation=[1, 0, 0])),
        (rk.stanford(), rk.transform(rotation=random_rotation(np.random.default_rng(0)))),
    ],
)
def test_an_unreachable_target_has_no_branches(arm, target):
    assert rk.ik_closed_form(arm, target).shape == (0, arm.n)


@pytest.mark.parametrize("lengths", [(1, 0.8, 0.5), (1, 1, 0.4), (1, 0.3, 0.2), (0.5, 0.7, 1.5)])
def test_the_rings_of_the_workspace_agree_with_the_closed_form_and_the_solver(lengths):
    arm, radii = rk.planar(*lengths), np.arange(0.05, 2.9, 0.2)
    headings = np.linspace(0, np.pi, 19)
    reached = np.array([[len(rk.ik_closed_form(arm, [r, 0, h])) for h in headings] for r in radii])
    points = np.column_stack([0 * radii, radii])
    for rings, dexterous in zip(rk.workspace(arm), (False, True), strict=True):
        inside = [any(low <= r <= high for low, high in rings) for r in radii]
        assert inside == (reached.all if dexterous else reached.any)(axis=1).tolist()
        assert inside == rk.in_workspace(arm, points, dexterous=dexterous).tolist()


def test_a_spatial_arm_is_dexterous_only_away_from_its_edge():
    arm = rk.Arm.from_dh(rk.stanford().dh, tool=rk.transform(translation=[0, 0, 0.2]))
    points = [[0.7, 0, 0], [1.4, 0, 0], [1.6, 0, 0]]
    assert rk.in_workspace(arm, points).tolist() == [True, True, False]
    assert rk.in_workspace(arm, points, dexterous=True).tolist() == [True, False, False]


@pytest.mark.parametrize("gain", [0.3, 1.5, 2.2])
def test_the_iteration_shrinks_the_error_by_one_minus_the_gain(gain):
    arm, q = general_arm("RRPRRR"), np.array([0.3, 1, 0.5, 1, 1, 1])
    history = rk.ik_iterate(arm, arm.pose(q), q + 1e-5, gain=gain, steps=4)
    close(history.error[1:] / history.error[:-1], [abs(1 - gain)] * 4, 1e-3)
    assert not history.converged


def test_newtons_iteration_converges_in_a_few_steps():
    history = rk.ik_iterate(TWO_R, [1, 1], [0, 1])
    assert history.converged and len(history.q) <= 7
    close(history.q[0], [0, 1])
    close(history.tip[-1], [1, 1, 0])


def line(start, end):
    return np.linspace(start, end, 201)


def test_the_tool_lags_by_v_dt_over_alpha_unless_fed_forward():
    path, q0 = line([1, 1], [1, 0.8]), rk.ik(TWO_R, [1, 1]).q
    lagging = rk.resolved_rate(TWO_R, path, q0, dt=0.01, gain=0.5, feed_forward=0)
    assert lagging.error[-1] == pytest.approx(0.1 * 0.01 / 0.5, rel=0.01)
    run = rk.resolved_rate(TWO_R, path, q0, dt=0.01, gain=0.5)
    assert run.error.max() < 1e-5
    close(run.t[[0, -1]], [0, 2])
    close(q0 + run.q_dot.sum(axis=0) * 0.01, run.q[-1])


def test_damping_keeps_the_rates_low_at_the_edge():
    path, q0 = line([1.5, 0], [1.9, 0]), rk.ik(TWO_R, [1.5, 0]).q
    plain, damped = (rk.resolved_rate(TWO_R, path, q0, dt=0.01, damping=x) for x in (0, 0.4))
    assert abs(damped.q_dot).max() < 3 < 30 < abs(plain.q_dot).max()


def test_a_null_space_goal_moves_the_joints_and_not_the_tool():
    arm, q0 = rk.panda(), np.array([0.5, 0.5, 0.5, -1.5, 0.5, 1.5, 0.5])
    run = rk.resolved_rate(arm, arm.pose([q0] * 200), q0, dt=0.01, null_motion=lambda q: -q)
    assert run.error.max() < 1e-4
    assert np.linalg.norm(run.q[-1]) < np.linalg.norm(q0) - 0.005


POLAR = rk.Arm.from_dh([rk.Revolute(), rk.Revolute(np.pi / 2), rk.Prismatic(np.pi / 2)])


@pytest.mark.parametrize("arm", [POLAR, TWO_R, general_arm("RRR"), general_arm("PRP")], ids=repr)
def test_a_pose_is_met_whole_when_it_can_be(arm):
    q = np.vstack([[2.8, -1, 0.5][: arm.n], within_limits(arm, 20) * 0.4])
    solution = rk.ik(arm, arm.pose(q))
    assert solution.success.all() and len(solution.rows) == 6
    close(arm.pose(solution.q), arm.pose(q))


def test_a_pose_is_met_whole_without_a_closed_form_and_on_the_task_otherwise():
    arm = rk.Arm.from_dh(general_arm("RRRRR").dh, task="vx vy vz")
    T = arm.pose([0.3, 1, -1, 2, 0.5])
    close(arm.pose(rk.ik(arm, T).q), T)
    solution = rk.ik(POLAR, rk.transform(translation=[1, 2, 3]))
    assert (solution.reason, solution.rows) == ("solved", ("vx", "vy", "vz"))
    close(POLAR.pose(solution.q)[:3, 3], [1, 2, 3])


@pytest.mark.parametrize("decimals", [3, 4, 8])
@pytest.mark.parametrize("unit", [1, 1000])
@pytest.mark.parametrize("arm", [general_arm("RRRRR"), rk.puma560(), POLAR], ids=repr)
def test_a_rounded_pose_gives_the_q_that_it_came_from(arm, unit, decimals):
    arm, units = scaled(arm, unit)
    q = np.array([0.4, -0.9, 0.7, 1.1, 0.8, -0.5])[: arm.n] * units
    T = arm.pose(q).round(decimals)
    solution = rk.ik(arm, T, q0=q + 0.05 * units)
    assert solution.reason == "solved"
    close(solution.q / units, q / units, 20 * 10.0**-decimals)
    close(arm.pose(solution.q), T, 3 * 10.0**-decimals)
    assert ("misses by" in repr(solution)) == (solution.error > 1e-9)


def test_rounding_excuses_no_larger_miss_and_none_beyond_a_given_tolerance():
    arm = general_arm("RRRRR")
    T = arm.pose([0.4, -0.9, 0.7, 1.1, 0.8]).round(4)
    assert rk.ik(arm, T).success and not rk.ik(arm, T, tol=1e-8).success
    assert not rk.ik(arm, T + np.outer([0.01, 0.01, 0.01, 0], [0, 0, 0, 1])).success
    assert rk.ik(TWO_R, [1.273, 1.273]).success and not rk.in_workspace(TWO_R, [1.273, 1.273])


@pytest.mark.parametrize("kinds", ["RP", "PPP", "RRP", "RPP"])
def test_endless_sliders_reach_near_and_far(kinds):
    joints = [{"R": rk.Revolute, "P": rk.Prismatic}[kind] for kind in kinds]
    arm = rk.Arm.from_dh([joint(alpha=np.pi / 2, theta=np.pi / 2) for joint in joints])
    distances = np.array([[0.01], [1], [200], [500], [1000], [1e5]])
    q = np.where(arm.prismatic, distances * [1, -0.7, 0.4][: arm.n], 0.8)
    for targets in (arm.pose(q), arm.pose(q)[:, :3, 3]):
        solution = rk.ik(arm, targets)
        assert solution.success.all()
        close(arm.pose(solution.q)[:, :3, 3], arm.pose(q)[:, :3, 3], 1e-8)
