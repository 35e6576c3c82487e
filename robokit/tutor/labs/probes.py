"""The student's side of a check: reduce an answer to plain numbers.

A report is JSON: {"outputs": [one for each case]}, or {"blank": why} for an answer not
attempted, or {"problem": what, "case": which} for one that gave nothing to judge.
If that was because of an exception, "raised" is the name of its class.
"""

import copy
import inspect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from numbers import Complex
from typing import Any, TypeAlias

import numpy as np

from robokit.arms.arm import Arm
from robokit.engine.scalars import is_sympy
from robokit.tutor.common.plain_answers import plain_answer
from robokit.tutor.labs.forbidden_calls import call_answer, watching
from robokit.tutor.labs.student_code import describe_error, is_empty, placeholder

Report: TypeAlias = dict[str, Any]
# Makes each call of a function: caller(call, the case, the copies of it that the call uses).
Caller: TypeAlias = Callable[[Callable[[], Any], dict[str, Any], list[Any]], Any]

BLANK = "..."  # Stands for Python's `...` in a report.
MOST_VALUES = 100_000
_MOST_WATCHED = 5000  # Calls and returns in each case. The first and last are watched to the end.


class UnreadableError(Exception):
    """The answer is not numbers. The message is for the student."""


@dataclass(frozen=True)
class Probe:
    id: str
    kind: str
    cases: Sequence[dict[str, Any]] = ({},)
    forbidden: tuple[str, ...] = ()

    def report(self, answer: object, caller: Caller = lambda call, *_: call()) -> Report:
        if _only_gaps(answer):
            return {"blank": "Put your answer in place of the `...`, and run both cells again."}
        if self.kind == "function":
            return self._call(answer, caller)
        if self.kind == "written" and isinstance(answer, str):
            return {"outputs": [answer[:MOST_VALUES]]}
        if answer is None:
            return {
                "problem": f"`{self.id}` is None. Did it come from a function with no `return`?"
            }
        try:
            return {
                "outputs": [
                    plain(answer, case if self.kind == "formula" else {}) for case in self.cases
                ]
            }
        except UnreadableError as error:
            return {"problem": f"`{self.id}` {error}"}

    def _call(self, function: Any, caller: Caller) -> Report:
        if problem := self._cannot_be_called(function):
            return {"problem": problem}
        outputs = []
        for i, case in enumerate(self.cases):
            most_events = math.inf if i in (0, len(self.cases) - 1) else _MOST_WATCHED
            raised: Report = {}
            with watching(self.forbidden, most_events) as borrowed:
                try:
                    copies = arguments(case)
                    result = caller(partial(call_answer, function, copies), case, copies)
                    outputs.append(plain(result, {}))
                    problem = "" if outputs[-1] is not None else _NO_RETURN
                except UnreadableError as error:
                    problem = f"What your function returns {error}"
                except (Exception, SystemExit) as error:
                    problem, raised = describe_error(error), {"raised": type(error).__name__}
            if borrowed:
                return {"problem": borrowed[0]}
            if problem or _only_gaps(outputs[-1]):
                return _failure(function, problem, {"case": i} | raised)
        return {"outputs": outputs}

    def _cannot_be_called(self, function: Any) -> str:
        call = f"{self.id}({', '.join(self.cases[0])})"
        if not callable(function):
            return (
                f"The checker needs your function itself, to call it as `{call}`. "
                f'Write `lab.check("{self.id}", {self.id})`, with no brackets after its name.'
            )
        try:
            inspect.signature(function).bind(*self.cases[0])
        except TypeError:
            return f"The checker calls `{call}`, and your function takes other arguments."
        except ValueError:  # Some built-in functions have no signature to read.
            pass
        return ""


class PartsProbe(Probe):
    """Reads the answers to a problem in parts. It knows no topic."""

    def report(self, answer: object, caller: Caller = lambda call, *_: call()) -> Report:
        if is_untouched(answer):
            return {"blank": "Type each answer between its quotes, and run both cells again."}
        if not isinstance(answer, dict):
            example = f'{self.id} = {{"a": "2 c1, 2 s1", "b": "pi/2"}}'
            return {"problem": f"Give the answers by each part's letter, as in `{example}`."}
        return {"outputs": [{str(part)[:50]: plain_answer(x) for part, x in answer.items()}]}


