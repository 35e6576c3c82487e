"""Determinants of matrices of polynomials in sᵢ and cᵢ, split into their factors."""

from collections import Counter
from collections.abc import Collection
from functools import cache
from typing import Any

import numpy as np
import sympy
from sympy.polys.rings import PolyElement

from robokit.algebra.polynomials import TrigRing
from robokit.algebra.scalars import Array

# A polynomial this long comes from an arm with odd twists, and has no factors to find.
_MOST_TERMS_TO_FACTOR = 150
_MOST_PRODUCTS = 400_000  # A few seconds' work. The result by then runs to many pages.


def determinant_of(matrix: Array) -> sympy.Expr:
    ring = TrigRing([np.frompyfunc(sympy.expand_trig, 1, 1)(matrix)])
    return factored(ring, expanded_determinant(ring, ring.arrays[0]))


def inverse_of(matrix: Array) -> Array:
    """The adjugate over the determinant, each factored."""
    determinant = determinant_of(matrix)
    if determinant == 0:
        raise ValueError("J is singular for all values of its symbols; use damping, or fewer rows.")
    inverse = np.empty(matrix.shape, dtype=object)
    for i, j in np.ndindex(matrix.shape):
        minor = np.delete(np.delete(matrix, i, axis=0), j, axis=1)
        inverse[j, i] = (-1) ** (i + j) * determinant_of(minor) / determinant
    return inverse


def expanded_determinant(ring: TrigRing, matrix: Array) -> PolyElement:
    """By minors, which needs no division and gains from every zero."""

    products = 0

    @cache
    def minor(columns: tuple[int, ...]) -> Any:
        nonlocal products
        total = ring.ring.zero if columns else ring.ring.one
        for i, column in enumerate(columns):
            if entry := matrix[len(matrix) - len(columns), column]:
                rest = minor(columns[:i] + columns[i + 1 :])
                products += len(entry) * len(rest)
                if products > _MOST_PRODUCTS:
                    raise ValueError(
                        "This determinant is too long to work out in symbols. Put in numbers "
                        "for some of them, or use singularity and manipulability at a numeric q."
                    )
                total += (-1) ** i * entry * rest
        return ring.reduce(total) if len(total) > _MOST_TERMS_TO_FACTOR else total

    return minor(tuple(range(len(matrix))))


def factored(ring: TrigRing, polynomial: PolyElement, lengths: Collection[Any] = ()) -> sympy.Expr:
    """The polynomial as a product. Where it can, a factor has `lengths` as coefficients."""
    constant, factors = _split(ring, polynomial)
    parts = []
    for factor, power in factors.items():
        if ring.has_floats:
            scale = _readable_scale(factor, lengths) * (1 if max(factor.values()) > 0 else -1)
            factor, constant = factor * scale, constant / scale**power
        parts.append(ring.expression(factor) ** power)
    return sympy.Mul(*parts, ring.number(constant))


def _split(ring: TrigRing, polynomial: PolyElement) -> tuple[Any, Counter[PolyElement]]:
    """Factor first and use s² + c² = 1 second: the other order hides the Puma's factors."""
    constant, found = _plain_factors(ring, polynomial)
    factors: Counter[PolyElement] = Counter()
    for factor, power in found:
        reduced = [ring.reduce(factor, keep_sines=keep) for keep in (False, True)]
        forms = {form: _plain_factors(ring, form) for form in reduced if form != factor}
        candidates = [*forms.values(), (1, [(factor, 1)])]
        number, pieces = min(candidates, key=lambda c: sum(len(piece) - 1 for piece, _ in c[1]))
        constant *= number**power
        factors.update({piece: times * power for piece, times in pieces})
    return constant, factors


def _plain_factors(ring: TrigRing, polynomial: PolyElement) -> tuple[Any, list[Any]]:
    if polynomial.is_ground:
        return polynomial.LC, []
    shared = tuple(map(min, zip(*polynomial, strict=True)))
    singles = [(x, power) for x, power in zip(ring.ring.gens, shared, strict=True) if power]
    rest = polynomial.quo_term((shared, sympy.QQ(1)))
    if rest.is_ground:
        return rest.LC, singles
    if len(rest) > _MOST_TERMS_TO_FACTOR or max(k.denominator for k in rest.values()) > 10**24:
        return sympy.QQ(1), [*singles, (rest, 1)]
    # Factoring slows with every generator of the ring, used or not.
    used = [x for x, degree in zip(ring.ring.symbols, rest.degrees(), strict=True) if degree]
    constant, factors = rest.set_ring(ring.ring.clone(symbols=tuple(used))).factor_list()
    return constant, singles + [(factor.set_ring(ring.ring), power) for factor, power in factors]


def _readable_scale(factor: PolyElement, lengths: Collection[Any]) -> Any:
    """Prefer 0.0203 c₃ + 0.4318 s₃ to 203 c₃ + 4318 s₃."""
    largest = factor.max_norm()
    if len({abs(k) for k in factor.values()}) > 1:
        for scale in sorted(length / largest for length in lengths):
            if all(abs(k * scale) in lengths for k in factor.values()):
                return scale
    return 1 / largest
