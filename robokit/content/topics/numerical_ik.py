"""One step of Newton's method and one of the gradient's; where they lead, and where they stall."""

import numpy as np

from robokit.arms.arm import Arm
from robokit.content.topics.shared.arm_statements import about_an_arm, ask_for_jacobian
from robokit.content.topics.shared.random_arms import (
    Poses,
    angles_of,
    clear_solutions,
    in_space,
    tip,
    whole_jacobian,
)
from robokit.content.topics.shared.spaces import ask_for_space
from robokit.content.topics.shared.undivided import no_derivation
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch03_explicit_form import jacobian
from robokit.transforms import wrap
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import OneRow
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = {
    1: ("R- R-, R P, R- Q, P R-, Q R-", "vx vy"),
    2: ("Rda Ra P, P Ra Ra, Ra P Ra, R Pt P, Ra Pt P", "vx vy vz"),
    3: ("Rdt Ra Ra, Rdt Rt P, Rat Rt P, Rdt P Ra, Rdt Ra P, Ra Pt Ra", "vx vy vz"),
}

STEP_NOT_ADDED = KnownMistake("step not added", "This is the step. Where does it start?")
STEP_REVERSED = KnownMistake("step reversed", "You step away from the target.")
J_FOR_J_TRANSPOSE = KnownMistake("J for Jᵀ", "Does J take errors to joints, or joints to errors?")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    builds, task = BUILDS[level]
    question = about_an_arm(draw, builds, convention, task)
    arm = question.work.arm
    poses, gain = Poses(arm), draw.pick((0.05, 0.1))
    guess, q_s, error = (
        draw.pick(poses.regular),
        draw.pick(poses.singular),
        draw.vector(arm.n, 2) / 2,
    )
    target = tip(arm, guess) + error
    found = clear_solutions(arm, target)
    first_step = np.linalg.solve(whole_jacobian(arm, guess), error)
    require(len(found) > 1 and rounded(np.abs(first_step).max()) <= 1)
    require(rounded(np.abs(gain * error @ whole_jacobian(arm, guess)).max()) > 0.05)
    q = guess + first_step
    nearest, second = rounded(np.sort(_distances(arm, q, found))[:2])
    require(0.04 < nearest < 0.3 < 0.6 < second)
    reached = found[_distances(arm, q, found).argmin()]
    for _ in range(8):
        q = q + np.linalg.pinv(jacobian(arm, q, rows=task)) @ (target - arm.pose(q)[: arm.n, 3])
    require(_distances(arm, q, reached[None])[0] < 1e-3)
    question.work.givens |= {"guess": guess, "target": target, "gain": gain, "q_s": q_s}
    question.show(q=guess, points={"p*": in_space(target)})

    question.say(
        f"We seek a $q$ that puts the tool at $p^* = {tex(target)}$, by iteration from the guess "
        f"$q^0 = {tex(guess)}$. The error is $e = p^* - p(q)$."
    )
    ask_for_jacobian(question, 3)
    question.work.at("p_q", "p(q^0)", "p", guess)
    question.work.step(
        "error",
        "e = p^* - p(q^0)",
        "It runs from the tool to the target.",
        lambda p_q: target - p_q,
    )
    question.ask("error", 1, "Find the error at $q^0$.", "Put $q^0$ into $p(q)$.")

    form = OneRow(angles_of(arm))
    question.work.at("J_q", "J(q^0)", "J", guess)
    why = "Newton's method solves the linear model exactly."
    question.work.step(
        "newton",
        "q^1 = q^0 + J^{-1} e",
        why,
        lambda J_q, error: guess + np.linalg.solve(J_q, error),
        form=form,
    )
    question.work.mistake("newton", STEP_NOT_ADDED, lambda J_q, error: np.linalg.solve(J_q, error))
    question.work.mistake(
        "newton", STEP_REVERSED, lambda J_q, error: guess - np.linalg.solve(J_q, error)
    )
    question.ask(
        "newton",
        2,
        "Find $q^1$, after one step of Newton's method.",
        r"Which $\Delta q$ would cancel $e$, if $J$ stayed as it is?",
    )

    why = r"The gradient of $\|e\|^2/2$ is $-J^T e$."
    question.work.step(
        "gradient",
        r"q^1 = q^0 + \alpha J^T e",
        why,
        lambda J_q, error: guess + gain * error @ J_q,
        form=form,
    )
    question.work.mistake(
        "gradient", J_FOR_J_TRANSPOSE, lambda J_q, error: guess + gain * J_q @ error
    )
    question.work.mistake("gradient", STEP_REVERSED, lambda J_q, error: guess - gain * error @ J_q)
    text = (
        rf"Find $q^1$ if instead we take one step of gradient descent on $\|e\|^2/2$, with step "
        rf"size $\alpha = {gain}$."
    )
    question.ask("gradient", 2, text, "Differentiate $e^T e/2$ by $q$.")

    why = (
        "Iterate until nothing changes. Or solve $p(q) = p^*$ in closed form: $q^1$ lies close to "
        "one solution, with no singularity between."
    )
    question.work.step(
        "reached",
        "q",
        why,
        lambda newton: found[_distances(arm, newton, found).argmin()],
        form=form,
    )
    text = "Newton's method converges from $q^0$ to one of several solutions. Find that solution."
    question.ask(
        "reached",
        3,
        text,
        "A closed form is quicker than iterating. Let $q^1$ choose among its roots.",
    )

    question.work.at("J_s", "J(q_s)", "J", q_s)
    text = (
        f"From the guess $q_s = {tex(q_s)}$, gradient descent never moves for some targets that "
        f"it has not reached. Give a basis for their errors $e$."
    )
    ask_for_space(
        question,
        "stall",
        "lost_directions",
        "J_s",
        text,
        "When is the step 0, although $e$ is not?",
    )
    return question


def _distances(arm: Arm, q: Array, solutions: Array) -> Array:
    return np.linalg.norm(np.where(arm.prismatic, solutions - q, wrap(solutions - q)), axis=1)


TOPIC = Topic("Numerical inverse kinematics", "07", no_derivation, draws=(draw_1,))
