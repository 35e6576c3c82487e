"""Hold a load still: its wrench, the torques, what a singularity bears, and the torque limits."""

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import about_an_arm, ask_for_jacobian
from robokit.content.topics.shared.random_arms import Poses, in_space, tip, whole_jacobian
from robokit.content.topics.shared.spaces import ask_for_space
from robokit.content.topics.shared.statics import derive, torques
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import tex
from robokit.transforms import cross
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.derivation import Of, given
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic

BUILDS = {
    1: "R- R-, R P, R- Q, Q R-",
    2: "Rda Ra P, Ra P Ra, Rdt P Ra, Rdt Ra P, Pt Rt Ra, Rdt Rt P, P Rat Ra",
    3: "Rdt Ra Ra, Rat Rt P, Rt Rdt P, Ra Pt Ra, Ra Rt Ra, Rat Ra P, Pt Rat Ra",
}

STRONGEST_JOINT_TAKEN = KnownMistake(
    "strongest joint taken", "One motor can do that, but can the others?"
)


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    task = "vx vy" if level == 1 else "vx vy vz wx wy wz"
    question = about_an_arm(draw, BUILDS[level], convention, task)
    arm, size = question.work.arm, 2 if level == 1 else 3
    poses = Poses(arm, arm.task[:size])
    q, q_s = draw.pick(poses.regular), draw.pick(poses.singular)
    R = rounded(arm.pose(q)[:size, :size])
    require(not np.array_equal(R, R.T))
    force, moment, centre = (
        5 * draw.vector(size, 4, zeros=size - 2),
        5 * draw.vector(3, 3, zeros=2),
        draw.vector(3, 2, zeros=2) / 2,
    )
    weight = np.array([0, 0, -10.0 * draw.between(1, 4)])
    question.work.givens |= {
        "q": q,
        "q_s": q_s,
        "force": force,
        "moment": moment,
        "centre": centre,
        "weight": weight,
    }

    def wrench(R: Array, lever: float = 1) -> Array:
        if level == 3:
            return np.array([*R @ force + weight, *lever * cross(R @ centre, weight)])
        return R @ force if level == 1 else np.array([*R @ force, *R @ moment])

    load = f"the force ${tex(force)}$ to the tool's origin"
    if level == 1:
        load += (
            ", in the tool's axes: the first is the way it points, and the second a right angle "
            "anticlockwise from that."
        )
    elif level == 2:
        load += f", and the moment ${tex(moment)}$. Both are in the tool's axes."
    else:
        load += (
            f", in the tool's axes. The tool also holds a mass of {-weight[2] / 10:g} kg, whose "
            f"centre is at ${tex(centre)}$ in the tool's frame. Gravity is 10 m/s² along $-z_0$."
        )
    question.say(
        f"The arm is still at $q^* = {tex(q)}$, and its links weigh nothing. The surroundings "
        f"apply {load}"
    )
    p, vectors = in_space(tip(arm, q)), {"f": force} | ({"n": moment} if level == 2 else {})
    arrows = {name: (p, in_space(R @ x / np.linalg.norm(x))) for name, x in vectors.items()}
    question.show(q=q, arrows=arrows, points={"mass": p + R @ centre} if level == 3 else {})
    ask_for_jacobian(question)

    question.work.step(
        "R", "R_{0e}", "At $q^*$, these columns are the tool's axes.", given, value=R
    )
    why = "$R_{0e}$ takes a vector from the tool's axes to the base's."
    why += " Add the weight $w$, and its moment $(R_{0e} c) \\times w$ for the centre $c$." * (
        level == 3
    )
    question.work.step("load", "F", why, lambda R: wrench(R))
    question.work.mistake("R", known.R_FOR_ITS_TRANSPOSE, lambda: R.T)
    question.work.mistake("R", known.WRENCH_NOT_ROTATED, lambda: np.eye(size))
    if level == 3:
        question.work.mistake("load", known.LEVER_LEFT_OUT, lambda R: wrench(R, 0))
        question.work.mistake("load", known.CROSS_PRODUCT_REVERSED, lambda R: wrench(R, -1))
    what = (
        "force $F = (f_x, f_y)$" if level == 1 else "wrench $F = (f, n)$, about the tool's origin,"
    )
    question.ask(
        "load",
        2,
        f"Find the {what} of the whole load, in the base's axes.",
        "Find the tool's axes at $q^*$.",
    )

    question.work.at("J_q", "J(q^*)", "J", q)
    why = "To balance the load, the tool must exert $-F$."
    question.work.step(
        "tau",
        r"\tau = -J^T F",
        why,
        torques,
        kind="torques",
        J=Of("J_q"),
        F=Of("load", np.negative),
    )
    text = (
        r"Find the torques $\tau$ that the motors must give to hold the arm still. For a slider "
        r"this is a force. Each is positive the way its variable grows."
    )
    question.ask(
        "tau", 2, text, r"$\tau = J^T F$ makes the tool exert $F$. What must it exert here?"
    )

    question.work.at("J_s", "J(q_s)", "J", q_s)
    question.work.step("J_v", "", "", lambda J_s: J_s[:size])
    text = (
        f"At $q_s = {tex(q_s)}$, give a basis for the forces at the tool's origin, in the base's "
        f"axes, that need no torque from any motor."
    )
    ask_for_space(
        question,
        "free_forces",
        "lost_directions",
        "J_v",
        text,
        "Such a force is at right angles to every velocity that the tool's origin can have.",
        "J_v" if level > 1 else "J",
    )

    u = draw.vector(size, 1, zeros=size - 2)
    u[np.flatnonzero(u)] *= draw.shuffled([0.6, 0.8])
    limits = 10.0 * np.array([draw.between(2, 9) for _ in range(arm.n)])
    require(np.count_nonzero(rounded(u @ whole_jacobian(arm, q)[:size])) > 1)
    question.work.givens |= {"u": u, "limits": limits}
    question.work.step(
        "per_newton",
        r"J_v^T u" if level > 1 else "J^T u",
        "These are the torques for each newton.",
        lambda J_q: u @ J_q[:size],
    )
    why = "Divide each limit by the size of its entry. The joint that gives out first decides."
    question.work.step(
        "greatest", "f", why, lambda per_newton: 1 / np.max(np.abs(per_newton) / limits)
    )
    question.work.mistake(
        "greatest",
        STRONGEST_JOINT_TAKEN,
        lambda per_newton: 1 / min(x for x in np.abs(per_newton) / limits if x > 1e-9),
    )
    text = (
        rf"Back at $q^*$, the load is taken away. The motors' limits on $|\tau_i|$ are "
        rf"${tex(limits)}$. What is the greatest force that the tool's origin can exert along "
        rf"$u = {tex(u)}$, in the base's axes?"
    )
    question.ask("greatest", 2, text, "The torques grow in proportion to the force.")
    return question


TOPIC = Topic("Statics", "06", derive, draws=(draw_1,), heading="The joint torques")
