"""`rk.explain` on numbers that no draw gives, against calculations that share none of its rules."""

import numpy as np
import pytest

import robokit as rk

ARM = rk.planar(0.7, 0.45)
Q = np.array([0.3, 1.1])
LINE = rk.line([0.6, 0.2], [0.3, 0.8]).timed(rk.cubic(0, 1, 2))


def tip(q, lengths=(0.7, 0.45)):
    z = np.sum(lengths * np.exp(1j * np.cumsum(q)))
    return np.array([z.real, z.imag])


def slope(f, h=1e-5):
    return (f(h) - f(-h)) / (2 * h)


def checks(work, answer):
    """The working prints, accepts this answer, and rejects one that is a little off."""
    assert "nan" not in repr(work).replace("determinant", "")
    answer = np.asarray(answer, dtype=float)
    assert work.check(answer), work.check(answer)
    assert not work.check(answer * 1.1 + 0.05)


@pytest.mark.parametrize("angle", [0.83, 2.9, np.pi])
def test_axis_angle(angle):
    k = np.array([2, -3, 6]) / 7
    K = np.cross(np.eye(3), k)
    R = np.eye(3) + np.sin(angle) * K + (1 - np.cos(angle)) * K @ K
    checks(rk.explain(R, "axis_angle"), [[*k, angle], [*-k, -angle]])


def test_euler():
    R = rk.rot_z(0.4) @ rk.rot_y(-0.7) @ rk.rot_x(2.1)
    work = rk.explain(R, "euler", sequence="fixed_xyz")
    checks(work, [[2.1, -0.7, 0.4], [2.1 - np.pi, 0.7 - np.pi, 0.4 - np.pi]])


def test_trapezoid():
    work = rk.explain([0.2, 1], "trapezoid", qf=[3.3, 0.7], v_max=1.2, a_max=[2.5, 0.9])
    checks(work, [2 * 1.2 / 2.5 + (3.1 - 1.2**2 / 2.5) / 1.2, 2 * np.sqrt(0.3 / 0.9)])
    checks(rk.explain(0, "trapezoid", qf=1, v_max=5, a_max=4), 1)


@pytest.mark.parametrize(
    ("lengths", "ring"),
    [
        ((0.7, 0.45), (0.25, 1.15)),
        ((1, 0.3, 0.2), (0.5, 1.5)),
        ((0.2, 0.3, 1.4), (0.9, 1.9)),
        ((1, 1, 1, 1), (0, 4)),
    ],
)
def test_workspace(lengths, ring):
    checks(rk.explain(rk.planar(*lengths), "workspace"), ring)


def test_position_ik():
    x, y = tip(Q)
    mirrored = [2 * np.arctan2(y, x) - Q[0], -Q[1]]
    checks(rk.explain(ARM, "position_ik", target=[x, y]), [Q, mirrored])


def test_pose_ik():
    lengths, (x, y) = (0.7, 0.45, 0.2), tip(Q)
    first = 2 * np.arctan2(y, x) - Q[0]
    work = rk.explain(rk.planar(*lengths), "pose_ik", pose=[*tip([*Q, -0.5], lengths), 0.9])
    checks(work, [[*Q, -0.5], [first, -Q[1], 0.9 - first + Q[1]]])


def test_polynomial():
    T = 1.7
    ends = [[1, 0, 0, 0], [1, T, T**2, T**3], [0, 1, 0, 0], [0, 1, 2 * T, 3 * T**2]]
    work = rk.explain([0.2, 1.5], "polynomial", times=[0, T], v0=0.3, vf=-0.4)
    checks(work, np.linalg.solve(ends, [0.2, 1.5, 0.3, -0.4]))


@pytest.mark.parametrize("count", [3, 5])
def test_spline(count):
    times, knots = [0, 0.7, 2, 2.4, 4][:count], [0.1, 1, -0.3, 0.5, 2][:count]
    checks(rk.explain(knots, "polynomial", times=times), rk.spline(times, knots).coefficients)


def test_path():
    helix = rk.helix([1, 0.2, 0], centre=[0.3, 0, 0], angle=-4, rise=0.9, axis=[0, 1, 2])
    for motion in (helix.timed(rk.quintic(0, 1, 3)), LINE):
        work = rk.explain(motion, "path", t=1.2)
        checks(work, slope(lambda h, motion=motion: motion.position(1.2 + h)))
        assert work.check(acceleration=slope(lambda h, motion=motion: motion.velocity(1.2 + h)))
    quickest = helix.timed(rk.trapezoid(0, helix.length, v_max=0.8, a_max=1.3))
    work = rk.explain(helix, "path", v_max=0.8, a_max=1.3)
    checks(work, slope(lambda h: quickest.position(quickest.duration / 2 + h)))


def test_an_arm_may_follow_a_path_or_a_cubic():
    rates = np.array([0.4, -0.9])
    v = slope(lambda h: tip(Q + h * rates))
    work = rk.explain([[0, 0.5], Q], "polynomial", times=[0, 2], for_arm=ARM, velocity=v)
    assert work.check(rates=rates)
    motion = rk.line(tip(Q) - v, tip(Q) + v).timed(rk.cubic(0, 1, 3))  # Its peak velocity is v.
    assert rk.explain(motion, "path", t=1.5, for_arm=ARM, q=Q).check(rates=rates)


@pytest.mark.parametrize("frame", ["base", "path"])
def test_control(frame):
    work = rk.explain(ARM, "control", q=Q, motion=LINE, t=0.8, gains=[3, 7], frame=frame)
    rates = np.ravel(np.array(work["rates"], dtype=float))

    def error(h):
        return LINE.position(0.8 + h) - tip(Q + h * rates)

    axes = np.eye(2) if frame == "base" else np.array([[-1, 2], [2, 1]])
    np.testing.assert_allclose(axes @ slope(error), [-3, -7] * (axes @ error(0)), rtol=1e-3)
    checks(work, rates)


@pytest.mark.parametrize("lengths", [(0.7, 0.45), (0.5, 0.4, 0.3)])
def test_numerical_ik(lengths):
    q, target = np.array([0.3, 1.1, -0.4][: len(lengths)]), [0.6, 0.7]
    J = np.array([slope(lambda h, e=e: tip(q + h * e, lengths)) for e in np.eye(len(q))]).T
    work = rk.explain(rk.planar(*lengths), "numerical_ik", q=q, target=target)
    checks(work, q + np.linalg.pinv(J) @ (target - tip(q, lengths)))
    assert work.check(gradient=q + 0.1 * J.T @ (target - tip(q, lengths)))


@pytest.mark.parametrize(
    ("subject", "topic", "options", "words"),
    [
        (0, "trapezoid", {"qf": 1, "v_max": 1, "a_max": 1, "duration": 1}, "at least 2"),
        (ARM, "pose_ik", {"pose": [1, 0, 0]}, "RRR"),
        ([0, 1], "polynomial", {"times": [0, 0]}, "increase"),
        (LINE, "path", {"t": 3}, "within the motion"),
        (ARM, "control", {"q": Q, "motion": LINE, "gains": -1}, "negative"),
    ],
)
def test_what_cannot_be_worked_is_refused(subject, topic, options, words):
    with pytest.raises(ValueError, match=words):
        rk.explain(subject, topic, **options)
