"""Inverse kinematics as on paper: find an equation that holds one unknown joint (lecture 07).

The formulas come from shared/elimination.py, and the list of solutions from `ik_all`.
"""

from functools import cache, partial
from itertools import pairwise

import numpy as np
import sympy

from robokit.arms.arm import Arm, linkage_of, typical
from robokit.arms.task import LINEAR
from robokit.content.topics import pose
from robokit.content.topics.shared.elimination import Elimination, KnownPoint, SolvedJoint
from robokit.content.topics.shared.givens import AnyArray
from robokit.content.topics.shared.link_transforms import has_base, name
from robokit.engine.checks import as_array
from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import Array, Values, exact_angle, holds_sympy
from robokit.transforms import rot_z
from robokit.tutor.working.answer_types.joint_values import Goal, JointFormula, SolutionList
from robokit.tutor.working.derivation import Derivation, Of, given
from robokit.tutor.working.exact_values import ExactValues
from robokit.tutor.working.topic import Topic


def derive(
    work: Derivation, arm: Arm, *, target: AnyArray = None, heading: Values | None = None
) -> None:
    """Solve for one joint at a time, and list every solution."""
    goal, steps = add_formulas(work, target, heading)
    solved = [step.joint for step in steps if isinstance(step, SolvedJoint)]
    text = ""
    if left := [str(i + 1) for i in range(arm.n) if i not in solved]:
        text = f"No short equation holds just one of the joints that are left ({', '.join(left)}). "
        if arm.n > len(goal.rows) and goal.R is None:
            text += "There are more joints than equations, so one can be chosen freely."
        else:
            text += "They have to be found together, which in general leads to a quartic."
    if goal.is_in_numbers and not goal.found.count:
        text += " For this target the equations have no real solution."
    elif goal.is_in_numbers and left:
        text += " Here are the results."
    elif goal.is_in_numbers:
        text += " Take every choice of signs, and keep those that reach the target."
    else:
        text += (
            " Each choice of signs is one solution, if its roots are real and it reaches the "
            "target. With numbers for the arm and the target, they are listed here."
        )
    work.section("The solutions", text.strip())
    rows = cache(lambda: goal.found.q if goal.is_in_numbers else goal.formulas(steps))
    work.add(
        "q",
        given,
        {"value": Of("p")},
        label="q" * goal.is_in_numbers,
        exact=rows,
        form=SolutionList(goal),
    )
    work.result = work.aliases["solutions"] = "q"


def add_formulas(
    work: Derivation, target: Array | None = None, heading: Values | None = None
) -> tuple[Goal, list[KnownPoint | SolvedJoint]]:
    """Add the tool's pose, and a step for each joint that has a formula. Return what was found."""
    arm, goal = work.arm, _goal(work.arm, target, heading)
    pose.derive(work, arm)
    solution = ExactValues(work)
    steps: list[KnownPoint | SolvedJoint] = []
    if not solution.is_too_long("T_0e"):
        frames = [*range(arm.n + 1), "e"]
        links = [solution[name("T", a, b)] for a, b in pairwise(frames)]
        base = solution["T_w0"] if has_base(arm) else sympy.eye(4)
        steps = Elimination(goal, base, links).steps()
    points = [step for step in steps if isinstance(step, KnownPoint)]
    goal.points = {x: value for step in points for x, value in step.entries.items()}
    also = {f"p{axis}": x for axis, x in zip("xyz", goal.p, strict=True) if x.is_Symbol}
    work.add_symbols([*goal.symbols, *goal.points], **also)

    work.section("One joint at a time", goal.described)
    solved = []
    for step in steps:
        if isinstance(step, KnownPoint):
            value = sympy.Matrix(list(step.entries.values()))
            form = JointFormula(goal, None, step.lines, of=list(step.entries))
            key = step.name
        else:
            value, form, key = (
                step.roots,
                JointFormula(goal, step.joint, step.lines),
                f"q_{step.joint + 1}",
            )
            solved.append(step.joint)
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


def _goal(arm: Arm, target: Array | None, heading: Values | None) -> Goal:
    """Return the target in symbols, with the numbers that were given for them."""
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
    goal = Goal(arm, p, rows, R, phi, given_target, heading)
    goal.solve(numeric, numeric.pose(q[0]))  # This refuses an arm with no closed form.
    return goal


TOPIC = Topic("Every solution of the inverse kinematics", "07", derive)
