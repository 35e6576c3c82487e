"""Three ways to give a notebook a process: fork a warm server, start Python, or start Deno."""

import errno
import os
import pickle
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import IO, NamedTuple

import psutil

from robokit.files.writing import write_whole
from robokit.staff.grading import limits
from robokit.staff.grading.running.deno import DenoSandbox
from robokit.staff.grading.running.isolation import Isolation
from robokit.staff.grading.worker.jobs import Job, LabSetup

_SECONDS_TO_START, _SECONDS_TO_TIDY = 300, 20


class NotebookProcess(NamedTuple):
    """A notebook's process, with its stream of messages and its folder."""

    messages: IO[bytes]
    root: int  # The process that all of the notebook's processes descend from.
    folder: Path  # Where it writes, unless a sandbox gives it disks of its own.
    disks: tuple[int, ...] = ()  # A handle on each of those.


class Launcher:
    """Starts a new Python, or a new Deno, for each notebook. That works on every system."""

    def __init__(self, isolation: Isolation, memory: int) -> None:
        self._isolation = isolation
        self.memory = memory  # The bytes that each notebook may take.
        self._process: subprocess.Popen[bytes] | None = None

    def launch(self, setup: LabSetup, job: Job) -> AbstractContextManager[NotebookProcess]:
        """When the block ends, so do all of the notebook's processes."""
        return contextmanager(self._launch)(setup, job)

    def _launch(self, setup: LabSetup, job: Job) -> Iterator[NotebookProcess]:
        process = self._start("notebook_run", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        assert process.stdin and process.stdout
        try:
            with suppress(OSError):  # If it died, reading from it will say so.
                process.stdin.write(pickle.dumps(setup) + pickle.dumps(job))
                process.stdin.flush()
            yield NotebookProcess(process.stdout, process.pid, self._folder)
        finally:
            self.close()

    def close(self) -> None:
        if self._process is None:
            return
        process, self._process = self._process, None
        for member in process_tree(process.pid):
            with suppress(psutil.Error):
                member.kill()
        if hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        if process.stdin:
            with suppress(OSError):
                process.stdin.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _start(self, module: str, *, stdin: int, stdout: int) -> subprocess.Popen[bytes]:
        self._folder = Path(tempfile.mkdtemp(prefix="robokit-"))
        try:
            self._process = self._new_process(module, stdin=stdin, stdout=stdout)
        except OSError:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise
        return self._process

    def _new_process(self, module: str, **streams: int) -> subprocess.Popen[bytes]:
        if isinstance(self._isolation, DenoSandbox):
            # A notebook could write to the error stream, and so to the grader's terminal.
            return self._isolation.start("run", self.memory, stderr=subprocess.DEVNULL, **streams)
        _lend_font_list(self._folder)
        return self._isolation.start(
            f"robokit.staff.grading.worker.{module}", self._folder, **streams
        )


class ForkingLauncher(Launcher):
    """Keeps a server, and replaces it whenever it does not report itself clean."""

    def _launch(self, setup: LabSetup, job: Job) -> Iterator[NotebookProcess]:
        if not (self._process and self._is_ready(_SECONDS_TO_TIDY)):
            self._start_server()
        assert self._process
        ours, theirs = socket.socketpair()
        with ours:
            with theirs:
                new_setup = None if setup.name in self._has else setup
                self._server.send((setup.name, new_setup, self.memory))
                socket.send_fds(self._control, [b"."], [theirs.fileno()])
            self._has.add(setup.name)
            try:
                ours.sendall(pickle.dumps(job))
                yield NotebookProcess(
                    ours.makefile("rb"), self._process.pid, self._folder, self._disks
                )
            finally:
                with suppress(OSError):
                    self._server.send_bytes(b"stop")
                    ours.shutdown(socket.SHUT_RDWR)

    def close(self) -> None:
        if self._process:
            self._server.close()
            self._control.close()
            for disk in self._disks:
                os.close(disk)
        super().close()

    def _start_server(self) -> None:
        self.close()
        self._control, theirs = socket.socketpair()
        self._server = Connection(os.dup(self._control.fileno()))
        self._has: set[str] = set()
        self._disks: tuple[int, ...] = ()
        with theirs:
            self._start("server", stdin=theirs.fileno(), stdout=subprocess.DEVNULL)
        if self._server.poll(_SECONDS_TO_START):
            self._disks = tuple(socket.recv_fds(self._control, 1, 3)[1])
        if not self._is_ready(_SECONDS_TO_TIDY):
            require_room(self._folder)
            raise OSError("The process that runs notebooks did not start; its error is above.")

    def _is_ready(self, seconds: float) -> bool:
        try:
            return self._server.poll(seconds) and self._server.recv_bytes(10) == b"ready"
        except (EOFError, OSError):
            return False


def new_launcher(isolation: Isolation, memory: int) -> Launcher:
    """Choose how to start notebooks. On macOS, numerical libraries make fork unsafe."""
    can_fork = sys.platform == "linux" and hasattr(os, "fork")
    can_fork &= not isinstance(isolation, DenoSandbox)
    return (ForkingLauncher if can_fork else Launcher)(isolation, memory)


def require_room(folder: Path) -> None:
    """Stop if the disk is nearly full, so that no student loses marks because of it."""
    if folder.exists() and shutil.disk_usage(folder).free < limits.MEGABYTE:
        cause = "The disk is full, and notebooks run here (TMPDIR can name another folder)"
        raise OSError(errno.ENOSPC, cause, str(folder.parent))


def process_tree(pid: int) -> list[psutil.Process]:
    """List a process and all its descendants; [] if it has ended."""
    try:
        root = psutil.Process(pid)
        return [*root.children(recursive=True), root]
    except psutil.Error:
        return []


def _lend_font_list(folder: Path) -> None:
    """Without it Matplotlib would search every font on the machine at each start."""
    import matplotlib

    for path in Path(matplotlib.get_cachedir()).glob("fontlist-*.json"):
        write_whole(folder / path.name, path.read_bytes())
