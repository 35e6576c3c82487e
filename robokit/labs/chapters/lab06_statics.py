"""Lab 06: joint torques for a push, a load and the arm's own weight."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

import robokit as rk
from robokit.algebra.scalars import Array
from robokit.labs.arms import either_sign, general_arm, random_q
from robokit.labs.chapters.common import ANGLE, LENGTH, angles_left_in_degrees
from robokit.labs.exercises import (
    Case,
    Choice,
    Definition,
    Formula,
    Function,
    Mistake,
    Number,
    Routine,
)
from robokit.labs.personal import Between

# What is done to J before it multiplies a vector.
Use: TypeAlias = Callable[[Array], Array]

G = 9.81
STATICS = ["joint_torques", "propagate_force"]


def sign_reversed(reference: Routine, question: str) -> Mistake:
    return Mistake(
        "torque sign",
        f"Every sign is reversed. In τ = JᵀF, F is what the tool exerts. {question}",
        lambda **case: -reference(**case),
    )


def wrong_matrix(reference: Routine, *uses: Use) -> list[Mistake]:
    advice = (
        "You used J where its transpose belongs, or inverted the wrong thing. Joint j's torque is "
        "F dotted with which part of J: a row, or a column?"
    )
    return [
        Mistake(
            "J or J⁻¹ for Jᵀ",
            advice,
            lambda use=use, sign=sign, **case: sign * reference(**case, use=use),
        )
        for use in uses
        for sign in (1, -1)  # It often comes with the wrong sign as well.
    ]


def bag(
    l1: float, l2: float, q1: float, q2: float, mass: float, *, use: Use = np.transpose
) -> Array:
    return use(rk.jacobian(rk.planar(l1, l2), np.radians([q1, q2]), rows="vx vy")) @ [0, mass * G]


def telescope(
    l1: float,
    q1: float,
    q2: float,
    d3: float,
    fx: float,
    fy: float,
    nz: float,
    *,
    use: Use = np.transpose,
) -> Array:
    c, s = np.cos(q1 + q2), np.sin(q1 + q2)
    x, y = l1 * np.cos(q1) + d3 * c, l1 * np.sin(q1) + d3 * s
    return use(np.array([[-y, -d3 * s, c], [x, d3 * c, s], [1, 1, 0]])) @ [fx, fy, nz]


def planar(
    lengths: Array, q: Array, f: Array, nz: float, *, sense: int = 1, carried: bool = True
) -> Array:
    headings = np.cumsum(q)
    moments = sense * lengths * (np.cos(headings) * f[1] - np.sin(headings) * f[0])
    return nz + (np.cumsum(moments[::-1])[::-1] if carried else moments)


def planar_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {
            "lengths": rng.uniform(*LENGTH, n).round(2),
            "q": rng.uniform(*ANGLE, n).round(2),
            "f": either_sign(rng, 2, 10, 2),
            "nz": nz,
        }
        for n, nz in [(2, 0.0), (3, 1.5), (1, -2.0), (5, 0.8)]
    ]


def probe(arm: rk.Arm, q: Array, r: Array, f: Array, *, frame: str = "tool") -> Array:
    return rk.joint_torques(arm, q, [*f, *np.cross(r, f)], frame=frame)


def probe_with_moment_unrotated(arm: rk.Arm, q: Array, r: Array, f: Array) -> Array:
    return rk.joint_torques(arm, q, [*arm.pose(q)[:3, :3] @ f, *np.cross(r, f)])


def some_arms(rng: np.random.Generator) -> list[rk.Arm]:
    return [rk.planar(1, 0.8), rk.stanford(), general_arm(rng, "RPR"), general_arm(rng, "PRRPRRR")]


def probe_cases(rng: np.random.Generator) -> list[Case]:
    return [
        {
            "arm": arm,
            "q": random_q(rng, arm),
            "r": either_sign(rng, 0.05, 0.3, 3),
            "f": either_sign(rng, 2, 10, 3),
        }
        for arm in some_arms(rng)
    ]


def load(arm: rk.Arm, q: Array, tau: Array, *, use: Use = np.transpose) -> Array:
    return -np.linalg.solve(use(rk.jacobian(arm, q)), tau)


def load_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for arm in [rk.stanford(), rk.puma560(), general_arm(rng, "RRPRRR")]:
        q = np.array([random_q(rng, arm) for _ in range(10)])
        healthiest = q[rk.manipulability(arm, q).argmax()]
        cases.append({"arm": arm, "q": healthiest, "tau": either_sign(rng, 1, 10, 6)})
    return cases


def weight(
    arm: rk.Arm,
    q: Array,
    masses: Array,
    centres: Array,
    *,
    rotated: bool = True,
    carried: bool = True,
    sliders: bool = True,
) -> Array:
    """How fast each joint raises the arm's potential energy."""
    T = arm.frames(q)[1:-1]
    Z, O = T[:, :3, 2], T[:, :3, 3]
    points = O + (np.einsum("kij,kj->ki", T[:, :3, :3], centres) if rotated else centres)
    rises = np.cross(Z[:, None], points - O[:, None])[..., 2]  # A row a joint, a column a link.
    rises = np.where(np.array(arm.prismatic)[:, None] & sliders, Z[:, 2:], rises)
    return G * (np.triu(rises) @ masses if carried else np.diag(rises) * masses)


