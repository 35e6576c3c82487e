"""Look at a student's own code, to point at the line that needs them."""

import ast
import dis
import inspect
import sysconfig
import textwrap
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType
from typing import Any

from robokit.engine import package
from robokit.tutor.labs.python_errors import meaning_of

PACKAGE = str(package.PACKAGE / "_")[:-1]  # With the closing slash.
_PYTHONS = str(Path(traceback.__file__).parent)  # In a browser it is a zip, unknown to sysconfig.
_NOT_THEIRS = (PACKAGE, "<recorded", "<frozen", _PYTHONS, sysconfig.get_path("purelib"))


def is_theirs(filename: str) -> bool:
    """Whether a file is the student's own, and not Python's, ours or another library's."""
    return not filename.startswith(_NOT_THEIRS) and "site-packages" not in filename


def nested_codes(code: CodeType) -> Iterator[CodeType]:
    """Give this code, and that of every function, class and comprehension inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_codes(constant)


def describe_error(error: BaseException) -> str:
    """The exception, and the last line of the student's own that led to it."""
    text = f"Your function raised {type(error).__name__}: {str(error)[:300]}"
    frames = [x for x in traceback.extract_tb(error.__traceback__) if is_theirs(x.filename)]
    if frames:
        text += f"\nIn `{frames[-1].name}`, at line {frames[-1].lineno}: `{frames[-1].line}`"
    return f"{text}\n{meaning_of(error)}".strip()


def placeholder(function: Callable[..., Any]) -> str:
    """Where a function still has a `...`; "" if it has none."""
    try:
        lines, first = inspect.getsourcelines(function)
        tree = ast.parse(textwrap.dedent("".join(lines)))
    except (OSError, TypeError, SyntaxError):
        return ""
    indices = [node.slice for node in ast.walk(tree) if isinstance(node, ast.Subscript)]
    in_an_index = {node for index in indices for node in ast.walk(index)}  # As in x[..., 0].
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and node.value is ... and node not in in_an_index:
            return f"at line {first + node.lineno - 1}: `{lines[node.lineno - 1].strip()}`"
    return ""


def is_empty(function: Callable[..., Any]) -> bool:
    """Whether the body is nothing but a docstring, `...` or `pass`."""
    code = getattr(function, "__code__", None)
    return code is not None and _steps(code) <= _DOING_NOTHING


def _steps(code: CodeType) -> set[tuple[str, str]]:
    return {(step.opname, step.argrepr) for step in dis.get_instructions(code)}


# Bytecode changes with each Python, so this one is asked how it compiles an empty body.
_DOING_NOTHING = {
    step
    for body in ("...", "pass", "return ...")
    for code in compile(f"def f():\n  pass\n  {body}", "<blank>", "exec").co_consts
    if isinstance(code, CodeType)
    for step in _steps(code)
}
