"""How long a reader waits: for a lecture in a fresh kernel, and for each first check of a lab.

python benchmarks/notebooks.py
"""

import time
from datetime import datetime
from pathlib import Path
from statistics import median

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]


def run(path: Path) -> nbformat.NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    return NotebookClient(notebook, extra_arguments=["--log-level=ERROR"]).execute()


def seconds_in(cell: nbformat.NotebookNode) -> float:
    start, end = (
        datetime.fromisoformat(cell.metadata.execution[event])
        for event in ("iopub.execute_input", "shell.execute_reply")
    )
    return (end - start).total_seconds()


def main() -> None:
    for path in sorted(ROOT.glob("lectures/*.ipynb")):
        start = time.perf_counter()
        run(path)
        print(f"{path.stem:28} {time.perf_counter() - start:5.1f} s")
    checks = {
        cell.source: seconds_in(cell)
        for path in sorted(ROOT.glob("solutions/*.ipynb"))
        for cell in run(path).cells
        if cell.source.startswith("lab.check(")
    }
    print(f"{len(checks)} checks: median {median(checks.values()):.3f} s; the slowest are")
    for source in sorted(checks, key=checks.__getitem__)[-3:]:
        print(f"  {checks[source]:.3f} s  {source}")


if __name__ == "__main__":
    main()
