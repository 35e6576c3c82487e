"""Go on after a statement fails, so that it costs only what depends on it.

Whatever it would have set or changed is hidden for the rest of the cell, so nothing is built on a
stale or half-made value. When the cell ends, such a name is put back as a kernel would have left
it, having stopped at the first error.
"""

import ast
import copy
import sys
from collections.abc import Iterator
from types import ModuleType
from typing import Any

from IPython.core.interactiveshell import ExecutionResult, InteractiveShell

from robokit.staff.grading.worker.stray_lines import Stray, without_strays
from robokit.tutor.labs.bindings import bound_by, changed_by


class ContinueOnErrorShell(InteractiveShell):
    """`errors` and `lost` gather what failed, and the names that it should have set."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.errors: list[BaseException] = []
        self.lost: set[str] = set()
        self._strays: dict[int, Stray] = {}

    def run_cell(self, raw_cell: str, *arguments: Any, **options: Any) -> ExecutionResult:
        outcome = super().run_cell(raw_cell, *arguments, **options)
        if error := outcome.error_before_exec:
            mended, self._strays = without_strays(raw_cell, self.input_transformer_manager)
            if self._strays:
                outcome = super().run_cell(mended, *arguments, **options)
            if outcome.error_before_exec:
                self._strays = {}
                self.note(error)
        return outcome

    async def run_ast_nodes(
        self,
        nodelist: list[ast.stmt],
        cell_name: str,
        interactivity: str = "last_expr",
        compiler: Any = compile,
        result: Any = None,
    ) -> bool:
        strays, self._strays = self._strays, {}
        at_first_error = dict(self.user_ns) if strays else None
        hidden: set[str] = set()
        statements, has_stopped = list(_one_import_each(nodelist)), False
        for node in statements:
            if has_stopped:
                self.lost |= bound_by(node)
                continue
            error: BaseException | None
            if node.lineno in strays:
                error, changed = strays[node.lineno]
                bound = set()
            else:
                mode = interactivity if node is statements[-1] else "none"
                outcome = ExecutionResult(None)
                await super().run_ast_nodes([node], cell_name, mode, compiler, outcome)
                if (error := outcome.error_before_exec or outcome.error_in_exec) is None:
                    continue
                bound, changed = bound_by(node), changed_by(node)
            self.note(error)
            at_first_error = dict(self.user_ns) if at_first_error is None else at_first_error
            # A failed `plt.rcParams[x] = y` leaves `plt` as good as it was.
            spoilt = bound | {x for x in changed if type(self.user_ns.get(x)) is not ModuleType}
            for name in spoilt:
                self.user_ns.pop(name, None)
            hidden |= spoilt
            has_stopped = _is_meant_to_stop(node, error)
        for name in hidden & (at_first_error or {}).keys():
            self.user_ns.setdefault(name, (at_first_error or {})[name])
        self.lost |= hidden
        return False

    def note(self, error: BaseException) -> None:
        if not any(error is other for other in self.errors):
            self.errors.append(error)

    def showtraceback(self, *_: Any, **__: Any) -> None:
        """`%run` shows a script's error, and does not raise it."""
        if isinstance(error := sys.exception(), Exception):
            self.note(error)


def _one_import_each(nodes: list[ast.stmt]) -> Iterator[ast.stmt]:
    """In `import scipy, numpy`, the second does not depend on the first."""
    for node in nodes:
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            for name in node.names:
                single = copy.copy(node)
                single.names = [name]
                yield single
        else:
            yield node


def _is_meant_to_stop(node: ast.stmt, error: BaseException) -> bool:
    is_fatal = isinstance(error, MemoryError) or not isinstance(error, Exception)
    return is_fatal or isinstance(node, ast.Raise)
