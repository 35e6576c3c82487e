"""Put the marks that count into the gradebook, and say of every other why it is not there."""

from collections.abc import Mapping, Sequence

from robokit.files.tables import number_in
from robokit.staff.grading.lists.gradebooks import Gradebook
from robokit.staff.grading.rows import TOTAL, GradeRow


def marks_to_upload(
    rows: Sequence[GradeRow], gradebook: Gradebook, replaceable: Mapping[str, str]
) -> dict[int, str]:
    """Return the marks by gradebook row. One that is there stays unless it is replaceable."""
    marks = {}
    for row in rows:
        person = row.student.person
        if not (row.counts and row.lab == gradebook.lab and person):
            continue
        if person.row is None:
            row.notes.append(f"Not in the {gradebook.system} gradebook. Download that again.")
            continue
        mark, there = gradebook.scaled(row.score, row.max_score), gradebook.held(person.row)
        # The automatic mark is there if it was uploaded before the assistant changed it.
        automatic = gradebook.scaled(row.automatic.summary.score, row.max_score)
        if gradebook.is_locked(person.row) and not _same(there, mark):
            row.notes.append(f"Moodle has locked this grade. To put in {mark}, unlock it there.")
        elif not there or _same(there, mark):
            marks[person.row] = there or mark
        elif number_in(there) is None:
            what = (
                "Excused in the gradebook" if there.upper() == "EX" else f"The cell holds `{there}`"
            )
            if TOTAL not in row.changes or (row.is_changed and row.score):
                row.notes.append(f"{what}, which stays. To put in {mark}, empty that cell.")
        elif _same(there, replaceable.get(gradebook.student_at(person.row), "")) or (
            row.is_changed and _same(there, automatic)
        ):
            marks[person.row] = mark
        else:
            row.notes.append(
                f"The gradebook has {there} already, and it is kept. "
                f"To put in {mark}, empty that cell or give --replace."
            )
    return marks


def _same(cell: str, mark: str) -> bool:
    there, ours = number_in(cell), number_in(mark)
    return there is not None and ours is not None and abs(there - ours) < 0.0051
