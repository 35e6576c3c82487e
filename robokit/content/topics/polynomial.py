"""Fit cubics to end conditions or knots, find their peaks, and rescale time to meet limits."""

from collections.abc import Callable

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import about_an_arm
from robokit.content.topics.shared.random_arms import Poses, whole_jacobian
from robokit.content.topics.shared.undivided import blank_question, no_derivation
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch09_timing import Pieces, Polynomial, time_scale
from robokit.maths.ch09_trajectories import cubic, quintic, spline
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = "R- R-, R P, R- Q, P R-, Q R-"
Fitted = tuple[Question, Callable[[Array], Polynomial | Pieces], float]
_CUBIC = (
    "$a_0$ and $a_1$ are the first position and speed. Then $a_2 = 3 D/T^2 - (2 v_0 + v_f)/T$ and "
    "$a_3 = -2 D/T^3 + (v_0 + v_f)/T^2$, for a move $D$ in a time $T$."
)
_FOUR = "Write down the position and the speed at both ends: four equations."

ENDS_ONLY = KnownMistake("ends only", "Can the speed be greater on the way?")
ACCELERATION_LIMIT_LEFT_OUT = KnownMistake("acceleration limit left out", "Both limits must hold.")
END_SPEEDS_LEFT_OUT = KnownMistake("end speeds left out", "Is the joint at rest at both ends?")
MEAN_SLOPES_TAKEN = KnownMistake(
    "mean slopes taken", "With those speeds, does the acceleration jump?"
)


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    question, law, T = (_one_cubic, _an_arm, _a_spline)[level - 1](draw, convention)
    size = 2 if level == 2 else 1
    v_max, a_max = (np.array([draw.between(1, x) for _ in range(size)], float) for x in (4, 6))
    question.work.givens |= {"v_max": v_max, "a_max": a_max, "T": T}
    whose = " of each joint" * (size > 1)

    why = (
        r"The speed is a parabola in time. Compare its ends with its vertex, where $\ddot q = 0$, "
        r"if that lies between them."
    )
    question.work.step(
        "speed", r"\max |\dot q|", why, lambda coefficients: law(coefficients).peak_speed
    )
    question.work.mistake(
        "speed",
        ENDS_ONLY,
        lambda coefficients: np.abs(law(coefficients).velocity(np.array([0, T]))).max(axis=0),
    )
    question.ask(
        "speed",
        2,
        rf"Find the greatest $|\dot q|${whose}.",
        "Differentiate, and look for a turning point.",
    )
    why = "A cubic's acceleration is a straight line in time, so it is greatest at one end."
    question.work.step(
        "acceleration",
        r"\max |\ddot q|",
        why,
        lambda coefficients: law(coefficients).peak_acceleration,
    )
    question.ask(
        "acceleration",
        2,
        rf"Find the greatest $|\ddot q|${whose}.",
        r"$\ddot q = 2 a_2 + 6 a_3 t$.",
    )

    why = (
        r"Taking $k$ times as long divides speeds by $k$, and accelerations by $k^2$. So "
        r"$k = \max(|\dot q|/v_m, \sqrt{|\ddot q|/a_m})$."
    )
    question.work.step(
        "k", "k", why, lambda speed, acceleration: time_scale(speed, acceleration, v_max, a_max)
    )
    question.work.mistake(
        "k",
        known.K_NOT_SQUARED,
        lambda speed, acceleration: max(*speed / v_max, *acceleration / a_max),
    )
    question.work.mistake("k", ACCELERATION_LIMIT_LEFT_OUT, lambda speed: max(speed / v_max))
    question.work.mistake(
        "k", known.SPEED_LIMIT_LEFT_OUT, lambda acceleration: max(acceleration / a_max) ** 0.5
    )
    question.work.step("duration", "k T", "The whole motion is scaled by that.", lambda k: k * T)
    v, a = (tex(x if size > 1 else x[0]) for x in (v_max, a_max))
    text = (
        (
            rf"The joints' limits are $v_m = {v}$ on $|\dot q|$, and $a_m = {a}$ on $|\ddot q|$. "
            if size > 1
            else rf"The limits are $|\dot q| \le v_m = {v}$ and $|\ddot q| \le a_m = {a}$. "
        )
        + "The whole motion is slowed down or speeded up evenly, its speeds at the ends too. "
        "Find the least duration that meets the limits."
    )
    question.ask("duration", 3, text, "Replace $t$ by $t/k$. What happens to each derivative?")

    if level == 1:
        D = question.work.givens["ends"][1] - question.work.givens["ends"][0]
        why = (
            r"With $\tau = t/T$ it is $q_0 + D (10\tau^3 - 15\tau^4 + 6\tau^5)$, whose peaks are "
            r"$15 |D|/(8 T)$ and $10 |D|/(\sqrt{3} T^2)$. Take the longer of the two times that "
            r"these need."
        )
        question.work.step(
            "quintic",
            "T",
            why,
            lambda: quintic(0, D, 1).within(v_max=v_max[0], a_max=a_max[0]).duration,
        )
        question.work.mistake(
            "quintic",
            known.CUBIC_FOR_QUINTIC,
            lambda: cubic(0, D, 1).within(v_max=v_max[0], a_max=a_max[0]).duration,
        )
        text = (
            "Under the same limits, find the least duration of a quintic between the same two "
            "positions, with no speed or acceleration at either end."
        )
        question.ask(
            "quintic",
            3,
            text,
            "Its speed is greatest halfway, and its acceleration where the jerk is 0.",
        )
    return question


