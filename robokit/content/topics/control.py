"""Track a path from a start that is off it: feed-forward, gains, and the first joint rates."""

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import about_an_arm, joints
from robokit.content.topics.shared.random_arms import (
    Poses,
    angles_of,
    clear_solutions,
    in_space,
    solutions_for,
    tip,
)
from robokit.content.topics.shared.undivided import no_derivation
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import Rows
from robokit.tutor.working.derivation import given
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


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    question = about_an_arm(draw, BUILDS, convention, "vx vy")
    arm = question.work.arm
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
        question.work.givens |= {"end": end}
    else:
        way = draw.sign()
        inwards = way * across * draw.pick((0.5, 1))
        centre, ahead = rounded(start + inwards), along * np.linalg.norm(inwards)
        words = f"{'anti' * (way > 0)}clockwise round a circle whose centre is $C = {tex(centre)}$"
        curve = centre - np.cos(2 * s) * inwards + np.sin(2 * s) * ahead
        question.work.givens |= {"centre": centre, "way": way}
    require(all(len(clear_solutions(arm, p)) for p in curve[9::10]))
    question.work.givens |= {"q": q, "start": start, "speed": speed, "times": times}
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

    why = (
        "Solve $p(q) = A$. One equation, such as that of the distance from the base or of one "
        "coordinate, holds just one joint and has two roots. The other joint follows from each."
    )
    question.work.step(
        "matched", "q", why, lambda: solutions_for(arm, start), form=Rows(angles_of(arm))
    )
    question.work.shown_before["matched"] = ["p"]
    question.ask(
        "matched",
        3,
        f"Find every start ${joints(arm)}$ from which the error would be 0 from the outset. A "
        f"slider's variable may be negative.",
        "This is inverse kinematics, for the point $A$.",
    )

    why = "It is the speed times the unit vector " + (
        "from $A$ to $B$." if level < 3 else "at right angles to the radius $CA$."
    )
    question.work.step("v_d", r"\dot p_d(0)", why, given, value=speed * along)
    question.ask("v_d", 1, r"Find $\dot p_d(0)$.", "Find the direction first, as a unit vector.")

    halves = np.log(2) if level == 3 else 1
    decay = "halve every" if level == 3 else "decay exponentially, with a time constant of"
    first, second = ("in $x$", "in $y$") if level == 1 else ("along the path", "across it")
    why = r"An error that obeys $\dot e = -k e$ falls as $\exp(-k t)$, so $k$ is " + (
        r"$\ln 2$ over the time to halve." if level == 3 else "one over the time constant."
    )
    question.work.step("gains", "(k_1, k_2)", why, given, value=halves / times)
    question.work.mistake("gains", TIME_FOR_GAIN, lambda: times)
    if level == 3:
        question.work.mistake("gains", HALVING_TIME_FOR_TIME_CONSTANT, lambda: 1 / times)
    if level == 1:
        question.work.step(
            "K",
            "K",
            "Each error has an equation of its own, so $K$ is diagonal.",
            lambda gains: np.diag(gains),
        )
    else:
        question.work.step(
            "R", "R", "These columns point along the path and across it.", _path_axes
        )
        why = "Take the error to the path's axes, apply the gains, and come back."
        question.work.step(
            "K",
            r"K = R \operatorname{diag}(k_1, k_2) R^T",
            why,
            lambda R, gains: R @ np.diag(gains) @ R.T,
        )
        question.work.mistake("K", GAINS_NOT_ROTATED, lambda gains: np.diag(gains))
        question.work.mistake(
            "K", known.R_FOR_ITS_TRANSPOSE, lambda R, gains: R.T @ np.diag(gains) @ R
        )
    text = (
        f"The error {first} must {decay} {times[0]:g} s, and the error {second} "
        f"{'every' if level == 3 else 'with one of'} {times[1]:g} s, independently. Find the 2×2 "
        f"matrix $K${' at $t = 0$, taking the path as straight there' * (level == 3)}."
    )
    question.ask("K", 3, text, r"Solve $\dot e = -k e$ for a single error first.")

    question.work.at("p_q", "p(q)", "p", q)
    question.work.step(
        "error",
        "e = A - p",
        "It runs from the tool to where the tool should be.",
        lambda p_q: start - p_q,
    )
    question.ask(
        "error",
        1,
        f"In fact the arm starts at $q = {tex(q)}$. Find $e(0)$.",
        "Find where the tool is.",
    )

    question.work.at("J_q", "J(q)", "J", q)
    why = r"Put $\dot e = \dot p_d - J \dot q$ into $\dot e = -K e$."
    question.work.step(
        "rates",
        r"\dot q = J^{-1} (\dot p_d + K e)",
        why,
        lambda J_q, v_d, K, error: np.linalg.solve(J_q, v_d + K @ error),
    )
    question.work.mistake(
        "rates", known.NO_FEED_FORWARD, lambda J_q, K, error: np.linalg.solve(J_q, K @ error)
    )
    question.work.mistake("rates", known.NO_FEEDBACK, lambda J_q, v_d: np.linalg.solve(J_q, v_d))
    question.work.mistake(
        "rates",
        FEEDBACK_REVERSED,
        lambda J_q, v_d, K, error: np.linalg.solve(J_q, v_d - K @ error),
    )
    question.ask(
        "rates",
        3,
        r"Find the joint rates $\dot q(0)$ that the controller commands.",
        "Which velocity must the tool have?",
    )
    return question


def _path_axes(v_d: Array) -> Array:
    x, y = v_d / np.linalg.norm(v_d)
    return np.array([[x, -y], [y, x]])


TOPIC = Topic("Kinematic control", "08", no_derivation, draws=(draw_1,))
