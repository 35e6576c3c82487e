"""grades.csv."""

from collections.abc import Sequence

from robokit.files.tables import Table, inert
from robokit.staff.grading.rows import TOTAL, GradeRow

_FIRST = ["student", "file", "lab", "score", "max_score", "status", "student_id", "notes"]
_LAST = ["automatic_score", "changes"]  # Only if there are changes.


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
