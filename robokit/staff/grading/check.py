"""Mark a few notebooks and keep nothing: for `robokit check`, and for Gradescope."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from robokit.staff.grading.catalogue import LabCatalogue
from robokit.staff.grading.downloads import SubmittedFile, read_download
from robokit.staff.grading.pool import mark_all
from robokit.staff.grading.results import Result
from robokit.staff.grading.running.isolation import best_isolation


def labs_at(path: Path) -> list[Path]:
    """List the file itself, or a folder's notebooks that open a lab or cannot be read."""
    if not path.is_dir():
        return [path]
    files = read_download(path)
    labs = [path / x.path for x in files if x.problem or (x.notebook and x.notebook.named_labs)]
    if not labs:
        raise ValueError(f"There is no lab's notebook in the folder {path}.")
    return labs


def check(
    files: Sequence[SubmittedFile], catalogue: LabCatalogue, timeout: float, private: Sequence[Path]
) -> list[Result]:
    """Run and mark the files, and return a result for each, in order."""
    results = dict(enumerate(map(catalogue.recognise, files)))
    work = {
        i: (catalogue.edition_of(results[i].lab, file.notebook.convention), file.notebook)
        for i, file in enumerate(files)
        if file.notebook and results[i].lab
    }
    if work:
        isolation = best_isolation(private)
        results |= mark_all(work, isolation, timeout)
    return list(results.values())


def as_text(file: str, result: Result) -> str:
    """Describe a file's result for the terminal."""
    if not result.verdicts:
        return f"{file}: {result.problems[0]}"
    attempted = [x for x in result.verdicts if x.status in ("wrong", "partial")]
    advice = [f"{x.id}: {x.feedback}" for x in attempted]
    return "\n".join([file, repr(result.summary), *advice, *result.problems])


def as_json(file: str, result: Result) -> dict[str, Any]:
    """Describe a file's result for `robokit check --json`."""
    return {
        "file": file,
        "lab": result.lab or None,
        "score": result.summary.score,
        "max_score": result.summary.max_score,
        "status": result.status,
        "problems": result.problems,
        "exercises": [
            {"id": x.id, "score": x.score, "max_score": x.max_score, "message": x.feedback}
            for x in result.verdicts
        ],
    }
