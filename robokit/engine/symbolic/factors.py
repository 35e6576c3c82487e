"""The factors of a polynomial in sᵢ and cᵢ, whichever way s² + c² = 1 has disguised them.

In t = sin(q/2) and u = cos(q/2), factors are unique: s = 2tu, c = u² − t² and 1 = u² + t².
Such a "half" polynomial is kept in the same ring, with t in the place of s and u in that of c.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection
from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

import sympy
from sympy.polys.rings import PolyElement

from robokit.engine.symbolic.deadline import check_time, product
from robokit.engine.symbolic.polynomials import TrigRing

# SymPy's own factoring cannot be interrupted, so it gets only what it finishes quickly.
_MOST_TERMS, _MOST_VARIABLES, _MOST_BITS = 120, 5, 400
_MOST_TERMS_TO_HALVE, _MOST_ANGLES_TO_HALVE, _MOST_TERMS_TO_FACTOR = 300, 5, 1500


def circles(ring: TrigRing) -> list[tuple[int, int]]:
    """The places of each angle's sine and cosine among the ring's generators."""
    symbols = ring.ring.symbols
    return [
        (i, symbols.index(sympy.cos(*x.args)))
        for i, x in enumerate(symbols)
        if x.func is sympy.sin and sympy.cos(*x.args) in symbols
    ]


def whole_scale(numbers: Collection[Any]) -> Any:
    """What turns these fractions into the least whole numbers."""
    return sympy.QQ(
        math.lcm(*(k.denominator for k in numbers)), math.gcd(*(k.numerator for k in numbers)) or 1
    )


def primitive(polynomial: PolyElement) -> PolyElement:
    """The multiple with the least whole coefficients, of which the first is positive."""
    return polynomial * (whole_scale(polynomial.values()) * (1 if polynomial.LC > 0 else -1))


def variables(polynomial: PolyElement) -> set[int]:
    """The places of the ring's generators that occur in a polynomial."""
    return {i for i, powers in enumerate(zip(*polynomial, strict=True)) if any(powers)}


def trig_factors(ring: TrigRing, polynomial: PolyElement) -> Counter[PolyElement]:
    """The factors of a reduced polynomial and their powers, leaving out a number."""
    singles, rest = _without_monomial(polynomial)
    if rest.is_ground:
        return singles
    if len(rest) > _MOST_TERMS_TO_FACTOR:
        return singles + Counter([primitive(rest)])
    if not _may_halve(ring, rest):  # Only the factors that are in plain sight, then.
        return singles + Counter(_irreducibles(primitive(rest)))
    halves = _half_factors(ring, rest)
    return singles + (_paired(ring, halves) if halves.total() > 1 else Counter([primitive(rest)]))


