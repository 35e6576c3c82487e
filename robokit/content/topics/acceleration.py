"""p̈ = J q̈ + J̇ q̇: the drift, the joints' accelerations, and what a singularity allows."""

from string import ascii_uppercase

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.task import Rows, row_names
from robokit.content.topics.shared.arm_statements import (
    ask_for_jacobian,
    draw_arm,
    named,
)
from robokit.content.topics.shared.givens import (
    JointNumbers,
    NumberRows,
    NumberVector,
    OptionalJointNumbers,
    check_needs,
    check_size,
)
from robokit.content.topics.shared.jacobian_steps import add_jacobian
from robokit.content.topics.shared.random_arms import Poses, whole_jacobian
from robokit.content.topics.shared.spaces import (
    check_one_is_possible,
    check_regular,
    distances_from_range,
)
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch03_explicit_form import jacobian
from robokit.maths.ch09_trajectories import jacobian_rate
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import Words
from robokit.tutor.working.derivation import (
    Derivation,
    Of,
)
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = {
    1: ("R- R-, R P, R- Q, P R-, Q R-", "vx vy"),
    2: ("R- R- R-, R P R-, P R- R-, Q R- R-, R- Q R-, R- R P", "vx vy wz"),
    3: ("Rdt Rt P, Rdt Ra P, Rdt P Ra, Pt Rt Ra, Ra Pt Ra, P Rat Ra, Rdt Ra Ra", "vx vy vz"),
}
_CHAIN_RULE = "Differentiate each entry of $J$ by time, by the chain rule, and put in the numbers."

CORIOLIS_TERMS_LOST = KnownMistake(
    "Coriolis terms lost",
    "You have only the terms in the square of one rate. Each column of J may depend on several "
    "joints.",
)
DRIFT_LEFT_OUT = KnownMistake("drift left out", "The tool accelerates even when q̈ = 0.")
DRIFT_ADDED = KnownMistake("drift added", "Which side of the equation is J̇q̇ on?")


def derive(
    work: Derivation,
    arm: Arm,
    *,
    q: JointNumbers,
    q_dot: JointNumbers,
    acceleration: NumberVector,
    rows: Rows = None,
    q_s: OptionalJointNumbers = None,
    offered: NumberRows = None,
) -> None:
    """Find the q̈ that gives the tool an acceleration.

    With a singular pose `q_s`, also find J̇q̇ there, and which `offered` acceleration is possible.
    """
    names = row_names(rows, arm.task)
    if len(names) > arm.n:
        raise ValueError(
            f"J has {len(names)} rows; expected at most {arm.n}, one for each joint. Give rows."
        )
    check_size("acceleration", acceleration, len(names), f"for the rows {' '.join(names)}")
    check_size("offered", offered, len(names), f"for the rows {' '.join(names)}")
    check_needs(work, offered="q_s")
    check_regular(jacobian(arm, q, rows=names))
    add_jacobian(work, names)
    _add_drift(work, q, q_dot)
    _add_joint_accelerations(work, q, is_square=len(names) == arm.n)
    if q_s is None:
        return

    work.section("At the singularity")
    work.rate("J_dot_s", r"\dot J(q_s)", _CHAIN_RULE, "J", of=arm.symbols, at=q_s, along=q_dot)
    work.step("drift_s", r"\dot J \dot q", "As before.", lambda J_dot_s, q_dot: J_dot_s @ q_dot)
    work.hint("drift_s", r"Use your formula for $\dot J$ again.")
    if offered is not None:
        drift = jacobian_rate(arm, q_s, q_dot, rows=names) @ q_dot
        check_one_is_possible("offered", jacobian(arm, q_s, rows=names), offered - drift)
        _add_possible(work, q_s, len(offered))


def _add_drift(work: Derivation, q: Array, q_dot: Array) -> None:
    joints = work.arm.symbols
    work.section("The drift")
    work.rate("J_dot", r"\dot J", _CHAIN_RULE, "J", of=joints, at=q, along=q_dot)
    why = r"This is what is left of $a$ when $\ddot q = 0$."
    work.step("drift", r"\dot J \dot q", why, lambda J_dot, q_dot: J_dot @ q_dot)
    for i, along in enumerate(np.eye(len(q))):
        work.rate(f"J_by_{i}", "", "", "J", of=joints, at=q, along=along)
    work.mistake(
        "drift",
        CORIOLIS_TERMS_LOST,
        lambda slopes, q_dot: sum(slope[:, i] * q_dot[i] ** 2 for i, slope in enumerate(slopes)),
        slopes=[Of(f"J_by_{i}") for i in range(len(q))],
    )
    hint = r"The rate of $\sin(q_1 + q_2)$ is $\cos(q_1 + q_2)\,(\dot q_1 + \dot q_2)$."
    work.hint("drift", hint)


