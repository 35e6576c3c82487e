"""`rk.explain` on numbers that no draw gives, against finite differences of the tool's pose."""

import numpy as np
import pytest

import robokit as rk

BASE = rk.transform(rotation=rk.rot_x(np.pi / 2), translation=[0.5, 0, 1])
ELBOW = rk.Arm.from_dh(
    [rk.Revolute(alpha=np.pi / 2, d=0.4), rk.Revolute(a=0.7), rk.Revolute(a=0.3)],
    convention="standard",
    base=BASE,
)
PLANAR = rk.planar(0.9, 0.6, 0.25)
Q, RATES = np.array([0.3, -0.8, 1.1]), np.array([0.5, 0.2, -0.7])
STRETCHED = [0.3, -0.8, 0]


def close(mine, right):
    np.testing.assert_allclose(np.squeeze(np.array(mine, dtype=float)), right, atol=1e-5)


def slopes(f, q, h=1e-6):
    return np.array([(f(q + h * e) - f(q - h * e)) / (2 * h) for e in np.eye(len(q))]).T


def linear(arm, q):
    return slopes(lambda q: arm.pose(q)[:3, 3], np.array(q))


def at(work, step, arm, q):
    return work[step].subs(dict(zip(arm.symbols, q, strict=True)))


def test_a_square_jacobian_loses_rank_when_stretched():
    work = rk.explain(ELBOW, "square_jacobian", poses=[STRETCHED, Q])
    close(at(work, "det_J", ELBOW, Q), np.linalg.det(linear(ELBOW, Q)))
    close(work["ranks"], [2, 3])
    close(linear(ELBOW, STRETCHED) @ work["null_space"][0], 0)
    assert len(rk.explain(ELBOW, "square_jacobian", poses=[Q])["null_space"]) == 0


def test_a_wide_jacobian_gives_the_least_rates():
    work = rk.explain(PLANAR, "wide_jacobian", rows="vx vy", q=Q, velocity=[0.1, -0.4])
    least = np.linalg.lstsq(linear(PLANAR, Q)[:2], [0.1, -0.4])[0]
    assert work.check(least) and not work.check(-least)


def test_a_tall_jacobian_finds_the_possible_twist():
    twist = rk.jacobian(ELBOW, Q) @ RATES
    work = rk.explain(ELBOW, "tall_jacobian", frame="tool", q=Q, twists=[twist + 0.1, twist])
    assert work.check(RATES, possible="B")
    close(at(work, "J_in_link", ELBOW, Q)[:3, :], ELBOW.pose(Q)[:3, :3].T @ linear(ELBOW, Q))


def test_a_held_load_does_no_virtual_work():
    force, weight, centre = [1.5, -2, 0.3], [0, 0, -9.81], [0.1, 0.05, 0]
    load = {"force": force, "weight": weight, "centre": centre}
    work = rk.explain(ELBOW, "statics", q=Q, **load, direction=[0, 3, 4], limits=[5, 6, 7])
    power = ELBOW.pose(Q)[:3, :3] @ force @ linear(ELBOW, Q)
    power += weight @ slopes(lambda q: (ELBOW.pose(q) @ [*centre, 1])[:3], Q)
    assert work.check(-power) and not work.check(power)
    needed = float(work["greatest"]) * np.array([0, 0.6, 0.8]) @ linear(ELBOW, Q)
    close(np.max(np.abs(needed) / [5, 6, 7]), 1)


def test_a_force_is_handed_inwards():
    work = rk.explain(ELBOW, "propagation", q=Q, force=[1.5, -2, 0.3])
    assert work.check(ELBOW.pose(Q)[:3, :3] @ [1.5, -2, 0.3] @ linear(ELBOW, Q))


@pytest.mark.parametrize(("arm", "rows"), [(ELBOW, "vx vy vz"), (PLANAR, "vx vy")])
def test_the_joint_accelerations_give_the_tools(arm, rows):
    wanted = [0.4, -1.2, 0.7][: len(rows.split())]
    work = rk.explain(arm, "acceleration", q=Q, q_dot=RATES, acceleration=wanted, rows=rows)
    q_ddot, t = np.array(work["q_ddot"], dtype=float).ravel(), np.array([[-1e-4], [0], [1e-4]])
    p = arm.pose(Q + t * RATES + t**2 / 2 * q_ddot)[:, : len(wanted), 3]
    close([1, -2, 1] @ p / 1e-8, wanted)
    assert work.check(q_ddot)


@pytest.mark.parametrize(
    ("position", "orientation"), [("spherical", "zyz"), ("cartesian", None), (None, "quaternion")]
)
def test_the_analytic_jacobian_is_the_slope_of_the_coordinates(position, orientation):
    def x(q):
        return np.hstack([rk.coordinates(x, ELBOW.pose(q)) for x in (position, orientation) if x])

    work = rk.explain(ELBOW, "representations", q=Q, position=position, orientation=orientation)
    assert work.check(slopes(x, Q)) and not work.check(-slopes(x, Q))


@pytest.mark.parametrize("convention", ["modified", "standard"])
def test_a_dh_table_rebuilds_the_arm(convention):
    work = rk.explain(ELBOW, "dh", convention=convention, q=Q)
    close(work["p_w"], ELBOW.pose(Q)[:3, 3])
    close(work["R_we"], ELBOW.pose(Q)[:3, :3])
    tables = {
        "standard": "[pi/2, 0, 0.4, q1; 0, 0.7, 0, q2; 0, 0.3, 0, q3]",
        "modified": "[0, 0, 0.4, q1; pi/2, 0, 0, q2; 0, 0.7, 0, q3]",
    }
    assert [name for name, table in tables.items() if work.check(table)] == [convention]


@pytest.mark.parametrize(
    ("topic", "options", "message"),
    [
        ("square_jacobian", {"rows": "vx vy"}, "J is 2×3"),
        ("wide_jacobian", {"rows": "vx vy", "velocity": [1, 2]}, "needs the option q"),
        ("tall_jacobian", {"q": Q, "twists": np.eye(6)}, "can have 0"),
        ("statics", {"q": Q, "force": [1, 2]}, "force has 2 values"),
        ("statics", {"q": Q, "force": [1, 2, 3], "frame": "tool"}, "does not go with"),
        ("rates", {"q": Q}, "velocity or the option q_dot"),
        ("acceleration", {"q": Q, "q_dot": Q, "acceleration": [1, 2]}, "has 2 values"),
        ("representations", {"q": Q, "position": "polar"}, "expected one of"),
        ("dh", {"convention": "craig"}, "expected one of"),
    ],
)
def test_what_cannot_be_worked_is_refused(topic, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rk.explain(ELBOW, topic, **options)
