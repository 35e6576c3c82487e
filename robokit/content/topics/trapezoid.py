"""The quickest moves under limits on speed and acceleration, and how to end them together."""

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.undivided import blank_question, no_derivation
from robokit.engine.numerals import tex
from robokit.engine.scalars import Array
from robokit.maths.ch09_timing import Pieces
from robokit.maths.ch09_trajectories import trapezoid
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import Words
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

NO_ROOM_TO_BRAKE = KnownMistake("no room to brake", "You speed up over the whole distance.")
RAMPS_LEFT_OUT = KnownMistake("ramps left out", "The speed cannot jump.")
ACCELERATION_NOT_SCALED = KnownMistake("acceleration not scaled", "The ramps are stretched too.")
FIRST_SPEED_REVERSED = KnownMistake(
    "first speed reversed", "Is it moving towards its goal, or away?"
)
FIRST_SPEED_LEFT_OUT = KnownMistake("first speed left out", "It does not start from rest.")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    cruises = [*draw.shuffled([True, False]), draw.sign() > 0][:level]
    q0, D, v_max, a_max = np.array([_move(draw, x) for x in cruises]).T
    qf = q0 + D * [draw.sign() for _ in D]
    times = rounded(
        [
            trapezoid(0, x, v_max=v, a_max=a).duration
            for x, v, a in zip(D, v_max, a_max, strict=True)
        ]
    )
    require(len(set(times)) == level)
    longer = float(np.floor(times[0]) + draw.between(1, 3))
    v0 = np.sign(qf[0] - q0[0]) * (-1 if level == 3 else 1) * draw.pick((0.5, 1))
    require(abs(v0) < v_max[0] and v0**2 < 2 * a_max[0] * D[0])

    question = blank_question()
    question.work.givens |= {
        "q0": q0,
        "qf": qf,
        "v_max": v_max,
        "a_max": a_max,
        "v0": v0,
        "longer": longer,
    }
    rows = r" \\ ".join(
        " & ".join(map(tex, [i, *row]))
        for i, row in enumerate(zip(q0, qf, v_max, a_max, strict=True), 1)
    )
    who = ("A joint moves", "Two joints move", "Three joints move")[level - 1]
    question.say(
        rf"{who} from rest at $q_0$ to rest at $q_f$, under the limits $|\dot q| \le v_m$ and "
        rf"$|\ddot q| \le a_m$.",
        rf"$$\begin{{array}}{{c|cccc}} \text{{joint}} & q_0 & q_f & v_m & a_m \\ \hline {rows} "
        rf"\end{{array}}$$",
    )
    each, its = ("the joint", "") if level == 1 else ("each joint", ", taken by itself")

    question.work.step("D", "D = |q_f - q_0|", "Only the distance matters.", lambda: D)
    question.work.step(
        "ramps",
        "v_m^2 / a_m",
        "Getting up to $v_m$ and down again covers this much.",
        lambda: v_max**2 / a_max,
    )
    question.work.step(
        "cruise",
        r"\text{cruise}",
        "There is a cruise if $D$ is more than that.",
        lambda D, ramps: np.greater(D, ramps),
        form=Words(("no", "yes")),
    )
    text = (
        f"Does the quickest move of {each}{its}{',' * (level > 1)} have a phase at constant "
        f"speed? Answer yes or no{' for each' * (level > 1)}."
    )
    question.ask(
        "cruise", 1, text, "Sketch the speed against time. The area under it is the distance."
    )

    why = "With no cruise, half the distance is spent speeding up."
    question.work.step(
        "V",
        r"V = \min(v_m, \sqrt{D a_m})",
        why,
        lambda D, cruise: np.where(cruise, v_max, np.sqrt(D * a_max)),
    )
    question.work.mistake("V", known.CRUISE_TAKEN_FOR_GRANTED, lambda: v_max)
    question.work.mistake("V", known.SPEED_LIMIT_LEFT_OUT, lambda D: np.sqrt(D * a_max))
    question.work.mistake(
        "V", NO_ROOM_TO_BRAKE, lambda D: np.minimum(v_max, np.sqrt(2 * D * a_max))
    )
    question.ask(
        "V",
        2,
        rf"Find the greatest speed $|\dot q|$ of {each} in that move.",
        "Is the sketch a trapezoid, or a triangle?",
    )

    why = "The two ramps together lose the time of one."
    question.work.step("T", "T = D/V + V/a_m", why, lambda D, V: D / V + V / a_max)
    question.work.route("T", lambda D, V, cruise: np.where(cruise, D / V, V / a_max) + V / a_max)
    question.work.route("T", lambda D, V, cruise: np.where(cruise, V / a_max, D / V) + D / V)
    question.work.mistake("T", known.RAMPS_COUNTED_TWICE, lambda D, V: D / V + 2 * V / a_max)
    question.work.mistake("T", RAMPS_LEFT_OUT, lambda D, V: D / V)
    question.ask(
        "T",
        2,
        f"Find the least time for {each}.",
        "The area of a trapezoid is its height times its mean width.",
    )

    def stretch(T: Array) -> Array:
        return (longer if level == 1 else T.max()) / T

    question.work.step("k", "k", "This is the new duration over the old.", stretch)
    why = "Stretching time by $k$ divides speeds by $k$, and accelerations by $k^2$."
    question.work.step(
        "slowed", "(V/k, a_m/k^2)", why, lambda V, k: np.column_stack([V / k, a_max / k**2])
    )
    question.work.mistake(
        "slowed", known.K_NOT_SQUARED, lambda V, k: np.column_stack([V / k, a_max / k])
    )
    question.work.mistake(
        "slowed", ACCELERATION_NOT_SCALED, lambda V, k: np.column_stack([V / k, a_max])
    )
    text = (
        f"That profile is stretched evenly in time, to last {longer:g} s. Give"
        if level == 1
        else "The faster profiles are stretched evenly in time, so that all end together with the "
        "slowest. Give a row for each joint:"
    )
    question.ask(
        "slowed",
        3,
        rf"{text} its greatest $|\dot q|$ and its greatest $|\ddot q|$.",
        "The shape of the sketch stays the same.",
    )

    def late(slowed: Array) -> Array:
        laws = [
            trapezoid(a, b, v_max=v, a_max=x) for a, b, (v, x) in zip(q0, qf, slowed, strict=True)
        ]
        return np.array([law.position(0.75 * law.duration) for law in laws])

    why = (
        "Work back from the end: take the area under the speed in the last quarter from the "
        "distance."
    )
    question.work.step("position", "q", why, late)
    question.ask(
        "position",
        2,
        f"In this motion, where is {each} when three quarters of the time have gone?",
        "Is it braking by then?",
    )

    def moving(v0: float) -> Pieces:
        return trapezoid(q0[0], qf[0], v_max=v_max[0], a_max=a_max[0], v0=v0)

    label = r"V = \min(v_m, \sqrt{D a_m + u^2/2})"
    why = "Let $u$ be the first speed, counted towards the goal."
    question.work.step("V_moving", label, why, lambda: moving(v0).peak_speed)
    why = "The ramps take $(V - u)/a_m$ and $V/a_m$, and a cruise covers any distance that is left."
    question.work.step("T_moving", "T", why, lambda: moving(v0).duration)
    question.work.shown_before["T_moving"] = ["V_moving"]
    question.work.mistake("T_moving", FIRST_SPEED_REVERSED, lambda: moving(-v0).duration)
    question.work.mistake("T_moving", FIRST_SPEED_LEFT_OUT, lambda: moving(0).duration)
    text = (
        rf"Suppose instead that {'the joint' if level == 1 else 'joint 1'} starts with "
        rf"$\dot q = {tex(v0)}$, and must still end at rest. Find its least time."
    )
    question.ask("T_moving", 3, text, "Its first ramp starts part of the way up, or below zero.")
    return question


def _move(draw: SeededRandom, cruises: bool) -> tuple[float, ...]:
    """The start, the distance and the limits, from a friendly peak speed."""
    V, a = draw.pick((1, 1.5, 2, 3)), draw.pick((1, 2, 4))
    D = V**2 / a + cruises * V * draw.pick((0.5, 1, 1.5, 2))
    require(D <= 6 and (4 * D).is_integer())
    return draw.between(-2, 2) / 2, D, V + (not cruises) * draw.pick((0.5, 1)), a


TOPIC = Topic("Trapezoidal speed profiles", "09", no_derivation, draws=(draw_1,))
