"""Mark many notebooks side by side."""

import os
import threading
from collections.abc import Generator, Mapping
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import TypeVar

from robokit.grading.marking import mark
from robokit.grading.notebooks import Notebook
from robokit.grading.results import Result
from robokit.grading.running.isolation import Isolation
from robokit.grading.running.launchers import Launcher, new_launcher
from robokit.grading.running.watching import Watcher
from robokit.grading.syllabus import Assignment

Key = TypeVar("Key")


def mark_all(
    work: Mapping[Key, tuple[Assignment, Notebook]],
    isolation: Isolation,
    timeout: float,
    jobs: int | None = None,
) -> Generator[tuple[Key, Result], None, None]:
    """Each result as soon as it is known. Closing the generator ends every process."""
    launchers: dict[int, Launcher] = {}
    cancel = threading.Event()

    def mark_one(assignment: Assignment, notebook: Notebook) -> Result:
        launcher = launchers.setdefault(threading.get_ident(), new_launcher(isolation))
        transcript = Watcher(launcher, assignment.paper, timeout, cancel).run(notebook.cells)
        return mark(assignment, notebook, transcript, timeout)

    threads = ThreadPoolExecutor(jobs or _cores())
    try:
        keys = {threads.submit(mark_one, *item): key for key, item in work.items()}
        for future in as_completed(keys):
            yield keys[future], future.result()
    finally:
        cancel.set()
        threads.shutdown(cancel_futures=True)
        for launcher in launchers.values():
            launcher.close()


def _cores() -> int:
    """At most 8 unless asked, as each notebook may take a gigabyte."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(allowed or 1, 8)
