"""The draws that make a problem. Marks hang on them, so nothing here may ever change.

They come from SHA-256, since the streams of `random` and NumPy may differ between versions.
"""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from robokit.engine.scalars import Array
from robokit.tutor.common.personal import digest

T = TypeVar("T")
_TRIES = 60


class UnsuitableError(Exception):
    """These draws make no good problem. The topic starts again, further along the stream."""


class SeededRandom:
    """A source of random choices that depends only on its key."""

    def __init__(self, *key: object) -> None:
        self._key, self._count = key, 0

    def between(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        self._count += 1
        return low + digest(*self._key, self._count) % (high - low + 1)

    def pick(self, options: Sequence[Any] | Array) -> Any:
        require(len(options))
        return options[self.between(0, len(options) - 1)]

    def sign(self) -> int:
        return self.pick((1, -1))

    def shuffled(self, items: Sequence[T]) -> list[T]:
        left = list(items)
        return [left.pop(self.between(0, len(left) - 1)) for _ in items]

    def signed(self, most: int) -> int:
        """A whole number of either sign, but not 0."""
        return self.sign() * self.between(1, most)

    def vector(self, size: int, most: int, *, zeros: int = 0) -> Array:
        """Whole numbers, of which just so many are 0."""
        entries = [self.signed(most) for _ in range(size - zeros)] + [0] * zeros
        return np.array(self.shuffled(entries), dtype=float)

    def until(self, make: Callable[[], T], is_good: Callable[[T], Any]) -> T:
        for _ in range(_TRIES):
            if is_good(drawn := make()):
                return drawn
        raise UnsuitableError


def require(condition: Any) -> None:
    """Start the draw again unless the condition holds."""
    if not condition:
        raise UnsuitableError


def rounded(value: Any) -> Any:
    """Remove round-off. A computed number goes through this before a draw depends on it."""
    return np.round(value, 6) + 0.0
