"""Find the student that the assistant means, by a name or by any id."""

from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches

from robokit.files.names import id_key, letters
from robokit.staff.grading.lists.rosters import Roster
from robokit.staff.grading.owners.claims import listed
from robokit.staff.grading.rows import GradeRow, Student


class Directory:
    """The roster's word comes first, then grades.csv's, and last the ids that students typed."""

    def __init__(self, roster: Roster | None, rows: Iterable[GradeRow]) -> None:
        self._roster, self.has_a_list = roster or Roster([]), roster is not None
        self._known: defaultdict[tuple[str, str], dict[Student, None]] = defaultdict(dict)
        self._names = {x.name for x in self._roster.people}
        for row in rows:
            if row.submission and row.aside != "set aside":
                origin, is_sender = row.submission.origin, not row.is_assigned
                keys = [("file", row.file), ("name", letters(row.student.name))]
                keys += [("name", id_key(x)) for x in (origin.name, *origin.ids[-1:]) if is_sender]
                for key in [*keys, ("typed", id_key(row.automatic.student_id))]:
                    self._known[key][row.student] = None
                self._names.add(row.student.name)

    def find(self, text: str) -> Student:
        """Raises LookupError, with the cure."""
        found = self.all_for(text)
        if len(found) > 1:
            choices = listed([x.person or x.name for x in found], "or")
            raise LookupError(f"That could be {choices}. Give an id, or the file's name.")
        if not found:
            close = get_close_matches(text, self._names, n=1)
            guess = f"Did you mean {close[0]!r}?" if close else "Give one from grades.csv."
            raise LookupError(f"Nobody has the name or id {text!r}. {guess}")
        return found[0]

    def recall(self, handle: str) -> Student | None:
        """The student that a stored decision names; None if they have left the class."""
        found = self.all_for(handle)
        if not self.has_a_list:
            return found[0] if len(found) == 1 else Student(f"named {letters(handle)}", handle)
        if not found and handle.endswith(")"):  # Their name may have changed, but not their id.
            id = handle[:-1].rpartition(" (")[2]
            found = [*map(Student.listed, self._roster.with_id(id))]
        return found[0] if len(found) == 1 and found[0].person else None

    def all_for(self, text: str) -> list[Student]:
        roster = self._roster
        name, bracket, id = text.rstrip(")").rpartition(" (")  # As the reports write a namesake.
        people = [*roster.called(text), *roster.with_id(text), *roster.numbered(text)]
        if bracket and not people:
            people = [x for x in roster.with_id(id) + roster.numbered(id) if x.name == name]
        tiers = [
            self._known.get(("file", text), {}),
            dict.fromkeys(map(Student.listed, people)),
            self._known.get(("name", letters(text)), {})
            or self._known.get(("name", id_key(text)), {}),
            self._known.get(("typed", id_key(text)), {}),
        ]
        return [*next(filter(None, tiers), {})] if letters(text) else []

    def handle(self, row: GradeRow) -> str:
        """A text that finds this row's student, and nobody else."""
        person = row.student.person
        texts = [str(person), person.name, *person.ids, person.number] if person else []
        texts += [row.student.name] * (row.aside != "held") + [row.file]
        return next((x for x in texts if self.all_for(x) == [row.student]), row.student.name)
