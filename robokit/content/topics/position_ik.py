"""Inverse kinematics for a point: a formula, every solution, joint limits, and odd targets."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import sympy

from robokit.arms.arm import Arm
from robokit.content.topics.shared.arm_statements import (
    joints,
    named,
    on_show,
    variable,
    with_table,
)
from robokit.content.topics.shared.random_arms import (
    Poses,
    angles_of,
    clear_solutions,
    spatial_arm,
    tip,
)
from robokit.content.topics.shared.undivided import derived, no_derivation
from robokit.engine.numerals import tex
from robokit.engine.scalars import Array
from robokit.maths.solvers.every_solution import ik_all
from robokit.transforms import wrap
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.seeded_random import SeededRandom, rounded
from robokit.tutor.working.answer_types.lists import Rows, Words
from robokit.tutor.working.derivation import Sample, given
from robokit.tutor.working.question import Question
from robokit.tutor.working.samples import numbers
from robokit.tutor.working.topic import Topic
from robokit.views.exam.figure import Figure

# A build, and its joint that has two values which follow from the target alone.
BUILDS = {
    1: [("Ra Ra", 2), ("Ra Ra", 2), ("Rt P", 2), ("Rat P", 2)],
    2: [("R Pt P", 3), ("Ra Pt P", 3), ("Ra Ra P", 2), ("P Ra Ra", 3), ("Ra P Ra", 3)],
    3: [
        ("Rdt Ra Ra", 1),
        ("Rdt Rt P", 1),
        ("Rat Rt P", 1),
        ("Rdt P Ra", 3),
        ("Rdt Ra P", 2),
        ("Rt Rdt P", 1),
        ("Rat Ra Ra", 1),
    ],
}
TURN_LIMITS = np.radians([(-90, 90), (0, 150), (-150, 0), (-45, 135), (-120, 120)])
SLIDE_LIMITS = np.array([(0, 6), (1, 5), (-2, 6)])
COUNTS = Words(("0", "1", "2", "3", "4", "infinite"))


def draw_1(draw: SeededRandom, level: int, convention: str) -> Question:
    build, joint = draw.pick(BUILDS[level])
    arm = spatial_arm(draw, build, convention, "vx vy" if level == 1 else "vx vy vz")
    count = 4 if level == 3 else 2
    target = draw.until(
        lambda: draw.vector(arm.n, 5), lambda p: len(clear_solutions(arm, p)) == count
    )
    found = clear_solutions(arm, target)
    limits = draw.until(
        lambda: np.array([draw.pick(SLIDE_LIMITS if x else TURN_LIMITS) for x in arm.prismatic]),
        lambda limits: (
            0 < len(_within(arm, found, limits)) < count
            and rounded(np.abs(found[..., None] - limits).min()) > 0.05
        ),
    )
    poses = Poses(arm)
    special = sorted({tuple(p) for p in tip(arm, poses.all[poses.lost > 0])})
    points = draw.shuffled(
        [*draw.shuffled(special)[:2], draw.vector(arm.n, 9, zeros=1), draw.vector(arm.n, 3)][:3]
    )

    question = Question(derived(arm, "ik"))
    question.work.givens |= {"target": target, "limits": limits, "points": points, "joint": joint}
    question.figure = Figure(arm, on_show(arm), link_frames=True)
    xyz = sympy.symbols("x y z")[: arm.n]
    question.say(
        *with_table(arm),
        f"The tool must be placed at $p = {xyz}$. No joint has limits until part (c).",
    )
    steps, i = question.work.steps, joint - 1
    order = [int(name[2:]) - 1 for name, x in steps.items() if name[:2] == "q_" and x.label]
    roots = {k: question.solution[f"q_{k + 1}"] for k in order}
    notation = question.work.notation = Notation(None, xyz, **{f"p{x}": x for x in xyz})
    question.work.fitted = lambda x: dict(
        zip(xyz, arm.pose([*x.values()])[: arm.n, 3], strict=True)
    )
    question.work.shares = lambda slip: False
    steps["p"] = replace(
        steps["p"], why="Multiply the links' transforms, and take the last column."
    )

    name = variable(arm, i)
    form = Rows((not arm.prismatic[i],))
    question.work.step(
        "formula",
        name,
        "Each sign gives one value.",
        given,
        value=np.array(roots[i])[:, None],
        form=form,
    )
    question.work.shown_before["formula"] = ["p", f"q_{joint}"]
    text = (
        f"Find formulas for both values of ${name}$, in terms of the target's coordinates alone. "
        f"You may use atan2(y, x) and $\\pm$."
    )
    question.ask(
        "formula",
        3,
        text,
        "Write out $p(q)$. Which entry, ratio or sum of squares holds no other joint?",
        f"${name}$ follows from one equation, which has two roots.",
    )

    def every_solution(values: Array, point: Array) -> Array:
        known: list[Any] = [
            {**dict(zip(xyz, point, strict=True)), arm.symbols[i]: x} for x in values.flat
        ]
        for k in (k for k in order if k != i):
            known = [
                x | {arm.symbols[k]: numbers(root, x, notation)} for x in known for root in roots[k]
            ]
        q = np.array([[x[q] for q in arm.symbols] for x in known])
        return np.where(arm.prismatic, q, wrap(q))[np.isfinite(q).all(axis=1)]

    question.work.at("values", name, "formula", target, xyz)
    question.work.shown_before["values"] = [f"q_{k + 1}" for k in order]
    why = "Work out the other joints for each value in turn."
    question.work.step(
        "solutions", "q", why, every_solution, point=target, form=Rows(angles_of(arm))
    )
    text = (
        f"Find every solution ${joints(arm)}$ for $p^* = {tex(target)}$. A slider's variable may "
        f"be negative."
    )
    question.ask(
        "solutions",
        4,
        text,
        f"There are {count}. Use atan2, so that each angle is in the right quadrant.",
    )

    why = r"Bring each angle to between $-\pi$ and $\pi$, and compare."
    question.work.step(
        "allowed",
        "q",
        why,
        lambda solutions: _within(arm, solutions, limits),
        form=Rows(angles_of(arm)),
    )
    ranges = ", ".join(
        rf"${tex(low)} \le {variable(arm, k)} \le {tex(high)}$"
        for k, (low, high) in enumerate(limits)
    )
    question.ask(
        "allowed",
        1,
        f"Which of those solutions meet the limits {ranges}? Write them out.",
        "Every joint of a solution must be within its limits.",
    )

    why = (
        "A root that is not real gives none, a root that is 0 joins two, and atan2(0, 0) leaves "
        "a joint free."
    )
    question.work.step(
        "counts",
        r"\text{solutions}",
        why,
        lambda: np.array([_count(arm, p) for p in points]),
        form=COUNTS,
    )
    text = (
        f"With no limits, how many solutions has each of {named('p', points)}? Answer with a "
        f"number, or 'infinite'. Angles a whole turn apart count as one."
    )
    question.ask("counts", 2, text, "Put each point into your formulas, and see what goes wrong.")

    def fit_the_formula(formula: Callable[[Sample], Array], counts: Array) -> bool:
        """Each count is the true one, or the one that the student's own formula gives."""
        own = []
        for point in np.array(points):
            values = formula(dict(zip(xyz, point, strict=True)))
            own.append(_count_distinct(arm, every_solution(values, point)))
        true = question.runs[0]["counts"]
        return counts[0].shape == true.shape and bool(
            np.all((counts[0] == own) | (counts[0] == true))
        )

    question.work.agrees["counts"] = "formula", fit_the_formula
    return question


def _within(arm: Arm, q: Array, limits: Array) -> Array:
    q = np.where(arm.prismatic, q, wrap(q))
    return q[np.all((limits[:, 0] <= q) & (q <= limits[:, 1]), axis=1)]


def _count_distinct(arm: Arm, q: Array) -> int:
    off = q[:, None] - q
    is_same = np.abs(np.where(arm.prismatic, off, wrap(off))).max(axis=-1) < 1e-6
    return int(np.sum(~np.tril(is_same, -1).any(axis=1)))


def _count(arm: Arm, point: Any) -> int:
    found = ik_all(arm, np.array(point))
    return COUNTS.options.index("infinite" if found.free.any() else str(found.count))


TOPIC = Topic("Inverse kinematics for a position", "07", no_derivation, draws=(draw_1,))
