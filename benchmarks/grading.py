"""Time `robokit grade` beside nbgrader and nbclient, on the same notebooks and cores.

python benchmarks/grading.py [peers] [scale] [deno]

The class hands in all the labs in turn, each solved under a different student id.
`deno` times the same class in the sandbox of Windows and macOS, by hiding bubblewrap.
"""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import nbformat
import psutil
from nbclient import NotebookClient

from robokit.staff.grading.running.isolation import best_isolation
from robokit.staff.grading.running.pyodide_image import deno_sandbox

SOLUTIONS = sorted((Path(__file__).parents[1] / "solutions").glob("*.ipynb"))
CORES = os.cpu_count() or 1
DENO_TARGET_SECONDS = 240
CLASS, SAMPLE = 200, 18  # The peers start afresh for each notebook, so a sample serves.


def submission(number: int, student: str) -> nbformat.NotebookNode:
    """The lab with its answers in, and each check tagged as a test for nbgrader."""
    notebook = nbformat.read(SOLUTIONS[number % len(SOLUTIONS)], as_version=4)
    notebook.cells = [x for x in notebook.cells if "solution" not in x.metadata.get("tags", ())]
    for cell in notebook.cells:
        cell.source = cell.source.replace('student=""', f'student="{student}"')
        if cell.source.startswith("lab.check("):
            roles = {"grade": True, "locked": True, "solution": False, "task": False}
            cell.metadata.nbgrader = roles | {"grade_id": cell.id, "points": 1, "schema_version": 3}
    return notebook


def write_class(folder: Path, count: int) -> list[Path]:
    folder.mkdir()
    paths = [folder / f"student{i:04}.ipynb" for i in range(count)]
    for i, path in enumerate(paths):
        nbformat.write(submission(i, path.stem), path)
    return paths


def timed(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def robokit(folder: Path, count: int, *, in_deno: bool = False) -> float:
    """Seconds for a whole class, from the command's start to its last report."""
    name = f"robokit{' in Deno' if in_deno else ''}, {count} notebooks"
    inbox, out, peak = folder / f"class of {name}", folder / f"marks of {name}", 0
    assert in_deno or best_isolation([]).sandbox, "Install bubblewrap first."
    environment = {**os.environ, "PATH": ""} if in_deno else None
    write_class(inbox, count)
    words = [sys.executable, "-m", "robokit", "grade", inbox, "--out", out, "--jobs", str(CORES)]
    with (folder / "log").open("w") as log:
        start = time.perf_counter()
        process = psutil.Popen(words, stdout=log, stderr=log, env=environment)
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.1)
        seconds = time.perf_counter() - start
    assert process.returncode == 0, (folder / "log").read_text()
    with (out / "grades.csv").open(encoding="utf-8-sig") as file:
        assert sum(x["score"] == x["max_score"] != "0" for x in csv.DictReader(file)) == count
    print(
        f"{name}: {seconds:.1f} s, {seconds / count:.3f} s each; "
        f"the main process peaks at {peak / 1e6:.0f} MB"
    )
    return seconds / count


def execute(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, extra_arguments=["--log-level=ERROR"]).execute()


def nbclient(folder: Path) -> float:
    paths = write_class(folder / "nbclient", SAMPLE)
    with ProcessPoolExecutor(CORES) as pool:
        return timed(lambda: list(pool.map(execute, paths))) / SAMPLE


def run_nbgrader(course: Path, words: Sequence[str]) -> None:
    subprocess.run(
        [sys.executable, "-m", "nbgrader", *words], cwd=course, check=True, capture_output=True
    )


def nbgrader(folder: Path) -> float:
    """One `autograde` a core, each with a course and a database of its own."""
    courses = [folder / f"nbgrader{core}" for core in range(CORES)]
    for i in range(SAMPLE):
        course, name = courses[i % CORES], f"student{i:04}"
        for place, student in [("source", ""), (f"submitted/{name}", name)]:
            (course / place / "lab").mkdir(parents=True, exist_ok=True)
            file = course / place / "lab" / SOLUTIONS[i % len(SOLUTIONS)].name
            nbformat.write(submission(i, student), file)
    for course in courses:
        run_nbgrader(course, ["generate_assignment", "lab"])
    with ThreadPoolExecutor(CORES) as pool:
        autograde = partial(run_nbgrader, words=["autograde", "lab"])
        seconds = timed(lambda: list(pool.map(autograde, courses)))
    graded = [x for course in courses for x in course.glob("autograded/*/lab/*.ipynb")]
    assert len(graded) == SAMPLE and not any('"ename"' in x.read_text("utf-8") for x in graded)
    return seconds / SAMPLE


def main() -> None:
    chosen = sys.argv[1:] or ["peers", "scale", "deno"]
    os.environ["ROBOKIT_STRICT"] = "1"  # So that the peers grade, and a wrong answer would raise.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # As in our workers.
    folder = Path(tempfile.mkdtemp())
    try:
        if "deno" in chosen:
            deno_sandbox([])  # Fetching and building happen once on a machine, so are not timed.
            seconds = CLASS * robokit(folder, CLASS, in_deno=True)
            verdict = "met" if seconds < DENO_TARGET_SECONDS else "MISSED"
            print(f"The target on two cores is {DENO_TARGET_SECONDS} s ({verdict})")
        if chosen == ["deno"]:
            return
        ours = robokit(folder, CLASS)
        for peer, target in [(nbclient, 8), (nbgrader, 10)] if "peers" in chosen else []:
            theirs = peer(folder)
            verdict = "met" if theirs / ours >= target else "MISSED"
            print(
                f"{peer.__name__}: {theirs:.2f} s each, {theirs / ours:.1f}× ours "
                f"(target {target}×, {verdict})"
            )
        if "scale" in chosen:
            robokit(folder, 10 * CLASS)
    finally:
        shutil.rmtree(folder)


if __name__ == "__main__":
    main()
