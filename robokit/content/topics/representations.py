"""The tool in other coordinates: E(x), the rates, and whose fault a singularity is."""

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import about_an_arm, named
from robokit.content.topics.shared.random_arms import Poses, tip
from robokit.content.topics.shared.undivided import no_derivation
from robokit.content.topics.singularities import rank
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.maths.ch04_representations import coordinates, rate_matrix
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import OneRow, Words
from robokit.tutor.working.derivation import Of
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = {
    1: "Rda Ra P, P Ra Ra, Ra P Ra, Ra Pt P, Rdt Ra P, Rdt P Ra",
    2: "Rdt Rt P, Rat Rt P, Rdt Ra P, Rdt P Ra, Ra Pt Ra, Rdt Ra Ra",
    3: "Rdt Ra Ra, Ra Rt Ra, Rat Rt P, Ra Pt Ra, Pt Rat Ra, Rdt Rt P",
}
SYSTEMS = {
    "cylindrical": (r"(\rho, \theta, z)", r"(\rho \cos\theta, \rho \sin\theta, z)", ""),
    "spherical": (
        r"(\rho, \theta, \phi)",
        r"\rho\,(\cos\theta \sin\phi, \sin\theta \sin\phi, \cos\phi)",
        r" and $0 \le \phi \le \pi$",
    ),
}
FAULTS = Words(("neither", "arm", "coordinates", "both"))

SENSORS_PLACE_LEFT_OUT = KnownMistake(
    "sensor's place left out", "You measure from the base. Where is the sensor?"
)
VELOCITY_TAKEN_FOR_RATES = KnownMistake(
    "velocity taken for rates", "This is ṗ. What turns it into ẋ?"
)


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    question = about_an_arm(draw, BUILDS[level], convention, "vx vy vz")
    arm, system = question.work.arm, "spherical" if level == 2 else "cylindrical"
    poses = Poses(arm)
    on_axis = draw.pick(poses.regular)
    origin = tip(arm, on_axis) - [0, 0, draw.signed(2)]
    seen = np.abs(tip(arm, poses.regular) - origin)
    q = draw.pick(poses.regular[np.all((seen > 0) & (seen < 5), axis=1)])
    cases = draw.shuffled([on_axis, draw.pick(poses.singular), draw.pick(poses.all)])
    require(len({tuple(x) for x in [q, *cases]}) == 4)
    rates = draw.vector(3, 2)
    question.work.givens |= {
        "q": q,
        "origin": origin,
        "rates": rates,
        "cases": cases,
        "system": system,
    }
    question.show(q=q, points={"C": origin})
    names, formula, ranges = SYSTEMS[system]
    question.say(
        f"A sensor at $C = {tex(origin)}$, with axes parallel to the base's, reports the tool's "
        f"position in {system} coordinates $x = {names}$, where $p - C = {formula}$, with "
        f"$\\rho \\ge 0${ranges}. "
        rf"The arm is at $q^* = {tex(q)}$, with joint rates $\dot q = {tex(rates)}$."
    )

    question.work.at("p_q", "p(q^*)", "p", q)
    why = r"Take $p - C$. Then $\rho$ is a length, and each angle an atan2."
    question.work.step(
        "x",
        "x",
        why,
        lambda p_q: coordinates(system, p_q - origin),
        form=OneRow((False, True, level == 2)),
    )
    question.work.mistake("x", SENSORS_PLACE_LEFT_OUT, lambda p_q: coordinates(system, p_q))
    question.ask("x", 3, "Find $x$.", "Find the tool's position $p$ first.")

    why = (
        r"Differentiate $p$ by each coordinate. Those columns are at right angles, so the inverse "
        r"has them as rows, each divided by its squared length."
    )
    question.work.step("E", "E", why, lambda x: rate_matrix(system, x))
    question.work.mistake(
        "E", known.E_AND_ITS_INVERSE_SWAPPED, lambda x: np.linalg.inv(rate_matrix(system, x))
    )
    text = r"Find the numbers in the 3×3 matrix $E$ of $\dot x = E \dot p$, at this point."
    question.ask(
        "E",
        3,
        text,
        r"It is easier to find the matrix that goes the other way, from $\dot x$ to $\dot p$.",
    )

    question.work.at("J_q", "J(q^*)", "J", q)
    question.work.step(
        "v",
        r"\dot p = J \dot q",
        "The Jacobian gives the tool's velocity.",
        lambda J_q: J_q @ rates,
    )
    question.work.step(
        "x_dot", r"\dot x = E \dot p", "$E$ turns that velocity into rates.", lambda E, v: E @ v
    )
    question.work.mistake("x_dot", VELOCITY_TAKEN_FOR_RATES, lambda v: v)
    question.ask("x_dot", 3, r"Find $\dot x$.", r"Find $\dot p$ first.")
    if level == 3:
        _ask_for_angle_rates(question, draw, q, rates)

    for letter, case in zip("ABC", cases, strict=True):
        question.work.at(f"p_{letter}", f"p(q_{letter})", "p", case)
        question.work.at(f"J_{letter}", f"J(q_{letter})", "J", case)
    why = (
        r"The arm is singular where $J$ loses rank. The coordinates fail on the vertical through "
        r"$C$, where $\theta$ has no value."
    )
    question.work.step(
        "faults",
        r"\text{singular}",
        why,
        lambda Js, ps: np.array(
            [
                (rank(J) < 3) + 2 * np.allclose(p[:2], origin[:2])
                for J, p in zip(Js, ps, strict=True)
            ]
        ),
        form=FAULTS,
        Js=[Of(f"J_{x}") for x in "ABC"],
        ps=[Of(f"p_{x}") for x in "ABC"],
    )
    text = (
        f"At each of {named('q', cases)}, what is singular for the tool's position? Answer 'arm', "
        f"'coordinates', 'both' or 'neither'."
    )
    question.ask("faults", 3, text, "Test $J$ and $E$ apart. Where does $E$ divide by 0?")
    return question


