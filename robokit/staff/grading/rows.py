"""The class as rows: one for each student's file, and one for whoever handed in nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from robokit.staff.grading.decisions.log import Mark, Owner
from robokit.staff.grading.lists.rosters import Person
from robokit.staff.grading.owners.claims import Claim
from robokit.staff.grading.results import Result
from robokit.staff.grading.submissions import Submission
from robokit.tutor.common.verdicts import Status, Summary, Verdict

TOTAL = ""  # In place of an exercise's id.


@dataclass(frozen=True)
class Student:
    """The owner of a row, who may or may not be on the list."""

    key: str
    name: str = field(compare=False)
    person: Person | None = field(default=None, compare=False)  # If on a list of the class.

    @classmethod
    def listed(cls, person: Person) -> "Student":
        key = "/".join([person.name, *person.ids, person.number or str(person.row)])
        return cls(key, person.name, person)


@dataclass(frozen=True)
class Change:
    """A mark given by hand, in the points that the exercise has today."""

    score: float | None  # None for a comment alone.
    comment: str
    marks: Sequence[Mark]  # The decisions that it comes from.


@dataclass(eq=False)
class GradeRow:
    """One student's file and its marks, as a row of grades.csv."""

    student: Student
    submission: Submission | None
    automatic: Result
    claim: Claim | None = None  # What the evidence said, if there is a list to weigh it against.
    is_assigned: bool = False  # Whether an assistant has said whose it is.
    aside: str = ""  # Why it does not count: "held", "superseded" or "set aside".
    changes: dict[str, Change] = field(default_factory=dict)
    # By exercise: why a mark that was given by hand cannot count until somebody looks again.
    undecided: dict[str, str] = field(default_factory=dict)
    # The decisions that bear on this row, whether they stand or not. Marks are by exercise.
    history: dict[str, list[Mark]] = field(default_factory=dict)
    owner_history: Sequence[Owner] = ()
    is_disputed: bool = False  # Whether two of them disagree.
    others: list[str] = field(default_factory=list)  # Files that came with it.
    notes: list[str] = field(default_factory=list)

    @property
    def file(self) -> str:
        return self.submission.path if self.submission else ""

    @property
    def lab(self) -> str:
        return self.automatic.lab

    @property
    def status(self) -> str:
        if self.aside and (self.lab or self.aside != "held"):
            return self.aside
        if self.is_waiting:
            return "unfinished"
        return "marked" if self.is_changed else self.automatic.status

    @property
    def counts(self) -> bool:
        return self.status == "marked"

    @property
    def is_changed(self) -> bool:
        return any(x.score is not None for x in self.changes.values())

    @property
    def unmarked(self) -> list[str]:
        """The written answers that wait for a person."""
        if self.given(TOTAL) is not None:
            return []
        return [x.id for x in self.verdicts if x.is_pending]

    @property
    def is_waiting(self) -> bool:
        """Whether a person must still read something before this row has a mark."""
        return bool(self.unmarked or self.undecided)

    @property
    def highest_possible_score(self) -> float:
        """The score if every answer that waits gets full marks."""
        if TOTAL in self.undecided:
            return self.max_score
        waiting = {*self.unmarked, *self.undecided}
        return self.score + sum(x.max_score - x.score for x in self.verdicts if x.id in waiting)

    @property
    def verdicts(self) -> list[Verdict]:
        """With the assistant's marks."""
        return [_changed(x, self.given(x.id)) for x in self.automatic.verdicts]

    @property
    def score(self) -> float:
        total = self.given(TOTAL)
        return Summary("", self.verdicts).score if total is None else total

    @property
    def max_score(self) -> float:
        return self.automatic.summary.max_score

    def may_belong_to(self, student: Student) -> bool:
        """Whether this file is held, and that student is among its likely owners."""
        return self.aside == "held" and bool(self.claim and student.person in self.claim.candidates)

    def given(self, exercise: str) -> float | None:
        return self.changes[exercise].score if exercise in self.changes else None

    def comment(self, exercise: str) -> str:
        return self.changes[exercise].comment if exercise in self.changes else ""


def _changed(verdict: Verdict, score: float | None) -> Verdict:
    if score is None:
        return verdict
    status: Status = "right" if score == verdict.max_score else "partial" if score else "wrong"
    return replace(verdict, score=score, status=status)
