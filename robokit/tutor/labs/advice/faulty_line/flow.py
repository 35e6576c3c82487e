"""Which statements read or set a variable."""

import ast

from robokit.tutor.labs.bindings import bound_by, changed_by

SIMPLE = (ast.Assign, ast.AugAssign, ast.AnnAssign, ast.Return, ast.Expr)


def names_in(node: ast.AST) -> set[str]:
    """Return the names that occur in a node."""
    return {x.id for x in ast.walk(node) if isinstance(x, ast.Name)}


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
