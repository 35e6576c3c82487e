"""Mark many notebooks side by side."""

import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import TypeVar

from robokit.staff.grading.catalogue import Assignment
from robokit.staff.grading.marking import mark
from robokit.staff.grading.notebooks import Notebook
from robokit.staff.grading.results import Result
from robokit.staff.grading.running.deno import DenoSandbox
from robokit.staff.grading.running.isolation import Isolation
from robokit.staff.grading.running.launchers import Launcher, new_launcher
from robokit.staff.grading.running.memory import share_memory
from robokit.staff.grading.running.supervisor import Supervisor

Key = TypeVar("Key")


def mark_all(
    work: Mapping[Key, tuple[Assignment, Notebook]],
    isolation: Isolation,
    timeout: float,
    jobs: int | None = None,
) -> Generator[tuple[Key, Result], None, None]:
    """Yield each result as soon as it is known. Closing the generator ends every process."""
    launchers: dict[int, Launcher] = {}
    cancel = threading.Event()
    in_pyodide = isinstance(isolation, DenoSandbox)
    jobs, memory = share_memory(jobs, len(work), isolation.own_bytes)

    def mark_one(assignment: Assignment, notebook: Notebook) -> Result:
        launcher = launchers.setdefault(threading.get_ident(), new_launcher(isolation, memory))
        supervisor = Supervisor(launcher, assignment.setup, timeout, cancel)
        log = supervisor.run(notebook.cells, notebook.helpers)
        return mark(assignment, notebook, log, timeout, in_pyodide=in_pyodide)

    threads = ThreadPoolExecutor(jobs)
    try:
        keys = {threads.submit(mark_one, *item): key for key, item in work.items()}
        for future in as_completed(keys):
            yield keys[future], future.result()
    finally:
        cancel.set()
        threads.shutdown(cancel_futures=True)
        for launcher in launchers.values():
            launcher.close()
