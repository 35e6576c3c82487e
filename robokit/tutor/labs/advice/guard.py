"""Watch or stop running code, with no thread, signal or process: a browser has none of them.

Python calls a trace function before each line, and what that raises is raised at the line.
"""

import dis
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import pairwise
from types import CodeType, FrameType
from typing import Any

import numpy as np

from robokit.tutor.labs.student_code import is_theirs

MOST_BYTES = 100e6  # That the variables of a function may gain once it starts to loop.
STEPS = ("line", "opcode")
_JUMP_TO_ITSELF = bytes([dis.opmap["JUMP_BACKWARD"], 1])
_BACKWARD_JUMPS = {number for name, number in dis.opmap.items() if "BACKWARD" in name}
_NEVER_RUN_OUT = {"count", "cycle", "repeat", "iter"}
_GROWS = {"append", "extend", "insert"}
MAY_HANG = {"svd", "lstsq", "pinv"}


class Stopped(BaseException):
    """Raised to end guarded code. It is no Exception, so `except Exception` does not catch it."""

    def __init__(self, guard: "Guard") -> None:
        self._guard = guard

    def __del__(self) -> None:
        # Python stops tracing once a trace function raises. If a bare `except` has swallowed
        # this, it is now being freed, which is the chance to start again.
        self._guard.resume(sys._getframe().f_back)


class Guard:
    """Inside `with guard:`, a subclass sees each call and may stop the code."""

    def __init__(self) -> None:
        self._is_on = False

    def __enter__(self) -> None:
        self._previous, self._is_on = sys.gettrace(), True
        sys.settrace(self.on_call)

    def __exit__(self, *_: object) -> None:
        self._is_on = False
        sys.settrace(self._previous)

    def on_call(self, frame: FrameType, event: str, _: object) -> Any:
        """Act as Python's trace function: return the function that sees this frame's lines."""
        raise NotImplementedError

    def stop_watching(self) -> None:
        """Let the rest of the block run at full speed."""
        sys.settrace(None)

    def resume(self, frame: FrameType | None) -> None:
        """Stop the code again, after it has caught a `Stopped`."""
        if self._is_on:
            while frame:
                if is_theirs(frame.f_code.co_filename):
                    frame.f_trace = self._refuse
                frame = frame.f_back
            sys.settrace(self.on_call)

    def _refuse(self, frame: FrameType, event: str, _: object) -> Any:
        if event in STEPS and self._is_on:
            raise Stopped(self)


class LoopTimeout(Guard):
    """Stops a loop that seems endless. A loop with a sure end is not timed, however slow."""

    def __init__(self, seconds: float) -> None:
        super().__init__()
        self.seconds = seconds
        self.stopped_at: tuple[CodeType, int] | None = None
        self.ran_out_of_memory = self.met_infinity = False

    def on_call(self, frame: FrameType, event: str, _: object) -> Any:
        if would_hang(frame):
            while frame.f_back and not is_theirs(frame.f_code.co_filename):
                frame = frame.f_back
            self.stopped_at, self.met_infinity = (frame.f_code, frame.f_lineno), True
            raise Stopped(self)
        code = frame.f_code
        loops = open_loops(code) if is_theirs(code.co_filename) else ()
        if not loops:
            return None
        see_every_pass(frame)
        entered: dict[tuple[range, int], float] = {}
        lines, most_bytes = 0, 0.0

        def on_line(frame: FrameType, event: str, _: object) -> Any:
            nonlocal lines, entered, most_bytes
            now, lines = time.monotonic(), lines + 1
            entered = {x: entered.get(x, now) for x in loops if frame.f_lasti in x[0]}
            if entered and not most_bytes:
                most_bytes = bytes_in(frame) + MOST_BYTES
            if event in STEPS and entered:
                is_full = is_time_to_weigh(lines, 1) and bytes_in(frame) > most_bytes
                if is_full or now - min(entered.values()) > self.seconds:
                    # Of nested loops, blame the innermost that has taken most of the time.
                    long = [x for x in entered if now - entered[x] > self.seconds / 2]
                    line = max(long or entered, key=lambda x: x[0].start)[1]
                    self.stopped_at, self.ran_out_of_memory = (code, line), is_full
                    raise Stopped(self)
            return on_line

        return on_line

    @contextmanager
    def if_needed(self, codes: list[CodeType] | None) -> Iterator[None]:
        """Tracing slows every call, so code that is known to have no such loop is spared it."""
        if codes is not None and not any(
            open_loops(x) or MAY_HANG.intersection(x.co_names) for x in codes
        ):
            yield
        else:
            with self:
                yield


