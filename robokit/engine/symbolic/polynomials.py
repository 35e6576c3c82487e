"""Kinematics as polynomials in sᵢ and cᵢ, which simplify in milliseconds.

`sympy.simplify` searches for a short form and can take minutes on six joints.
Here there are just two rules: s² + c² = 1, and the formulas for a sum of angles.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np
import sympy
from sympy.polys.polyutils import parallel_dict_from_expr
from sympy.polys.rings import PolyElement, PolyRing

from robokit.engine.scalars import Array

_ROUND_OFF = 1e-13
_MOST_PARTS = 1000
_SIMPLE_DENOMINATOR, _LONGEST_DECIMAL = 16, 10**8
_OTHER = {sympy.sin: sympy.cos, sympy.cos: sympy.sin}

# A product, as its (sin or cos, angle) factors and the exponents of what is left.
_Product: TypeAlias = tuple[frozenset[tuple[Any, Any]], tuple[int, ...]]


class TrigRing:
    """The polynomials in the sines, cosines and symbols found in some arrays.

    `arrays` holds those arrays again, with polynomials for entries.
    """

    def __init__(self, arrays: Sequence[Array]) -> None:
        entries = list({entry: None for array in arrays for entry in array.flat})
        # The dummy keeps the ring from being empty when every entry is a number.
        expressions = [*map(_exact_if_whole, entries), sympy.Dummy()]
        terms, generators = parallel_dict_from_expr(expressions)
        floats = {float(k) for term in terms for k in term.values() if k.is_Float}
        self.has_floats = any(x % 1 for x in floats)
        # Whether some float only stands for another number, as 0.7071… does for cos 45°.
        self._is_rounded = any(float(f"{x:.8g}") != x for x in floats if x % 1)
        self._has_roots = any(x.is_number for x in generators)
        self.ring = PolyRing(generators, sympy.QQ)
        polynomial = {
            entry: self.ring.from_dict({m: _rational(k) for m, k in term.items()})
            for entry, term in zip(entries, terms, strict=False)
        }
        self.arrays = [np.frompyfunc(polynomial.get, 1, 1)(a) for a in arrays]
        self._sines_and_cosines = [
            (i, generators.index(sympy.cos(*generator.args)))
            for i, generator in enumerate(generators)
            if generator.func is sympy.sin and sympy.cos(*generator.args) in generators
        ]

    def reduce(self, entry: Any, *, keep_sines: bool = False) -> PolyElement:
        """Replace every s² by 1 − c², or with `keep_sines` every c² by 1 − s²."""
        polynomial = self.ring(entry)
        for pair in self._sines_and_cosines:
            gone, kept = reversed(pair) if keep_sines else pair
            while squares := {m: k for m, k in polynomial.items() if m[gone] > 1}:
                x, y = self.ring.gens[gone], self.ring.gens[kept]
                rest = {(*m[:gone], m[gone] - 2, *m[gone + 1 :]): k for m, k in squares.items()}
                polynomial += self.ring.from_dict(rest) * (1 - x**2 - y**2)
        if self.has_floats and polynomial:
            noise = _ROUND_OFF * max(1, float(polynomial.max_norm()))
            terms = {m: k for m, k in polynomial.items() if abs(float(k)) > noise}
            return self.ring.from_dict(terms)
        return polynomial

    def expression(self, polynomial: PolyElement) -> sympy.Expr:
        """Back to SymPy, with c₁c₂ − s₁s₂ written as c₁₂."""
        generators = self.ring.symbols
        terms: dict[_Product, Any] = {}
        for powers, coefficient in sorted(polynomial.items()):
            trig = [p == 1 and g.func in _OTHER for g, p in zip(generators, powers, strict=True)]
            factors = [(g.func, g.args[0]) for g, t in zip(generators, trig, strict=True) if t]
            rest = tuple(0 if t else p for p, t in zip(powers, trig, strict=True))
            terms[frozenset(factors), rest] = coefficient
        _merge_angles(terms)
        # Roots multiply out first, with fractions for their coefficients: √2 √2 / 2 is 1.
        number = sympy.QQ.to_sympy if self._has_roots else self.number
        total = sympy.Add(
            *(
                sympy.Mul(
                    number(coefficient),
                    *(function(angle) for function, angle in factors),
                    *(g**p for g, p in zip(generators, rest, strict=True) if p),
                )
                for (factors, rest), coefficient in terms.items()
            )
        )
        return self._in_decimals(total) if self._has_roots and self.has_floats else total

    def _in_decimals(self, total: sympy.Expr) -> sympy.Expr:
        """Write coefficients as decimals. √3/2 stays, but a rounded number takes in its root."""
        terms = []
        for term in sympy.Add.make_args(total):
            constant, rest = term.as_independent(*term.free_symbols, as_Add=False)
            k, root = constant.as_coeff_Mul()
            if self._is_rounded and k.q > _LONGEST_DECIMAL:
                k, root = k * float(root), 1
            is_simple = root != 1 and k.q <= _SIMPLE_DENOMINATOR
            terms.append((k if is_simple else self.number(k)) * root * rest)
        return sympy.Add(*terms)

    def number(self, coefficient: Any) -> sympy.Expr:
        """A coefficient, as a decimal if the arm was given in decimals."""
        if not self.has_floats:
            return sympy.QQ.to_sympy(coefficient)
        value = float(coefficient)
        whole = math.isclose(value, round(value), rel_tol=_ROUND_OFF)
        return sympy.Integer(round(value)) if whole else sympy.Float(value)

    def simplified(self, array: Array) -> Array:
        """An array of polynomials, as short SymPy expressions."""
        simplify = np.frompyfunc(lambda entry: self.expression(self.reduce(entry)), 1, 1)
        return np.asarray(simplify(array))


def _exact_if_whole(entry: Any) -> sympy.Expr:
    if isinstance(entry, float) and entry.is_integer():
        return sympy.Integer(int(entry))
    return sympy.sympify(entry, strict=True)


def _rational(number: sympy.Number) -> Any:
    """0.154 as 77/500, not as the binary fraction that stands for it."""
    exact = Fraction(f"{float(number):.15g}" if number.is_Float else str(number))
    return sympy.QQ(exact.numerator, exact.denominator)


def _merge_angles(terms: dict[_Product, Any]) -> None:
    """Join pairs of terms by  cₐc_b ∓ sₐs_b = cos(a ± b),  sₐc_b ± cₐs_b = sin(a ± b)."""
    waiting = list(terms)
    order: dict[Any, str] = {}  # A set's own order would change from run to run.
    while waiting:
        factors, rest = product = waiting.pop()
        if product not in terms:
            continue
        order.update({factor: str(factor[1]) for factor in factors - order.keys()})
        for (f, a), (g, b) in combinations(sorted(factors, key=order.__getitem__), 2):
            common = factors - {(f, a), (g, b)}
            partner = (common | {(_OTHER[f], a), (_OTHER[g], b)}, rest)
            if a == b or partner not in terms or len(partner[0]) != len(factors):
                continue
            ratio = float(terms[partner] / terms[product])
            if not math.isclose(abs(ratio), 1, rel_tol=_ROUND_OFF):
                continue
            sign = round(ratio)
            joined = (sympy.cos, a - sign * b) if f is g else (sympy.sin, a + sign * b)
            merged = (common | {joined}, rest)
            if joined in common or merged in terms:
                continue
            terms[merged] = terms[product if g is sympy.cos else partner]
            del terms[product], terms[partner]
            waiting.append(merged)
            break


def simplified(array: Array) -> Array:
    """Write each entry in a short form, by way of polynomials in sines and cosines."""
    ring = TrigRing([array])
    return _shortest(ring, ring.arrays[0])


def _shortest(ring: TrigRing, array: Array) -> Array:
    """Like `ring.simplified`, but s² stays where it is shorter than 1 − c²."""

    def shortest(entry: PolyElement) -> sympy.Expr:
        reduced = ring.reduce(entry)
        return ring.expression(min(reduced, ring.reduce(reduced, keep_sines=True), key=len))

    return np.asarray(np.frompyfunc(shortest, 1, 1)(array))


def simplified_product(A: Array, B: Array) -> Array:
    """A B, simplified. Sums of angles are opened first, so that they can cancel."""
    ring = TrigRing([np.frompyfunc(sympy.expand_trig, 1, 1)(x) for x in (A, B)])
    return _shortest(ring, ring.arrays[0] @ ring.arrays[1])


def simplified_rates(E: Array, J: Array) -> Array:
    """E J, where each row of E may be divided by roots, as in  ρ̇ = (x ẋ + y ẏ) / √(x² + y²)."""
    return np.array([_simplified_rate(row, J) for row in E])


def _simplified_rate(row: Array, J: Array) -> Array:
    entries = sympy.Tuple(*row)
    is_long = any(i > _MOST_PARTS for i, _ in enumerate(sympy.preorder_traversal(entries)))
    if is_long or entries.has(sympy.atan2) or not entries.free_symbols:
        return row @ J  # Multiplying out would only lengthen this one.
    short = entries.replace(_is_root_or_divisor, _with_short_base)
    divisor = _common_divisor(short)
    return simplified_product(np.array([entry * divisor for entry in short]), J) / divisor


def _is_root_or_divisor(part: sympy.Expr) -> bool:
    return bool(part.is_Pow and part.free_symbols and not (part.exp.is_Integer and part.exp > 0))


def _with_short_base(power: sympy.Pow) -> sympy.Expr:
    if any(map(_is_root_or_divisor, power.base.atoms(sympy.Pow))):
        return power
    return simplified(np.array([sympy.expand_trig(power.base)]))[0] ** power.exp


def _common_divisor(entries: Sequence[sympy.Expr]) -> sympy.Expr:
    exponents: dict[sympy.Expr, Any] = {}
    for entry in entries:
        for base, exponent in sympy.denom(entry).as_powers_dict().items():
            exponents[base] = max(exponent, exponents.get(base, 0))
    return sympy.Mul(*(base**exponent for base, exponent in exponents.items()))
