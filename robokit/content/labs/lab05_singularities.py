"""Lab 05: determinants, lost directions, and measures of nearness to a singularity."""

from functools import partial
from typing import Any

import numpy as np

import robokit as rk
from robokit.content.labs.common import elbow, planar
from robokit.content.labs.editions import arms_in, in_two_editions
from robokit.content.mistakes import catalogue as known
from robokit.content.mistakes.hidden.general import one_fault_left, variants
from robokit.engine.scalars import Array, Values
from robokit.labs import Between, Choice, Formula, Function, Mistake, Number
from robokit.tutor.labs.exercises import Case
from robokit.tutor.labs.mistake_rules import Rule, changed
from robokit.tutor.labs.trial_arms import ANGLE, LENGTH, either_sign, general_arm, random_q

MEASURES = ["manipulability", "condition_number", "velocity_ellipsoid", "singularity"]
STEPS = np.linspace(0, 1, 401)


def hook_cases(rng: np.random.Generator) -> list[Case]:
    """Draw the lengths of 2R arms with and without a hook."""
    lengths = rng.uniform(*LENGTH, (5, 2)).round(2)
    return [
        {"l1": l1, "l2": l2, "w": w}
        for (l1, l2), w in zip(lengths, (0.0, 0.2, -0.3, 0.45, 1.6), strict=True)
    ]


def hook_roots(l1: float, l2: float, w: float) -> Array:
    """Return the two elbow angles at which a 2R with a hook is singular."""
    return np.array([0, np.pi]) - np.arctan2(w, l2)


def set_of_angles(angles: Array, **_: float) -> dict[str, Values]:
    """Two angles on the circle, whatever their order, whole turns and repeats."""
    points = np.exp(1j * angles.ravel())
    distinct = np.array([z for i, z in enumerate(points) if (abs(points[:i] - z) > 1e-5).all()])
    sums = np.array([np.sum(distinct**power) for power in range(3)])
    return {"how many angles it has": len(distinct), "which they are": [sums.real, sums.imag]}


@Rule
def RATES(J: Array, v: Array) -> Array:
    """Return the joint rates that give the velocity v."""
    return rk.joint_rates(J, v)


def reach_rates(l1: float, l2: float, q2: float, speed: float) -> Array:
    """Return the joint rates, in degrees, that move a 2R's tip straight outwards."""
    J = planar(np.array([l1, l2]), np.radians([0, q2]))
    tip = np.array([J[1, 0], -J[0, 0]])  # Column 1 is (−y, x).
    return np.degrees(RATES(J=J, v=speed * tip / np.linalg.norm(tip)))


def elbow_determinant(a1: float, l2: float, l3: float, q1: float, q2: float, q3: float) -> float:
    """Return the determinant of the elbow arm's linear rows."""
    return float(np.linalg.det(elbow(l2, l3, np.array([q1, q2, q3]), a1)))


def folded_cases(rng: np.random.Generator) -> list[Case]:
    """Draw 2R arms that are almost folded, each with a velocity."""
    return [
        {
            "l1": round(rng.uniform(0.9, 1.4), 2),
            "l2": round(rng.uniform(0.3, 0.7), 2),
            "q": np.array([random_q(rng, rk.planar(1))[0], np.pi + bend]),
            "v": either_sign(rng, 0.02, 0.2, 2),
        }
        for bend in (0.1, -0.05, 0.02, -0.01)
    ]


@Rule
def NEAR_THE_FOLD(l1: float, l2: float, bend: float) -> Array:
    """J⁻¹ in the axes of {1}, with sin ε ≈ ε and cos ε ≈ 1."""
    return np.array([[1 / (l1 * bend), 1 / l1], [(l1 - l2) / (l1 * l2 * bend), -1 / l1]])


def folded(l1: float, l2: float, q: Array, v: Array) -> Array:
    """Estimate the joint rates of an almost folded 2R."""
    return NEAR_THE_FOLD(l1=l1, l2=l2, bend=q[1] - np.pi) @ rk.rot_z(q[0])[:2, :2].T @ v


wrong_axes = partial(changed, q=lambda q: q * [-1, 1])
wrong_entry = NEAR_THE_FOLD.changed_in(
    folded, result=lambda result, l1, l2: np.array([result[0], [1 / (l1 - l2), result[1, 1]]])
)


