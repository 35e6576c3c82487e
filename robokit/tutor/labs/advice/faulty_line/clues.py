"""When no small edit mends the code, look for the line in what the code does."""

import ast
import re
from collections.abc import Iterator, Set
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from robokit.engine.scalars import Array, is_sympy
from robokit.tutor.labs.advice.faulty_line.flow import SIMPLE, holding
from robokit.tutor.labs.advice.faulty_line.messages import Clue
from robokit.tutor.labs.advice.faulty_line.search import Version, raised_at
from robokit.tutor.labs.advice.faulty_line.value_taps import (
    Observation,
    Tapped,
    as_numbers,
    name_of,
    unused_names,
)
from robokit.tutor.labs.bindings import changed_by

_OF_SHAPES = re.compile(r"shape|dimension|broadcast|size|square|indices for|sequence")


class Clues:
    """Each way to look yields nothing unless it is fairly sure."""

    def __init__(self, version: Version, trusted: Set[int]) -> None:
        self._trusted = trusted
        self._version, self._tapped = version, Tapped(version.units, version.runner)
        self._target, self._output = version.targets[version.lead], version.outputs[version.lead]
        self._seen = version.observed(version.lead, self._tapped)
        self._passing = [i for i in range(len(version.targets)) if i not in version.failing]
        self._statements: list[Any] = [
            x for unit in version.units for x in ast.walk(unit) if isinstance(x, SIMPLE)
        ]
        self._statements = [x for x in self._statements if x.lineno not in trusted]
        self._statements.sort(key=lambda x: x.lineno)
        self._off = self._target.off(self._output)

    def sure(self) -> Clue | None:
        ways = self._exception, self._no_return, self._breakdown, self._unfilled, self._unused
        return next(chain.from_iterable(way() for way in ways), None)

    def likely(self) -> Clue | None:
        return next(chain(self._branch(), self._elimination()), None)

    def of_a_value(self) -> Clue | None:
        """For a number or formula with some entries right: the lines that feed just the others."""
        off = self._off
        if off is None or off.all():
            return None
        nodes = [x for y in self._statements for x in _entries(y.value) if _calculates(x)]
        reaches = [(x.lineno, y) for x in nodes if (y := self._influence(x, 100)) is not None]
        if self._version.runner.is_late:
            return None
        fitting = [(line, x) for line, x in reaches if x.any() and not (x & ~off).any()]
        if not fitting:  # Then a line that makes one part, such as a column, with all of them.
            fitting = [(line, x) for line, x in reaches if x[off].all() and x.mean() < 0.5]
        if not fitting or not np.any([x for _, x in fitting], axis=0)[off].all():
            return None
        return next(self._if_few("strays", sorted({line for line, _ in fitting})), None)

    @cached_property
    def sound_lines(self) -> set[int]:
        sound = self._version.reference_values.matching_statements(self._version.units, self._seen)
        return {x.lineno for x in sound}

    def _exception(self) -> Iterator[Clue]:
        if lines := [x for x in raised_at(self._output) if x not in self._trusted]:
            kind = "misfit" if _OF_SHAPES.search(str(self._output)) else "raises"
            found = holding(self._version.units, lines[-1])
            filled = changed_by(found[0]) if found and "into shape" in str(self._output) else ()
            yield Clue(kind, tuple(dict.fromkeys(lines[::-1]))[:2], reads=frozenset(filled))

    def _no_return(self) -> Iterator[Clue]:
        """The last line of a function that gives nothing back: it often prints the result."""
        answer = self._version.units[-1]
        statements = [x for x in ast.walk(answer) if isinstance(x, ast.stmt)]
        has_return = any(isinstance(x, ast.Return) and x.value for x in statements)
        if self._output is None and not has_return:
            yield Clue("return", (max(x.lineno for x in statements),))

    def _breakdown(self) -> Iterator[Clue]:
        """A formula that works in some cases, and in this one meets 0/0 or the like."""
        if not self._passing:
            return
        harmless = {x for i in self._passing[:3] for x in _singular(self._observed(i))}
        for node in _singular(self._seen):
            if node not in harmless and node.lineno not in self._trusted:
                yield Clue("special", (node.lineno,))
                return

    def _unfilled(self) -> Iterator[Clue]:
        """Entries of an array that still hold what it was made with."""
        parts = self._target.numbers(self._output)
        stores = [x for x in self._statements if _stores_in(x) and self._has_run(x)]
        if self._off is None or not parts or not stores or self._off.all():
            return
        if np.isin(np.concatenate(parts, axis=None)[self._off], (0, 1)).all():
            touched = [self._influence(x.value) for x in stores]
            if not any(x is None or (x & self._off).any() for x in touched):
                yield Clue("unfilled", self._gap_after(stores[-1]))

    def _unused(self) -> Iterator[Clue]:
        """A value that was worked out, alone on its line, and then forgotten."""
        unused = {x for unit in self._version.units for x in unused_names(unit)}
        idle = [
            x
            for x in self._statements
            if isinstance(x, ast.Assign) and x.targets[0] in unused and self._has_run(x)
            if self._seen.sorts.get(x.value) != "int"
        ]
        if 0 < len(idle) < 3:
            last = idle[-1]
            later = [x for x in self._statements if x.lineno > last.lineno and _stores_in(x)]
            lines = self._gap_after(later[-1] if later else last)
            yield Clue("unused", lines, name_of(last.targets[0]))

    def _branch(self) -> Iterator[Clue]:
        """Lines that run in every case that fails, and in none that passes."""
        if self._passing:
            yield from self._if_few("branch", self._suspects(self._only_when_failing()))

    def _elimination(self) -> Iterator[Clue]:
        if not self._target.exercise.meaning:  # Else a right answer may share no value with ours.
            yield from self._if_few("strays", self._suspects(self._statements))

    def _if_few(self, kind: str, lines: list[int]) -> Iterator[Clue]:
        if 0 < len(lines) < 3:
            yield Clue(kind, tuple(lines))

    def _only_when_failing(self) -> list[Any]:
        runs = {i: self._observed(i).sorts for i in range(len(self._version.targets))}
        return [
            x
            for x in self._statements
            if all((x.value in ran) == (i in self._version.failing) for i, ran in runs.items())
        ]

    def _suspects(self, statements: list[Any]) -> list[int]:
        """Lines that bear on the wrong entries, and that no sound value vouches for."""
        sound = self._version.reference_values.matching_statements(self._version.units, self._seen)
        nodes = [
            part
            for x in statements
            if x not in sound and self._has_run(x)
            for part in _entries(x.value)
            if _calculates(part)
        ]
        if self._off is None or self._target.exercise.meaning or self._version.runner.is_late:
            return sorted({x.lineno for x in nodes})
        reach = {x: self._influence(x) for x in nodes}
        nodes = [x for x in nodes if reach[x] is None or (reach[x] & self._off).any()]  # type: ignore[operator]
        # A wrong number spoils all that it touches, so one that feeds a right entry is clear.
        nodes = [
            x
            for x in nodes
            if reach[x] is None
            or self._seen.sorts.get(x) != ()
            or not (reach[x] & ~self._off).any()  # type: ignore[operator]
        ]
        exact = [x for x in nodes if np.array_equal(reach[x], self._off)]  # type: ignore[arg-type]
        return sorted({x.lineno for x in (exact if exact and not self._off.all() else nodes)})

    def _influence(self, node: ast.AST, size: float = 1) -> Array | None:
        """Which entries of the result move when this value is nudged; None if that is unknown."""
        rng, version = np.random.default_rng(0), self._version

        def nudge(number: int, value: Any) -> Any:
            if self._tapped.nodes[number] is not node:
                return value
            if is_sympy(value):
                return value.applyfunc(_shifted) if value.is_Matrix else _shifted(value)
            if (numbers := as_numbers(value)) is None:
                return value
            return numbers + size * rng.uniform(1e-3, 2e-3, numbers.shape)

        if node not in self._seen.values and not isinstance(self._seen.sorts.get(node), tuple):
            return None
        arguments = self._target.arguments()
        output = self._tapped.run(version.runner, arguments, 5 * version.most_lines, nudge)
        before, after = (
            np.concatenate(self._target.numbers(x) or [np.zeros(0)], axis=None)
            for x in (self._output, output)
        )
        return ~np.isclose(before, after, rtol=0, atol=1e-11) if len(before) == len(after) else None

    def _observed(self, case: int) -> Observation:
        return self._version.observed(case, self._tapped)

    def _has_run(self, statement: Any) -> bool:
        return statement.value in self._seen.sorts

    def _gap_after(self, statement: ast.stmt) -> tuple[int, ...]:
        last = statement.end_lineno or statement.lineno
        return last, *[x.lineno for x in self._statements if last < x.lineno < last + 5][:1]


