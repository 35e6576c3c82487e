"""Lab 08: tracking, damping, redundancy and cubic trajectories."""

from functools import partial
from typing import Any

import numpy as np

import robokit as rk
from robokit.algebra.scalars import Array
from robokit.labs.arms import general_arm, random_q
from robokit.labs.chapters import slips08 as slips
from robokit.labs.chapters.common import ANGLE, left_in_metres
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

READY_MADE = ["joint_rates", "resolved_rate", "ik_iterate", "ik", "cubic"]


def no_damping(slip: Routine) -> Mistake:
    return Mistake(
        "no damping",
        "This is the plain inverse, so near a singularity your joint speeds grow without limit. "
        "Where does λ enter?",
        slip,
    )


def damping_not_squared(slip: Routine) -> Mistake:
    return Mistake(
        "damping not squared",
        "You damp, but not by the amount asked for. J Jᵀ is a square of J: what power of λ belongs "
        "beside it?",
        slip,
    )


def cubic_term_missing(slip: Routine) -> Mistake:
    return Mistake(
        "t³ term missing",
        "Your position follows a parabola, which cannot meet four conditions. Put in t = T: where "
        "does the joint end up, and which coefficient was never used?",
        slip,
    )


def duration_not_cubed(slip: Routine) -> Mistake:
    return Mistake(
        "duration not cubed",
        "Your a₃ is right only for a move of 1 s. Since a₃t³ is an angle, what unit must each term "
        "of a₃ have?",
        slip,
    )


def step_cases(rng: np.random.Generator) -> list[Case]:
    two_links = rk.planar(1, 0.8)
    poses = [(two_links, np.array([0.3, elbow])) for elbow in (1.2, 0.01)]
    for arm in (general_arm(rng, "RPR"), rk.stanford(), general_arm(rng, "RRPRR")):
        poses.append((arm, random_q(rng, arm)))
    cases = []
    for arm, q in poses:
        size = 2 if arm is two_links else 3
        v = (rng.uniform(0.2, 0.5, size) * rng.choice([-1, 1], size)).round(2)
        dt, top_speed = rng.uniform([0.02, 1.2], [0.1, 2.5]).round(2)
        cases.append({"arm": arm, "q": q, "v": v, "dt": dt, "top_speed": top_speed})
    return cases


def spare_cases(rng: np.random.Generator) -> list[Case]:
    arms = [(rk.planar(1, 1, 1), 2), (general_arm(rng, "RRPRR"), 3), (rk.panda(), 6)]
    cases = []
    for arm, m in [*arms, (rk.planar(1, 0.8), 2)]:
        q = random_q(rng, arm)
        limits = (q[:, None] + rng.uniform(0.1, 2, (arm.n, 2)) * [-1, 1]).round(2)
        v, k = rng.uniform(-0.5, 0.5, m).round(2), round(rng.uniform(1.5, 3), 1)
        cases.append({"J": rk.jacobian(arm, q)[:m], "v": v, "q": q, "limits": limits, "k": k})
    return cases


def state_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    for n, moving, share in [(2, 0, 1), (3, 0, 0.4), (2, 1, 1), (6, 1, 0.7), (1, 1, 0.2)]:
        q0, qf = rng.uniform(*ANGLE, (2, n)).round(2)
        v0, vf = moving * rng.uniform(-1, 1, (2, n)).round(2)
        T = round(rng.uniform(1.5, 4), 1)
        cases.append({"q0": q0, "qf": qf, "v0": v0, "vf": vf, "T": T, "t": share * T})
    return cases


def via_cases(rng: np.random.Generator) -> list[Case]:
    cases = []
    # The shares of the two legs that have gone by.
    for n, first, second in [
        (2, 0.5, 0),
        (2, 1, 0.3),
        (3, 1, 0),
        (6, 1, 1),
        (1, 0, 0),
        (4, 1, 0.8),
    ]:
        q0, q_via, qf = rng.uniform(*ANGLE, (3, n)).round(2)
        T1, T2 = rng.uniform([1.2, 2.2], [2, 3.5]).round(1)
        t = first * T1 + second * T2
        cases.append({"q0": q0, "q_via": q_via, "qf": qf, "T1": T1, "T2": T2, "t": t})
    return [*cases, {**cases[0], "T1": 3.0, "T2": 0.8, "t": 2.5}]


