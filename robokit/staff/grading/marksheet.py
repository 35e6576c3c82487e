"""Everyone's final marks: the automatic ones, with the assistant's decisions on top."""

from collections.abc import Sequence
from itertools import chain

from robokit.staff.grading.decisions.assigned_owners import assigned_owners
from robokit.staff.grading.decisions.hand_marks import HandMarks
from robokit.staff.grading.decisions.log import Log
from robokit.staff.grading.decisions.work import FileIndex
from robokit.staff.grading.lists.gradebooks import Gradebook
from robokit.staff.grading.lists.rosters import Roster
from robokit.staff.grading.notes import add_notes, main_lab
from robokit.staff.grading.owner_rows import final_rows, rows_by_evidence
from robokit.staff.grading.owners import claims_of
from robokit.staff.grading.owners.claims import Claim
from robokit.staff.grading.student_lookup import Directory
from robokit.staff.grading.submissions import GradedClass
from robokit.staff.grading.upload import marks_to_upload


class ClassEvidence:
    """What follows from the class alone, and so is worked out once for any number of decisions."""

    def __init__(self, graded: GradedClass) -> None:
        lists, files = graded.lists, graded.submissions
        self.graded, self.roster = graded, Roster.of(lists.gradebook, lists.roster)
        self.index = FileIndex(files)
        self.claims: Sequence[Claim | None] = [None] * len(files)
        if self.roster:
            self.claims = claims_of(files, self.roster, graded.lab_names)
        self.gradebook = (
            Gradebook(lists.gradebook, lists.lab or "", lists.column) if lists.gradebook else None
        )


class Marksheet:
    """The rows of a class, and its upload, as a log of decisions makes them."""

    def __init__(self, evidence: ClassEvidence, log: Log) -> None:
        self.graded, self.roster, self.log = evidence.graded, evidence.roster, log
        self.gradebook, self.index = evidence.gradebook, evidence.index
        graded, points = self.graded, self.graded.lists.points
        by_evidence = rows_by_evidence(graded.submissions, evidence.claims)
        self.claims = {path: rows[0].claim for path, rows in by_evidence.items()}
        # An owner is looked up among the files as the evidence has them, so that one decision
        # about an owner cannot change what another one means.
        self.owner_directory = Directory(self.roster, chain(*by_evidence.values()))
        self.ownerships, self.remarks = assigned_owners(
            log, graded.submissions, self.index, self.claims, self.owner_directory
        )
        rows = final_rows(graded, self.roster, by_evidence, self.ownerships)
        for row in rows if points else ():
            row.automatic = row.automatic.reweighted(points)
        self.directory = Directory(self.roster, rows)
        self.remarks += HandMarks(log, rows, self.index, self.directory, graded).apply()

        lab = self.gradebook.lab if self.gradebook else main_lab(rows)
        is_expected = 2 * len({x.student for x in rows if x.lab == lab}) > len(
            {x.student for x in rows if x.lab}
        )
        add_notes(rows, graded.labs, lab if self.gradebook or is_expected else "")
        self.upload: dict[int, str] = {}
        if self.gradebook:
            self.upload = marks_to_upload(rows, self.gradebook, graded.lists.replaceable)
        self.rows = sorted(rows, key=lambda x: (x.student.name.casefold(), x.student.key, x.file))
