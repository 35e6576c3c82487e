"""The class report and each student's feedback, as pages that need no other file."""

import re
from collections import Counter, defaultdict
from statistics import mean, median
from typing import Any

from robokit.staff.grading.marksheet import Marksheet
from robokit.staff.grading.reports.templates import render
from robokit.staff.grading.rows import GradeRow, Student
from robokit.tutor.common.personal import digest
from robokit.tutor.common.verdicts import Verdict

_BANDS = 10
_MOST_MISTAKES = 12
# A result's own words about such a file are for the marker.
_NOT_MARKED = {
    "unreadable": "This file could not be read as a notebook. Marks come from the .ipynb file.",
    "no lab": "This notebook is not one of the labs that were being marked.",
}


def class_pages(sheet: Marksheet, seed: int) -> dict[str, bytes]:
    """Return the class report and each student's feedback page, by path."""
    by_student, by_lab = defaultdict(list), defaultdict(list)
    for row in sheet.rows:
        if row.file or row.changes:
            by_student[row.student].append(row)
        if row.lab and row.status in ("marked", "unfinished"):
            by_lab[row.lab].append(row)
    links = {student: f"feedback/{_file_name(student)}.html" for student in by_student}
    pages = {links[x]: feedback_page(x.name, own, sheet) for x, own in by_student.items()}
    labs = [_statistics(by_lab[lab]) for lab in sorted(by_lab)]
    report = render(
        "report",
        rows=sheet.rows,
        labs=labs,
        links=links,
        seed=seed,
        points=sheet.graded.lists.points,
        remarks=sheet.remarks,
    )
    return pages | {"report.html": report.encode(errors="replace")}


def feedback_page(name: str, rows: list[GradeRow], sheet: Marksheet) -> bytes:
    """Return one student's page, as UTF-8."""
    said = {row: about_the_file(row, sheet) for row in rows}
    page = render("feedback", name=name, rows=rows, labs=sheet.graded.labs, said=said)
    return page.encode(errors="replace")


def about_the_file(row: GradeRow, sheet: Marksheet) -> list[str]:
    """List why a file has no mark and which points were changed, for the student."""
    said = [_NOT_MARKED[row.automatic.status]] if row.automatic.status in _NOT_MARKED else []
    questions = sheet.graded.labs[row.lab].questions if row.lab else {}
    for id, points in sheet.graded.lists.points.items():
        if id in questions and points != questions[id].points:
            what = f"is worth {points:g} points, not {questions[id].points:g}"
            what = what if points else "was dropped, and does not count"
            said.append(f"For the whole class, the exercise `{id}` {what}.")
    return said


def _file_name(student: Student) -> str:
    """Safe on any system. The digits keep namesakes apart."""
    words = "_".join(re.findall(r"[^\W_]+", student.name))[:50]
    return f"{words or 'student'}-{digest(student.key) % 16**8:08x}"


def _statistics(rows: list[GradeRow]) -> dict[str, Any]:
    scores, out_of = [row.score for row in rows], rows[0].max_score
    bands = Counter(min(int(_BANDS * score / out_of + 1e-9), _BANDS - 1) for score in scores)
    by_exercise: defaultdict[str, list[Verdict]] = defaultdict(list)
    made_by: defaultdict[str, set[Student]] = defaultdict(set)
    seen_in: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for row in rows:
        for verdict in row.verdicts:
            by_exercise[verdict.id].append(verdict)
            if name := verdict.mistake:
                name = f"{verdict.id}: {name}" if verdict.option else name
                made_by[name].add(row.student)
                seen_in[name][verdict.id] = verdict.message
    exercises = [
        {
            "id": id,
            "share": mean(x.score / x.max_score for x in verdicts),
            "statuses": Counter(x.status for x in verdicts),
        }
        for id, verdicts in by_exercise.items()
    ]
    commonest = sorted(made_by, key=lambda name: (-len(made_by[name]), name))[:_MOST_MISTAKES]
    return {
        "title": rows[0].automatic.title,
        "count": len(rows),
        "mean": round(mean(scores), 1),
        "median": round(median(scores), 1),
        "out_of": out_of,
        "bands": [bands[i] for i in range(_BANDS)],
        "exercises": sorted(exercises, key=lambda exercise: exercise["share"]),
        "mistakes": [(name, len(made_by[name]), seen_in[name]) for name in commonest],
    }
