"""The turn from one orientation to another, as an axis and an angle; and a half turn."""

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.random_arms import right_angled
from robokit.content.topics.shared.undivided import blank_question, no_derivation
from robokit.engine.numerals import tex
from robokit.engine.scalars import Array
from robokit.maths.ch04_angles import turn_of
from robokit.maths.ch04_representations import from_coordinates
from robokit.transforms import axial_vector, transform
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.answer_types.lists import Rows
from robokit.tutor.working.derivation import given
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic
from robokit.views.exam.figure import Figure

# A quaternion of whole numbers gives a rotation of simple fractions, over these denominators.
TURNS = {
    1: (1, [(1, 1, 1, 1)]),
    2: (3, [(3, 1, 1, 1), (2, 1, 1, 0), (1, 1, 1, 0), (1, 1, 2, 0)]),
    3: (9, [(3, 1, 2, 2), (1, 2, 2, 0), (2, 2, 1, 0), (4, 1, 1, 0)]),
}
HALF_TURNS = {1: (1, (0, 1, 1, 0)), 2: (3, (0, 1, 1, 1)), 3: (9, (0, 1, 2, 2))}
_SOLUTIONS = Rows((False, False, False, True))
_AS_ROWS = r"as two rows $(k_x, k_y, k_z, \theta)$"

INVERSE_LEFT_OUT = KnownMistake(
    "inverse left out", "To go from A to B through the base, first go back."
)
AXIS_REVERSED = KnownMistake(
    "axis reversed",
    "Your axis is reversed, but your angle is not. Is 2 kx sin θ equal to r32 − r23?",
)


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    (over, turns), (half_over, half) = TURNS[level], HALF_TURNS[level]
    R_A = right_angled(draw)
    R_B, R_BC = R_A @ _rotation(draw, draw.pick(turns)), _rotation(draw, half)
    question = blank_question()
    question.work.givens |= {"R_A": R_A, "R_B": R_B, "R_BC": R_BC}
    poses = [
        transform(rotation=R, translation=[0, 3 * i, 0])
        for i, R in enumerate((np.eye(3), R_A, R_B))
    ]
    question.figure = Figure(frames=dict(zip("0AB", poses, strict=True)))
    question.say(
        r"A gripper must turn from orientation $\{A\}$ to orientation $\{B\}$, about one axis. "
        r"The columns of these matrices are their axes, in the base frame $\{0\}$.",
        rf"$$R_{{0A}} = {tex(R_A)}, \qquad R_{{0B}} = {_over(R_B, over)}$$",
        r"A turn by $\theta$ about a unit vector $k$ follows the right-hand rule.",
    )

    why = "The inverse of a rotation is its transpose."
    question.work.step("R_AB", "R_{AB} = R_{0A}^T R_{0B}", why, given, value=R_A.T @ R_B)
    for name, wrong in [
        (known.CHAIN_MULTIPLIED_BACKWARDS, R_B @ R_A.T),
        (known.R_FOR_ITS_TRANSPOSE, R_B.T @ R_A),
        (INVERSE_LEFT_OUT, R_A @ R_B),
    ]:
        question.work.mistake("R_AB", name, given, value=wrong)
    text = r"Find $R_{AB}$, the orientation of $\{B\}$ in $\{A\}$."
    question.ask("R_AB", 2, text, "$R_{0A} R_{AB} = R_{0B}$.")

    why = r"The trace of a rotation is $1 + 2\cos\theta$."
    question.work.step("cosine", r"\cos\theta", why, lambda R_AB: (np.trace(R_AB) - 1) / 2)
    why = r"Its skew part is $R - R^T = 2 \sin\theta\, S(k)$."
    question.work.step("sine", r"k \sin\theta", why, lambda R_AB: axial_vector(R_AB - R_AB.T) / 2)
    why = r"The length of $k \sin\theta$ gives $\sin\theta$, of either sign. Then use atan2."
    question.work.step("turns", r"(k, \theta)", why, _both, form=_SOLUTIONS)
    question.work.route("turns", _from_the_cosine, is_unit=False)
    question.work.route("turns", _from_the_cosine, is_unit=True)
    question.work.mistake("sine", AXIS_REVERSED, lambda R_AB: axial_vector(R_AB.T - R_AB) / 2)
    text = rf"Find both axes and angles that give $R_{{AB}}$, with $k$ in $\{{A\}}$, {_AS_ROWS}."
    question.ask("turns", 3, text, "Use the trace for the angle, and $R - R^T$ for the axis.")

    why = r"$\omega$ lies along the axis, which $R_{0A}$ takes to the base's axes."
    T = draw.pick((2, 4, 5))
    question.work.givens["T"] = T
    question.work.step(
        "omega", r"\omega = R_{0A} k\, \theta / T", why, lambda turns: R_A @ _short(turns) / T
    )
    question.work.route("omega", lambda turns: R_A @ _short(turns[::-1]) / T)
    question.work.mistake("omega", known.OMEGA_NOT_ROTATED, lambda turns: _short(turns) / T)
    question.ask(
        "omega",
        2,
        f"The gripper makes this turn the short way round, at a steady rate, in $T = {T}$ s. "
        r"Find its angular velocity $\omega$ in the axes of $\{0\}$.",
        r"Take the solution that has $0 < \theta < \pi$.",
    )

    why = r"The trace is $-1$, so $\theta = \pi$ and the skew part is 0. Then $R = 2 k k^T - I$."
    question.work.step("outer", "k k^T = (R + I)/2", why, given, value=(R_BC + np.eye(3)) / 2)
    why = "The diagonal gives the sizes of the entries of $k$, and the rest their relative signs."
    axis = turn_of(R_BC)[1]
    rows = np.array([[*axis, np.pi], [*-axis, np.pi]])
    question.work.step("half_turns", r"(k, \theta)", why, given, value=rows, form=_SOLUTIONS)
    question.work.shown_before["half_turns"] = ["outer"]
    question.ask(
        "half_turns",
        3,
        f"It then turns on by $R_{{BC}} = {_over(R_BC, half_over)}$. Find both axes and angles, "
        rf"with $k$ in $\{{B\}}$, {_AS_ROWS}.",
        r"This matrix is symmetric. What does that say about $\sin\theta$?",
    )
    return question


def _rotation(draw: SeededRandom, quaternion: tuple[int, ...]) -> Array:
    x = np.array([quaternion[0], *(draw.sign() * e for e in draw.shuffled(quaternion[1:]))])
    return from_coordinates("quaternion", x / np.linalg.norm(x))


def _over(R: Array, denominator: int) -> str:
    return rf"\frac{{1}}{{{denominator}}} " * (denominator > 1) + tex(np.rint(R * denominator))


def _both(cosine: float, sine: Array) -> Array:
    size = np.linalg.norm(sine)
    row = np.array([*sine / size, np.arctan2(size, cosine)])
    return np.array([row, -row])


def _from_the_cosine(cosine: float, sine: Array, is_unit: bool) -> Array:
    """Take θ from the trace alone. This differs from `_both` if the matrix is no rotation."""
    angle = np.arccos(cosine)
    row = np.array([*sine / (np.linalg.norm(sine) if is_unit else np.sin(angle)), angle])
    return np.array([row, -row])


def _short(turns: Array) -> Array:
    """θk, which is the same for both solutions."""
    return turns[0, :3] * np.arctan2(np.sin(turns[0, 3]), np.cos(turns[0, 3]))


TOPIC = Topic("Axis and angle", "04", no_derivation, draws=(draw_1,))
