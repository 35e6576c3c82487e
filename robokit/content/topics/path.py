"""A line, an arc or a helix for the tool: its formula, its timing, and the joint rates halfway."""

from functools import partial
from typing import Annotated, Any, TypeAlias

import numpy as np
import sympy

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import draw_arm
from robokit.content.topics.shared.numeric_givens import (
    MaybeArm,
    MaybeArray,
    MaybeNumber,
    MaybePositive,
    as_numeric_q,
)
from robokit.content.topics.shared.random_arms import Poses, clear_solutions, in_space, tip
from robokit.content.topics.shared.tool_rates import add_point_jacobian, solve_rates
from robokit.engine.checks import as_array
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import friendly, tex
from robokit.maths.ch09_paths import Motion, Path, helix, line
from robokit.maths.ch09_timing import Law, Pieces, Polynomial
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.derivation import Derivation, Of, given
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


def _as_path(name: str, path: Path | Motion) -> Path | Motion:
    if not isinstance(path, Path | Motion):
        raise TypeError(f"{name} is {path!r}; expected one such as rk.line(a, b).timed(law).")
    curve = path.path if isinstance(path, Motion) else path
    as_array(name, curve.position(curve.length / 3), symbols=False)
    if not curve.length:
        raise ValueError(f"{name} has length 0; expected a path on which the tool's origin moves.")
    return path


PathOrMotion: TypeAlias = Annotated[Path | Motion, Kind(_as_path)]


def derive(
    work: Derivation,
    path: PathOrMotion,
    *,
    t: MaybeNumber = None,
    v_max: MaybePositive = None,
    a_max: MaybePositive = None,
    a_across: MaybePositive = None,
    for_arm: MaybeArm = None,
    q: MaybeArray = None,
) -> None:
    """Find the tool's linear velocity on a timed path at the time t.

    A path with no timing gets the quickest from rest to rest, under `v_max`, `a_max` and perhaps
    `a_across`, and the velocity is the one halfway. `for_arm` and `q` ask for joint rates too.
    """
    if (for_arm is None) != (q is None):
        raise TypeError("Give the options for_arm and q together.")
    if for_arm is not None and q is not None:
        q = as_numeric_q(for_arm, "q", q)
        curve = path.path if isinstance(path, Motion) else path
        inverse = add_point_jacobian(work, q, "A point of the path", _slopes(curve, 0)[0])
    if isinstance(path, Motion):
        if t is None or not (v_max is a_max is a_across is None):
            raise TypeError("A timed path needs the option t, and takes no limits.")
        _add_instant(work, path, t)
    else:
        if t is not None or v_max is None or a_max is None:
            raise TypeError(
                "A path with no timing needs the options v_max and a_max. For the option t, time "
                "it first, with path.timed(law)."
            )
        work.add_symbols([S])
        shape, bend = _shape_of(path)
        _add_formula(work, shape, bend)
        v_bend = np.sqrt(a_across / bend) if bend and a_across else np.inf
        _add_timing(work, bend, v_bend, np.sqrt(path.length * a_max) <= min(v_max, v_bend))
        _add_halfway(work)
    work.result = "v"
    if q is not None:
        _add_rates(work, q, inverse)


def start_time(law: Law, t: float | None) -> float:
    """Return the time at which a motion starts, and refuse a time t that is outside it."""
    timing = law.law if isinstance(law, Motion) else law
    start = float(timing.times[0]) if isinstance(timing, Pieces) else 0.0
    end = start + float(as_array("The duration", law.duration, symbols=False))
    if t is not None and not start - 1e-9 <= t <= end + 1e-9:
        raise ValueError(f"t is {t:g}; expected a time within the motion, {start:g} to {end:.6g}.")
    return start


def at_steady_speed(path: Path, speed: float) -> Motion:
    """Time a path so that it is followed at one speed."""
    return path.timed(Polynomial(np.array([0.0, speed, 0, 0]), float(path.length) / speed))


def _slopes(path: Path, s: float) -> tuple[Array, Array]:
    """Return dp/ds and d²p/ds², which are the tangent and the curvature times the normal."""
    motion = at_steady_speed(path, 1)
    first, second = np.array([motion.velocity(s), motion.acceleration(s)], dtype=float)[:, :3]
    return first, second


