"""The values that the reference passes through. A student's value that is among them is sound."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import suppress
from types import FrameType
from typing import Any

import numpy as np

from robokit.engine.scalars import Array
from robokit.tutor.labs.advice.faulty_line.flow import SIMPLE, names_in
from robokit.tutor.labs.advice.faulty_line.target import Target
from robokit.tutor.labs.advice.faulty_line.value_taps import Observation, as_numbers
from robokit.tutor.labs.advice.guard import Guard
from robokit.tutor.labs.bindings import bound_by, changed_by

_MOST_EVENTS = 1500


class ReferenceValues(Guard):
    """The values that the reference computes on its way to the result of one case."""

    def __init__(self, target: Target) -> None:
        super().__init__()
        self._given: set[bytes] = set()
        self._keys: set[bytes] = set()
        self._met: dict[int, Any] = {}
        self._events = 0
        for value in target.case.values():
            self._note(value, self._given)
        with self:
            result = target.result_of(target.exercise.reference)
        for value in [*self._met.values(), result, *(result if isinstance(result, tuple) else ())]:
            self._note(value, self._keys)
        self._met.clear()  # It may hold a traceback, which would keep the whole search in memory.

    def __contains__(self, value: Array) -> bool:
        """Say whether the reference has this value. Inputs and round numbers do not count."""
        key = _key(value)
        return key in self._keys and key not in self._given and bool((value.round(7) % 0.5).any())

    def count_in(self, seen: Observation) -> int:
        return len({_key(value) for _, value in seen.order if value in self})

    def matching_statements(self, units: Sequence[ast.stmt], seen: Observation) -> set[ast.stmt]:
        """Find the statements whose values the reference has too, and those that feed them."""
        within = {x: [y for y in ast.walk(x) if isinstance(y, SIMPLE)] for x in units}
        written = {x: bound_by(x) | changed_by(x) for unit in units for x in within[unit]}
        sound: set[ast.stmt] = set()
        waiting: list[tuple[ast.stmt, ast.stmt, ast.AST]] = []
        for unit in units:
            for statement in within[unit]:
                for node in ast.walk(statement):
                    if (values := seen.values.get(node)) and all(x in self for x in values):
                        waiting.append((unit, statement, node))
                        if node is statement.value and not isinstance(statement, ast.Return):
                            sound.add(statement)
        while waiting:
            unit, reader, node = waiting.pop()
            names = names_in(node)
            sound |= {
                x
                for helper in units
                if getattr(helper, "name", "") in names
                for x in within[helper]
            }
            for x in within[unit]:
                is_before = x.lineno < reader.lineno and x not in sound
                if is_before and names & written[x]:
                    sound.add(x)
                    waiting.append((unit, x, x))
        return sound

    def on_call(self, frame: FrameType, event: str, result: Any) -> Any:
        self._events += 1
        if self._events > _MOST_EVENTS:
            self.stop_watching()
        if self._events > _MOST_EVENTS or frame.f_code.co_filename.startswith("<recorded"):
            return None
        for value in [*frame.f_locals.values(), result]:
            if isinstance(value, (np.ndarray, float, list, tuple)):
                self._met[id(value)] = value
        frame.f_trace_lines = "site-packages/numpy" not in frame.f_code.co_filename
        return self.on_call

    def _note(self, value: Any, keys: set[bytes]) -> None:
        with suppress(Exception):
            if (numbers := as_numbers(value)) is not None and numbers.size < 200:
                keys.update(map(_key, _parts(numbers)))


def _parts(value: Array) -> Iterator[Array]:
    yield value
    if value.ndim:
        for row in value:
            yield from _parts(row)
    if value.ndim == 2:
        yield from value.T
    if value.shape == (4, 4):
        yield from (value[:3, :3], *value[:3].T)
    if value.shape[:1] == (6,):
        yield from (value[:3], value[3:])


def _key(value: Array) -> bytes:
    return (value.round(7) + 0.0).tobytes()
