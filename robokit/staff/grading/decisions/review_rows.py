"""The rows that `review` writes for its decisions, and those decisions again from such rows.

A row's code says which work was read. So an assistant's changes.csv is enough for a colleague to
merge their marks, even if the colleague's download is newer.
"""

from dataclasses import replace

from robokit.files.tables import number_in
from robokit.staff.grading.decisions.csv_files import Row, with_code
from robokit.staff.grading.decisions.log import Mark, Owner
from robokit.staff.grading.decisions.work import Work, answer_hash
from robokit.staff.grading.marksheet import Marksheet


def cells_for(decision: Mark | Owner, student: str = "") -> dict[str, str]:
    """Return the row for a decision. `student` is whoever owns the marked work today."""
    work = decision.work or Work("", "", "", "")
    code = [decision.id, decision.step, work.content or work.answers, work.author]
    if isinstance(decision, Owner):
        cells = {"file": work.path, "student": decision.student}
    else:
        cells = {
            "student": student or [*decision.students, work.path][0],
            "lab": decision.lab,
            "exercise": decision.exercise,
            "score": "" if decision.score is None else f"{decision.score:g}",
            "comment": decision.comment,
        }
        code += [decision.answer, decision.weights, f"{decision.out_of:g}"]
    return with_code(cells | {"by": decision.by}, code)


def decision_from(row: Row, sheet: Marksheet) -> Mark | Owner:
    """Recover the decision from a row that `review` wrote in another folder."""
    id, step, content, author, *rest = row.code
    work = _work_read(row, content, author, sheet) if content else None
    if not rest:
        assert work
        student = row["student"]
        return Owner(id=id, step=step, by=row["by"], work=work, student=student, team=step)
    answer, weights, out_of = rest
    mark = Mark(
        id=id,
        step=step,
        by=row["by"],
        lab=row["lab"],
        exercise=row["exercise"],
        score=number_in(row["score"]),
        out_of=float(out_of),
        comment=row["comment"],
        work=work,
        answer=answer,
        students=[row["student"]],
        weights=weights,
    )
    # It replaces the marks that this same file has for other work. Any others stand beside it.
    rows = [x for x in sheet.rows if work and x.file == work.path and x.submission]
    lapsed = [
        x.id
        for own in rows
        for x in own.history.get(mark.exercise, ())
        if own.submission and x.answer != answer_hash(own.submission, mark.exercise)
    ]
    return replace(mark, replaces=lapsed)


def _work_read(row: Row, content: str, author: str, sheet: Marksheet) -> Work:
    """The file with that content here, or else a `Work` that will find it if it comes."""
    equal = [x for x in sheet.index.works.values() if content in (x.content, x.answers)]
    equal = [x for x in equal if x.author == author] or equal * (not author)
    if len(equal) > 1:
        student = sheet.directory.recall(row["student"])
        named = {row["file"], row["student"]} | {x.file for x in sheet.rows if x.student == student}
        equal = [x for x in equal if x.path in named]
    return equal[0] if equal else Work(row["file"], author, content, content)
