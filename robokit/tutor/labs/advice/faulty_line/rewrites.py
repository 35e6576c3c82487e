"""What a student might have meant by one expression. A lower cost is a likelier slip."""

import ast
import copy
import math
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

from robokit.tutor.labs.advice.faulty_line.value_taps import Sort, name_of


class Rewrite(NamedTuple):
    """A template that may replace one expression, with its cost."""

    cost: float
    kind: str  # A key of messages.KINDS.
    template: str  # An expression in `_x`, the node, and `_a`, `_b`..., the parts.
    parts: tuple[ast.AST, ...] = ()


Rewrites: TypeAlias = Iterator[Rewrite]

_OPERATORS: dict[type, list[tuple[float, str, str]]] = {
    ast.Add: [(1, "sign", "_a - _b"), (1.6, "sign", "_b - _a"), (2.5, "operator", "_a * _b")],
    ast.Sub: [(1, "sign", "_a + _b"), (0.9, "order", "_b - _a"), (3, "operator", "_a / _b")],
    ast.Mult: [(0.8, "product", "_a @ _b"), (1.5, "operator", "_a / _b")],
    ast.Div: [(1.5, "operator", "_a * _b"), (1.5, "order", "_b / _a")],
    ast.MatMult: [(0.9, "order", "_b @ _a"), (2, "product", "_a * _b")],
    ast.FloorDiv: [(1, "operator", "_a / _b")],
    ast.BitXor: [(0.3, "power", "_pow(_a, _b)")],
    ast.Pow: [(2, "power", "_a * _b")],
    ast.BitAnd: [(1.5, "test", "_a | _b")],
    ast.BitOr: [(1.5, "test", "_a & _b")],
}
_OPERATORS[ast.Mult] += [(2.5, "operator", "_a + _b"), (2.5, "product", "_np.cross(_a, _b)")]
_OPERATORS[ast.Mult] += [(2.5, "product", "_np.outer(_a, _b)")]
_OPERATORS[ast.MatMult] += [(2, "product", "_np.outer(_a, _b)"), (2, "product", "_np.cross(_a,_b)")]
_OPERATORS[ast.MatMult] += [(2, "inverse", "_np.linalg.pinv(_a) @ _b")]

# Functions that get taken for one another. A leading dot marks those in `np.linalg`.
_FAMILIES = [
    "sin cos tan",
    "arcsin arccos arctan",
    "asin acos atan",
    "min max sum mean .norm",
    "minimum maximum",
    "argmin argmax",
    "dot cross outer",
    ".inv .pinv transpose",
    "hstack vstack column_stack concatenate array",
    "sum cumsum prod",
    "zeros ones eye",
    "radians degrees",
    "deg2rad rad2deg",
    "any all",
    "floor ceil round",
    ".det trace",
]
_SIBLINGS = ["rot_x rot_y rot_z", "append extend", "pose frames", "sin cos", "min max", "row col"]

# Steps that get left out, for numbers of any shape.
_STEPS = [
    (2, "unit", ["1000 * _x", "_x / 1000", "_x * (_np.pi / 180)", "_x * (180 / _np.pi)"]),
    (2.2, "factor", ["2 * _x", "_x / 2"]),
    (2, "step", ["abs(_x)", "_np.sqrt(_x)"]),
    (2.4, "power", ["_x ** 2"]),
    (3, "step", ["1 / _x", "_np.clip(_x, -1, 1)", "_np.maximum(_x, 0)", "1 - _x", "_np.sign(_x)"]),
    (3, "angle", ["_x + _np.pi", "_np.pi - _x", "(_x + _np.pi) % (2 * _np.pi) - _np.pi"]),
    (3.6, "angle", ["_x - _np.pi", "_x + _np.pi / 2", "_x - _np.pi / 2", "_np.pi / 2 - _x"]),
    (3.6, "step", ["_np.sin(_x)", "_np.cos(_x)"]),
    (3.6, "factor", ["4 * _x", "_x / 4", "9.81 * _x", "_x / 9.81", "3 * _x", "_x / 3"]),
]
KEPT_AS_IT_IS = {  # A step, and the values that it leaves alone.
    "abs(_x)": (0, math.inf),
    "_np.maximum(_x, 0)": (0, math.inf),
    "_np.clip(_x, -1, 1)": (-1, 1),
    "(_x + _np.pi) % (2 * _np.pi) - _np.pi": (-3.14, 3.14),
}
_ARRAY_STEPS = [
    (1.8, "copy", ["_np.array(_x, dtype=float)"]),
    (2.2, "step", ["_np.cumsum(_x, axis=0)", "_x / _np.linalg.norm(_x)"]),
    (2.4, "part", ["_x[:3]", "_x[:2]", "_x[3:]", "_x[1:]", "_x[:-1]", "_x[-1]", "_x[0]"]),
    (2.8, "order", ["_x[::-1]"]),
    (3, "step", ["_np.linalg.norm(_x)", "_np.sum(_x)", "_np.max(_x)", "_np.min(_x)"]),
    (3.2, "shape", ["_np.diag(_x)", "_np.ravel(_x)", "_x[:, None]"]),
]
_MATRIX_STEPS = [
    (1, "transpose", ["_np.transpose(_x)"]),
    (1.8, "inverse", ["_np.linalg.pinv(_x)"]),
    (2.6, "order", ["_x[:, ::-1]"]),
    (2.5, "part", ["_x[:3, :3]", "_x[:3, 3]", "_x[:2, :2]"]),
]


