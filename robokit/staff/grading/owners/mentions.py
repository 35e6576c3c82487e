"""Find the people of a roster in the names of a file and of the folders above it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import PurePosixPath
from typing import NamedTuple

from robokit.files.names import id_key, pieces, words
from robokit.staff.grading.downloads.plain import identifying_parts
from robokit.staff.grading.lists.rosters import Person, Roster
from robokit.staff.grading.submissions import Submission

_MOST_PIECES = 12  # In one name or id.
_A_CROWD = 3  # What this many students' files share is not one student's name.


class Mention(NamedTuple):
    """The people whom some words of a path could mean."""

    people: frozenset[Person]  # Several if they are namesakes.
    is_whole: bool  # A whole name or id, with nothing beside it that could make it another's.


class PathClue(NamedTuple):
    """What one path says about who owns its file."""

    mentions: list[Mention]
    unknown: str = ""  # Words that fit nobody, and so may name someone who is not on the roster.


class PathReader:
    """Finds the people of a roster in the paths of one download."""

    def __init__(self, files: Sequence[Submission], roster: Roster, labs: Sequence[str]) -> None:
        self._roster, self._labs = roster, labs
        users = defaultdict(set)
        self._ids_under: defaultdict[PurePosixPath, set[str]] = defaultdict(set)
        for file in files:
            path = PurePosixPath(file.path)
            for piece in {x for part in identifying_parts(path, labs) for x in pieces(part)}:
                users[piece].add(id_key(file.typed_id) or (file.result.lab and file.origin.sender))
            for folder in path.parents:
                self._ids_under[folder] |= {id_key(file.typed_id)} - {""}
        self._common = {
            piece
            for piece, x in users.items()
            if len(x - {""}) >= _A_CROWD and not roster.with_word(piece)
        }
        self.mentions = cache(self._mentions)
        self._named_under: defaultdict[PurePosixPath, Counter[frozenset[Person]]]
        self._named_under = defaultdict(Counter)
        for path in (PurePosixPath(x.path) for x in files if x.result.lab):
            found = self._by_part(path)
            for depth, folder in enumerate(reversed(path.parents)):
                self._named_under[folder].update(x.people for xs in found[depth:] for x in xs)

    def clue(self, file: Submission) -> PathClue:
        """A folder of several students' files says nothing, even if it bears a tutor's name."""
        path = PurePosixPath(file.path)
        parts, found = identifying_parts(path, self._labs), self._by_part(path)
        mentions, unknown = [], ""
        for i, place in enumerate([*reversed(path.parents), path][1:]):
            own = {person for x in found[i] for person in x.people}
            others = [x for x in self._named_under[place] if not x & own]
            if len(others) > 1 and any(parts[i + 1 :]):
                continue
            mentions += found[i]
            if not found[i] and len(self._ids_under[place]) < _A_CROWD:
                unknown = parts[i] if {*pieces(parts[i])} - self._common else unknown
        return PathClue(mentions, unknown)

    def _by_part(self, path: PurePosixPath) -> list[list[Mention]]:
        parts = identifying_parts(path, self._labs)
        return [self.mentions(*pair) for pair in zip(path.parts, parts, strict=True)]

    def _mentions(self, name: str, told: str) -> list[Mention]:
        """`told` is the name without its filler. A surname may be filler, so both are needed."""
        units, found, slight = pieces(name), [], set()
        left = Counter(x for x in pieces(told) if not x.isdecimal() and x not in self._common)
        for size in range(min(len(units), _MOST_PIECES), 0, -1):  # Ann Lee Ek before Ann Lee.
            for i in range(len(units) - size + 1):
                run = units[i : i + size]
                if all(run) and (people := self._spelt(run, told)):
                    found.append(frozenset(people))
                    if _is_a_short_number("".join(run), told):
                        slight.add(found[-1])
                    left -= Counter(run)
                    units[i : i + size] = [""] * size
        if not found:
            fitting = [set(self._roster.with_word(x)) for x in left]
            with_all = set.intersection(*fitting) if fitting else set()
            with_all = with_all or {  # Or the file has a middle name that the list has not.
                person
                for person in set().union(*fitting)
                if any(len(words(x)) > 1 and {*words(x)} <= left.keys() for x in person.names)
            }
            return [Mention(frozenset(with_all), False)] if with_all else []
        known = {x for x in left if any({*self._roster.with_word(x)} & y for y in found)}
        has_no_name = not any(person.names for x in found for person in x)
        is_whole = has_no_name or not left.keys() - known
        return [Mention(x, is_whole and found.count(x) > (x in slight)) for x in found]

    def _spelt(self, run: list[str], told: str) -> list[Person]:
        text = "".join(run)
        is_an_id = len(text) > 2 or not _is_a_short_number(text, told)
        by_id = self._roster.with_id(text) if is_an_id and text in "".join(pieces(told)) else []
        return [*self._roster.called(" ".join(run)), *by_id]


def _is_a_short_number(text: str, told: str) -> bool:
    """It may be the lab's, or a date's, unless it is all that the name says."""
    return text.isdecimal() and len(text) <= 4 and id_key(text) != id_key(told)
