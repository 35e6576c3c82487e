"""The people in a class, from a roster, a gradebook or both, and the ways to find one."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from robokit.files.names import id_key, letters, spellings, words
from robokit.files.tables import Table, read_table
from robokit.staff.grading.lists.layouts import ListLayout, layout_of, meaning_of, participant

_NOT_PEOPLE = re.compile(r"studenttest|teststudent|.*previewuser|totals?|average|mean|summe")


@dataclass(frozen=True, eq=False)
class Person:
    """One student on a roster or in a gradebook."""

    names: tuple[str, ...]
    ids: tuple[str, ...]  # What a student might type: a number, a login, an email.
    number: str = ""  # Canvas's or Moodle's own, which students seldom know.
    anonymous: str = ""  # What Moodle calls them in blind marking.
    status: str = ""  # Moodle's words for the state of their submission.
    teams: tuple[str, ...] = ()
    row: int | None = field(default=None, kw_only=True)  # In the gradebook.

    @property
    def name(self) -> str:
        return [*self.names, *self.ids, f"{self.anonymous} {self.number}".strip()][0]

    @property
    def id_keys(self) -> set[str]:
        return {id_key(x) for id in self.ids for x in (id, id.partition("@")[0])} - {""}

    def __str__(self) -> str:
        id = next((x for x in (*self.ids, self.number) if x and x not in self.name), "")
        return f"{self.name} ({id})" if id else self.name


def read_list(path: Path, encoding: str | None = None) -> Table:
    """Read a roster or a gradebook. Raise ValueError if it lists nobody."""
    table = read_table(path, meaning_of, encoding)
    if not any(people_in(layout_of(table))):
        raise ValueError(f"{path} lists nobody; expected a name or an id on each line.")
    return table


def check_encoding(table: Table, is_certain: Callable[[Person], bool]) -> list[str]:
    """Return what to say of a list whose encoding was guessed.

    Raise ValueError if a name or id may be misread, unless `is_certain` accepts that person.
    """
    if not table.is_encoding_guessed:
        return []
    people = [x for x in people_in(layout_of(table)) if not "".join(x.names + x.ids).isascii()]
    doubtful = [x for x in people if not is_certain(x)]
    shown = ", ".join(repr(str(x)) for x in (doubtful or people)[:3])
    said = f"{table.name} was read as {table.encoding}" + (f", giving {shown}" if shown else "")
    if doubtful:
        raise ValueError(
            f"{said}. No known heading or name shows that this is right, so nothing was written. "
            f"If it is, give that file and add --encoding {table.encoding}. If not, name another "
            "(Excel in western Europe and America uses cp1252), or save the file as CSV UTF-8."
        )
    return [f"{said}. If that is wrong, add --encoding, as in --encoding cp1252."]


def people_in(layout: ListLayout) -> Iterator[Person]:
    """Yield the students of a list, without rows of totals or test accounts."""
    headings = layout.headings
    for i in range(layout.top + 1, len(layout.table.rows)):
        first, last, whole, ids = (layout.cells(i, x) for x in ("first", "last", "name", "id"))
        if first and not last and not {*words(" ".join(first))} <= {*words(" ".join(whole))}:
            last, whole = whole, []  # Beside a first name, "Name" is the last.
        joined = ", ".join(filter(None, [" ".join(last), " ".join(first[:1])]))
        names = tuple(filter(None, [*whole, joined]))
        number, anonymous = "".join(layout.cells(i, "number")), ""
        if layout.system == "Moodle":
            anonymous, number = participant(number)
        if layout.system in ("Canvas", "Moodle") and not id_key(number).isdecimal():
            continue  # A row of points, or of totals.
        if layout.system in ("Blackboard", "Brightspace") and not ids:
            continue
        is_a_heading = [x.strip() for x in layout.table.rows[i]] == headings  # Lists get joined.
        if is_a_heading or any(_NOT_PEOPLE.fullmatch(letters(x)) for x in names or ids):
            continue
        if letters("".join([*names, *ids, number])):
            yield Person(
                names,
                tuple(x.lstrip("#") for x in ids),
                id_key(number),
                anonymous,
                "".join(layout.cells(i, "status")) if layout.system == "Moodle" else "",
                _teams(layout, i),
                row=i,
            )


def _teams(layout: ListLayout, row: int) -> tuple[str, ...]:
    """Moodle's heading may be in any language, so there any other words may be the team's."""
    if layout.system == "Moodle" and "team" not in layout.meanings:
        return tuple(x for x in layout.cells(row, "") if re.search(r"[^\W\d]", x))
    return tuple(layout.cells(row, "team"))


class Roster:
    """The class. Each look-up returns everyone who fits, so that a doubt can be seen."""

    def __init__(self, people: Iterable[Person], system: str = "", name: str = "") -> None:
        self.people, self.system, self.name = list(people), system, name
        self._index: defaultdict[tuple[str, str], list[Person]] = defaultdict(list)
        for person in self.people:
            keys = {("id", x) for x in person.id_keys} | {("number", person.number)}
            keys |= {("team", letters(x)) for x in person.teams}
            for name in person.names:
                keys |= {("name", x) for x in spellings(name)} | {("word", x) for x in words(name)}
                keys.add(("name", " ".join(sorted(words(name)))))
            for key in keys:
                self._index[key].append(person)

    @classmethod
    def of(cls, gradebook: Table | None, roster: Table | None) -> "Roster | None":
        """One list from the two. Only the gradebook's people keep their rows."""
        lists = []
        for table in filter(None, [gradebook, roster]):
            layout = layout_of(table)
            people = [x if table is gradebook else replace(x, row=None) for x in people_in(layout)]
            lists.append(cls(people if table is gradebook else _once(people), layout.system))
        name = " or ".join(x.name for x in (gradebook, roster) if x)
        if len(lists) < 2:
            return cls(lists[0].people, lists[0].system, name) if lists else None
        return cls(lists[0]._joined_with(lists[1]), lists[0].system, name)

    def with_id(self, text: str) -> list[Person]:
        return self._find("id", id_key(text)) or self._find("id", id_key(text.partition("@")[0]))

    def numbered(self, number: str) -> list[Person]:
        return self._find("number", id_key(number))

    def called(self, name: str) -> list[Person]:
        any_order = " ".join(sorted(words(name)))
        return self._find("name", letters(name)) or self._find("name", any_order)

    def with_word(self, word: str) -> list[Person]:
        return self._find("word", word)

    def team(self, name: str) -> list[Person]:
        members = self._find("team", letters(name))
        spelt = {x for person in members for x in person.teams if letters(x) == letters(name)}
        if len(spelt) > 1:  # As with "Team 1 1" and "Team 11".
            return [x for x in members if name in x.teams]
        return members

    def _find(self, kind: str, key: str) -> list[Person]:
        return self._index.get((kind, key), []) if key else []

    def _joined_with(self, other: "Roster") -> list[Person]:
        """The same person has an id in both lists, or else a name that nobody shares in either."""
        twins = defaultdict(list)
        for person in other.people:
            same = {x for id in person.ids for x in self.with_id(id)}
            same |= {*self.numbered(person.number)} if self.system == other.system else set()
            named = {x for name in person.names for x in self.called(name)}
            if not same and len({x for name in person.names for x in other.called(name)}) == 1:
                same = named
            elif named:  # Ids of two kinds can coincide.
                same &= named
            twins[same.pop() if len(same) == 1 else None].append(person)
        joined = []
        for person in self.people:
            if len(twins.get(person, ())) == 1:
                [twin] = twins.pop(person)
                person = replace(
                    person,
                    names=person.names + twin.names,
                    ids=person.ids + twin.ids,
                    teams=person.teams + twin.teams,
                )
            joined.append(person)
        return joined + [x for others in twins.values() for x in others]


def _once(people: list[Person]) -> list[Person]:
    """A roster may list someone twice. Without an id, though, those may be namesakes."""
    return [*{(x.names, x.ids, x.number) if x.ids else x: x for x in people}.values()]
