"""Apply the marks that were given by hand to the rows of today's class.

A mark counts for the file that was read, whoever owns that now. It also counts for the same
student's other files while they have the same answer. Where the answer is different, the mark has
lapsed, and the student waits until somebody has looked.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from robokit.staff.grading.decisions.log import NOBODY, Log, Mark, Owner
from robokit.staff.grading.decisions.work import FileIndex, answer_hash, short_hash
from robokit.staff.grading.owners.claims import listed
from robokit.staff.grading.results import Result
from robokit.staff.grading.rows import TOTAL, Change, GradeRow, Student
from robokit.staff.grading.student_lookup import Directory
from robokit.staff.grading.submissions import GradedClass
from robokit.tutor.common.verdicts import Verdict


def weights_hash(result: Result) -> str:
    """Hash each exercise's points, on which the meaning of a total depends."""
    return short_hash([(x.id, float(x.max_score)) for x in result.verdicts])


def blank_result(result: Result, lab: str, graded: GradedClass) -> Result:
    """Make the result of an unanswered lab, for work that is missing or unreadable."""
    text = graded.labs[lab]
    verdicts = [Verdict(id, "blank", 0, x.points) for id, x in text.questions.items()]
    blank = replace(result, lab=lab, title=text.title, verdicts=verdicts)
    return blank.reweighted(graded.lists.points)


