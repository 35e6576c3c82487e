"""Mistakes in reading a screw, in its exponential, in their product, and in the adjoint."""

from functools import reduce

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.engine.scalars import Array
from robokit.maths.ch03_explicit_form import column_rule
from robokit.maths.ch10_screws import adjoint, axis_and_pitch, exponential
from robokit.transforms import transform
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.labs.mistake_rules import Rule

SCREWS, AXIS = Rule(column_rule), Rule(axis_and_pitch)
EXPONENTIAL, ADJOINT = Rule(exponential), Rule(adjoint)


@Rule
def PRODUCT(factors: list[Array], M: Array) -> Array:
    """Multiply the joints' exponentials and the home pose."""
    return reduce(np.matmul, [*factors, M])


def product_of_exponentials(M: Array, screws: Array, q: Array) -> Array:
    """Return the tool's pose from its home pose and the joints' screws."""
    factors = [EXPONENTIAL(screw=screw, q=x) for screw, x in zip(screws, q, strict=True)]
    return PRODUCT(factors=factors, M=M)


def _pitch_part(screw: Array) -> Array:
    """The part of v along ω, as a screw. A slider has none."""
    return np.r_[screw[3:] * (screw[:3] @ screw[3:]), 0, 0, 0]


SCREWS.mistake(
    KnownMistake(
        "ω × o for o × ω",
        "Your turning joints have v backwards. v is the velocity at the origin: which way does the "
        "lever arm run, from the axis or to it?",
    ),
    O=lambda O: -O,
)
SCREWS.mistake(
    known.ANGULAR_PART_FIRST,
    result=lambda result: np.roll(result, 3, axis=0),
)
SCREWS.mistake(
    known.SLIDER_TREATED_AS_TURNING.with_advice(
        "You treat the sliding joint as a turning one. Does it matter where a slider's axis lies?"
    ),
    slides=lambda slides: np.zeros_like(slides),
)
SCREWS.mistake(
    KnownMistake(
        "axis through the origin",
        "Your turning joints leave the origin at rest. Do their axes pass through it?",
    ),
    O=lambda O: 0 * O,
)

AXIS.mistake(
    known.AXIS_ON_THE_WRONG_SIDE,
    result=lambda result: (-result[0], result[1]),
)
for _power in (1, 2):
    AXIS.mistake(
        KnownMistake(
            "ω taken as a unit vector",
            "Double the whole twist, and your answer changes. Should the axis move because the "
            "body turns faster?",
        ),
        v=lambda v, omega, n=_power: v * np.linalg.norm(omega) ** n,
    )

EXPONENTIAL.mistake(
    KnownMistake(
        "v q as the translation",
        "You move the origin in a straight line, at the velocity that it has at first. What path "
        "does it follow as the body turns?",
    ),
    result=lambda result, screw, q: transform(rotation=result[:3, :3], translation=q * screw[:3]),
)
EXPONENTIAL.mistake(
    KnownMistake(
        "pitch lost",
        "That is right for a hinge and for a slider. What does the part of v along ω do?",
    ),
    screw=lambda screw: screw - _pitch_part(screw),
)
EXPONENTIAL.mistake(
    known.AXIS_ON_THE_WRONG_SIDE.with_advice(
        "You turn about an axis on the far side of the origin. Is o equal to ω × v, or to v × ω? "
        "And does your motion leave o on the axis?"
    ),
    screw=lambda screw: (
        screw * [-1, -1, -1, 1, 1, 1] + 2 * _pitch_part(screw) if screw[3:].any() else screw
    ),
)

BACKWARDS = PRODUCT.mistake(
    KnownMistake(
        "exponentials in reverse",
        "Your product has the base's joint acting first, which moves the other axes away from "
        "where their screws say. Which joint's factor must stand on the right, and so act first?",
    ),
    factors=lambda factors: factors[::-1],
)
PRODUCT.mistake(
    KnownMistake(
        "M on the left",
        "M comes first only when the screws are in the tool's frame. In which frame are these?",
    ),
    factors=lambda factors, M: [M, *factors],
    M=np.eye(4),
)
PRODUCT.mistake(
    KnownMistake("M left off", "At q = 0 you give the identity. Where is the tool then?"),
    M=np.eye(4),
)

ONLY_ROTATED = ADJOINT.mistake(
    known.POINT_NOT_MOVED,
    p=np.zeros(3),
)
