"""Who gets a paper, and the key that each one's problems are drawn from."""

import re
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from robokit.files.names import id_key, words
from robokit.staff.grading.lists.rosters import Person, Roster, check_encoding, read_list
from robokit.tutor.common.personal import digest


class Candidate(NamedTuple):
    """A student who sits the exam."""

    name: str
    id: str  # "" if the roster gives none.
    key: str  # The same however a spreadsheet has rewritten the id, and whatever the row.

    @property
    def file(self) -> str:
        """Safe on any disk, and different for each key."""
        stem = re.sub("[^a-z0-9]+", "-", self.key).strip("-")[:40]
        is_plain = stem == self.key and not re.fullmatch(r"con|prn|aux|nul|(com|lpt)\d", stem)
        return stem if is_plain else f"{stem or 'student'}-{digest(self.key) % 16**6:06x}"


def candidates(roster: Path, encoding: str | None = None) -> tuple[list[Candidate], list[str]]:
    """List the students in the roster's order, and any remarks on how it was read."""
    table = read_list(roster, encoding)
    # A misread name or id would change the paper that is drawn from it.
    remarks = check_encoding(table, lambda x: bool(id := _candidate(x).id) and id.isascii())
    people = Roster.of(None, table)
    by_key: defaultdict[str, list[Candidate]] = defaultdict(list)
    for candidate in map(_candidate, people.people if people else ()):
        by_key[candidate.key].append(candidate)
    for first, *others in by_key.values():
        if others:
            shared = f"the id {first.id}" if first.id else "a name, and have no id"
            raise ValueError(
                f"In {roster}, {first.name!r} and {others[0].name!r} share {shared}, so they would "
                "get one paper. Give each an id of their own."
            )
    return [first for first, *_ in by_key.values()], remarks


def _candidate(person: Person) -> Candidate:
    id = next((x for x in (*person.ids, person.number) if re.search(r"\w", x)), "")
    key = (id_key(id) or "0") if id else " ".join(sorted(words(person.name)))
    return Candidate(person.names[0] if person.names else "", id, key)
