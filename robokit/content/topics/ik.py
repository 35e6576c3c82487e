"""Inverse kinematics as on paper: find an equation that holds one unknown joint (lecture 07).

The formulas come from shared/elimination.py, and the list of solutions from `ik_all`.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np
import sympy

from robokit.arms.arm import Arm, linkage_of, typical
from robokit.arms.task import LINEAR
from robokit.content.topics import pose
from robokit.content.topics.shared.elimination import Elimination, KnownPoint, SolvedJoint
from robokit.content.topics.shared.givens import AnyArray
from robokit.content.topics.shared.ik_algebra import formula_lines, joint_lines, remarks
from robokit.content.topics.shared.ik_numbers import number_lines
from robokit.content.topics.shared.joint_limits import Limits, limit_lines, numeric_limits, within
from robokit.content.topics.shared.link_transforms import has_base, name
from robokit.content.topics.shared.meanings import MEANINGS
from robokit.content.topics.shared.substitution import Lengths
from robokit.engine.checks import as_array, as_rotations
from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import Array, Values, exact_angle, holds_sympy
from robokit.engine.typeset.by_hand import latex
from robokit.transforms import rot_z, transform
from robokit.tutor.working.algebra import AlgebraLine, Equation, Folded, Side
from robokit.tutor.working.answer_types.joint_values import Goal, JointFormula, SolutionList
from robokit.tutor.working.answer_types.lists import Rows, Words
from robokit.tutor.working.derivation import Derivation, Of, given
from robokit.tutor.working.exact_values import ExactValues
from robokit.tutor.working.topic import Topic

Steps = list[KnownPoint | SolvedJoint]
_MOST_SOLUTIONS = 16


class _Count(Words):
    """A number of solutions, or the word "infinite"."""

    def said(self, places: Any) -> str:
        return str(places)


_COUNT = _Count((*map(str, range(_MOST_SOLUTIONS + 1)), "infinite"))


def derive(
    work: Derivation,
    arm: Arm,
    *,
    target: AnyArray = None,
    heading: Values | None = None,
    lengths: Lengths = None,
    limits: Limits = None,
) -> None:
    """Solve for one joint at a time, and list every solution.

    `lengths` has numbers for the arm's symbols, to put in with the target's. `limits` has a row
    (low, high) for each joint, and asks which solutions are within them.
    """
    goal, steps = add_formulas(work, target, heading, lengths)
    solved = [step for step in steps if isinstance(step, SolvedJoint)]
    text = ""
    if left := [str(i + 1) for i in range(arm.n) if i not in [x.joint for x in solved]]:
        text = f"No short equation holds just one of the joints that are left ({', '.join(left)}). "
        if arm.n > len(goal.rows) and goal.R is None:
            text += "There are more joints than equations, so one can be chosen freely."
        else:
            text += "They have to be found together, which in general leads to a quartic."
    if not goal.is_in_numbers:
        text += " For the solutions in numbers, give a target, and lengths for the arm's symbols."
    work.section("The solutions", text.strip())
    rows = cache(lambda: goal.found.q if goal.is_in_numbers else goal.formulas(steps))
    label, form = "q" * goal.is_in_numbers, SolutionList(goal)
    work.add("q", given, {"value": Of("p")}, label=label, exact=rows, form=form)
    work.show_algebra("q", lambda _: solution_lines(goal, steps))
    work.hint("q", "Put in the numbers, and follow each choice of sign through the later joints.")
    work.result = work.aliases["solutions"] = "q"
    if goal.is_in_numbers or not left:
        _add_count(work, goal, solved)
    if limits is not None and not goal.is_in_numbers:
        raise TypeError("The option limits needs numbers for the target and the arm's lengths.")
    if goal.is_in_numbers and (limits is not None or not goal.found.within_limits.all()):
        bounds = numeric_limits(arm.limits if limits is None else limits, goal.lengths)
        allowed = goal.found.q[within(goal.found, arm, bounds)]
        work.section("The joint limits")
        why, angles = "Compare each joint with its limits.", Rows((*~arm.prismatic,))
        work.step("allowed", "q" * bool(len(allowed)), why, given, value=allowed, form=angles)
        shown_with = "allowed" if len(allowed) else "count"
        work.show_after(shown_with, lambda _: limit_lines(goal.found, arm, bounds))
        work.hint("allowed", "Every joint of a solution must be within its limits.")


def solution_lines(goal: Goal, steps: Steps) -> Iterator[AlgebraLine]:
    """Put the numbers into the formulas."""
    known = [f"${latex(x)} = {latex(value)}$" for x, value in goal.numbers.items()]
    yield f"Put in {', '.join(known)}."
    yield from number_lines(goal, steps)
    if goal.found.count:
        yield "So, with angles in radians:"


def formulas_for(arm: Arm, *, is_pose: bool) -> tuple[Goal, Steps, list[AlgebraLine]]:
    """Solve an arm for another topic. Return the goal, the formulas and their derivation."""
    goal, steps = add_formulas(Derivation("", {}, arm), np.zeros(3), 0.0 if is_pose else None)
    return goal, steps, [_described(goal), *formula_lines(steps, goal.in_joints)]


def counting_lines(
    goal: Goal, steps: Steps, targets: Array, limits: Array | None = None
) -> Iterator[AlgebraLine]:
    """Count the solutions at each target, which is a point or (x, y, φ)."""
    for target in targets:
        here, written = goal_at(goal, target), f"$({', '.join(map(latex, target))})$"
        yield Folded(f"The numbers for {written}", number_lines(here, steps))
        if here.found.free.any():
            yield f"At {written} a joint is free, so there are infinitely many."
        else:
            yield f"At {written} the formulas give {here.found.count or 'none'}."
        if limits is not None and np.isfinite(limits).any():
            yield from limit_lines(here.found, goal.arm, limits)


def goal_at(goal: Goal, target: Array) -> Goal:
    """Give a goal other numbers: a point, or a point and then a heading."""
    if goal.R is None:
        return replace(goal, target=target)
    return replace(goal, target=target[:-1], heading=float(target[-1]))


def _add_count(work: Derivation, goal: Goal, solved: list[SolvedJoint]) -> None:
    factors = [len(step.roots) for step in solved]
    count: int | str = prod(factors)
    if goal.is_in_numbers:
        count = "infinite" if goal.found.free.any() else int(goal.found.count)

    def lines(_: Any) -> Iterator[AlgebraLine]:
        if len(solved) == goal.arm.n:
            each = ", ".join(f"{len(step.roots)} for ${latex(step.q)}$" for step in solved)
            yield f"The joints' signs are chosen independently, so multiply the counts: {each}."
            times = Side(r" \times ".join(map(str, factors)), prod(factors))
            yield Equation(r"\text{at most}", times, prod(factors))
        if count == "infinite":
            yield "Here a joint is free, so its row stands for a whole family."
        elif goal.is_in_numbers and count != prod(factors):
            yield "Count only the values that are real and different, and that reach the target."
        elif not goal.is_in_numbers:
            yield "That is the count strictly inside each reach condition, and in no special case."

    place = np.array([_COUNT.options.index(str(count))])
    label = r"\text{solutions}"
    work.step("count", label, "", given, value=place, form=_COUNT, exact=lambda: count)
    work.show_algebra("count", lines)
    work.hint("count", r"How many of your formulas hold a $\pm$? Are all their roots real?")


def _described(goal: Goal) -> str:
    needs = []
    if goal.rows:
        needs.append(f"its origin at $({', '.join(latex(goal.p[i]) for i in goal.rows)})$")
    if goal.phi in goal.symbols:
        needs.append(f"the heading ${latex(goal.phi)}$")
    elif goal.R is not None:
        needs.append("a rotation with the entries $r_{ij}$")
    return (
        f"The tool must have {' and '.join(needs)}. "
        "Look for an equation in which only one joint is unknown."
    )


def add_formulas(
    work: Derivation,
    target: Array | None = None,
    heading: Values | None = None,
    lengths: dict[Any, float] | None = None,
) -> tuple[Goal, Steps]:
    """Add the tool's pose, and a step for each joint that has a formula. Return what was found."""
    arm, goal = work.arm, _goal(work.arm, target, heading, lengths or {})
    pose.derive(work, arm)
    work.fold_so_far()
    solution = ExactValues(work)
    steps: Steps = []
    if not solution.is_too_long("T_0e"):
        frames = [*range(arm.n + 1), "e"]
        links = [solution[name("T", a, b)] for a, b in pairwise(frames)]
        base = solution["T_w0"] if has_base(arm) else sympy.eye(4)
        steps = Elimination(goal, base, links).steps()
        T = solution[work.result]
        goal.in_joints = dict(zip(goal.p, T[:3, 3], strict=True))
        if goal.phi in goal.symbols:
            goal.in_joints[goal.phi] = _heading_of(arm)
        elif goal.R is not None:
            goal.in_joints.update(zip(goal.R.flat, T[:3, :3], strict=True))
    points = [step for step in steps if isinstance(step, KnownPoint)]
    goal.points = {x: value for step in points for x, value in step.entries.items()}
    goal.in_joints |= goal.points
    also = {f"p{axis}": x for axis, x in zip("xyz", goal.p, strict=True) if x.is_Symbol}
    work.add_symbols([*goal.symbols, *goal.points], **also)

    work.section("One joint at a time", _described(goal))
    solved = []
    for step in steps:
        if isinstance(step, KnownPoint):
            value = sympy.Matrix(list(step.entries.values()))
            form = JointFormula(goal, None, [*step.entries.items()], of=list(step.entries))
            key = step.name
        else:
            value, key = step.roots, f"q_{step.joint + 1}"
            form = JointFormula(goal, step.joint, [(step.q, step.shown_root)])
            solved.append(step.joint)
            _explain_joint(work, key, step, goal)
        exact = partial(given, value)
        work.add(key, given, {"value": Of("p")}, label=key, why=step.why, exact=exact, form=form)
    for i, q in enumerate(arm.symbols):
        work.aliases |= {str(q): f"q_{i + 1}", f"theta_{i + 1}": f"q_{i + 1}"}
        hidden = {} if i in solved else {"q": q}
        hidden |= {} if arm.prismatic[i] else {"c": sympy.cos(q), "s": sympy.sin(q)}
        for letter, x in hidden.items():
            form, exact = JointFormula(goal, i, [], of=None if x == q else [x]), partial(given, x)
            work.add(f"{letter}_{i + 1}", given, {"value": Of("p")}, exact=exact, form=form)
    return goal, steps