def _one_cubic(draw: SeededRandom, convention: str) -> Fitted:
    T, (q0, D), (v0, vf) = draw.pick((1, 2)), draw.vector(2, 3), draw.vector(2, 2, zeros=1)
    require(rounded(cubic(0, D, T, v0=v0, vf=vf).peak_speed) > max(abs(v0), abs(vf)))
    question = blank_question()
    question.work.givens |= {"ends": (q0, q0 + D, v0, vf)}
    question.say(
        rf"A joint must move from $q = {q0:g}$ with $\dot q = {v0:g}$ at $t = 0$, to "
        rf"$q = {q0 + D:g}$ with $\dot q = {vf:g}$ at $t = T = {T}$. It follows a cubic, "
        rf"$q = a_0 + a_1 t + a_2 t^2 + a_3 t^3$."
    )
    question.work.step(
        "coefficients",
        "(a_0, a_1, a_2, a_3)",
        _CUBIC,
        lambda: cubic(q0, q0 + D, T, v0=v0, vf=vf).coefficients,
    )
    question.work.mistake(
        "coefficients", END_SPEEDS_LEFT_OUT, lambda: cubic(q0, q0 + D, T).coefficients
    )
    question.ask("coefficients", 3, "Find $(a_0, a_1, a_2, a_3)$.", _FOUR)
    return question, lambda a: Polynomial(a[:, None], T), T


