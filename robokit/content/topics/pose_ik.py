"""A planar arm on a base of its own meets a moving pose, which another arm may be holding."""

import numpy as np

from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import in_links, joints, on_show, variable
from robokit.content.topics.shared.random_arms import (
    RIGHT,
    TURNS,
    Poses,
    angles_of,
    clear_solutions,
    in_space,
    link_lengths,
    planar_arm,
    solutions_for,
    tip,
    whole_jacobian,
)
from robokit.content.topics.shared.undivided import blank_question, no_derivation
from robokit.engine.numerals import tex
from robokit.engine.scalars import Array
from robokit.maths.ch03_explicit_form import jacobian
from robokit.transforms import rot_z, transform, wrap
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.lists import OneRow, Rows
from robokit.tutor.working.derivation import given
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic
from robokit.views.exam.figure import Figure

# How each build is solved. w is where its last joint is, and lᵢ the length of link i.
METHODS = {
    "R- R- R-": r"$\cos q_2 = (w_x^2 + w_y^2 - l_1^2 - l_2^2)/(2 l_1 l_2)$ gives two elbows. Then "
    r"$q_1 = \operatorname{atan2}(w_y, w_x) - \operatorname{atan2}(l_2 s_2, l_1 + l_2 c_2)$, and "
    r"$q_3 = \phi - q_1 - q_2$.",
    "R- Q R-": r"$d_2 = \pm\sqrt{w_x^2 + w_y^2 - l_1^2}$. Then $q_1 = \operatorname{atan2}(w_y, "
    r"w_x) - \operatorname{atan2}(d_2, l_1)$, and $q_3 = \phi - q_1$.",
    "P R- R-": r"$\sin q_2 = w_y / l_2$ has two roots. Then $d_1 = w_x - l_2 c_2$, and "
    r"$q_3 = \phi - q_2$.",
    "Q R- R-": r"$\cos q_2 = w_x / l_2$ has two roots. Then $d_1 = w_y - l_2 s_2$, and "
    r"$q_3 = \phi - q_2$.",
    "R- R P": r"Across the slide, $l_1 \sin q_2 = x \sin\phi - y \cos\phi$, which has two roots. "
    r"Along it, $d_3 = x \cos\phi + y \sin\phi - l_1 c_2$. Then $q_1 = \phi - q_2$.",
}
HOLDERS = {2: ("R- R-", "R P", "Q R-"), 3: ("R- R- R-", "R P R-", "P R- R-")}
TASK = "vx vy wz"

