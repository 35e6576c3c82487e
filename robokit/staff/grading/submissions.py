"""All that the reports need, so that `robokit review` can do without the download."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from robokit.files.tables import Table
from robokit.staff.grading.downloads.origins import Origin
from robokit.staff.grading.lists.gradebooks import Gradebook
from robokit.staff.grading.results import Result


@dataclass(frozen=True)
class Submission:
    """One file that was handed in."""

    path: str
    origin: Origin
    result: Result
    is_work: bool = True  # False for a picture, a helper file or a lecture.
    answers: dict[str, str] = field(default_factory=dict)  # The student's own cells, by exercise.
    notes: list[str] = field(default_factory=list)
    fingerprint: str = ""  # A hash of what the student wrote. Format 2 had none.
    pictures: dict[str, list[str]] = field(default_factory=dict)  # As data URLs, by exercise.

    @property
    def typed_id(self) -> str:
        return self.result.student_id


@dataclass(frozen=True)
class ExerciseText:
    """An exercise's points and wording, as the reports show them."""

    points: float
    heading: str
    text: str  # Markdown, by the lab's author.
    rubric: dict[str, float]  # Empty, unless a person marks it.
    problem: dict[str, Any] = field(default_factory=dict)  # What draws a personal `Problem` again.


@dataclass(frozen=True)
class LabText:
    """A lab's title and its questions."""

    title: str
    questions: dict[str, ExerciseText]
    is_personal: bool


@dataclass(frozen=True)
class Lists:
    """The options that an output folder remembers, so that a later run need not repeat them."""

    roster: Table | None = None
    gradebook: Table | None = None
    column: str | None = None
    lab: str | None = None
    points: dict[str, float] = field(default_factory=dict)
    course: str | None = None
    convention: str | None = None
    # The gradebook's marks that --replace was given for, by student.
    replaceable: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class GradedClass:
    """The stored record of a class: its files, its labs and its lists."""

    submissions: list[Submission]
    labs: dict[str, LabText]
    lab_names: list[str]  # Of all the labs that a file might be named after.
    lists: Lists

    def as_stored(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> "GradedClass":
        def submission(x: dict[str, Any]) -> Submission:
            origin = Origin(**x["origin"] | {"ids": tuple(x["origin"]["ids"])})
            return replace(Submission(**x), origin=origin, result=Result.from_stored(x["result"]))

        def lab(x: dict[str, Any]) -> LabText:
            questions = {id: ExerciseText(**question) for id, question in x["questions"].items()}
            return replace(LabText(**x), questions=questions)

        lists = stored["lists"]
        tables = {x: lists[x] and Table(**lists[x]) for x in ("roster", "gradebook")}
        if stored.get("replace_marks"):  # Format 2 kept the option, and not the marks.
            tables["replaceable"] = Gradebook(
                tables["gradebook"], lists["lab"], lists["column"]
            ).marks_by_student()
        return cls(
            [*map(submission, stored["submissions"])],
            {name: lab(x) for name, x in stored["labs"].items()},
            stored["lab_names"],
            Lists(**lists | tables),
        )