def _add_joint_accelerations(work: Derivation, q: Array, *, is_square: bool) -> None:
    work.section("The joint accelerations")
    work.at("J_q", "J(q^*)", "J", q)
    why = r"Differentiating $J \dot q$ gives $a = J \ddot q + \dot J \dot q$."
    if not is_square:
        why += " Of its many solutions, the pseudoinverse gives the least."
    work.step(
        "q_ddot",
        rf"\ddot q = J^{{{'-1' if is_square else '+'}}} (a - \dot J \dot q)",
        why,
        lambda J_q, acceleration, drift: _solve(J_q, acceleration - drift),
    )
    work.mistake("q_ddot", DRIFT_LEFT_OUT, lambda J_q, acceleration: _solve(J_q, acceleration))
    work.mistake(
        "q_ddot", DRIFT_ADDED, lambda J_q, acceleration, drift: _solve(J_q, acceleration + drift)
    )
    work.hint("q_ddot", "The joints need only supply what the drift does not.")
    work.result = "q_ddot"


def _solve(J: Array, a: Array) -> Array:
    return np.linalg.solve(J, a) if len(J) == J.shape[1] else np.linalg.pinv(J) @ a


def _add_possible(work: Derivation, q_s: Array, count: int) -> None:
    work.at("J_s", "J(q_s)", "J", q_s)
    work.step(
        "possible",
        r"\text{possible}",
        r"$a - \dot J \dot q$ must be a combination of the columns of $J$.",
        lambda J_s, drift_s, offered: distances_from_range(J_s, offered - drift_s).argmin(),
        form=Words(tuple(ascii_uppercase[:count])),
    )
    work.mistake(
        "possible", DRIFT_LEFT_OUT, lambda J_s, offered: distances_from_range(J_s, offered).argmin()
    )
    work.hint("possible", r"Along the lost direction, $\ddot q$ has no say.")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    """Draw a moving arm, a regular and a singular pose, and accelerations for each."""
    builds, task = BUILDS[level]
    drawn = draw_arm(draw, builds, convention, task)
    arm = drawn.arm
    poses, rates, wanted = Poses(arm), draw.vector(arm.n, 2), draw.vector(arm.n, 4)
    q, q_s = draw.pick(poses.regular), draw.pick(poses.singular)
    J_s = whole_jacobian(arm, q_s)
    drift, drift_s = (rounded(jacobian_rate(arm, x, rates, rows=task) @ rates) for x in (q, q_s))
    require(drift.any() and distances_from_range(J_s, drift_s) > 1e-6)
    # One forgets the drift, and one has it the wrong way round.
    offered = [J_s @ draw.vector(arm.n, 1) + x * drift_s for x in draw.shuffled([1, 0, -1])]

    work = TOPIC.derived(arm, q=q, q_dot=rates, acceleration=wanted, q_s=q_s, offered=offered)
    question = drawn.question(work)
    question.show(q=q)
    x = r"(\ddot x, \ddot y, \dot\omega_z)" if level == 2 else r"\ddot p"
    question.say(
        rf"The arm is passing through $q^* = {tex(q)}$, with joint rates $\dot q = {tex(rates)}$. "
        rf"Call the tool's acceleration $a = {x}$, in the base's axes."
    )
    ask_for_jacobian(question, 3)
    question.ask("drift", 3, r"Find $\dot J \dot q$ at this instant.")
    text = rf"Find the joint accelerations $\ddot q$ that give $a = {tex(wanted)}$."
    question.ask("q_ddot", 2, text)
    text = (
        rf"Later the arm passes through the singularity $q_s = {tex(q_s)}$, with the same "
        rf"$\dot q$. Find $\dot J \dot q$ there."
    )
    question.ask("drift_s", 2, text)
    text = f"Which one of {named('a', offered)} can the tool have there? Answer A, B or C."
    question.ask("possible", 2, text)
    return question


TOPIC = Topic("Accelerations", "09", derive, draws=(draw_1,))
