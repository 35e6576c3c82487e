"""Slips in E(x), the matrix from a velocity to the coordinates' rates."""

import numpy as np

from robokit.tutor.labs.mistake_rules import Rule
from robokit.maths.ch04_representations import POSITIONS, rate_matrix
from robokit.maths.ch07_inverse_kinematics import damped_inverse

RATES = Rule(rate_matrix)

INVERTED = RATES.slip(
    "E and its inverse swapped",
    "You have the inverse of the matrix that is needed. One matrix turns the coordinates' rates "
    "into a velocity, and the other goes back. Which way are you going here?",
    result=lambda result: damped_inverse(result),
)
AS_OMEGA = RATES.slip(
    "angle rates taken as ω",
    "You gave the tool an angular velocity equal to the last three rates. Are the rates of three "
    "coordinates ever the same thing as ω?",
    result=np.eye(3, dtype=int),
)
TOOL_AXES = RATES.slip(
    "ω in the wrong axes",
    "Your E is the one for ω in the tool's axes, but J₀ is in the base's. Check the sign of each "
    "term.",
    result=lambda result: result.T,
)
WRONG_ORDER = {  # For three angles.
    order: RATES.slip(
        "wrong Euler order",
        "This would be right for another order of turns. About which axes are the second and third "
        "turns here?",
        representation=lambda representation, order=order: (
            representation if representation in POSITIONS else order
        ),
    )
    for order in ("zyz", "zxz", "yaw_pitch_roll")
}
