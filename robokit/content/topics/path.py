"""A line, an arc or a helix for the tool: its formula, its timing, and the joint rates halfway."""

from functools import partial
from typing import Any

import numpy as np
import sympy

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import about_an_arm
from robokit.content.topics.shared.random_arms import Poses, clear_solutions, in_space, tip
from robokit.content.topics.shared.undivided import no_derivation
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import friendly, tex
from robokit.maths.ch09_paths import Path, helix, line
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.derivation import Of, given
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

S, _NUDGE = sympy.Symbol("s"), 1e-5
BUILDS = {
    1: ("R- R-, R P, R- Q, P R-, Q R-", "vx vy"),
    2: ("R- R-, R P, R- Q, P R-, Q R-", "vx vy"),
    3: ("Rda Ra P, P Ra Ra, R Pt P, Ra Pt P, Rdt Rt P, Rdt Ra Ra", "vx vy vz"),
}

SHARE_FOR_DISTANCE = KnownMistake(
    "share for distance", "Your s runs from 0 to 1. Where should the tool be at s = L?"
)
WRONG_WAY_ROUND = KnownMistake("wrong way round", "Which way does the tool set off?")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    builds, task = BUILDS[level]
    question = about_an_arm(draw, builds, convention, task)
    arm = question.work.arm
    q = draw.pick(Poses(arm).regular)
    shape, words, bend = _a_line(draw, tip(arm, q)) if level == 1 else _a_turn(draw, tip(arm, q))
    path = _made(shape, np.asarray)
    L = float(path.length)
    points = path.position(np.linspace(0, L, 25))
    require(all(len(clear_solutions(arm, p)) for p in points[::3]))
    v_max, a_max, a_across = draw.pick((0.5, 1, 2)), draw.pick((1, 2, 4)), draw.pick((0.5, 1, 2))
    limits = [v_max, np.sqrt(L * a_max), np.sqrt(a_across / bend) if bend else np.inf]
    question.work.givens |= {
        "q": q,
        "shape": shape,
        "v_max": v_max,
        "a_max": a_max,
        "a_across": a_across,
    }
    question.work.notation = Notation(arm, [S])
    curve = np.array([in_space(p) for p in points])
    other = {"C": in_space(shape["centre"])} if bend else {"B": curve[-1]}
    axes = [shape["centre"] + np.outer([-0.5, 1.5], [0, 0, shape["rise"]])] if level == 3 else []
    question.show(q=q, curves=[curve], axes=axes, points={"A": curve[0]} | other)
    across = f", and the acceleration across the path at most {a_across:g}" if bend else ""
    question.say(
        f"The tool must move {words}, from rest to rest. Let $s$ be the distance that it has gone "
        f"along this path. "
        rf"The limits are $|\dot s| \le v_m = {v_max:g}$ and $|\ddot s| \le a_m = "
        rf"{a_max:g}${across}."
    )

    why = (
        "It is the distance from $A$ to $B$.",
        "It is the radius times the angle.",
        "Unrolled, a helix is a straight line: the arc is one side of its triangle, and the rise "
        "the other.",
    )[level - 1]
    question.work.step("length", "L", why, given, value=L)
    question.ask("length", 1, "Find the length $L$ of the path.", "Sketch the path.")

    why = (
        "Go a share $s/L$ of the way from $A$ to $B$."
        if level == 1
        else "It has gone a share $s/L$ of the angle"
        + " and of the rise" * (level == 3)
        + ". From the centre, the cosine goes with the radius to $A$, and the sine with that "
        "radius turned a right angle onwards."
    )
    question.work.name_values(s=S)
    question.work.step(
        "p_s",
        "p(s)",
        why,
        lambda s, length: path.position(s * L / length),
        exact=lambda: _in_symbols(shape),
    )
    question.work.mistake("p_s", SHARE_FOR_DISTANCE, lambda s: path.position(s * L))
    if bend:
        backwards = _made(shape | {"angle": -shape["angle"]}, np.asarray)
        question.work.mistake("p_s", WRONG_WAY_ROUND, lambda s: backwards.position(s))
    question.ask(
        "p_s",
        3,
        "Find the tool's position $p(s)$, in the base frame.",
        "Test it at $s = 0$ and at $s = L$.",
    )

    why = r"The speed is at most $v_m$, and at most $\sqrt{L a_m}$, or it could not stop in time."
    why += (
        rf" Across the path the acceleration is $\kappa \dot s^2$, with the curvature "
        rf"$\kappa = {tex(bend)}$, which is one more limit." * bool(bend)
    )
    question.work.step("V", "V", why, lambda length: min(v_max, np.sqrt(length * a_max), limits[2]))
    question.work.mistake("V", known.CRUISE_TAKEN_FOR_GRANTED, lambda: v_max)
    question.ask(
        "V",
        2,
        r"Find the greatest $\dot s$ in the quickest such motion.",
        "Each limit puts its own bound on the speed.",
    )
    question.work.step(
        "T",
        "T = L/V + V/a_m",
        "The speed's graph is a trapezoid or a triangle, of area $L$.",
        lambda length, V: length / V + V / a_max,
    )
    if limits[1] <= min(limits):  # The speed's graph is a triangle.
        question.work.route("T", lambda V: 2 * V / a_max)
        question.work.route("T", lambda length, V: 2 * length / V)
    question.work.mistake(
        "T", known.RAMPS_COUNTED_TWICE, lambda length, V: length / V + 2 * V / a_max
    )
    question.ask("T", 2, "Find how long that motion takes.", r"Sketch $\dot s$ against time.")

    ahead, behind = (
        Of("p_s", at=((S, Of("length", partial(_past_halfway, x))),)) for x in (_NUDGE, -_NUDGE)
    )
    why = "Differentiate $p(s)$, and put in $s = L/2$."
    question.work.step(
        "tangent", "dp/ds", why, lambda a, b: (a - b) / (2 * _NUDGE), a=ahead, b=behind
    )
    question.work.step(
        "v",
        r"\dot p = V\, dp/ds",
        "Halfway, the speed is at its greatest.",
        lambda V, tangent: V * tangent,
    )
    question.ask(
        "v",
        1,
        r"Find the tool's velocity $\dot p$ halfway along the path.",
        "It points along the path.",
    )
    question.work.at("J_q", "J(q^*)", "J", q)
    question.work.step(
        "rates",
        r"\dot q = J^{-1} \dot p",
        "Solve the linear equations.",
        lambda J_q, v: np.linalg.solve(J_q, v),
    )
    question.work.mistake("rates", known.J_OR_J_TRANSPOSE_FOR_J_INVERSE, lambda J_q, v: J_q.T @ v)
    question.ask(
        "rates",
        3,
        rf"The arm is then at $q^* = {tex(q)}$. Find its joint rates $\dot q$.",
        "You need the Jacobian at $q^*$.",
    )
    return question


