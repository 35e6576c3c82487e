"""Run variants of a student's code on copies of their data, with no way to print, draw or write.

This guards against accidents, not attacks: the code is the student's own, in their own kernel.
"""

import ast
import builtins
import copy
import gc
import inspect
import io
import time
import traceback
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from itertools import islice
from numbers import Number
from types import CodeType, FrameType, ModuleType
from typing import Any

import numpy as np

from robokit.engine.quiet import quietly
from robokit.engine.scalars import is_sympy
from robokit.tutor.labs.advice.faulty_line import bounds
from robokit.tutor.labs.advice.faulty_line.operations import CHECKED, Budget, with_checks
from robokit.tutor.labs.advice.guard import (
    MAY_HANG,
    STEPS,
    Guard,
    Stopped,
    bytes_in,
    is_svd_of,
    is_time_to_weigh,
    loops_in_python,
    see_every_pass,
    would_hang,
)
from robokit.tutor.labs.snapshots import is_data

ENTRY = "_answer"
FILE = "<variant>"
clock = time.monotonic

_CALCULATING = {
    *("numpy", "sympy", "scipy", "mpmath", "robokit", "math", "cmath", "itertools", "functools"),
    *("operator", "_operator", "_functools", "copy", "collections", "fractions", "statistics"),
    *("random", "typing", "numbers", "builtins", "types"),
}
# What those packages offer that reaches beyond a calculation.
_REACHING_OUT = {
    *("print", "input", "open", "exec", "eval", "breakpoint", "exit", "quit", "help", "display"),
    *("save", "savez", "savez_compressed", "savetxt", "savemat", "tofile", "dump", "memmap"),
    *("open_memmap", "set_printoptions", "init_printing", "preview", "plotting", "plot", "plot3d"),
    *("explore", "show", "animate", "Lab", "check", "hint", "summary", "demo", "progress"),
}
# Stopped halfway, the guard would stay on, and a context manager would not undo its change.
_GUARD_FILE = Guard.__exit__.__code__.co_filename
_NEVER_STOPPED = {"__enter__", "__exit__"}
_SMALL = 400  # Entries. While all values are smaller, no operation is checked, which is quicker.
_MOST_IF_SMALL = 2000
_MOST_BYTES = 30e6  # In the variables of one function.
_MOST_COPIED = 50_000  # Entries of one variable. A larger array is shared, but read-only.
_TIDYING = {"simplify", "trigsimp", "expand_trig"}  # Slow, and no value changes.


class _Inert:
    """Stands in for a plot, a file or a logger: it takes any use, and does nothing."""

    def _itself(self, *_: object, **__: object) -> "_Inert":
        return self

    __call__ = __getitem__ = __setitem__ = __enter__ = __truediv__ = __sub__ = _itself
    __deepcopy__ = _itself

    def __setattr__(self, name: str, value: object) -> None:
        pass

    def __getattr__(self, name: str) -> "_Inert":
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def __iter__(self) -> Iterator["_Inert"]:
        return iter([self, self])  # As in `figure, axes = ...`.


INERT = _Inert()


def copy_of(value: Any) -> Any:
    """Give what a variant gets in place of one of the student's variables."""
    if inspect.ismodule(value):
        return _copy_of_module(value)
    if id(value) in bounds.STAND_INS:
        return bounds.STAND_INS[id(value)]
    if type(value) in (list, tuple, set, dict) and _entries_in(value) > _MOST_COPIED:
        return INERT
    if type(value) in (list, tuple, set):
        return type(value)(map(copy_of, value))
    if type(value) is dict:
        return {key: copy_of(x) for key, x in value.items()}
    if inspect.isroutine(value) or inspect.isclass(value):
        if getattr(value, "__name__", "") == "_lambdifygenerated":
            return value
        owner = getattr(value, "__self__", None)
        is_bound = isinstance(owner, (list, dict, set, np.ndarray, io.IOBase))
        is_safe = _calculates(getattr(value, "__module__", None) or type(owner).__module__)
        name = getattr(value, "__name__", "")
        return value if is_safe and not is_bound and name not in _REACHING_OUT else INERT
    home = type(value).__module__
    if not _calculates(home) or hasattr(value, "__next__") or home.endswith("functools"):
        return INERT
    if isinstance(value, np.memmap) or (callable(value) and hasattr(value, "pyfunc")):
        return INERT
    if isinstance(value, np.ndarray) and value.size > _MOST_COPIED:
        return np.broadcast_to(value, value.shape)
    if _is_shared(value):
        return value
    return copy.deepcopy(value) if _entries_in(value) <= _MOST_COPIED else INERT


