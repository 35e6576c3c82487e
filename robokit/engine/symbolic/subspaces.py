"""The rank, null space and range of a matrix of polynomials in sᵢ and cᵢ, without dividing."""

from collections.abc import Collection, Sequence
from copy import copy
from functools import cache
from itertools import product
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy.core.function import AppliedUndef
from sympy.polys.rings import PolyElement

from robokit.engine.fractions_for_floats import Floats
from robokit.engine.scalars import Array
from robokit.engine.symbolic.deadline import check_time
from robokit.engine.symbolic.determinants import Places, factored, minors_of
from robokit.engine.symbolic.factors import variables, whole_scale, without_common_factors
from robokit.engine.symbolic.polynomials import TrigRing

_MOST_TERMS_TO_FACTOR = 50
_DIGITS = 60
_MP = mpmath.mp.clone()
_MP.dps = _DIGITS


class Subspaces:
    """Bases that hold for all but special values of the symbols.

    A polynomial counts as 0 if it is so, to 60 digits, at values that are in no way special.
    That sees through √3, atan(2) and the like, which the ring takes for unknowns.
    If the entries were rounded from floats, 10 digits must do.
    """

    def __init__(self, ring: TrigRing, floats: Floats, lengths: Collection[Any]) -> None:
        self.ring, self.floats, self.lengths = ring, floats, lengths
        generators = ring.ring.symbols
        found = sympy.Tuple(*generators).atoms(sympy.Symbol, AppliedUndef)  # q₁(t) is one too.
        sample = {x: _ordinary_value(x, i) for i, x in enumerate(sorted(found, key=str))}
        self._numbers = [_MP.mpmathify(x.xreplace(sample).evalf(_DIGITS)) for x in generators]
        self._is_zero = cache(self._vanishes)

    def pivots(self, A: Array) -> tuple[Places, Places]:
        """The rows and columns of a largest minor that is not 0, and seldom comes to 0."""
        minor = minors_of(self.ring, A)
        rows: Places = ()
        columns: Places = ()
        while True:
            larger = [
                (tuple(sorted((*rows, i))), tuple(sorted((*columns, j))))
                for i, j in product(*map(range, A.shape))
                if i not in rows and j not in columns
            ]
            larger.sort(key=lambda places: self.risk(minor(*places)))
            best = next((x for x in larger if not self._is_zero(minor(*x))), None)
            if best is None:
                return rows, columns
            rows, columns = best

    def has_full_rank(self, A: Array) -> bool:
        """True only if floats leave no doubt of it, which saves working out large minors."""
        numbers = np.array([[complex(sum(self._terms(x))) for x in row] for row in A])
        sigma = np.linalg.svd(numbers, compute_uv=False)
        return bool(sigma[-1] > 1e-7 * max(1, sigma[0]))

    def null_space(self, A: Array) -> tuple[Array, int]:
        """A row for each x with A x = 0, by Cramer's rule; and how many pivots hold an angle."""
        n = A.shape[1]
        if len(A) >= n and self.has_full_rank(A):
            return np.empty((0, n), dtype=object), 0
        (rows, columns), minor = self.pivots(A), minors_of(self.ring, A)
        free = [j for j in range(n) if j not in columns]
        basis = np.full((len(free), n), None)
        for x, j in zip(basis, free, strict=True):
            used, entries = sorted((*columns, j)), [self.ring.ring.zero] * n
            for k, place in enumerate(used):
                entry = (-1) ** k * minor(rows, (*used[:k], *used[k + 1 :]))
                entries[place] = entry * (not self._is_zero(entry))
            for place, entry in enumerate(without_common_factors(self.ring, entries)):
                x[place] = entry
        return basis, sum(self.risk(x[j])[0] > 0 for x, j in zip(basis, free, strict=True))

    def risk(self, pivot: PolyElement) -> tuple[int, int, int]:
        """How readily it comes to 0: a sine does at ordinary values, and a length does not."""
        used = [self.ring.ring.symbols[i] for i in variables(pivot)]
        angles = sum(x.has(sympy.sin, sympy.cos) and not x.is_number for x in used)
        return angles, len(pivot), sum(not x.is_number for x in used)

    def written(self, vectors: Array) -> sympy.Matrix:
        """A row a vector, each scaled to be short."""
        entries = [x for vector in vectors for x in self._short(list(vector))]
        return sympy.Matrix(*vectors.shape, entries)

    def _short(self, vector: Sequence[PolyElement]) -> list[sympy.Expr]:
        ring, entries = copy(self.ring), [x * (not self._is_zero(x)) for x in vector]
        if any(x.is_Pow for x in ring.ring.symbols):
            ring, entries = _with_roots_multiplied([x.as_expr() for x in entries])
        shorter = without_common_factors(ring, entries)
        numbers = [k for x in shorter for k in x.values()]
        scale = whole_scale(numbers) * (1 if max(next(filter(None, shorter)).values()) > 0 else -1)
        if self.floats.decimals and max(abs(k * scale) for k in numbers) > 100:
            ring.has_floats = True  # That is only how numbers are written.
            scale = self._decimal_scale([x * scale for x in shorter if x]) * scale
        return [self._factored(ring, x * scale) for x in shorter]

    def _decimal_scale(self, entries: list[PolyElement]) -> Any:
        """Prefer (0.154 c₁, 1) to (77 c₁, 500), but not at the cost of an endless decimal."""
        numbers = {abs(k) for x in entries for k in x.values()}
        scales = [1 / k for k in numbers] + [x / max(numbers) for x in self.lengths]
        scales = [x for x in scales if all(10**12 % (k * x).denominator == 0 for k in numbers)]
        if not scales:
            largest = max(numbers)
            return (
                1 / largest if self.floats.rounded else sympy.QQ(1, 10 ** (len(str(largest)) - 1))
            )
        return max(scales, key=lambda x: (sum(k * x in {1, *self.lengths} for k in numbers), -x))

    def _factored(self, ring: TrigRing, entry: PolyElement) -> sympy.Expr:
        check_time()
        is_number = all(ring.ring.symbols[i].is_number for i in variables(entry))
        if is_number or len(entry) > _MOST_TERMS_TO_FACTOR:
            return ring.expression(entry)
        return factored(ring, entry, self.lengths)

    def _terms(self, polynomial: PolyElement) -> list[Any]:
        values = self._numbers
        return [
            _MP.fprod(
                [
                    _MP.mpf(k.numerator) / k.denominator,
                    *(x**p for x, p in zip(values, m, strict=True) if p),
                ]
            )
            for m, k in polynomial.items()
        ]

    def _vanishes(self, polynomial: PolyElement) -> bool:
        check_time()
        terms = self._terms(polynomial)
        return bool(
            abs(sum(terms)) <= (1e-10 if self.floats.rounded else 1e-50) * sum(map(abs, terms))
        )


def _ordinary_value(symbol: Any, i: int) -> Any:
    if symbol.is_integer:
        return sympy.Integer(i + 3)
    size = sympy.Rational(1, 2) + sympy.sin(sympy.Integer(i + 1) ** 2).evalf(_DIGITS) / 4
    return -size if symbol.is_negative else size


def _with_roots_multiplied(entries: list[sympy.Expr]) -> tuple[TrigRing, list[PolyElement]]:
    """Through SymPy and back, so that √3 √3 becomes 3, and with any divisor cleared."""
    powers = sympy.Tuple(*entries).atoms(sympy.Pow)
    if any(x.exp.is_negative for x in powers):
        fractions = [sympy.together(x).as_numer_denom() for x in entries]
        divisor = sympy.lcm_list([below for _, below in fractions])
        entries = [above * sympy.cancel(divisor / below) for above, below in fractions]
    trig = sympy.Tuple(*entries).atoms(sympy.sin, sympy.cos)
    both = [f(*x.args) for x in trig for f in (sympy.sin, sympy.cos)]
    ring = TrigRing([np.array(entries), np.array([*both, 0], dtype=object)])
    return ring, [ring.reduce(x) for x in ring.arrays[0]]
