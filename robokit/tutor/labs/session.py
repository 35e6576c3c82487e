"""What has run in the student's kernel: which cells, in what order, and for how long."""

import ast
import sys
import time
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple


class CellRun(NamedTuple):
    """One run of a notebook's cell."""

    cell: str  # Its id, or its code where the front end sends none.
    code: str
    seconds: float


class Session:
    """Records each cell that ends after the first `Lab` was made."""

    def __init__(self, shell: Any) -> None:
        self._shell, self._began = shell, time.monotonic()
        self.opened = time.time()
        self.runs: list[CellRun] = []
        shell.events.register("pre_run_cell", self._before)
        shell.events.register("post_run_cell", self._after)

    @property
    def variables(self) -> dict[str, Any]:
        return self._shell.user_ns

    @property
    def code(self) -> list[str]:
        """Every cell since the kernel started, with its magics turned into Python."""
        return list(self._shell.history_manager.input_hist_parsed)

    @property
    def raw_code(self) -> list[str]:
        """The cells as they were typed."""
        return [*(run.code for run in self.runs), *self._shell.history_manager.input_hist_raw]

    def statements(self) -> list[ast.stmt]:
        found = []
        for code in self.code:
            with suppress(SyntaxError, ValueError):
                found += ast.parse(code).body
        return found

    def latest_runs(self) -> list[CellRun]:
        return list({run.cell: run for run in self.runs}.values())

    def went_back_since(self, moment: int) -> bool:
        """Whether, since run number `moment`, a cell above that one has been run again.

        A kernel is not told where cells stand, so the order of their first runs stands for that.
        """
        cells = [run.cell for run in self.runs]
        above = cells[: cells.index(cells[moment])] if moment < len(cells) else []
        return not set(above).isdisjoint(cells[moment:])

    def leave_out(self, seconds: float) -> None:
        """Time that the marker will not spend is not counted against this cell."""
        self._began += seconds

    def _before(self, _: Any) -> None:
        self._began = time.monotonic()

    def _after(self, result: Any) -> None:
        if result is not None:
            code = result.info.raw_cell
            cell = getattr(result.info, "cell_id", None) or code
            self.runs.append(CellRun(cell, code, time.monotonic() - self._began))


def current_session() -> Session | None:
    """Return this kernel's session, or None outside IPython."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _session_of(shell) if shell else None


_session_of = cache(Session)
