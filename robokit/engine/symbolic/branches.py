"""Where a matrix of polynomials in sᵢ and cᵢ loses rank, as a few short lists of equations.

A product that is 0 splits into a case for each factor. An equation such as s₂ = 0 is put into
the others. Failing both, the equations are combined until one of those applies. Real points
of each case then show which cases are empty or lie in others, and which equations are spare.
"""

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import combinations, permutations, takewhile
from typing import Any, TypeAlias

import numpy as np
import sympy
from sympy.polys.rings import PolyElement

from robokit.engine.scalars import Array
from robokit.engine.symbolic.deadline import check_time, product
from robokit.engine.symbolic.determinants import minors_of
from robokit.engine.symbolic.factors import primitive, trig_factors, variables
from robokit.engine.symbolic.groebner import Consequences
from robokit.engine.symbolic.polynomials import TrigRing
from robokit.engine.symbolic.real_points import RealPoints

_MOST_TERMS = 80  # An equation longer than this leads to nothing that a person would write.

Branch: TypeAlias = tuple[PolyElement, ...]  # Polynomials that vanish together.
_Values: TypeAlias = list[tuple[PolyElement, Any]]


def minors_of_size(ring: TrigRing, matrix: Array, size: int) -> list[PolyElement]:
    """Polynomials that vanish together just where the rank is below `size`."""
    while size > 1 and (numbers := [x for x in np.ndenumerate(matrix) if x[1] and x[1].is_ground]):
        # A number is a pivot everywhere. What is left without it has a rank that is less by 1.
        (i, j), pivot = min(numbers, key=lambda x: sum(map(len, matrix[x[0][0]])))
        rest = np.delete(np.delete(matrix, i, axis=0), j, axis=1)
        for k, left in enumerate(np.delete(matrix[:, j], i)):
            for m, top in enumerate(np.delete(matrix[i], j)):
                rest[k, m] = ring.reduce(rest[k, m] - product(left, top) / pivot.LC)
        matrix, size = rest, size - 1
    minor = minors_of(ring, matrix)
    rows, columns = ([i for i, line in enumerate(A) if any(line)] for A in (matrix, matrix.T))
    return [minor(i, j) for i in combinations(rows, size) for j in combinations(columns, size)]


def branches_of(
    ring: TrigRing,
    equations: list[PolyElement],
    symbols: Collection[Any],
    *,
    unit: Any,
    rounded: bool,
) -> list[Branch]:
    """The real zeros in `symbols`, for values of any other symbols that are in no way special.

    `unit` is a typical length. `rounded` says that the coefficients come from floats.
    """
    solver = _Solver(ring, symbols, rounded)
    found = solver.cases(_ordered(_in_units(x, unit) for x in equations))
    found = solver.needed(solver.widened(solver.joined(solver.needed(found))))
    return [tuple(primitive(_in_units(x, 1 / unit)) for x in branch) for branch in found]


