"""Notice answers that depend on chance."""

import ast
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from robokit.tutor.labs.bindings import bound_by, changed_by

_SEEDS = re.compile(r"\b(?:seed|default_rng|RandomState|Random)\((?!\)|None)")


def are_alike(a: Any, b: Any) -> bool:
    """Whether two reports' outputs are the same, but for rounding."""
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(are_alike, a, b))
    if isinstance(a, float) and isinstance(b, float):
        return a == b or bool(np.isclose(a, b, rtol=1e-10, atol=1e-10, equal_nan=True))
    return bool(a == b)


def drawn_at_random(statements: Sequence[ast.stmt]) -> set[str]:
    """The variables that came from unseeded random numbers, as far as the code shows."""
    names: set[str] = set()
    for statement in statements:
        nodes = list(ast.walk(statement))
        words = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Load)}
        words |= {x.attr for x in nodes if isinstance(x, ast.Attribute) and x.attr == "random"}
        if isinstance(statement, ast.ImportFrom):
            words |= set((statement.module or "").split("."))
        is_random = bool(words & {"random", *names})
        if is_random and _SEEDS.search(text := ast.unparse(statement)):
            if not isinstance(statement, ast.FunctionDef) and "seed(" in text:
                break  # From here on, each run draws the same numbers.
            is_random = False
        if is_random:
            names |= bound_by(statement) | changed_by(statement) - {"np", "numpy"}
        else:
            names -= bound_by(statement)
    return names
