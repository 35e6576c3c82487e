"""Fractions in place of floats, such that what cancels on paper cancels exactly."""

import math
from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.engine.scalars import Array, arrays_in, mapped
from robokit.engine.simplify import in_polynomials
from robokit.engine.symbolic.polynomials import TrigRing

_DIGITS = 12


class Floats(NamedTuple):
    """What kinds of float were replaced by exact numbers."""

    decimals: bool  # Some number came as a float, and was not whole.
    rounded: bool  # Some such number only stands for another, as 0.866… does for cos 30°.


def exact_ring(value: Any, size: float, *, keep_roots: bool) -> tuple[TrigRing, Any, Floats]:
    """Like `in_polynomials` for arrays of 4×4 transforms, but with nothing left to round.

    Lengths keep 12 digits of `size`. Sums of angles are opened wherever they share a symbol.
    The ring takes √3 for an unknown, so without `keep_roots` such numbers become fractions too.
    """
    given = mapped(np.frompyfunc(sympy.sympify, 1, 1), value)
    if not keep_roots:
        given = mapped(np.frompyfunc(_without_roots, 1, 1), given)
    entries = sympy.Tuple(*{x for array in arrays_in(given) for x in array.flat})
    floats = [float(x) for x in _floats(entries) if float(x) % 1]
    found = Floats(bool(floats), any(float(f"{x:.8g}") != x for x in floats))
    angles = {x.args[0] for x in entries.atoms(sympy.sin, sympy.cos)}
    uses = Counter(symbol for angle in angles for symbol in angle.free_symbols)
    opened = {
        f(angle): sympy.expand_trig(f(angle.xreplace({x: _exact(x) for x in _floats(angle)})))
        for angle in angles
        for f in (sympy.sin, sympy.cos)
        if any(uses[symbol] > 1 for symbol in angle.free_symbols)
    }
    places = _DIGITS - math.floor(math.log10(size))

    def exact(transforms: Array) -> Array:
        transforms = np.frompyfunc(lambda x: x.xreplace(opened), 1, 1)(transforms)
        for i in np.ndindex(transforms.shape[:-2]):
            T = transforms[i]
            R = sympy.Tuple(*T[:3, :3].flat)
            if not R.free_symbols and any(float(x) % 1 for x in _floats(R)):
                T[:3, :3] = _exact_rotation(T[:3, :3].astype(float))
            T[:, :3] = np.frompyfunc(_without_floats, 2, 1)(T[:, :3], 15)
            T[:, 3] = [_without_floats(x, places) for x in T[:, 3]]
        return np.asarray(transforms)

    ring, polynomials = in_polynomials(mapped(exact, given))
    return ring, polynomials, found


def _without_roots(entry: Any) -> Any:
    if entry.is_number:
        return entry if entry.is_Rational else sympy.Float(float(entry))
    return entry.func(*map(_without_roots, entry.args)) if entry.is_Add or entry.is_Mul else entry


def _exact(number: sympy.Float) -> sympy.Rational:
    return sympy.Rational(repr(float(number)))


def _floats(part: sympy.Basic) -> set[Any]:
    """Those outside any sine or cosine: sin(q + 0.3) is as good as any other sine."""
    if part.is_Float:
        return {part}
    return set() if part.func in (sympy.sin, sympy.cos) else set().union(*map(_floats, part.args))


def _without_floats(entry: Any, places: int) -> Any:
    if entry.is_Float:
        return sympy.Rational(f"{float(entry):.{max(places, 0)}f}")
    if entry.is_Add or entry.is_Mul:
        return entry.func(*(_without_floats(x, places) for x in entry.args))
    return entry


def _exact_rotation(R: Array) -> Array:
    """The rotation of a quaternion of fractions: it is near R, and RᵀR is exactly I."""
    axial = [R[2, 1] - R[1, 2], R[0, 2] - R[2, 0], R[1, 0] - R[0, 1]]
    outer = np.empty((4, 4))  # Four times the quaternion's outer product with itself.
    outer[0], outer[1:, 0] = [1 + R.trace(), *axial], axial
    outer[1:, 1:] = R + R.T + (1 - R.trace()) * np.eye(3)
    i = outer.diagonal().round(9).argmax()
    w, x, y, z = (
        sympy.Rational(Fraction(k).limit_denominator(10**7)) for k in outer[i] / outer[i, i]
    )
    S = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.eye(3, dtype=int) + (w * S + S @ S) * (2 / (w**2 + x**2 + y**2 + z**2))