def _explain_joint(work: Derivation, key: str, step: SolvedJoint, goal: Goal) -> None:
    work.show_algebra(key, lambda _: joint_lines(step, goal.in_joints))
    work.show_after(key, lambda _: remarks(step))
    work.hint(key, f"Look for an equation in which ${latex(step.q)}$ is the only unknown.")


def _heading_of(arm: Arm) -> Any:
    """Return the tool's heading in terms of the joints, which all turn about z or −z."""
    numeric, zeros = typical(arm)[0], np.zeros(arm.n)
    ways = np.rint(numeric.axes(zeros).directions[:, 2] * ~arm.prismatic).astype(int)
    start = exact_angle(float(np.arctan2(*numeric.pose(zeros)[1::-1, 0])))
    return start + sum(int(k) * q for k, q in zip(ways, arm.symbols, strict=True))


def _wrist_pose(arm: Arm, R: Array) -> Array:
    """Return the pose that a wrist's tool has when its rotation is R."""
    (directions, points), home = arm.axes(np.zeros(arm.n)), arm.pose(np.zeros(arm.n))
    across = np.eye(3) - directions[:, :, None] * directions[:, None]
    centre = np.linalg.pinv(across.sum(axis=0)) @ np.einsum("kij,kj->i", across, points)
    if arm.prismatic.any() or not np.allclose(np.einsum("kij,kj->ki", across, points - centre), 0):
        raise ValueError(
            "A 3×3 target needs a wrist, whose axes all meet in one point. For this arm, expected "
            "one pose, or one point."
        )
    return transform(rotation=R, translation=centre + R @ home[:3, :3].T @ (home[:3, 3] - centre))


