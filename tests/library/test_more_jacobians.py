"""The Jacobian of any point, J̇, gravity, screws, and all of them on a very long arm.

The exam problems are Alessandro De Luca's (Robotics 1, Sapienza), from
github.com/universitymarr/Robotics1.
"""

import numpy as np
import pytest
import sympy as sp
from library_support import at, close, general_arm, random_rotation

import robokit as rk
from robokit.engine import formulas

PI = np.pi
METHODS = ["explicit", "propagation", "differentiation", "finite_difference"]


@pytest.fixture(params=[("RPRR", "modified"), ("PRRPR", "standard")], scope="module")
def arm(request):
    plain = general_arm(*request.param)
    base = rk.transform(rotation=random_rotation(np.random.default_rng(3)), translation=[1, 2, 3])
    return rk.Arm.from_dh(plain.dh, convention=plain.convention, base=base, tool=plain.tool)


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def slope(f, q, along, h=1e-6):
    return (f(q + h * along) - f(q - h * along)) / (2 * h)


def standard(alpha, a, d):
    return rk.Arm.from_dh(map(rk.Revolute, alpha, a, d), convention="standard")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("link", [0, 2, 4, None])
def test_a_point_moves_as_its_jacobian_says(arm, method, link):
    (q, q_dot), point = noise(2, arm.n), [0.3, -0.2, 0.5]
    frame = -1 if link is None else link
    T_dot = slope(lambda q: arm.frames(q)[frame], q, q_dot)
    omega = rk.angular_velocity(arm.frames(q)[frame, :3, :3], T_dot[:3, :3])
    J = rk.jacobian(arm, q, link=link, point=point, method=method)
    close(J @ q_dot, [*T_dot[:3] @ [*point, 1], *omega], 1e-7)
    close(rk.jacobian(arm, q, link=link, method=method)[:3] @ q_dot, T_dot[:3, 3], 1e-7)
    close(rk.jacobian(arm, q, link=link, point=[point] * 2, method=method), [J, J])


def test_a_point_may_be_symbolic():
    l1, l2, r = sp.symbols("l1 l2 r")
    arm = rk.planar(l1, l2)
    J = rk.jacobian(arm, arm.symbols, link=1, point=[r, 0, 0], rows="vx vy")
    assert sp.Matrix([[-r * sp.sin(arm.symbols[0]), 0], [r * sp.cos(arm.symbols[0]), 0]]) == J
    assert rk.jacobian(rk.planar(2), [0], point=[r, 0, 0])[1] == r + 2


@pytest.mark.parametrize("link", [-1, 3, 1.5, "elbow"])
def test_a_link_that_is_not_there_is_refused(link):
    with pytest.raises(ValueError, match="from 0 to 2"):
        rk.jacobian(rk.planar(1, 1), [0, 0], link=link)


@pytest.mark.parametrize("where", [{}, {"link": 3, "point": [0.1, 0.2, 0.3]}])
def test_the_rate_is_the_derivative_of_the_jacobian(arm, where):
    q, q_dot = noise(2, 3, arm.n)
    expected = slope(lambda q: rk.jacobian(arm, q, **where), q, q_dot)
    close(rk.jacobian_rate(arm, q, q_dot, **where), expected, 1e-7)


def test_gravity_torques_are_the_slope_of_the_potential_energy(arm):
    q, masses, centres, g = noise(arm.n), 1 + noise(arm.n) ** 2, noise(arm.n, 3), [1, -2, -9]

    def energy(q):
        frames = arm.frames(q)[1:-1]
        return (
            -masses @ (np.einsum("kij,kj->ki", frames[:, :3, :3], centres) + frames[:, :3, 3]) @ g
        )

    expected = [slope(energy, q, along) for along in np.eye(arm.n)]
    close(rk.gravity_torques(arm, q, masses, centres, gravity=g), expected, 1e-6)
    close(rk.gravity_torques(arm, [q, q], masses, centres, gravity=g), [expected] * 2, 1e-6)


def test_rate_and_gravity_in_symbols():
    l1, l2, m1, m2, g, w1, w2 = sp.symbols("l1 l2 m1 m2 g w1 w2")
    arm = rk.planar(l1, l2)
    q1, q2 = q = arm.symbols
    tau = rk.gravity_torques(arm, q, [m1, m2], [[l1 / 2, 0, 0], [l2, 0, 0]], gravity=[0, -g, 0])
    assert tau[1] == g * l2 * m2 * sp.cos(q1 + q2)
    assert tau[0] - tau[1] == sp.expand(g * l1 * (m1 / 2 + m2) * sp.cos(q1))
    J = rk.jacobian(arm, q)
    assert (
        (rk.jacobian_rate(arm, q, [w1, w2]) - J.diff(q1) * w1 - J.diff(q2) * w2)
        .expand()
        .is_zero_matrix
    )
    close(at(rk.screws(arm), [l1, l2], [2, 1]), rk.screws(rk.planar(2, 1)))