def swing_cases(rng: np.random.Generator) -> list[Case]:
    cases = [{"arm": rk.planar(1, 1), "q0": np.array([0, 1.0]), "qf": np.array([1.5, 1.0])}]
    # A boom that slides out as it swings is widest well past halfway, and far from a steady speed.
    q0, qf = np.array([[0, 1.3, 0.1, 0, 0, 0], [2.8, 0.3, 1.2, 0, 0, 0]])
    cases.append({"arm": rk.stanford(), "q0": q0, "qf": qf})
    for arm in (rk.puma560(), general_arm(rng, "RPR"), general_arm(rng, "RRPRRR")):
        q0 = random_q(rng, arm)
        move = rng.uniform(0.5, 1.5, arm.n) * rng.choice([-1, 1], arm.n)
        cases.append({"arm": arm, "q0": q0, "qf": (q0 + move).round(2)})
    return cases


def path_cases(rng: np.random.Generator) -> list[Case]:
    stanford, general, panda = rk.stanford(), general_arm(rng), rk.panda()
    # The second passes close to a straight wrist. The third has an angle that runs past π.
    starts = [
        (stanford, [0.4, 1.1, 0.6, 0.5, 0.9, -0.7]),
        (stanford, [-2, 0.8, 0.9, 1, -0.04, 2]),
        (general, [3.1, *random_q(rng, general)[1:]]),
        (panda, [0.3, -0.5, 0.4, -2, 0.3, 1.6, 0.5]),
    ]
    cases = []
    for (arm, start), ticks in zip(starts, (2, 5, 5, 4), strict=True):
        q = start + np.outer(range(ticks), rng.uniform(0.02, 0.05, arm.n))
        q0 = (q[0] + rng.uniform(-0.02, 0.02, arm.n)).round(3)
        gain, damping = rng.uniform([0.3, 0.05], [0.8, 0.15]).round(2)
        cases.append({"arm": arm, "path": arm.pose(q), "q0": q0, "gain": gain, "damping": damping})
    return cases


def last_row_throughout(start_kept: bool, **case: Any) -> Array:
    q = slips.drive(**case)
    q[int(start_kept) :] = q[-1]
    return q


