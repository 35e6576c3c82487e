"""Solve T(q) = target as a person does: move links across until one unknown joint is left.

In frame {k} the target's coordinates hold joints 1 to k, and the arm's hold the others. Some
coordinate, or the squared length, often holds just one joint that is not yet known.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.arms.arm import linkage_of
from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import Array
from robokit.engine.symbolic.polynomials import TrigRing
from robokit.engine.typeset.by_hand import PLUS_MINUS
from robokit.transforms import inverse
from robokit.tutor.common.notation import Notation
from robokit.tutor.working.answer_types.joint_values import Goal
from robokit.tutor.working.exact_values import short_form
from robokit.tutor.working.samples import numbers

_MOST_TERMS = 60


class JointEquation(NamedTuple):
    """A polynomial that must be 0, and the words that say which `part` of what it equates."""

    zero: Any  # A polynomial.
    part: str
    whole: str


class KnownPoint(NamedTuple):
    """A frame's origin that follows from the target and the joints that are already known."""

    name: str
    entries: dict[Any, Any]  # A new symbol for each coordinate, and its value.
    why: str
    lines: list[tuple[Any, Any]]  # For the board: the two sides of each equation.


class SolvedJoint(NamedTuple):
    """The formulas for one joint, with the equations that lead to them."""

    joint: int
    roots: list[Any]
    why: str
    lines: list[tuple[Any, Any]]


