"""Refuse a vast array or power before it is made: no trace can stop it once it has begun.

The routines that make an array from nothing are checked here. operations.py checks all others.
"""

import itertools
import math
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import wraps
from numbers import Number
from types import ModuleType
from typing import Any

import numpy as np

from robokit.engine.scalars import is_sympy

MOST_ENTRIES = 2_000_000
_MOST_BITS = 100_000
# The most entries that the variant which is now running may put in one array.
most_entries: ContextVar[float] = ContextVar("most_entries", default=MOST_ENTRIES)


def _of_shape(shape: Any, *_: Any, **__: Any) -> float:
    return float(np.prod(shape, dtype=float))


def _of_pairs(*arrays: Any, **_: Any) -> float:
    return math.prod(map(np.size, arrays))


def _of_square(n: Any, m: Any = None, *_: Any, **__: Any) -> float:
    return 4.0 * n * (m or n)  # type: ignore[no-any-return]  # It may yet be inverted.


def _of_steps(start: Any, stop: Any = None, step: Any = 1, *_: Any, **__: Any) -> float:
    return float(start if stop is None else (stop - start) / step)


def _of_copies(value: Any, counts: Any, *_: Any, **__: Any) -> float:
    return np.size(value) * _of_shape(counts) if np.size(counts) < 4 else np.sum(counts)


# How many entries each would make, from its own arguments.
_SIZES: dict[str, Callable[..., float]] = {
    "arange": _of_steps,
    "linspace": lambda start, stop, num=50, *_, **__: np.size(start) * num,
    "diag": lambda v, k=0: _of_square(len(v) + abs(k)) * (np.ndim(v) == 1),
}
_SIZES |= dict.fromkeys(("logspace", "geomspace"), _SIZES["linspace"])
_SIZES |= dict.fromkeys(("zeros", "ones", "empty", "full"), _of_shape)
_SIZES |= dict.fromkeys(("outer", "kron", "meshgrid"), _of_pairs)
_SIZES |= dict.fromkeys(("eye", "identity"), _of_square)
_SIZES |= dict.fromkeys(("tile", "repeat"), _of_copies)


def _bounded(make: Callable[..., Any], size: Callable[..., float]) -> Callable[..., Any]:
    @wraps(make, updated=())
    def bounded(*args: Any, **options: Any) -> Any:
        try:
            entries = size(*args, **options)
        except (TypeError, ValueError, ZeroDivisionError):
            entries = 0  # The function itself says what is wrong with these.
        if entries > (MOST_ENTRIES if make is range else most_entries.get()):
            raise MemoryError
        return make(*args, **options)

    return bounded


def _power(base: Any, exponent: Any, *modulus: Any) -> Any:
    is_exact = all(hasattr(x, "denominator") for x in (base, exponent))
    if is_exact and int(abs(base) + base.denominator).bit_length() * abs(exponent) > _MOST_BITS:
        raise OverflowError
    return pow(base, exponent, *modulus)


def _counted(make: Callable[..., Iterator[Any]]) -> Callable[..., Iterator[Any]]:
    """`list(product(...))` runs no line of Python, however much it gathers."""

    @wraps(make, updated=())
    def counted(*args: Any, **options: Any) -> Iterator[Any]:
        if options.get("repeat", 0) > 100:
            raise MemoryError
        entries = 0
        for item in make(*args, **options):
            entries += 5 + (len(item) if isinstance(item, tuple) else 0)
            if entries > MOST_ENTRIES / 5:
                raise MemoryError
            yield item

    return counted


def _stand_ins(module: ModuleType, routines: dict[str, Any]) -> dict[int, Any]:
    """For a module and some of its routines, by the id of each original."""
    twin = ModuleType(module.__name__)
    vars(twin).update(vars(module), **routines)
    return {id(module): twin} | {id(getattr(module, x)): new for x, new in routines.items()}


_MULTIPLYING = ("product", "permutations", "combinations", "combinations_with_replacement")
STAND_INS = _stand_ins(np, {x: _bounded(getattr(np, x), size) for x, size in _SIZES.items()})
STAND_INS |= _stand_ins(
    itertools,
    {x: _counted(getattr(itertools, x)) for x in (*_MULTIPLYING, "count", "cycle", "repeat")},
)
NUMPY = STAND_INS[id(np)]
BUILTINS = {"pow": _power, "_pow": _power, "range": _bounded(range, _of_steps)}


def is_small(value: Any, most: int) -> bool:
    """Whether this is numbers or formulas, in lists or arrays, and fewer than `most` of them."""
    waiting = [value]
    while waiting and most > 0:
        value, most = waiting.pop(), most - 1
        if isinstance(value, np.ndarray) and value.dtype != object:
            most -= value.size
        elif isinstance(value, np.ndarray):
            waiting += list(value.flat[:most])
        elif isinstance(value, (list, tuple, range)):
            waiting += value[:most]
        elif not (isinstance(value, (Number, np.generic)) or is_sympy(value)):
            return False  # Such as `np.r_`, which has an item for every index.
    return most > 0
