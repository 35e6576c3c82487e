"""Functions and matrices whose entries may be numbers, batches or symbols."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NewType, Protocol, TypeAlias

import numpy as np

from robokit.engine.recording import Recorded


class Symbolic(Protocol):
    """A SymPy expression or matrix."""

    @property
    def free_symbols(self) -> set[Any]: ...


# What formulas work on. The entries may be symbols, and a caller then gets a sympy.Matrix.
Array: TypeAlias = np.ndarray[Any, Any]
Scalar: TypeAlias = float | Array  # One entry, or that entry for each of a batch.
Values: TypeAlias = Scalar | np.number[Any] | Symbolic | Sequence["Values"]  # From a caller.
if not TYPE_CHECKING:  # So that `rk.ik?` shows this name, and not the whole union.
    Values = NewType("Values", Values)

_ROUND_OFF = 1e-15


def is_sympy(value: object) -> bool:
    """Whether SymPy made this value. Asking does not load SymPy."""
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, (sympy.Basic, sympy.MatrixBase))


def holds_sympy(array: Array) -> bool:
    """Whether any entry of this array comes from SymPy."""
    return array.dtype == object and any(map(is_sympy, array.flat))


def is_symbolic(array: Array) -> bool:
    """Whether this array is for exact work: it holds neither floats nor a recording's."""
    return array.dtype == object and not isinstance(array.flat[0], Recorded)


def is_number(entry: Any) -> bool:
    """Whether this entry holds no symbol. SymPy's √2 is a number."""
    return not getattr(entry, "free_symbols", None)


def is_zero(entry: Any, tol: float = 0) -> bool:
    """Whether this entry is a number within `tol` of 0. Simplify a formula first."""
    return is_number(entry) and abs(float(entry)) <= tol


def apply(name: str, *arguments: Values) -> Array:
    """Call SymPy's or NumPy's function of this name, whichever fits."""
    if any(not isinstance(x, float) and np.asarray(x).dtype == object for x in arguments):
        import sympy

        return np.frompyfunc(getattr(sympy, name), len(arguments), 1)(*map(_objects, arguments))
    return getattr(np, name.replace("atan2", "arctan2"))(*arguments)


def _objects(value: Values) -> Array:
    return np.asarray(value).astype(object)


def _trig(name: str, angle: Any) -> Any:
    if isinstance(angle, Recorded):
        return angle.call(name)
    if isinstance(angle, (int, float)):
        value = getattr(math, name)(angle)
        return 0.0 if abs(value) < _ROUND_OFF else value
    if np.asarray(angle).dtype == object:
        return apply(name, _objects(np.frompyfunc(exact_angle, 1, 1)(angle)))
    value = apply(name, angle)
    return np.where(abs(value) < _ROUND_OFF, 0.0, value)


def sin(angle: Values) -> Array:
    """The sine, exactly 0 at a half turn."""
    return _trig("sin", angle)


def cos(angle: Values) -> Array:
    """The cosine, exactly 0 at a right angle."""
    return _trig("cos", angle)


def sqrt(value: Values) -> Array:
    """The square root, of numbers or symbols."""
    return apply("sqrt", value)


def atan2(y: Values, x: Values) -> Array:
    """The angle of the vector (x, y), of numbers or symbols."""
    return apply("atan2", y, x)


def exact_angle(angle: Scalar) -> Scalar:
    """Turn a float such as 1.5707963267948966 into SymPy's π/2; leave others alone."""
    import sympy

    if isinstance(angle, sympy.Add):
        return sympy.Add(*map(exact_angle, angle.args))
    if isinstance(angle, (int, float, sympy.Float)):
        twelfths = float(angle) / (math.pi / 12)
        if math.isclose(twelfths, round(twelfths), rel_tol=1e-14):
            return round(twelfths) * sympy.pi / 12
    return angle


def vector(entries: Sequence[Scalar]) -> Array:
    """Stack entries along the last axis. Entries that are batches make a batch."""
    if not any(isinstance(entry, np.ndarray) for entry in entries):
        stacked = np.array(entries)
    else:
        stacked = np.stack(np.broadcast_arrays(*entries), axis=-1)
    return stacked if stacked.dtype == object else stacked + 0.0  # + 0.0 clears −0.0


def matrix(rows: Sequence[Sequence[Scalar]]) -> Array:
    """Like `vector`, for the last two axes."""
    flat = vector([entry for row in rows for entry in row])
    return flat.reshape(*flat.shape[:-1], len(rows), len(rows[0]))


def components(vectors: Values) -> tuple[Array, ...]:
    """Undo `vector`: `x, y, z = components(p)` for one point or a batch."""
    return tuple(np.moveaxis(np.asarray(vectors), -1, 0))


def halves(matrices: Values) -> tuple[Array, Array]:
    """Split a matrix into its top three rows and the rest."""
    return np.asarray(matrices)[..., :3, :], np.asarray(matrices)[..., 3:, :]


def stacked(top: Array, bottom: Array) -> Array:
    """Undo `halves`."""
    return np.concatenate(np.broadcast_arrays(top, bottom), axis=-2)


def transpose(matrices: Values) -> Array:
    """Transpose one matrix, or each of a batch."""
    return np.asarray(matrices).swapaxes(-1, -2)


def times(matrices: Values, vectors: Values) -> Array:
    """The product A v, which `@` would misread when v is a batch."""
    return (np.asarray(matrices) @ np.asarray(vectors)[..., None])[..., 0]


def mapped(function: Callable[[Array], Any], value: Any) -> Any:
    """`value`, with `function` applied to each array: itself, or those in a tuple or dataclass."""
    if isinstance(value, np.ndarray):
        return function(value)
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)([mapped(function, x) for x in value])
    if hasattr(value, "__dataclass_fields__"):
        return replace(value, **{name: mapped(function, x) for name, x in vars(value).items()})
    return value


def arrays_in(value: Any) -> list[Array]:
    """List the arrays that `mapped` finds in a value."""
    found: list[Array] = []
    mapped(found.append, value)
    return found


def array_of(value: Any) -> Array:
    """A list, an array or a `sympy.Matrix` as an array. SymPy's column is a vector."""
    if is_sympy(value) and value.is_Matrix:
        array = np.array(value.tolist(), dtype=object)
        return array[:, 0] if value.cols == 1 else array
    return np.asarray(value)


def result(array: Array) -> Any:
    """What a caller gets: floats as they are, symbols as a `sympy.Matrix`."""
    if array.dtype != object or not array.size or isinstance(array.flat[0], np.ndarray):
        return array
    if array.ndim > 2:
        return [result(part) for part in array]
    import sympy

    entries = sympy.Matrix(array.tolist())
    floats = entries.atoms(sympy.Float)
    return entries.xreplace({x: sympy.Integer(x) for x in floats if float(x) % 1 == 0})


def symbols_in(*values: Any) -> set[Any]:
    """Return the symbols that some arrays or single values hold."""
    entries = (y for x in values for y in (x.flat if isinstance(x, np.ndarray) else [x]))
    return {symbol for x in entries for symbol in getattr(x, "free_symbols", ())}