def _copy_of_module(module: ModuleType) -> Any:
    if not _calculates(module.__name__):
        return INERT
    twin = ModuleType(module.__name__)
    vars(twin).update(vars(bounds.STAND_INS.get(id(module), module)))
    return twin


def _is_shared(value: Any) -> bool:
    """Say whether all runs can use this one object, since none of them can change it."""
    if isinstance(value, np.ndarray):
        return not value.flags.writeable
    if type(value) is tuple:
        return all(map(_is_shared, value))
    return (
        isinstance(value, (Number, str, ModuleType, _Inert, np.ufunc, type, type(None)))
        or inspect.isroutine(value)
        or (is_sympy(value) and type(value).__hash__ is not None and not value.is_Matrix)
        or (type(value).__module__.startswith("robokit") and not is_data(value))
    )


def _entries_in(value: Any) -> int:
    """Count the values in an object, and stop once there are too many to copy."""
    waiting, entries = [value], 0
    while waiting and entries <= _MOST_COPIED:
        value, entries = waiting.pop(), entries + 1
        if isinstance(value, np.ndarray):
            entries += value.size
        elif isinstance(value, (list, tuple, set, deque, dict)):
            waiting += islice(value.values() if isinstance(value, dict) else value, _MOST_COPIED)
        elif is_data(value) and not callable(value):
            waiting += getattr(value, "__dict__", {}).values()
    return entries


def _calculates(module: str) -> bool:
    parts = module.split(".")
    return parts[0] in _CALCULATING and not {"views", "plotting", "io", "cli"} & set(parts)


def _import(name: str, *args: Any, **options: Any) -> Any:
    return copy_of(builtins.__import__(name, *args, **options)) if _calculates(name) else INERT


_BUILTINS = vars(builtins) | dict.fromkeys([*_REACHING_OUT, "get_ipython", "_inert"], INERT)
_BUILTINS |= {"__import__": _import, "_np": bounds.NUMPY}
_BUILTINS |= bounds.BUILTINS


class _Disarm(ast.NodeTransformer):
    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if node.attr in _REACHING_OUT and isinstance(node.ctx, ast.Load):
            return ast.copy_location(ast.Name("_inert", ast.Load()), node)
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node.func:
            case ast.Attribute(attr=name) | ast.Name(name) if name in _TIDYING and node.args:
                return node.args[0]
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        is_modest = isinstance(node.right, ast.Constant) and not isinstance(node.left, ast.Constant)
        if isinstance(node.op, ast.Pow) and not is_modest:
            power = ast.copy_location(ast.Name("_pow", ast.Load()), node)
            return ast.copy_location(ast.Call(power, [node.left, node.right], []), node)
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        node.names = [x for x in node.names if x.name not in _REACHING_OUT]
        return node if node.names else ast.Pass()

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_Expr(self, node: ast.Expr) -> ast.AST:
        self.generic_visit(node)
        match node.value:
            case ast.Constant() | ast.Call(ast.Name("print" | "display" | "_inert")):
                return ast.copy_location(ast.Pass(), node)  # No slip is there, so skip it.
        return node


def disarmed(node: ast.AST) -> Any:
    """Rewrite a syntax tree in place so that it is safe to run as a variant."""
    return _Disarm().visit(node)