_NO_RETURN = (
    "Your function gave back None. Is a `return` missing? Printing a result does not return it."
)


def is_untouched(answer: object) -> bool:
    """Whether an answer is still as the blank lab had it, without trying it."""
    return _only_gaps(answer) or (callable(answer) and is_empty(answer))


def _only_gaps(value: object) -> bool:
    if isinstance(value, dict):
        value = [*value.values()]
    if isinstance(value, (list, tuple)):
        return bool(value) and all(map(_only_gaps, value))
    return value is ... or (isinstance(value, str) and value.strip() in ("", BLANK))


def _failure(function: Callable[..., Any], problem: str, details: Report) -> Report:
    if is_empty(function):
        return {"blank": "Write the function in place of the `...`, and run both cells again."}
    if line := placeholder(function):
        return {"blank": f"There is still a `...` to fill in, {line}"}
    if not problem:
        return {"blank": "Your function gives back `...`. Is an earlier answer not finished?"}
    return {"problem": problem} | details


def arguments(case: dict[str, Any]) -> list[Any]:
    """Copies, so that a function which changes its arguments disturbs nothing."""
    return [x if isinstance(x, Arm) or callable(x) else copy.deepcopy(x) for x in case.values()]


def plain(answer: Any, values: dict[str, float]) -> Any:
    """Nested lists of floats, with `values` put in for symbols of the same names."""
    budget = MOST_VALUES

    def convert(value: Any, depth: int) -> Any:
        nonlocal budget
        budget -= 1
        if budget < 0 or depth > 8 or (isinstance(value, np.ndarray) and value.size > budget):
            raise UnreadableError("is far larger than what was asked for.")
        if value is None or isinstance(value, str):
            return value and value[:200]
        if value is ...:
            return BLANK
        if hasattr(value, "tolist") and not isinstance(value, type):
            return convert(value.tolist(), depth + 1)
        if isinstance(value, (list, tuple, range)):
            return [convert(entry, depth + 1) for entry in value]
        if isinstance(value, (set, frozenset)) or getattr(value, "is_FiniteSet", False):
            return sorted((convert(entry, depth + 1) for entry in value), key=str)
        if is_sympy(value):
            value = _evaluated(value, values)
            return convert(value, depth + 1)
        if isinstance(value, dict):
            raise UnreadableError("is or holds a dict. Take its values out, as in `[d[a], d[b]]`.")
        if isinstance(value, Complex):
            return _real(value)
        raise UnreadableError(f"is or holds a {type(value).__name__}, where numbers belong.")

    return convert(answer, 0)


def _real(value: Complex) -> float:
    try:
        number = complex(value)
    except OverflowError:
        return float("inf")
    if abs(number.imag) > 1e-12 * max(1, abs(number.real)):
        raise UnreadableError("holds a complex number. Is there a square root of a negative?")
    return number.real


def _evaluated(expression: Any, values: dict[str, float]) -> Any:
    import sympy

    if isinstance(expression, sympy.Tuple):
        return list(expression)
    if expression.is_Matrix:  # A product that SymPy has not multiplied out.
        return expression.as_explicit()
    if expression.has(sympy.Derivative, sympy.Subs, sympy.Sum, sympy.Integral):
        expression = expression.doit()
    numbers = {}
    for symbol in sorted(expression.free_symbols, key=str):
        tidy = str(symbol).replace("_", "")
        spellings = [str(symbol), tidy, tidy.replace("theta", "q").replace("θ", "q")]
        name = next((x for x in spellings if x in values), None)
        if name is None:
            cure = f"Use only {', '.join(values)}." if values else "Put numbers in with `.subs`."
            raise UnreadableError(f"holds the symbol `{symbol}`. {cure}")
        numbers[symbol] = sympy.Float(values[name])
    number = expression.xreplace(numbers)
    try:
        return bool(number) if number in (sympy.true, sympy.false) else complex(number)
    except (TypeError, ValueError):
        raise UnreadableError(
            f"holds `{str(expression)[:80]}`, which has no numerical value."
        ) from None
