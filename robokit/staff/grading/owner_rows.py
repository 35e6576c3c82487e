"""Give each file its rows: by the assistant's decision, or else by the evidence."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import PurePosixPath

from robokit.files.names import letters
from robokit.staff.grading.decisions.assigned_owners import Ownership
from robokit.staff.grading.downloads.plain import identifying_parts
from robokit.staff.grading.lists.rosters import Roster
from robokit.staff.grading.owners.claims import Claim
from robokit.staff.grading.results import Result
from robokit.staff.grading.rows import GradeRow, Student
from robokit.staff.grading.submissions import GradedClass, Submission


def rows_by_evidence(
    files: Sequence[Submission], claims: Sequence[Claim | None]
) -> dict[str, list[GradeRow]]:
    """Return each file's rows by its path, before any assistant's decision."""
    rows = {}
    for file, claim in zip(files, claims, strict=True):
        students = [*map(Student.listed, claim.owners)] if claim else []
        aside = "held" if claim and not students else ""
        rows[file.path] = [
            GradeRow(x, file, file.result, claim, aside=aside) for x in students or [_sender(file)]
        ]
    return rows


def final_rows(
    graded: GradedClass,
    roster: Roster | None,
    by_evidence: Mapping[str, list[GradeRow]],
    ownerships: Mapping[str, Ownership],
) -> list[GradeRow]:
    """Apply the assistants' decisions to the rows, and add one for each missing student."""
    rows = []
    for file in graded.submissions:
        own, decided = by_evidence[file.path], ownerships[file.path]
        claim = own[0].claim
        if decided.doubt:
            people = [*claim.owners, *claim.candidates] if claim else []
            held = Claim.held(decided.doubt, people)
            own = [GradeRow(_sender(file), file, file.result, held, aside="held")]
        elif decided.students:
            own = [
                GradeRow(x or _sender(file), file, file.result, claim, True, "set aside" * (not x))
                for x in decided.students
            ]
        for row in own:
            row.owner_history, row.is_disputed = decided.history, decided.is_disputed
        rows += own
    rows = _without_extras(rows, graded.lab_names)
    present = {row.student for row in rows if row.aside != "set aside"}
    absent = Result("missing")
    everyone = map(Student.listed, roster.people if roster else ())
    return rows + [GradeRow(x, None, absent) for x in everyone if x not in present]


def _sender(file: Submission) -> Student:
    return Student(f"from {file.origin.sender}", file.origin.name)


def _without_extras(rows: list[GradeRow], labs: Sequence[str]) -> list[GradeRow]:
    """A picture or a lecture needs no row if it came with a lab. It is listed in that lab's row."""

    def homes(row: GradeRow) -> list[object]:
        """Where it would be at home: with its student, its sender, or a folder's only sender."""
        assert row.submission
        found: list[object] = [row.student]
        if row.submission.origin.system:
            return [*found, row.submission.origin.sender]
        if not (row.student.person or row.is_assigned) or row.submission.is_work:
            path = PurePosixPath(row.file)
            parts = [*map(letters, identifying_parts(path, labs))]
            found.append((*filter(None, parts[:-1]), path.stem, "twin"))  # As lab.py is.
            found += [
                tuple(filter(None, parts[:n])) for n in range(len(parts), 0, -1) if parts[n - 1]
            ]
        return found

    hosts = defaultdict(list)
    works = [row for row in rows if row.submission and row.submission.is_work]
    for row in works:
        for home in homes(row):
            hosts[home].append(row)
    kept = list(works)
    for row in rows:
        if not row.submission or row.submission.is_work:
            continue
        home = next((x for x in homes(row) if x in hosts), None)
        near = hosts.get(home, [])
        if isinstance(home, tuple) and len({x.student for x in near}) > 1:
            near = []  # A folder of several students: this may be all that one more handed in.
        for host in near:
            if row.file not in host.others:
                host.others.append(row.file)
        if not near:
            kept.append(row)
            hosts[row.student].append(row)
    return kept