def weight_cases(rng: np.random.Generator) -> list[Case]:
    # Gravity runs along a planar arm's axes, so this 2R is stood upright.
    upright = rk.Arm.from_dh([rk.Revolute(alpha=np.pi / 2), rk.Revolute(a=1)], name="upright 2R")
    return [
        {
            "arm": arm,
            "q": random_q(rng, arm),
            "masses": rng.uniform(1, 6, arm.n).round(1),
            "centres": either_sign(rng, 0.05, 0.3, 3 * arm.n).reshape(-1, 3),
        }
        for arm in [upright, *some_arms(rng)[1:]]
    ]


def hardest(arm: rk.Arm, q: Array, u: Array, limits: Array, own: Array) -> float:
    per_newton = rk.joint_torques(arm, q, u)
    feels = np.abs(per_newton) > 1e-9
    room = limits - np.sign(per_newton) * own
    return float(np.min(room[feels] / np.abs(per_newton[feels]), initial=np.inf))


def push_cases(rng: np.random.Generator) -> list[Case]:
    flat = {"arm": rk.planar(1, 0.8), "limits": np.array([40.0, 30]), "own": np.array([12.0, 4])}
    ahead, sideways = np.eye(3)[:2]
    cases = [flat | {"q": np.array([0, np.pi / 2]), "u": u} for u in (sideways, -sideways)]
    for arm in [rk.ur5(), rk.stanford(), general_arm(rng, "RRPRR")]:
        q, u = random_q(rng, arm), rng.normal(size=3)
        limits = rng.integers(20, 150, arm.n).astype(float)
        own = (limits * either_sign(rng, 0.1, 0.7, arm.n)).round(1)
        cases.append({"arm": arm, "q": q, "u": u / np.linalg.norm(u), "limits": limits, "own": own})
    # Straight along the arm nothing gives, though at a slant round-off suggests a tiny torque.
    cases.append(flat | {"q": np.zeros(2), "u": ahead})
    cases += [flat | {"q": np.array([x, 0]), "u": rk.rot_z(x) @ ahead} for x in (0.7, 1.1)]
    cases.append(flat | {"q": np.array([np.pi / 2, 0]), "u": sideways})
    return [{name: case[name] for name in ("arm", "q", "u", "limits", "own")} for case in cases]


