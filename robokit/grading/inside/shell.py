"""An IPython shell that runs a notebook's code as a kernel would, but shows nothing."""

import builtins
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, NoReturn

import matplotlib.pyplot as plt
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.text import SList
from traitlets.config import Config

import robokit

# These can affect an answer. The rest install, configure, time or list things.
_MAGICS_THAT_RUN = {"time", "capture", "writefile", "file", "run", "env", "cd"}


class QuietShell(InteractiveShell):
    def run_line_magic(self, magic_name: str, line: str, _stack_depth: int = 1) -> Any:
        if magic_name in _MAGICS_THAT_RUN:
            return super().run_line_magic(magic_name, line, _stack_depth + 1)
        return None

    def run_cell_magic(self, magic_name: str, line: str, cell: str) -> Any:
        if magic_name in _MAGICS_THAT_RUN:
            return super().run_cell_magic(magic_name, line, cell)
        return None

    def getoutput(self, *_: Any, **__: Any) -> SList:
        return SList()

    def ask_exit(self) -> NoReturn:
        raise SystemExit("exit() was called")

    def _do_nothing(self, *_: Any, **__: Any) -> None:
        pass

    system = showtraceback = showsyntaxerror = showindentationerror = _do_nothing


def quiet_shell() -> InteractiveShell:
    """Drawing and typesetting take most of a notebook's time, and earn no marks."""
    shell = QuietShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    replacements: list[tuple[Any, str, Any]] = [
        (shell.display_formatter, "format", lambda *_, **__: ({}, {})),
        (builtins, "input", _no_keyboard),
        (plt, "show", lambda *_, **__: plt.close("all")),
        (robokit, "plot", lambda *_, ax=None, **__: _Canvas() if ax is None else ax),
        (robokit, "explore", _when_needed(robokit.explore)),
    ]
    for owner, name, replacement in replacements:
        setattr(owner, name, replacement)
    return shell


def _no_keyboard(prompt: object = "") -> NoReturn:
    raise EOFError("input() has nobody to ask while a notebook is being marked")


class _Canvas:
    """Stands for a plot's axes, and takes whatever is drawn on them."""

    def __getattr__(self, name: str) -> "_Canvas":
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __call__(self, *_: Any, **__: Any) -> "_Canvas":
        return self

    def __iter__(self) -> Iterator["_Canvas"]:  # As in `line, = ax.plot(x, y)`.
        yield self


def _when_needed(explore: Callable[..., Any]) -> type:
    class Explorer:
        """The real one is made only if the notebook reads its q."""

        def __init__(self, *arguments: Any, **options: Any) -> None:
            self._given = arguments, options

        @cached_property
        def q(self) -> Any:
            arguments, options = self._given
            return explore(*arguments, **options).q

    return Explorer
