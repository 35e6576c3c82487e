"""The class as rows, one a submission, with notes where a person should take a look."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from robokit.grading.class_lists import ClassList, Person
from robokit.grading.results import Result
from robokit.grading.students import Student
from robokit.labs.personal import normal_id


@dataclass
class Row:
    student: Student
    file: str
    result: Result
    superseded: bool = False
    notes: list[str] = field(default_factory=list)

    @property
    def status(self) -> str:
        return "superseded" if self.superseded else self.result.status

    @property
    def counts(self) -> bool:
        return self.status == "marked"


def review(rows: list[Row], roster: ClassList | None, personal: set[str]) -> list[Row]:
    """Choose among a student's files, add notes, and add a row for whoever is missing.

    `personal` names the labs that have personal numbers.
    """
    for row in rows:
        row.notes += row.result.doubts + ["Handed in late."] * row.student.late
    people = people_of(rows, roster) if roster else {}
    _keep_the_best(rows, people)
    _check_ids([row for row in rows if row.counts and row.result.lab in personal], people)
    _check_labs(rows)
    if roster:
        for row in rows:
            if row.student not in people:
                row.notes.append(f"Nobody in {roster.path.name} matches this student alone.")
        present = set(people.values())
        absent = Result.unmarked("missing", "Nothing was handed in.")
        rows = rows + [
            Row(Student(f"row {x.row}", x.name), "", absent, notes=[*absent.doubts])
            for x in roster.people
            if x not in present
        ]
    return sorted(rows, key=lambda row: (row.student.name.casefold(), row.student.key, row.file))


def people_of(rows: list[Row], roster: ClassList) -> dict[Student, Person]:
    """The id typed in a notebook is the last resort: anyone can type anyone's."""
    students = [row for row in rows if row.file]
    found = {row.student: person for row in students if (person := roster.find(row.student))}
    claims = defaultdict(set)
    for row in students:
        if row.student not in found and (person := roster.find_text(row.result.student_id)):
            claims[person].add(row.student)
    taken = set(found.values())
    return found | {x.pop(): who for who, x in claims.items() if len(x) == 1 and who not in taken}


def main_lab(rows: list[Row]) -> str:
    """The lab that most students handed in; "" if there is no such one."""
    ranked = Counter(row.result.lab for row in rows if row.counts).most_common(2)
    return ranked[0][0] if len({count for _, count in ranked}) == len(ranked) > 0 else ""


def _keep_the_best(rows: list[Row], people: dict[Student, Person]) -> None:
    """Dates do not survive a download, so of one student's files the highest mark counts."""
    copies = defaultdict(list)
    for row in rows:
        if row.counts:
            copies[people.get(row.student, row.student), row.result.lab].append(row)
    for files in copies.values():
        best = max(files, key=lambda row: (row.result.summary.score, not row.student.late))
        for row in files:
            row.superseded = row is not best
        if len(files) > 1:
            best.notes.append(f"The highest mark of this student's {len(files)} files for the lab.")


def _check_ids(rows: list[Row], people: dict[Student, Person]) -> None:
    users: defaultdict[str, dict[object, str]] = defaultdict(dict)
    for row in rows:
        who = people.get(row.student, row.student)
        users[normal_id(row.result.student_id)][who] = row.student.name
    for row in rows:
        id, who = normal_id(row.result.student_id), people.get(row.student, row.student)
        if not id:
            row.notes.append("The student id is blank, so the numbers are not personal.")
        elif len(users[id]) > 1:
            others = [name for other, name in users[id].items() if other != who]
            more = f" and {len(others) - 3} more" if len(others) > 3 else ""
            row.notes.append(f"The student id is shared with {', '.join(others[:3])}{more}.")


def _check_labs(rows: list[Row]) -> None:
    lab = main_lab(rows)
    have_it = {row.student for row in rows if row.result.lab == lab}
    for row in rows:
        if lab and row.counts and row.student not in have_it:
            row.notes.append(f"Most of the class handed in {lab}, and this is another lab.")