def _ask_for_angle_rates(question: Question, draw: SeededRandom, q: Array, rates: Array) -> None:
    a, b, c = draw.shuffled("xyz")
    name, R = f"moving_{a}{b}{c}", rounded(question.work.arm.pose(q)[:3, :3])
    require(not R["xyz".index(a), "xyz".index(c)])  # Or the angles would be locked.
    question.work.givens["axes"] = a + b + c
    question.work.at("T_q", "T_{0e}(q^*)", "T_0e", q)
    question.work.step(
        "angles",
        r"(\alpha, \beta, \gamma)",
        "Read the angles off the rotation.",
        lambda T_q: coordinates(name, rounded(T_q[:3, :3])),
    )
    question.work.at("J_whole", "", "J_0", q)
    question.work.step(
        "omega",
        r"\omega",
        "Each joint that turns adds its rate, along its axis.",
        lambda J_whole: J_whole[3:] @ rates,
    )
    why = (
        r"$\omega$ is the sum of the three rates, each along its own turning axis. Solve for them."
    )
    question.work.step(
        "angle_rates",
        r"(\dot\alpha, \dot\beta, \dot\gamma)",
        why,
        lambda angles, omega: rate_matrix(name, angles) @ omega,
    )
    question.work.mistake("angle_rates", known.ANGLE_RATES_TAKEN_AS_OMEGA, lambda omega: omega)
    text = (
        rf"The sensor gives the tool's orientation as $R_{{0e}} = R_{a}(\alpha) R_{b}(\beta) "
        rf"R_{c}(\gamma)$, with $|\beta| < \pi/2$. Find $(\dot\alpha, \dot\beta, \dot\gamma)$."
    )
    question.ask("angle_rates", 3, text, r"Find the angles and $\omega$ first.")


TOPIC = Topic("Coordinates and their rates", "04", no_derivation, draws=(draw_1,))
