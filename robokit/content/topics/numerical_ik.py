"""One step of Newton's method and one of the gradient's; where they lead, and where they stall."""

from typing import Annotated

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.task import LINEAR
from robokit.content.topics.shared.arm_statements import ask_for_jacobian, draw_arm
from robokit.content.topics.shared.numeric_givens import MaybeQ, NumericArray, NumericQ
from robokit.content.topics.shared.random_arms import (
    Poses,
    angles_of,
    clear_solutions,
    in_space,
    tip,
    whole_jacobian,
)
from robokit.content.topics.shared.spaces import add_space
from robokit.content.topics.shared.tool_rates import add_point_jacobian, solve_rates
from robokit.engine.checks import as_positive
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch03_explicit_form import jacobian
from robokit.maths.solvers.every_solution import ik_all
from robokit.transforms import wrap
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import OneRow
from robokit.tutor.working.derivation import Derivation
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


def derive(
    work: Derivation,
    arm: Arm,
    *,
    q: NumericQ,
    target: NumericArray,
    gain: Annotated[float, Kind(as_positive)] = 0.1,
    with_solution: bool = False,
    q_s: MaybeQ = None,
) -> None:
    """Take one Newton step from q towards a point, and one gradient step of size `gain`.

    `with_solution` asks where Newton's method ends. `q_s` is a singular guess, and asks for the
    errors at which gradient descent cannot move from it.
    """
    inverse = add_point_jacobian(work, q, "target", target)
    work.section("The error")
    work.at("p_q", "p(q^0)", "p", q)
    why = "It runs from the tool to the target."
    work.step("error", "e = p^* - p(q^0)", why, lambda target, p_q: target - p_q)
    work.hint("error", "Put $q^0$ into $p(q)$.")

    work.section(f"One Newton step, and one gradient step of size {gain:g}")
    form = OneRow(angles_of(arm))
    work.at("J_q", "J(q^0)", "J", q)
    work.step(
        "newton",
        f"q^1 = q^0 + {inverse} e",
        "Newton's method solves the linear model exactly.",
        lambda q, J_q, error: q + solve_rates(J_q, error),
        form=form,
    )
    work.mistake("newton", STEP_NOT_ADDED, lambda J_q, error: solve_rates(J_q, error))
    work.mistake("newton", STEP_REVERSED, lambda q, J_q, error: q - solve_rates(J_q, error))
    work.hint("newton", r"Which $\Delta q$ would cancel $e$, if $J$ stayed as it is?")
    work.result = "newton"

    work.step(
        "gradient",
        r"q^1 = q^0 + \alpha J^T e",
        r"The gradient of $\|e\|^2/2$ is $-J^T e$.",
        lambda q, gain, J_q, error: q + gain * error @ J_q,
        form=form,
    )
    work.mistake("gradient", J_FOR_J_TRANSPOSE, lambda q, gain, J_q, error: q + gain * J_q @ error)
    work.mistake("gradient", STEP_REVERSED, lambda q, gain, J_q, error: q - gain * error @ J_q)
    work.hint("gradient", "Differentiate $e^T e/2$ by $q$.")
    if with_solution:
        _add_solution(work, q, target)
    if q_s is not None:
        J = jacobian(arm, q_s, rows=LINEAR[: len(target)])
        if np.linalg.matrix_rank(J, tol=1e-9) == len(target):
            raise ValueError("J has full rank at q_s; expected a singular pose.")
        work.section("Where gradient descent stalls")
        work.at("J_s", "J(q_s)", "J", q_s)
        add_space(
            work, "stall", "lost_directions", "J_s", "When is the step 0, although $e$ is not?"
        )


def _add_solution(work: Derivation, guess: Array, target: Array) -> None:
    arm = work.arm
    if arm.n != len(target):
        raise ValueError("with_solution needs as many joints as the target has entries.")
    found = rounded(ik_all(arm, target).q)
    found = np.where(~arm.prismatic & (found < -3.14159), -found, found)  # π, and never −π.
    first = _after_newton(arm, guess, target, 1)
    last = _after_newton(arm, first, target, 30)
    if not len(found) or _distances(arm, last, _nearest(arm, first, found)[None])[0] > 1e-3:
        raise ValueError(
            "From this q, Newton's method does not go to the solution that is nearest to its "
            "first step. Leave out with_solution, or start nearer."
        )
    work.section("Where Newton's method ends")
    why = (
        "Iterate until nothing changes. Or solve $p(q) = p^*$ in closed form: $q^1$ lies close to "
        "one solution, with no singularity between."
    )
    work.step("reached", "q", why, _nearest, found=found, form=OneRow(angles_of(arm)))
    work.hint(
        "reached", "A closed form is quicker than iterating. Let $q^1$ choose among its roots."
    )


def _after_newton(arm: Arm, q: Array, target: Array, count: int) -> Array:
    """Return q after this many steps of Newton's method."""
    for _ in range(count):
        J = jacobian(arm, q, rows=LINEAR[: arm.n])
        q = q + np.linalg.pinv(J) @ (target - arm.pose(q)[: arm.n, 3])
    return q


def _nearest(arm: Arm, newton: Array, found: Array) -> Array:
    return found[_distances(arm, newton, found).argmin()]


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    """Draw an arm, a guess from which Newton's method converges, and a singular guess."""
    builds, task = BUILDS[level]
    drawn = draw_arm(draw, builds, convention, task)
    arm = drawn.arm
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
    reached = _nearest(arm, q, found)
    require(_distances(arm, _after_newton(arm, q, target, 8), reached[None])[0] < 1e-3)

    work = TOPIC.derived(arm, q=guess, target=target, gain=gain, with_solution=True, q_s=q_s)
    question = drawn.question(work)
    question.show(q=guess, points={"p*": in_space(target)})

    question.say(
        f"We seek a $q$ that puts the tool at $p^* = {tex(target)}$, by iteration from the guess "
        f"$q^0 = {tex(guess)}$. The error is $e = p^* - p(q)$."
    )
    ask_for_jacobian(question, 3)
    question.ask("error", 1, "Find the error at $q^0$.")
    question.ask("newton", 2, "Find $q^1$, after one step of Newton's method.")
    text = (
        rf"Find $q^1$ if instead we take one step of gradient descent on $\|e\|^2/2$, with step "
        rf"size $\alpha = {gain}$."
    )
    question.ask("gradient", 2, text)
    text = "Newton's method converges from $q^0$ to one of several solutions. Find that solution."
    question.ask("reached", 3, text)
    text = (
        f"From the guess $q_s = {tex(q_s)}$, gradient descent never moves for some targets that "
        f"it has not reached. Give a basis for their errors $e$."
    )
    question.ask("stall", 2, text)
    return question


def _distances(arm: Arm, q: Array, solutions: Array) -> Array:
    return np.linalg.norm(np.where(arm.prismatic, solutions - q, wrap(solutions - q)), axis=1)


TOPIC = Topic("Numerical inverse kinematics", "07", derive, draws=(draw_1,))