def of_form(node: ast.AST, sort: Sort) -> Rewrites:
    """Give the rewrites that only rearrange what is written."""
    match node:
        case ast.UnaryOp(ast.USub() | ast.Not() | ast.Invert(), operand):
            yield Rewrite(0.9, "sign" if type(node.op) is ast.USub else "test", "_a", (operand,))
        case ast.BinOp():
            yield from _of_operation(node, sort)
        case ast.Attribute(value, "T"):
            yield Rewrite(0.9, "transpose", "_a", (value,))
        case ast.Attribute(value, attr) if attr in ("shape", "size"):
            yield Rewrite(2, "shape", "len(_a)", (value,))
        case ast.Compare(ops=ops):
            for i, op in enumerate(ops):
                for other in {ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq} - {type(op)}:
                    yield _whole(1.3, "test", node, ops=[*ops[:i], other(), *ops[i + 1 :]])
            sides = node.left, node.comparators[0]
            if isinstance(ops[0], (ast.Eq, ast.NotEq)):
                sign = "<" if isinstance(ops[0], ast.Eq) else ">"
                yield Rewrite(1, "exact", f"abs(_a - _b) {sign} 1e-7", sides)
        case ast.BoolOp(op, values):
            yield _whole(1.3, "test", node, op=ast.Or() if type(op) is ast.And else ast.And())
            yield from (Rewrite(2, "test", "_a", (x,)) for x in values)
        case ast.IfExp(test, body, orelse):
            yield Rewrite(1.2, "test", "_c if _a else _b", (test, body, orelse))
        case ast.Constant(bool(value)):
            yield Rewrite(1.5, "test", repr(not value))
        case ast.Constant(int(value) | float(value)):
            yield from _of_number(value)
        case ast.Slice(lower, upper):
            yield _whole(1.5, "index", node, lower=upper, upper=lower)
            yield _whole(1.5, "index", node, lower=None if lower else ast.Constant(1))
            yield _whole(1.5, "index", node, upper=None if upper else ast.Constant(-1))
        case ast.Subscript(value, index, ast.Load()):
            yield Rewrite(2.2, "index", "_a", (value,))
            if not isinstance(index, ast.Tuple):
                yield Rewrite(1.3, "index", "_a[:, _b]", (value, index))
        case ast.List(elts) | ast.Tuple(elts):
            yield from (_whole(1.4, "order", node, elts=x) for x in _reordered(elts))
            for i in range(len(elts) if 1 < len(elts) < 7 else 0):
                yield _whole(3, "term", node, elts=elts[:i] + elts[i + 1 :])
        case ast.Call():
            yield from _of_call(node)


def of_value(sort: Sort, is_factor: bool) -> Rewrites:
    """Give the rewrites that add a step to a value of this sort."""
    if sort == "int":
        yield from (Rewrite(1.1, "index", f"_x {x} 1") for x in "+-")
        yield Rewrite(2.5, "sign", "-_x")
    if not isinstance(sort, tuple):
        return
    if not is_factor:  # Else it is the same to negate the whole product.
        yield Rewrite(1.2, "sign", "-_x")
    steps = _STEPS + _ARRAY_STEPS * (len(sort) > 0) + _MATRIX_STEPS * (len(sort) == 2)
    for cost, kind, templates in steps:
        if not (is_factor and kind in ("unit", "factor")):
            yield from (Rewrite(cost, kind, x) for x in templates)
    if not sort:
        yield Rewrite(3, "shape", "_x * _np.eye(3)")


