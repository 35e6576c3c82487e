"""The labs that can be marked in one run, each with its cases for that run's seed."""

import hashlib
import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from robokit.files.course_folders import data_files, handouts, in_edition
from robokit.staff.grading.downloads import SubmittedFile
from robokit.staff.grading.notebooks import Notebook
from robokit.staff.grading.questions import BlankLab
from robokit.staff.grading.results import Result
from robokit.staff.grading.worker.jobs import LabSetup
from robokit.tutor.labs.exercises import Definition
from robokit.tutor.labs.loading import find_definition, our_labs, their_labs, unknown_lab
from robokit.tutor.labs.manifest import LabManifest


@dataclass(frozen=True, eq=False)
class Assignment:
    """One lab, prepared for marking with one seed."""

    definition: Definition  # This stays with the grader.
    setup: LabSetup  # This goes to where the notebook runs.
    seed: int
    edition: str  # Changes when a lecturer changes their lab, and with the convention.
    blank: BlankLab
    convention: str


class LabCatalogue:
    """Finds labs by name, and recognises which lab a file is."""

    def __init__(self, course: Path | None, seed: int, required: str | None = None) -> None:
        """`required` is a DH convention for every notebook. Without it, each has its own."""
        self._course, self._seed, self._required = course, seed, required
        self.names = our_labs() + their_labs(course)
        self.handouts = handouts(course)
        self._assignments: dict[tuple[str, str], Assignment] = {}

    def __getitem__(self, name: str) -> Assignment:
        return self.edition_of(name, "modified")

    def edition_of(self, name: str, convention: str) -> Assignment:
        """Prepare a lab for a notebook in this DH convention, unless the other is required."""
        key = name, self._required or convention
        if key not in self._assignments:
            self._assignments[key] = self._set(*key)
        return self._assignments[key]

    def recognise(self, file: SubmittedFile) -> Result:
        """A result that has the file's lab but no marks yet, or that says why it can have none."""
        if file.notebook is None:
            return Result.unmarked("unreadable", file.why_not_marked)
        try:
            return Result("marked", self._lab_of(file.notebook))
        except LookupError as error:
            unmarked = Result.unmarked("no lab", str(error))
            return replace(unmarked, student_id=file.notebook.typed_id)

    def _lab_of(self, notebook: Notebook) -> str:
        """The lab that the notebook names, or else the one whose answers it holds."""
        named = notebook.named_labs
        if known := [name for name in named if name in self.names]:
            return known[0]
        if named:
            raise LookupError(unknown_lab(named[0], self._course))
        assigned = set(re.findall(r"^(?:def +)?(\w+) *[=(]", notebook.code, re.MULTILINE))
        counts = {name: len(ids & assigned) for name, ids in self._ids.items()}
        best = max(counts, key=counts.__getitem__)
        if counts[best] < 3:
            raise LookupError('No cell opens a lab with rk.Lab("..."). Is this the right notebook?')
        return best

    @cached_property
    def _ids(self) -> dict[str, set[str]]:
        """Kept, because finding a lecturer's lab runs its file."""
        labs = {name: find_definition(name, self._course) for name in self.names}
        return {name: {x.id for x in lab.exercises} for name, lab in labs.items()}

    def _set(self, name: str, convention: str) -> Assignment:
        definition = find_definition(name, self._course, convention)
        convention = definition.convention or convention
        files = {
            place: path.read_bytes()
            for place, path in self.handouts.items()
            if path.suffix != ".ipynb"
        }
        probes = {x.id: x.probe(self._seed) for x in definition.exercises}
        edition = ""
        if self._course and name not in our_labs():
            sources = [*map(Path.read_bytes, data_files(self._course / "labs")), *files.values()]
            edition = hashlib.sha256(b"\0".join(sources)).hexdigest()
        setup = LabSetup(name, LabManifest.of(definition), probes, files)
        if convention == "standard" and definition.standard:
            edition += "standard"
        path = self.handouts.get(f"exercises/{name}.ipynb")
        blank = BlankLab(definition, path and in_edition(path, convention))
        return Assignment(definition, setup, self._seed, edition, blank, convention)
