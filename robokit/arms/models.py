"""Arms that come with the course. Metres and radians."""

from math import pi, radians

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.dh import Prismatic, Revolute, screw_z
from robokit.engine.checks import as_scalar
from robokit.engine.scalars import Values
from robokit.transforms import transform


def _degrees(low: float, high: float) -> tuple[float, float]:
    return radians(low), radians(high)


_FULL_TURN = _degrees(-180, 180)


def planar(*lengths: Values, convention: str = "modified") -> Arm:
    """A revolute joint for each link length, in the xy plane.

    In modified DH the last length is in the tool. In standard DH it is in the last row.

    >>> rk.planar(1, 0.8)
    <Arm 'planar 2R': RR, modified DH, task vx vy>
    """
    if not lengths:
        raise ValueError("No lengths came; expected one for each link, as in planar(1, 0.8).")
    links = [as_scalar(f"length {i}", length) for i, length in enumerate(lengths, 1)]
    if any(isinstance(length, float) and length < 0 for length in links):
        raise ValueError(f"The lengths are {lengths}; expected none below 0.")
    *a, tool = [*links, 0] if convention == "standard" else [0, *links]
    return Arm.from_dh(
        [Revolute(a=length, limits=_FULL_TURN) for length in a],
        convention=convention,
        tool=transform(translation=[tool, 0, 0]),
        name=f"planar {len(links)}R",
    )


def stanford(d2: Values = 0.154, *, convention: str = "modified") -> Arm:
    """The Stanford arm, RRPRRR with shoulder offset d₂. Its tool is at the wrist centre.

    The limits are wider than the real arm's, so that every branch can be shown.

    >>> rk.show(rk.stanford().pose([0, 0, 0.5, 0, 0, 0])[:3, 3])
    (0, 0.154, 0.5)
    """
    twists = [-pi / 2, pi / 2, 0, -pi / 2, pi / 2]  # Between each joint's axis and the next.
    alpha = [*twists, 0] if convention == "standard" else [0, *twists]
    rows = [
        Revolute(alpha=alpha[0], limits=_FULL_TURN),
        Revolute(alpha=alpha[1], d=as_scalar("d2", d2), limits=_FULL_TURN),
        Prismatic(alpha=alpha[2], limits=(0.1, 1.27)),
        *(Revolute(alpha=twist, limits=_FULL_TURN) for twist in alpha[3:]),
    ]
    return Arm.from_dh(rows, convention=convention, name="Stanford arm")


def puma560() -> Arm:
    """The Unimation Puma 560: six revolute joints, the last three meeting at a point.

    >>> rk.puma560().convention
    'standard'
    """
    rows = [
        Revolute(alpha=pi / 2, d=0.67183, limits=_degrees(-160, 160)),
        Revolute(a=0.4318, limits=_degrees(-110, 110)),
        Revolute(alpha=-pi / 2, a=0.0203, d=0.15005, limits=_degrees(-135, 135)),
        Revolute(alpha=pi / 2, d=0.4318, limits=_degrees(-266, 266)),
        Revolute(alpha=-pi / 2, limits=_degrees(-100, 100)),
        Revolute(limits=_degrees(-266, 266)),
    ]
    return Arm.from_dh(rows, convention="standard", name="Puma 560")


def ur5() -> Arm:
    """The Universal Robots UR5: joints 2, 3 and 4 are parallel.

    >>> rk.ur5()
    <Arm 'UR5': RRRRRR, standard DH, task vx vy vz wx wy wz>
    """
    two_turns = _degrees(-360, 360)
    rows = [
        Revolute(alpha=pi / 2, d=0.089459, limits=two_turns),
        Revolute(a=-0.425, limits=two_turns),
        Revolute(a=-0.39225, limits=two_turns),
        Revolute(alpha=pi / 2, d=0.10915, limits=two_turns),
        Revolute(alpha=-pi / 2, d=0.09465, limits=two_turns),
        Revolute(d=0.0823, limits=two_turns),
    ]
    return Arm.from_dh(rows, convention="standard", name="UR5")


def panda() -> Arm:
    """The Franka Emika Panda with its hand: seven joints, one more than a pose needs.

    >>> rk.panda().n
    7
    """
    rows = [
        Revolute(d=0.333, limits=(-2.8973, 2.8973)),
        Revolute(alpha=-pi / 2, limits=(-1.7628, 1.7628)),
        Revolute(alpha=pi / 2, d=0.316, limits=(-2.8973, 2.8973)),
        Revolute(alpha=pi / 2, a=0.0825, limits=(-3.0718, -0.0698)),
        Revolute(alpha=-pi / 2, a=-0.0825, d=0.384, limits=(-2.8973, 2.8973)),
        Revolute(alpha=pi / 2, limits=(-0.0175, 3.7525)),
        Revolute(alpha=pi / 2, a=0.088, d=0.107, limits=(-2.8973, 2.8973)),
    ]
    return Arm.from_dh(rows, tool=screw_z(-pi / 4, 0.103), name="Panda")


def scara() -> Arm:
    """A SCARA, RRPR, with the dimensions of the Adept Cobra 600.

    >>> rk.scara().task
    ('vx', 'vy', 'vz', 'wz')
    """
    rows = [
        Revolute(a=0.325, d=0.387, limits=_degrees(-50, 50)),
        Revolute(alpha=pi, a=0.275, limits=_degrees(-88, 88)),
        Prismatic(limits=(0, 0.21)),
        Revolute(limits=_FULL_TURN),
    ]
    return Arm.from_dh(rows, convention="standard", name="SCARA")


def has_boom(arm: Arm) -> bool:
    """Whether the joints are RRPRRR, as the Stanford arm's are. The twists may be any."""
    return arm.prismatic.tolist() == [False, False, True, False, False, False]


def stanford_offset(arm: Arm) -> float | None:
    """d₂ if the arm moves as the Stanford arm does, however it was described."""
    if not has_boom(arm):
        return None
    d2 = float(arm.frames(np.zeros(6))[6, 1, 3])
    q = np.sin(np.arange(18).reshape(3, 6) ** 2)
    same = np.allclose(
        arm.frames(q)[:, 6], stanford(d2).pose(q), atol=1e-9 * max(1, abs(d2)), rtol=0
    )
    return d2 if same else None