class _Unround(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        match node:
            case ast.Call(ast.Name("round") | ast.Attribute(ast.Name("np"), "round"), [x, *_]):
                return x
            case ast.Call(ast.Attribute(x, "round")):
                return x
        return node


def unrounded(unit: ast.stmt) -> Any:
    """Copy a statement without its calls that round."""
    return _Unround().visit(copy.deepcopy(unit))


@contextmanager
def running_variants() -> Iterator[None]:
    """Hide what variants print, and keep the garbage collector from slowing them down."""
    with ExitStack() as stack:
        # Syntax trees would set off one full collection after another.
        stack.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(20_000, 10, 1000)
        stack.enter_context(quietly())
        stack.enter_context(np.errstate(all="ignore"))
        yield


def compiled(unit: ast.stmt, *, is_checked: bool = True) -> CodeType:
    """Compile one definition, with a check on the size of each operation if `is_checked`."""
    body = [with_checks(unit) if is_checked else unit]
    return compile(ast.Module(body, []), FILE, "exec", dont_inherit=True)


class VariantRunner(Guard):
    """Runs variants. A run ends after `most_lines` of the student's lines, or at the deadline."""

    def __init__(self, variables: Mapping[str, Any], deadline: float) -> None:
        super().__init__()
        self.variables, self.deadline = variables, deadline
        self._changeable = [name for name, x in variables.items() if not _is_shared(x)]
        self._largest: float = max(map(_entries_in, variables.values()), default=0)
        self._most_entries: float = bounds.MOST_ENTRIES
        self._is_checked = True
        self.lines = self._most_lines = self._calls = 0

    @property
    def is_late(self) -> bool:
        """Whether the deadline has passed."""
        return clock() > self.deadline

    def limit_to_sizes_seen(self, *, has_finished: bool) -> None:
        """Allow later runs only arrays of about the size that the runs so far have needed.

        Unless those runs have finished, the rest of the code may yet need larger ones.
        """
        if has_finished and self._largest <= _SMALL:
            self._is_checked, self._most_entries = False, _MOST_IF_SMALL
        else:
            self._most_entries = min(max(10 * self._largest, 200_000), bounds.MOST_ENTRIES)

    def compiled(self, unit: ast.stmt) -> CodeType:
        """Compile one definition, with the checks that this program needs."""
        return compiled(unit, is_checked=self._is_checked)

    def run(
        self, codes: Sequence[CodeType], arguments: Sequence[Any], most_lines: int, **more: Any
    ) -> Any:
        """Give what the answer returns, or else the exception that ended it."""
        budget = Budget(FILE)
        names = {**self.variables, **more, "__builtins__": _BUILTINS, "__name__": "__main__"}
        names |= copy.deepcopy({name: names[name] for name in self._changeable})
        names[CHECKED] = budget
        self.lines, self._most_lines = 0, most_lines
        try:
            # In a context of its own, a run that is stopped halfway leaves no setting behind.
            output = copy_context().run(self._call, codes, names, arguments)
            return self._detached(output) if self._is_checked else output
        except Stopped:
            return TimeoutError()
        except (Exception, SystemExit) as error:
            traceback.clear_frames(error.__traceback__)  # The error is kept, but not the arrays.
            return error
        finally:
            names.clear()  # Its functions refer to it, so it would wait for the collector.
            if self._is_checked:
                self._largest = max(self._largest, budget.largest, _entries_in(arguments))

    def _call(self, codes: Sequence[CodeType], names: dict[str, Any], arguments: Any) -> Any:
        bounds.most_entries.set(self._most_entries)
        for code in codes:
            exec(code, names)
        with self:
            return names[ENTRY](*arguments)

    def _detached(self, output: Any) -> Any:
        """Outputs are kept, so none may be large, or be a view of a large array."""
        if _entries_in(output) > _MOST_COPIED:
            return INERT
        if type(output) in (list, tuple):
            return type(output)(map(self._detached, output))
        return output.copy() if isinstance(output, np.ndarray) else output

    def on_call(self, frame: FrameType, event: str, _: object) -> Any:
        if (code := frame.f_code).co_filename == FILE:
            see_every_pass(frame)
            return self._on_line
        if code.co_filename == _GUARD_FILE or code.co_name in _NEVER_STOPPED:
            return None
        self._calls += 1
        # One call to SymPy can take minutes.
        if self._calls % 256 == 0 and self.is_late and _can_stop(frame):
            raise Stopped(self)
        # Given NaN, LAPACK prints a complaint of its own, past any redirection.
        if code.co_name in MAY_HANG and (would_hang(frame) or is_svd_of(np.isnan, frame)):
            raise Stopped(self)
        return self._on_library_line if loops_in_python(code) else None

    def _on_library_line(self, frame: FrameType, event: str, _: object) -> Any:
        """A loop may call nothing: `multi_dot` of 1,000 matrices only indexes, for minutes."""
        self._calls += 1
        is_due = self._calls % 256 == 0 and event in STEPS and self._is_on
        if is_due and self.is_late and _can_stop(frame):
            raise Stopped(self)
        return self._on_library_line

    def _on_line(self, frame: FrameType, event: str, _: object) -> Any:
        self.lines += 1
        if event in STEPS and (
            self.lines > self._most_lines
            or self.is_late
            or (
                self.lines > 16
                and is_time_to_weigh(self.lines, 4)
                and bytes_in(frame) > _MOST_BYTES
            )
        ):
            raise Stopped(self)
        return self._on_line


def _can_stop(frame: FrameType | None) -> bool:
    """Say whether this is outside any import, which would leave its package half loaded."""
    while frame and frame.f_code.co_filename != FILE:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return False
        frame = frame.f_back
    return True
