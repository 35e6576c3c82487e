"""The steps that running/pyodide_worker.js calls to run one notebook in Pyodide."""

import gc
import os
import pickle
from collections.abc import Callable
from importlib.metadata import MetadataPathFinder
from pathlib import Path

import robokit
from robokit.staff.grading.worker import blank_plots


def prepare() -> None:
    """Load the libraries and the shell. Every notebook starts from a copy of the result."""
    blank_plots.install()
    # These import Matplotlib, so they must come after its stand-in.
    from robokit.staff.grading.worker import preload as preloading
    from robokit.staff.grading.worker import shell

    preloading.preload_libraries(shell.quiet_shell())
    vars(robokit)["plot"] = lambda *_, **__: blank_plots.Blank()
    MetadataPathFinder().invalidate_caches()  # It keeps the standard library's archive open.
    gc.collect()
    gc.freeze()


def receive() -> Callable[[], None]:
    """Read the lab and the notebook from the grader. Return the function that runs them."""
    from robokit.staff.grading.worker.notebook_run import NotebookRun
    from robokit.staff.grading.worker.shell import QuietShell

    with os.fdopen(os.dup(0), "rb") as source:
        setup, job = pickle.load(source), pickle.load(source)
    run = NotebookRun(QuietShell.instance(), setup, job, os.fdopen(os.dup(1), "wb"))
    blank_plots.on_first_guess.append(run.report_plot_read)
    return lambda: run.run(Path.home())
