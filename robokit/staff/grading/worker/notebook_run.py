"""Run one notebook in this process, and tell the grader what happens, in lines of JSON."""

import json
import os
import pickle
import random
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from robokit.staff.grading import limits
from robokit.staff.grading.worker.answers import AnswerCollector
from robokit.staff.grading.worker.jobs import Job, LabSetup, NotebookStep
from robokit.staff.grading.worker.shell import QuietShell, quiet_shell
from robokit.tutor.labs.lab import report_on
from robokit.tutor.labs.probes import Report
from robokit.tutor.labs.python_errors import meaning_of


class NotebookRun:
    """Runs one notebook's cells, and reports each step to the grader."""

    def __init__(self, shell: QuietShell, setup: LabSetup, job: Job, out: IO[bytes]) -> None:
        self._shell, self._setup, self._job, self._out = shell, setup, job, out
        self._pid, self._cell = os.getpid(), 0

    def run(self, folder: Path) -> None:
        helpers = {f"exercises/{name}": content for name, content in self._job.helpers.items()}
        _settle_in(folder, self._setup.files | helpers)
        collector = AnswerCollector(self._setup, self._shell.user_ns, self._try_out, self._send)
        collector.stand_in_for_lab()
        self._send(started=True)
        for cell, source in self._job.cells.items():
            if NotebookStep(cell) not in self._job.skipped:
                self._cell = cell
                self._run_cell(source)
                collector.after_cell()
        self._cell = 0
        self._send(step=NotebookStep(0))
        collector.after_notebook()
        self._send(done=True)

    def _run_cell(self, source: str) -> None:
        self._send(step=NotebookStep(self._cell))
        shell = self._shell
        shell.errors, shell.lost = [], set()
        shell.run_cell(source, store_history=True)
        self._stop_if_full(any(isinstance(error, MemoryError) for error in shell.errors))
        if shell.errors:
            errors = list(dict.fromkeys(map(_described, shell.errors[:100])))
            more = [f"{len(errors) - 4} more"] if len(errors) > 4 else []
            text = "; then ".join([*errors[:4], *more])
            self._send(cell=self._cell, error=text, lost=sorted(shell.lost)[:200])

    def _try_out(self, id: str, answer: object) -> Report:
        step = NotebookStep(self._cell, id)
        if step in self._job.skipped:
            return {"problem": "Your answer gave no result."}
        self._send(step=step)
        report = report_on(self._setup.probes[id], answer)
        self._stop_if_full(report.get("raised") == MemoryError.__name__)
        self._send(step=NotebookStep(self._cell))
        if len(json.dumps(report)) > limits.MESSAGE_BYTES / 3:
            return {"problem": "Your result is far larger than what was asked for."}
        return report

    def _stop_if_full(self, has_run_out: bool) -> None:
        """Memory that stays taken would make the next cell fail, and take the blame."""
        if has_run_out or _memory_in_use() > limits.MEMORY_BYTES:
            self._send(full=True)

    def report_plot_read(self) -> None:
        """Tell the grader that the notebook has used a value from a plot that was not drawn."""
        self._send(read_a_plot=True)

    def _send(self, **message: Any) -> None:
        if os.getpid() != self._pid:  # The notebook forked; one voice is enough.
            os._exit(0)
        self._out.write(json.dumps(message).encode() + b"\n")
        self._out.flush()


def _memory_in_use() -> int:
    if sys.platform == "emscripten":  # Pyodide cannot tell, but it cannot grow past the limit.
        return 0
    import psutil

    return psutil.Process().memory_info().rss


def _described(error: BaseException) -> str:
    """With the place, if that is in one of the student's own files."""
    places = [(x.filename, x.lineno) for x in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno))
    own = [(Path(file).name, n) for file, n in places if file.startswith(os.getcwd() + os.sep)]
    where = " in {}, line {}".format(*own[-1]) if own else ""
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}{where or f' at line {error.lineno}'}: {error.msg}"
    meaning = meaning_of(error)
    return f"{type(error).__name__}{where}: {str(error)[:300]}{meaning and f' ({meaning})'}"


def _settle_in(folder: Path, files: dict[str, bytes]) -> None:
    """Make this process and its folder look like a student's, and the same on every run."""
    for name, content in {"exercises/.keep": b"", **files}.items():
        # A file that has no place here is missed, and named, by the line that wants it.
        with suppress(OSError, ValueError):
            if (path := (folder / name).resolve()).is_relative_to(folder.resolve()):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
    os.chdir(folder / "exercises")
    # As in a kernel, the current folder comes after the standard library and before packages.
    packages = [i for i, x in enumerate(sys.path) if x.endswith(("site-packages", "dist-packages"))]
    sys.path.insert(packages[0] if packages else len(sys.path), "")
    random.seed(0)
    np.random.seed(0)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):
        os.dup2(nowhere, descriptor)


def main() -> None:
    """Run one notebook in this new Python, on a system where the grader cannot fork."""
    source, out = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    shell = quiet_shell()
    setup, job = pickle.load(source), pickle.load(source)

    def end_with_the_grader() -> None:
        """Waiting to read would be simpler, but on Windows that can stall an import."""
        with suppress(OSError, ValueError):
            while True:
                time.sleep(0.5)
                out.write(b"{}\n")
                out.flush()
        os._exit(0)

    # It also keeps this process alive until the grader has found any children of it.
    threading.Thread(target=end_with_the_grader).start()
    NotebookRun(shell, setup, job, out).run(Path.cwd())
