"""The names for writing a lab's exercises. Students use only `Lab`."""

from typing import TYPE_CHECKING, Any

from robokit.tutor.common.personal import Between
from robokit.tutor.labs.exercises import (
    Choice,
    Definition,
    Formula,
    Function,
    Mistake,
    Number,
    Written,
)
from robokit.tutor.labs.lab import Lab
from robokit.tutor.labs.trial_arms import general_arm, random_q, tool_position

if TYPE_CHECKING:
    from robokit.tutor.labs.graded_problem import Problem

__all__ = [
    "Between",
    "Choice",
    "Definition",
    "Formula",
    "Function",
    "Lab",
    "Mistake",
    "Number",
    "Problem",
    "Written",
    "general_arm",
    "random_q",
    "tool_position",
]


def __getattr__(name: str) -> Any:
    if name != "Problem":
        raise AttributeError(f"module 'robokit.labs' has no attribute {name!r}")
    from robokit.tutor.labs.graded_problem import Problem  # It loads SymPy.

    return Problem
