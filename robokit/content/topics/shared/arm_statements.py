"""How a question about an arm begins: the arm in words, its drawing, and the working for J."""

from dataclasses import replace
from typing import Any

import numpy as np

from robokit.arms.arm import Arm
from robokit.content.topics.shared.random_arms import link_lengths, planar_arm, spatial_arm
from robokit.content.topics.shared.undivided import derived
from robokit.engine.numerals import tex
from robokit.engine.scalars import Array
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.derivation import Of
from robokit.tutor.working.question import Question
from robokit.views.exam.figure import Figure

_ROWS = {"vx": "v_x", "vy": "v_y", "vz": "v_z"} | {f"w{x}": rf"\omega_{x}" for x in "xyz"}
IN_THE_PLANE = "Angles are anticlockwise, and $p = (x, y)$ is the tool's position."
CONVENTIONS = {
    "modified": "the modified (Craig's) DH convention, where "
    r"$T_{i-1,i} = R_x(\alpha_{i-1}) D_x(a_{i-1}) R_z(\theta_i) D_z(d_i)$",
    "standard": "the standard DH convention, where "
    r"$T_{i-1,i} = R_z(\theta_i) D_z(d_i) D_x(a_i) R_x(\alpha_i)$",
}
SHORT_FORMS = r"You may write $c_1$ for $\cos q_1$, $s_{12}$ for $\sin(q_1 + q_2)$, and so on."


def about_an_arm(
    draw: SeededRandom, builds: str, convention: str, task: str, topic: str = "jacobian"
) -> Question:
    """Draw one of some builds, listed with commas. The working so far leads to the step J."""
    build = draw.pick(builds.split(","))
    if "vz" not in task:
        lengths = link_lengths(draw, build)
        question = in_the_plane(planar_arm(build, lengths, convention, task))
        question.say(f"A planar arm has {in_links(build, lengths)} {IN_THE_PLANE}")
        return question
    arm = spatial_arm(draw, build, convention, task)
    question = Question(derived(arm, topic, rows=arm.task))
    question.work.name_values(p=Of("O_e"))
    question.say(*with_table(arm))
    question.figure = Figure(arm, on_show(arm), link_frames=True)
    return question


def in_the_plane(arm: Arm) -> Question:
    question = Question(derived(arm, "jacobian", rows=arm.task))
    steps = question.work.steps
    steps.update({name: replace(step, label="") for name, step in steps.items()})
    why = "Differentiate $p$ by each joint in turn, which gives a column for each."
    why += " The last row has a 1 for each joint that turns." * ("wz" in arm.task)
    question.work.step(
        "p", "p", "Add up the links.", _tool_position, arm=arm, q=np.array(arm.symbols)
    )
    question.work.route("p", lambda O_e: O_e[:2])
    steps["J"] = replace(steps["J"], label="J", why=why)
    question.work._headings = [(x, "") for x, _ in question.work._headings]
    question.work.shown_before["J"] = ["p"]
    # An arm that is given in words has no DH frames to get wrong.
    question.work.shares = lambda slip: not slip.needs_frames
    question.figure = Figure(arm, on_show(arm), is_planar=True)
    return question


def _tool_position(arm: Arm, q: Array) -> Array:
    return arm.pose(q)[:2, 3]


def on_show(arm: Arm) -> Array:
    """A pose in which no link hides another."""
    return np.where(arm.prismatic, 2, np.radians([30, 45, 40, 35, 30][: arm.n]))


def kinds(arm: Arm) -> str:
    return "".join("P" if slides else "R" for slides in arm.prismatic)


def variable(arm: Arm, i: int) -> str:
    """Of joint i, from 0."""
    return f"{'d' if arm.prismatic[i] else 'q'}_{i + 1}"


def joints(arm: Arm) -> str:
    return "(" + ", ".join(variable(arm, i) for i in range(arm.n)) + ")"


def task_rows(arm: Arm) -> str:
    return "(" + ", ".join(_ROWS[row] for row in arm.task) + ")"


def named(letter: str, values: Any) -> str:
    """Such as "$v_A = (1, 2)$ and $v_B = (0, 3)$"."""
    *others, last = (f"${letter}_{x} = {tex(y)}$" for x, y in zip("ABCD", values, strict=False))
    return f"{', '.join(others)} and {last}"


def with_table(arm: Arm) -> list[str]:
    k = "{i-1}" if arm.convention == "modified" else "i"
    rows = []
    for i, row in enumerate(arm.dh or ()):
        cells = [str(i + 1), *map(tex, (row.alpha, row.a, row.d, row.theta))]
        moving = 3 if row.prismatic else 4
        offset = "" if cells[moving] == "0" else f" + {cells[moving]}".replace("+ -", "- ")
        cells[moving] = variable(arm, i) + offset
        rows.append(" & ".join(cells))
    table = rf"i & \alpha_{k} & a_{k} & d_i & \theta_i \\ \hline " + r" \\ ".join(rows)
    last, place = rf"frame $\{{{arm.n}\}}$", arm.tool[:3, 3]
    tool = f"has the axes of {last}, and its origin is at ${tex(place)}$ in that frame"
    return [
        f"The {kinds(arm)} arm shown has joint variables $q = {joints(arm)}$, and this table in "
        f"{CONVENTIONS[str(arm.convention)]}.",
        rf"$$\begin{{array}}{{c|cccc}} {table} \end{{array}}$$",
        rf"The tool's frame $\{{e\}}$ {tool if place.any() else f'is {last}'}. The base frame is "
        r"$\{0\}$, and $p$ is the position of the tool's origin in it.",
    ]


def in_links(build: str, lengths: list[float], base: str = "the base") -> str:
    """The rest of a sentence that begins "A planar arm has", and those that follow it."""
    words, sentences = build.split(), []
    names = [f"{'q' if word[0] == 'R' else 'd'}_{i}" for i, word in enumerate(words, 1)]
    heading, start = f"the $x$ axis of {base}", f"the origin of {base}"
    for i, (word, length, name) in enumerate(zip(words, lengths, names, strict=True), 1):
        if word[0] == "R":
            sentence = f"Joint {i}, at {start}, turns link {i} to the angle ${name}$ from {heading}"
            heading = f"link {i}"
            sentence += f"; that link is {length} m long." if length else "; that link is a rail."
            start = f"the end of link {i}" if length else f"joint {i}"
        else:
            way = "along" if word[0] == "P" else "at a right angle anticlockwise from"
            way = (
                f"along the $y$ axis of {base}" if word[0] == "Q" and i == 1 else f"{way} {heading}"
            )
            sentence = f"Joint {i} slides by ${name}$ from {start}, {way}."
            start = "the end of that slide"
        sentences.append(sentence)
    return (
        f"joint variables $q = ({', '.join(names)})$. {' '.join(sentences)} "
        f"The tool is at {start}, and points along {heading}."
    )


def ask_for_jacobian(question: Question, marks: int = 4) -> None:
    arm = question.work.arm
    question.ask(
        "J",
        marks,
        f"Find the {len(arm.task)}×{arm.n} Jacobian $J(q)$ that gives the tool's "
        rf"${task_rows(arm)} = J \dot q$, in the base's axes. {SHORT_FORMS}",
        "Write down the tool's position $p(q)$ first.",
        r"A joint that turns about $z$ through $o$ gives $v = z \times (p - o)$ and $\omega = z$. "
        r"One that slides gives $v = z$ and $\omega = 0$.",
    )
