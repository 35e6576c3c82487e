"""Track a path from a start that is off it: feed-forward, gains, and the first joint rates."""

from typing import Annotated, TypeAlias

import numpy as np

from robokit.arms.arm import Arm
from robokit.content.mistakes import catalogue as known
from robokit.content.topics.path import at_steady_speed, start_time
from robokit.content.topics.shared.arm_statements import draw_arm, joints
from robokit.content.topics.shared.numeric_givens import MaybeArray, MaybeNumber, NumericQ
from robokit.content.topics.shared.random_arms import (
    Poses,
    angles_of,
    clear_solutions,
    in_space,
    tip,
)
from robokit.content.topics.shared.tool_rates import add_point_jacobian, solve_rates
from robokit.engine.checks import as_array, as_limit, check_option
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch09_paths import Motion, arc, line
from robokit.maths.ch09_timing import Law
from robokit.maths.solvers.every_solution import ik_all
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import Rows
from robokit.tutor.working.derivation import Derivation, given
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = "R- R-, R- R-, R P, R- Q, P R-, Q R-"

TIME_FOR_GAIN = KnownMistake(
    "time for gain", "Does a greater gain make the error decay sooner, or later?"
)
FEEDBACK_REVERSED = KnownMistake("feedback reversed", "You steer away from the path.")
HALVING_TIME_FOR_TIME_CONSTANT = KnownMistake(
    "halving time for time constant", "What is exp(−kt) when kt = 1?"
)
GAINS_NOT_ROTATED = KnownMistake(
    "gains not rotated", "These gains act on x and y. Does the path run along x?"
)


def _as_motion(name: str, motion: Law) -> Law:
    if not isinstance(motion, Law):
        raise TypeError(f"{name} is {motion!r}; expected one such as rk.line(a, b).timed(law).")
    return motion


ToolMotion: TypeAlias = Annotated[Law, Kind(_as_motion)]


def derive(
    work: Derivation,
    arm: Arm,
    *,
    q: NumericQ,
    motion: ToolMotion,
    t: MaybeNumber = None,
    gains: MaybeArray = None,
    frame: str = "base",
    time_constants: MaybeArray = None,
    halving_times: MaybeArray = None,
    with_starts: bool = False,
) -> None:
    """Find the joint rates that make the tool's origin track a `motion`, from q at the time t.

    The `gains` are per second, and act along the axes of the "base" or of the "path". They may
    be given as `time_constants` or `halving_times` instead. Without t, the motion is just starting.
    `with_starts` asks for every q that has no error.
    """
    check_option("frame", frame, ("base", "path"))
    start = start_time(motion, t)
    now = start if t is None else t
    wanted = as_array("The motion's position", motion.position(now), symbols=False)
    inverse = add_point_jacobian(work, q, "The motion's position", wanted)
    work.section("Where the tool should be")
    why = "This is where the motion is at that time."
    work.step("p_d", "" if t is None else "A = p_d(t)", why, given, value=wanted)
    if with_starts:
        _add_starts(work, len(wanted))
    velocity = np.asarray(motion.velocity(now), dtype=float)
    _add_feed_forward(work, motion, now, velocity)

    work.section("The gains")
    choices = {"gains": gains, "time_constants": time_constants, "halving_times": halving_times}
    chosen = [name for name, x in choices.items() if x is not None]
    if len(chosen) != 1:
        raise TypeError("This topic needs just one of gains, time_constants and halving_times.")
    _add_gains(work, chosen[0], np.asarray(choices[chosen[0]]), len(wanted))
    if frame == "base":
        why = "Each error has an equation of its own, so $K$ is diagonal."
        work.step("K", "K", why, lambda gains: np.diag(gains))
    else:
        _add_gains_on_the_path(work, velocity)
    work.hint("K", r"Solve $\dot e = -k e$ for a single error first.")
    _add_rates(work, q, inverse)