def volume_cases(rng: np.random.Generator) -> list[Case]:
    """Draw Jacobians of several shapes."""

    def at_random(arm: rk.Arm, rows: str | None = None) -> Array:
        return rk.jacobian(arm, random_q(rng, arm), rows=rows)

    two_links = rk.planar(1, 0.8)
    matrices = [rk.jacobian(two_links, [0.4, q2], rows="vx vy") for q2 in (0.7, -1.1)]
    matrices += [at_random(rk.stanford()), at_random(general_arm(rng, "RRPRR"), "vx vy vz")]
    matrices += [at_random(rk.panda()), rk.jacobian(two_links, [0, 0], rows="vx vy")]
    # Rows of exact zeros make det(J Jᵀ) exactly 0, which shows that slip plainly.
    matrices += [at_random(two_links), at_random(rk.planar(0.9, 0.7, 0.4))]
    # Stretched, round-off leaves det(J Jᵀ) on either side of 0.
    matrices += [rk.jacobian(two_links, [k / 10, 0], rows="vx vy") for k in range(1, 13)]
    return [{"J": J} for J in matrices]


def volume(J: Array) -> float:
    """Return the product of the singular values of J."""
    return float(np.linalg.svd(J, compute_uv=False).prod())


def volume_of_rows(J: Array) -> float:
    """Return √det(J Jᵀ), which is 0 for a tall J."""
    return volume(J) if len(J) <= J.shape[1] else 0.0


def ellipsoid_cases(rng: np.random.Generator) -> list[Case]:
    """Draw Jacobians, each with the joints' top speeds."""
    arms = [rk.planar(1, 0.8), rk.planar(0.9, 0.7, 0.4), rk.puma560(), general_arm(rng, "RPRR")]
    return [
        {
            "J": rk.jacobian(arm, random_q(rng, arm))[:rows],
            "top": rng.uniform(1.2, 3, arm.n).round(1),
        }
        for arm, rows in zip(arms, (2, 2, 3, 3), strict=True)
    ]


def ellipsoid(J: Array, top: Array) -> tuple[Array, Array]:
    """Return the half-lengths and axes of the velocity ellipsoid for these top speeds."""
    U, sigma, _ = np.linalg.svd(J * top)
    return sigma, U


def lines_of_columns(axes: Array, **_: Array) -> dict[str, Values]:
    """Return the line along each column, whichever way the column points."""
    return {f"column {k}": np.outer(axis, axis) for k, axis in enumerate(axes.T, 1)}


def singular_cases(rng: np.random.Generator) -> list[Case]:
    """Draw Jacobians at singular and at regular joint values."""

    def with_zeros(arm: rk.Arm, joints: list[int], rows: str | None = None) -> Array:
        q = random_q(rng, arm)
        q[joints] = 0
        return rk.jacobian(arm, q, rows=rows)

    matrices = [with_zeros(rk.planar(1, 0.8), [1], "vx vy")]
    matrices += [with_zeros(rk.planar(0.9, 0.7, 0.4), [1, 2], "vx vy")]
    matrices += [with_zeros(rk.stanford(), joints) for joints in ([4], [1], [2], [])]
    matrices += [with_zeros(general_arm(rng, "RPRR"), [])]
    matrices += [rk.jacobian(rk.planar(1, 0.8), [0.4, x], rows="vx vy") for x in (1e-8, 1e-3)]
    return [{"J": J} for J in matrices]


def lost_and_idle(J: Array) -> tuple[Array, Array]:
    """Return the tool's lost directions, and the joint rates that move nothing."""
    U, sigma, Vt = np.linalg.svd(J)
    rank = np.sum(sigma > 1e-6)
    return U.T[rank:], Vt[rank:]


def span(vectors: Array, J: Array) -> dict[str, Values]:
    """How many rows there are, and the projector on to them: the same for every basis."""
    if not vectors.size:
        return {"how many rows it has": 0, "what they span": 0}
    basis = np.atleast_2d(np.squeeze(vectors))
    return {
        "how many rows it has": len(basis),
        "what they span": np.linalg.pinv(basis, 1e-9) @ basis,
    }


def columns_of_Vt(J: Array, result: tuple[Array, Array]) -> tuple[Array, Array]:
    """Return a faulty result, with columns of Vᵀ in place of its rows."""
    return result[0], np.linalg.svd(J)[2].T[len(J) - len(result[0]) :]


def determinants_along(arm: rk.Arm, q_start: Array, q_end: Array) -> Array:
    """Return det J at each step of a straight move in joint space."""
    return np.linalg.det(rk.jacobian(arm, q_start + np.outer(STEPS, q_end - q_start)))


def sign_changes(det: Array) -> Array:
    """Return the shares of the move at which the determinant changes sign."""
    i = np.flatnonzero((det[:-1] > 0) != (det[1:] > 0))
    return STEPS[i] + STEPS[1] * det[i] / (det[i] - det[i + 1])