@pytest.mark.parametrize(
    ("masses", "centres", "message"),
    [
        ([1], np.eye(2, 3), "one for each"),
        ([1, -1], np.eye(2, 3), "below 0"),
        ([1, 1], [1, 1], "2, 3"),
    ],
)
def test_bad_masses_are_refused(masses, centres, message):
    with pytest.raises(ValueError, match=message):
        rk.gravity_torques(rk.planar(1, 1), [0, 0], masses, centres)


def test_space_and_body_twists_are_those_of_the_pose(arm):
    q, q_dot = noise(2, arm.n)
    T, T_dot = arm.pose(q), slope(arm.pose, q, q_dot)
    for J, twist in [
        (rk.space_jacobian(arm, q), T_dot @ np.linalg.inv(T)),
        (rk.body_jacobian(arm, q), np.linalg.inv(T) @ T_dot),
    ]:
        close(J @ q_dot, [*twist[:3, 3], twist[2, 1], twist[0, 2], twist[1, 0]], 1e-7)


@pytest.mark.parametrize("options", [{}, {"frame": "body", "angular_first": True}])
def test_screws_go_there_and_back(arm, options):
    again = rk.Arm.from_screws(arm.pose(np.zeros(arm.n)), rk.screws(arm, **options), **options)
    close(again.pose(noise(4, arm.n)), arm.pose(noise(4, arm.n)))


def test_exam_of_2024_01_24_a_point_off_the_last_link():
    arm = standard([PI / 2, 0, PI / 2], [0.04, 0.445, 0.04], [0.33, 0, 0])
    J = rk.jacobian(arm, [0, PI / 2, 0], link=3, point=[0, 0, 0.52])
    close(J[:3], [[0, -0.485, -0.04], [0.56, 0, 0], [0, 0.52, 0.52]])


def test_exam_of_2019_07_11_a_payload():
    arm, centres = standard([0] * 3, [1, 0.5, 0.25], [0] * 3), [[0] * 3, [0] * 3, [0.2, 0.3, 0]]
    q = [PI / 3, -PI / 6, -PI / 6]
    tau = rk.gravity_torques(arm, q, [0, 0, 7], centres, gravity=[0, -9.81, 0])
    close(tau, [94.9714822389387, 60.636482238938704, 30.9015])


def test_exam_of_2019_09_11_the_rate_of_an_elbow_arm():
    arm = standard([PI / 2, 0, 0], [0, 4, 3], [5, 0, 0])
    J_dot = rk.jacobian_rate(arm, [PI / 2, PI / 4, PI / 2], [1, 2, -2], rows="vx vy vz")
    close(J_dot * np.sqrt(2), [[8, 7, 3], [-1, -8, 0], [0, -8, 0]])


def test_lynch_and_park_example_4_5_the_ur5():
    home = [[-1, 0, 0, 0.817], [0, 0, 1, 0.191], [0, 1, 0, -0.006], [0, 0, 0, 1]]
    screws = [
        [0, 0, 1, 0, 0, 0],
        [0, 1, 0, -0.089, 0, 0],
        [0, 1, 0, -0.089, 0, 0.425],
        [0, 1, 0, -0.089, 0, 0.817],
        [0, 0, -1, -0.109, 0.817, 0],
        [0, 1, 0, 0.006, 0, 0.817],
    ]
    arm, q = rk.Arm.from_screws(home, screws, angular_first=True), [0, -PI / 2, 0, 0, PI / 2, 0]
    close(arm.pose(q)[:3], [[0, -1, 0, 0.095], [1, 0, 0, 0.109], [0, 0, 1, 0.988]])
    # The Jacobians' linear rows, from the modern_robotics package, 1.1.1.
    space = [[0, -89, -514, -906, 0, 109], [0, 0, 0, 0, 906, -95], [0, 0, 0, 0, -109, 0]]
    body = [[95, 0, 0, 0, -82, 0], [109, -899, -474, -82, 0, 0], [0, -95, -95, -95, 0, 0]]
    close(1000 * rk.space_jacobian(arm, q, angular_first=True)[3:], space)
    close(1000 * rk.body_jacobian(arm, q, angular_first=True)[3:], body)


def test_a_few_questions_about_a_long_arm_record_nothing(monkeypatch):
    arm, (q, F) = general_arm("RRRP" * 50, "standard"), noise(2, 200)
    monkeypatch.setattr(formulas, "Program", None)
    J = rk.jacobian(arm, q)
    for method in METHODS[1:3]:
        close(rk.jacobian(arm, q, method=method), J)
    close(rk.propagate_force(arm, q, F[:6]).torques, J.T @ F[:6])
    close(rk.propagate_velocity(arm, [[q, q]], F, frame="base").v[0, 1, -1], J[:3] @ F)


def test_a_long_arm_gives_the_same_answers_once_it_is_recorded():
    arm, q = general_arm("RP" * 21), noise(30, 42)
    before = rk.jacobian(arm, q[:2], method="propagation")
    close(rk.jacobian(arm, q, method="propagation")[:2], before)
