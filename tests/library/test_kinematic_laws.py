"""Laws that hold for every arm, tried on general ones: planar arms hide too many slips."""

import numpy as np
import pytest
from hypothesis import given
from library_support import ALL_ROWS, arms_and_q, close, laws, random_rotation, scaled, wrapped

import robokit as rk

POSITIONS = ["cartesian", "cylindrical", "spherical"]
ORIENTATIONS = [
    "zyz",
    "zxz",
    "yaw_pitch_roll",
    "direction_cosines",
    "quaternion",
    "rotation_vector",
]
H = 1e-6


def rate(function, q, q_dot):
    return (function(q + H * q_dot) - function(q - H * q_dot)) / (2 * H)


@laws
@given(arms_and_q())
def test_the_four_methods_agree_in_any_frame(case):
    arm, q, rng = case
    frame = int(rng.integers(arm.n + 1))
    J = rk.jacobian(arm, q, frame=frame)
    for method in ("propagation", "differentiation", "finite_difference"):
        close(rk.jacobian(arm, q, frame=frame, method=method), J, 1e-8)
    close(rk.rotate_jacobian(J, arm.frames(q)[frame, :3, :3]), rk.jacobian(arm, q))
    close(rk.jacobian(arm, q, frame=frame, rows="wz vx"), J[[5, 0]])


@laws
@given(arms_and_q())
def test_propagation_gives_the_rate_of_every_frame(case):
    arm, q, rng = case
    q_dot = rng.normal(size=arm.n)
    T, T_dot = arm.frames(q)[1:], rate(arm.frames, q, q_dot)[1:]
    R, R_dot = T[:, :3, :3], T_dot[:, :3, :3]
    base, own = (rk.propagate_velocity(arm, q, q_dot, frame=f) for f in ("base", "own"))
    close(base.v, T_dot[:, :3, 3], 1e-7)
    close(base.omega, rk.angular_velocity(R, R_dot), 1e-7)
    close(rk.rotation_rate(R, base.omega), R_dot, 1e-7)
    close(np.einsum("kij,kj->ki", R, own.v), base.v)
    close(np.einsum("kij,kj->ki", R, own.omega), base.omega)


@laws
@given(arms_and_q())
def test_shifting_the_wrist_jacobian_gives_the_tool_jacobian(case):
    arm, q, _ = case
    bare = rk.Arm.from_dh(arm.dh, convention=arm.convention)
    p = (arm.pose(q) - bare.pose(q))[:3, 3]
    close(rk.shift_jacobian(rk.jacobian(bare, q), p), rk.jacobian(arm, q))


@laws
@given(arms_and_q())
def test_power_is_conserved(case):
    arm, q, rng = case
    q_dot, wrench = rng.normal(size=arm.n), rng.normal(size=6)
    for frame in ("base", "tool", 1):
        twist = rk.jacobian(arm, q, frame=frame, method="finite_difference") @ q_dot
        torques = rk.joint_torques(arm, q, wrench, frame=frame)
        close(torques @ q_dot, wrench @ twist, 1e-7)
        close(rk.propagate_force(arm, q, wrench, frame=frame).torques, torques)


@laws
@given(arms_and_q())
def test_every_link_carries_the_same_wrench(case):
    arm, q, rng = case
    f, n = rng.normal(size=(2, 3))
    table, frames = rk.propagate_force(arm, q, [*f, *n]), arm.frames(q)
    for T, force, moment in zip(frames[1:-1], table.force, table.moment, strict=True):
        close(T[:3, :3] @ force, f)
        close(T[:3, :3] @ moment, n + np.cross((frames[-1] - T)[:3, 3], f))
    close(rk.joint_torques(arm, q, f), rk.joint_torques(arm, q, [*f, 0, 0, 0]))


@laws
@given(arms_and_q())
def test_e_matches_differences_of_the_coordinates(case):
    arm, q, rng = case
    q_dot = rng.normal(size=arm.n)
    for position, orientation in zip(POSITIONS * 2, ORIENTATIONS, strict=True):

        def x(q, names=(position, orientation)):
            return np.concatenate([rk.coordinates(name, arm.pose(q)) for name in names])

        J = rk.analytic_jacobian(arm, q, position=position, orientation=orientation)
        close(J @ q_dot, rate(x, q, q_dot), 1e-6 * max(1, abs(J).max()))


@pytest.mark.parametrize("name", ORIENTATIONS)
def test_orientations_come_back_even_at_gimbal_lock_and_half_turns(name):
    rng = np.random.default_rng(0)
    special = [0, 1e-12, 1e-7, 0.4, np.pi / 2, np.pi / 2 - 1e-9, np.pi - 1e-9, np.pi, -np.pi / 2]
    rotations = [random_rotation(rng) for _ in range(30)]
    rotations += [Q @ rk.rot_z(angle) @ Q.T for Q in rotations[:5] for angle in special]
    rotations += [
        rk.rot_z(a) @ middle(b) @ last(0.7)
        for a in (0, 1.1)
        for b in special
        for middle, last in [(rk.rot_y, rk.rot_z), (rk.rot_x, rk.rot_z), (rk.rot_y, rk.rot_x)]
    ]
    close(rk.from_coordinates(name, rk.coordinates(name, rotations)), rotations)


