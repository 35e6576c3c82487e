"""The output folder: each mark is saved as soon as it is known, so a run can go on later."""

import json
import secrets
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock

from robokit.files.ledger import fingerprint, publish
from robokit.files.writing import check_format, write_whole
from robokit.staff.grading.catalogue import Assignment
from robokit.staff.grading.notebooks import Notebook
from robokit.staff.grading.results import Result
from robokit.staff.grading.submissions import GradedClass

FORMAT = 3


class Store:
    """In marks/, run.json holds the seed, and KEY.json the result for a notebook.

    Format 2 adds submissions.json, from which the reports are made, and seen.json.
    Format 3 adds each file's fingerprint, and has the decisions in a log of their own.
    """

    def __init__(self, folder: Path) -> None:
        if folder.exists() and not folder.is_dir():
            raise ValueError(
                f"--out {folder} is a file; expected a folder, or a name for a new one."
            )
        self.folder, self._marks = folder, folder / "marks"
        run = self._read("run")
        if "seed" not in run and (self._marks / "run.json").exists():
            raise ValueError(
                f"{self._marks / 'run.json'} is damaged. Grade into a new --out folder."
            )
        self.seed: int = run.get("seed", secrets.randbits(48))

    def open(self) -> None:
        """Record the seed before any mark that depends on it."""
        self._write("run", {"seed": self.seed})

    def key_for(self, assignment: Assignment, notebook: Notebook, timeout: float) -> str:
        """Format 1 knew no helper files. Its marks stand, since an upgrade changes none."""
        key = key_of(assignment, replace(notebook, helpers={}))
        is_old = notebook.helpers and self._read(key).get("format") == 1
        return key if is_old and self.result(key, timeout) else key_of(assignment, notebook)

    def result(self, key: str, timeout: float) -> Result | None:
        """None if the notebook has yet to be marked, or may now have what it ran short of."""
        try:
            result = Result.from_stored(self._read(key)["result"])
        except (KeyError, TypeError):
            return None
        return None if 0 < result.timed_out_at < timeout or result.lacked_something else result

    def save(self, key: str, result: Result) -> None:
        self._write(key, {"result": result.as_stored()})

    def graded_class(self) -> GradedClass | None:
        stored = self._read("submissions")
        try:
            return GradedClass.from_stored(stored)
        except (KeyError, TypeError, AttributeError):
            if not (self._marks / "submissions.json").exists():
                return None
        raise ValueError(
            f"{self._marks / 'submissions.json'} is damaged. Delete it, and grade again with "
            "all your options. No mark or decision is lost by that."
        )

    def save_class(self, graded: GradedClass) -> None:
        self._write("submissions", graded.as_stored())

    def class_saved_at(self) -> int:
        return (self._marks / "submissions.json").stat().st_mtime_ns

    def rows_seen(self) -> dict[str, Any]:
        """What the CSV files of decisions held when they were last read."""
        return self._read("seen")

    def save_rows_seen(self, files: dict[str, Any]) -> None:
        self._write("seen", {"files": files})

    @cached_property
    def lock(self) -> FileLock:
        """Held while the decisions or the reports change, since several programs may be at work."""
        return FileLock(self._marks / ".lock")

    def publish(self, files: dict[str, bytes], keep: Sequence[str] = ()) -> list[Path]:
        """Write the reports. Any that a person has edited are moved aside, and returned.

        Earlier reports that are not among them are removed, except those in `keep`.
        """
        kept = {x: path.read_bytes() for x in keep if (path := self.folder / x).is_file()}
        return publish(self.folder, kept | files, self._marks / "written.json")

    def _read(self, name: str) -> dict[str, Any]:
        path = self._marks / f"{name}.json"
        try:
            stored = dict(json.loads(path.read_bytes()))
        except (FileNotFoundError, ValueError, TypeError):
            return {}
        check_format(stored.get("format", FORMAT), FORMAT, path)
        return stored

    def _write(self, name: str, content: dict[str, Any]) -> None:
        text = json.dumps({"format": FORMAT, **content}, indent=1)
        write_whole(self._marks / f"{name}.json", f"{text}\n".encode())


def key_of(assignment: Assignment, notebook: Notebook) -> str:
    """Return the key of a stored result. It must stay the same in every release."""
    what: list[object] = [assignment.setup.name, assignment.edition, list(notebook.cells.items())]
    if notebook.helpers:
        what.append([[name, fingerprint(content)] for name, content in notebook.helpers.items()])
    return fingerprint(json.dumps(what).encode())