def _goal(
    arm: Arm, target: Array | None, heading: Values | None, lengths: dict[Any, float]
) -> Goal:
    """Return the target in symbols, with the numbers that were given for them."""
    is_wrist = not set(arm.task) & set(LINEAR)
    if target is not None and target.shape == (3, 3):  # No length changes a rotation.
        lengths = lengths or dict.fromkeys(linkage_of(arm).dimensions, 1.0)
        rotation = as_rotations("target", target, symbols=False)
        target, is_wrist = _wrist_pose(arm.subs(lengths), rotation), True
    linear = [row for row in LINEAR if row in arm.task]
    turns_about_z = set(arm.task) - set(LINEAR) == {"wz"}
    if target is None:
        is_pose = len(linear) < len(arm.task)
    else:
        is_pose = target.shape == (4, 4) or heading is not None
        if target.shape not in [(4, 4), (3,), (len(linear),)]:
            raise ValueError(f"target has shape {target.shape}; expected one pose, or one point.")
    numeric, q = typical(arm)
    taken = set(map(str, linkage_of(arm).dimensions))
    p = [sympy.Symbol(f"p_{x}" if taken & set("xyz") else x) for x in "xyz"]
    rows = [LINEAR.index(row) for row in linear] if len(linear) == 2 else [0, 1, 2]
    rows = [] if is_wrist and is_pose else rows
    phi = sympy.Symbol("phi")
    entries = [] if target is None else [*target.flat]
    entries += [] if heading is None else [*as_array("heading", heading).flat]
    if holds_sympy(np.array(entries)) and sympy.Tuple(*entries).free_symbols:
        own = [x for x in entries if getattr(x, "is_Symbol", False)]
        if len(set(own)) != len(rows) + (heading is not None) or len(own) > 4:
            raise ValueError(
                "The target mixes symbols with other things; expected numbers, or a point with "
                "a symbol for each entry. Leave out target for the general solution."
            )
        for i, x in zip(rows, own, strict=False):
            p[i] = x
        phi, target, heading = own[-1] if heading is not None else phi, None, None
    R = None
    if is_pose and turns_about_z:
        home = numeric.pose(0 * q[0])[:3, :3]
        with plain_arrays():
            start = exact_angle(float(np.arctan2(home[1, 0], home[0, 0])))
            R = rot_z(np.array(phi)) @ (rot_z(-float(start)) @ home).round(12)
    elif is_pose:
        R = np.array(sympy.symbols("r1:4(1:4)")).reshape(3, 3)
    given_target = None if target is None else target.astype(float)
    goal = Goal(arm, p, rows, R, phi, given_target, heading, lengths=lengths)
    goal.solve(numeric, numeric.pose(q[0]))  # This refuses an arm with no closed form.
    return goal


_MEANINGS = {
    "target": "A point, pose or rotation. Leave it empty for formulas",
    "heading": "The tool's angle, for a planar arm",
}
TOPIC = Topic(
    "Every solution of the inverse kinematics",
    "07",
    derive,
    meanings=MEANINGS | _MEANINGS,
    example={"arm": "Rz(q1) Tx(l1) Rz(q2) Tx(l2)", "target": "1, 1", "lengths": "l1 = 1, l2 = 1"},
)
