"""Three angles in any of the 24 sequences: R, both ways back, and where the rates fail."""

from collections.abc import Callable
from functools import partial

import numpy as np
import sympy

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.numeric_givens import MaybeThree, NumericRotation
from robokit.content.topics.shared.random_arms import RIGHT, TURNS
from robokit.content.topics.shared.spaces import add_space
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch04_angles import SEQUENCES, AngleSequence, euler_angles, rotation_of_angles
from robokit.transforms import wrap
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.answer_types.lists import Rows
from robokit.tutor.working.derivation import Derivation, Of, Sample, given
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

ANGLES = sympy.symbols("alpha beta gamma")
KINDS = {1: ["moving"], 2: ["fixed"], 3: ["moving", "fixed"]}
FIRST_ANGLES = {1: (90, -90, 180), 2: (45, -45, 135, -135), 3: (30, -60, 120, -150)}
SECOND_ANGLES = (30, 45, 60, 120, 135, 150)
_SHORT = {x.name[0]: x for x in ANGLES}
_SHORT |= {f.__name__[0] + x.name[0]: f(x) for x in ANGLES for f in (sympy.cos, sympy.sin)}

FIXED_AND_MOVING_AXES_MIXED_UP = KnownMistake(
    "fixed and moving axes mixed up",
    "A turn about a moving axis multiplies on the right, and about a fixed one on the left.",
)


def derive(
    work: Derivation,
    R: NumericRotation,
    *,
    sequence: str,
    start: MaybeThree = None,
    omega: MaybeThree = None,
    locked: MaybeThree = None,
) -> None:
    """Find both rows of angles that give R, in a `sequence` such as "moving_zyz".

    `omega` asks for the rates of the angles, at `start` or else at R's first solution.
    `locked` are angles at gimbal lock, and ask for the direction that is lost there.
    """
    first = euler_angles(sequence, R)[0]
    if _is_locked(sequence, first):
        raise ValueError(
            f"R is at gimbal lock for {sequence}, with β = {first[1]:.4g}. Only α + γ or α − γ is "
            "fixed, so there are infinitely many solutions; rk.euler_angles gives two of them."
        )
    if start is not None and omega is None:
        raise TypeError("The option start needs the option omega.")
    work.notation = Notation(None, ANGLES, **_SHORT)
    _add_rotation(work, sequence)
    _add_angles(work, sequence, R)
    if omega is not None or locked is not None:
        _add_rate_matrix(work)
    if omega is not None:
        _add_rates(work, sequence, first if start is None else start)
    if locked is not None:
        _add_lock(work, sequence, locked)


def _is_locked(sequence: str, phi: Array) -> bool:
    return bool(abs(np.linalg.det(_turning_axes(SEQUENCES[sequence], phi))) < 1e-6)


def _about(is_fixed: int, sequence: str) -> str:
    """Name the sequence that has the same letters, about fixed or about moving axes."""
    return ("fixed" if is_fixed else "moving") + sequence[-4:]


def _add_rotation(work: Derivation, sequence: str) -> None:
    kind, axes = sequence.split("_")
    work.section("The rotation, in symbols")
    work.name_values(phi=np.array(ANGLES), is_fixed=int(kind == "fixed"))
    work.mistake("is_fixed", FIXED_AND_MOVING_AXES_MIXED_UP, given, value=kind != "fixed")
    factors = [rf"R_{x}(\{y})" for x, y in zip(axes, ANGLES, strict=True)]
    label = "R = " + " ".join(factors[:: -1 if kind == "fixed" else 1])
    why = (
        f"Each turn about a {kind} axis multiplies on the {'left' if kind == 'fixed' else 'right'}."
    )
    work.step("R", label, why, _rotation)
    work.hint("R", "It is a product of three plain rotations. In which order?")


def _rotation(is_fixed: int, sequence: str, phi: Array) -> Array:
    return rotation_of_angles(SEQUENCES[_about(is_fixed, sequence)], phi)


def _add_angles(work: Derivation, sequence: str, target: Array) -> None:
    work.section("The angles")
    why = (
        r"One entry of $R$ holds $\beta$ alone, and gives it two values. For each, the rest of "
        r"that entry's row and column give $\alpha$ and $\gamma$, by atan2."
    )
    work.step(
        "angles",
        r"\phi",
        why,
        lambda is_fixed, sequence, target: euler_angles(_about(is_fixed, sequence), target),
        target=target,
        form=Rows((True,) * 3),
    )
    work.hint("angles", "Start from the simplest entry of your $R$.")
    work.agrees["angles"] = "R", partial(_fit_the_rotation, sequence, target)
    work.result = "angles"


def _fit_the_rotation(
    sequence: str, R: Array, own_R: Callable[[Sample], Array], rows: Array
) -> bool:
    """Whether the angles fit the student's own R, in the row and column that they are read from."""
    (i, _, k), rows = SEQUENCES[sequence].axes, rows[0]
    misses = np.abs([own_R(dict(zip(ANGLES, row, strict=True))) - R for row in rows])
    are_two = len(rows) == 2 and np.abs(wrap(rows[0] - rows[1])).max() > 0.1
    return bool(are_two and max(misses[:, i].max(), misses[..., k].max()) < 0.02)


