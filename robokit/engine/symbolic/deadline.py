"""A time limit that long loops look at themselves. A browser has no thread or signal to do it."""

import math
import operator
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NoReturn

SECONDS = 20
MOST_TERMS = 20_000  # Any one step on a longer polynomial would overrun the limit.
_limit = ContextVar("limit", default=(math.inf, "This"))


class TooLongError(ValueError):
    """Work in symbols was given up, since it would take too long or fill too many pages."""


@contextmanager
def time_limit(what: str) -> Iterator[None]:
    """Limit the time for the symbolic work in this block. `what` names it in the error."""
    token = _limit.set(min(_limit.get(), (time.monotonic() + SECONDS, what)))
    try:
        yield
    finally:
        _limit.reset(token)


def check_time() -> None:
    """Give up if the time limit has passed."""
    if time.monotonic() > _limit.get()[0]:
        give_up(f"it was not finished in {SECONDS:g} s")


def give_up(reason: str = "it would run to many pages") -> NoReturn:
    """Stop the symbolic work, with an error that says why."""
    raise TooLongError(
        f"{_limit.get()[1]} is too long to work out in symbols: {reason}. Put in numbers "
        "for some of them, or use singularity and manipulability at a numeric q."
    )


def product(A: Any, B: Any) -> Any:
    """Two polynomials multiplied a piece at a time, so that even huge ones keep to the limit."""
    check_time()
    if len(A) * len(B) < MOST_TERMS or len(A) == 1:
        return A * B
    terms, middle = list(A.items()), len(A) // 2
    total = product(A.new(terms[:middle]), B) + product(A.new(terms[middle:]), B)
    return total if len(total) < MOST_TERMS else give_up()


class Timed:
    """A polynomial that keeps to the limit inside a formula that knows nothing of it.

    NumPy's `@` cannot be left by an exception, so one is carried along for `untimed` to raise.
    """

    def __init__(self, value: Any) -> None:
        self.value = value

    def _with(self, other: Any, operation: Callable[[Any, Any], Any]) -> "Timed":
        try:
            A = untimed(self)
            result = operation(A, A.ring(untimed(other)))
            return Timed(result if len(result) < MOST_TERMS else give_up())
        except ValueError as error:
            return Timed(str(error))

    def __add__(self, other: Any) -> "Timed":
        return self._with(other, operator.add)

    def __sub__(self, other: Any) -> "Timed":
        return self._with(other, operator.sub)

    def __mul__(self, other: Any) -> "Timed":
        return self._with(other, product)

    def __neg__(self) -> "Timed":
        return self * -1

    def __rsub__(self, other: Any) -> "Timed":
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__


def untimed(entry: Any) -> Any:
    """Take the value out of a `Timed`, and raise an error if its work was given up."""
    value = entry.value if isinstance(entry, Timed) else entry
    if isinstance(value, str):
        raise TooLongError(value)
    check_time()
    return value
