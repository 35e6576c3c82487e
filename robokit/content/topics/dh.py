"""From a drawing to a DH table, and on to the tool's pose in the world."""

from collections.abc import Callable
from functools import partial, reduce
from operator import itemgetter

import numpy as np

from robokit.arms.arm import Arm, require_numbers
from robokit.arms.dh import dh_link, with_joint_value
from robokit.content.mistakes import catalogue as known
from robokit.content.topics.shared.arm_statements import (
    CONVENTIONS,
    SHORT_FORMS,
    joints,
    kinds,
    variable,
)
from robokit.content.topics.shared.givens import (
    OptionalJointNumbers,
)
from robokit.content.topics.shared.link_transforms import (
    has_base,
    is_standard,
    product,
    symbol,
)
from robokit.content.topics.shared.random_arms import RIGHT, Poses, right_angled, spatial_arm
from robokit.engine.scalars import Array
from robokit.engine.typeset.numerals import friendly, tex
from robokit.transforms import inverse, rot_z, transform
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded
from robokit.tutor.working.answer_types.tables import DHTableAnswer
from robokit.tutor.working.derivation import (
    Derivation,
    Of,
    Sample,
    given,
    origin,
    rotation,
    rotation_back,
)
from robokit.tutor.working.question import Question, samples_for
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


def derive(
    work: Derivation, arm: Arm, *, convention: str | None = None, q: OptionalJointNumbers = None
) -> None:
    """Find a DH table, and from it the tool's pose; at q, also its pose in the world.

    The convention is by default the arm's own, or "modified" if it has no table.
    """
    require_numbers(arm)
    arm = arm.to_dh(convention or arm.convention or "modified")
    _add_table(work, arm)
    _add_tool_pose(work, arm)
    work.section("In the world")
    if q is not None:
        _add_world_pose(work, arm.base, q)
    elif has_base(arm):
        _add_base(work, arm.base)
    work.result = "table"


def _table(arm: Arm, *, twist: int = 1, offset: int = 1) -> Array:
    rows = []
    for row, q in zip(arm.dh or (), arm.symbols, strict=True):
        alpha, a, d, theta = friendly([twist * row.alpha, row.a, row.d, offset * row.theta])
        rows.append([alpha, a, *with_joint_value(theta, d, q, row.prismatic)[::-1]])
    return np.array(rows)


def _columns(convention: str) -> str:
    k = "{i-1}" if convention == "modified" else "i"
    return rf"(\alpha_{k}, a_{k}, d_i, \theta_i)"


def _add_table(work: Derivation, arm: Arm) -> None:
    convention, table = str(arm.convention), _table(arm)
    work.section("The table")
    why = f"{_FRAMES[convention]} Other choices of frames give other tables, which are as good."
    work.step("table", _columns(convention), why, given, value=table, form=DHTableAnswer(arm))
    shifted = table.copy()
    shifted[:, :2] = np.roll(table[:, :2], 1 if is_standard(arm) else -1, axis=0)
    other = (
        known.MODIFIED_DH_FOR_STANDARD.with_advice("Your α and a are each one row too late.")
        if is_standard(arm)
        else known.STANDARD_DH_FOR_MODIFIED.with_advice("Your α and a are each one row too early.")
    )
    work.mistake("table", known.LINK_TWIST_REVERSED, given, value=_table(arm, twist=-1))
    work.mistake(
        "table",
        known.JOINT_OFFSET_LOST.with_advice("Is every θ of your frames 0 when q = 0?"),
        given,
        value=_table(arm, offset=0),
    )
    work.mistake("table", other, given, value=shifted)
    work.hint(
        "table",
        r"$\alpha$ and $a$ take one $z$ to the next, about and along $x$. $\theta$ and $d$ take "
        "one $x$ to the next, about and along $z$.",
    )


def _link(row: Array, convention: str) -> Array:
    alpha, a, d, theta = row
    return dh_link(alpha, a, d, theta, convention)