def _add_starts(work: Derivation, size: int) -> None:
    if work.arm.n != 2 or size != 2:
        raise ValueError("with_starts needs an arm of two joints, and a motion in the plane.")
    why = (
        "Solve $p(q) = A$. One equation, such as that of the distance from the base or of one "
        "coordinate, holds just one joint and has two roots. The other joint follows from each."
    )
    form = Rows(angles_of(work.arm))
    work.step("matched", "q", why, lambda arm, p_d: ik_all(arm, p_d).q, form=form)
    work.shown_before["matched"] = ["p"]
    work.hint("matched", "This is inverse kinematics, for the point $A$.")


def _add_feed_forward(work: Derivation, motion: Law, t: float, velocity: Array) -> None:
    acceleration = np.asarray(motion.acceleration(t), dtype=float)
    is_steady = (
        isinstance(motion, Motion) and velocity.any() and abs(acceleration @ velocity) < 1e-9
    )
    if is_steady and len(velocity) == 2 and work.givens["t"] is None:
        is_straight = np.allclose(acceleration, 0)
        why = "It is the speed times the unit vector " + (
            "from $A$ to $B$." if is_straight else "at right angles to the radius $CA$."
        )
    else:
        why = "Differentiate the motion by time."
    work.step("v_d", rf"\dot p_d({t:g})", why, given, value=velocity)
    work.hint("v_d", "Find the direction first, as a unit vector.")


def _add_gains(work: Derivation, name: str, values: Array, size: int) -> None:
    """Add the step `gains`, from the given of this name. A gain of 0 is allowed."""
    if values.shape not in [(), (size,)] or np.any(values < 0):
        raise ValueError(f"{name} must be one number or {size}, and not negative.")
    values = np.broadcast_to(values, size).copy()
    label = f"({', '.join(f'k_{i + 1}' for i in range(size))})"
    if name == "gains":
        work.step("gains", label, "These are given, per second.", given, value=values)
        return
    times, halves = as_limit(name, values, (size,)), name == "halving_times"
    why = r"An error that obeys $\dot e = -k e$ falls as $\exp(-k t)$, so $k$ is " + (
        r"$\ln 2$ over the time to halve." if halves else "one over the time constant."
    )
    work.step("gains", label, why, given, value=(np.log(2) if halves else 1) / times)
    work.mistake("gains", TIME_FOR_GAIN, given, value=times)
    if halves:
        work.mistake("gains", HALVING_TIME_FOR_TIME_CONSTANT, given, value=1 / times)


def _add_gains_on_the_path(work: Derivation, velocity: Array) -> None:
    if len(velocity) != 2 or np.linalg.norm(velocity) < 1e-12:
        raise ValueError("frame='path' needs a motion in the plane, at a time when it is moving.")
    work.step("R", "R", "These columns point along the path and across it.", _path_axes)
    work.step(
        "K",
        r"K = R \operatorname{diag}(k_1, k_2) R^T",
        "Take the error to the path's axes, apply the gains, and come back.",
        lambda R, gains: R @ np.diag(gains) @ R.T,
    )
    work.mistake("K", GAINS_NOT_ROTATED, lambda gains: np.diag(gains))
    work.mistake("K", known.R_FOR_ITS_TRANSPOSE, lambda R, gains: R.T @ np.diag(gains) @ R)


