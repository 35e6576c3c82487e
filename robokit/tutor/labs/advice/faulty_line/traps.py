"""Find where NumPy or Python does something else than the code seems to say."""

import ast
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from robokit.tutor.labs.advice.faulty_line.flow import names_in
from robokit.tutor.labs.advice.faulty_line.value_taps import Observation, name_of
from robokit.tutor.labs.advice.result_patterns.results import is_rotation
from robokit.tutor.labs.bindings import bound_by, changed_by


class Trap(NamedTuple):
    """A trap on one line. Unless it `is_sure`, right code often has the same form."""

    kind: str  # A key of messages.TRAPS.
    line: int
    is_sure: bool = True


def traps_in(units: Sequence[ast.stmt], seen: Observation) -> Iterator[Trap]:
    """Find the traps in one run of the code, from the values that its expressions had."""
    for unit in units:
        for node in ast.walk(unit):
            if isinstance(node, ast.Assign | ast.AugAssign):
                yield from _of_assignment(node, unit, seen)
            elif isinstance(node, ast.BinOp) and node.right in seen.sorts:
                yield from _of_operation(node, unit, seen)
            elif isinstance(node, ast.Call) and node.args and node.args[0] in seen.values:
                yield from _of_call(node, seen)


def _is_square(x: Any) -> bool:
    """Say whether this is a square matrix. Entry by entry is often right for a diagonal one."""
    return bool(x.ndim == 2 and len(x) == len(x.T) and (x != np.diag(np.diag(x))).any())


def _of_operation(node: ast.BinOp, unit: ast.stmt, seen: Observation) -> Iterator[Trap]:
    line, sides = node.lineno, (node.left, node.right)
    a, b = (seen.values.get(x, [np.zeros(0)])[-1] for x in sides)
    lists = [isinstance(seen.objects.get(x), list) for x in sides]
    match node.op:
        case ast.Mult() if lists[0] and seen.sorts[node.right] == "int":
            yield Trap(
                "rows" if a.ndim == 2 else "list", line, a.ndim == 2 and _stores_in_a_row(unit)
            )
        case ast.Add() | ast.Mult() if all(lists) or (
            lists[1] and seen.sorts.get(node.left) == "int"
        ):
            yield Trap("list", line, False)
        case ast.Mult() | ast.MatMult() if a.ndim == b.ndim == 1 and name_of(node.right) == "T":
            yield Trap("flat", line, names_in(node.left) >= names_in(node.right))
        case ast.Mult() if a.ndim == 2 and b.ndim:
            is_map = _is_square(a) and (is_rotation(a[:3, :3]) or np.array_equal(a, -a.T))
            yield Trap("star", line, is_map or (_is_square(a) and _is_square(b)))
        case ast.Pow() if _is_square(a) and b.ndim == 0:
            yield Trap("matrix power", line, np.array_equal(a, -a.T))
        case ast.Div() if _is_square(b):
            yield Trap("matrix power", line, a.shape == () and bool(a == 1))
        case ast.Add() | ast.Sub() if {a.ndim, b.ndim} == {0, 2}:
            matrix, number = (a, b) if a.ndim else (b, a)
            if _is_square(matrix) and number:
                yield Trap("added number", line, np.allclose(matrix, matrix.T))
        case ast.Add() | ast.Sub() if a.size > 1 and {a.shape, b.shape} == {(a.size,), (a.size, 1)}:
            yield Trap("column", line)


def _stores_in_a_row(unit: ast.stmt) -> bool:
    stores = [x for x in ast.walk(unit) if type(x) is ast.Subscript and type(x.ctx) is ast.Store]
    return any(isinstance(x.value, ast.Subscript) for x in stores)


def _of_call(node: ast.Call, seen: Observation) -> Iterator[Trap]:
    argument, values = node.args[0], seen.values[node.args[0]]
    match name_of(node.func), argument:
        case "exp", _ if any(map(_is_square, values)):
            yield Trap("exp", node.lineno)
        case "_pow", _ if _is_square(values[-1]):  # This is how a variant writes `A ** -1`.
            yield Trap("matrix power", node.lineno, ast.unparse(node.args[1]) == "-1")
        case "arctan" | "atan", ast.BinOp(_, ast.Div(), x):
            yield Trap("arctan", node.lineno, any((y < 0).any() for y in seen.values.get(x, [])))
        case "arccos" | "arcsin", _ if any(0 < abs(x).max(initial=0) - 1 < 1e-8 for x in values):
            yield Trap("rounding", node.lineno)
        case "sqrt", _ if any(-1e-8 < x.min(initial=0) < 0 for x in values):
            yield Trap("rounding", node.lineno)
        case "append", _ if argument in seen.changed_in_place:
            yield Trap("appended", node.lineno)


def _of_assignment(
    node: ast.Assign | ast.AugAssign, unit: ast.stmt, seen: Observation
) -> Iterator[Trap]:
    targets = node.targets if isinstance(node, ast.Assign) else [node.target]
    if isinstance(target := targets[0], ast.Subscript):
        array, values = seen.objects.get(target.value), seen.values.get(node.value, [])
        is_whole = isinstance(array, np.ndarray) and array.dtype.kind == "i"
        if is_whole and any((np.abs(x - x.round()) > 1e-6).any() for x in values):
            made = [x for x in ast.walk(unit) if isinstance(x, ast.Assign) and x is not node]
            lines = [x.lineno for x in made if name_of(target.value) in bound_by(x)]
            yield Trap("integers", max((x for x in lines if x <= node.lineno), default=node.lineno))
    elif isinstance(node, ast.Assign) and isinstance(
        seen.objects.get(node.value), np.ndarray | list
    ):
        names = {x.id for x in [*targets, node.value] if isinstance(x, ast.Name)}
        later: list[Any] = [x for x in ast.walk(unit) if getattr(x, "lineno", 0) > node.lineno]
        changed = {name_of(x.target) for x in later if isinstance(x, ast.AugAssign)}
        changed.update(*(changed_by(x) for x in later if isinstance(x, ast.Assign | ast.AugAssign)))
        if len(names) > 1 and names & changed:
            shared, before = seen.objects[node.value], seen.values[node.value][-1]
            uses = [x for x in later if type(x) is ast.Name and seen.objects.get(x) is shared]
            altered = {x.id for x in uses if not np.array_equal(seen.values[x][-1], before)}
            yield Trap("alias", node.lineno, any(names & changed - {x} for x in altered & names))
