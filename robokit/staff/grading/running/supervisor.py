"""Follow a notebook as it runs. If a step breaks a limit, start again without that step."""

import json
import os
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from queue import Empty, Full, Queue
from threading import Event, Thread
from typing import IO, Any

import psutil

from robokit.staff.grading import limits
from robokit.staff.grading.running.launchers import (
    Launcher,
    NotebookProcess,
    process_tree,
    require_room,
)
from robokit.staff.grading.running.logs import RunLog
from robokit.staff.grading.worker.jobs import Job, LabSetup, NotebookStep

_GLANCE = 0.2  # Seconds between looks at memory and processes.
_SECONDS_TO_START = 300
_ENDED = "made Python stop"
TOO_SLOW = "ran for more than"


class CancelledError(Exception):
    """The grader is stopping, so what this notebook has said so far is no result."""


class Supervisor:
    """Runs one notebook to its end, in as many goes as that takes."""

    def __init__(self, launcher: Launcher, setup: LabSetup, timeout: float, cancel: Event) -> None:
        self._launcher, self._timeout, self._cancel = launcher, timeout, cancel
        self._log = RunLog(setup)
        self._seconds_left = limits.SLOW_CELLS * timeout
        self._too_big = f"used more than {launcher.memory // limits.MEGABYTE} MB of memory"

    def run(self, cells: dict[int, str], helpers: dict[str, bytes]) -> RunLog:
        log = self._log
        for _ in range(limits.REPLAYS):
            job = Job(cells, frozenset(log.stopped), helpers)
            with self._launcher.launch(log.setup, job) as running:
                stop = self._follow(running, job)
            if stop is None:
                return log
            step, reason = stop
            log.stopped[step] = reason
            if step in job.skipped or self._seconds_left <= 0:
                break
        log.gave_up = True
        return log

    def _follow(self, running: NotebookProcess, job: Job) -> tuple[NotebookStep, str] | None:
        """None if the notebook reaches its end; or else the step at fault, and why."""
        with closing(_messages(running.messages)) as messages:
            self._await_start(messages, running)
            step, spent, since_glance = NotebookStep(0), 0.0, 0.0
            for seconds, message in _timed(messages):
                self._seconds_left -= seconds
                spent, since_glance = spent + seconds, since_glance + seconds
                # At a step's end too, or a quick one would leave the blame to the next.
                is_due = since_glance > _GLANCE or "step" in message or "done" in message
                if is_due and _has_filled_a_disk(running):
                    return step, f"wrote more than {limits.DISK_BYTES // limits.MEGABYTE} MB"
                match message:
                    case {"done": True}:
                        return None
                    case {"full": True}:
                        return step, self._too_big
                    case {"step": [int(cell), str(id)]} if self._is_a_step(cell, id, job):
                        step, spent = NotebookStep(cell, id), 0.0
                    case _:
                        self._log.note(message, job)
                if spent > self._timeout or self._seconds_left <= 0:
                    return step, f"{TOO_SLOW} {self._timeout:g} s"
                if since_glance > _GLANCE:
                    self._stop_if_cancelled()
                    if excess := self._excess(running):
                        return step, excess
                    since_glance = 0.0
        return step, _ENDED

    def _await_start(self, messages: Iterator[dict[str, Any]], running: NotebookProcess) -> None:
        """No student's code has run yet, so a failure here is the grader's, and costs no mark."""
        waited = 0.0
        for seconds, message in _timed(messages):
            self._stop_if_cancelled()
            if "started" in message:
                return
            if (waited := waited + seconds) > _SECONDS_TO_START:
                break
        require_room(running.folder)
        raise OSError("The process that runs a notebook did not start; any error is above.")

    def _excess(self, running: NotebookProcess) -> str:
        members = process_tree(running.root)
        if len(members) > limits.PROCESSES:
            return "started too many processes"
        memory = sum(map(_bytes_on, running.disks))  # A sandbox's disks are held in memory.
        for process in members:
            with suppress(psutil.Error):
                memory += process.memory_info().rss
        # The sum counts the libraries twice: in the server, and in its fork.
        return self._too_big if memory > self._launcher.memory + 2 * limits.WORKER_BYTES else ""

    def _is_a_step(self, cell: int, id: str, job: Job) -> bool:
        return (cell == 0 or cell in job.cells) and (not id or id in self._log.setup.probes)

    def _stop_if_cancelled(self) -> None:
        if self._cancel.is_set():
            raise CancelledError


def _has_filled_a_disk(running: NotebookProcess) -> bool:
    most = limits.DISK_BYTES + limits.MEGABYTE  # At the limit itself, the write just fails.
    if running.disks:
        return max(map(_bytes_on, running.disks)) > most
    with suppress(OSError):
        if sum(path.lstat().st_size for path in running.folder.rglob("*")) > most:
            return True
    require_room(running.folder)
    return False


def _bytes_on(disk: int) -> int:
    usage = os.fstatvfs(disk)
    return (usage.f_blocks - usage.f_bfree) * usage.f_frsize


def _timed(messages: Iterator[dict[str, Any]]) -> Iterator[tuple[float, dict[str, Any]]]:
    """Each message, with the seconds since the last for which the grader was awake.

    One comes at every glance, so a much longer gap means that we were paused or asleep.
    """
    before = time.monotonic()
    for message in messages:
        now = time.monotonic()
        yield min(now - before, 2 * _GLANCE), message
        before = now


def _messages(stream: IO[bytes]) -> Generator[dict[str, Any], None, None]:
    """Each line as it comes, and {} after a silence. Only a thread can do that on Windows."""
    lines: Queue[bytes] = Queue(maxsize=8)
    unwanted = Event()
    Thread(target=_pass_on, args=(stream, lines, unwanted), daemon=True).start()
    try:
        while True:
            try:
                line = lines.get(timeout=_GLANCE)
                if not line:
                    return
                message = json.loads(line)
            except (Empty, ValueError, RecursionError):
                message = {}
            yield message if isinstance(message, dict) else {}
    finally:
        unwanted.set()


def _pass_on(stream: IO[bytes], lines: Queue[bytes], unwanted: Event) -> None:
    line = b"."
    with stream:
        while line and not unwanted.is_set():
            try:
                line = stream.readline(limits.MESSAGE_BYTES)
            except OSError:
                line = b""
            while not unwanted.is_set():
                with suppress(Full):
                    lines.put(line, timeout=_GLANCE)
                    break
