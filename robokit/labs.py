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
    ResultLaw,
    Written,
)
from robokit.tutor.labs.lab import Lab
from robokit.tutor.labs.trial_arms import general_arm, random_q, tool_position

if TYPE_CHECKING:
    from robokit.tutor.labs.graded_problem import Problem
    from robokit.tutor.labs.own_problem import Part

__all__ = [
    "Between",
    "Choice",
    "Definition",
    "Formula",
    "Function",
    "Lab",
    "Mistake",
    "Number",
    "Part",
    "Problem",
    "ResultLaw",
    "Written",
    "general_arm",
    "random_q",
    "tool_position",
]


def __getattr__(name: str) -> Any:
    if name not in ("Part", "Problem"):
        raise AttributeError(f"module 'robokit.labs' has no attribute {name!r}")
    from robokit.tutor.labs import graded_problem  # It loads SymPy.

    return getattr(graded_problem, name)