def clear_move(rng: np.random.Generator, arm: rk.Arm, fewest: int) -> Case:
    """A move whose crossings are well apart, and which grazes no singularity between them."""
    while True:
        move = {"q_start": random_q(rng, arm), "q_end": random_q(rng, arm)}
        det = determinants_along(arm, **move)
        roots, size = sign_changes(det), np.abs(det)
        dips = (size[1:-1] < np.minimum(size[:-2], size[2:])) & (size[1:-1] < 0.01 * size.max())
        if (
            len(roots) >= fewest
            and np.diff([0, *roots, 1]).min() > 0.03
            and dips.sum() <= len(roots)
        ):
            return {"arm": arm, **move}


def move_cases(rng: np.random.Generator, convention: str) -> list[Case]:
    """Draw arms, each with a straight move in joint space."""
    stanford, start = rk.stanford(), np.array([0, 1, 0.5, 0, 0.3, 0])
    wrist_only = {"arm": stanford, "q_start": start, "q_end": np.array([0, 1, 0.5, 0, -0.8, 0])}
    harmless = {"arm": stanford, "q_start": start, "q_end": np.array([1, 2, 0.9, 1, 0.05, 1])}
    moves = [
        clear_move(rng, rk.puma560(), 2),
        clear_move(rng, general_arm(rng, convention=convention), 1),
    ]
    # The boom is upright at s = 0.5, where most grids have a sample, and det J is exactly 0.
    tipping = {"arm": stanford, "q_start": start, "q_end": start * [1, -1, 1, 1, 1, 1]}
    # One crossing just after the start, and one just before the end.
    ends = np.array([[0, 1, 0.5, 0, -0.012, 0], [0, -0.012, 0.5, 0, 1, 0]])
    at_both_ends = {"arm": stanford, "q_start": ends[0], "q_end": ends[1]}
    return [wrist_only, *moves, harmless, tipping, at_both_ends]


def crossings(arm: rk.Arm, q_start: Array, q_end: Array) -> Array:
    """Return the shares of a move at which it crosses a singularity."""
    return sign_changes(determinants_along(arm, q_start, q_end))


def crossings_by_grid(on_it: bool, **case: Any) -> Array:
    """Only the crossings that a sample lands on, or only the others."""
    found = crossings(**case)
    return found[(found == 0.5) == on_it]


