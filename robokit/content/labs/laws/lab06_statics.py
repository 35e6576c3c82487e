"""The laws of lab 06."""

from functools import partial
from typing import Any

import numpy as np

import robokit as rk
from robokit.content.labs.laws.motion import (
    by_joint,
    planar_tip,
    tip_by_joint,
    twists,
)
from robokit.engine.scalars import Array
from robokit.labs import ResultLaw


def height_work(tau: Array, arm: rk.Arm, q: Array, masses: Array, centres: Array) -> Any:
    """Compare each torque with the rate of the links' potential energy."""
    points = np.column_stack([centres, np.ones(arm.n)])

    def energy(x: Array) -> Any:
        return 9.81 * masses @ np.sum(arm.frames(x)[1 : arm.n + 1, 2] * points, axis=1)

    return tau, by_joint(energy, q)


def probe_work(tau: Array, arm: rk.Arm, q: Array, r: Array, f: Array) -> Any:
    """Compare each torque with the power of the force at the probe's tip."""
    return tau, by_joint(lambda x: arm.pose(x)[:3] @ [*r, 1], q) @ arm.pose(q)[:3, :3] @ f


def loads(push: Array, arm: rk.Arm, q: Array, u: Array, limits: Array, own: Array) -> Array:
    """Return each joint's effort as a share of its limit."""
    return np.asarray(np.abs(own + push * tip_by_joint(arm, q) @ u) / limits)


WORK = "When joint {n} alone moves a little, your torque {n} does not do the same work as "

LAWS = {
    "planar_torques": [
        ResultLaw(
            "With no force, every joint carries just the moment `nz`. Yours do not.",
            lambda _, nz, again: (again(f=np.zeros(2)), nz),
        ),
        ResultLaw(
            WORK
            + "the force and the moment at the tip. The lever runs from that joint to the tip.",
            lambda tau, lengths, q, f, nz: (
                tau,
                by_joint(partial(planar_tip, lengths), q) @ f + nz,
            ),
        ),
    ],
    "probe_torques": [
        ResultLaw(
            "Even with `r` zero, your torques are not those for the force f, which is given in "
            "the tool's axes.",
            lambda _, arm, q, f, again: probe_work(again(r=np.zeros(3)), arm, q, np.zeros(3), f),
        ),
        ResultLaw(
            WORK
            + "the force at the probe's tip. A force at the offset r also has a moment about the "
            "tool's origin.",
            probe_work,
        ),
    ],
    "felt_load": [
        ResultLaw(
            "Your load does not balance the motors. On joint {n} it exerts {got}, and at rest "
            "that should be {wanted}, the opposite of the motor's effort.",
            lambda F, arm, q, tau: (twists(arm.pose, q) @ F, -tau),
        ),
    ],
    "gravity_torques": [
        ResultLaw(
            "The last joint holds only the last link, but your torque for it is not the work of "
            "lifting that link's centre. `centres` are in each link's own frame.",
            lambda tau, arm, q, masses, centres: tuple(
                x[-1] for x in height_work(tau, arm, q, masses, centres)
            ),
        ),
        ResultLaw(
            WORK + "lifting the links takes. A joint holds up every link beyond it.", height_work
        ),
    ],
    "hardest_push": [
        ResultLaw(
            "A push of zero is within every limit, so the hardest push is not negative. A joint "
            "that does not feel the push sets no limit.",
            lambda push: push >= 0,
        ),
        ResultLaw(
            "At your push, joint {n} needs {got} times its limit. Its effort is its own load plus "
            "its share of the push, and may have either sign.",
            lambda push, arm, q, u, limits, own: (
                np.maximum(loads(push, arm, q, u, limits, own), 1),
                1,
            ),
        ),
        ResultLaw(
            "The arm can push harder: at your push, the busiest joint uses only {got} of its "
            "limit. A joint's own load helps if it acts against the push.",
            lambda push, arm, q, u, limits, own: (
                bool(np.isinf(push)) or (loads(push, arm, q, u, limits, own).max(), 1)
            ),
        ),
    ],
}