class HandMarks:
    """Fills in each row's `changes`, `history` and `undecided`, and adds rows for work on paper."""

    def __init__(
        self,
        log: Log,
        rows: list[GradeRow],
        index: FileIndex,
        directory: Directory,
        graded: GradedClass,
    ) -> None:
        self._log, self._rows, self._index = log, rows, index
        self._directory, self._graded = directory, graded
        self._of_file: defaultdict[str, list[GradeRow]] = defaultdict(list)
        self._of_student: defaultdict[Student, list[GradeRow]] = defaultdict(list)
        for row in rows:
            self._of_file[row.file].append(row)
            self._of_student[row.student] += [row] * (row.aside != "set aside")
        self._owners = log.newest(log.of_kind(Owner))
        self._standing = {x.id for x in log.newest(log.of_kind(Mark)) if not x.is_blank}
        self._read: defaultdict[GradeRow, set[str]] = defaultdict(set)  # Marks on this very file.
        self._unused: list[Mark] = []

    def apply(self) -> list[str]:
        """Return a remark on each mark that has no work here."""
        for mark in self._log.of_kind(Mark):
            rows = self._rows_for(mark) if mark.lab in self._graded.labs else []
            for row in rows:
                row.history.setdefault(mark.exercise, []).append(mark)
            if not rows and mark.id in self._standing:
                self._unused.append(mark)
        for row in self._rows:
            self._apply_to(row)
        self._choose_among_files()
        self._wait_for_held_files()
        return [
            f"The mark for {listed(x.students or [x.work.path if x.work else ''])} "
            f"({x.exercise or 'total'}: {x}) is kept, but that student or file is not here now."
            for x in self._unused
        ]

    def _rows_for(self, mark: Mark) -> list[GradeRow]:
        """The rows of the file that was read, and of its owners' other files for that lab."""
        paths = self._index.same_file(mark.work, even_if_renamed=True) if mark.work else []
        read = [row for path in paths for row in self._of_file[path]]
        if read:
            students = [x.student for x in read if x.aside != "set aside"]
        else:
            students = self._owners_of_absent_work(mark)
        if mark.is_for_one_member:
            member = self._directory.recall(mark.students[0])
            read = [x for x in read if x.student == member]
            students = [x for x in students if x == member]
        if not mark.work and mark.id in self._standing:
            read = [row for x in students if (row := self._row_on_paper(x, mark.lab))]
        for row in read:
            self._read[row].add(mark.id)
            if not row.lab and mark.id in self._standing:
                row.automatic = blank_result(row.automatic, mark.lab, self._graded)
        others = [x for student in students for x in self._of_student[student]]
        return [x for x in dict.fromkeys([*read, *others]) if x.lab in ("", mark.lab)]

    def _owners_of_absent_work(self, mark: Mark) -> list[Student]:
        names = list(mark.students)
        if work := mark.work:
            given = [x.student for x in self._owners if x.work == work and not x.is_blank]
            versions = [x for y in self._index.by_same_author(work) for x in self._of_file[y]]
            if NOBODY in given:
                return []
            if versions and not given:
                return [x.student for x in versions if x.aside != "set aside"]
            names = given or names
        return [student for x in names if (student := self._directory.recall(x))]

    def _row_on_paper(self, student: Student, lab: str) -> GradeRow | None:
        """The row for a mark that has no file; None if the student has handed in since."""
        own = self._of_student[student]
        if any(x.file and x.lab in ("", lab) for x in own):
            return None
        if row := next((x for x in own if x.lab in ("", lab)), None):
            return row
        row = GradeRow(student, None, Result("missing"), aside="held" * any(x.aside for x in own))
        own.append(row)
        self._rows.append(row)
        return row

    def _apply_to(self, row: GradeRow) -> None:
        worth = {x.id: x.max_score for x in row.automatic.verdicts} | {TOTAL: row.max_score}
        lapsed: dict[str, list[Mark]] = {}
        for exercise in row.history.keys() & worth.keys():  # A dropped exercise has no mark.
            marks = row.history[exercise]
            fitting = self._log.newest(x for x in marks if row.lab and self._fits(x, row))
            if given := [x for x in fitting if not x.is_blank]:
                self._set(row, exercise, given, worth[exercise])
            elif not fitting and row.file:
                newest = [x for x in self._log.newest(marks) if x.score is not None]
                if marks := [x for x in newest if not self._was_passed_over(row, x)]:
                    lapsed[exercise] = marks
        for exercise, marks in sorted(lapsed.items()):
            # Whoever gave this work a total has seen it all. After a mark for missing work, a
            # mark for any answer shows that somebody has seen the work that came.
            if TOTAL not in row.changes and not (row.changes and not any(x.work for x in marks)):
                row.undecided[exercise] = _lapse_note(marks[-1])

    def _fits(self, mark: Mark, row: GradeRow) -> bool:
        if mark.id in self._read[row]:
            return True
        if row.submission is None:
            return mark.work is None
        return mark.answer == answer_hash(row.submission, mark.exercise)

    def _was_passed_over(self, row: GradeRow, mark: Mark) -> bool:
        """Whether this file was already here when another one was given the mark."""
        return self._index.works[row.file].answers in mark.other_files

    def _set(self, row: GradeRow, exercise: str, marks: Sequence[Mark], worth: float) -> None:
        scored = [(x, x.score / x.out_of) for x in marks if x.score is not None]
        what = f"`{exercise}`" if exercise else "the total"
        if len({round(share, 4) for _, share in scored}) > 1:
            row.is_disputed = True
            said = listed(f"{x.score:g}/{x.out_of:g} ({x.by}, {x.when})" for x, _ in scored)
            row.undecided[exercise] = (
                f"Two decisions disagree about {what}: {said}. "
                "Choose in `robokit review`, or delete one of their rows."
            )
            return
        score = None
        if scored:
            mark, share = scored[-1]
            # Nothing and everything mean the same with any weights. Other totals do not.
            weights = weights_hash(row.automatic)
            if not exercise and 0 < share < 1 and all(x.weights != weights for x, _ in scored):
                row.undecided[exercise] = (
                    f"The points have changed since the total was set to {mark.score:g}/"
                    f"{mark.out_of:g}. Set it again, or accept the automatic total."
                )
                return
            score = mark.score if mark.out_of == worth else round(share * worth, 2)
        comment = " ".join(dict.fromkeys(x.comment for x in marks if x.comment))
        row.changes[exercise] = Change(score, comment, marks)

    def _choose_among_files(self) -> None:
        """Dates do not survive a download, so of one student's files the highest mark counts."""
        copies = defaultdict(list)
        for row in self._rows:
            if row.lab and not row.aside:
                copies[row.student, row.lab].append(row)
        for files in (x for x in copies.values() if len(x) > 1):
            best = max(files, key=lambda row: self._merit(row, files))
            for row in files:
                row.aside = "" if row is best else "superseded"

    def _wait_for_held_files(self) -> None:
        """A file that came after a student was marked by hand may be their new work."""
        held = [x for x in self._rows if x.aside == "held" and x.file]
        for row in (x for x in self._rows if x.is_changed and not x.aside):
            marks = [x for change in row.changes.values() for x in change.marks]
            for file in (
                x for x in held if x.may_belong_to(row.student) and x.lab in ("", row.lab)
            ):
                if not any(self._was_passed_over(file, x) for x in marks):
                    note = f"`{file.file}` came after their mark was given, and may be theirs."
                    row.undecided.setdefault(TOTAL, f"{note} Say whose it is.")

    def _merit(self, row: GradeRow, files: Sequence[GradeRow]) -> tuple[object, ...]:
        """The most that a file may earn; of equals the finished, punctual, saved and later one."""
        assert row.submission
        marks = [x for file in files for change in file.changes.values() for x in change.marks]
        is_read = any(x.id in self._read[row] for x in marks)
        score = row.highest_possible_score
        if not is_read and any(self._was_passed_over(row, x) for x in marks):
            # A marker who lowers a mark does not mean an older file to count in its place.
            is_lowered = any(x.is_changed and x.score < x.automatic.summary.score for x in files)
            score = -1 if is_lowered else row.score
        origin, is_saved = row.submission.origin, "-checkpoint." not in row.file
        is_finished = not row.is_waiting
        later = len(origin.upload), origin.upload
        return score, is_finished, is_read, not origin.late, is_saved, later


def _lapse_note(mark: Mark) -> str:
    given = f"{mark.score:g}/{mark.out_of:g}"
    if not mark.work:
        what = f"Work has come since the mark {given} was given for none"
    elif mark.exercise:
        what = f"The answer to `{mark.exercise}` has changed since it was marked {given}"
    else:
        what = f"The work has changed since its total was set to {given}"
    return (
        f"{what}, so that mark does not count. Look at the new work. Then mark or accept it in "
        "`robokit review`, or add a row with a new comment to changes.csv."
    )