def with_others(sort: Sort, others: Mapping[str, tuple[Sort, float]], is_factor: bool) -> Rewrites:
    """Give the rewrites that bring in another value. `others` has each one's sort and cost."""
    for code, (other, extra) in others.items():
        if other == sort or sort is None or (sort, other) == ((), "int"):
            yield Rewrite(2 + extra, "name", code)
        if not isinstance(sort, tuple) or other == "bool":
            continue
        if other == sort:
            yield from (Rewrite(3 + extra, "term", f"_x {x} ({code})") for x in "+-")
        if other in ((), "int", sort) and not is_factor:
            cost = 3 + extra + 0.6 * (other != ())
            yield from (Rewrite(cost, "factor", f"_x {x} ({code})") for x in "*/")
        if isinstance(other, tuple) and len(other) == 2 and sort:
            if other[1] == sort[0]:
                yield Rewrite(2.6 + extra, "frame", f"({code}) @ _x")
            if other[0] == sort[0]:
                yield Rewrite(2.7 + extra, "frame", f"({code}).T @ _x")
            if len(sort) == 2 and other[0] == sort[1]:
                yield Rewrite(2.7 + extra, "frame", f"_x @ ({code})")
                yield Rewrite(3 + extra, "frame", f"_x @ ({code}).T")
        if other == sort == (3,):
            yield Rewrite(3.8 + extra, "step", f"_np.cross({code}, _x)")


def _of_operation(node: ast.BinOp, sort: Sort) -> Rewrites:
    a, op, b = node.left, node.op, node.right
    for cost, kind, template in _OPERATORS.get(type(op), []):
        yield Rewrite(cost, kind, template, (a, b))
    if isinstance(op, ast.Mult) and sort != "int" and isinstance(b, ast.Constant):
        yield Rewrite(1.5, "power", "_pow(_a, _b)", (a, b))
    if isinstance(sort, tuple) and len(sort) == 2 and sort[0] == sort[1]:
        if isinstance(op, ast.Pow):
            yield Rewrite(0.8, "product", "_a @ _a", (a,))
        if isinstance(op, (ast.Add, ast.Sub)):  # A number, where a multiple of I belongs.
            yield _whole(
                1.5, "shape", node, left=built("float(_a) * _np.eye(len(_b))", None, (a, b))
            )
            yield _whole(
                1.5, "shape", node, right=built("float(_b) * _np.eye(len(_a))", None, (a, b))
            )
    if isinstance(op, ast.Add) and isinstance(sort, tuple) and sort:
        yield Rewrite(2, "operator", "_np.concatenate([_a, _b])", (a, b))
    match a, b:
        case ast.Call(f, [x]), ast.Call(g, [y]) if name_of(f) == name_of(g):
            yield Rewrite(1.5, "function", "_a(_b + _c)", (f, x, y))
    kind = "index" if sort == "int" else "extra"
    yield from (Rewrite(1.1 if sort == "int" else 2, kind, "_a", (x,)) for x in (a, b))
    if isinstance(a, ast.BinOp) and ast.Pow not in (type(op), type(a.op)):
        yield _whole(1.4, "brackets", a, right=ast.BinOp(a.right, op, b))
        if isinstance(op, ast.MatMult) and isinstance(a.op, ast.MatMult):
            yield Rewrite(1.5, "order", "_a @ _c @ _b", (a.left, a.right, b))
            yield Rewrite(1.5, "order", "_c @ _b @ _a", (a.left, a.right, b))
    if isinstance(b, ast.BinOp) and not isinstance(op, ast.Pow):
        yield _whole(1.4, "brackets", b, left=ast.BinOp(a, op, b.left))


