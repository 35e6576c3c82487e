"""What follows from some equations, by Buchberger's algorithm, for as long as that is cheap.

Only some generators are unknowns. A polynomial in the rest, such as l₁ + l₂, is taken not to be 0.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from sympy.polys.monomials import monomial_div, monomial_lcm, monomial_mul
from sympy.polys.orderings import grevlex
from sympy.polys.rings import PolyElement

from robokit.engine.symbolic.deadline import product
from robokit.engine.symbolic.factors import primitive

# Work is counted in terms, not seconds, so that every machine gives the same answer.
_MOST_WORK, _MOST_TERMS = 30_000, 400


class _Rule(NamedTuple):
    lead: tuple[int, ...]
    coefficient: PolyElement
    polynomial: PolyElement


class Consequences:
    """Finds the equations that follow from some given ones, as for a Gröbner basis.

    Iterate to get each new equation. `add` those that the next ones should build on.
    """

    def __init__(
        self,
        equations: Collection[PolyElement],
        known: list[PolyElement],
        unknowns: Collection[int],
    ) -> None:
        self._unknowns, self._work = unknowns, 0
        self._waiting = sorted(equations, key=len)
        self._rules = [self._rule(x) for x in known]
        self._pairs: list[tuple[_Rule, _Rule]] = []

    def __iter__(self) -> Iterator[PolyElement]:
        while (self._waiting or self._pairs) and self._work < _MOST_WORK:
            if self._waiting:
                polynomial = self._waiting.pop(0)
            else:
                self._pairs.sort(key=lambda ab: -sum(monomial_lcm(ab[0].lead, ab[1].lead)))
                a, b = self._pairs.pop()
                lead = monomial_lcm(a.lead, b.lead)
                raised = a.polynomial.mul_monom(monomial_div(lead, a.lead))
                polynomial = self._cancelled(raised, lead, a.coefficient, b)
            if remainder := self._remainder(polynomial):
                yield primitive(remainder)

    def add(self, equation: PolyElement) -> None:
        new = self._rule(equation)
        outdated = [x for x in self._rules if monomial_div(x.lead, new.lead) is not None]
        self._waiting += [x.polynomial for x in outdated]
        self._rules = [x for x in self._rules if x not in outdated]
        self._pairs = [(a, b) for a, b in self._pairs if a not in outdated and b not in outdated]
        self._pairs += [
            (x, new)
            for x in self._rules
            if monomial_lcm(x.lead, new.lead) != monomial_mul(x.lead, new.lead)
        ]
        self._rules.append(new)

    def _remainder(self, polynomial: PolyElement) -> PolyElement | None:
        while self._work < _MOST_WORK and len(polynomial) < _MOST_TERMS:
            parts = self._parts(polynomial)
            steps = (
                (lead, rule)
                for lead in sorted(parts, key=grevlex, reverse=True)
                for rule in self._rules
                if monomial_div(lead, rule.lead) is not None
            )
            if not (step := next(steps, None)):
                return polynomial
            lead, rule = step
            polynomial = self._cancelled(polynomial, lead, polynomial.new(parts[lead]), rule)
        self._work = _MOST_WORK
        return None

    def _cancelled(
        self, polynomial: PolyElement, lead: Any, coefficient: PolyElement, rule: _Rule
    ) -> PolyElement:
        """The polynomial, less the multiple of the rule that takes out one of its terms."""
        multiple = rule.polynomial.mul_monom(monomial_div(lead, rule.lead))
        bits = max(k.numerator.bit_length() for k in coefficient.values())
        size = len(polynomial) * len(rule.coefficient) + len(multiple) * len(coefficient)
        self._work += size * (1 + bits // 100)
        quotient, remainder = divmod(coefficient, rule.coefficient)
        if not remainder:
            return polynomial - product(quotient, multiple)
        return product(polynomial, rule.coefficient) - product(coefficient, multiple)

    def _rule(self, polynomial: PolyElement) -> _Rule:
        parts = self._parts(polynomial)
        lead = max(parts, key=grevlex)
        return _Rule(lead, polynomial.new(parts[lead]), polynomial)

    def _parts(self, polynomial: PolyElement) -> dict[Any, dict[Any, Any]]:
        """For each product of unknowns, the terms of its coefficient."""
        mask = [i in self._unknowns for i in range(polynomial.ring.ngens)]
        parts: dict[Any, dict[Any, Any]] = defaultdict(dict)
        for m, k in polynomial.items():
            lead = tuple(map(int.__mul__, m, mask))
            parts[lead][tuple(map(int.__sub__, m, lead))] = k
        return parts