def _add_tool_pose(work: Derivation, arm: Arm) -> None:
    """Add each link's transform, their product T, and the position p in frame {0}."""
    work.section("The tool's pose")
    for i in range(arm.n):
        why = "" if i else "Each row gives a link's transform."
        row = Of("table", itemgetter(i))
        work.step(f"T_{i}", symbol("T", i, i + 1), why, _link, row=row, convention=arm.convention)
    work.name_values(tool=friendly(arm.tool))
    links, why = [Of(f"T_{i}") for i in range(arm.n)], "Multiply outwards"
    if not np.allclose(arm.tool, np.eye(4)):
        why += rf", and end with the tool's offset in frame $\{{{arm.n}\}}$"
    work.step("T", "T_{0e}", f"{why}.", product, links=links)
    work.mistake("T", known.TOOL_LEFT_OFF, lambda links: reduce(np.matmul, links), links=links)
    work.mistake("T", known.CHAIN_MULTIPLIED_BACKWARDS, product, links=links[::-1])
    work.step("p", "p", "The position is the last column of $T_{0e}$.", origin)
    work.hint("p", "Test your result at $q = 0$, against the drawing.")
    work.agrees["p"] = "table", partial(_is_on_the_last_link, work, str(arm.convention))


def _is_on_the_last_link(
    work: Derivation, convention: str, table: Callable[[Sample], Array], p: Array
) -> bool:
    """Return whether p is fixed in the last frame of the student's table, which may not be ours."""
    if p.shape[1:] != (3,):
        return False
    frames = [
        reduce(np.matmul, [_link(row, convention) for row in table(sample)])
        for sample in samples_for(work)
    ]
    offsets = np.array([inverse(T) @ [*x, 1] for T, x in zip(frames, p, strict=True)])
    return bool(np.ptp(offsets, axis=0).max() < 0.02)


def _add_base(work: Derivation, T_w0: Array) -> None:
    why = "The columns of its rotation are the axes of $\\{0\\}$, seen from the world."
    work.step("T_w0", "T_{w0}", why, given, value=T_w0)
    transposed = transform(rotation=rotation_back(T_w0), translation=origin(T_w0))
    work.mistake("T_w0", known.R_FOR_ITS_TRANSPOSE, given, value=transposed)


def _add_world_pose(work: Derivation, T_w0: Array, q: Array) -> None:
    work.at("p_q", "p(q^*)", "p", q)
    _add_base(work, T_w0)
    why = "Turn it into the world's axes, and add the base's origin."
    work.step("p_w", "p_w = R_{w0} p + o", why, lambda T_w0, p_q: (T_w0 @ [*p_q, 1])[:3])
    work.mistake("p_w", known.POINT_NOT_ROTATED, lambda T_w0, p_q: origin(T_w0) + p_q)
    work.hint("p_w", "Write down $T_{w0}$ first.")
    work.at("T_q", "T_{0e}(q^*)", "T", q)
    why = "Rotations chain as transforms do."
    work.step("R_we", "R_{we} = R_{w0} R_{0e}", why, lambda T_w0, T_q: rotation(T_w0 @ T_q))
    work.mistake("R_we", known.CHAIN_MULTIPLIED_BACKWARDS, lambda T_w0, T_q: rotation(T_q @ T_w0))
    work.mistake("R_we", BASE_LEFT_OFF, lambda T_q: rotation(T_q))
    work.hint("R_we", "Its columns are the tool's axes, seen from the world.")


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    """Draw an arm that stands somewhere in the world, and a pose."""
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

    question = Question(TOPIC.derived(arm, q=q))
    question.figure = Figure(arm, np.zeros(n))
    question.say(*_described(arm))
    text = (
        rf"Keep frame $\{{0\}}$, assign frames $\{{1\}}$ to $\{{{n}\}}$ in "
        f"{CONVENTIONS[convention]}. Give the table: a row ${_columns(convention)}$ for each "
        "joint. Write each joint's variable in its place, with any offset, as in $q_1 + \\pi/2$."
    )
    question.ask("table", 4, text)
    text = rf"Find the position $p(q)$ of the tool's origin in frame $\{{0\}}$. {SHORT_FORMS}"
    question.ask("p", 3, text)
    text = rf"Where is the tool's origin in the world's frame $\{{w\}}$, at $q^* = {tex(q)}$?"
    question.ask("p_w", 2, text)
    text = "Give the 3×3 rotation $R_{we}$ of the tool in the world, at the same $q^*$."
    question.ask("R_we", 2, text)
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


TOPIC = Topic("DH frames and direct kinematics", "00", derive, draws=(draw_1,))
