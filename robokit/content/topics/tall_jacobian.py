"""Fewer than six joints: which twists the tool can have, and which wrenches cost nothing."""

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import about_an_arm, ask_for_jacobian, named
from robokit.content.topics.shared.random_arms import Poses, whole_jacobian
from robokit.content.topics.shared.spaces import ask_for_singular_set, ask_for_space
from robokit.content.topics.shared.undivided import no_derivation
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch03_explicit_form import rotate_jacobian
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.answer_types.lists import Words
from robokit.tutor.working.derivation import Of, given, rotation
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = {
    1: "Rdt Rt Rd, Rdt Pt Ra, Pt Rat P, Pt Rt Pa, Rat Pt Ra",
    2: "Ra Ra P Ra, R Pt Rt P, Pt Rt Rt P, P Ra Ra Ra, Ra Rt Rt Rd, Rdt Po Rt Rd",
    3: "R Pt Pt Rt Rd, Pt Pt Rt Rt Rd, Ra Ra P Rt Rd, Pt Pt Rt Rt P, Ra P Rt Rt Rd",
}


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    question = about_an_arm(draw, BUILDS[level], convention, "vx vy vz wx wy wz")
    arm, k = question.work.arm, 3 if level == 3 else 2
    q = draw.pick(Poses(arm).regular)
    J = whole_jacobian(arm, q)
    impossible = draw.until(
        lambda: J @ draw.vector(arm.n, 2) + draw.vector(6, 2, zeros=5),
        lambda twist: _misses(J, [twist])[0] > 1e-6,
    )
    twists = draw.shuffled([J @ draw.vector(arm.n, 2), impossible])
    question.work.givens |= {"q": q, "twists": twists, "frame": k}

    ask_for_jacobian(question, 5)
    question.work.step(
        "R",
        f"R_{{0{k}}}",
        f"This is the rotation in $T_{{0{k}}}$.",
        given,
        value=Of(f"T_0{k}", rotation),
    )
    why = rf"$R_{{0{k}}}^T$ turns both $v$ and $\omega$. The rank does not change."
    question.work.step("J_in_link", f"{{}}^{k}J", why, lambda J, R: rotate_jacobian(J, R.T))
    question.work.mistake(
        "J_in_link", known.R_FOR_ITS_TRANSPOSE, lambda J, R: rotate_jacobian(J, R)
    )
    question.work.mistake(
        "J_in_link", known.ONLY_V_ROTATED, lambda J, R: np.vstack([R.T @ J[:3], J[3:]])
    )
    text = rf"Write the same Jacobian in the axes of frame $\{{{k}\}}$."
    question.ask("J_in_link", 3, text, "Each half of each column is a vector in the base's axes.")
    ask_for_singular_set(
        question,
        "Use the simpler of your two Jacobians.",
        "When is one column a combination of the others? Start from the rows of $\\omega$.",
    )

    question.work.at("J_q", "J(q^*)", "J", q)
    why = r"Try to solve $J \dot q = V$ for each. The six equations agree for only one of them."
    question.work.step(
        "possible",
        r"\text{possible}",
        why,
        lambda J_q: _misses(J_q, twists).argmin(),
        form=Words(("A", "B")),
    )
    text = (
        rf"At $q^* = {tex(q)}$, which one of the twists {named('V', twists)} can the tool have? "
        rf"Each is $(v, \omega)$ in the base's axes. Answer A or B."
    )
    question.ask("possible", 1, text, "It must be a combination of the columns of $J$.")
    why = f"Any {arm.n} independent rows give the rates."
    question.work.step(
        "rates",
        r"\dot q",
        why,
        lambda J_q, possible: np.linalg.pinv(J_q) @ twists[int(np.ravel(possible)[0])],
    )
    question.ask(
        "rates",
        2,
        r"Find the joint rates $\dot q$ that give it.",
        "Start with the rows that have the most zeros.",
    )

    text = (
        r"At $q^*$, give a basis for the wrenches $(f, n)$ at the tool's origin, in the base's "
        r"axes, that the arm bears with no joint force or torque."
    )
    ask_for_space(
        question, "wrenches", "lost_directions", "J_q", text, r"The joints feel $\tau = J^T F$."
    )
    return question


def _misses(J: Array, twists: list[Array]) -> Array:
    return np.linalg.norm(twists - twists @ J @ np.linalg.pinv(J), axis=1)


TOPIC = Topic("The geometric Jacobian", "05", no_derivation, draws=(draw_1,))
