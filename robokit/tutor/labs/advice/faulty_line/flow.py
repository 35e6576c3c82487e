"""Which line a value comes from, and which it goes to. A slip can often be mended on either."""

import ast
from collections.abc import Collection, Iterator, Sequence

from robokit.tutor.labs.bindings import bound_by, changed_by

SIMPLE = (ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Return, ast.Expr)


def names_in(node: ast.AST) -> set[str]:
    """Return the names that occur in a node."""
    return {x.id for x in ast.walk(node) if isinstance(x, ast.Name)}


def holding(units: Sequence[ast.stmt], line: int) -> tuple[ast.stmt, list[ast.stmt]] | None:
    """Find the simple statement on a line, and all those of its function, in order."""
    for unit in units:
        statements = [x for x in ast.walk(unit) if isinstance(x, SIMPLE)]
        statements.sort(key=lambda x: x.lineno)
        for x in statements:
            if x.lineno <= line <= (x.end_lineno or x.lineno):
                return x, list(statements)
    return None


def sources(
    units: Sequence[ast.stmt], line: int, names: Collection[str] | None = None
) -> Iterator[ast.stmt]:
    """The statements that last set what a line reads (or just `names`), the nearest first."""
    if found := holding(units, line):
        reader, statements = found
        wanted = set(names_in(reader) - bound_by(reader) if names is None else names)
        for x in reversed([x for x in statements if x.lineno < reader.lineno]):
            if wanted & (written := bound_by(x) | changed_by(x)):
                wanted -= written
                if not _only_names_symbols(x):
                    yield x


def _only_names_symbols(statement: ast.stmt) -> bool:
    return any(type(getattr(x, "value", None)) is str for x in ast.walk(statement))


def readers(units: Sequence[ast.stmt], line: int) -> list[ast.stmt]:
    """The later statements that read what a line sets."""
    if not (found := holding(units, line)):
        return []
    writer, statements = found
    return [x for x in statements if x.lineno > line and bound_by(writer) & names_in(x)]


def advancing_line(cell: str, line: int) -> int | None:
    """In the `while` on this line, the line that should bring its test nearer to failing."""
    try:
        loops = [x for x in ast.walk(ast.parse(cell)) if type(x) is ast.While and x.lineno == line]
    except SyntaxError:
        return None
    if not loops or not (tested := names_in(loops[0].test)):
        return None
    inside = [x for x in ast.walk(loops[0]) if isinstance(x, SIMPLE) and x.lineno > line]
    idle = [x for x in inside if type(x) is ast.Expr and type(x.value) is not ast.Call]
    setting = [x for x in inside if tested & (bound_by(x) | changed_by(x))]
    return max((x.lineno for x in idle or setting or inside), default=None)