class Elimination:
    """Find formulas for an arm's joints, one at a time, from its links' transforms."""

    def __init__(self, goal: Goal, base: Any, links: Sequence[Any]) -> None:
        self.goal, self.arm, self.n = goal, goal.arm, goal.arm.n
        opened = [np.array(sympy.expand_trig(T).tolist(), dtype=object) for T in (base, *links)]
        target = np.eye(4, dtype=int).astype(object)
        target[:3, 3] = goal.p
        if goal.R is not None:
            target[:3, :3] = goal.R
        self._points = [sympy.symbols(f"x_{x} y_{x} z_{x}") for x in "wvu"]
        joints = [f(q) for q in self.arm.symbols for f in (sympy.cos, sympy.sin, sympy.S)]
        self.ring = TrigRing([target, np.array(self._points), np.array(joints), *opened])
        self.target, self._spare, unknowns, *self.links = self.ring.arrays
        self._unknowns = [
            [self.ring.ring.index(x) for x in three] for three in unknowns.reshape(-1, 3)
        ]
        self.known: set[int] = set()
        self.between = cache(self._between)
        self._sample = goal.typical_sample()

    def steps(self) -> list[KnownPoint | SolvedJoint]:
        """Solve until every joint is known, or no short equation has just one unknown."""
        steps: list[KnownPoint | SolvedJoint] = []
        last, point, what = self.n + 1, self.target[:, 3], "the tool's origin"
        with plain_arrays():
            equations = [*self._of_point(last, point, what), *self._of_orientation()]
            while len(self.known) < self.n:
                count = sum(isinstance(step, KnownPoint) for step in steps)
                best = self._easiest(equations)
                if (best is None or len(best.roots) > 1) and count < len(self._points):
                    frame, point = self._innermost_known()
                    if frame < last and (best is None or not steps):
                        last, what = frame, f"$O_{{{frame}}}$"
                        if any(point - self.target[:, 3]):
                            step, point = self._named(frame, point, count)
                            steps.append(step)
                        equations += self._of_point(frame, point, what)
                        continue
                if best is None:
                    break
                steps.append(best)
                self.known.add(best.joint)
        return steps

    def _between(self, a: int, b: int) -> Array:
        """Return frame b in frame a, where −1 is the world and n + 1 the tool."""
        if a == b:
            return self._reduced(np.eye(4, dtype=int).astype(object))
        if a > b:
            return self._reduced(inverse(self.between(b, a)))
        return self._reduced(self.between(a, b - 1) @ self.links[b])

    def _reduced(self, array: Array) -> Array:
        return np.asarray(np.frompyfunc(self.ring.reduce, 1, 1)(array))

    def _joints_in(self, *polynomials: Any) -> set[int]:
        powers = np.max([x.degrees() for x in polynomials if x] or [[0] * self.ring.ring.ngens], 0)
        return {i for i, places in enumerate(self._unknowns) if powers[places].any()}

    def _innermost_known(self) -> tuple[int, Array]:
        """Find the first frame whose origin follows from the target and the known joints."""
        for frame in range(1, self.n + 1) if self.goal.R is not None else ():
            offset = self.between(self.n + 1, frame)[:, 3]
            point = self._reduced(self.target @ offset)
            if self._joints_in(*point) <= self.known:
                return frame, point
        return self.n + 1, self.target[:, 3]

    def _named(self, frame: int, point: Array, count: int) -> tuple[KnownPoint, Array]:
        point, entries = point.copy(), {}
        for i in self.goal.rows:
            entries[self._points[count][i]] = short_form(self.ring, point[i])
            point[i] = self._spare[count][i]
        notation = Notation(self.arm, [])
        self._sample |= {x: numbers(value, self._sample, notation) for x, value in entries.items()}
        why = (
            f"Step back from the target to $O_{{{frame}}}$, "
            f"which no {'unknown ' * bool(self.known)}joint beyond it can move."
        )
        return KnownPoint("wvu"[count], entries, why, list(entries.items())), point

    def _of_point(self, last: int, point: Array, what: str) -> Iterator[JointEquation]:
        point = point.copy()
        for i in {0, 1, 2} - set(self.goal.rows):  # A planar arm's height is no unknown.
            point[i] = self.between(-1, last)[i, 3]
        for k in range(min(last, self.n) + 1):
            wanted = self._reduced(self.between(k, -1) @ point)[:3]
            reached = self.between(k, last)[:3, 3]
            if max(map(len, [*wanted, *reached])) <= _MOST_TERMS:
                for axis, zero in zip("xyz", reached - wanted, strict=True):
                    yield JointEquation(zero, f"the ${axis}$ of", rf"{what} in frame $\{{{k}\}}$")
                for size, centre in ((3, "O"), (2, "Z")):
                    zero = self.ring.reduce((reached**2 - wanted**2)[:size].sum())
                    yield JointEquation(
                        zero, f"the squared distance from ${centre}_{{{k}}}$ to", what
                    )

    def _of_orientation(self) -> Iterator[JointEquation]:
        if self.goal.R is None:
            return
        tool = self.n + 1
        for m in range(max(1, self.n - 2), tool):
            T_w_m = self._reduced(self.target @ self.between(tool, m))
            for k in range(m):
                wanted = self._reduced(self.between(k, -1)[:3, :3] @ T_w_m[:3, :3])
                for (i, j), zero in np.ndenumerate(self.between(k, m)[:3, :3] - wanted):
                    yield JointEquation(zero, f"entry ({i + 1}, {j + 1}) of", f"$R_{{{k}{m}}}$")
        for k in range(1, tool) if self.n <= 4 else ():  # For an arm that ends in a slider.
            wanted = self._reduced(inverse(self.target) @ self.between(-1, k)[:, 3])[:3]
            for axis, zero in zip("xyz", self.between(tool, k)[:3, 3] - wanted, strict=True):
                yield JointEquation(zero, f"the ${axis}$ of", f"$O_{{{k}}}$ in the tool's frame")

    def _easiest(self, equations: list[JointEquation]) -> SolvedJoint | None:
        """Solve for one joint. Prefer no divisor that may be 0, then one root, then few terms."""
        usable: dict[tuple[int, str], list[tuple[JointEquation, list[Any]]]] = {}
        for equation in equations:
            unknown = self._joints_in(equation.zero) - self.known
            if len(unknown) == 1 and len(equation.zero) <= _MOST_TERMS:
                i = unknown.pop()
                k = self._coefficients(equation.zero, i)
                if k and max(abs(self._number(x)) for x in k[:2]) > 1e-7:
                    usable.setdefault((i, equation.whole), []).append((equation, k))
        choices = []
        for (i, _), found in usable.items():
            for equation, (A, B, C) in found:
                is_single = bool(self.arm.prismatic[i] and not B)
                # With A and B both there, nothing is divided by.
                is_risky = not (A and B) and bool(self._joints_in(A, B) or self._moves(A + B))
                length = len(equation.zero) + 2 * self._moves(A + B)
                choices.append((is_risky, not is_single, length, i, [equation], [[A, B, C]]))
            for (a, k_a), (b, k_b) in combinations(found, 2):
                if not self.arm.prismatic[i] and (risk := self._risk(k_a, k_b)) is not None:
                    choices.append((risk, False, len(a.zero) + len(b.zero), i, [a, b], [k_a, k_b]))
        if not choices:
            return None
        *_, i, used, ks = min(choices, key=lambda choice: choice[:4])
        parts = " and ".join(x.part for x in used).replace(" of and", " and")
        why = f"Equate {parts} {used[0].whole}, from the arm and from the target. "
        why += f"Joint {i + 1} is the only unknown in {'them' if used[1:] else 'it'}."
        short = [[short_form(self.ring, self.ring.reduce(x)) for x in k] for k in ks]
        q = self.arm.symbols[i]
        u = (q, q**2) if self.arm.prismatic[i] else (sympy.cos(q), sympy.sin(q))
        lines = [(A * u[0] + B * u[1], C) for A, B, C in short]
        if len(ks) == 2:
            root = self._from_both(*ks)
        elif self.arm.prismatic[i]:
            root = _length_from(*short[0])
        else:
            root = _angle_from(*short[0])
        lines = [*(x for x in lines if x != (q, root)), (q, root)]
        if len(ks) == 1 and not self.arm.prismatic[i] and 0 in short[0][:2]:
            A, B, C = short[0]  # As on paper, give the cosine or sine first.
            known, other = u if B == 0 else u[::-1]
            pair = {known: known, other: PLUS_MINUS * _root(1 - known**2)}
            lines[-1] = q, _angle(pair[u[1]], pair[u[0]])
            lines[1:1] = [] if (A + B).is_Number else [(known, C / (A + B))]
        roots = [root.xreplace({PLUS_MINUS: x}) for x in (1, -1)][: 1 + root.has(PLUS_MINUS)]
        return SolvedJoint(i, roots, why, lines)

    def _moves(self, polynomial: Any) -> bool:
        """Whether it depends on the target."""
        return not polynomial.as_expr().free_symbols <= set(linkage_of(self.arm).dimensions)

    def _risk(self, first: list[Any], second: list[Any]) -> bool | None:
        """Whether two equations' determinant can change sign; None if it is always 0."""
        (A1, B1, _), (A2, B2, _) = first, second
        D = A1 * B2 - A2 * B1
        sizes = [np.hypot(self._number(A), self._number(B)) for A, B in ((A1, B1), (A2, B2))]
        if abs(self._number(D)) < 1e-6 * sizes[0] * sizes[1]:
            return None
        return self._moves(D) and D not in (A1**2 + B1**2, -(A1**2) - B1**2)

    def _from_both(self, first: list[Any], second: list[Any]) -> Any:
        """Solve two equations by Cramer's rule. A divisor whose sign is fixed is left out."""
        (A1, B1, C1), (A2, B2, C2) = first, second
        sine, cosine, D = A1 * C2 - A2 * C1, C1 * B2 - C2 * B1, A1 * B2 - A2 * B1

        def short(x: Any) -> Any:
            return short_form(self.ring, self.ring.reduce(x))

        if not (A1 and B1) and not (A2 and B2):  # One gives the cosine, and one the sine.
            (A, _, C), (_, B, S) = (first, second) if A1 else (second, first)
            return _angle(short(S) / short(B), short(C) / short(A))
        if self._risk(first, second):
            return _angle(short(sine) / short(D), short(cosine) / short(D))
        sign = 1 if self._number(D) > 0 else -1
        whole = [short(sign * x) for x in (sine, cosine)]
        A1, B1, C1, A2, B2, C2 = map(short, [*first, *second])
        apart = [sign * A1 * C2 - sign * A2 * C1, sign * C1 * B2 - sign * C2 * B1]
        return _angle(*min(whole, apart, key=sympy.count_ops))

    def _coefficients(self, zero: Any, i: int) -> list[Any] | None:
        """Find the A, B, C of  A c + B s = C,  or of  A d + B d² = C  for a slider."""
        c, s, d = (self.ring.ring.gens[x] for x in self._unknowns[i])
        u = (d, d * d) if self.arm.prismatic[i] else (c, s)
        if self.arm.prismatic[i]:
            A, B = zero.coeff_wrt(d, 1), zero.coeff_wrt(d, 2)
        else:
            A, B = zero.coeff_wrt(c, 1), zero.coeff_wrt(s, 1)
        k = [A, B, A * u[0] + B * u[1] - zero]
        if i in self._joints_in(*k):
            return None
        return [-x for x in k] if (A or B).LC < 0 else k

    def _number(self, polynomial: Any) -> float:
        return float(numbers(polynomial.as_expr(), self._sample, Notation(self.arm, [])))


def _length_from(A: Any, B: Any, C: Any) -> Any:
    """Solve  A d + B d² = C  for d."""
    return C / A if B == 0 else -A / (2 * B) + PLUS_MINUS * _root(C / B + (A / (2 * B)) ** 2)


def _angle_from(A: Any, B: Any, C: Any) -> Any:
    """Solve  A cos q + B sin q = C  for q."""
    if C == 0:
        return _angle(PLUS_MINUS * A, PLUS_MINUS * -B)
    return _angle(B, A) + PLUS_MINUS * _angle(_root(A**2 + B**2 - C**2), C)


def _root(x: Any) -> Any:
    return sympy.Pow(x, sympy.S.Half, evaluate=False)


def _angle(sine: Any, cosine: Any) -> Any:
    for angle in (x for call in cosine.atoms(sympy.cos) for x in (call.args[0], -call.args[0])):
        if (sine, cosine) == (sympy.sin(angle), sympy.cos(angle)):
            return angle
    return sympy.atan2(sine, cosine, evaluate=bool(sine.is_number and cosine.is_number))
