"""One joint more than the task needs: minors, self-motion, and the least joint rates."""

import numpy as np

from robokit.content.topics.shared.arm_statements import about_an_arm, ask_for_jacobian
from robokit.content.topics.shared.random_arms import Poses
from robokit.content.topics.shared.spaces import ask_for_singular_set, ask_for_space
from robokit.content.topics.shared.undivided import no_derivation
from robokit.engine.scalars import Array
from robokit.engine.symbolic.determinants import determinant_of
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch08_resolved_rate import joint_rates
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = {
    1: "R- R- R-, P R- R-, Q R- R-, R P R-, R- R P",
    2: "Ra Ra Ra P, P Ra Ra Ra, Ra P Ra Ra, R Pt P Ra, Pt Pt Ra Ra, Ra Rt Pt P, Ra Ra Pt P",
    3: "P Rt Rt P, Rdt P Ra P, Rdt Po Rt P, Ra Rt Rt P, P Rt Ra Ra, Ra Rt P Ra, R Pt Rt P",
}

J_TRANSPOSE_FOR_THE_PSEUDOINVERSE = KnownMistake(
    "Jᵀ for the pseudoinverse", "Does J times your rates give v?"
)
COFACTORS_FOR_MINORS = KnownMistake(
    "cofactors for minors",
    "Your signs alternate, as in an expansion. A minor is the plain determinant.",
)


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    question = about_an_arm(draw, BUILDS[level], convention, "vx vy" if level == 1 else "vx vy vz")
    arm = question.work.arm
    poses = Poses(arm)
    moves_all = np.abs(poses.J).max(axis=1).all(axis=1)
    q = draw.pick(poses.all[(poses.lost == 0) & poses.is_extended & moves_all])
    v = draw.vector(arm.n - 1, 3)
    question.work.givens |= {"q": q, "v": v}

    ask_for_jacobian(question)

    def minors(J: Array) -> Array:
        det = determinant_of if J.dtype == object else np.linalg.det
        return np.array([det(np.delete(J, k, axis=1)) for k in range(arm.n)])

    listed = ", ".join(f"M_{k + 1}" for k in range(arm.n))
    question.work.step(
        "minors",
        f"({listed})",
        "Strike out each column in turn.",
        minors,
        exact=lambda: minors(np.array(question.solution["J"].tolist())),
    )
    for sign in (1, -1):
        signs = sign * (-1) ** np.arange(arm.n)
        question.work.mistake(
            "minors", COFACTORS_FOR_MINORS, lambda J, signs: signs * minors(J), signs=signs
        )
    text = f"Let $M_k$ be the determinant of $J$ without its column $k$. Find $({listed})$."
    question.ask(
        "minors",
        3,
        text,
        "Subtracting one column from another changes no determinant, and often shortens it.",
    )
    ask_for_singular_set(
        question,
        "The rank drops only where all the minors are 0 together.",
        "A factor that they all share is one case by itself. Then solve what is left.",
    )

    question.work.at("J_q", "J(q^*)", "J", q)
    text = (
        f"At $q^* = {tex(q)}$, give joint rates, not all 0, that leave the tool's position still."
    )
    ask_for_space(
        question, "self_motion", "null_space", "J_q", text, "Any multiple of one answer is another."
    )

    question.work.step(
        "square",
        "J J^T",
        "The least rates are a sum of the rows of $J$, so this is needed.",
        lambda J_q: J_q @ J_q.T,
    )
    question.work.shown_before["rates"] = ["square"]
    question.work.step(
        "rates",
        r"\dot q = J^T (J J^T)^{-1} v",
        "Use the pseudoinverse.",
        lambda J_q: joint_rates(J_q, v),
    )
    question.work.mistake("rates", J_TRANSPOSE_FOR_THE_PSEUDOINVERSE, lambda J_q: J_q.T @ v)
    text = (
        rf"At $q^*$, find the joint rates of least norm $\|\dot q\|$ that give the tool the "
        rf"velocity $v = {tex(v)}$."
    )
    question.ask("rates", 3, text, "They are at right angles to the self-motion.")
    return question


TOPIC = Topic("A redundant arm", "05", no_derivation, draws=(draw_1,))
