"""A process that loads the libraries once, and forks for each notebook. Linux only.

A notebook goes straight from the grader to its fork, by a socket of their own. So no
student's work is ever in this process's memory, where a later fork could read it.
"""

import ctypes
import gc
import os
import pickle
import resource
import shutil
import signal
import socket
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NoReturn

import psutil

from robokit.staff.grading import limits
from robokit.staff.grading.worker.jobs import LabSetup
from robokit.staff.grading.worker.notebook_run import NotebookRun
from robokit.staff.grading.worker.preload import preload_arms, preload_libraries
from robokit.staff.grading.worker.shell import QuietShell, quiet_shell

_SET_DUMPABLE, _SET_CHILD_SUBREAPER = 4, 36  # From <linux/prctl.h>.
_SCRATCH = [Path("/dev/shm"), Path("/tmp")]


def main() -> None:
    """Serve the grader: for each notebook, take its setup and a socket, fork, and clean up."""
    control = socket.socket(fileno=os.dup(0))
    grader = Connection(os.dup(0))
    libc = ctypes.CDLL(None)
    libc.prctl(_SET_DUMPABLE, 0, 0, 0, 0)  # No fork may read or change this process's memory.
    libc.prctl(_SET_CHILD_SUBREAPER, 1, 0, 0, 0)  # Orphans come here, where they can be found.
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # A sandbox's first process then ignores it.
    shell, folder = quiet_shell(), Path.cwd()
    preload_libraries(shell)
    setups: dict[str, LabSetup] = {}
    try:
        _empty(folder)
        _show_disks(control, folder)
        as_found = _surroundings(folder)
        while _surroundings(folder) == as_found:  # Or else the grader starts a new server.
            grader.send_bytes(b"ready")
            name, new_setup, memory = grader.recv()
            if new_setup:
                setups[name] = new_setup
                preload_arms(new_setup)
                gc.freeze()  # A fork's collector would otherwise copy every page.
            [line] = socket.recv_fds(control, 1, 1)[1]
            if os.fork() == 0:
                control.close()
                grader.close()
                _run_in_fork(shell, setups[name], socket.socket(fileno=line), folder, memory)
            os.close(line)
            grader.recv_bytes()
            _end_children()
            _empty(folder)
    except (EOFError, OSError, ValueError):  # The grader has gone.
        pass
    finally:
        _end_children()
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


def _show_disks(control: socket.socket, folder: Path) -> None:
    """Only by these handles can the grader see how full a sandbox's own disks are."""
    handles = [os.open(x, os.O_RDONLY) for x in [folder, *_SCRATCH] if _in_a_sandbox()]
    socket.send_fds(control, [b"."], handles)
    for handle in handles:
        os.close(handle)


def _run_in_fork(
    shell: QuietShell, setup: LabSetup, line: socket.socket, folder: Path, memory: int
) -> NoReturn:
    try:
        job = pickle.load(line.makefile("rb"))
        _limit_this_process(memory)
        NotebookRun(shell, setup, job, line.makefile("wb")).run(folder)
    finally:
        os._exit(0)


def _limit_this_process(memory: int) -> None:
    """The grader watches too, but these act at once."""
    taken = psutil.Process().memory_info()
    for kind, most in [
        (resource.RLIMIT_DATA, taken.data + memory),
        (resource.RLIMIT_AS, taken.vms + 2 * limits.MEMORY_BYTES),  # Shared memory counts here.
        (resource.RLIMIT_FSIZE, limits.DISK_BYTES),
        (resource.RLIMIT_CORE, 0),
    ]:
        with suppress(ValueError):  # It is lower already.
            resource.setrlimit(kind, (most, most))


def _in_a_sandbox() -> bool:
    return os.getpid() == 1


def _end_children() -> None:
    with suppress(ChildProcessError):
        while True:
            if _in_a_sandbox():
                with suppress(ProcessLookupError):
                    os.kill(-1, signal.SIGKILL)  # All but this one, and only within the sandbox.
            else:
                for child in psutil.Process().children(recursive=True):
                    with suppress(psutil.Error):
                        child.kill()
            os.wait()


def _empty(folder: Path) -> None:
    for path in folder.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path, ignore_errors=True)
        else:
            path.unlink()


def _surroundings(folder: Path) -> list[object]:
    """Whatever one notebook could change, and the next would inherit."""
    files, disks = ["self/limits", "self/oom_score_adj"], []
    if _in_a_sandbox():  # Outside one, other programs change these.
        files += ["sysvipc/shm", "sysvipc/msg", "sysvipc/sem"]
        disks += _SCRATCH
    return [
        [path.read_text() for name in files if (path := Path("/proc", name)).exists()],
        [(os.listdir(path), path.stat().st_mode) for path in [folder, *disks]],
        [os.statvfs(path) for path in disks],
        (os.nice(0), os.sched_getaffinity(0), os.sched_getscheduler(0)),
    ]
