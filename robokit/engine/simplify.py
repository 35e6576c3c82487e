"""Steps that keep symbols short. On numbers they are plain arithmetic, and load no SymPy."""

from typing import Any

import numpy as np

from robokit.engine.scalars import Array, Values, arrays_in, holds_sympy, mapped


def simplify(array: Array) -> Array:
    """Simplify each formula of an array. An array of floats is returned as it is."""
    if not holds_sympy(array):
        return array
    from robokit.engine.symbolic.polynomials import simplified

    return simplified(array)


def product(A: Values, B: Values, *, with_roots: bool = False) -> Array:
    """Multiply A by B and simplify. Use `with_roots` if A's rows are divided by roots."""
    A, B = np.asarray(A), np.asarray(B)
    if not (holds_sympy(A) or holds_sympy(B)):
        return A @ B
    from robokit.engine.symbolic.polynomials import simplified_product, simplified_rates

    return simplified_rates(A, B) if with_roots else simplified_product(A, B)


def in_polynomials(value: Any) -> tuple[Any, Any]:
    """A `TrigRing`, and `value` with every entry of its arrays a polynomial of that ring."""
    from robokit.engine.symbolic.polynomials import TrigRing

    ring = TrigRing(arrays_in(value))
    polynomials = iter(ring.arrays)
    return ring, mapped(lambda _: next(polynomials), value)
