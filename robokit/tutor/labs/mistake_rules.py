"""A rule, and a slip in it. This is how a slip is written, and then made in a longer routine:

    COLUMNS = Rule(column_rule)
    FROM_BASE = COLUMNS.slip(known.LEVER_ARM_FROM_THE_BASE, O=lambda O: 0 * O)
    J = FROM_BASE.made_in(jacobian_of)(arm, q)

A change is a new value for an input, or a function that gives it from whichever inputs it names.
`result` stands for what the rule gives, for the few slips that no input explains.
"""

import inspect
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from robokit.engine.formulas import plain_arrays
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.labs.exercises import Mistake, Routine

_in_force: ContextVar[tuple[tuple["Rule", Mapping[str, Any]], ...]]
_in_force = ContextVar("in_force", default=())


class Rule:
    """Call it by keywords. Those that its function does not take are there for slips to use."""

    def __init__(self, function: Routine) -> None:
        self.function = function
        self.slips: list[RuleMistake] = []

    def __call__(self, **known: Any) -> Any:
        def routine(**inputs: Any) -> Any:
            return by_name(self.function, inputs)

        for rule, changes in _in_force.get():
            if rule is self:
                routine = changed(routine, **changes)
        with plain_arrays():
            return routine(**known)

    def slip(self, known: KnownMistake, /, **changes: Any) -> "RuleMistake":
        self.slips.append(RuleMistake(self, known, changes))
        return self.slips[-1]

    def changed_in(self, routine: Routine, /, **changes: Any) -> Routine:
        """`routine`, with these changes made each time that it goes through this rule."""

        def slipped(*args: Any, **named: Any) -> Any:
            token = _in_force.set((*_in_force.get(), (self, changes)))
            try:
                return routine(*args, **named)
            finally:
                _in_force.reset(token)

        return slipped


@dataclass(frozen=True, eq=False)
class RuleMistake:
    rule: Rule
    known: KnownMistake
    changes: Mapping[str, Any]

    def made_in(self, routine: Routine) -> Routine:
        return self.rule.changed_in(routine, **self.changes)

    def shown_by(self, routine: Routine) -> Mistake:
        """This name and advice, for a routine that has the slip in it already."""
        return Mistake(self.known.name, self.known.advice, routine)


def mistakes(reference: Routine, *slips: RuleMistake) -> list[Mistake]:
    return [
        Mistake(x.known.name, x.known.advice, x.made_in(reference), made_in=x.made_in)
        for x in slips
    ]


def changed(routine: Routine, /, **changes: Any) -> Routine:
    """`routine`, with some of its own named inputs changed."""

    def slipped(**known: Any) -> Any:
        inputs = {name: _value(x, known) for name, x in changes.items() if name != "result"}
        result = routine(**known | inputs)
        return _value(changes.get("result", result), known | {"result": result})

    return slipped


def _value(change: Any, known: dict[str, Any]) -> Any:
    return by_name(change, known) if callable(change) else change


def by_name(function: Routine, known: dict[str, Any]) -> Any:
    """Call a function with those of the known values that it names."""
    return function(**{name: known[name] for name in _parameters(function) if name in known})


@lru_cache(maxsize=1024)
def _parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)
