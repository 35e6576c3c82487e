"""Move the decisions of a class that was stored in format 2 into the log.

Format 2 had only the CSV files. Its seen.json held a hash of the work that each row was first
applied to, under a hash of the row.
"""

from collections.abc import Mapping
from dataclasses import replace

from robokit.staff.grading.decisions.csv_files import Row
from robokit.staff.grading.decisions.log import Mark, Owner
from robokit.staff.grading.decisions.new_decisions import new_owner
from robokit.staff.grading.decisions.work import Work
from robokit.staff.grading.marksheet import Marksheet
from robokit.staff.grading.rows import TOTAL, GradeRow
from robokit.staff.grading.submissions import Submission
from robokit.tutor.common.personal import digest, normal_id

_OTHER = "other"  # In place of a hash: work that is no longer here.


def mark_as_stored(mark: Mark, row: GradeRow, seen: Mapping[str, str]) -> Mark:
    """Return the mark, adjusted if format 2 recorded that it was given for other work."""
    who = str(row.student.person or row.student.key)
    name = digest(row.student.name, mark.lab, mark.exercise, mark.score, mark.comment, who)
    now = "no file"
    if file := row.submission:
        verdicts = [x for x in row.automatic.verdicts if mark.exercise in (TOTAL, x.id)]
        now = f"{digest([(x.max_score, file.answers.get(x.id)) for x in verdicts]):x}"
    if seen.get(f"{name:x}", now) == now or (file and not row.lab):
        return mark
    return replace(mark, work=Work("", "", _OTHER, _OTHER), answer=_OTHER)


def owner_as_stored(owner: Owner, row: Row, sheet: Marksheet, seen: Mapping[str, str]) -> Owner:
    """Return the owner, adjusted if format 2 recorded that the row was for another file."""
    files = sheet.graded.submissions
    meant = seen.get(f"{digest('owner', row['file'], row['student']):x}", "").split()
    if not meant or any(x.path == owner.work.path and _author(x) in meant for x in files):
        return owner
    moved = [x for x in files if _author(x) in meant and x.path.endswith(f"/{owner.work.path}")]
    work = sheet.index.works[moved[0].path] if moved else Work(owner.work.path, "", _OTHER, _OTHER)
    return replace(owner, work=work)


def owners_by_typed_id(sheet: Marksheet) -> list[Owner]:
    """Record the typed ids that format 2 trusted, as a decision that `review` can undo."""
    return [
        new_owner(sheet, x.file, str(x.claim.unconfirmed), step="format2", by="robokit 2.0.0")
        for x in sheet.rows
        if x.aside == "held" and x.claim and x.claim.unconfirmed
    ]


def _author(file: Submission) -> str:
    sender = file.origin.sender if file.origin.system else normal_id(file.typed_id)
    return f"{digest(sender or sorted(file.answers.items())):x}"
