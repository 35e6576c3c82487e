"""Keep guessing short and silent: on a changed input, a reference may print, warn or never end."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

from robokit.tutor.labs.advice.faulty_line.loops import would_hang
from robokit.tutor.labs.student_code import silenced

_TRUSTED = {"robokit", "numpy", "sympy", "scipy", *sys.stdlib_module_names}


class _OutOfTime(BaseException):
    """Not an Exception, which would count as one guess that does not fit."""


@contextmanager
def at_most(seconds: float, *, watched: bool) -> Iterator[Callable[[], None]]:
    """Gives a function that leaves the block if the time is up.

    If `watched`, each line of a lecturer's code calls it too, which is slower.
    """
    work, wall = time.process_time(), time.monotonic()

    def leave_if_late() -> None:
        # Work is counted, so that a busy machine says the same. A browser may not count it.
        if time.process_time() - work > seconds or time.monotonic() - wall > 6 * seconds:
            raise _OutOfTime

    def on_event(frame: FrameType, event: str, _: object) -> Any:
        if event == "call" and would_hang(frame):
            raise _OutOfTime
        if event == "call" and str(frame.f_globals.get("__name__")).split(".")[0] in _TRUSTED:
            return None
        leave_if_late()
        return on_event

    previous = sys.gettrace()
    with silenced():
        try:
            with suppress(_OutOfTime):
                sys.settrace(on_event if watched else previous)
                yield leave_if_late
        finally:
            sys.settrace(previous)