def _of_number(value: float) -> Rewrites:
    if isinstance(value, int) and abs(value) < 10:
        for other in sorted({value - 1, value + 1, -1, 0, 1, 2, 3, 4, 6} - {value}):
            yield Rewrite(1.2 if abs(other - value) == 1 else 2.1, "number", repr(other))
        if value == 0:
            yield Rewrite(2, "number", "_np.inf")
    elif isinstance(value, int):
        others = [value + 1, value - 1, value // 10, min(value * 10, 2000), 1000]
        yield from (Rewrite(2, "number", repr(x)) for x in others)
    elif math.isfinite(value):
        reals = [0.0, 1.0, 0.5, 2 * value, value / 2, 10 * value, value / 10, 1e-9, 1e-6, 9.81]
        yield from (Rewrite(2, "number", repr(x)) for x in reals if x != value)


def _of_call(node: ast.Call) -> Rewrites:
    name, args = name_of(node.func), node.args
    yield from (_whole(0.9, "order", node, args=x) for x in _reordered(args))
    for family in map(str.split, _FAMILIES):
        if name in family or f".{name}" in family:
            for other in (x for x in family if x.lstrip(".") != name):
                function = built(f"_np.{other.replace('.', 'linalg.')}")
                yield _whole(1.6, "function", node, func=function)
    for family in map(str.split, _SIBLINGS):
        for other in (x for x in family if name in family and x != name):
            field = "attr" if isinstance(node.func, ast.Attribute) else "id"
            yield _whole(1.2, "function", node, func=_changed(node.func, **{field: other}))
    for i, keyword in enumerate(node.keywords):
        if not (keyword.arg or "").startswith("dtype") or name_of(keyword.value) != "float":
            yield _whole(1.6, "option", node, keywords=node.keywords[:i] + node.keywords[i + 1 :])
    if name in ("sum", "norm", "max", "min", "mean", "cumsum", "stack", "argmin", "concatenate"):
        for axis in (0, 1):
            yield _whole(1.8, "option", node, keywords=[ast.keyword("axis", ast.Constant(axis))])
    if name == "range" and args:
        ends = [ast.Constant(1), *args] if len(args) == 1 else args[1:2]
        yield _whole(1.2, "range", node, args=ends)
        yield Rewrite(2, "range", "_x[::-1]")
    elif len(args) > 1:
        yield _whole(1.5, "brackets", node, args=[ast.List(args, ast.Load())])
    yield from (Rewrite(1.8, "extra", "_a", (x,)) for x in args[:2] if type(x) is not ast.Starred)
    match node:
        case ast.Call(ast.Attribute(owner), []):
            yield Rewrite(2, "extra", "_a", (owner,))
        case ast.Call(_, [ast.BinOp(y, ast.Div(), x)]) if name in ("arctan", "atan"):
            yield Rewrite(0.8, "quadrant", "_np.arctan2(_a, _b)", (y, x))
        case ast.Call(_, [a, b]) if name == "solve":
            yield Rewrite(1.8, "inverse", "_a @ _b", (a, b))
            yield Rewrite(1.8, "inverse", "_np.linalg.pinv(_a) @ _b", (a, b))
        case ast.Call(ast.Name(), [index]):
            yield Rewrite(2.5, "brackets", "_a[_b]", (node.func, index))
    if name in ("max", "argmax", "maximum"):  # The largest, where the largest size is meant.
        for i, x in enumerate(args):
            sizes = [*args[:i], built("_np.abs(_x)", x), *args[i + 1 :]]
            yield _whole(0.7, "size", node, args=sizes)
        if isinstance(node.func, ast.Attribute) and not args:
            owner = built("abs(_x)", node.func.value)
            yield _whole(0.7, "size", node, func=_changed(node.func, value=owner))
    if name in ("abs", "sum", "max") and args:
        yield Rewrite(2.4, "function", "_np.square(_a)", (args[0],))


def _reordered(items: list[ast.expr]) -> Iterator[list[ast.expr]]:
    for i, j in combinations(range(len(items) if len(items) < 7 else 0), 2):
        yield [items[{i: j, j: i}.get(k, k)] for k in range(len(items))]
    if len(items) > 2:
        yield from (items[1:] + items[:1], items[-1:] + items[:-1])
    if len(items) > 3:
        yield from (items[::-1], items[len(items) // 2 :] + items[: len(items) // 2])


def _changed(node: ast.AST, **fields: Any) -> Any:
    new = copy.copy(node)
    vars(new).update(fields)
    return new


def _whole(cost: float, kind: str, node: ast.AST, **fields: Any) -> Rewrite:
    return Rewrite(cost, kind, "_a", (_changed(node, **fields),))


def built(template: str, node: ast.AST | None = None, parts: tuple[ast.AST, ...] = ()) -> Any:
    """Build a template's tree. It shares the nodes that are put into it."""
    values = {"_x": node, **dict(zip(("_a", "_b", "_c"), parts, strict=False))}

    def fill(part: Any) -> Any:
        if isinstance(part, list):
            return list(map(fill, part))
        if isinstance(part, ast.Name) and part.id in values:
            return values[part.id]
        if isinstance(part, ast.AST) and part._fields:
            return type(part)(*(fill(getattr(part, name)) for name in part._fields))
        return part

    return fill(_parsed(template))


@cache
def _parsed(template: str) -> ast.expr:
    return ast.parse(template, mode="eval").body
