"""What a check needs from the form of an answer that is no plain array."""

from abc import ABC, abstractmethod
from typing import Any

from robokit.engine.scalars import Array
from robokit.tutor.working.answers import Answer
from robokit.tutor.common.notation import Notation


class ComparedByValue(ABC):
    """A way to read an answer, and to compare it with the true value."""

    @abstractmethod
    def read(self, mine: Any, notation: Notation) -> Array:
        """Return the answer's entries, or raise `UnreadableError`."""

    @abstractmethod
    def fault(self, answer: Answer, true: Array, lenience: float) -> str:
        """Say what is wrong with the answer. Return "" if it is right."""

    def is_incomplete(self, answer: Answer, true: Array, lenience: float) -> bool:
        """Return whether all of an answer is right, although there is more."""
        return False
