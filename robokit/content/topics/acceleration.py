"""p̈ = J q̈ + J̇ q̇: the drift, the joints' accelerations, and what a singularity allows."""

import numpy as np

from robokit.content.topics.shared.arm_statements import about_an_arm, ask_for_jacobian, named
from robokit.content.topics.shared.random_arms import Poses, whole_jacobian
from robokit.content.topics.shared.undivided import no_derivation
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch09_trajectories import jacobian_rate
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import Words
from robokit.tutor.working.derivation import Of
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


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    builds, task = BUILDS[level]
    question = about_an_arm(draw, builds, convention, task)
    arm = question.work.arm
    poses, rates, wanted = Poses(arm), draw.vector(arm.n, 2), draw.vector(arm.n, 4)
    q, q_s = draw.pick(poses.regular), draw.pick(poses.singular)
    J_s = whole_jacobian(arm, q_s)
    drift, drift_s = (rounded(jacobian_rate(arm, x, rates, rows=task) @ rates) for x in (q, q_s))
    require(drift.any() and _misses(J_s, drift_s) > 1e-6)
    # One forgets the drift, and one has it the wrong way round.
    offered = [J_s @ draw.vector(arm.n, 1) + x * drift_s for x in draw.shuffled([1, 0, -1])]
    question.work.givens |= {
        "q": q,
        "q_s": q_s,
        "rates": rates,
        "wanted": wanted,
        "offered": offered,
    }
    question.show(q=q)

    x = r"(\ddot x, \ddot y, \dot\omega_z)" if level == 2 else r"\ddot p"
    question.say(
        rf"The arm is passing through $q^* = {tex(q)}$, with joint rates $\dot q = {tex(rates)}$. "
        rf"Call the tool's acceleration $a = {x}$, in the base's axes."
    )
    ask_for_jacobian(question, 3)

    question.work.rate("J_dot", r"\dot J", _CHAIN_RULE, "J", of=arm.symbols, at=q, along=rates)
    question.work.step(
        "drift",
        r"\dot J \dot q",
        r"This is what is left of $a$ when $\ddot q = 0$.",
        lambda J_dot: J_dot @ rates,
    )
    unit = [Of(f"J_by_{i}") for i in range(arm.n)]
    for i, along in enumerate(np.eye(arm.n)):
        question.work.rate(f"J_by_{i}", "", "", "J", of=arm.symbols, at=q, along=along)
    question.work.mistake(
        "drift",
        CORIOLIS_TERMS_LOST,
        lambda slopes: sum(slopes[i][:, i] * rates[i] ** 2 for i in range(arm.n)),
        slopes=unit,
    )
    text = r"Find $\dot J \dot q$ at this instant."
    question.ask(
        "drift",
        3,
        text,
        r"The rate of $\sin(q_1 + q_2)$ is $\cos(q_1 + q_2)\,(\dot q_1 + \dot q_2)$.",
    )

    question.work.at("J_q", "J(q^*)", "J", q)
    question.work.step(
        "q_ddot",
        r"\ddot q = J^{-1} (a - \dot J \dot q)",
        r"Differentiating $J \dot q$ gives $a = J \ddot q + \dot J \dot q$.",
        lambda J_q, drift: np.linalg.solve(J_q, wanted - drift),
    )
    question.work.mistake("q_ddot", DRIFT_LEFT_OUT, lambda J_q: np.linalg.solve(J_q, wanted))
    question.work.mistake(
        "q_ddot", DRIFT_ADDED, lambda J_q, drift: np.linalg.solve(J_q, wanted + drift)
    )
    question.ask(
        "q_ddot",
        2,
        rf"Find the joint accelerations $\ddot q$ that give $a = {tex(wanted)}$.",
        "The joints need only supply what the drift does not.",
    )

    question.work.rate(
        "J_dot_s", r"\dot J(q_s)", _CHAIN_RULE, "J", of=arm.symbols, at=q_s, along=rates
    )
    question.work.step("drift_s", r"\dot J \dot q", "As before.", lambda J_dot_s: J_dot_s @ rates)
    text = (
        rf"Later the arm passes through the singularity $q_s = {tex(q_s)}$, with the same "
        rf"$\dot q$. Find $\dot J \dot q$ there."
    )
    question.ask("drift_s", 2, text, r"Use your formula for $\dot J$ again.")

    question.work.at("J_s", "J(q_s)", "J", q_s)
    why = r"$a - \dot J \dot q$ must be a combination of the columns of $J$."
    question.work.step(
        "possible",
        r"\text{possible}",
        why,
        lambda J_s, drift_s: np.argmin([_misses(J_s, a - drift_s) for a in offered]),
        form=Words(("A", "B", "C")),
    )
    question.work.mistake(
        "possible", DRIFT_LEFT_OUT, lambda J_s: np.argmin([_misses(J_s, a) for a in offered])
    )
    text = f"Which one of {named('a', offered)} can the tool have there? Answer A, B or C."
    question.ask("possible", 2, text, r"Along the lost direction, $\ddot q$ has no say.")
    return question


def _misses(J: Array, a: Array) -> float:
    return float(np.linalg.norm(a - J @ np.linalg.pinv(J, 1e-9) @ a))


TOPIC = Topic("Accelerations", "09", no_derivation, draws=(draw_1,))