@pytest.mark.parametrize("name", POSITIONS)
def test_positions_come_back_even_on_the_axis(name):
    points = [[0, 0, 0], [0, 0, -2], [-1, 0, 0], *np.random.default_rng(0).normal(size=(20, 3))]
    close(rk.from_coordinates(name, rk.coordinates(name, points)), points)


@laws
@given(arms_and_q(["RRRRRR", "RRPRRR", "PRRPRR", "RRRRRRR", "RPRR", "RRPRR"]))
def test_ik_undoes_pose(case):
    arm, q, _ = case
    solution = rk.ik(arm, arm.pose(q))
    assert solution.success
    close(arm.pose(solution.q), arm.pose(q), 2e-9)


@laws
@given(arms_and_q())
def test_ellipsoids_are_the_images_of_the_unit_ball(case):
    arm, q, _ = case
    J = rk.jacobian(arm, q)
    radii, directions, _ = rk.velocity_ellipsoid(arm, q, rows=ALL_ROWS)
    close(directions.T * radii**2 @ directions, J @ J.T)
    moving = radii > 1e-9
    forces = rk.force_ellipsoid(arm, q, rows=ALL_ROWS)
    torques = rk.joint_torques(arm, q, forces.directions[moving] * forces.radii[moving, None])
    close(np.linalg.norm(torques, axis=1), np.ones(moving.sum()), 1e-7)
    gram = J @ J.T if arm.n >= 6 else J.T @ J
    close(rk.manipulability(arm, q, rows=ALL_ROWS) ** 2, np.linalg.det(gram), 1e-8)


@laws
@given(arms_and_q())
def test_lost_directions_and_null_space_are_orthonormal_and_complete(case):
    arm, q, _ = case
    J, report = rk.jacobian(arm, q), rk.singularity(arm, q, rows=ALL_ROWS)
    assert report.rank == np.linalg.matrix_rank(J, 1e-9)
    assert not report.is_singular
    for vectors, matrix in [(report.lost_directions, J.T), (report.null_space, J)]:
        close(vectors @ vectors.T, np.eye(matrix.shape[1] - report.rank))
        assert np.abs(matrix @ vectors.T).max(initial=0) < 1e-9


@laws
@given(arms_and_q(["RRRRRRR", "RRPRRRR"]))
def test_damping_bounds_the_rates_and_null_motion_leaves_the_tool_still(case):
    arm, q, rng = case
    J, v, wish = rk.jacobian(arm, q), rng.normal(size=6), rng.normal(size=7)
    damped = rk.joint_rates(J, v, damping=0.2)
    close(damped, np.linalg.solve(J.T @ J + 0.04 * np.eye(7), J.T @ v))
    assert np.linalg.norm(damped) <= np.linalg.norm(v) / 0.4
    close(J @ rk.joint_rates(J, v, null_motion=wish), v)
    close(J @ rk.joint_rates(J, v, null_motion=wish, damping=0.2), J @ damped)


@pytest.mark.parametrize("factor", [1e-3, 1, 1e3, 1e6])
@pytest.mark.parametrize(
    ("arm", "q", "rank"),
    [
        (rk.planar(1, 0.8), [0.3, 0], 1),
        (rk.planar(1, 0.8), [0.3, 1e-5], 2),
        (rk.planar(1, 0.8, 0.5), [0.3, np.pi, 1], 2),
        (rk.planar(1, 0.8, 0.5), [0.3, 1e-5, 1], 3),
        (rk.stanford(), [0.3, 1, 0.5, 1, 0, 1], 5),
        (rk.stanford(), [0.3, 1, 0.5, 1, 1e-5, 1], 6),
        (rk.stanford(), [0.3, np.pi / 2, 0, 1, 1, 1], 4),
        (rk.stanford(0), [0.3, 1, 0.5, 1, 1, 1], 6),
        (rk.scara(), [0.3, 0, 0.1, 1], 3),
        (rk.scara(), [0.3, 1, 0.1, 1], 4),
        (rk.ur5(), [0.3, 1, 0, 1, 1, 1], 5),
        (rk.panda(), [0.3, 1, 1, -1, 1, 1, 1], 6),
    ],
)
def test_the_verdict_does_not_depend_on_the_unit_of_length(arm, q, rank, factor):
    copy, units = scaled(arm, factor)
    report = rk.singularity(copy, q * units)
    assert (copy.task, report.rank, report.is_singular) == (arm.task, rank, rank < len(arm.task))
    assert len(report.lost_directions) == len(arm.task) - rank


def test_a_wrist_is_as_good_as_its_angles():
    wrist = rk.Arm.from_dh([rk.Revolute(), rk.Revolute(-np.pi / 2), rk.Revolute(np.pi / 2)])
    close(wrapped(rk.coordinates("zyz", wrist.pose([0.3, 1, -2]))), [0.3, 1, -2])
    close(rk.analytic_jacobian(wrist, [0.3, 1, -2], position=None, orientation="zyz"), np.eye(3))