def _past_halfway(distance: float, length: Array) -> Array:
    return length / 2 + distance


def _a_line(draw: SeededRandom, middle: Array) -> tuple[dict[str, Any], str, float]:
    half = draw.vector(2, 1) * draw.shuffled([0.6, 0.8]) * draw.pick((0.5, 1, 1.5, 2))
    start, end = rounded(middle - half), rounded(middle + half)
    return (
        {"start": start, "end": end},
        f"in a straight line from $A = {tex(start)}$ to $B = {tex(end)}$",
        0,
    )


def _a_turn(draw: SeededRandom, middle: Array) -> tuple[dict[str, Any], str, float]:
    radius, way, half_turns = draw.pick((0.5, 1, 2)), draw.sign(), draw.between(1, 2)
    x, y = radius * draw.vector(2, 1, zeros=1)
    rise = draw.signed(2) if len(middle) == 3 else 0
    centre = middle - [x, y, rise / 2][: len(middle)]
    start = centre + ([way * y, -way * x, 0] if half_turns == 1 else [-x, -y, 0])[: len(middle)]
    angle = way * half_turns * np.pi
    words = (
        f"from $A = {tex(start)}$, through {('half a', 'a whole')[half_turns - 1]} turn "
        f"{'anti' * (way > 0)}clockwise "
    )
    if rise:
        words += (
            f"as seen from $+z_0$, on a helix whose axis passes through $C = {tex(centre)}$ along "
            f"$z_0$, while $z$ changes steadily by {rise}"
        )
    else:
        words += f"on a circle round $C = {tex(centre)}$"
    bend = radius / (radius**2 + (rise / angle) ** 2)
    return {"start": start, "centre": centre, "angle": angle, "rise": rise}, words, bend


def _made(shape: dict[str, Any], number: Any) -> Path:
    return (line if "end" in shape else helix)(**{name: number(x)[()] for name, x in shape.items()})


def _in_symbols(shape: dict[str, Any]) -> Array:
    exact = np.frompyfunc(sympy.nsimplify, 1, 1)
    path = _made(shape, lambda x: np.asarray(exact(friendly(x))))
    return np.array([*path.position(S)])


TOPIC = Topic("A Cartesian path", "09", no_derivation, draws=(draw_1,))
