"""Three angles in any of the 24 sequences: R, both ways back, and where the rates fail."""

from collections.abc import Callable

import numpy as np
import sympy

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.random_arms import RIGHT, TURNS
from robokit.content.topics.shared.spaces import ask_for_space
from robokit.content.topics.shared.undivided import blank_question, no_derivation
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch04_angles import SEQUENCES, AngleSequence, euler_angles, rotation_of_angles
from robokit.transforms import wrap
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.answer_types.lists import Rows
from robokit.tutor.working.derivation import Of, Sample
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


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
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

    def name(is_fixed: Array) -> str:
        return f"{'fixed' if is_fixed else 'moving'}_{axes}"

    question = blank_question(symbols=ANGLES)
    question.work.notation = Notation(None, ANGLES, **_SHORT)
    question.work.givens |= {"kind": kind, "axes": axes, "R": R, "locked": locked}
    whose = "the fixed axes of the base" if kind == "fixed" else "its own, moving axes"
    question.say(
        rf"A tool starts with its axes along the base's. It turns by $\alpha$ about ${a}$, then by "
        rf"$\beta$ about ${b}$, and then by $\gamma$ about ${axes[2]}$. These are {whose}, and "
        r"turns follow the right-hand rule. Let $\phi = (\alpha, \beta, \gamma)$. You may write "
        r"$c\alpha$ for $\cos\alpha$, $s\beta$ for $\sin\beta$, and so on."
    )
    question.work.name_values(phi=np.array(ANGLES), is_fixed=int(kind == "fixed"))
    question.work.mistake("is_fixed", FIXED_AND_MOVING_AXES_MIXED_UP, lambda: kind != "fixed")

    factors = [rf"R_{x}(\{y})" for x, y in zip(axes, ANGLES, strict=True)]
    label = "R = " + " ".join(factors[:: -1 if kind == "fixed" else 1])
    why = (
        f"Each turn about a {kind} axis multiplies on the {'left' if kind == 'fixed' else 'right'}."
    )
    question.work.step(
        "R", label, why, lambda is_fixed, phi: rotation_of_angles(SEQUENCES[name(is_fixed)], phi)
    )
    text = r"Find the rotation $R(\phi)$, whose columns are the tool's axes in the base frame."
    question.ask("R", 3, text, "It is a product of three plain rotations. In which order?")

    why = (
        r"One entry of $R$ holds $\beta$ alone, and gives it two values. For each, the rest of "
        r"that entry's row and column give $\alpha$ and $\gamma$, by atan2."
    )
    question.work.step(
        "angles",
        r"\phi",
        why,
        lambda is_fixed: euler_angles(name(is_fixed), R),
        form=Rows((True,) * 3),
    )
    text = rf"Find both solutions $(\alpha, \beta, \gamma)$ for $R = {tex(R, in_fractions=True)}$."
    question.ask("angles", 3, text, "Start from the simplest entry of your $R$.")

    def solve_it(own_R: Callable[[Sample], Array], rows: Array) -> bool:
        """The angles are read from just one row and one column."""
        (i, _, k), rows = SEQUENCES[f"{kind}_{axes}"].axes, rows[0]
        misses = np.abs([own_R(dict(zip(ANGLES, row, strict=True))) - R for row in rows])
        are_two = len(rows) == 2 and np.abs(wrap(rows[0] - rows[1])).max() > 0.1
        return bool(are_two and max(misses[:, i].max(), misses[..., k].max()) < 0.02)

    question.work.agrees["angles"] = "R", solve_it

    why = "Each column is the axis of one turn, carried round by the factors to its left in $R$."
    question.work.step(
        "T", "T", why, lambda is_fixed, phi: _turning_axes(SEQUENCES[name(is_fixed)], phi)
    )
    question.work.mistake(
        "T",
        known.OMEGA_IN_THE_WRONG_AXES,
        lambda R, is_fixed, phi: R.T @ _turning_axes(SEQUENCES[name(is_fixed)], phi),
    )
    question.work.mistake(
        "T",
        known.E_AND_ITS_INVERSE_SWAPPED,
        lambda is_fixed, phi: np.linalg.inv(_turning_axes(SEQUENCES[name(is_fixed)], phi)),
    )
    text = r"Find the matrix $T(\phi)$ of $\omega = T \dot\phi$, with $\omega$ in the base's axes."
    question.ask("T", 3, text, r"$\omega$ is the sum of three spins. Where is each one's axis?")

    if level == 3:
        start, omega = np.array([RIGHT, phi[1], -RIGHT]), draw.vector(3, 3)
        question.work.givens |= {"start": start, "omega": omega}
        question.work.at("T_start", r"T(\phi)", "T", start, ANGLES)
        question.work.step(
            "rates",
            r"\dot\phi = T^{-1} \omega",
            "Solve three linear equations.",
            lambda T_start: np.linalg.solve(T_start, omega),
        )
        question.work.mistake(
            "rates", known.E_AND_ITS_INVERSE_SWAPPED, lambda T_start: T_start @ omega
        )
        text = rf"Which rates $\dot\phi$ give $\omega = {tex(omega)}$, at $\phi = {tex(start)}$?"
        question.ask("rates", 2, text, "Put the angles into your $T$.")

    question.work.step(
        "det_T",
        r"\det T",
        "Expand along the column with two zeros.",
        lambda T: sympy.Matrix(T).det() if T.dtype == object else np.linalg.det(T),
    )
    dets = [Of("det_T", at=((ANGLES[1], beta),)) for beta in TURNS]
    why = "Where the determinant is 0, the first and last axes line up."
    question.work.step(
        "lock",
        r"\beta",
        why,
        lambda dets: np.array(TURNS)[np.abs(dets) < 1e-6, None],
        dets=dets,
        form=Rows((True,)),
    )
    text = r"For which $\beta$, with $-\pi < \beta \le \pi$, is $T$ singular?"
    question.ask("lock", 1, text, r"Find $\det T$.")

    question.work.at("T_locked", "T", "T", locked, ANGLES)
    text = (
        rf"At $\phi = {tex(locked)}$, give a vector, not 0, that is at right angles to every "
        r"angular velocity that some $\dot\phi$ can produce."
    )
    ask_for_space(
        question,
        "lost",
        "lost_directions",
        "T_locked",
        text,
        "Cross two different columns of $T$.",
        "T",
    )
    return question


def _turning_axes(sequence: AngleSequence, phi: Array) -> Array:
    before = np.tri(3, k=-1, dtype=int)[:, sequence.order]  # The factors to the left of each.
    columns = [
        rotation_of_angles(sequence, phi * on)[:, k]
        for on, k in zip(before, sequence.axes, strict=True)
    ]
    return np.array(columns[sequence.order]).T


TOPIC = Topic("Euler angles", "04", no_derivation, draws=(draw_1,))
