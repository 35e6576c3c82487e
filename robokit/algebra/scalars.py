"""Functions and matrices whose entries may be numbers, batches or symbols."""

import math
import sys
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from robokit.algebra.recording import Recorded

Array: TypeAlias = np.ndarray[Any, Any]
# What a caller gives or gets: numbers, a batch of them, or SymPy's expressions.
Values: TypeAlias = Any

_ROUND_OFF = 1e-15


def is_sympy(value: object) -> bool:
    """Whether SymPy made this value. Asking does not load SymPy."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, (sympy.Basic, sympy.MatrixBase))


def _apply(name: str, *arguments: Values) -> Values:
    """Call SymPy's or NumPy's function of this name, whichever fits."""
    if any(np.asarray(argument).dtype == object for argument in arguments):
        import sympy

        return np.frompyfunc(getattr(sympy, name), len(arguments), 1)(*map(_objects, arguments))
    return getattr(np, name.replace("atan2", "arctan2"))(*arguments)


def _objects(value: Values) -> Array:
    return np.asarray(value).astype(object)


def _trig(name: str, angle: Values) -> Values:
    if isinstance(angle, Recorded):
        return angle.call(name)
    if isinstance(angle, (int, float)):
        value = getattr(math, name)(angle)
        return 0.0 if abs(value) < _ROUND_OFF else value
    if np.asarray(angle).dtype == object:
        return _apply(name, _objects(np.frompyfunc(exact_angle, 1, 1)(angle)))
    value = _apply(name, angle)
    return np.where(abs(value) < _ROUND_OFF, 0.0, value)


def sin(angle: Values) -> Values:
    """The sine, exactly 0 at a half turn."""
    return _trig("sin", angle)


def cos(angle: Values) -> Values:
    """The cosine, exactly 0 at a right angle."""
    return _trig("cos", angle)


def sqrt(value: Values) -> Values:
    return _apply("sqrt", value)


def atan2(y: Values, x: Values) -> Values:
    return _apply("atan2", y, x)


def exact_angle(angle: Values) -> Values:
    """Turn a float such as 1.5707963267948966 into SymPy's π/2; leave others alone."""
    import sympy

    if isinstance(angle, sympy.Add):
        return sympy.Add(*map(exact_angle, angle.args))
    if isinstance(angle, (int, float, sympy.Float)):
        twelfths = float(angle) / (math.pi / 12)
        if math.isclose(twelfths, round(twelfths), rel_tol=1e-14):
            return round(twelfths) * sympy.pi / 12
    return angle


def vector(entries: Sequence[Values]) -> Array:
    """Stack entries along the last axis. Entries that are batches make a batch."""
    if not any(isinstance(entry, np.ndarray) for entry in entries):
        stacked = np.array(entries)
    else:
        stacked = np.stack(np.broadcast_arrays(*entries), axis=-1)
    return stacked if stacked.dtype == object else stacked + 0.0  # + 0.0 clears −0.0


def matrix(rows: Sequence[Sequence[Values]]) -> Array:
    """Like `vector`, for the last two axes."""
    flat = vector([entry for row in rows for entry in row])
    return flat.reshape(*flat.shape[:-1], len(rows), len(rows[0]))


def components(vectors: Array) -> tuple[Values, ...]:
    """Undo `vector`: `x, y, z = components(p)` for one point or a batch."""
    return tuple(np.moveaxis(vectors, -1, 0))


def transpose(matrices: Array) -> Array:
    return np.swapaxes(matrices, -1, -2)


def times(matrices: Array, vectors: Array) -> Array:
    """The product A v, which `@` would misread when v is a batch."""
    return (matrices @ vectors[..., None])[..., 0]


def product(A: Array, B: Array) -> Array:
    """A B, simplified if either holds symbols."""
    if A.dtype != object and B.dtype != object:
        return A @ B
    from robokit.algebra.polynomials import simplified_product

    return simplified_product(A, B)


def result(array: Array) -> Values:
    """What a caller gets: floats as they are, symbols as a `sympy.Matrix`."""
    if array.dtype != object:
        return array
    if array.ndim > 2:
        return [result(part) for part in array]
    import sympy

    entries = sympy.Matrix(array.tolist())
    floats = entries.atoms(sympy.Float)
    return entries.xreplace({x: sympy.Integer(x) for x in floats if float(x) % 1 == 0})
