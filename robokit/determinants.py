"""det J as a product, where each factor is one family of singularities (chapter 05)."""

import numpy as np

from robokit.algebra.scalars import Array, Values
from robokit.arm import Arm, check_arm, typical
from robokit.jacobians import by_explicit_form, jacobian, shifted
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
    return determinant_at(arm, np.array(arm.symbols), names)


def determinant_at(arm: Arm, q: Array, rows: tuple[str, ...]) -> Values:
    """Work in a middle frame, where J is short: rotating v and ω does not change det J."""
    from robokit.algebra.factoring import expanded_determinant, factored

    may_rotate = set(rows) in (set(LINEAR), set(ANGULAR), set(ROWS))
    if may_rotate:  # The first joint only turns or slides the whole arm.
        q = np.array([0, *q[1:]], dtype=object)
    ring, chain, _ = arm._linkage.in_polynomials(q)
    reduce = np.frompyfunc(ring.reduce, 1, 1)

    def seen_from(link: int) -> Array:
        based = chain.based_at(link)
        J = by_explicit_form(based)
        # With all six rows the point does not matter either; a wrist centre gives zeros.
        return shifted(J, -based.pose()[:3, 3]) if len(rows) == 6 else J

    middle = range(arm.n // 2, arm.n // 2 + 2)
    choices = map(seen_from, middle) if may_rotate else [by_explicit_form(chain)]
    candidates = [reduce(J[row_numbers(rows)]) for J in choices]
    J = min(candidates, key=lambda J: sum(map(len, J.flat)))
    offsets = [x for link in chain.links for T in link[1:] for x in T[:3, 3]]
    lengths = {abs(x.LC) for x in [*offsets, *chain.tool[:3, 3]] if x}
    return factored(ring, expanded_determinant(ring, J), lengths)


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
