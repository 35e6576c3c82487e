"""Estimate the size of each operation of a variant, and refuse one that is too large.

One small edit can turn a sum of two long vectors into a table of all their pairs.
"""

import ast
import copy
import math
import operator
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from types import FunctionType
from typing import Any

import numpy as np

from robokit.tutor.labs.advice.faulty_line.bounds import most_entries

CHECKED = "_checked"  # In a variant, the name of the `Budget` of its run.
_MOST_IN_ALL = 20_000_000  # Entries, over all the operations of one run.
_STEPS_AN_ENTRY = 50  # A product of matrices may take this many steps for each entry allowed.
_GROWTH = 20  # About how many entries a routine of robokit makes for each that it is given.
_OPERATORS: dict[type, str] = {
    **{ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.MatMult: "matmul", ast.Mod: "mod"},
    **{ast.Div: "truediv", ast.FloorDiv: "floordiv", ast.Pow: "pow", ast.BitXor: "xor"},
    **{ast.BitAnd: "and_", ast.BitOr: "or_", ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt"},
    **{ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"},
}
_OF_ALL_PAIRS = {"outer", "kron", "convolve", "correlate", "cdist", "vander"}
_OF_A_SQUARE = {"cov", "corrcoef", "diagflat", "triu", "tril", "null_space", "pdist"}
_FACTORISING = {"svd", "qr", "inv", "pinv", "solve", "lstsq", "det", "eig", "eigh", "eigvals"}
_FROM_COUNTS = {"resize", "broadcast_to", "pad", "indices", "tri", "ndarray"}


def with_checks(node: Any) -> Any:
    """Copy a syntax tree, with every call, operator and index passed through CHECKED."""
    if isinstance(node, list):
        return list(map(with_checks, node))
    if not isinstance(node, ast.AST) or not node._fields or isinstance(node, ast.pattern):
        return node
    new = copy.copy(node)
    vars(new).update({name: with_checks(x) for name, x in ast.iter_fields(node)})

    def placed(part: Any) -> Any:
        return ast.copy_location(part, node)

    def checked(routine: ast.expr) -> Any:
        return placed(ast.Call(placed(ast.Name(CHECKED, ast.Load())), [routine], []))

    def applied(name: str, *operands: ast.expr) -> Any:
        return placed(ast.Call(checked(placed(ast.Constant(name))), list(operands), []))

    match new:
        case ast.Call(routine) if getattr(routine, "id", "") != "_tap":
            new.func = checked(routine)
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            return applied(_OPERATORS[type(op)], left, right)
        case ast.Subscript(value, index, ast.Load()) if not isinstance(index, ast.Constant):
            return applied("getitem", value, index)
        case ast.AugAssign(ast.Name(name) as target, op, value) if type(op) in _OPERATORS:
            in_place = "i" + _OPERATORS[type(op)].rstrip("_")
            result = applied(in_place, placed(ast.Name(name, ast.Load())), value)
            return placed(ast.Assign([target], result))
        case ast.Compare(left, ops, others) if all(type(op) in _OPERATORS for op in ops):
            pairs = zip(ops, pairwise([left, *others]), strict=True)
            tests = [applied(_OPERATORS[type(op)], *pair) for op, pair in pairs]
            return placed(ast.BoolOp(ast.And(), tests)) if len(tests) > 1 else tests[0]
    return new


class Budget:
    """Checks the operations of one run. `largest` is the most entries that any of them met."""

    def __init__(self, file: str) -> None:
        self._file, self._spent, self.largest = file, 0.0, 0.0

    def __call__(self, routine: Any) -> Any:
        """Give a checked form of a routine, or of the operator with this name."""
        if type(routine) is FunctionType and routine.__code__.co_filename == self._file:
            return routine  # Its own operations are checked.
        if type(routine) is str and hasattr(operator, routine):
            routine = getattr(operator, routine)
        return partial(self._run, routine)

    def _run(self, routine: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
        try:
            expected = _entries_of(routine, arguments, options)
        except (TypeError, ValueError, LookupError, ArithmeticError):
            expected = 0  # The routine itself says what is wrong with these.
        self._allow(expected)
        result = routine(*arguments, **options)
        made = math.prod(_shape(result))
        self._spent += max(made, expected) if routine is not operator.getitem else expected
        self._allow(made)
        return result

    def _allow(self, entries: float) -> None:
        self.largest = max(self.largest, entries)
        if entries > most_entries.get() or self._spent > _MOST_IN_ALL:
            raise MemoryError


def _shape(value: Any) -> tuple[int, ...]:
    """Give the shape that NumPy would see, judging a list by its first item."""
    shape: list[int] = []
    while type(value) in (list, tuple, range) and len(shape) < 8:
        shape.append(len(value))
        value = value[0] if value else None
    return (*shape, *value.shape) if isinstance(value, np.ndarray) else tuple(shape)


def _entries_of(routine: Any, arguments: Sequence[Any], options: dict[str, Any]) -> float:
    """Estimate how many entries a call would make, or the equivalent of its time."""
    name, owner = getattr(routine, "__name__", ""), getattr(routine, "__self__", None)
    if name == "getitem":
        return _of_an_index(*arguments)
    given = [owner] * isinstance(owner, np.ndarray) + [*arguments, *options.values()]
    home = f"{getattr(routine, '__module__', '')} {type(owner).__module__}"
    shapes = [shape for shape in map(_shape, given) if shape]
    is_drawing = "numpy.random" in home and name not in ("seed", "default_rng", "RandomState")
    if is_drawing or name in _FROM_COUNTS:
        return _of_counts([options["size"]] if "size" in options else given)
    if not shapes:
        return 0
    if name == "repeat" or (name in ("mul", "imul") and np.ndarray not in map(type, given)):
        return math.prod(shapes[0]) * _of_counts([x for x in given if not _shape(x)])
    sizes, first = list(map(math.prod, shapes)), shapes[0]
    if name in _OF_ALL_PAIRS:
        return math.prod(sizes) if len(sizes) > 1 else sizes[0] ** 2
    if name in _OF_A_SQUARE:
        return max(first) ** 2
    if name in _FACTORISING:
        is_full = name == "svd" and options.get("full_matrices", True)
        square = max(first[-2:]) ** 2 * math.prod(first[:-2]) * is_full
        return max(square, sizes[0] * max(1, 10 * min(first[-2:]) / _STEPS_AN_ENTRY))
    if name in ("matmul", "imatmul", "dot", "inner", "tensordot") and len(shapes) > 1:
        steps = sizes[0] * sizes[1] / first[-1]
        if "matmul" in name:  # Its batches are paired, not multiplied.
            steps *= _batch(shapes, 2) / math.prod(first[:-2]) / math.prod(shapes[1][:-2])
        return max(steps / first[-1], steps / _STEPS_AN_ENTRY)
    if name == "einsum":
        terms = arguments[0].partition("->")[0].replace(" ", "").replace("...", "").split(",")
        pairs = zip(terms, map(_shape, arguments[1:]), strict=True)
        axes = {
            x: n for term, shape in pairs for x, n in zip(term[::-1], shape[::-1], strict=False)
        }
        return max(math.prod(axes.values()), *sizes)
    try:
        entries = max(_batch(shapes, 0), *sizes)
    except ValueError:  # A routine such as `np.cross` broadcasts all axes but the last.
        entries = max(_batch(shapes, 1) * first[-1], *sizes)
    return entries * _GROWTH if "robokit" in home and entries > 100 else entries


def _batch(shapes: Sequence[tuple[int, ...]], without: int) -> int:
    """Count the entries of these shapes when broadcast, without their last few axes."""
    return math.prod(np.broadcast_shapes(*(x[: max(len(x) - without, 0)] for x in shapes)))


def _of_counts(given: Sequence[Any]) -> float:
    """Multiply the whole numbers among these arguments, and those in any shape among them."""
    counts = [x for part in given for x in (part if type(part) is tuple else [part])]
    return math.prod(max(int(x), 1) for x in counts if isinstance(x, (int, np.integer)))


def _of_an_index(value: Any, index: Any) -> float:
    """Count what arrays of indices pick out. A slice copies nothing."""
    parts = index if type(index) is tuple else [index]
    picks = [shape for shape in map(_shape, parts) if shape]
    if not picks or not isinstance(value, np.ndarray):
        return 0
    if any(getattr(x, "dtype", None) == np.bool_ for x in parts):
        return value.size
    indexed = [n for n, x in zip(value.shape, parts, strict=False) if _shape(x)]
    return _batch(picks, 0) * value.size / math.prod(indexed)
