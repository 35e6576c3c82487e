"""Velocities handed outwards and forces handed inwards, a link at a time."""

import numpy as np

from robokit.content.topics.shared.arm_statements import SHORT_FORMS, on_show, task_rows, with_table
from robokit.content.topics.shared.propagation import derive
from robokit.content.topics.shared.random_arms import spatial_arm
from robokit.content.topics.shared.statics import add_inwards
from robokit.content.topics.shared.undivided import derived
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.transforms import cross
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.derivation import Of, given, rotation
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic
from robokit.views.exam.figure import Figure

BUILDS = {
    1: ["Ra Ra", "Rat Rda", "Rat Ra", "Rt Pa", "Rat Pa", "Rt Rda", "Pt Ra"],
    2: ["Rda Ra Pa", "Ra P Ra", "Rdt P Ra", "Rdt Rt P", "Pt Rt Ra", "P Rat Ra", "Ra Pt Ra"],
    3: ["Rdt Ra Ra", "Rat Ra Pa", "Ra Rt Ra", "Rat Rt Pa", "Rdt Rat P", "Pt Rat Ra"],
}


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    arm = spatial_arm(draw, draw.pick(BUILDS[level]), convention, "vx vy vz")
    n, force = arm.n, draw.vector(3, 5, zeros=1).astype(int)
    question = Question(derived(arm, "propagation", rows=arm.task))
    question.work.givens |= {"force": force}
    question.figure = Figure(arm, on_show(arm), link_frames=True)
    question.say(
        *with_table(arm),
        r"Let $\omega_i$ be the angular velocity of link $i$, and $v_i$ the velocity of the origin "
        rf"of frame $\{{i\}}$, both in the axes of $\{{i\}}$. The base is still. {SHORT_FORMS}",
    )

    text = rf"Find $\omega_{n}$, in terms of $q$ and $\dot q$."
    hint = (
        r"Turn the $\omega$ of the link before into this link's axes. A joint that turns adds its "
        r"own rate, along its axis."
    )
    question.ask(f"omega_{n}", 2, text, hint)
    hint = (
        r"The next origin moves as this one does, plus $\omega \times P$. A slider adds its own "
        r"rate."
    )
    question.ask(f"v_{n}", 3, f"Find $v_{n}$.", hint)
    text = (
        rf"Find the 6×{n} Jacobian ${{}}^eJ$ that gives the tool's $(v, \omega)$ in the tool's "
        rf"own axes."
    )
    question.ask(
        "J_e",
        2,
        text,
        "The tool is one more link, with no joint.",
        "Column $j$ holds the coefficients of the rate of joint $j$.",
    )
    text = f"Find the 3×{n} Jacobian $J$ that gives ${task_rows(arm)}$ in the base's axes."
    question.ask("J", 2, text, "Which rotation takes a vector from the tool's axes to the base's?")

    question.work.add("f_e", given, {"value": force})
    question.work.add("n_e", given, {"value": np.zeros(3, dtype=int)})
    add_inwards(question.work)
    question.ask(
        "n_1",
        3,
        f"The arm is now still, and weighs nothing. At its origin the tool exerts the force "
        f"${tex(force)}$, in its own axes, and no moment. "
        r"Find the moment $n_1$ that the base exerts on link 1, about the origin of frame $\{1\}$ "
        r"and in its axes.",
        "Go inwards from the tool. The force passes through each link unchanged, and gains a "
        "moment.",
    )
    text = r"Find the joint torques $\tau(q)$. For a slider this is a force."
    question.ask(
        "tau",
        2,
        text,
        "A motor gives only the part along its own axis.",
        "As a check, they are ${}^eJ^T$ times the wrench.",
    )
    _add_routes(question, force)
    return question


def _add_routes(question: Question, force: Array) -> None:
    """Let the torques come from either Jacobian, and the last velocity from the last ω."""
    arm, steps = question.work.arm, question.work.steps
    question.work.route("tau", lambda J_e: force @ J_e[:3])
    question.work.route("tau", lambda J, T_0e: rotation(T_0e) @ force @ J)
    if arm.convention == "standard":  # The link's own ω carries its origin round.

        def velocity(R: Array, P: Array, v: Array, rate: float, slides: bool, own: Array) -> Array:
            return R @ (v + np.array([0, 0, rate * slides])) + cross(own, R @ P)

        last = f"v_{arm.n}"
        question.work.route(last, velocity, **steps[last].inputs, own=Of(f"omega_{arm.n}"))


TOPIC = Topic(
    "Velocities and forces, link by link",
    "02",
    derive,
    draws=(draw_1,),
    heading="Velocities, link by link",
)