LAB = Definition(
    "Lab 06: Statics",
    [
        Choice(
            "idle_motors",
            points=1,
            correct="b",
            wrong={
                "a": "The force does make a moment at the shoulder. But about which axis, and is "
                "that the axis that the motor turns?",
                "c": "The shoulder and elbow do have long levers. But can either of them move the "
                "tool up or down?",
                "d": "The structure carries a force only if no joint can move the tool along it. "
                "Is that so here?",
            },
            hints=[
                "A joint's torque is its column of J dotted with F.",
                "Which columns have anything in the row of vertical velocity?",
            ],
        ),
        Number(
            "my_bag",
            points=2,
            numbers={
                "l1": Between(0.5, 0.9, 0.01, "m"),
                "l2": Between(0.3, 0.6, 0.01, "m"),
                "q1": Between(35, 65, 1, "°"),
                "q2": Between(-110, -75, 1, "°"),
                "mass": Between(3, 9, 0.1, "kg"),
            },
            decimals=1,
            reference=bag,
            mistakes=[
                sign_reversed(bag, "The bag pulls down on the tool. What does the tool do to it?"),
                *wrong_matrix(bag, np.copy, np.linalg.inv),
                Mistake(
                    "mass for weight",
                    "The signs and the ratio look right. But is a kilogram a force?",
                    lambda **case: bag(**case) / G,
                ),
                angles_left_in_degrees(
                    lambda q1, q2, **case: bag(q1=np.degrees(q1), q2=np.degrees(q2), **case),
                ),
            ],
            hints=[
                "First find the force that the tool exerts on the bag, as (fx, fy).",
                "For a vertical force, a joint's lever is its horizontal distance from the tip.",
            ],
        ),
        Formula(
            "tau_telescope",
            points=3,
            symbols={"l1": LENGTH, "q1": ANGLE, "q2": (0.3, 2.8), "d3": LENGTH}
            | dict.fromkeys(["fx", "fy", "nz"], (-5.0, 5.0)),
            reference=telescope,
            parts={f"joint {j + 1}": np.s_[j] for j in range(3)},
            mistakes=[
                sign_reversed(telescope, "Is that what this exercise gives you?"),
                *wrong_matrix(telescope, np.copy, np.linalg.inv),
                Mistake(
                    "moment left out",
                    "The tool also twists. Which joints can turn it, and so feel that moment?",
                    lambda nz, **case: telescope(nz=0, **case),
                ),
                Mistake(
                    "slider feels a moment",
                    "Your slider works against the moment. Does sliding turn the tool?",
                    lambda **case: telescope(**case) + np.array([0, 0, case["nz"]]),
                ),
            ],
            hints=[
                "The wrench has three entries, so you need the rows vx, vy and ωz of J.",
                "The tip is that of a 2R with d₃ for l₂. The slider's column is a unit vector "
                "along the forearm, with no turning.",
            ],
        ),
        Function(
            "planar_torques",
            points=2,
            cases=planar_cases,
            reference=planar,
            starter=partial(planar, sense=-1, carried=False),
            forbidden=[*STATICS, "jacobian"],
            mistakes=[
                Mistake(
                    "one slip of two mended",
                    "The moment is handed inwards now. But a link along x that pushes along y: "
                    "which way must its motor turn?",
                    partial(planar, sense=-1),
                ),
                Mistake(
                    "one slip of two mended",
                    "The last joint is right now. What should each link hand on to the one before?",
                    partial(planar, carried=False),
                ),
            ],
            hints=[
                "Try one link along x that pushes along y. Then try two.",
                "Compare with the lecture's rule for nᵢ. In the plane, P × f has only a z part.",
            ],
        ),
        Choice(
            "strong_direction",
            points=1,
            correct="c",
            wrong={
                "a": "Those are the velocity ellipse's figures. Is a fast lever also a strong one?",
                "b": "The direction is right. But is the force the other speed, or does it come "
                "from the speed along that same axis?",
                "d": "That is the force along x. Is it the larger of the two?",
            },
            hints=[
                "The two ellipses share their axes.",
                "Along each axis, the speed times the force is 1.",
            ],
        ),
        Function(
            "probe_torques",
            points=3,
            cases=probe_cases,
            reference=probe,
            forbidden=STATICS,
            mistakes=[
                sign_reversed(probe, "Is that what this exercise gives you?"),
                Mistake(
                    "tool-axes F with base J",
                    "You used r and f as if they were in base axes. In which axes are they given, "
                    "and in which is your J?",
                    partial(probe, frame="base"),
                ),
                Mistake(
                    "tool-axes F with base J",
                    "You rotated the force, but the moment is still in the tool's axes. Which axes "
                    "do the lower rows of your J use?",
                    probe_with_moment_unrotated,
                ),
                Mistake(
                    "lever left out",
                    "You push at the tool's origin. The force acts at r: what else does it make "
                    "about the origin?",
                    lambda r, **case: probe(r=0 * r, **case),
                ),
                Mistake(
                    "cross product reversed",
                    "Your moment has the wrong sign. Which comes first in a moment, the lever or "
                    "the force?",
                    lambda r, **case: probe(r=-r, **case),
                ),
            ],
            hints=[
                "J belongs to the tool's origin, so first find the wrench about that point.",
                "A force at r is the same force at the origin, plus its moment about the origin.",
                "Then bring the wrench and J into the same axes.",
            ],
        ),
        Function(
            "felt_load",
            points=2,
            cases=load_cases,
            reference=load,
            forbidden=STATICS,
            mistakes=[
                sign_reversed(load, "Is that what this exercise asks for?"),
                *wrong_matrix(load, np.copy, np.linalg.inv),
                Mistake(
                    "multiplied, not solved",
                    "You multiplied τ by Jᵀ. That turns a wrench into torques. How do you undo it?",
                    partial(load, use=lambda J: np.linalg.inv(J.T)),
                ),
            ],
            hints=[
                "τ = JᵀF is six equations in six unknowns. `np.linalg.solve` takes them.",
                "That gives what the tool exerts. You want what is exerted on it.",
            ],
        ),
        Function(
            "gravity_torques",
            points=4,
            cases=weight_cases,
            reference=weight,
            forbidden=STATICS,
            mistakes=[
                Mistake(
                    "torque sign",
                    "Every sign is reversed: these are the torques that gravity applies. What must "
                    "the motors do about them?",
                    lambda **case: -weight(**case),
                ),
                Mistake(
                    "centres not rotated",
                    "You added each centre to its link's origin as it came. In which axes is it "
                    "given?",
                    partial(weight, rotated=False),
                ),
                Mistake(
                    "own link only",
                    "Each of your joints holds up only its own link. What holds up those beyond "
                    "it?",
                    partial(weight, carried=False),
                ),
                Mistake(
                    "slider taken as revolute",
                    "Your turning joints are right. What does a slider supply: a moment, or a "
                    "force?",
                    partial(weight, sliders=False),
                ),
                Mistake(
                    "mass for weight",
                    "The signs and the ratios look right. But is a kilogram a force?",
                    lambda **case: weight(**case) / G,
                ),
            ],
            hints=[
                "Work in base axes. Holding up link k takes the force (0, 0, 9.81 m) at its "
                "centre. In a link's own axes you would have to rotate that first.",
                "Joint i carries links i to n. Add up their forces, and their moments about Oᵢ.",
                "Then keep the part along Zᵢ: of the moment if the joint turns, or else of the "
                "force.",
            ],
        ),
        Function(
            "hardest_push",
            points=3,
            cases=push_cases,
            reference=hardest,
            forbidden=STATICS,
            mistakes=[
                Mistake(
                    "torque sign",
                    "That is the hardest push along −u. Does the tool exert this force, or feel "
                    "it? And does the push add to `own`, or take from it?",
                    lambda u, **case: hardest(u=-u, **case),
                ),
                Mistake(
                    "own weight left out",
                    "You give each motor's whole strength to the push. What is it doing already?",
                    lambda own, **case: hardest(own=0 * own, **case),
                ),
                Mistake(
                    "own weight always hinders",
                    "You take the size of `own` off every limit. When you press down on a table, "
                    "does your arm's weight hinder you?",
                    lambda limits, own, **case: hardest(
                        limits=limits - np.abs(own), own=0 * own, **case
                    ),
                ),
            ],
            hints=[
                "Find the torques for 1 N along u. Each joint's total is then a straight line in "
                "s.",
                "A rising line stops at +limit, a falling one at −limit, and a level one never.",
                "The first joint to reach its limit decides.",
            ],
        ),
    ],
)
