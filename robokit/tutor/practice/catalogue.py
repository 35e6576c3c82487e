"""The topics, and the one way from a seed to a question."""

from importlib import import_module
from numbers import Integral
from typing import NamedTuple

from robokit.arms.dh import CONVENTIONS
from robokit.engine.checks import check_option
from robokit.tutor.working.question import Question
from robokit.tutor.common.seeded_random import SeededRandom, UnsuitableError

LEVELS = (1, 2, 3)
RUBRIC = (
    "Units are metres, radians, seconds and newtons. Give exact values, or three significant "
    "figures."
)
_ATTEMPTS = 200


class Topic(NamedTuple):
    title: str
    lecture: str
    # Functions of topics/NAME.py. To change what a seed draws, add one: never edit an old one.
    versions: tuple[str, ...] = ("version_1",)


TOPICS = {
    "dh": Topic("DH frames and direct kinematics", "00"),
    "propagation": Topic("Velocities and forces, link by link", "02"),
    "axis_angle": Topic("Axis and angle", "04"),
    "euler": Topic("Euler angles", "04"),
    "representations": Topic("Coordinates and their rates", "04"),
    "square_jacobian": Topic("A square Jacobian and its singularities", "05"),
    "wide_jacobian": Topic("A redundant arm", "05"),
    "tall_jacobian": Topic("The geometric Jacobian", "05"),
    "statics": Topic("Statics", "06"),
    "workspace": Topic("Workspace", "07"),
    "position_ik": Topic("Inverse kinematics for a position", "07"),
    "pose_ik": Topic("Inverse kinematics for a planar pose", "07"),
    "numerical_ik": Topic("Numerical inverse kinematics", "07"),
    "control": Topic("Kinematic control", "08"),
    "acceleration": Topic("Accelerations", "09"),
    "trapezoid": Topic("Trapezoidal speed profiles", "09"),
    "polynomial": Topic("Polynomials, splines and time scaling", "09"),
    "path": Topic("A Cartesian path", "09"),
}
# A seed with no topic picks one of these. Never change them: every such seed would draw anew.
SEEDED_TOPICS = (
    "dh",
    "propagation",
    "axis_angle",
    "euler",
    "representations",
    "square_jacobian",
    "wide_jacobian",
    "tall_jacobian",
    "statics",
    "workspace",
    "position_ik",
    "pose_ik",
    "numerical_ik",
    "control",
    "acceleration",
    "trapezoid",
    "polynomial",
    "path",
)


def question_for(
    topic: str, seed: int | str, level: int = 1, convention: str = "modified", version: int = 1
) -> Question:
    """The convention changes how an arm is described, but not which arm is drawn."""
    check_option("topic", topic, TOPICS)
    check_option("convention", convention, CONVENTIONS)
    if isinstance(seed, bool) or not isinstance(seed, Integral | str):
        raise TypeError(f"seed is {seed!r}; expected a whole number, or text such as an id.")
    if isinstance(level, bool) or not isinstance(level, Integral) or level not in LEVELS:
        raise ValueError(f"level is {level!r}; expected 1, 2 or 3.")
    title, _, versions = TOPICS[topic]
    if version not in range(1, len(versions) + 1):
        raise ValueError(f"This robokit has no version {version!r} of {topic!r}. Upgrade it.")
    write = getattr(import_module(f"robokit.content.topics.{topic}"), versions[version - 1])
    draw = SeededRandom(topic, version, level, seed)
    for _ in range(_ATTEMPTS):
        try:
            question: Question = write(draw, int(level), convention)
        except UnsuitableError:
            continue
        question.title = title
        return question
    raise RuntimeError(f"No {topic!r} problem came of seed {seed!r}. Please report this.")
