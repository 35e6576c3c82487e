"""Mistakes in handing v and ω from one link to the next."""

import numpy as np

from robokit.arms.arm import Arm, as_joint_values, chain_at
from robokit.content.mistakes import catalogue as known
from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import Array, Scalar, Values
from robokit.maths.ch02_velocity_propagation import spin_step, velocity_step
from robokit.transforms import inverse
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.labs.mistake_rules import Rule

SPIN, VELOCITY = Rule(spin_step), Rule(velocity_step)


@Rule
def STEP(R: Array, P: Array, v: Array, omega: Array, rate: Scalar, slides: bool) -> list[Array]:
    """Return the next link's v and ω from this link's."""
    joint = {"R": R, "omega": omega, "rate": rate, "slides": slides}
    next_omega = SPIN(**joint)
    return [VELOCITY(**joint, P=P, v=v, next_omega=next_omega), next_omega]


@Rule
def IN_BASE_AXES(twists: Array, frames: Array) -> Array:
    """Rotate the tool's v and ω into the base's axes."""
    return twists[-1] @ frames[-1, :3, :3].T


def link_twists(frames: Array, prismatic: Array, q_dot: Array) -> Array:
    """(v, ω) of links 1 … n and of the tool, each in its own axes, from modified-DH frames."""
    links = inverse(frames[:-1]) @ frames[1:]
    twists = [np.zeros((2, 3), dtype=int)]
    for T, slides, rate in zip(links, [*prismatic, False], [*q_dot, 0], strict=True):
        v, omega = twists[-1]
        twists.append(STEP(R=T[:3, :3].T, P=T[:3, 3], v=v, omega=omega, rate=rate, slides=slides))
    return np.array(twists[1:])


@plain_arrays()
def tool_twist(arm: Arm, q: Values, q_dot: Array) -> Array:
    """Return the tool's v and ω in the base's axes, by propagation."""
    frames = arm.frames(q).copy()
    if arm.convention != "modified":  # Give it such frames, with z along each joint's axis.
        before, motion, _ = chain_at(arm, as_joint_values(arm, "q", q)).links.swapaxes(0, 1)
        frames[1:-1] = frames[:-2] @ before @ motion
    return IN_BASE_AXES(twists=link_twists(frames, arm.prismatic, q_dot), frames=frames)


FORWARDS = STEP.mistake(
    known.R_FOR_ITS_TRANSPOSE.with_advice(
        "Your steps rotate the wrong way. A link matrix's R takes vectors from the new axes to the "
        "old. Which way are you going?"
    ),
    R=lambda R: R.T,
)
SPIN.mistake(
    known.OMEGA_NOT_ROTATED.with_advice(
        "You carry ω to the next link as it stands. Are that link's axes the same as this one's?"
    ),
    R=np.eye(3, dtype=int),
)
NEXT_OMEGA = VELOCITY.mistake(
    KnownMistake(
        "next link's ω in ω × P",
        "Your ω × P uses the ω of the link that you are stepping to. Which link is P a part of?",
    ),
    omega=lambda next_omega: next_omega,
)
VELOCITY.mistake(NEXT_OMEGA.known, omega=lambda R, next_omega: R.T @ next_omega)
VELOCITY.mistake(
    known.CROSS_PRODUCT_REVERSED.with_advice(
        "Your links swing the next origin backwards. Does the order matter in a cross product?"
    ),
    omega=lambda omega: -omega,
)
VELOCITY.mistake(
    known.SLIDER_SPEED_LEFT_OUT,
    rate=0,
)
STEP_SLIPS = [*STEP.mistakes, *SPIN.mistakes, *VELOCITY.mistakes]

IN_BASE_AXES.mistake(
    known.LEFT_IN_TOOL_AXES,
    result=lambda twists: twists[-1],
)
IN_BASE_AXES.mistake(
    known.TOOL_STEP_LEFT_OUT,
    twists=lambda twists: twists[:-1],
    frames=lambda frames: frames[:-1],
)
