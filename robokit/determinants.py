"""det J as a product, where each factor is one family of singularities (chapter 05)."""

from itertools import combinations

import numpy as np

from robokit.algebra.scalars import Array, Values
from robokit.arm import Arm, check_arm, typical
from robokit.jacobians import by_explicit_form, columns_about, jacobian
from robokit.task import ANGULAR, LINEAR, ROWS, Rows, row_names, row_numbers


def determinant(arm: Arm, *, rows: Rows = None) -> Values:
    """det J in `arm.symbols`, factored: l₁l₂s₂ for the 2R, d₃²s₂s₅ for the Stanford arm.

    J is in base axes, and has the rows of `arm.task` unless `rows` says otherwise.
    """
    check_arm(arm)
    names = row_names(rows, arm.task)
    if len(names) != arm.n:
        raise ValueError(
            f"On rows {' '.join(names)}, J is {len(names)}×{arm.n}; a determinant needs a "
            f"square matrix. {_advice(arm)}"
        )
    return largest_minors(arm, np.array(arm.symbols), names)[0]


def largest_minors(arm: Arm, q: Array, rows: tuple[str, ...]) -> list[Values]:
    """The determinant of each largest square part of J, factored: for a square J, just det J.

    Work in a middle frame, where J is short. Rotating v and ω changes neither det J nor
    the sum of the squares of these minors.
    """
    from robokit.algebra.factoring import expanded_determinant, factored

    may_rotate = set(rows) in (set(LINEAR), set(ANGULAR), set(ROWS))
    if may_rotate:  # The first joint only turns or slides the whole arm.
        q = np.array([0, *q[1:]], dtype=object)
    ring, chain, _ = arm._linkage.in_polynomials(q)
    reduce = np.frompyfunc(ring.reduce, 1, 1)

    def seen_from(link: int) -> Array:
        inwards, outwards = chain.cut_at(link)
        # With all six rows the point does not matter either; a wrist centre gives zeros.
        p = np.zeros(3, dtype=int) if len(rows) == 6 <= arm.n else outwards.pose()[:3, 3]
        inner, outer = (
            columns_about(p, part) if part.links else [] for part in (inwards, outwards)
        )
        return np.array([*reversed(inner), *outer]).T

    middle = range(arm.n // 2, arm.n // 2 + 2)
    choices = map(seen_from, middle) if may_rotate else [by_explicit_form(chain)]
    candidates = [reduce(J[row_numbers(rows)]) for J in choices]
    J = min(candidates, key=lambda J: sum(map(len, J.flat)))
    offsets = [x for link in chain.links for T in link[1:] for x in T[:3, 3]]
    lengths = {abs(x.LC) for x in [*offsets, *chain.tool[:3, 3]] if x}
    tall = J if len(rows) >= arm.n else J.T
    squares = (tall[list(some)] for some in combinations(range(len(tall)), min(J.shape)))
    return [factored(ring, expanded_determinant(ring, square), lengths) for square in squares]


def _advice(arm: Arm) -> str:
    if arm.n > 6:
        return (
            "With more than six joints no rows make it square: use manipulability or singularity."
        )
    numeric, q = typical(arm)
    useful: list[str] = []
    for row in ROWS:
        if np.linalg.matrix_rank(jacobian(numeric, q[0], rows=[*useful, row])) > len(useful):
            useful.append(row)
    if len(useful) < arm.n:
        return "This arm has more joints than it has directions: use manipulability or singularity."
    return f"Choose {arm.n} rows, such as rows='{' '.join(useful)}'."