def _an_arm(draw: SeededRandom, convention: str) -> Fitted:
    question = about_an_arm(draw, BUILDS, convention, "vx vy")
    arm, T = question.work.arm, draw.pick((1, 2))
    qf = draw.pick(Poses(arm).regular)
    q0 = draw.until(
        lambda: draw.pick(Poses(arm).all), lambda q: np.all((q != qf) & (np.abs(q - qf) < 3.5))
    )
    v = whole_jacobian(arm, qf) @ draw.vector(2, 2)
    question.work.givens |= {"q0": q0, "qf": qf, "v": v}
    question.say(
        f"It starts from rest at $q_0 = {tex(q0)}$. At $t = T = {T}$ it must pass through "
        f"$q_f = {tex(qf)}$, with the tool moving at $v = {tex(v)}$. Each joint follows a cubic, "
        f"$a_0 + a_1 t + a_2 t^2 + a_3 t^3$."
    )
    question.work.at("J_q", "J(q_f)", "J", qf)
    question.work.step(
        "rates",
        r"\dot q = J^{-1} v",
        "Solve two linear equations.",
        lambda J_q: np.linalg.solve(J_q, v),
    )
    question.work.mistake("rates", known.J_OR_J_TRANSPOSE_FOR_J_INVERSE, lambda J_q: J_q.T @ v)
    question.ask(
        "rates", 3, r"Find the joint rates $\dot q$ at $t = T$.", "You need the Jacobian at $q_f$."
    )
    question.work.step(
        "coefficients", "a", _CUBIC, lambda rates: cubic(q0, qf, T, vf=rates).coefficients.T
    )
    question.work.mistake(
        "coefficients", END_SPEEDS_LEFT_OUT, lambda: cubic(q0, qf, T).coefficients.T
    )
    question.ask(
        "coefficients",
        3,
        "Find the coefficients: a row $(a_0, a_1, a_2, a_3)$ for each joint.",
        _FOUR,
    )
    return question, lambda a: Polynomial(a.T, T), T


def _a_spline(draw: SeededRandom, convention: str) -> Fitted:
    times = np.cumsum([0.0, *draw.shuffled([1, 1, 2])])

    def is_friendly(knots: Array) -> bool:
        law = spline(times, knots)
        speeds, cubes = rounded(law.velocity(times[1:3])), rounded(law.coefficients[:, 3])
        return bool(np.all(2 * speeds % 1 == 0) and np.ptp(np.abs(speeds)) and cubes.all())

    knots = draw.until(lambda: np.cumsum(draw.vector(4, 3)), is_friendly)
    question = blank_question()
    question.work.givens |= {"times": times, "knots": knots}
    question.say(
        f"A joint must pass through $q = {tex(knots)}$ at the times $t = {tex(times)}$, from rest "
        f"to rest. It follows a spline of three cubics, with no jump in speed or acceleration."
    )
    why = (
        "With intervals $h_i$ and mean slopes $m_i$, equal accelerations at knot $i$ give "
        "$h_i v_{i-1} + 2 (h_{i-1} + h_i) v_i + h_{i-1} v_{i+1} = 3 (h_i m_{i-1} + h_{i-1} m_i)$. "
        "Here $v_0 = v_3 = 0$."
    )
    h, slopes = np.diff(times), np.diff(knots) / np.diff(times)
    left = np.array([[2 * (h[0] + h[1]), h[0]], [h[2], 2 * (h[1] + h[2])]])
    question.work.name_values(right=3 * (h[1:] * slopes[:-1] + h[:-1] * slopes[1:]))
    question.work.step("rates", "(v_1, v_2)", why, lambda right: np.linalg.solve(left, right))
    question.work.mistake("rates", MEAN_SLOPES_TAKEN, lambda: (slopes[1:] + slopes[:-1]) / 2)
    question.ask(
        "rates",
        4,
        "Find its speeds at the two inner knots.",
        "Write each cubic's accelerations at its ends in terms of the speeds at the knots.",
    )

    def pieces(rates: Array) -> Array:
        v = [0, *rates, 0]
        return np.array(
            [
                cubic(knots[i], knots[i + 1], h[i], v0=v[i], vf=v[i + 1]).coefficients
                for i in range(3)
            ]
        )

    question.work.step("coefficients", "a", _CUBIC, pieces)
    text = (
        "Write each cubic as $a_0 + a_1 u + a_2 u^2 + a_3 u^3$, where $u$ is the time since it "
        "began. Give a row $(a_0, a_1, a_2, a_3)$ for each."
    )
    question.ask("coefficients", 3, text, _FOUR)
    return question, lambda a: Pieces(a[..., None], times), float(times[-1])


TOPIC = Topic("Polynomials, splines and time scaling", "09", no_derivation, draws=(draw_1,))