def _add_instant(work: Derivation, motion: Motion, t: float) -> None:
    law, path = motion.law, motion.path
    scale = path.length / law.position(start_time(motion, t) + law.duration)
    timing = scale * np.array([law.position(t), law.velocity(t), law.acceleration(t)])
    s, s_dot, s_ddot = as_array("The timing law", timing, symbols=False)
    tangent, bend = _slopes(path, s)
    work.section("How far along the path")
    work.step("s", "s", "The timing law gives the distance along the path.", given, value=s)
    work.step("s_dot", r"\dot s", "Differentiate the law.", given, value=s_dot)
    work.step("s_ddot", r"\ddot s", "Differentiate it again.", given, value=s_ddot)
    point = np.asarray(motion.position(t), dtype=float)
    point = point[:3, 3] if point.ndim == 2 else point
    work.step("point", "p(s)", "Put that distance into the path.", given, value=point)
    work.aliases["p"] = "point"

    work.section("The Frenet frame")
    why = "The tangent has length 1, because $s$ is a distance."
    work.step("tangent", "e_t = dp/ds", why, given, value=tangent)
    curvature = float(np.linalg.norm(bend))
    why = "The curvature is the length of $d^2p/ds^2$."
    why += " A line has none, and so no one normal." * (not curvature)
    work.step("curvature", r"\kappa", why, given, value=curvature)
    why = r"The normal is $d^2p/ds^2$ over $\kappa$. It points to the inside of the bend."
    work.step("normal", "e_n" * bool(curvature), why, given, value=bend / (curvature or 1))
    if curvature:
        work.step(
            "binormal",
            r"e_b = e_t \times e_n",
            "The binormal completes a right-handed frame.",
            lambda tangent, normal: np.cross(in_space(tangent), in_space(normal)),
        )

    work.section("The velocity and the acceleration")
    why = "The tool moves along the tangent."
    work.step("v", r"\dot p = \dot s\, e_t", why, lambda s_dot, tangent: s_dot * tangent)
    work.hint("v", "It points along the path.")
    work.step(
        "acceleration",
        r"\ddot p = \ddot s\, e_t" + r" + \kappa \dot s^2 e_n" * bool(curvature),
        "A change of speed acts along the path, and a bend across it.",
        lambda s_dot, s_ddot, tangent, curvature, normal: (
            s_ddot * tangent + curvature * s_dot**2 * normal
        ),
    )
    work.aliases["a"] = "acceleration"


def _shape_of(path: Path) -> tuple[dict[str, Any], float]:
    """Return the arguments of `line` or of `helix` that make this path, and its curvature."""
    L = float(path.length)
    start, end = np.asarray(path.position([0, L]), dtype=float)
    if start.ndim > 1:
        raise ValueError("A path between poses must be timed first, with path.timed(law).")
    first = _slopes(path, 0)[1]
    if not (bend := float(np.linalg.norm(first))):
        return {"start": start, "end": end}, 0
    # The normal turns steadily about the axis, so two normals give the axis and the rate.
    h = 1e-3 * min(L, 1 / bend)
    later = _slopes(path, h)[1]
    axis = np.cross(in_space(first), in_space(later))
    rate = np.arctan2(np.linalg.norm(axis), first @ later) / h
    axis /= np.linalg.norm(axis)
    shape = {"start": start, "centre": start + first / rate**2, "angle": rate * L, "axis": axis}
    return shape | {"rise": rounded(in_space(end - start) @ axis)}, bend


def _add_formula(work: Derivation, shape: dict[str, Any], bend: float) -> None:
    work.section("The path")
    rises = bool(shape.get("rise"))
    why = "It is the radius times the angle." if bend else "It is the distance from $A$ to $B$."
    if rises:
        why = (
            "Unrolled, a helix is a straight line: the arc is one side of its triangle, and the "
            "rise the other."
        )
    work.step("length", "L", why, lambda path: float(path.length))
    work.hint("length", "Sketch the path.")

    why = (
        "Go a share $s/L$ of the way from $A$ to $B$."
        if not bend
        else "It has gone a share $s/L$ of the angle"
        + " and of the rise" * rises
        + ". From the centre, the cosine goes with the radius to $A$, and the sine with that "
        "radius turned a right angle onwards."
    )
    work.name_values(s=S)
    work.step(
        "p_s",
        "p(s)",
        why,
        lambda path, s, length: path.position(s * path.length / length),
        exact=partial(_in_symbols, shape),
    )
    work.mistake("p_s", SHARE_FOR_DISTANCE, lambda path, s: path.position(s * path.length))
    if bend:
        backwards = _made(shape | {"angle": -shape["angle"]}, np.asarray)
        work.mistake("p_s", WRONG_WAY_ROUND, lambda path, s: path.position(s), path=backwards)
    work.hint("p_s", "Test it at $s = 0$ and at $s = L$.")


