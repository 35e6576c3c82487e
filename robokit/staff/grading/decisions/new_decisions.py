"""Make a decision about a row of a marksheet, whether it is typed or comes from `review`."""

from collections.abc import Sequence
from typing import Any

from robokit.files.names import id_key, letters
from robokit.files.tables import number_in
from robokit.staff.grading.decisions.hand_marks import blank_result, weights_hash
from robokit.staff.grading.decisions.log import NOBODY, Mark, Owner
from robokit.staff.grading.decisions.work import answer_hash, short_hash
from robokit.staff.grading.marksheet import Marksheet
from robokit.staff.grading.rows import TOTAL, GradeRow


def new_mark(
    sheet: Marksheet,
    rows: Sequence[GradeRow],
    lab: str,
    exercise: str,
    score: str,
    comment: str,
    **fields: Any,
) -> Mark:
    """Make a mark for the one file that `rows` share. Raise LookupError if it is invalid.

    `fields` are those of a `Decision`, with a `step` at least.
    """
    row, file = rows[0], rows[0].submission
    result = row.automatic if row.lab else blank_result(row.automatic, lab, sheet.graded)
    worth = {x.id: x.max_score for x in result.verdicts} | {TOTAL: result.summary.max_score}
    out_of = worth.get(exercise) or sheet.graded.labs[lab].questions[exercise].points
    students = [x.student for x in rows if x.aside in ("", "superseded")]
    others = [x for x in sheet.rows if x.student in students and x.file not in ("", row.file)]
    others += [x for x in sheet.rows if any(x.may_belong_to(student) for student in students)]
    work = sheet.index.works.get(row.file)
    return Mark(
        id=short_hash(fields["step"], work, exercise, fields.get("replaces")),
        lab=lab,
        exercise=exercise,
        score=_score(score, out_of),
        out_of=out_of,
        comment=comment,
        work=work,
        answer=answer_hash(file, exercise) if file else "",
        students=[sheet.directory.handle(x) for x in rows if x.student in students],
        is_for_one_member=bool(file) and sum(x.file == row.file for x in sheet.rows) > len(rows),
        weights=weights_hash(result),
        other_files=[sheet.index.works[x.file].answers for x in others],
        **fields,
    )


def new_owner(sheet: Marksheet, path: str, student: str, **fields: Any) -> Owner:
    """Make the decision that a file is this student's; with "", that the evidence decides.

    Raises LookupError unless the text names one student, or nobody.
    """
    directory, work = sheet.owner_directory, sheet.index.works[path]
    if letters(student) == NOBODY:
        student = NOBODY
    elif student and (directory.has_a_list or directory.all_for(student)):
        found = directory.find(student)
        if directory.has_a_list and not found.person:
            raise LookupError("That student is not on the list. Give a newer one, or a name on it.")
        if found.person and directory.recall(str(found.person)) == found:
            student = str(found.person)
    return Owner(id=short_hash(fields["step"], work, student), work=work, student=student, **fields)


def lab_named(text: str, own: Sequence[GradeRow], exercise: str, sheet: Marksheet) -> str:
    """Find the lab that a text names, or else the only one that a student's rows allow."""
    labs = sheet.graded.labs
    if text:  # A spreadsheet leaves 1 of 01.
        found = [x for x in labs if letters(x) == letters(text)] or [
            x for x in labs if text[0].isdecimal() and id_key(x.partition("_")[0]) == id_key(text)
        ]
    else:
        found = [*{x.lab for x in own if x.lab}] or [*labs]
        if len(found) > 1 and exercise:
            found = [x for x in found if exercise in labs[x].questions]
        if len(found) > 1 and sheet.gradebook and not any(x.lab for x in own):
            found = [x for x in found if x == sheet.gradebook.lab] or found
    if len(found) != 1:
        raise LookupError(f"Which lab? Those handed in are {', '.join(labs) or 'none'}.")
    return found[0]


def _score(text: str, most: float) -> float | None:
    earned, slash, out_of = text.partition("/")
    score = number_in(earned)
    if text and (
        score is None
        or not 0 <= score <= most
        or earned[0] in "+-"
        or (slash and number_in(out_of) != most)
    ):
        raise LookupError(f"Expected the new score, from 0 to {most:g}.")
    return score
