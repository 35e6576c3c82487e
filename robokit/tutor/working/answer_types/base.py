"""The two ways to judge an answer that is no plain array."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, Protocol

from robokit.engine.scalars import Array
from robokit.tutor.working.derivation import AnswerType, Derivation, Sample
from robokit.tutor.working.findings import Finding
from robokit.tutor.working.precision import Answer


class CheckSoFar(Protocol):
    """What a check knows when it comes to a step."""

    derivation: Derivation
    samples: Sequence[Sample]
    own: dict[str, Array]  # The student's wrong values that are carried forward.


class JudgedByTest(AnswerType):
    """An answer that is right if it passes a test, such as reaching the target."""

    @abstractmethod
    def judge(self, name: str, answer: Any, check: CheckSoFar, /) -> Finding:
        """Test the answer to the step `name`, which has been read as `expected` says."""


class ComparedByValue(AnswerType):
    """An answer that is read into numbers, and compared with the step's value."""

    def tidied(self, entries: Array) -> Array:
        """Lay out the entries that were read as the step's value is, or raise `UnreadableError`."""
        return entries

    @abstractmethod
    def fault(self, answer: Answer, true: Array, lenience: float) -> str:
        """Say what is wrong with the answer. Return "" if it is right."""

    def explained(self, finding: Finding, answer: Answer, true: Array) -> Finding:
        """Add what this kind of answer can say about a wrong one."""
        return finding

    def remark_if_right(self, answer: Answer, true: Array) -> str:
        """Say what a right answer has taken for granted, if anything."""
        return ""

    def is_incomplete(self, answer: Answer, true: Array, lenience: float) -> bool:
        """Return whether all of an answer is right, although there is more."""
        return False
