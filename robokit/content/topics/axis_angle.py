"""The turn from one orientation to another, as an axis and an angle; and a half turn."""

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.numeric_givens import (
    MaybePositive,
    MaybeRotation,
    NumericRotation,
)
from robokit.content.topics.shared.random_arms import right_angled
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch04_angles import turn_of
from robokit.maths.ch04_representations import from_coordinates
from robokit.transforms import axial_vector, transform
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.answer_types.lists import Rows
from robokit.tutor.working.derivation import Derivation, Of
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


def derive(
    work: Derivation,
    R: NumericRotation,
    *,
    start: MaybeRotation = None,
    duration: MaybePositive = None,
    half_turn: MaybeRotation = None,
) -> None:
    """Find both axes and angles of R, or of the turn from `start` to R.

    With a `duration`, find ω for that turn too. `half_turn` is a second rotation, by π.
    """
    turn = R if start is None else start.T @ R
    if turn_of(turn)[0] < 1e-9:
        raise ValueError("The rotation is by an angle of 0, so every axis fits; expected a turn.")
    if start is None:
        work.name_values(R_AB=R)
    else:
        _add_relative_rotation(work)
    work.section("The axis and the angle")
    if _is_half_turn(turn):
        _add_half_turn(work, "turns", "outer_AB", Of("R_AB"))
    else:
        _add_turns(work)
    work.result = "turns"
    if duration is not None:
        _add_omega(work, np.eye(3) if start is None else start)
    if half_turn is not None:
        if not _is_half_turn(half_turn):
            raise ValueError("half_turn is not a turn by π; expected a trace of -1.")
        work.section("The half turn")
        _add_half_turn(work, "half_turns", "outer", half_turn)


def _is_half_turn(R: Array) -> bool:
    """Allow for a matrix that was typed to four decimals."""
    return bool(turn_of(R)[0] > np.pi - 1e-3)


def _add_relative_rotation(work: Derivation) -> None:
    work.section("The turn")
    why = "The inverse of a rotation is its transpose."
    work.step("R_AB", "R_{AB} = R_{0A}^T R_{0B}", why, lambda start, R: start.T @ R)
    work.mistake("R_AB", known.CHAIN_MULTIPLIED_BACKWARDS, lambda start, R: R @ start.T)
    work.mistake("R_AB", known.R_FOR_ITS_TRANSPOSE, lambda start, R: R.T @ start)
    work.mistake("R_AB", INVERSE_LEFT_OUT, lambda start, R: start @ R)
    work.hint("R_AB", "$R_{0A} R_{AB} = R_{0B}$.")


def _add_turns(work: Derivation) -> None:
    why = r"The trace of a rotation is $1 + 2\cos\theta$."
    work.step("cosine", r"\cos\theta", why, lambda R_AB: (np.trace(R_AB) - 1) / 2)
    why = r"Its skew part is $R - R^T = 2 \sin\theta\, S(k)$."
    work.step("sine", r"k \sin\theta", why, lambda R_AB: axial_vector(R_AB - R_AB.T) / 2)
    why = r"The length of $k \sin\theta$ gives $\sin\theta$, of either sign. Then use atan2."
    work.step("turns", r"(k, \theta)", why, _both, form=_SOLUTIONS)
    work.route("turns", _from_the_cosine, is_unit=False)
    work.route("turns", _from_the_cosine, is_unit=True)
    work.mistake("sine", AXIS_REVERSED, lambda R_AB: axial_vector(R_AB.T - R_AB) / 2)
    work.hint("turns", "Use the trace for the angle, and $R - R^T$ for the axis.")


def _add_omega(work: Derivation, R_A: Array) -> None:
    work.section("The angular velocity")
    why = r"$\omega$ lies along the axis, which $R_{0A}$ takes to the base's axes."
    label = r"\omega = R_{0A} k\, \theta / T"
    work.step("omega", label, why, _omega, R_A=R_A, row=0)
    work.route("omega", _omega, R_A=R_A, row=-1)
    work.mistake(
        "omega",
        known.OMEGA_NOT_ROTATED.with_advice(
            "This is in the axes of A. What takes it to the base's?"
        ),
        _omega,
        R_A=np.eye(3),
        row=0,
    )
    work.hint("omega", r"Take the solution that has $0 < \theta < \pi$.")


def _add_half_turn(work: Derivation, name: str, outer: str, R: Array | Of) -> None:
    why = r"The trace is $-1$, so $\theta = \pi$ and the skew part is 0. Then $R = 2 k k^T - I$."
    work.step(outer, "k k^T = (R + I)/2", why, lambda R: (R + np.eye(3)) / 2, R=R)
    why = "The diagonal gives the sizes of the entries of $k$, and the rest their relative signs."
    work.step(name, r"(k, \theta)", why, _both_half_turns, R=R, form=_SOLUTIONS)
    work.shown_before[name] = [outer]
    work.hint(name, r"This matrix is symmetric. What does that say about $\sin\theta$?")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    """Draw two orientations and a half turn, whose entries are simple fractions."""
    (over, turns), (half_over, half) = TURNS[level], HALF_TURNS[level]
    R_A = right_angled(draw)
    R_B, R_BC = R_A @ _rotation(draw, draw.pick(turns)), _rotation(draw, half)
    T = draw.pick((2, 4, 5))
    question = Question(TOPIC.derived(R_B, start=R_A, duration=T, half_turn=R_BC))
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

    question.ask("R_AB", 2, r"Find $R_{AB}$, the orientation of $\{B\}$ in $\{A\}$.")
    text = rf"Find both axes and angles that give $R_{{AB}}$, with $k$ in $\{{A\}}$, {_AS_ROWS}."
    question.ask("turns", 3, text)
    question.ask(
        "omega",
        2,
        f"The gripper makes this turn the short way round, at a steady rate, in $T = {T}$ s. "
        r"Find its angular velocity $\omega$ in the axes of $\{0\}$.",
    )
    question.ask(
        "half_turns",
        3,
        f"It then turns on by $R_{{BC}} = {_over(R_BC, half_over)}$. Find both axes and angles, "
        rf"with $k$ in $\{{B\}}$, {_AS_ROWS}.",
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


def _both_half_turns(R: Array) -> Array:
    angle, axis = turn_of(R)
    return np.array([[*axis, angle], [*-axis, 2 * np.pi - angle]])


def _omega(turns: Array, R_A: Array, duration: float, row: int) -> Array:
    """Find ω from one row. θk is the same for both, once θ is between −π and π."""
    k, angle = turns[row, :3], turns[row, 3]
    return R_A @ k * np.arctan2(np.sin(angle), np.cos(angle)) / duration


TOPIC = Topic("Axis and angle", "04", derive, draws=(draw_1,))