def _add_rates(work: Derivation, q: Array, inverse: str) -> None:
    work.section("The joint rates")
    work.at("p_q", "p(q)", "p", q)
    why = "It runs from the tool to where the tool should be."
    work.step("error", "e = A - p", why, lambda p_d, p_q: p_d - p_q)
    work.hint("error", "Find where the tool is.")
    work.at("J_q", "J(q)", "J", q)
    work.step(
        "rates",
        rf"\dot q = {inverse} (\dot p_d + K e)",
        r"Put $\dot e = \dot p_d - J \dot q$ into $\dot e = -K e$.",
        lambda J_q, v_d, K, error: solve_rates(J_q, v_d + K @ error),
    )
    work.mistake("rates", known.NO_FEED_FORWARD, lambda J_q, K, error: solve_rates(J_q, K @ error))
    work.mistake("rates", known.NO_FEEDBACK, lambda J_q, v_d: solve_rates(J_q, v_d))
    work.mistake(
        "rates", FEEDBACK_REVERSED, lambda J_q, v_d, K, error: solve_rates(J_q, v_d - K @ error)
    )
    work.hint("rates", "Which velocity must the tool have?")
    work.result = work.aliases["q_dot"] = "rates"


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    """Draw a planar arm, a line or a circle to track, and how fast the errors must decay."""
    drawn = draw_arm(draw, BUILDS, convention, "vx vy")
    arm = drawn.arm
    q = draw.pick(Poses(arm).regular)
    start = tip(arm, q) + draw.vector(2, 2) / 2
    require(len(clear_solutions(arm, start)) == 2)
    along = draw.vector(2, 1) * draw.shuffled([0.6, 0.8])
    across, speed = np.array([-along[1], along[0]]), draw.pick((0.5, 1, 2))
    times = np.array(draw.shuffled([0.1, 0.2, 0.25, 0.5, 1])[:2])
    s = np.linspace(0, 1, 20)[:, None]
    if level < 3:
        end = rounded(start + along * draw.pick((1, 1.5, 2)))
        words, curve = (
            f"along the straight line towards $B = {tex(end)}$",
            start + s * (end - start),
        )
        path = line(start, end)
    else:
        way = draw.sign()
        inwards = way * across * draw.pick((0.5, 1))
        centre, ahead = rounded(start + inwards), along * np.linalg.norm(inwards)
        words = f"{'anti' * (way > 0)}clockwise round a circle whose centre is $C = {tex(centre)}$"
        curve = centre - np.cos(2 * s) * inwards + np.sin(2 * s) * ahead
        path = arc(start, centre=centre, angle=2 * way)
    require(all(len(clear_solutions(arm, p)) for p in curve[9::10]))
    work = TOPIC.derived(
        arm,
        q=q,
        motion=at_steady_speed(path, speed),
        frame="base" if level == 1 else "path",
        with_starts=True,
        **{"halving_times" if level == 3 else "time_constants": times},
    )
    question = drawn.question(work)
    points = {"A": in_space(start)} | (
        {"B": in_space(end)} if level < 3 else {"C": in_space(centre)}
    )
    question.show(q=q, curves=[np.array([in_space(p) for p in curve])], points=points)
    question.say(
        f"The tool should track a point $p_d(t)$, which leaves $A = {tex(start)}$ at $t = 0$ and "
        f"moves at a steady {speed:g} m/s {words}. "
        r"The controller commands joint rates so that the error $e = p_d - p$ obeys "
        r"$\dot e = -K e$. All vectors are in the base's axes."
    )

    question.ask(
        "matched",
        3,
        f"Find every start ${joints(arm)}$ from which the error would be 0 from the outset. A "
        f"slider's variable may be negative.",
    )
    question.ask("v_d", 1, r"Find $\dot p_d(0)$.")
    decay = "halve every" if level == 3 else "decay exponentially, with a time constant of"
    first, second = ("in $x$", "in $y$") if level == 1 else ("along the path", "across it")
    text = (
        f"The error {first} must {decay} {times[0]:g} s, and the error {second} "
        f"{'every' if level == 3 else 'with one of'} {times[1]:g} s, independently. Find the 2×2 "
        f"matrix $K${' at $t = 0$, taking the path as straight there' * (level == 3)}."
    )
    question.ask("K", 3, text)
    question.ask("error", 1, f"In fact the arm starts at $q = {tex(q)}$. Find $e(0)$.")
    question.ask("rates", 3, r"Find the joint rates $\dot q(0)$ that the controller commands.")
    return question


def _path_axes(v_d: Array) -> Array:
    x, y = v_d / np.linalg.norm(v_d)
    return np.array([[x, -y], [y, x]])


TOPIC = Topic("Kinematic control", "08", derive, draws=(draw_1,))