_ASSEMBLING = {"array", "asarray", "Matrix", "append", "len", "zeros", "eye", "identity", "float"}


def _shifted(term: Any) -> Any:
    return (1001 * term + 1) / 1000


def _stores_in(statement: ast.stmt) -> bool:
    return isinstance(statement, (ast.Assign, ast.AugAssign)) and bool(changed_by(statement))


def _entries(node: Any) -> Iterator[ast.expr]:
    """Each entry of a matrix that is written out is a suspect by itself."""
    if isinstance(node, (ast.List, ast.Tuple)):
        yield from (x for part in node.elts for x in _entries(part))
    elif isinstance(node, ast.Call) and name_of(node.func) in _ASSEMBLING and node.args:
        yield from _entries(node.args[0])
    elif node is not None:
        yield node


def _calculates(node: ast.AST) -> bool:
    return any(isinstance(x, (ast.BinOp, ast.UnaryOp, ast.Call)) for x in ast.walk(node))


def _singular(seen: Observation) -> Iterator[ast.expr]:
    """Expressions that gave no number, divided by 0, or took the angle of a vector of length 0."""

    def vanishes(*nodes: ast.AST) -> bool:
        rows = zip(*(seen.values.get(x, []) for x in nodes), strict=False)
        return any(all(x.size and np.abs(x).min() < 1e-9 for x in row) for row in rows)

    values = dict.fromkeys(node for node, _ in seen.order)
    for node in values:
        match node:
            case ast.BinOp(_, ast.Div(), divisor) if vanishes(divisor):
                yield node
            case ast.Call(function, [y, x]) if "tan2" in name_of(function) and vanishes(y, x):
                yield node
            case ast.Call(function) if name_of(function) == "det" and vanishes(node):
                yield node
            case ast.Call() | ast.BinOp() if any(np.isnan(x).any() for x in seen.values[node]):
                yield node