class _Solver:
    def __init__(self, ring: TrigRing, symbols: Collection[Any], rounded: bool) -> None:
        self.ring, self.rounded, self.gens = ring, rounded, ring.ring.gens
        self.unknowns = {i for i, x in enumerate(ring.ring.symbols) if x.has(*symbols)}
        self.points = RealPoints(ring, self.unknowns)
        self.circles = [(self.gens[s], self.gens[c]) for s, c in self.points.angles]
        # The equations that hold an angle at a multiple of 90°, and its (s, c) there.
        self.pins: dict[PolyElement, list[_Values]] = {}
        for s, c in self.circles:
            for x, y in [(s, c), (c, s)]:
                self.pins[x] = [[(x, 0), (y, 1)], [(x, 0), (y, -1)]]
                self.pins |= {y - sign: [[(x, 0), (y, sign)]] for sign in (1, -1)}
        self.factors = cache(self._factors)
        self.cases = cache(self._cases)

    def _factors(self, equation: PolyElement) -> Branch:
        """Those that can be 0."""
        return _ordered(
            x for x in trig_factors(self.ring, equation) if variables(x) & self.unknowns
        )

    def _cases(self, equations: Branch) -> list[Branch]:
        check_time()
        for i, equation in enumerate(equations):
            others = equations[:i] + equations[i + 1 :]
            if (factors := self.factors(equation)) != (equation,):
                if set(factors) & set(others):
                    return self.cases(others)
                return [case for x in factors for case in self.cases(_ordered([x, *others]))]
            if choices := self._values(equation):
                return [
                    _ordered([self._equation(values, case), *case])
                    for values in choices
                    for case in self.cases(_ordered(self._put_in(values, x) for x in others))
                ]
        if not equations:
            return [()]
        points = self.points.on(equations)
        if not points.size:
            return []
        simpler = self._simpler(equations, points)
        # Rounding can hide a coincidence from exact algebra, but not from the points.
        return simpler if self._cover(simpler, points) else [equations]

    def _values(self, equation: PolyElement) -> list[_Values]:
        """Each solution, if the equation pins an angle or gives a slide without dividing."""
        for d in self.points.slides:
            slope = equation.diff(self.gens[d])
            if slope and slope.is_ground:
                return [[(self.gens[d], self.gens[d] - equation / slope.LC)]]
        return self.pins.get(equation, [])

    def _equation(self, values: _Values, others: Branch) -> PolyElement:
        """What the values say, given the angles that other equations pin."""
        unknown, value = values[-1]
        pinned = [pair for x in others if x in self.pins for pair in self.pins[x][0]]
        return self._put_in(pinned, unknown - value)

    def _put_in(self, values: _Values, equation: PolyElement) -> PolyElement:
        check_time()
        result = self.ring.reduce(equation.compose(values))
        noise = equation.max_norm() / 10**11 if self.rounded else 0
        return result.new({m: k for m, k in result.items() if abs(k) > noise})

    def _simpler(self, equations: Branch, points: Array) -> list[Branch]:
        used = set().union(*map(variables, equations))
        for pin in [*self.pins, *(self.gens[d] for d in self.points.slides)]:
            if variables(pin) & used and self.points.satisfy(points, [pin]).all():
                return self._with(pin, equations)
        if len(equations) == 1:
            return [equations]
        known = [s**2 + c**2 - 1 for s, c in self.circles if variables(s * c) & used]
        consequences, seen = Consequences(equations, known, self.unknowns), list(equations)
        for equation in takewhile(lambda x: len(x) < _MOST_TERMS, consequences):
            if not (reduced := self.ring.reduce(equation)):  # It is s² + c² = 1 itself.
                consequences.add(equation)
                continue
            factors = self.factors(primitive(reduced))
            if set(factors) & set(seen):
                consequences.add(equation)
            elif len(factors) != 1 or self._values(factors[0]):
                return [case for x in factors for case in self._with(x, tuple(seen))]
            else:
                seen += factors
                is_same = variables(reduced // factors[0]) & self.unknowns == set()
                consequences.add(factors[0] if is_same and reduced == equation else equation)
        return [self._fewest(_ordered(seen), equations)]

    def _with(self, equation: PolyElement, others: Branch) -> list[Branch]:
        return self.cases((equation, *_ordered(others)))

    def _fewest(self, candidates: Branch, equations: Branch) -> Branch:
        """A few short candidates that say as much as all the equations."""
        shortest = (candidates[:n] for n in range(2, len(candidates) + 1))
        shorter = takewhile(lambda some: _size(some) < _size(equations), shortest)
        return next((x for x in shorter if self._lies_in([equations], x)), equations)

    def _lies_in(self, branches: list[Branch], equations: Branch) -> bool:
        points = self.points.on(equations)
        return bool(points.size) and self._cover(branches, points)

    def widened(self, branches: list[Branch]) -> list[Branch]:
        """Each equation dropped, or c = 1 eased to s = 0, if that lets in no regular point."""
        wider = []
        for branch in branches:
            for equation in reversed(branch):
                rest = tuple(x for x in branch if x != equation)
                if equation not in self.pins:
                    branch = rest if len(rest) > 1 and self._lies_in(branches, rest) else branch
                elif len(equation) > 1:
                    [[(zero, _), _]] = self.pins[equation]
                    if self._lies_in(branches, (equation - 2 * equation.coeff(1), *rest)):
                        branch = _ordered([zero, *rest])
            wider.append(branch)
        return wider

    def _cover(self, branches: Iterable[Branch], points: Array) -> bool:
        covered = np.zeros(points.shape[1], dtype=bool)
        for branch in branches:
            covered |= self.points.satisfy(points, branch)
        return bool(covered.all())

    def needed(self, branches: list[Branch]) -> list[Branch]:
        """Without those that are empty or lie in the others, the longest going first."""
        kept = sorted(dict.fromkeys(branches), key=lambda x: (len(x), [*map(_order, x)]))
        for branch in reversed(kept.copy()):
            others = [x for x in kept if x != branch]
            if any(set(x) <= set(branch) for x in others) or self._cover(
                others, self.points.on(branch)
            ):
                kept = others
        return kept

    def joined(self, branches: list[Branch]) -> list[Branch]:
        """With the cases c = 1 and c = −1 as the one case s = 0, wherever that is as short."""
        while unions := list(self._unions(branches)):
            _, a, b, union = min(unions, key=lambda x: x[0])
            branches = [union, *(x for x in branches if x not in (a, b))]
        return branches

    def _unions(self, branches: list[Branch]) -> Iterator[tuple[int, Branch, Branch, Branch]]:
        for x, y in [*self.circles, *(pair[::-1] for pair in self.circles)]:
            for a, b in permutations(branches, 2):
                if y - 1 in a and y + 1 in b and len(a) == len(b):
                    plus = [f for f in a if f != y - 1 and f not in b]
                    minus = [g for g in b if g != y + 1 and g not in a]
                    blends = [_blend(f, g, y) for f, g in zip(plus, minus, strict=True)]
                    if all(len(h) <= len(f) for h, f in zip(blends, plus, strict=True)):
                        yield len(blends), a, b, _ordered([x, *set(a) & set(b), *blends])


def _blend(f: PolyElement, g: PolyElement, y: PolyElement) -> PolyElement:
    """A polynomial that is f where y = 1, and ±g where y = −1."""
    return min((f * (1 + y) + sign * g * (1 - y) for sign in (1, -1)), key=len)


def _ordered(equations: Iterable[PolyElement]) -> Branch:
    return tuple(sorted({primitive(x) for x in equations if x}, key=_order))


def _size(equations: Branch) -> int:
    return sum(map(len, equations))


def _order(equation: PolyElement) -> Any:
    return len(equation), max(map(sum, equation)), sorted(equation.items(), reverse=True)


def _in_units(equation: PolyElement, unit: Any) -> PolyElement:
    """With each length x, which is any symbol outside a sine or cosine, replaced by `unit` x."""
    lengths = [i for i, x in enumerate(equation.ring.symbols) if isinstance(x, sympy.Symbol)]
    return equation.new({m: k * unit ** sum(m[i] for i in lengths) for m, k in equation.items()})
