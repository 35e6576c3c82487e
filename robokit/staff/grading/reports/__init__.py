"""Every file that grading writes for people: all from one marksheet, so that they agree."""

from collections.abc import Sequence

from robokit.files.tables import Table, inert
from robokit.staff.grading.marksheet import Marksheet
from robokit.staff.grading.owners.claims import listed
from robokit.staff.grading.reports.bulk_feedback import feedback_zip
from robokit.staff.grading.reports.pages import class_pages
from robokit.staff.grading.rows import TOTAL, GradeRow
from robokit.staff.grading.store import Store

_MOST_REMARKS = 5
# The columns of grades.csv before and after the exercises.
_FIRST = ["student", "file", "lab", "score", "max_score", "status", "student_id", "notes"]
_LAST = ["automatic_score", "changes"]  # Only if there are changes.


def write_reports(sheet: Marksheet, store: Store) -> list[str]:
    """Write every report, and return the lines that say what was written."""
    out, rows, lines = store.folder, sheet.rows, []
    reports = {"grades.csv": grades_csv(rows), **class_pages(sheet, store.seed)}
    if sheet.gradebook:
        reports["upload.csv"] = sheet.gradebook.filled(sheet.upload)
        heading = sheet.gradebook.heading
        lines.append(f"{out / 'upload.csv'} has {len(sheet.upload)} marks under {heading!r}.")
    elif (out / "upload.csv").is_file():  # From format 1, which did not keep the gradebook.
        lines.append(f"{out / 'upload.csv'} is left as it was. To renew it, give --gradebook.")
    content, left_out = feedback_zip(sheet)
    if content:
        reports["feedback.zip"] = content
        lines.append(f"{out / 'feedback.zip'} returns the feedback in bulk.")
    if content and left_out:
        lines[-1] += f" Students whose page it lacks: {len(left_out)}, such as {left_out[0]!r}."
    edited = store.publish(reports, keep=[] if sheet.gradebook else ["upload.csv"])
    lines += [f"A file that you had edited is now {path}." for path in edited]
    if any(path.name.startswith(("grades.", "upload.")) for path in edited):
        lines.append("Its edits change no mark. Put them in changes.csv, or use `robokit review`.")
    live = [row for row in rows if row.aside not in ("superseded", "set aside")]
    disputed = [row.student.name for row in live if row.is_disputed]
    if disputed:
        lines.append(f"Two decisions disagree for {listed(disputed)}. Choose in `robokit review`.")
    return [
        *sheet.remarks[:_MOST_REMARKS],
        *["The report lists more such decisions."] * (len(sheet.remarks) > _MOST_REMARKS),
        *lines,
        f"Marked {sum(row.counts for row in rows)} of {len(live)}; "
        f"{sum(bool(row.notes) for row in rows)} need a look. "
        f"Open {out / 'report.html'}; grades.csv and feedback/ are beside it.",
    ]


def grades_csv(rows: Sequence[GradeRow]) -> bytes:
    """Return the content of grades.csv."""
    by_lab = sorted(rows, key=lambda row: row.lab)
    ids = list(dict.fromkeys(x.id for row in by_lab for x in row.verdicts))
    last = _LAST if any(row.changes for row in rows) else []
    table = [[*_FIRST, *(f"{id} (exercise)" if id in _FIRST + _LAST else id for id in ids), *last]]
    for row in rows:
        scores = {x.id: f"{x.score:g}" for x in row.verdicts if not x.is_pending}
        cells = [row.student.name, row.file, row.lab, f"{row.score:g}", f"{row.max_score:g}"]
        cells += [row.status, row.automatic.student_id, " ".join(row.notes)]
        cells += [scores.get(x, "") for x in ids]
        cells += [f"{row.automatic.summary.score:g}", _changes(row)] if last else []
        table.append([*map(inert, cells)])
    return Table("grades.csv", table).as_csv(table)


def _changes(row: GradeRow) -> str:
    before = {x.id: "unmarked" if x.is_pending else f"{x.score:g}" for x in row.automatic.verdicts}
    before[TOTAL] = f"{row.automatic.summary.score:g}"
    return " ".join(
        f"{id or 'total'}: "
        + ("unchanged" if change.score is None else f"{before[id]} → {change.score:g}")
        + (f" ({change.comment})." if change.comment else ".")
        for id, change in row.changes.items()
    )
