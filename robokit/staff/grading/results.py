"""The marks for one notebook."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from robokit.tutor.common.verdicts import Summary, Verdict


@dataclass(frozen=True)
class Result:
    """`status` is "marked", or else why not: "unreadable", "no lab" or "missing"."""

    status: str
    lab: str = ""
    title: str = ""
    student_id: str = ""  # As typed in the notebook, for personal numbers.
    verdicts: list[Verdict] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)  # For the student: cells that failed.
    doubts: list[str] = field(default_factory=list)  # For the marker: reasons to take a look.
    timed_out_at: float = 0  # The time limit, if some cell ran into it.
    lacked_something: bool = False  # A package or a file, which may be there next time.

    @classmethod
    def unmarked(cls, status: str, why: str) -> "Result":
        return cls(status, problems=[why], doubts=[why])

    @property
    def summary(self) -> Summary:
        return Summary(self.title, self.verdicts)

    def reweighted(self, points: Mapping[str, float]) -> "Result":
        """With other points for some exercises, and without those that have none."""
        verdicts = []
        for verdict in self.verdicts:
            if worth := points.get(verdict.id, verdict.max_score):
                score = round(verdict.score * worth / verdict.max_score, 2)
                verdicts.append(replace(verdict, score=score, max_score=worth))
        return replace(self, verdicts=verdicts)

    def as_stored(self) -> dict[str, Any]:
        return asdict(self) | {"verdicts": [verdict.as_stored() for verdict in self.verdicts]}

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> "Result":
        return replace(cls(**stored), verdicts=[Verdict.from_stored(x) for x in stored["verdicts"]])
