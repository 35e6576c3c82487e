"""What a student has typed and done, as text under keys such as "practice/dh/…|answer:table".

A browser keeps it in its storage. A notebook keeps it in a file with a line of JSON for each
change. Lines are only ever added, so two notebooks can write at once.
"""

import time
from collections.abc import Iterator, Mapping, Sequence

from robokit.tutor.practice.record import Try, append_line, entries_in, own_folder, saved_text

FILE = "practice-work.jsonl"
_FORMAT = 1


class SavedWork:
    """The entries of the problem `id`. `everything` has those of all problems, the oldest first."""

    def __init__(self, everything: Mapping[str, str], other_tries: Sequence[Try] = ()) -> None:
        self.everything, self.id = dict(everything), ""
        self.other_tries = other_tries  # From the practice record of the student's notebooks.
        self.changes: dict[str, str] = {}

    def __getitem__(self, field: str) -> str:
        return self.everything.get(f"{self.id}|{field}", "")

    def __setitem__(self, field: str, value: str) -> None:
        if self[field] != value:
            self.everything[f"{self.id}|{field}"] = self.changes[f"{self.id}|{field}"] = value

    def count(self, field: str) -> int:
        """Read an entry that is a whole number. Anything else counts as 0."""
        return int(self[field]) if self[field].isdecimal() and len(self[field]) < 20 else 0

    def starting_with(self, start: str) -> dict[str, str]:
        """Return this problem's entries whose fields start so, by the rest of the field."""
        return {
            x[len(start) :]: y
            for id, x, y in self.entries()
            if id == self.id and x.startswith(start)
        }

    def entries(self) -> Iterator[tuple[str, str, str]]:
        """Yield the problem, the field and the value of every entry."""
        for key, value in self.everything.items():
            id, _, field = key.partition("|")
            yield id, field, value


def load_work() -> dict[str, str]:
    """Read the work that notebooks have kept in the student's folder."""
    found: dict[str, str] = {}
    for entry in entries_in(saved_text(own_folder() / FILE)):
        match entry:
            case {"format": 1, "key": str(key), "value": str(value)}:
                found.pop(key, None)  # It is now the newest.
                found[key] = value
    return found


def save_work(changes: Mapping[str, str]) -> None:
    """Add changes to the file in the student's folder."""
    for key, value in changes.items():
        append_line(FILE, {"format": _FORMAT, "key": key, "value": value, "at": int(time.time())})
