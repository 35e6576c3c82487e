"""An IPython shell that runs a notebook's code as a kernel would, but shows nothing."""

import builtins
import importlib
import re
from typing import Any, NoReturn

import matplotlib.pyplot as plt
from IPython.core.error import UsageError
from IPython.core.pylabtools import import_pylab
from IPython.utils.text import SList
from matplotlib.axes import Axes
from traitlets.config import Config

import robokit
from robokit.staff.grading.worker.continue_on_error import ContinueOnErrorShell
from robokit.staff.grading.worker.deferred import deferring
from robokit.views.explorer import Explorer

# These install, set up the screen, wait for a person or leave Python. Any other magic runs.
_LEFT_OUT = {
    *("pip", "conda", "mamba", "micromamba", "uv", "store", "pastebin", "load", "loadpy"),
    *("matplotlib", "gui", "config", "autosave", "clear", "qtconsole", "connect_info"),
    *("autoreload", "aimport", "debug", "pdb", "edit", "less", "more", "man", "pinfo", "pinfo2"),
    *("script", "sh", "bash", "cmd", "perl", "ruby", "python", "python2", "python3", "pypy"),
}
_ONLY_WATCH = {"time", "prun", "debug"}  # Cell magics whose code runs as it would without them.
_TIMEIT_OPTIONS = re.compile(r"\s*(?:-[tcqo]*(?:[nrp]\s*\d+)?\s+|-[nrp]\s*\d+$)*")


class QuietShell(ContinueOnErrorShell):
    """A shell that skips the magics which install, display or wait for a person."""

    def run_line_magic(self, magic_name: str, line: str, _stack_depth: int = 1) -> Any:
        if magic_name in _LEFT_OUT or (magic_name.endswith("load_ext") and "autoreload" in line):
            return None
        if magic_name == "pylab":
            return import_pylab(self.user_ns, import_all="--no-import-all" not in line)
        line = _timed_once(line) if magic_name == "timeit" else line
        return super().run_line_magic(magic_name, line, _stack_depth + 1)

    def run_cell_magic(self, magic_name: str, line: str, cell: str) -> Any:
        if magic_name in _LEFT_OUT - _ONLY_WATCH:
            return None
        if magic_name not in _ONLY_WATCH:
            if self.find_cell_magic(magic_name):
                line = _timed_once(line) if magic_name == "timeit" else line
                result = super().run_cell_magic(magic_name, line, cell)
                importlib.invalidate_caches()  # It may have written a module.
                return result
            self.note(UsageError(f"%%{magic_name} is not installed, so its cell ran without it"))
        self.run_cell(cell)
        return None

    def getoutput(self, *_: Any, **__: Any) -> SList:
        return SList()

    def ask_exit(self) -> NoReturn:
        raise SystemExit("exit() was called")

    def _do_nothing(self, *_: Any, **__: Any) -> None:
        pass

    system = showsyntaxerror = showindentationerror = _do_nothing


def quiet_shell() -> QuietShell:
    """Make a shell that skips drawing and typesetting, which are slow and earn no marks."""
    settings = {"HistoryManager": {"enabled": False}, "InteractiveShell": {"display_page": True}}
    shell = QuietShell.instance(config=Config(settings))
    replacements: list[tuple[Any, str, Any]] = [
        (shell.display_formatter, "format", lambda *_, **__: ({}, {})),
        (builtins, "input", _no_keyboard),
        (plt, "show", lambda *_, **__: plt.close("all")),
        (robokit, "plot", deferring(robokit.plot, Axes)),
        (robokit, "explore", deferring(robokit.explore, Explorer)),
    ]
    for owner, name, replacement in replacements:
        setattr(owner, name, replacement)
    return shell


def _no_keyboard(prompt: object = "") -> NoReturn:
    raise EOFError("input() has nobody to ask while a notebook is being marked")


def _timed_once(line: str) -> str:
    options = _TIMEIT_OPTIONS.match(line)
    assert options
    return f"-n1 -r1 {re.sub(r'-?[nr] *[0-9]+', '', options[0])} {line[options.end() :]}"