def _add_timing(work: Derivation, bend: float, v_bend: float, is_triangle: bool) -> None:
    """Add the peak speed and the duration. `v_bend` is the speed that the curvature allows."""
    work.section("The quickest timing")
    why = r"The speed is at most $v_m$, and at most $\sqrt{L a_m}$, or it could not stop in time."
    why += (
        rf" Across the path the acceleration is $\kappa \dot s^2$, with the curvature "
        rf"$\kappa = {tex(bend)}$, which is one more limit." * bool(v_bend < np.inf)
    )
    work.step(
        "V",
        "V",
        why,
        lambda length, v_max, a_max, v_bend: min(v_max, np.sqrt(length * a_max), v_bend),
        v_bend=v_bend,
    )
    work.mistake("V", known.CRUISE_ASSUMED, lambda v_max: v_max)
    work.hint("V", "Each limit puts its own bound on the speed.")
    why = "The speed's graph is a trapezoid or a triangle, of area $L$."
    work.step("T", "T = L/V + V/a_m", why, lambda length, V, a_max: length / V + V / a_max)
    if is_triangle:
        work.route("T", lambda V, a_max: 2 * V / a_max)
        work.route("T", lambda length, V: 2 * length / V)
    work.mistake(
        "T", known.RAMPS_COUNTED_TWICE, lambda length, V, a_max: length / V + 2 * V / a_max
    )
    work.hint("T", r"Sketch $\dot s$ against time.")


def _add_halfway(work: Derivation) -> None:
    work.section("Halfway")
    ahead, behind = (
        Of("p_s", at=((S, Of("length", partial(_past_halfway, x))),)) for x in (_NUDGE, -_NUDGE)
    )
    why = "Differentiate $p(s)$, and put in $s = L/2$."
    work.step("tangent", "dp/ds", why, lambda a, b: (a - b) / (2 * _NUDGE), a=ahead, b=behind)
    work.step(
        "v",
        r"\dot p = V\, dp/ds",
        "Halfway, the speed is at its greatest.",
        lambda V, tangent: V * tangent,
    )
    work.hint("v", "It points along the path.")


def _add_rates(work: Derivation, q: Array, inverse: str) -> None:
    work.section("The joint rates")
    work.at("J_q", "J(q^*)", "J", q)
    label = rf"\dot q = {inverse} \dot p"
    work.step("rates", label, "Solve the linear equations.", solve_rates, J=Of("J_q"))
    work.mistake("rates", known.JACOBIAN_NOT_INVERTED, lambda J_q, v: J_q.T @ v)
    work.hint("rates", "You need the Jacobian at $q^*$.")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    """Draw an arm, a line, arc or helix that it can follow, and limits on the motion."""
    builds, task = BUILDS[level]
    drawn = draw_arm(draw, builds, convention, task)
    arm = drawn.arm
    q = draw.pick(Poses(arm).regular)
    shape, words, bend = _a_line(draw, tip(arm, q)) if level == 1 else _a_turn(draw, tip(arm, q))
    path = _made(shape, np.asarray)
    L = float(path.length)
    points = path.position(np.linspace(0, L, 25))
    require(all(len(clear_solutions(arm, p)) for p in points[::3]))
    v_max, a_max, a_across = draw.pick((0.5, 1, 2)), draw.pick((1, 2, 4)), draw.pick((0.5, 1, 2))
    work = TOPIC.derived(path, v_max=v_max, a_max=a_max, a_across=a_across, for_arm=arm, q=q)
    question = drawn.question(work)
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

    question.ask("length", 1, "Find the length $L$ of the path.")
    question.ask("p_s", 3, "Find the tool's position $p(s)$, in the base frame.")
    question.ask("V", 2, r"Find the greatest $\dot s$ in the quickest such motion.")
    question.ask("T", 2, "Find how long that motion takes.")
    question.ask("v", 1, r"Find the tool's velocity $\dot p$ halfway along the path.")
    question.ask(
        "rates", 3, rf"The arm is then at $q^* = {tex(q)}$. Find its joint rates $\dot q$."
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


TOPIC = Topic("A Cartesian path", "09", derive, draws=(draw_1,))
