"""Run the student's code with a tap on each expression, to see its values."""

import ast
import copy
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from numbers import Integral, Real
from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np

from robokit.engine.scalars import Array, is_sympy
from robokit.tutor.labs.advice.faulty_line.bounds import is_small
from robokit.tutor.labs.advice.faulty_line.variant_runner import FILE, VariantRunner

# "int", "bool", the shape of real numbers (() for one), or None for anything else.
Sort: TypeAlias = str | tuple[int, ...] | None
MOST_KEPT = 40  # Values of one expression, in a loop.
_MOST_ENTRIES = 500_000  # Of all the values that are kept from one run.


def sort_of(value: Any) -> Sort:
    """Classify a value: by its shape if it is numbers, or else by its type."""
    if isinstance(value, (bool, np.bool_)):
        return "bool"
    if isinstance(value, Integral) and not is_sympy(value):
        return "int"
    if isinstance(value, np.ndarray):
        return value.shape
    if isinstance(value, Real) or is_sympy(value):
        return tuple(getattr(value, "shape", ()))
    numbers = as_numbers(value)
    return None if numbers is None else numbers.shape


def as_numbers(value: Any) -> Array | None:
    """Return a value as an array of floats, or None if it is not a small numeric one."""
    if isinstance(value, np.ndarray):
        return value.astype(float) if value.dtype.kind in "fiu" and value.size < 5000 else None
    if isinstance(value, (float, int, np.number)) or (
        isinstance(value, (list, tuple))
        and len(value) < 300
        and not any(map(is_sympy, value[:1]))
        and is_small(value, 5000)
    ):
        with suppress(Exception):
            return np.array(value, dtype=float)
    return None


class Tapped:
    """The program with its taps in. Nodes that it reports are those of the original."""

    def __init__(self, units: Sequence[ast.stmt], runner: VariantRunner) -> None:
        self.nodes: list[ast.expr] = []
        self._codes = [runner.compiled(self._tap(unit, False)) for unit in units]

    def run(
        self,
        runner: VariantRunner,
        arguments: list[Any],
        lines: int,
        tap: Callable[[int, Any], Any],
    ) -> Any:
        return runner.run(self._codes, arguments, lines, _tap=tap)

    def _tap(self, node: Any, is_wanted: bool) -> Any:
        if isinstance(node, list):
            return [self._tap(x, is_wanted) for x in node]
        if not isinstance(node, ast.AST) or isinstance(node, _LEFT_ALONE):
            return node
        new: Any = copy.copy(node)
        for name, child in ast.iter_fields(node):
            setattr(new, name, self._tap(child, name != "func"))
        is_read = isinstance(getattr(node, "ctx", ast.Load()), ast.Load)
        if not (is_wanted and is_read and isinstance(node, ast.expr)) or _is_syntax(node):
            return new
        self.nodes.append(node)
        tap, number = ast.Name("_tap", ast.Load()), ast.Constant(len(self.nodes) - 1)
        call = ast.Call(ast.copy_location(tap, node), [ast.copy_location(number, node), new], [])
        return ast.copy_location(call, node)


_LEFT_ALONE = (ast.JoinedStr, ast.pattern, ast.arguments, ast.expr_context, ast.operator)


def _is_syntax(node: ast.AST) -> bool:
    parts = node.elts if isinstance(node, ast.Tuple) else []
    return isinstance(node, (ast.Slice, ast.Starred)) or any(type(x) is ast.Slice for x in parts)


class Observation:
    """One run: each expression's sort and values, and the variables that it could have used."""

    def __init__(
        self, tapped: Tapped, runner: VariantRunner, arguments: list[Any], lines: int
    ) -> None:
        self.sorts: dict[ast.AST, Sort] = {}
        self.scopes: dict[ast.AST, dict[str, Sort]] = {}
        self.values: defaultdict[ast.AST, list[Array]] = defaultdict(list)
        self.order: list[tuple[ast.expr, Array]] = []
        self.objects: dict[ast.AST, object] = {}  # The last value of each, not copied.
        self.changed_in_place: set[ast.AST] = set()  # It gave one object twice, with other entries.
        self._nodes, self._visits = tapped.nodes, [0] * len(tapped.nodes)
        self._entries = 0
        self.shared = {x: sort_of(value) for x, value in runner.variables.items()}
        self.fields = {  # Such as a student's own numbers, `given.l1`.
            f"{name}.{field}": sort_of(x)
            for name, value in runner.variables.items()
            if isinstance(value, SimpleNamespace)
            for field, x in vars(value).items()
        }
        self._by_line: dict[tuple[int, int], dict[str, Sort]] = {}
        self.output = tapped.run(runner, arguments, lines, self._see)

    def _see(self, number: int, value: Any) -> Any:
        self._visits[number] += 1
        if self._visits[number] <= MOST_KEPT:
            node = self._nodes[number]
            if node not in self.sorts:
                self.sorts[node], self.scopes[node] = sort_of(value), self._scope(node)
            elif self.sorts[node] == "int":  # A sum that started from 0.
                self.sorts[node] = sort_of(value)
            if self._entries < _MOST_ENTRIES and (numbers := as_numbers(value)) is not None:
                self._entries += numbers.size
                if self.objects.get(node) is value and not np.array_equal(
                    numbers, self.values[node][-1], equal_nan=True
                ):
                    self.changed_in_place.add(node)
                self.objects[node] = value
                self.values[node].append(numbers)
                self.order.append((node, numbers))
        return value

    def _scope(self, node: ast.expr) -> dict[str, Sort]:
        frame: Any = sys._getframe(2)
        key = node.lineno, hash((frame.f_code.co_name, *frame.f_locals))
        if key not in self._by_line:
            found = dict(frame.f_locals)
            while "<locals>" in frame.f_code.co_qualname and frame.f_code.co_filename == FILE:
                frame = frame.f_back
                found = dict(frame.f_locals) | found
            sorts = self.shared | {name: sort_of(x) for name, x in found.items()}
            self._by_line[key] = {
                x: sort for x, sort in sorts.items() if sort is not None and x[0] not in "._"
            }
        return self._by_line[key]


def unused_names(unit: ast.AST) -> Iterator[ast.Name | ast.arg]:
    """Arguments and variables that nothing reads: often the trace of a missing term or line."""
    nodes = list(ast.walk(unit))
    read = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Load)}
    for node in nodes:
        name = name_of(node)
        if isinstance(node, (ast.Name, ast.arg)) and name not in read and name[0] != "_":
            yield node


def name_of(node: ast.AST) -> str:
    """Return a function's bare name: `sin` for both `sin` and `np.sin`."""
    return next((getattr(node, x) for x in ("id", "attr", "arg") if hasattr(node, x)), "") or ""
