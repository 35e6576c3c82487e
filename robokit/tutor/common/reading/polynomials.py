"""Read a polynomial, such as "1 + 2t^3", where its coefficients are asked for."""

from functools import reduce
from typing import Any

import sympy

from robokit.tutor.common.plain_answers import UnreadableError


def coefficients_in(formula: Any, x: Any, count: int) -> list[Any]:
    """List `count` coefficients, from the constant up. No number is worked out: it may be huge."""
    refusal = UnreadableError(f"expected a polynomial in {x}, with powers up to {count - 1}")

    def added(terms: list[tuple[int, Any]]) -> dict[int, Any]:
        powers = {k for k, _ in terms}
        if max(powers) >= count:
            raise refusal
        return {k: sympy.Add(*(a for i, a in terms if i == k), evaluate=False) for k in powers}

    def times(p: dict[int, Any], q: dict[int, Any]) -> dict[int, Any]:
        return added([(i + k, sympy.Mul(p[i], q[k], evaluate=False)) for i in p for k in q])

    def by_power(part: Any) -> dict[int, Any]:
        if part == x:
            return {1: sympy.S.One}
        if not part.has(x):
            return {0: part}
        if part.is_Add:
            return added([term for y in part.args for term in by_power(y).items()])
        if part.is_Mul:
            return reduce(times, map(by_power, part.args))
        if part.is_Pow and part.exp.is_Integer and 0 <= part.exp < count:
            return reduce(times, [by_power(part.base)] * int(part.exp) or [{0: sympy.S.One}])
        raise refusal

    found = by_power(formula)
    return [found.get(k, sympy.S.Zero) for k in range(count)]
