"""From a drawing to a DH table, and on to the tool's pose in the world."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.dh import dh_link, with_joint_value
from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import (
    CONVENTIONS,
    SHORT_FORMS,
    joints,
    kinds,
    variable,
)
from robokit.content.topics.shared.random_arms import RIGHT, Poses, right_angled, spatial_arm
from robokit.content.topics.shared.undivided import blank_question, no_derivation
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import friendly, tex
from robokit.transforms import inverse, rot_z, transform
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.tables import DHTableAnswer
from robokit.tutor.working.derivation import Of, Sample, given
from robokit.tutor.working.question import Question
from robokit.tutor.working.topic import Topic
from robokit.views.exam.figure import Figure

WORDS = ("Ra", "Rda", "Rdt", "Rat", "Rdat", "Pt", "Pat", "Pa")
LAST_WORDS = ("Ra", "Rda", "P", "Pa")
# Joints, twists and offsets. There are as many lengths as joints.
SIZES = {1: (3, 1, 0), 2: (3, 2, 1), 3: (4, 2, 1)}
_FRAMES = {
    "modified": "Put $z_i$ on joint $i$, and $x_i$ along the common normal to the next axis.",
    "standard": "Put $z_{i-1}$ on joint $i$, and $x_i$ along the common normal from $z_{i-1}$.",
}

BASE_LEFT_OFF = KnownMistake("base left off", "This is in {0}, not in the world.")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    n, twists, offsets = SIZES[level]
    words = draw.until(
        lambda: [*(draw.pick(WORDS) for _ in range(n - 1)), draw.pick(LAST_WORDS)],
        lambda words: _count(words, "t") == twists and _count(words, "da") == n,
    )
    require(_count(words, "R") >= n - 1)
    words[draw.between(1, n - 1)] += "o" * offsets
    R_w0 = rot_z(draw.sign() * RIGHT).round() if level == 1 else right_angled(draw)
    T_w0 = transform(rotation=R_w0, translation=draw.vector(3, 4, zeros=1))
    arm = spatial_arm(draw, " ".join(words), convention, "vx vy vz", T_w0)
    q = draw.pick([x for x in Poses(arm).regular if x.all()])

    question = blank_question(arm)
    question.work.notation = Notation(arm, [])
    question.work.givens |= {"q": q}
    question.figure = Figure(arm, np.zeros(n))
    question.say(*_described(arm))
    _ask_for_table(question, arm)

    def link(row: Array) -> Array:
        alpha, a, d, theta = row
        return dh_link(alpha, a, d, theta, convention)

    tool, links = friendly(arm.tool), [Of(f"T_{i}") for i in range(n)]
    for i in range(n):
        why = "" if i else "Each row gives a link's transform."
        row = Of("table", lambda table, i=i: table[i])  # type: ignore[misc]
        question.work.step(f"T_{i}", f"T_{{{i}{i + 1}}}", why, link, row=row)
    chain: dict[str, Any] = {"links": links, "tool": Of("tool")}
    question.work.name_values(tool=tool)
    why = "Multiply outwards" + f", and end with the tool's offset in frame $\\{{{n}\\}}$" * bool(
        arm.tool[0, 3]
    )
    question.work.step(
        "T", "T_{0e}", f"{why}.", lambda links, tool: reduce(np.matmul, [*links, tool]), **chain
    )
    question.work.mistake("T", known.TOOL_LEFT_OFF, lambda links: reduce(np.matmul, links), **chain)
    question.work.mistake(
        "T",
        known.CHAIN_MULTIPLIED_BACKWARDS,
        lambda links, tool: reduce(np.matmul, [*links[::-1], tool]),
        **chain,
    )
    question.work.step("p", "p", "The position is the last column of $T_{0e}$.", lambda T: T[:3, 3])
    text = rf"Find the position $p(q)$ of the tool's origin in frame $\{{0\}}$. {SHORT_FORMS}"
    question.ask("p", 3, text, "Test your result at $q = 0$, against the drawing.")

    def is_on_the_last_link(table: Callable[[Sample], Array], p: Array) -> bool:
        """The student's last frame may not be ours."""
        if p.shape[1:] != (3,):
            return False
        frames = [reduce(np.matmul, map(link, table(sample))) for sample in question.samples]
        offsets = np.array([inverse(T) @ [*x, 1] for T, x in zip(frames, p, strict=True)])
        return bool(np.ptp(offsets, axis=0).max() < 0.02)

    question.work.agrees["p"] = "table", is_on_the_last_link
    question.work.at("p_q", "p(q^*)", "p", q)
    why = "The columns of its rotation are the axes of $\\{0\\}$, seen from the world."
    question.work.step("T_w0", "T_{w0}", why, given, value=T_w0)
    why = "Turn it into the world's axes, and add the base's origin."
    question.work.step("p_w", "p_w = R_{w0} p + o", why, lambda T_w0, p_q: (T_w0 @ [*p_q, 1])[:3])
    question.work.mistake("p_w", known.POINT_NOT_ROTATED, lambda T_w0, p_q: T_w0[:3, 3] + p_q)
    question.work.mistake(
        "T_w0",
        known.R_FOR_ITS_TRANSPOSE,
        lambda: transform(rotation=R_w0.T, translation=T_w0[:3, 3]),
    )
    text = rf"Where is the tool's origin in the world's frame $\{{w\}}$, at $q^* = {tex(q)}$?"
    question.ask("p_w", 2, text, "Write down $T_{w0}$ first.")

    question.work.at("T_q", "T_{0e}(q^*)", "T", q)
    why = "Rotations chain as transforms do."
    question.work.step(
        "R_we", "R_{we} = R_{w0} R_{0e}", why, lambda T_w0, T_q: (T_w0 @ T_q)[:3, :3]
    )
    question.work.mistake(
        "R_we", known.CHAIN_MULTIPLIED_BACKWARDS, lambda T_w0, T_q: (T_q @ T_w0)[:3, :3]
    )
    question.work.mistake("R_we", BASE_LEFT_OFF, lambda T_q: T_q[:3, :3])
    text = "Give the 3×3 rotation $R_{we}$ of the tool in the world, at the same $q^*$."
    question.ask("R_we", 2, text, "Its columns are the tool's axes, seen from the world.")
    return question


