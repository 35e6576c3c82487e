"""Personal numbers, from a hash of the student's id.

Students' saved answers depend on every detail here, so none of it may ever change.
That is why it is SHA-256 and not a NumPy stream, which may differ between versions.
"""

import hashlib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from types import SimpleNamespace
from typing import Any


@dataclass(frozen=True)
class Between:
    """One of low, low + step, … high. `unit` is only for show."""

    low: float
    high: float
    step: float
    unit: str = ""

    def __post_init__(self) -> None:
        if not (self.low <= self.high and self.step > 0):
            raise ValueError(f"{self} is empty; expected low ≤ high and a step above 0.")

    @property
    def count(self) -> int:
        """How many values there are."""
        low, high, step = (Decimal(str(x)) for x in (self.low, self.high, self.step))
        return int((high - low) / step) + 1

    def pick(self, draw: int) -> float:
        return float(Decimal(str(self.low)) + Decimal(str(self.step)) * (draw % self.count))


def normal_id(student: str) -> str:
    """Write an id so that its case, outer spaces and way of typing accents make no difference."""
    return unicodedata.normalize("NFKC", student).strip().casefold()


def digest(*words: object) -> int:
    """Hash some words into a 64-bit number, the same on every machine."""
    text = "\0".join(map(str, words)).encode("utf-8", "replace")
    return int.from_bytes(hashlib.sha256(text).digest()[:8], "big")


def personal_numbers(
    student: str, exercise: str, ranges: Mapping[str, Between]
) -> dict[str, float]:
    """Pick a student's own value from each range."""
    who = normal_id(student)
    return {name: between.pick(digest(who, exercise, name)) for name, between in ranges.items()}


def personal_variant(student: str, exercise: str, variants: int | None) -> int:
    """Pick which variant of a problem a student gets."""
    variant = digest(normal_id(student), exercise, "variant")
    return variant if variants is None else variant % variants


class Numbers(SimpleNamespace):
    """A student's numbers as attributes, which print with their units."""

    __slots__ = ("_text",)

    def __init__(self, student: str, exercise: str, ranges: Mapping[str, Between]) -> None:
        values = personal_numbers(student, exercise, ranges)
        super().__init__(**values)
        units = {x: r.unit if r.unit in ("", "°") else f" {r.unit}" for x, r in ranges.items()}
        self._text = ",  ".join(f"{name} = {x:g}{units[name]}" for name, x in values.items())
        if not normal_id(student):
            self._text += "\nThese are not your own numbers yet: put your id in the first cell."

    def __reduce__(self) -> tuple[Any, ...]:
        """Let `copy` work, which would call `Numbers()` with no arguments."""
        return Numbers.__new__, (Numbers,), (vars(self), {"_text": self._text})

    def __repr__(self) -> str:
        return self._text