def _add_rate_matrix(work: Derivation) -> None:
    work.section("The rates of the angles")
    why = "Each column is the axis of one turn, carried round by the factors to its left in $R$."
    work.step("T", "T", why, _rate_matrix)
    work.mistake(
        "T",
        known.OMEGA_IN_THE_WRONG_AXES.with_advice("Your T gives ω in the tool's axes."),
        lambda R, is_fixed, sequence, phi: R.T @ _rate_matrix(is_fixed, sequence, phi),
    )
    work.mistake(
        "T",
        known.RATE_MATRIX_INVERTED,
        lambda is_fixed, sequence, phi: np.linalg.inv(_rate_matrix(is_fixed, sequence, phi)),
    )
    work.hint("T", r"$\omega$ is the sum of three spins. Where is each one's axis?")


def _rate_matrix(is_fixed: int, sequence: str, phi: Array) -> Array:
    return _turning_axes(SEQUENCES[_about(is_fixed, sequence)], phi)


def _add_rates(work: Derivation, sequence: str, start: Array) -> None:
    if _is_locked(sequence, start):
        raise ValueError("start is at gimbal lock, where T has no inverse; expected another β.")
    work.at("T_start", r"T(\phi)", "T", start, ANGLES)
    work.step(
        "rates",
        r"\dot\phi = T^{-1} \omega",
        "Solve three linear equations.",
        lambda T_start, omega: np.linalg.solve(T_start, omega),
    )
    work.mistake("rates", known.RATE_MATRIX_INVERTED, lambda T_start, omega: T_start @ omega)
    work.hint("rates", "Put the angles into your $T$.")


def _add_lock(work: Derivation, sequence: str, locked: Array) -> None:
    if not _is_locked(sequence, locked):
        raise ValueError(f"locked has β = {locked[1]:g}; expected angles at gimbal lock.")
    work.section("Gimbal lock")
    work.step(
        "det_T",
        r"\det T",
        "Expand along the column with two zeros.",
        lambda T: sympy.Matrix(T).det() if T.dtype == object else np.linalg.det(T),
    )
    dets = [Of("det_T", at=((ANGLES[1], beta),)) for beta in TURNS]
    why = "Where the determinant is 0, the first and last axes line up."
    work.step(
        "lock",
        r"\beta",
        why,
        lambda dets: np.array(TURNS)[np.abs(dets) < 1e-6, None],
        dets=dets,
        form=Rows((True,)),
    )
    work.hint("lock", r"Find $\det T$.")
    work.at("T_locked", "T", "T", locked, ANGLES)
    add_space(
        work, "lost", "lost_directions", "T_locked", "Cross two different columns of $T$.", "T"
    )


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    """Draw a sequence of axes, a rotation of simple angles, and angles at gimbal lock."""
    kind, (a, b, c) = draw.pick(KINDS[level]), draw.shuffled("xyz")
    axes = a + b + draw.pick([a, c])
    phi = np.radians(
        [
            draw.pick(FIRST_ANGLES[level]),
            draw.sign() * draw.pick(SECOND_ANGLES),
            draw.pick((90, -90, 180)),
        ]
    )
    R = rotation_of_angles(SEQUENCES[f"{kind}_{axes}"], phi)
    locked = np.array(
        [phi[0], draw.pick((0, np.pi) if axes[2] == a else (RIGHT, -RIGHT)), np.pi / 4]
    )

    start, omega = None, None
    if level == 3:
        start, omega = np.array([RIGHT, phi[1], -RIGHT]), draw.vector(3, 3)

    question = Question(
        TOPIC.derived(R, sequence=f"{kind}_{axes}", start=start, omega=omega, locked=locked)
    )
    whose = "the fixed axes of the base" if kind == "fixed" else "its own, moving axes"
    question.say(
        rf"A tool starts with its axes along the base's. It turns by $\alpha$ about ${a}$, then by "
        rf"$\beta$ about ${b}$, and then by $\gamma$ about ${axes[2]}$. These are {whose}, and "
        r"turns follow the right-hand rule. Let $\phi = (\alpha, \beta, \gamma)$. You may write "
        r"$c\alpha$ for $\cos\alpha$, $s\beta$ for $\sin\beta$, and so on."
    )
    text = r"Find the rotation $R(\phi)$, whose columns are the tool's axes in the base frame."
    question.ask("R", 3, text)
    text = rf"Find both solutions $(\alpha, \beta, \gamma)$ for $R = {tex(R, in_fractions=True)}$."
    question.ask("angles", 3, text)
    text = r"Find the matrix $T(\phi)$ of $\omega = T \dot\phi$, with $\omega$ in the base's axes."
    question.ask("T", 3, text)
    if level == 3:
        text = rf"Which rates $\dot\phi$ give $\omega = {tex(omega)}$, at $\phi = {tex(start)}$?"
        question.ask("rates", 2, text)
    text = r"For which $\beta$, with $-\pi < \beta \le \pi$, is $T$ singular?"
    question.ask("lock", 1, text)
    text = (
        rf"At $\phi = {tex(locked)}$, give a vector, not 0, that is at right angles to every "
        r"angular velocity that some $\dot\phi$ can produce."
    )
    question.ask("lost", 2, text)
    return question


def _turning_axes(sequence: AngleSequence, phi: Array) -> Array:
    before = np.tri(3, k=-1, dtype=int)[:, sequence.order]  # The factors to the left of each.
    columns = [
        rotation_of_angles(sequence, phi * on)[:, k]
        for on, k in zip(before, sequence.axes, strict=True)
    ]
    return np.array(columns[sequence.order]).T


TOPIC = Topic("Euler angles", "04", derive, draws=(draw_1,))
