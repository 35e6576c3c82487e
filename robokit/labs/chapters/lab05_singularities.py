"""Lab 05: determinants, lost directions, and measures of nearness to a singularity."""

from functools import partial

import numpy as np

import robokit as rk
from robokit.labs.chapters.common import ANGLE, LENGTH
from robokit.labs.chapters.slips05 import (
    crossings,
    crossings_by_grid,
    elbow_determinant,
    ellipsoid,
    ellipsoid_cases,
    folded,
    folded_cases,
    hook_cases,
    hook_roots,
    lines_of_columns,
    lost_and_idle,
    move_cases,
    no_crossings,
    reach_rates,
    set_of_angles,
    singular_cases,
    span,
    volume,
    volume_cases,
    volume_of_rows,
)
from robokit.labs.exercises import Choice, Definition, Formula, Function, Mistake, Number
from robokit.labs.personal import Between

MEASURES = ["manipulability", "condition_number", "velocity_ellipsoid", "singularity"]

LAB = Definition(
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
            meaning=set_of_angles,
            any_shape=True,
            tolerance=1e-5,
            mistakes=[
                *(
                    Mistake(
                        "singular case missed",
                        "That angle is singular, but it is not the only one. Try folding the arm "
                        "as well as stretching it.",
                        lambda i=i, **case: hook_roots(**case)[i],
                    )
                    for i in (0, 1)
                ),
                Mistake(
                    "hook left out",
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
                    partial(reach_rates, radial=False),
                ),
                Mistake(
                    "radians for degrees",
                    "The signs and the ratio look right. Which unit is asked for?",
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
                *(
                    Mistake(
                        "singular case missed",
                        "That is the elbow's factor, and there is another. Where must the tip be "
                        "for the waist to be unable to move it?",
                        lambda l2, l3, q3, sign=sign, **_: sign * l2 * l3 * np.sin(q3),
                    )
                    for sign in (1, -1)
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
            starter=partial(folded, entry=False, frame=False),
            mistakes=[
                Mistake(
                    "one slip of two mended",
                    "The matrix is right now. Which way does R_01 carry a vector, and which way "
                    "must v go?",
                    partial(folded, frame=False),
                ),
                Mistake(
                    "one slip of two mended",
                    "v is in the right axes now. Check the matrix: should the elbow's rate stay "
                    "small as ε shrinks?",
                    partial(folded, entry=False),
                ),
                Mistake(
                    "exact inverse",
                    "These are the exact rates, which are good for testing. The exercise wants the "
                    "approximation mended, with sin ε ≈ ε and cos ε ≈ 1.",
                    lambda l1, l2, q, v: np.linalg.solve(
                        rk.jacobian(rk.planar(l1, l2), q, rows="vx vy"), v
                    ),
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
                *(
                    Mistake(
                        "square root lost",
                        "Yours is the square of w. How do the eigenvalues of J Jᵀ relate to the "
                        "σᵢ?",
                        lambda J, size=size: size(J) ** 2,
                    )
                    for size in (volume, volume_of_rows)
                ),
                *(
                    Mistake(
                        "signed determinant",
                        "Your w is negative for some square J. Can a product of singular values "
                        "be?",
                        lambda J, size=size: np.linalg.det(J) if len(J) == len(J.T) else size(J),
                    )
                    for size in (volume, volume_of_rows)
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
                    partial(lost_and_idle, by_rows=False),
                ),
                *(
                    Mistake(
                        "vectors in columns",
                        "Your vectors are in the columns. Where does the exercise want them?",
                        slip,
                    )
                    for slip in (
                        lambda J: [x.T for x in lost_and_idle(J)],
                        lambda J: (lost_and_idle(J)[0].T, lost_and_idle(J)[1]),
                    )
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
        Function(
            "singular_crossings",
            points=3,
            cases=move_cases,
            reference=crossings,
            tolerance=0.0025,
            mistakes=[
                *(
                    Mistake(
                        "no crossing found",
                        "You miss the crossings that lie between your samples. What tells you "
                        "that you have stepped over det J = 0?",
                        slip,
                    )
                    for slip in (no_crossings, partial(crossings_by_grid, True))
                ),
                Mistake(
                    "sample on the crossing",
                    "You miss a crossing that one of your samples lands on. What is the product of "
                    "two neighbours when one of them is exactly 0?",
                    partial(crossings_by_grid, False),
                ),
                Mistake(
                    "singular case missed",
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
