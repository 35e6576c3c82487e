"""Gather the student's code for one answer into one syntax tree, from whichever cells hold it."""

import ast
import inspect
import linecache
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from types import CodeType, FunctionType
from typing import Any

from robokit.tutor.labs.advice.faulty_line.variant_runner import ENTRY, INERT, copy_of, disarmed
from robokit.tutor.labs.bindings import bound_by, changed_by
from robokit.tutor.labs.student_code import is_theirs, nested_codes

_CELL = 10_000  # In the tree, line 5 of the third cell is number 20,005.


@dataclass
class StudentProgram:
    """The code of one answer. `units` define functions, and the last sets ENTRY to the answer."""

    units: list[ast.stmt] = field(default_factory=list)
    variables: dict[str, Any] = field(default_factory=dict)  # What those use from outside.
    cells: list[str] = field(default_factory=list)
    helpers: dict[int, str] = field(default_factory=dict)  # By line, the helper that holds it.
    functions: dict[str, object] = field(default_factory=dict)  # By name, each helper itself.
    originals: list[object] = field(default_factory=list)  # What `variables` are copies of.

    def place(self, line: int) -> tuple[str, int]:
        """The cell of a line of the tree, and its number there."""
        return self.cells[line // _CELL], line % _CELL

    def _parse(self, cell: str) -> ast.Module:
        if cell not in self.cells:
            self.cells.append(cell)
        return ast.increment_lineno(ast.parse(cell), _CELL * self.cells.index(cell))

    def _take(self, name: str, value: Any) -> None:
        if name in self.variables:
            return
        function = _their_function(value)
        if function is None:
            self.variables[name] = copy_of(value)
            if self.variables[name] is not INERT:
                self.originals.append(value)
            return
        self.variables[name] = None
        code = function.__code__
        cell = self._parse("".join(linecache.getlines(code.co_filename)))
        node = _node_of(code, cell)
        for beside in sorted(bound_by(cell)):  # A constant that it was perhaps meant to use.
            if type(x := function.__globals__.get(beside)) is float:
                self._take(beside, x)
        defaults = [*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values()]
        held = [ast.Name(f"_{name}_{i}", ast.Load()) for i in range(len(defaults))]
        for x, default in zip(held, defaults, strict=True):
            self._take(x.id, default)
        rest = iter(held)
        node.args.defaults = [next(rest) for _ in node.args.defaults]
        node.args.kw_defaults = [x and next(rest) for x in node.args.kw_defaults]
        if name != ENTRY:
            self.functions[name] = value
            self.helpers |= dict.fromkeys(range(node.lineno, (node.end_lineno or 0) + 1), name)
        for used, x in _outside_values(function).items():
            self._take(used, x)
        body = node.body if isinstance(node, ast.FunctionDef) else [_returning(node.body)]
        self._define(name, node.args, body, node)

    def _define(self, name: str, args: ast.arguments, body: list[ast.stmt], at: ast.AST) -> None:
        unit: Any = ast.parse(f"def {name}(): pass").body[0]
        unit.args, unit.body = args, body
        self.units.append(ast.fix_missing_locations(disarmed(ast.copy_location(unit, at))))


def program_of_function(answer: Any) -> StudentProgram | None:
    """Gather a function's source with its helpers'. Return None if it is not available."""
    program = StudentProgram()
    with suppress(SyntaxError, LookupError):  # Its source is not to be had.
        program._take(ENTRY, answer)
        return program if program.units else None
    return None


def program_of_value(
    name: str, cells: Sequence[str], known: Mapping[str, Any]
) -> StudentProgram | None:
    """The statements that worked out a variable, in the last cell that set it, as a function."""
    for cell in reversed(cells):
        program = StudentProgram()
        with suppress(SyntaxError, LookupError, ValueError):
            needed = {name}
            body: list[ast.stmt] = []
            for statement in reversed(program._parse(cell).body):
                is_import = isinstance(statement, (ast.Import, ast.ImportFrom, ast.FunctionDef))
                if needed & (bound_by(statement) | changed_by(statement)) and not is_import:
                    body.insert(0, statement)
                    needed |= {x.id for x in ast.walk(statement) if isinstance(x, ast.Name)}
            if not body:
                continue
            if not any(isinstance(x, ast.BinOp) for part in body for x in ast.walk(part)):
                return None  # It was worked out on paper.
            for used in sorted(needed & known.keys() - {name}):
                program._take(used, known[used])
            result = ast.copy_location(ast.Name(name, ast.Load()), body[-1])
            no_arguments = ast.arguments([], [], None, [], [], None, [])
            program._define(ENTRY, no_arguments, [*body, _returning(result)], body[0])
            return program
    return None


def codes_of(answer: Any) -> list[CodeType] | None:
    """All the student's code that an answer can run; None if there may be more."""
    found: dict[int, CodeType] = {}
    waiting = [answer]
    while waiting:
        value = waiting.pop()
        if isinstance(value, FunctionType) and is_theirs(value.__code__.co_filename):
            if id(value.__code__) not in found:
                found |= {id(x): x for x in nested_codes(value.__code__)}
                waiting += [*_outside_values(value).values(), *(value.__defaults__ or ())]
        elif _may_hide_code(value):
            return None
    return list(found.values())


def _may_hide_code(value: Any) -> bool:
    if inspect.ismodule(value):
        return is_theirs(getattr(value, "__file__", None) or "<frozen")
    if isinstance(value, (list, tuple, dict)):
        return any(map(callable, value.values() if isinstance(value, dict) else value))
    wraps = isinstance(value, partial) or inspect.ismethod(value) or hasattr(value, "pyfunc")
    return wraps or getattr(value, "__module__", None) == "__main__"


def _their_function(value: Any) -> FunctionType | None:
    function = inspect.unwrap(value) if callable(value) else None
    is_function = isinstance(function, FunctionType) and is_theirs(function.__code__.co_filename)
    # SymPy writes the source of what `lambdify` gives.
    return function if is_function and "lambdify" not in function.__code__.co_filename else None  # type: ignore[union-attr]


def _outside_values(function: FunctionType) -> dict[str, Any]:
    names = [name for code in nested_codes(function.__code__) for name in code.co_names]
    values = {name: function.__globals__[name] for name in names if name in function.__globals__}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # It has no value yet.
            values[name] = cell.cell_contents
    return values


def _node_of(code: CodeType, cell: ast.Module) -> ast.FunctionDef | ast.Lambda:
    found: list[ast.FunctionDef | ast.Lambda] = []
    for node in ast.walk(cell):
        if isinstance(node, (ast.FunctionDef, ast.Lambda)):
            first = min(x.lineno for x in [node, *getattr(node, "decorator_list", [])]) % _CELL
            if (first, getattr(node, "name", "<lambda>")) == (code.co_firstlineno, code.co_name):
                found.append(node)
    columns = {column for _, _, column, _ in code.co_positions()}
    exact = [x for x in found if isinstance(x, ast.Lambda) and x.body.col_offset in columns]
    return (exact or found)[0]


def _returning(value: ast.expr) -> ast.stmt:
    return ast.copy_location(ast.Return(value), value)
