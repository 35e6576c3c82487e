"""Write a float as a person would: 2, 0.25, 2/3, π/6, √3/2, or else in decimals."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
import sympy

from robokit.engine.scalars import Array

_NEAR = 1e-7


def friendly(values: Any) -> Array:
    """Turn floats into exact SymPy numbers where they are simple, such as 2/3 or π/6."""
    return np.asarray(np.frompyfunc(_friendly, 1, 1)(np.asarray(values, dtype=float)), dtype=object)


def _friendly(x: float) -> Any:
    unit, ratio = _recognised(x)
    if ratio is None or (unit == 1 and ratio.denominator in (2, 4, 5, 8, 10, 16, 20, 25)):
        return sympy.Float(round(x, 10))
    factor = sympy.pi if unit == "pi" else sympy.sqrt(unit)
    return sympy.Rational(ratio.numerator, ratio.denominator) * factor


def _recognised(x: float) -> tuple[Any, Fraction | None]:
    """x as a simple fraction of π, or of the root of a small whole number."""
    for unit, most in ((1, 30), ("pi", 12), (2, 6), (3, 6), (5, 5), (6, 6)):
        scaled = x / (math.pi if isinstance(unit, str) else math.sqrt(unit))
        if abs((ratio := Fraction(scaled).limit_denominator(most)) - scaled) < _NEAR:
            return unit, ratio
    return 1, None


def tex(value: Any, *, in_fractions: bool = False) -> str:
    """Write numbers as LaTeX, without SymPy's printer, which may change. A vector is a row."""
    entries = np.asarray(value, dtype=float)
    if entries.ndim == 2:
        rows = r" \\ ".join(
            " & ".join(tex(x, in_fractions=in_fractions) for x in row) for row in entries
        )
        return rf"\begin{{bmatrix}}{rows}\end{{bmatrix}}"
    if entries.ndim:
        return "(" + r",\, ".join(map(tex, entries)) + ")"
    unit, ratio = _recognised(x := float(entries))
    if ratio is None or (unit == 1 and 100 % ratio.denominator == 0 and not in_fractions):
        return f"{round(x, 4) + 0.0:g}"
    factor = {1: "", "pi": r"\pi"}.get(unit, rf"\sqrt{{{unit}}}")
    top = factor if factor and abs(ratio.numerator) == 1 else f"{abs(ratio.numerator)}{factor}"
    return "-" * (x < 0) + top + f"/{ratio.denominator}" * (ratio.denominator > 1)


def whole_basis(basis: Array) -> Array:
    """Rows that span the same space, in small whole numbers if there are such."""
    rows, done = basis.copy(), 0
    for k in range(rows.shape[1]):
        if done < len(rows) and np.abs(rows[done:, k]).max() > _NEAR:
            best = done + int(np.abs(rows[done:, k]).argmax())
            rows[[done, best]] = rows[[best, done]]
            pivot = rows[done] / rows[done, k]
            rows -= np.outer(rows[:, k], pivot)
            rows[done], done = pivot, done + 1
    for row in rows:
        row *= next((k for k in range(1, 100) if np.allclose(k * row, np.rint(k * row))), 1)
    return rows
