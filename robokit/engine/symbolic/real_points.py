"""Real points at which polynomials in sᵢ and cᵢ vanish together, found from many starts.

Algebra alone cannot tell 2 + c₂ = 0, which never holds, from 1 + 2 c₂ = 0. These points can.
"""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

import numpy as np
import sympy
from sympy.polys.rings import PolyElement

from robokit.engine.scalars import Array
from robokit.engine.symbolic.deadline import check_time
from robokit.engine.symbolic.factors import circles, variables
from robokit.engine.symbolic.polynomials import TrigRing

_STARTS, _STEPS = 200, 60
_SOLVED = 1e-12
_ON = 1e-5  # A double root keeps only half its digits.
_FARTHEST = 1e3


class RealPoints:
    """Finds real solutions of polynomial equations numerically, from many starts.

    A point is a value for each generator. Each start has its own values for the parameters.
    """

    def __init__(self, ring: TrigRing, unknowns: Collection[int]) -> None:
        self._gens = ring.ring.gens
        self.angles = [pair for pair in circles(ring) if pair[0] in unknowns]
        self.slides = sorted(set(unknowns).difference(*self.angles))
        rng, generators = np.random.default_rng(0), ring.ring.symbols
        symbols = sorted(sympy.Tuple(*generators).free_symbols, key=str)
        values = [_spread(x, rng) for x in symbols]
        columns = sympy.lambdify(symbols, list(generators), "numpy", dummify=True)(*values)
        self._starts = np.array([np.broadcast_to(x, _STARTS) for x in columns], dtype=float)
        for s, c in self.angles:
            q = rng.uniform(-np.pi, np.pi, _STARTS)
            self._starts[s], self._starts[c] = np.sin(q), np.cos(q)
        self._starts[self.slides] = 2 * rng.normal(size=(len(self.slides), _STARTS))
        self._evaluator = cache(lambda x: _Evaluator([x / x.max_norm()], len(generators)))
        self._found: dict[frozenset[PolyElement], Array] = {}

    def on(self, equations: Collection[PolyElement]) -> Array:
        """A column for each point found."""
        key = frozenset(equations)
        if key not in self._found:
            self._found[key] = self._solved(list(equations)) if equations else self._starts
        return self._found[key]

    def satisfy(self, points: Array, equations: Collection[PolyElement]) -> Array:
        """For each point, whether all the equations hold there."""
        holds = np.ones(points.shape[1], dtype=bool)
        for equation in equations:
            if holds.any():
                holds &= np.abs(self._evaluator(equation)(points)[0]) < _ON
        return holds

    def _solved(self, equations: list[PolyElement]) -> Array:
        """Newton's method, damped by the error itself as Levenberg and Marquardt do."""
        used, x = set().union(*map(variables, equations)), self._gens
        angles = [(s, c) for s, c in self.angles if {s, c} & used]
        slides = [d for d in self.slides if d in used]
        f = [e / e.max_norm() for e in equations]
        slopes = [x[c] * e.diff(x[s]) - x[s] * e.diff(x[c]) for s, c in angles for e in f]
        slopes += [e.diff(x[d]) for d in slides for e in f]
        evaluate, n = _Evaluator(f + slopes, len(x)), len(angles) + len(slides)
        points, solved = self._starts.copy(), []
        for steps in range(_STEPS + 1):
            check_time()
            values = evaluate(points)
            miss = np.abs(values[: len(f)]).max(axis=0)
            is_done = miss < (1e-15 if steps < _STEPS else _SOLVED)
            solved.append(points[:, is_done])
            goes_on = ~is_done & (miss < 1e-4 if steps > _STEPS / 2 else miss < np.inf)
            points, values = points[:, goes_on], values[:, goes_on]
            if not (n and points.size):
                break
            error, Jt = values[: len(f)].T, values[len(f) :].T.reshape(-1, n, len(f))
            normal = Jt @ Jt.swapaxes(1, 2)
            damping = 0.1 * (error**2).sum(axis=1) + 1e-15 * normal.trace(axis1=1, axis2=2) + 1e-30
            normal += damping[:, None, None] * np.eye(n)
            step = -np.linalg.solve(normal, Jt @ error[..., None])[..., 0].T
            for (s, c), turn in zip(angles, step, strict=False):
                q = np.arctan2(points[s], points[c]) + turn
                points[s], points[c] = np.sin(q), np.cos(q)
            points[slides] += step[len(angles) :]
        points = np.hstack(solved)
        return points[:, np.all(np.abs(points[slides]) < _FARTHEST, axis=0)]


class _Evaluator:
    def __init__(self, polynomials: Sequence[PolyElement], generators: int) -> None:
        place = {m: i for i, m in enumerate({m: None for p in polynomials for m in p})}
        self.powers = np.array(list(place), dtype=int).reshape(-1, generators).T
        self.coefficients = np.zeros((len(polynomials), len(place)))
        for row, polynomial in zip(self.coefficients, polynomials, strict=True):
            row[[place[m] for m in polynomial]] = [
                k.numerator / k.denominator for k in polynomial.values()
            ]
        self.used = [(i, p.max()) for i, p in enumerate(self.powers) if p.any()]

    def __call__(self, points: Array) -> Array:
        monomials = np.ones((self.powers.shape[1], points.shape[1]))
        for i, degree in self.used:
            monomials *= np.vander(points[i], degree + 1, increasing=True).T[self.powers[i]]
        return self.coefficients @ monomials


def _spread(symbol: Any, rng: np.random.Generator) -> Array:
    """Values of many sizes, and of either sign unless the symbol has one."""
    signs = [1] if symbol.is_nonnegative else [-1] if symbol.is_nonpositive else [1, 1, -1]
    return np.exp(rng.uniform(-1.5, 1, _STARTS)) * rng.choice(signs, _STARTS)
