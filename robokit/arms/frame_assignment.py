"""Assign DH frames to an arm, as one would on paper.

zᵢ lies along a joint's axis, and x along the common normal to the next axis. Where the rules
leave a choice, take the one that puts a zero in the table.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from robokit.arms.chain import Linkage
from robokit.arms.dh import DHRow, Prismatic, Revolute, dh_link, screw_x, screw_z
from robokit.engine.scalars import (
    Array,
    Scalar,
    atan2,
    cos,
    is_number,
    is_sympy,
    is_zero,
    sin,
    sqrt,
)
from robokit.engine.simplify import simplify
from robokit.transforms import frame_along, inverse, transform, wrap

# Axes ε from parallel have their common normal up to 1/ε away, which costs round-off of 1e-16/ε.
# Below this ε, calling them parallel is the smaller error.
_PARALLEL = 1e-8


class DHTable(NamedTuple):
    """An arm as DH rows, with the base before them and the tool after them."""

    base: Array
    rows: Sequence[DHRow]
    tool: Array


class FrameRules:
    """An angle within `tol` of a round one is rounded, as is a length under `tol` × `size`."""

    def __init__(self, size: float, tol: float) -> None:
        self.size, self.tol = size, tol

    def standard_table(self, linkage: Linkage) -> DHTable:
        """Standard DH for any chain. Each row leaves a turn and a slide on z for the next one."""
        joints = linkage.joints
        first = simplify(linkage.base @ joints[0].before)
        z, p = self._tidy(first)[:3, 2:].T
        base = self._tidy(transform(rotation=frame_along(z), translation=p - z * (z @ p)))
        rest, rows = inverse(base) @ first, []
        for i, joint in enumerate(joints):
            is_last = i + 1 == len(joints)
            ahead = linkage.tool if is_last else joints[i + 1].before
            turn, slide = self._angle(rest[1, 0], rest[0, 0]) + joint.theta, rest[2, 3] + joint.d
            held = 0 if is_number(turn) else turn  # Added at the end, so that roots do not nest.
            T = simplify(screw_z(turn - held, slide) @ joint.after @ ahead)
            alpha, a, d, theta = self._to_tool(T) if is_last else self._to_axis(T)
            rest = simplify(inverse(dh_link(alpha, a, d, theta, "standard")) @ T)
            limits = None if np.isinf(joint.limits).all() else joint.limits
            kind = Prismatic if joint.prismatic else Revolute
            rows.append(kind(alpha, a, d, theta + held, limits))
        return DHTable(base, rows, self._tidy(rest))

    def to_standard(self, modified: DHTable) -> DHTable:
        """Each α and a moves up a row. The first go to the base; the last come from the tool."""
        base, rows, tool = modified
        alpha, a, d, theta = link = self._to_tool(tool)
        shifted = [replace(row, alpha=below.alpha, a=below.a) for row, below in pairwise(rows)]
        theta = rows[-1].theta + theta
        if (
            isinstance(theta, float) and abs(theta) > 2 * np.pi
        ):  # `from_dh` would take it for degrees.
            theta = self._angle(sin(theta), cos(theta))
        last = replace(rows[-1], alpha=alpha, a=a, d=rows[-1].d + d, theta=theta)
        return DHTable(
            self._tidy(base @ screw_x(rows[0].alpha, rows[0].a)),
            [*shifted, last],
            self._tidy(inverse(dh_link(*link, "standard")) @ tool),
        )

    def to_modified(self, standard: DHTable) -> DHTable:
        """Each α and a moves down a row. The last go to the tool; the first come from the base."""
        base, rows, tool = standard
        first = replace(rows[0], alpha=0, a=0)
        if all(is_zero(x, self.tol) for x in [base[0, 0] - 1, *base[1:3, 0], *base[1:3, 3]]):
            first = replace(first, alpha=self._angle(base[2, 1], base[1, 1]), a=base[0, 3])
            base = np.eye(4)
        shifted = [replace(row, alpha=above.alpha, a=above.a) for above, row in pairwise(rows)]
        return DHTable(
            base, [first, *shifted], self._tidy(screw_x(rows[-1].alpha, rows[-1].a) @ tool)
        )

    def _to_axis(self, T: Array) -> tuple[Any, Any, Any, Any]:
        """(α, a, d, θ) of the link from this z axis to the z axis of T."""
        h, p = T[:3, 2], T[:3, 3]
        if all(is_zero(x, max(self.tol, _PARALLEL)) for x in h[:2]):
            a, theta = self._polar(self._length(p[0]), self._length(p[1]))
            return self._angle(0, h[2]), self._length(a), 0, theta  # Any d would do.
        sine, theta = self._polar(-h[1], h[0])  # x = z × h
        c, s = cos(theta), sin(theta)
        a, aside = self._length(c * p[0] + s * p[1]), self._length(c * p[1] - s * p[0])
        d = self._length(p[2] + aside * h[2] / sine)
        # Point x at the next axis or, if the two meet, as near to the last x as it can.
        if _is_negative(self._length(c * self.size) if is_zero(a) else a):
            a, sine, theta = -a, -sine, self._angle(-s, -c)
        return self._angle(sine, h[2]), a + 0, d, theta

    def _to_tool(self, T: Array) -> tuple[Any, Any, Any, Any]:
        """(α, a, d, θ) of a link that ends at T's origin, with as many of its axes as can be."""
        x, _, z, p = T[:3].T
        across = self._length(p[0]), self._length(p[1])
        if is_zero(x[2], self.tol) and is_zero(self._length(x[0] * p[1] - x[1] * p[0])):
            a, theta = x @ p, self._angle(x[1], x[0])
        elif all(map(is_number, across)) or any(map(is_zero, across)):
            a, theta = self._polar(*across)
        else:  # The tool can keep an offset that would put a root into the table.
            a, theta = p[0], 0
        c, s = cos(theta), sin(theta)
        can_twist = is_zero(_short(c * z[0] + s * z[1]), self.tol)
        alpha = self._angle(s * z[0] - c * z[1], z[2]) if can_twist else 0
        return alpha, self._length(a), self._length(p[2]), theta

    def _polar(self, x: Any, y: Any) -> tuple[Any, Any]:
        """(r, θ) of the point (x, y). A symbol counts as positive."""
        x, y = _short(x), _short(y)
        if is_zero(x) or is_zero(y):
            sign = -1 if _is_negative(x + y) else 1
            return sign * (x + y), self._angle(0, sign) if is_zero(y) else self._angle(sign, 0)
        return sqrt(_short(x**2 + y**2)), self._angle(y, x)

    def _angle(self, y: Any, x: Any) -> Any:
        y, x = _short(y), _short(x)
        if not (is_number(x) and is_number(y)):
            if (divisor := (x + y).together().as_numer_denom()[1]).is_Pow and 2 * divisor.exp == 1:
                return atan2((y * divisor).expand(), (x * divisor).expand())
            known = [sign * angle for angle in getattr(x, "args", ()) for sign in (1, -1)]
            return next((t for t in known if (cos(t), sin(t)) == (x, y)), atan2(y, x))
        angle = np.arctan2(float(y), float(x))
        nearest = np.rint(angle / (np.pi / 12))
        if abs(wrap(angle - nearest * np.pi / 12)) > self.tol:
            return float(angle)
        return np.pi if abs(nearest) == 12 else float(nearest / 12 * np.pi + 0.0)

    def _length(self, length: Any) -> Any:
        length = _short(length)
        if is_zero(length, self.tol * self.size):
            return 0.0
        if is_sympy(length) and not length.is_Float:
            return length
        return round(float(length), 13 - int(np.log10(self.size)))

    def _tidy(self, T: Array) -> Array:
        """A pose without its round-off, so that the identity looks like one."""
        T = simplify(T).copy()
        if all(is_number(x) and abs(x - round(x)) <= self.tol for x in T[:3, :3].flat):
            T[:3, :3] = np.rint(T[:3, :3].astype(float)) + 0.0
        T[:3, 3] = [self._length(x) for x in T[:3, 3]]
        return T


def _short(entry: Scalar) -> Any:
    return simplify(np.array([entry]))[0]


def _is_negative(entry: Any) -> bool:
    return bool(entry < 0 if is_number(entry) else entry.could_extract_minus_sign())
