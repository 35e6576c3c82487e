"""Turn a row that somebody typed into decisions about the work that they could see."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any

from robokit.files.names import letters
from robokit.staff.grading.decisions.csv_files import COLUMNS, TYPED_ID, Row
from robokit.staff.grading.decisions.log import NOBODY, Mark, Owner
from robokit.staff.grading.decisions.new_decisions import lab_named, new_mark, new_owner
from robokit.staff.grading.marksheet import Marksheet
from robokit.staff.grading.results import Result
from robokit.staff.grading.rows import TOTAL, GradeRow
from robokit.tutor.common.personal import normal_id

_EVERY_FILE = "*"


class RowReader:
    """Reads rows against one marksheet. A row that cannot be meant raises LookupError."""

    def __init__(self, sheet: Marksheet) -> None:
        self.sheet = sheet

    def mark(self, row: Row, /, **fields: Any) -> Mark:
        """The mark that a row of changes.csv gives."""
        sheet = self.sheet
        target, lab = self.target(row)
        exercise = _exercise(row["exercise"], lab, [*sheet.graded.labs[lab].questions])
        if not row["score"] and not row["comment"]:
            raise LookupError("It has neither a score nor a comment.")
        targets = self._team(row) or [target]
        mark = new_mark(sheet, targets, lab, exercise, row["score"], row["comment"], **fields)
        # A second row for one answer does not replace the first: both stand, and may disagree.
        history = target.history.get(exercise, [])
        rivals = {
            x.id
            for x in sheet.log.newest(history)
            if not x.is_blank
            and (x.answer, x.is_for_one_member) == (mark.answer, mark.is_for_one_member)
            and (exercise or x.weights == mark.weights)
        }
        return replace(mark, replaces=[x.id for x in history if x.id not in rivals])

    def target(self, row: Row) -> tuple[GradeRow, str]:
        """The row of the marksheet that a row of changes.csv is about, and its lab."""
        team = self._team(row)
        student = team[0].student if team else self.sheet.directory.find(row["student"])
        own = [x for x in self.sheet.rows if x.student == student and x.aside != "set aside"]
        lab = lab_named(row["lab"], own, row["exercise"], self.sheet)
        fitting = [x for x in own if x.lab == lab] or [x for x in own if not x.lab]
        if not fitting and not student.person and self.sheet.roster:
            raise LookupError("That file is held or set aside. Say whose it is first.")
        fitting.sort(key=lambda x: (x.file != row["student"], x.aside == "superseded"))
        return (fitting or [GradeRow(student, None, Result("missing"))])[0], lab

    def _team(self, row: Row) -> list[GradeRow]:
        """The rows of a file's owners, if this row names a file that has several."""
        named = (x for x in self.sheet.rows if x.file and x.file == row["student"])
        rows = [x for x in named if x.aside != "set aside"]
        return rows if len(rows) > 1 else []

    def owners(self, row: Row, /, **fields: Any) -> Iterator[Owner]:
        """The owner that a row of owners.csv gives to each file that it names."""
        if not letters(row["student"]):
            raise LookupError(f"Name the student, or write {NOBODY} to set the file aside.")
        if letters(row["student"]) == letters(TYPED_ID):
            paths = self.sheet.index.works if row["file"] == _EVERY_FILE else self._named(row)
            named = {
                x: self.sheet.claims[x] for x in paths if not self.sheet.ownerships[x].students
            }
            students = {x: str(y.unconfirmed) for x, y in named.items() if y and y.unconfirmed}
            if not students:
                raise LookupError("No such file is held for its typed id alone.")
        else:
            students = dict.fromkeys(self.files(row), row["student"])
        for path, student in students.items():
            ownership = self.sheet.ownerships[path]
            work = self.sheet.index.works[path]
            kept = [x for x in ownership.decisions if x.work.has_the_content_of(work)]
            kept = [] if ownership.doubt and not ownership.is_disputed else kept
            # A row that is added to owners.csv adds a teammate. One from a colleague may not.
            is_from_here = row.file in COLUMNS and not row.section
            team = kept[0].team if kept and is_from_here else f"{row.file} {row.section}"
            replaces = [x.id for x in ownership.history if x not in kept]
            yield new_owner(self.sheet, path, student, team=team, replaces=replaces, **fields)

    def files(self, row: Row) -> list[str]:
        """The paths that a row of owners.csv names: one file's, or all of one sender's."""
        paths = self._named(row)
        if len({self._senders[x] for x in paths}) > 1:
            raise LookupError(f"That fits {len(paths)} files. Copy a whole name from grades.csv.")
        return paths

    def _named(self, row: Row) -> list[str]:
        text = row["file"].replace("\\", "/").strip("/")
        paths = [text] if text in self._senders else self._by_name.get(_loosely(text))
        if not paths:
            raise LookupError("No such file was handed in. Copy its name from grades.csv.")
        return paths

    @cached_property
    def _senders(self) -> dict[str, str]:
        return {x.path: x.origin.sender for x in self.sheet.graded.submissions}

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        """By each file's name and its folders', from any level on."""
        found: dict[str, list[str]] = {}
        for path in self._senders:
            parts = PurePosixPath(path).parts
            runs = (parts[i:j] for j in range(1, len(parts) + 1) for i in range(j))
            for name in {_loosely("/".join(run)) for run in runs}:
                found.setdefault(name, []).append(path)
        return found


def _exercise(text: str, lab: str, ids: Sequence[str]) -> str:
    found = [text] if text in ids else [x for x in ids if letters(x) == letters(text)]
    if letters(text) in ("", "total") and not found:
        return TOTAL
    if len(found) != 1:
        raise LookupError(f"The exercises of {lab} are {', '.join(ids)}; or none for the total.")
    return found[0]


def _loosely(name: str) -> str:
    """A name that is typed again may differ in its case, its spaces or how an accent is stored."""
    return " ".join(normal_id(name).split())