def without_common_factors(ring: TrigRing, entries: list[PolyElement]) -> list[PolyElement]:
    """Reduced polynomials, each divided by all that they share."""
    shared_powers = tuple(map(min, zip(*(m for x in entries for m in x), strict=True)))
    entries = [x.quo_term((shared_powers, sympy.QQ(1))) for x in entries]
    shortest = min(filter(None, entries), key=len)
    if shortest.is_ground or not all(_may_halve(ring, x) for x in entries):
        return entries
    halves = rests = [_halved(ring, x) for x in entries]
    shared: Counter[PolyElement] = Counter()
    for factor in _half_factors(ring, shortest).elements():
        if all(_may_divide(factor, primitive(x)) for x in rests):
            quotients, remainders = zip(*(divmod(x, factor) for x in rests), strict=True)
            if not any(remainders):
                rests, shared = list(quotients), shared + Counter([factor])
    if not shared:
        return entries
    if any(_parity(ring, math.prod(shared.elements()))):  # Half an angle would be left.
        odd = [x for x in shared if shared[x] % 2 and any(_parity(ring, x))]
        rests = [x // math.prod((shared - Counter(odd)).elements()) for x in halves]
    return [_whole(ring, x) for x in rests]


def _may_halve(ring: TrigRing, polynomial: PolyElement) -> bool:
    used = variables(polynomial)
    angles = sum(s in used or c in used for s, c in circles(ring))
    return len(polynomial) <= _MOST_TERMS_TO_HALVE and angles <= _MOST_ANGLES_TO_HALVE


def _half_factors(ring: TrigRing, polynomial: PolyElement) -> Counter[PolyElement]:
    pairs = circles(ring)
    found, rest = _without_monomial(_halved(ring, polynomial))
    cosines = {c for _, c in pairs}
    with_u_as_1 = {
        tuple(0 if i in cosines else p for i, p in enumerate(m)): k for m, k in rest.items()
    }
    for factor in _irreducibles(primitive(rest.new(with_u_as_1))):
        degrees, terms = factor.degrees(), {}
        for m, k in factor.items():
            powers = list(m)
            for t, u in pairs:
                powers[u] = degrees[t] - m[t]
            terms[tuple(powers)] = k
        found[factor.new(terms)] += 1
    return found


def _halved(ring: TrigRing, polynomial: PolyElement) -> PolyElement:
    for s, c in circles(ring):
        t, u = ring.ring.gens[s], ring.ring.gens[c]
        parts, polynomial = _by_powers(polynomial, s, c), ring.ring.zero
        degree = max(map(sum, parts), default=0)
        for (i, j), part in parts.items():
            half = (2 * t * u) ** i * (u**2 - t**2) ** j * (u**2 + t**2) ** (degree - i - j)
            polynomial += product(part, half)
    return polynomial


def _whole(ring: TrigRing, half: PolyElement) -> PolyElement:
    """Undo `_halved`, by  t² = (1 − c)/2,  u² = (1 + c)/2  and  tu = s/2."""
    for t, u in circles(ring):
        s, c = ring.ring.gens[t], ring.ring.gens[u]
        parts, half = _by_powers(half, t, u), ring.ring.zero
        for (i, j), part in parts.items():
            whole = (1 - c) ** (i // 2) * (1 + c) ** (j // 2) * s ** (i % 2)
            half += product(part, whole / 2 ** ((i + j) // 2))
    return half


def _parity(ring: TrigRing, half: PolyElement) -> tuple[int, ...]:
    powers = next(iter(half))
    return tuple((powers[t] + powers[u]) % 2 for t, u in circles(ring))


def _paired(ring: TrigRing, halves: Counter[PolyElement]) -> Counter[PolyElement]:
    """Join factors in half angles two by two, as t and u make s, the shortest first."""
    found: Counter[PolyElement] = Counter()
    odd = Counter({x: power for x, power in halves.items() if any(_parity(ring, x))})
    for half in (halves - odd).elements():
        found[primitive(_whole(ring, half))] += 1
    joined = {
        (a, b): primitive(_whole(ring, product(a, b)))
        for a, b in combinations_with_replacement(odd, 2)
        if _parity(ring, a) == _parity(ring, b) and (a != b or odd[a] > 1)
    }
    for pair in sorted(joined, key=lambda pair: (len(joined[pair]), pair[0] == pair[1])):
        while Counter(pair) <= odd:
            odd -= Counter(pair)
            found[joined[pair]] += 1
    if odd:
        found[primitive(_whole(ring, math.prod(odd.elements())))] += 1
    return found


@lru_cache(maxsize=2000)
def _irreducibles(polynomial: PolyElement) -> tuple[PolyElement, ...]:
    """Of a primitive polynomial. A factor that lacks x divides each coefficient of a power of x."""
    singles, rest = _without_monomial(polynomial)
    found = list(singles.elements())
    for x in sorted(variables(rest)):
        check_time()
        if not rest.degree(x):
            continue
        for factor in _irreducibles(primitive(min(_by_powers(rest, x).values(), key=len))):
            if len(factor) > 1 and _may_divide(factor, rest):
                quotient, remainder = divmod(rest, factor)
                if not remainder:
                    found, rest = [*found, factor], quotient
    return (*found, *_with_every_variable(rest))


def _with_every_variable(polynomial: PolyElement) -> list[PolyElement]:
    """The factors of a polynomial, each of which is known to hold all its variables."""
    used, degrees = sorted(variables(polynomial)), polynomial.degrees()
    if not used:
        return []
    x = min(used, key=degrees.__getitem__)
    if degrees[x] == 1:
        return [polynomial]
    if degrees[x] == 2:
        return _of_quadratic(polynomial, x)
    bits = max(abs(k.numerator) for k in polynomial.values()).bit_length()
    if len(polynomial) > _MOST_TERMS or len(used) > _MOST_VARIABLES or bits > _MOST_BITS:
        return [polynomial]
    in_x = {power: _sample(part) for power, part in _by_powers(polynomial, x).items()}
    if sympy.Poly.from_dict(in_x, sympy.Dummy()).is_irreducible:
        return [polynomial]
    ring = polynomial.ring  # Factoring slows with every generator of the ring, used or not.
    small = polynomial.set_ring(ring.clone(symbols=tuple(ring.symbols[i] for i in used)))
    return [primitive(f.set_ring(ring)) for f, n in small.factor_list()[1] for _ in range(n)]


def _of_quadratic(polynomial: PolyElement, x: int) -> list[PolyElement]:
    """A x² + B x + C has a factor in 2 A x + B + √(B² − 4 A C), if that root is a polynomial."""
    parts, zero = _by_powers(polynomial, x), polynomial.ring.zero
    C, B, A = (parts.get((power,), zero) for power in range(3))
    sample = _sample(B) ** 2 - 4 * _sample(A) * _sample(C)
    if sample < 0 or math.isqrt(sample) ** 2 != sample:
        return [polynomial]
    rest, root = product(B, B) - 4 * product(A, C), zero
    while rest:  # Long division, a term of the root at a time.
        if root:
            term = divmod(rest.leading_term(), 2 * root.leading_term())[0]
        else:
            size = sympy.QQ(math.isqrt(abs(rest.LC.numerator)))
            term = zero.new({tuple(p // 2 for p in rest.LM): size})
        if not term or (root and term.LM >= root.LM):
            return [polynomial]
        rest, root = rest - product(term, 2 * root + term), root + term
    linear = primitive(2 * A * zero.ring.gens[x] + B + root)
    [factor] = [f for f in _irreducibles(linear) if f.degree(x)]
    return [factor, primitive(polynomial // factor)]


def _without_monomial(polynomial: PolyElement) -> tuple[Counter[PolyElement], PolyElement]:
    shared = tuple(map(min, zip(*polynomial, strict=True)))
    singles = Counter(dict(zip(polynomial.ring.gens, shared, strict=True)))
    return +singles, polynomial.quo_term((shared, sympy.QQ(1)))


def _by_powers(polynomial: PolyElement, *places: int) -> dict[tuple[int, ...], PolyElement]:
    """The coefficient of each product of powers of some generators."""
    parts: dict[tuple[int, ...], dict[Any, Any]] = defaultdict(dict)
    for m, k in polynomial.items():
        rest = list(m)
        for i in places:
            rest[i] = 0
        parts[tuple(m[i] for i in places)][tuple(rest)] = k
    return {powers: polynomial.new(terms) for powers, terms in parts.items()}


@lru_cache(maxsize=2000)
def _sample(polynomial: PolyElement) -> int:
    """The value at some whole numbers that are in no way special."""
    point = [101 + 37 * i**3 + 14 * i for i in range(polynomial.ring.ngens)]
    return sum(int(k.numerator) * math.prod(map(pow, point, m)) for m, k in polynomial.items())


def _may_divide(factor: PolyElement, polynomial: PolyElement) -> bool:
    check_time()
    value = _sample(factor)
    return not value or _sample(polynomial) % value == 0
