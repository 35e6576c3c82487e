"""Keep guessing short and silent: on a changed input, a reference may print, warn or never end."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from types import FrameType
from typing import Any

from robokit.engine.quiet import quietly
from robokit.tutor.labs.advice.guard import Guard, Stopped, would_hang

_TRUSTED = {"robokit", "numpy", "sympy", "scipy", *sys.stdlib_module_names}


class _TimeLimit(Guard):
    """Stops a lecturer's code once its time is up."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self._work_ends = time.process_time() + seconds
        self._clock_ends = time.monotonic() + 6 * seconds

    def leave_if_late(self) -> None:
        # CPU time gives the same reply on a busy machine. A browser may not count it.
        if time.process_time() > self._work_ends or time.monotonic() > self._clock_ends:
            raise Stopped(self)

    def on_call(self, frame: FrameType, event: str, _: object) -> Any:
        if event == "call" and would_hang(frame):
            raise Stopped(self)
        if event == "call" and str(frame.f_globals.get("__name__")).split(".")[0] in _TRUSTED:
            return None
        self.leave_if_late()
        return self.on_call


@contextmanager
def at_most(seconds: float, *, watched: bool) -> Iterator[Callable[[], None]]:
    """Give a function that leaves the block if the time is up.

    If `watched`, each line of a lecturer's code calls it too, which is slower.
    """
    limit = _TimeLimit(seconds)
    with quietly(), suppress(Stopped), limit if watched else nullcontext():
        yield limit.leave_if_late
