"""Three joints place a point: J, its determinant, and what is lost where that is 0."""

from collections.abc import Callable

import numpy as np

from robokit.content.topics.shared.arm_statements import about_an_arm, ask_for_jacobian
from robokit.content.topics.shared.random_arms import Poses
from robokit.content.topics.shared.spaces import ask_for_singular_set, ask_for_space
from robokit.content.topics.shared.undivided import no_derivation
from robokit.content.topics.singularities import rank
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.tutor.common.seeded_random import SeededRandom, require
from robokit.tutor.working.derivation import Sample
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = {
    1: "P Ra Ra, Ra P Ra, Rda Ra P, Ra Po Ra, Rdt P Ra, Rdt Po Ra, Rdt Ra P, Pt Rt Ra",
    2: "Rdt Rt P, Rat Rt P, Rt Rdt P, P Rat Ra, Pt Rat Ra, Ra Pt Ra, Ra Rt Ra, Rat P Ra, "
    "Rat Ra P, Rdt Pot Ra, Rat Po Ra",
    3: "Rdt Ra Ra, Rat Ra Ra, Rt Rda Ra, Rdt Rat P, Rdt Rt Pa, Ra Rat Ra, Rat Rat P, Rt Rdt Ra",
}


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    question = about_an_arm(draw, BUILDS[level], convention, "vx vy vz", "singularities")
    poses, symbols = Poses(question.work.arm), question.work.arm.symbols
    q_A = draw.pick(poses.singular)
    q_B, q_C = draw.shuffled([draw.pick(poses.all[poses.lost == x]) for x in (0, poses.lost.max())])
    require((q_A != q_B).any() and (q_A != q_C).any())
    question.work.givens |= {"q_A": q_A, "q_B": q_B, "q_C": q_C}

    ask_for_jacobian(question)
    question.ask(
        "det_J",
        2,
        r"Find $\det J$, and factor it.",
        "Expand along the row or column that has the most zeros.",
        "Turning the whole arm about its first axis changes no determinant. Use $s^2 + c^2 = 1$.",
    )
    ask_for_singular_set(
        question, r"A product is 0 when any one factor is.", "A sine is 0 at two angles of a turn."
    )

    for name, q in {"q_A": q_A, "q_B": q_B, "q_C": q_C}.items():
        question.work.at(f"J{name[1:]}", f"J({name})", "J", q)
    question.work.step(
        "ranks",
        r"\text{ranks}",
        "Count the independent columns of each.",
        lambda J_A, J_B, J_C: np.array([rank(J_A), rank(J_B), rank(J_C)]),
    )
    text = f"Give the rank of $J$ at $q_A = {tex(q_A)}$, $q_B = {tex(q_B)}$ and $q_C = {tex(q_C)}$."
    question.ask("ranks", 2, text, r"The rank is 3 unless $\det J = 0$.")

    def fit_the_determinant(det: Callable[[Sample], Array], ranks: Array) -> bool:
        """The rank is 3 where the student's own determinant is not 0, and less elsewhere.

        If it is 0 at none of the poses, the answer 3, 3, 3 needs no work.
        """
        samples = [dict(zip(symbols, q, strict=True)) for q in (q_A, q_B, q_C)]
        is_zero = np.abs([det(sample) for sample in samples]) < 1e-6
        wanted = np.where(is_zero, np.minimum(question.runs[0]["ranks"], 2), 3)
        return bool(is_zero.any()) and np.array_equal(ranks[0], wanted)

    question.work.agrees["ranks"] = "det_J", fit_the_determinant

    text = "Give a basis for the null space of $J$ at $q_A$."
    hint = "Which joint rates leave the tool's origin still?"
    ask_for_space(question, "null_space", "null_space", "J_A", text, hint)
    text = "Give a basis for the velocities that the tool's origin can have at $q_A$."
    hint = "Each column of $J$ is one such velocity."
    ask_for_space(question, "range_space", "range_space", "J_A", text, hint)
    return question


TOPIC = Topic("A square Jacobian and its singularities", "05", no_derivation, draws=(draw_1,))