@lru_cache(maxsize=256)
def _open_loops(code: CodeType, _: bytes) -> tuple[tuple[range, int], ...]:
    steps = list(dis.get_instructions(code))
    is_vast = any(isinstance(x, (int, float)) and 1e7 <= x < 1e300 for x in code.co_consts)
    has_endless_source = is_vast or not _NEVER_RUN_OUT.isdisjoint(code.co_names)
    found = []
    for jump in steps:
        if jump.opcode in dis.hasjrel and jump.argval <= jump.offset:
            span = range(jump.argval, jump.offset + 1)
            inside = [x for x in steps if x.offset in span and x.opname != "EXTENDED_ARG"]
            if inside[0].opname == "FOR_ITER":
                source = [x for x in steps if x.offset < span.start and "LOAD" in x.opname][-1]
                grown = [a.argval for a, b in pairwise(inside) if b.argrepr.split(" ")[0] in _GROWS]
                if not has_endless_source and source.argval not in grown:
                    continue
            lines = [x.positions.lineno for x in inside if x.positions and x.positions.lineno]
            found.append((span, min(lines, default=code.co_firstlineno)))
    return tuple(found)


def open_loops(code: CodeType) -> tuple[tuple[range, int], ...]:
    """The bytecode offsets and first line of each `while`, and of each `for` with no sure end."""
    return _open_loops(code, code.co_linetable)


def loops_in_python(code: CodeType) -> bool:
    """Say whether this code has any loop."""
    return not _BACKWARD_JUMPS.isdisjoint(code.co_code[::2])


def would_hang(frame: FrameType) -> bool:
    """Say whether this is an SVD of infinity, from which LAPACK never returns."""
    return is_svd_of(np.isinf, frame)


def is_svd_of(is_bad: np.ufunc, frame: FrameType) -> bool:
    """Say whether this frame is NumPy's SVD of a matrix with an entry that `is_bad`."""
    if frame.f_code.co_name not in MAY_HANG or "linalg" not in frame.f_code.co_filename:
        return False
    try:
        return bool(is_bad(frame.f_locals["a"]).any())
    except (KeyError, TypeError, ValueError):
        return False


def see_every_pass(frame: FrameType) -> None:
    """Trace single instructions if the code has a loop like `while True: pass`."""
    if _JUMP_TO_ITSELF in frame.f_code.co_code:
        frame.f_trace_opcodes = True


def is_time_to_weigh(lines: int, step: int) -> bool:
    """Say whether to measure memory now. It is often at first, since a list may double."""
    return lines % (step if lines < 400 else 32) == 0


def bytes_in(frame: FrameType) -> int:
    """Estimate the memory that is held by the variables which this code uses."""
    shared = map(frame.f_globals.get, frame.f_code.co_names)
    return sum(map(_bytes, [*frame.f_locals.values(), *shared]))


def _bytes(value: Any) -> int:
    size: Callable[[Any], int] = sys.getsizeof
    if type(value) in (list, tuple) and value:
        return len(value) * (8 + size(value[-1]))
    if type(value) is dict and value:
        return len(value) * (50 + size(next(reversed(value.values()))))
    return 1000 * size(value) if type(value) is int else size(value)  # Long ints are slow, too.