LAB = Definition(
    "Lab 08: Resolved rate",
    [
        Choice(
            "faster_loop",
            points=1,
            correct="c",
            wrong={
                "a": "The shorter tick does help. But does a smaller gain help too, or hinder?",
                "b": "That is what the shorter tick would do alone. What about the gain?",
                "d": "That is what the smaller gain would do alone. How far does the belt now go "
                "in one tick?",
            },
            hints=[
                "In the steady state the tool moves as far in one tick as the belt does.",
                "The tool moves α times the lag, and the belt moves its speed times Δt.",
            ],
        ),
        Number(
            "my_lag",
            points=2,
            numbers={
                "speed": Between(0.4, 0.6, 0.005, "m/s"),
                "sensed": Between(0.28, 0.37, 0.005, "m/s"),
                "rate": Between(40, 125, 5, "Hz"),
                "alpha": Between(0.08, 0.3, 0.01),
            },
            decimals=2,
            reference=slips.lags,
            parts={"the first lag": np.s_[0], "the second lag": np.s_[1]},
            mistakes=[
                Mistake(
                    "dt lost",
                    "You compare the tool's move in one tick with the belt's in a whole second. "
                    "How long is a tick?",
                    lambda rate, **case: slips.lags(rate=1, **case),
                ),
                Mistake(
                    "sensor trusted",
                    "Feed-forward removes all the lag only if it is told the true speed. What has "
                    "to make up the rest?",
                    lambda speed, sensed, **case: slips.lags(speed, speed, **case),
                ),
                left_in_metres(slips.lags),
            ],
            hints=[
                "A tick lasts 1/rate seconds. How far does the belt go in that time?",
                "The tool must go just as far. It moves α times the lag, plus, with feed-forward, "
                "the sensed speed times Δt.",
            ],
        ),
        Function(
            "safe_step",
            points=3,
            cases=step_cases,
            reference=slips.safe_step,
            forbidden=READY_MADE,
            mistakes=[
                no_damping(lambda top_speed, **case: slips.safe_step(top_speed=np.inf, **case)),
                Mistake(
                    "dt lost",
                    "These are the right joint rates. How far do the joints go in one tick?",
                    lambda dt, **case: slips.safe_step(dt=1, **case),
                ),
                damping_not_squared(partial(slips.safe_step, power=0.5)),
                Mistake(
                    "more damping than needed",
                    "That is safe, but your λ is larger than it need be. What is the greatest "
                    "value of σ/(σ² + λ²)?",
                    lambda top_speed, **case: slips.safe_step(top_speed=top_speed / 2, **case),
                ),
                Mistake(
                    "damping sized for a step",
                    "You found λ from the tool's move in one tick. But top_speed is a speed: what "
                    "should it be compared with?",
                    lambda v, dt, **case: slips.safe_step(v=v * dt, dt=1, **case),
                ),
            ],
            hints=[
                "The lecture's bound is |q̇| ≤ |v| / 2λ. Make its right side equal to top_speed.",
                "Find q̇ by damped least squares with that λ. Then turn the rate into a change.",
            ],
        ),
        Function(
            "centred_rates",
            points=3,
            cases=spare_cases,
            reference=slips.centred_rates,
            forbidden=READY_MADE,
            mistakes=[
                Mistake(
                    "wish not filtered",
                    "You add the whole wish, and it moves the tool. Multiply your result by J: do "
                    "you get v?",
                    lambda J, v, **case: rk.joint_rates(J, v) + slips.wish(**case),
                ),
                Mistake(
                    "wish left out",
                    "These are the smallest rates that give v, and the wish plays no part in them. "
                    "What can you add without moving the tool? (J J⁺ and J⁺J are not the same.)",
                    lambda k, **case: slips.centred_rates(k=0, **case),
                ),
                Mistake(
                    "wish reversed",
                    "The tool moves correctly, but the joints run towards their limits. If a joint "
                    "is above its middle, which way should it go?",
                    lambda k, **case: slips.centred_rates(k=-k, **case),
                ),
            ],
            hints=[
                "`limits.mean(axis=1)` is the middle of each range, and `np.linalg.pinv(J)` is J⁺.",
                "The nearest rates are J⁺v plus the part of the wish that lies in J's null space.",
            ],
        ),
        Formula(
            "a_cruise",
            points=2,
            symbols={"q0": ANGLE, "qf": ANGLE, "v0": (-1.0, 1.0), "T": (1.5, 4.0)},
            reference=slips.cruise,
            returns=["a₂", "a₃"],
            mistakes=[
                *(
                    duration_not_cubed(lambda T, n=n, **case: slips.cruise(T=T, **case) * [1, T**n])
                    for n in (1, 2)
                ),
                Mistake(
                    "end speeds ignored",
                    "This is right for a start from rest. How far would v₀ alone carry the joint "
                    "in the time T?",
                    lambda v0, **case: slips.cruise(v0=0, **case),
                ),
                Mistake(
                    "stops instead of cruising",
                    "Your cubic ends with no speed. Which derivative should be zero at T?",
                    lambda q0, qf, v0, T: rk.cubic(q0, qf, T, v0=v0).coefficients[2:],
                ),
            ],
            hints=[
                "There are two unknowns and two conditions: q(T) = qf and q̈(T) = 0.",
                "q̈ = 2a₂ + 6a₃t. Use that to write a₂ in terms of a₃, and put it into q(T).",
            ],
        ),
        Function(
            "joint_state",
            points=2,
            cases=state_cases,
            reference=slips.joint_state,
            returns=["position", "speed"],
            starter=partial(slips.joint_state, power=2, cubed=False),
            forbidden=READY_MADE,
            mistakes=[
                cubic_term_missing(partial(slips.joint_state, cubed=False)),
                *(duration_not_cubed(partial(slips.joint_state, power=n)) for n in (1, 2)),
            ],
            hints=[
                "At t = T it must give qf and vf. Try `joint_state(0, 1, 0, 0, 1, 1)`, and then a "
                "move that lasts 2 s.",
                "Is the speed the derivative of the position? Do both terms of a₃ have one unit?",
            ],
        ),
        Function(
            "via_position",
            points=3,
            cases=via_cases,
            reference=slips.via_position,
            forbidden=READY_MADE,
            mistakes=[
                Mistake(
                    "end speeds ignored",
                    "Both your legs go from rest to rest, so the arm stops at the via point. At "
                    "what speed should the first leg end, and the second begin?",
                    partial(slips.via_position, stops=True),
                ),
                cubic_term_missing(partial(slips.via_position, cubed=False)),
                *(duration_not_cubed(partial(slips.via_position, power=n)) for n in (1, 2)),
                Mistake(
                    "clock not restarted",
                    "The first leg is right. A cubic counts time from its own start: how long has "
                    "the second leg been running at the time t?",
                    partial(slips.via_position, restarts=False),
                ),
            ],
            hints=[
                "Decide first which leg t falls in.",
                "Leg 1 goes from q0 at rest to q_via at the mean velocity, in T1. Leg 2 starts "
                "with that same velocity, and its clock starts at T1.",
            ],
        ),
        Function(
            "widest_swing",
            points=2,
            cases=swing_cases,
            reference=lambda **case: slips.swings(**case).max(),
            tolerance=0.01,
            forbidden=READY_MADE,
            mistakes=[
                Mistake(
                    "halfway only",
                    "You measure halfway through the move. Must the tool be farthest out there?",
                    lambda **case: np.take(slips.swings(**case), 100),
                ),
                Mistake(
                    "distance to a moving point",
                    "You measure to a point that travels along the line. A tool that is on the "
                    "line, but late, is no distance from it: which point of the line is nearest?",
                    slips.gap_at_equal_times,
                ),
                left_in_metres(lambda **case: slips.swings(**case).max()),
            ],
            hints=[
                "At any moment all the joints have made the same share of their moves. So the "
                "poses on the way are `np.linspace(q0, qf, 101)`.",
                "If u is the unit vector along the line and a is a point on it, then p is "
                "|(p − a) × u| from the line.",
            ],
        ),
        Function(
            "drive",
            points=4,
            cases=path_cases,
            reference=slips.drive,
            meaning=slips.unwrapped,
            forbidden=READY_MADE,
            mistakes=[
                no_damping(lambda damping, **case: slips.drive(damping=0, **case)),
                damping_not_squared(
                    lambda damping, **case: slips.drive(damping=damping**0.5, **case)
                ),
                *(
                    Mistake(
                        "no feed-forward",
                        "Your tool moves only when there is an error, so it trails the path. What "
                        "should it do at a tick when it is exactly on the path?",
                        partial(slips.drive, feeds_forward=False, looks_ahead=ahead),
                    )
                    for ahead in (False, True)
                ),
                Mistake(
                    "no feedback",
                    "You copy the path's moves, but never look at where the tool is. What would "
                    "put a bad start right?",
                    lambda gain, **case: slips.drive(gain=0, **case),
                ),
                Mistake(
                    "error taken from the next pose",
                    "Your tool runs ahead of the path, because the next move is counted in the "
                    "error and again in the feed-forward. Where should the tool be at tick k?",
                    partial(slips.drive, looks_ahead=True),
                ),
                Mistake(
                    "turn in tool axes",
                    "Your turns are in the tool's axes, but the rows of J are in the base's. Look "
                    "at the order of the two rotations.",
                    partial(slips.drive, in_tool_axes=True),
                ),
                *(
                    Mistake(
                        "rows overwritten",
                        "All your rows are the last one. Did `q += ...` change the rows that you "
                        "had already kept?",
                        partial(last_row_throughout, start_kept),
                    )
                    for start_kept in (False, True)
                ),
            ],
            hints=[
                "Write e(A, B) as a function of its own. You need it twice in each tick.",
                "The tool's move is `gain * e(path[k], arm.pose(q)) + e(path[k + 1], path[k])`.",
                "N poses need N − 1 steps. Keep a list that starts as [q0], and append a new array "
                "each time: `q += ...` would change the rows that you have already kept.",
            ],
        ),
    ],
)