def _count(words: list[str], letters: str) -> int:
    return sum(map("".join(words).count, letters))


def _way(direction: Array, frame: str) -> str:
    i = int(np.abs(direction).argmax())
    return f"${'+' if direction[i] > 0 else '-'}{'xyz'[i]}_{frame}$"


def _described(arm: Arm) -> list[str]:
    T_0w, still = inverse(arm.base), np.zeros(arm.n)
    lines = [
        f"Joint {i + 1} slides by ${variable(arm, i)}$ along {_way(T_0w[:3, :3] @ z, '0')}."
        if arm.prismatic[i]
        else f"Joint {i + 1} turns by ${variable(arm, i)}$ about {_way(T_0w[:3, :3] @ z, '0')}, "
        f"through ${tex(rounded(T_0w @ [*o, 1])[:3])}$."
        for i, (z, o) in enumerate(zip(*arm.axes(still), strict=True))
    ]
    T_0e, base = rounded(T_0w @ arm.pose(still))[:3], arm.base[:3]
    return [
        f"The {kinds(arm)} arm shown has joint variables $q = {joints(arm)}$. At $q = 0$ its "
        r"joints lie as follows in the base frame $\{0\}$. Turns follow the right-hand rule.",
        " ".join(lines) + rf" The tool's frame $\{{e\}}$ has its origin at ${tex(T_0e[:, 3])}$, "
        f"with $x_e$ along {_way(T_0e[:, 0], '0')} and $z_e$ along {_way(T_0e[:, 2], '0')}.",
        rf"In the world's frame $\{{w\}}$, the origin of $\{{0\}}$ is at ${tex(base[:, 3])}$, "
        f"with $x_0$ along {_way(base[:, 0], 'w')} and $z_0$ along {_way(base[:, 2], 'w')}.",
    ]


def _table(arm: Arm, *, twist: int = 1, offset: int = 1) -> Array:
    rows = []
    for row, q in zip(arm.dh or (), arm.symbols, strict=True):
        alpha, a, d, theta = friendly([twist * row.alpha, row.a, row.d, offset * row.theta])
        rows.append([alpha, a, *with_joint_value(theta, d, q, row.prismatic)[::-1]])
    return np.array(rows)


def _ask_for_table(question: Question, arm: Arm) -> None:
    convention = str(arm.convention)
    other, k = ("standard", "{i-1}") if convention == "modified" else ("modified", "i")
    columns, table = rf"(\alpha_{k}, a_{k}, d_i, \theta_i)", _table(arm)
    why = f"{_FRAMES[convention]} Other choices of frames give other tables, which are as good."
    question.work.step("table", columns, why, given, value=table, form=DHTableAnswer(arm))
    shifted = table.copy()
    shifted[:, :2] = np.roll(table[:, :2], -1 if other == "standard" else 1, axis=0)
    for name, wrong in [
        (known.TWIST_SIGN, _table(arm, twist=-1)),
        (known.JOINT_OFFSET_LOST, _table(arm, offset=0)),
        (known.STANDARD_DH_FOR_MODIFIED, shifted)
        if other == "standard"
        else (known.MODIFIED_DH_FOR_STANDARD, shifted),
    ]:
        question.work.mistake("table", name, given, value=wrong)
    question.ask(
        "table",
        4,
        rf"Keep frame $\{{0\}}$, assign frames $\{{1\}}$ to $\{{{arm.n}\}}$ in "
        f"{CONVENTIONS[convention]}. Give the table: a row ${columns}$ for each joint. Write each "
        "joint's variable in its place, with any offset, as in $q_1 + \\pi/2$.",
        r"$\alpha$ and $a$ take one $z$ to the next, about and along $x$. $\theta$ and $d$ take "
        "one $x$ to the next, about and along $z$.",
    )


TOPIC = Topic("DH frames and direct kinematics", "00", no_derivation, draws=(draw_1,))
