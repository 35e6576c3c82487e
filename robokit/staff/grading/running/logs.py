"""What a notebook said while it ran. Its code could have forged any of it."""

from dataclasses import dataclass, field
from typing import Any

from robokit.staff.grading.worker.jobs import Job, LabSetup, NotebookStep


@dataclass
class RunLog:
    """The messages from one run of a notebook."""

    setup: LabSetup
    student: str | None = None
    reports: dict[str, list[Any]] = field(default_factory=dict)
    checked_as: dict[str, str] = field(default_factory=dict)  # The student id at each check.
    errors: dict[int, str] = field(default_factory=dict)  # By cell.
    lost: dict[int, set[str]] = field(default_factory=dict)  # What those errors left unset.
    stopped: dict[NotebookStep, str] = field(default_factory=dict)  # Why each of these was cut off.
    gave_up: bool = False
    read_a_plot: bool = False  # It used a value from a plot that Pyodide did not draw.

    def note(self, message: dict[str, Any], job: Job) -> None:
        """Keep what has the right form, and no more of it than an honest notebook sends."""
        match message:
            case {"exercise": str(id), "reports": list(reports)} if id in self.setup.probes:
                self.reports[id] = reports[:2]
                if isinstance(student := message.get("student"), str):
                    self.checked_as[id] = student[:200]
            case {"cell": int(cell), "error": str(error)} if cell in job.cells:
                self.errors[cell] = error[:1500]
                if isinstance(lost := message.get("lost"), list):
                    self.lost[cell] = {x[:200] for x in lost[:200] if isinstance(x, str)}
            case {"read_a_plot": True}:
                self.read_a_plot = True
            case {"student": str(student)}:
                self.student = student[:200]
