"""Write a mistake once, as a change to one rule, and then make it in any longer routine:

    COLUMNS = Rule(column_rule)
    FROM_BASE = COLUMNS.mistake(known.LEVER_ARM_FROM_THE_BASE, O=lambda O: 0 * O)
    J = FROM_BASE.made_in(basic_jacobian)(frames, prismatic)

A change is a new value for an input, or a function that gives it from whichever inputs it names.
`result` stands for what the rule gives, for the few mistakes that no input explains.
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
    """A formula in which mistakes can be made. Call it by keywords; spare ones are for mistakes."""

    def __init__(self, function: Routine) -> None:
        self.function = function
        self.mistakes: list[RuleMistake] = []

    def __call__(self, **known: Any) -> Any:
        def routine(**inputs: Any) -> Any:
            return by_name(self.function, inputs)

        for rule, changes in _in_force.get():
            if rule is self:
                routine = changed(routine, **changes)
        with plain_arrays():
            return routine(**known)

    def mistake(self, known: KnownMistake, /, **changes: Any) -> "RuleMistake":
        self.mistakes.append(RuleMistake(self, known, changes))
        return self.mistakes[-1]

    def changed_in(self, routine: Routine, /, **changes: Any) -> Routine:
        """`routine`, with these changes made each time that it goes through this rule."""

        def mistaken(*args: Any, **named: Any) -> Any:
            token = _in_force.set((*_in_force.get(), (self, changes)))
            try:
                return routine(*args, **named)
            finally:
                _in_force.reset(token)

        return mistaken


@dataclass(frozen=True, eq=False)
class RuleMistake:
    """A known mistake, made by changing the inputs or the result of one rule."""

    rule: Rule
    known: KnownMistake
    changes: Mapping[str, Any]

    def made_in(self, routine: Routine) -> Routine:
        return self.rule.changed_in(routine, **self.changes)

    def shown_by(self, routine: Routine) -> Mistake:
        """This name and advice, for a routine that has the mistake in it already."""
        return Mistake(self.known.name, self.known.advice, routine)


def mistakes(reference: Routine, *made: RuleMistake) -> list[Mistake]:
    """Make each of these mistakes in an exercise's reference."""
    return [Mistake(x.known.name, x.known.advice, x.made_in(reference)) for x in made]


def changed(routine: Routine, /, **changes: Any) -> Routine:
    """Return `routine` with some of its own named inputs changed."""

    def mistaken(**known: Any) -> Any:
        inputs = {name: _value(x, known) for name, x in changes.items() if name != "result"}
        result = routine(**known | inputs)
        return _value(changes.get("result", result), known | {"result": result})

    return mistaken


def _value(change: Any, known: dict[str, Any]) -> Any:
    return by_name(change, known) if callable(change) else change


def by_name(function: Routine, known: dict[str, Any]) -> Any:
    """Call a function with those of the known values that it names."""
    return function(**{name: known[name] for name in _parameters(function) if name in known})


@lru_cache(maxsize=1024)
def _parameters(function: Callable[..., Any]) -> tuple[str, ...]:
    return tuple(inspect.signature(function).parameters)
