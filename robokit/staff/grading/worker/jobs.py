"""What the grader sends in. It goes as pickle, which is safe in this direction only."""

from dataclasses import dataclass
from typing import NamedTuple

from robokit.tutor.labs.manifest import LabManifest
from robokit.tutor.labs.probes import Probe


class NotebookStep(NamedTuple):
    """What has a time limit: a cell, or the trial of one answer in that cell."""

    cell: int  # Counted from 1, over all cells. 0 is the end of the notebook.
    exercise: str = ""


@dataclass(frozen=True, eq=False)
class LabSetup:
    """A lab as it is set to the whole class."""

    name: str
    sheet: LabManifest
    probes: dict[str, Probe]
    files: dict[str, bytes]  # Data that the lab reads, by its path in a student's folder.


class Job(NamedTuple):
    """A notebook to run: its code, the steps to skip and its helper files."""

    cells: dict[int, str]
    skipped: frozenset[NotebookStep]
    helpers: dict[str, bytes]  # The student's own files, by their path from the notebook's folder.
