"""Which variables a piece of a notebook's code sets or changes."""

import ast
import re
from collections.abc import Iterator

_SCOPES = (ast.Lambda, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_IN_PLACE = {"append", "extend", "insert", "update", "add", "pop", "remove", "sort", "fill"}
_TARGET = r"\w+(?:\[[^\n=]*\]|\.\w+)*"
_SETS = re.compile(
    rf"^(?:def|class) +(\w+) *[(:]|^[ \t]*((?:{_TARGET} *, *)*{_TARGET}) *[-+*/@]?=(?!=)", re.M
)


def bound_by(node: ast.AST) -> set[str]:
    """The names that a statement gives a new value."""
    names = set()
    for part in _same_scope(node):
        match part:
            case ast.Name(name, ast.Store()) | ast.FunctionDef(name) | ast.ClassDef(name):
                names.add(name)
            case ast.alias(name, asname) if asname or "." not in name:
                names.add(asname or name)
    return names


def changed_by(node: ast.AST) -> set[str]:
    """The names whose value it changes in place, as `J[0] = x` and `rows.append(x)` do."""
    names = set()
    for part in _same_scope(node):
        match part:
            case ast.Subscript(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
                names.add(_root(part))
            case ast.Call(ast.Attribute(owner, method)) if method in _IN_PLACE:
                names.add(_root(owner))
    return names - {""}


def seemingly_set_by(code: str) -> set[str]:
    """Guess the global names that a cell sets, even if its code does not parse."""
    code = re.sub(r"(?m)^((?:def|class) .*)(?:\n(?:[ \t].*)?$)*", r"\1", code)
    targets = ",".join(map("".join, _SETS.findall(code)))
    return set(re.findall(r"(?:^|,) *([^\W\d]\w*)", re.sub(r"\[.*?\]", "", targets)))


def _same_scope(node: ast.AST) -> Iterator[ast.AST]:
    if isinstance(node, ast.AnnAssign) and not node.value:  # A note, such as `J: Jacobian`.
        return
    yield node
    if not isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, *_SCOPES)):
        for child in ast.iter_child_nodes(node):
            yield from _same_scope(child)


def _root(node: ast.AST) -> str:
    while isinstance(node, (ast.Subscript, ast.Attribute)):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""