LAB = in_two_editions(
    "Lab 05: Singularities",
    [
        Choice(
            "straight_elbow",
            points=1,
            correct="ad",
            wrong={
                "b": "Links 1 and 2 are in line, but joint 3 is free now. Sketch the three "
                "columns at the tip: are they all parallel?",
                "c": "A change of axes multiplies J by a rotation. What does that do to det J?",
            },
            hints=[
                "Sketch it. The wrist is at full stretch, but is the tip?",
                "Use the 3R's determinant for the three-row task. For the tip alone, draw the "
                "columns: each is at right angles to the line from its joint to the tip.",
            ],
        ),
        Function(
            "singular_elbows",
            points=2,
            cases=hook_cases,
            reference=hook_roots,
            forbidden=["singular_set"],
            meaning=set_of_angles,
            any_shape=True,
            tolerance=1e-5,
            mistakes=[
                *variants(
                    known.SINGULAR_CASE_MISSED.name,
                    "That angle is singular, but it is not the only one. Try folding the arm "
                    "as well as stretching it.",
                    lambda **case: hook_roots(**case)[0],
                    lambda **case: hook_roots(**case)[1],
                ),
                Mistake(
                    known.HOOK_LEFT_OUT.name,
                    "Those are the plain 2R's angles. With the links in line, is the hook's tip on "
                    "that line too?",
                    lambda l1, l2, w: hook_roots(l1, l2, 0),
                ),
                Mistake(
                    "hook on the wrong side",
                    "Those angles suit a hook on the right. Which way must the elbow bend to bring "
                    "a hook on the left into line?",
                    lambda l1, l2, w: hook_roots(l1, l2, -w),
                ),
            ],
            hints=[
                "Put θ₁ = 0, which is the same as working in frame {1}, and find det J.",
                "The columns are parallel when the shoulder, the elbow and the tip are in line.",
                "An equation in tan θ₂ has two roots in every turn.",
            ],
        ),
        Number(
            "my_reach",
            points=2,
            numbers={
                "l1": Between(0.65, 0.95, 0.01, "m"),
                "l2": Between(0.4, 0.6, 0.01, "m"),
                "q2": Between(15, 35, 1, "°"),
                "speed": Between(0.1, 0.25, 0.01, "m/s"),
            },
            decimals=1,
            reference=reach_rates,
            mistakes=[
                Mistake(
                    "along link 1, not outwards",
                    "You moved the tip parallel to link 1. With the elbow bent, is that the line "
                    "from the shoulder to the tip?",
                    RATES.changed_in(reach_rates, v=lambda v: [np.linalg.norm(v), 0]),
                ),
                Mistake(
                    known.RADIANS_FOR_DEGREES.name,
                    known.RADIANS_FOR_DEGREES.advice,
                    lambda **case: np.radians(reach_rates(**case)),
                ),
                Mistake(
                    "direction reversed",
                    "Those rates draw the tip in. To reach out, must the bend grow or shrink?",
                    lambda **case: -reach_rates(**case),
                ),
            ],
            hints=[
                "θ₁ makes no difference, so put θ₁ = 0 and find the tip's position p.",
                "The velocity is the speed times p/|p|. Then solve J q̇ = v.",
            ],
        ),
        Formula(
            "det_elbow",
            points=3,
            symbols={"a1": (0.1, 0.4), "l2": LENGTH, "l3": LENGTH}
            | dict.fromkeys(["q1", "q2", "q3"], ANGLE),
            reference=elbow_determinant,
            mistakes=[
                Mistake(
                    "sign of the determinant",
                    "The factors are right, but not the sign. Are your rows x, y, z and your "
                    "columns θ₁, θ₂, θ₃, in that order?",
                    lambda **case: -elbow_determinant(**case),
                ),
                Mistake(
                    "shoulder offset left out",
                    "This is the arm with a₁ = 0. Which column of J does the offset lengthen?",
                    lambda **case: elbow_determinant(**case | {"a1": 0}),
                ),
                *variants(
                    known.SINGULAR_CASE_MISSED.name,
                    "That is the elbow's factor, and there is another. Where must the tip be "
                    "for the waist to be unable to move it?",
                    lambda l2, l3, q3, **_: l2 * l3 * np.sin(q3),
                    lambda l2, l3, q3, **_: -l2 * l3 * np.sin(q3),
                ),
            ],
            hints=[
                "Turning the waist only rotates J. Differentiate first, and then put θ₁ = 0.",
                "Row y then has one entry that is not zero. Expand along it, and mind its sign.",
                "The 2×2 determinant that is left belongs to a 2R with the links l₂ and l₃.",
            ],
        ),
        Function(
            "folded_rates",
            points=2,
            cases=folded_cases,
            reference=folded,
            starter=wrong_axes(wrong_entry),
            mistakes=[
                one_fault_left(
                    "The matrix is right now. Which way does R_01 carry a vector, and which way "
                    "must v go?",
                    wrong_axes(folded),
                ),
                one_fault_left(
                    "v is in the right axes now. Check the matrix: should the elbow's rate stay "
                    "small as ε shrinks?",
                    wrong_entry,
                ),
                Mistake(
                    "exact inverse",
                    "These are the exact rates, which are good for testing. The exercise wants the "
                    "approximation mended, with sin ε ≈ ε and cos ε ≈ 1.",
                    lambda l1, l2, q, v: rk.joint_rates(planar(np.array([l1, l2]), q), v),
                ),
            ],
            hints=[
                "Compare with the exact rates at θ₁ = 0 first: there the axes cannot matter.",
                "Near the fold s₂ ≈ −ε and c₂ ≈ −1. Put those into the lecture's J⁻¹, with θ₁ = 0.",
                "Once θ₁ = 0 works, try another θ₁.",
            ],
        ),
        Function(
            "manipulability_of",
            points=2,
            cases=volume_cases,
            reference=volume,
            forbidden=MEASURES,
            mistakes=[
                *variants(
                    "square root lost",
                    "Yours is the square of w. How do the eigenvalues of J Jᵀ relate to the σᵢ?",
                    lambda J: volume(J) ** 2,
                    lambda J: volume_of_rows(J) ** 2,
                ),
                *variants(
                    "signed determinant",
                    "Your w is negative for some square J. Can a product of singular values be?",
                    lambda J: np.linalg.det(J) if len(J) == len(J.T) else volume(J),
                    lambda J: np.linalg.det(J) if len(J) == len(J.T) else volume_of_rows(J),
                ),
                Mistake(
                    "det(J Jᵀ) with more rows than joints",
                    "You get 0 for every J that has more rows than joints. How large is J Jᵀ then, "
                    "and how large can its rank be?",
                    volume_of_rows,
                ),
            ],
            hints=[
                "Try the lecture's formula on the 6×2 Jacobian of a bent 2R. What goes wrong?",
                "J and Jᵀ have the same singular values.",
            ],
        ),
        Function(
            "speed_ellipsoid",
            points=3,
            cases=ellipsoid_cases,
            reference=ellipsoid,
            returns=["radii", "axes"],
            meaning={"axes": lines_of_columns},
            forbidden=MEASURES,
            mistakes=[
                Mistake(
                    "eigenvalues for singular values",
                    "Your radii are the squares of speeds. What are the eigenvalues of J Jᵀ, in "
                    "terms of the σᵢ?",
                    lambda J, top: (ellipsoid(J, top)[0] ** 2, ellipsoid(J, top)[1]),
                ),
                Mistake(
                    "top speeds left out",
                    "This is the ellipsoid for |q̇| ≤ 1. Where do the joints' top speeds come in?",
                    lambda J, top: ellipsoid(J, top**0),
                ),
                Mistake(
                    "divided by the top speeds",
                    "In your ellipsoid a faster joint makes the tool slower. Write q̇ in terms of "
                    "the fractions, and put that into v = J q̇.",
                    lambda J, top: ellipsoid(J, 1 / top),
                ),
                Mistake(
                    "axes in rows",
                    "Your directions are in the rows. Where does the exercise want them?",
                    lambda J, top: (ellipsoid(J, top)[0], ellipsoid(J, top)[1].T),
                ),
            ],
            hints=[
                "Let s hold each joint's rate as a fraction of its top speed. Then |s| ≤ 1.",
                "Which matrix turns s into the tool's velocity? Take the SVD of that one.",
            ],
        ),
        Function(
            "what_is_lost",
            points=3,
            cases=singular_cases,
            reference=lost_and_idle,
            returns=["lost directions", "null space"],
            meaning={"lost directions": span, "null space": span},
            any_shape=True,
            forbidden=MEASURES,
            mistakes=[
                Mistake(
                    "lost directions and null space swapped",
                    "You have both, in the wrong order. Which of them has an entry for each joint?",
                    lambda J: lost_and_idle(J)[::-1],
                ),
                Mistake(
                    "V for Vᵀ",
                    "You took columns of the third matrix that `np.linalg.svd` returns. Is that "
                    "matrix V, or Vᵀ?",
                    changed(lost_and_idle, result=columns_of_Vt),
                ),
                *variants(
                    "vectors in columns",
                    "Your vectors are in the columns. Where does the exercise want them?",
                    lambda J: [x.T for x in lost_and_idle(J)],
                    lambda J: (lost_and_idle(J)[0].T, lost_and_idle(J)[1]),
                ),
                Mistake(
                    "rows of U",
                    "You took rows of U. Are the directions uᵢ its rows, or its columns?",
                    lambda J: (
                        np.linalg.svd(J)[0][len(J) - len(lost_and_idle(J)[0]) :],
                        lost_and_idle(J)[1],
                    ),
                ),
            ],
            hints=[
                "Take the SVD, and count the singular values that are not zero: that is the rank.",
                "You want every column of U, and every column of V, beyond the rank. There may be "
                "more of them than there are singular values.",
                "`np.linalg.svd` returns U, the singular values, and V transposed.",
            ],
        ),
        lambda convention: Function(
            "singular_crossings",
            points=3,
            cases=arms_in(convention, move_cases),
            reference=crossings,
            tolerance=0.0025,
            mistakes=[
                *variants(
                    "no crossing found",
                    "You miss the crossings that lie between your samples. What tells you "
                    "that you have stepped over det J = 0?",
                    lambda **case: np.empty(0),
                    partial(crossings_by_grid, True),
                ),
                Mistake(
                    "sample on the crossing",
                    "You miss a crossing that one of your samples lands on. What is the product of "
                    "two neighbours when one of them is exactly 0?",
                    partial(crossings_by_grid, False),
                ),
                Mistake(
                    known.SINGULAR_CASE_MISSED.name,
                    "Your first crossing is right, but you stop there. Can a move meet several "
                    "families?",
                    lambda **case: crossings(**case)[:1],
                ),
                Mistake(
                    "fraction from the wrong end",
                    "You measure from the end of the move. At which pose is s = 0?",
                    lambda arm, q_start, q_end: crossings(arm, q_end, q_start),
                ),
            ],
            hints=[
                "Work out det J, with its sign, at about a thousand evenly spaced values of s.",
                "There is a crossing between two neighbours whose determinants differ in sign.",
                "A sample may land exactly on zero. Count that crossing once.",
            ],
        ),
    ],
)