LEFT_IN_THE_WORLDS_AXES = KnownMistake(
    "left in the world's axes", "Your entries are still in the world's axes, and not the base's."
)
TOOLS_NOT_FACING = KnownMistake("tools not facing", "B points the same way as A.")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    build = draw.pick(list(METHODS))
    lengths = link_lengths(draw, build)
    arm = planar_arm(build, lengths, convention, TASK)
    if level == 1:
        pose, twist = np.array([*draw.vector(2, 6), draw.pick(TURNS)]), draw.vector(3, 2)
        others, story = (
            [],
            (
                rf"A part passes through ${tex(pose[:2])}$ in the world with velocity "
                rf"${tex(twist[:2])}$, and turns at {twist[2]:g} rad/s. To grip it, B's tool must "
                rf"be "
                f"there, point at the angle ${tex(pose[2])}$ from the world's $x$ axis, and move "
                f"with it."
            ),
        )
    else:
        its_build = draw.pick(HOLDERS[level])
        its_lengths = link_lengths(draw, its_build)
        holder = planar_arm(its_build, its_lengths, convention, TASK)
        q_A, rates = draw.pick(Poses(holder).regular), draw.vector(holder.n, 2)
        heading = _heading(q_A[~holder.prismatic].sum() + np.pi)
        pose, twist = np.array([*tip(holder, q_A), heading]), whole_jacobian(holder, q_A) @ rates
        others, story = (
            [(holder, q_A)],
            (
                f"Arm A, whose base frame is the world's, has "
                f"{in_links(its_build, its_lengths, 'its base')} "
                rf"A is at $q = {tex(q_A)}$, with $\dot q = {tex(rates)}$. To take a part from A, "
                rf"B's "
                "tool must be at the same point as A's, point the opposite way, and move with it."
            ),
        )
    turn = draw.pick(TURNS[1:]) + (RIGHT / 2 if level == 3 else 0)
    R = rot_z(turn)  # It leaves the third entry, an angle, as it is.

    def seen_from(origin: Array) -> Array:
        return R.T @ (pose - [*origin, turn])

    def is_good(origin: Array) -> bool:
        q = clear_solutions(arm, seen_from(origin))
        return len(q) == 2 and np.abs(q[:, 1]).max() < 3.1 and np.abs(origin).max() > 3

    origin = draw.until(lambda: pose[:2] + draw.vector(2, 6), is_good)
    require(rounded(np.ptp(clear_solutions(arm, seen_from(origin))[:, 1])) > 0.2)
    placed = planar_arm(build, lengths, convention, TASK, (*origin, turn))
    question = blank_question(placed)
    question.work.givens |= {
        "pose": pose,
        "twist": twist,
        "base": np.array([*origin, turn]),
        "others": others,
    }
    bases = {"B": transform(rotation=R, translation=in_space(origin))}
    bases |= {"A": np.eye(4)} if others else {}
    question.figure = Figure(
        placed,
        on_show(arm),
        is_planar=True,
        is_posed=False,
        points={"part": in_space(pose[:2])},
        arrows={} if others else {"v": (in_space(pose[:2]), in_space(twist[:2]))},
        others=others,
        frames=bases,
    )
    question.say(
        f"A planar arm B has {in_links(build, lengths, 'its base')} B's base frame has its origin "
        f"at ${tex(origin)}$ in the world, and is turned by ${tex(_heading(turn))}$ from the "
        f"world's axes. "
        "Angles are anticlockwise, and no joint has limits.",
        story,
    )

    why = (
        "Add up the links of A, and turn its heading by half a turn."
        if others
        else "This is given."
    )
    question.work.step("pose", r"(x, y, \phi)_w", why, given, value=pose)
    if others:
        question.work.mistake("pose", TOOLS_NOT_FACING, lambda: pose - [0, 0, np.pi])
    question.work.name_values(R=R)
    question.work.mistake("R", known.R_FOR_ITS_TRANSPOSE, lambda: R.T)
    question.work.mistake("R", LEFT_IN_THE_WORLDS_AXES, lambda: np.eye(3))
    why = "Subtract the base's origin and angle, and turn the position back by that angle."
    question.work.step(
        "target",
        r"(x, y, \phi)",
        why,
        lambda pose, R: _wrapped(R.T @ (pose - [*origin, turn])),
        form=OneRow((False, False, True)),
    )
    text = (
        r"Find the pose $(x, y, \phi)$ that B's tool needs, in B's base frame. $\phi$ is the "
        r"angle at which it points."
    )
    question.ask("target", 3, text, "Find it in the world's frame first.")

    if last := lengths[2]:
        why = "Step back along the last link, to joint 3. Below, $l_i$ is the length of link $i$."
        question.work.step(
            "wrist", "w", why, lambda target: target[:2] - last * rot_z(target[2])[:2, 0]
        )
        question.work.shown_before["solutions"] = ["wrist"]
    question.work.step(
        "solutions",
        "q",
        METHODS[build],
        lambda target: solutions_for(arm, target),
        form=Rows(angles_of(arm)),
    )
    question.ask(
        "solutions",
        4,
        f"Find every solution ${joints(arm)}$ for B.",
        "The tool's angle fixes the direction of the last link. What is left for the first two "
        "joints?",
    )

    why = r"It is $J \dot q$ for arm A." if others else "This is given."
    question.work.step("world_twist", r"(v_x, v_y, \omega)_w", why, given, value=twist)
    why = r"Turn the velocity back by the base's angle. $\omega$ is the same in both frames."
    question.work.step(
        "twist", r"(v_x, v_y, \omega)", why, lambda world_twist, R: R.T @ world_twist
    )
    text = r"Find the velocity $(v_x, v_y, \omega)$ that B's tool needs, in B's base axes."
    question.ask("twist", 2, text, "A velocity is turned between frames, but not shifted.")

    def at_the_greater(solutions: Array, shift: float) -> Array:
        second = solutions[:, 1] if arm.prismatic[1] else wrap(solutions[:, 1] + shift)
        return jacobian(arm, solutions[second.argmax()], rows=TASK)

    question.work.step(
        "J_q",
        "J",
        r"Differentiate B's $(x, y, \phi)$ by each joint, and put in that solution.",
        at_the_greater,
        shift=0,
    )
    for shift in (-0.01, 0.01):  # After an error the angle may be π, which is also −π.
        question.work.route("J_q", at_the_greater, shift=shift)
    question.work.step(
        "rates",
        r"\dot q = J^{-1} (v_x, v_y, \omega)",
        "Solve three linear equations.",
        lambda J_q, twist: np.linalg.solve(J_q, twist),
    )
    question.work.mistake(
        "rates", known.J_OR_J_TRANSPOSE_FOR_J_INVERSE, lambda J_q, twist: J_q.T @ twist
    )
    between = "" if arm.prismatic[1] else r", taken between $-\pi$ and $\pi$"
    text = (
        rf"Find B's joint rates $\dot q$, for the solution with the greater "
        rf"${variable(arm, 1)}${between}."
    )
    question.ask("rates", 3, text, "You need B's 3×3 Jacobian at that solution.")
    return question


def _heading(angle: float) -> float:
    """Between −π and π, and π itself for a half turn."""
    return float(wrap(angle - 1e-9) + 1e-9)


def _wrapped(pose: Array) -> Array:
    return np.array([*pose[:2], _heading(pose[2])])


TOPIC = Topic("Inverse kinematics for a planar pose", "07", no_derivation, draws=(draw_1,))
