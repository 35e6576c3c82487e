"""Determinants of matrices of polynomials in sᵢ and cᵢ, split into their factors."""

import math
from collections.abc import Callable, Collection
from functools import cache
from typing import Any, TypeAlias

import numpy as np
import sympy
from sympy.polys.rings import PolyElement

from robokit.engine.scalars import Array
from robokit.engine.symbolic.deadline import MOST_TERMS, check_time, give_up, product, time_limit
from robokit.engine.symbolic.factors import circles, trig_factors
from robokit.engine.symbolic.polynomials import TrigRing
from robokit.engine.typeset import plain

_MOST_PRODUCTS = 400_000  # A few seconds' work. The result by then runs to many pages.

Places: TypeAlias = tuple[int, ...]


def determinant_of(matrix: Array) -> sympy.Expr:
    """Give the determinant of a matrix of formulas, factored."""
    with time_limit("This determinant"):
        ring = TrigRing([np.frompyfunc(sympy.expand_trig, 1, 1)(matrix)])
        return factored(ring, expanded_determinant(ring, ring.arrays[0]))


@time_limit("This inverse")
def inverse_of(matrix: Array) -> Array:
    """Invert a matrix of formulas: the adjugate over the determinant, each factored."""
    determinant = determinant_of(matrix)
    if determinant == 0:
        raise ValueError("J is singular for all values of its symbols; use damping, or fewer rows.")
    inverse = np.empty(matrix.shape, dtype=object)
    for i, j in np.ndindex(matrix.shape):
        minor = np.delete(np.delete(matrix, i, axis=0), j, axis=1)
        inverse[j, i] = (-1) ** (i + j) * determinant_of(minor) / determinant
    return inverse


def expanded_determinant(ring: TrigRing, matrix: Array) -> PolyElement:
    """Give the determinant as a polynomial of the ring, not factored."""
    everything = tuple(range(len(matrix)))
    return minors_of(ring, matrix)(everything, everything)


def minors_of(ring: TrigRing, matrix: Array) -> Callable[[Places, Places], PolyElement]:
    """The determinant of any rows and columns. Expanding never divides, and gains from zeros."""
    products = 0

    @cache
    def minor(rows: Places, columns: Places) -> Any:
        nonlocal products
        total = ring.ring.zero if columns else ring.ring.one
        for i, column in enumerate(columns):
            if entry := matrix[rows[0], column]:
                rest = minor(rows[1:], columns[:i] + columns[i + 1 :])
                products += len(entry) * len(rest)
                if products > _MOST_PRODUCTS or len(total) > MOST_TERMS:
                    give_up()
                total += product((-1) ** i * entry, rest)
        return ring.reduce(total)

    return minor


def factored(ring: TrigRing, polynomial: PolyElement, lengths: Collection[Any] = ()) -> sympy.Expr:
    """The polynomial as a product. Where it can, a factor has `lengths` as coefficients."""
    if not polynomial:
        return sympy.Integer(0)
    factors = [(_readable(ring, x, lengths), n) for x, n in trig_factors(ring, polynomial).items()]
    point = _on_the_circles(ring)
    rest = _value(polynomial, point) / math.prod(_value(x, point) ** n for x, n in factors)
    constant = ring.number(rest)
    return sympy.Mul(*(_written(ring, x) ** n for x, n in factors), constant)


def as_equation(ring: TrigRing, polynomial: PolyElement, lengths: Collection[Any]) -> sympy.Expr:
    """Write a polynomial as the left side of  … = 0,  scaled as is convenient."""
    expression = _written(ring, _readable(ring, polynomial, lengths))
    is_negative = len(polynomial) < 50 and plain(expression).startswith("-")
    return -expression if is_negative else expression


def _readable(ring: TrigRing, factor: PolyElement, lengths: Collection[Any]) -> PolyElement:
    """The multiple that a person would write: 0.0203 c₃ + 0.4318 s₃, not 203 c₃ + 4318 s₃."""
    if not ring.has_floats:
        return factor
    largest = factor.max_norm() * (1 if max(factor.values()) > 0 else -1)
    symbols = [i for i, x in enumerate(ring.ring.symbols) if x.is_Symbol]
    if degree := max(sum(m[i] for i in symbols) for m in factor):  # d₃ + 1.3, not 0.77 d₃ + 1.
        leading = (k for m, k in factor.items() if sum(m[i] for i in symbols) == degree)
        return factor / max(leading, key=abs)
    if len({abs(k) for k in factor.values()}) > 1:
        for scale in sorted((length / largest for length in lengths), key=abs):
            if all(abs(k * scale) in lengths for k in factor.values()):
                return factor * scale
    return factor / largest


def _written(ring: TrigRing, polynomial: PolyElement) -> sympy.Expr:
    """As SymPy, in the shortest of the forms that s² + c² = 1 allows."""
    check_time()
    forms = [polynomial]
    if len(polynomial) < 200:
        for s, c in circles(ring):
            if polynomial.degree(c) > 1:
                sine, cosine = ring.ring.gens[s], ring.ring.gens[c]
                squares = {m: k for m, k in forms[-1].items() if m[c] > 1}
                other = polynomial.new(squares) // cosine**2 * (1 - sine**2 - cosine**2)
                forms.append(min(forms[-1], forms[-1] + other, key=len))
    return ring.expression(forms[-1])


def _on_the_circles(ring: TrigRing) -> list[Any]:
    """Fractions for the generators, in no way special but that s² + c² = 1."""
    point = [sympy.QQ(1009 + 37 * i**3, 997) for i in range(ring.ring.ngens)]
    for s, c in circles(ring):
        t = point[s]
        point[s], point[c] = 2 * t / (1 + t**2), (1 - t**2) / (1 + t**2)
    return point


def _value(polynomial: PolyElement, point: list[Any]) -> Any:
    return sum(
        math.prod((x**p for x, p in zip(point, m, strict=True) if p), start=k)
        for m, k in polynomial.items()
    )
