"""Record an assistant's decisions one at a time, and keep the reports up to date."""

import secrets
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from robokit.staff.grading.decisions.log import NOBODY, Decision, Owner, Undo
from robokit.staff.grading.decisions.new_decisions import lab_named, new_mark, new_owner
from robokit.staff.grading.decisions.syncing import Decisions
from robokit.staff.grading.marksheet import ClassEvidence, Marksheet
from robokit.staff.grading.reports import write_reports
from robokit.staff.grading.rows import GradeRow
from robokit.staff.grading.store import Store

_SECONDS_OF_CALM = 1  # The reports take longer than a key press, so they wait for a pause.


class ReviewState:
    """One results folder. Make decisions inside `up_to_date`, since others may be marking too.

    A decision that cannot be meant raises LookupError, and nothing is saved.
    """

    def __init__(self, folder: Path) -> None:
        self._store, self._loaded_at = Store(folder), 0
        if not (folder / "marks" / "submissions.json").is_file():
            raise ValueError(
                f"{folder} holds no class to review. Run `robokit grade --out {folder}` first; "
                "marks that are stored there already stay as they are."
            )
        self._decisions = Decisions(self._store)
        self._timer: threading.Timer | None = None
        self._threads = threading.RLock()
        self.trouble = ""  # Why the reports or the CSV files could not be written.
        self.remarks: list[str] = []  # About rows that were typed or merged meanwhile.
        with self.up_to_date():
            pass

    @contextmanager
    def up_to_date(self) -> Iterator[Marksheet]:
        """Read the folder again, and keep others from changing it until the block ends."""
        with self._threads, self._store.lock:
            if self._loaded_at != (saved_at := self._store.class_saved_at()):
                graded = self._store.graded_class()
                assert graded
                self._evidence, self._loaded_at = ClassEvidence(graded), saved_at
            self.sheet = self._decisions.read(self._evidence)
            self.remarks += self._decisions.remarks
            yield self.sheet

    def set_mark(self, rows: Sequence[GradeRow], exercise: str, score: str, comment: str) -> None:
        """Mark the file that `rows` share. With neither score nor comment, remove the mark."""
        lab = rows[0].lab or lab_named("", [], exercise, self.sheet)
        seen = sorted({x.id for row in rows for x in row.history.get(exercise, ())})
        fields = {"step": _new_step(), "replaces": seen}
        self._save([new_mark(self.sheet, rows, lab, exercise, score, comment, **fields)])

    def set_owners(self, path: str, students: Sequence[str]) -> None:
        """Give a file to some students. With none, the evidence decides again."""
        step = _new_step()
        owners = [self._owner(path, x, step) for x in students or [""]]
        if len(owners) > 1 and any(x.student == NOBODY for x in owners):
            raise LookupError(f"A file cannot be both {NOBODY}'s and somebody's.")
        self._save(owners)

    def trust_typed_ids(self) -> int:
        """Give each file that is held only for its typed id to that student; return how many."""
        step = _new_step()
        owners = [
            self._owner(x.file, str(x.claim.unconfirmed), step)
            for x in self.sheet.rows
            if x.aside == "held" and x.claim and x.claim.unconfirmed
        ]
        self._save(owners)
        return len(owners)

    def undo(self, step: str) -> None:
        """Cancel a step. If that is an undo itself, this is a redo."""
        id = _new_step()
        self._save([Undo(id=id, step=id, target=step)])

    def write_reports(self) -> None:
        try:
            with self.up_to_date() as sheet:
                write_reports(sheet, self._store)
                self._decisions.write_rows(sheet)
                self.trouble = ""
        except (ValueError, OSError) as error:
            self.trouble = f"Your decisions are saved, but the reports are behind: {error}"

    def _owner(self, path: str, student: str, step: str) -> Owner:
        seen = [x.id for x in self.sheet.ownerships[path].history]
        return new_owner(self.sheet, path, student, step=step, team=step, replaces=seen)

    def _save(self, decisions: Sequence[Decision]) -> None:
        self.sheet = self._decisions.add(decisions, self._evidence)
        try:
            self._decisions.write_rows(self.sheet)
        except OSError as error:  # As while Excel has the file open.
            self.trouble = f"Your decisions are saved, but their CSV file is behind: {error}"
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(_SECONDS_OF_CALM, self.write_reports)
        self._timer.daemon = False  # Or closing the kernel could leave the reports behind.
        self._timer.start()


def _new_step() -> str:
    return secrets.token_hex(6)
