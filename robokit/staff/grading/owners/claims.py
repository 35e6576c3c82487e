"""What the evidence says about one file."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from robokit.engine.typeset import prose
from robokit.staff.grading.lists.rosters import Person


class Basis(Enum):
    """The kind of evidence that decided who owns a file."""

    SYSTEM = auto()  # The course's site vouches for it.
    NAME = auto()  # The file's name fits one person.
    TYPED_ID = auto()  # Only the id in the notebook decides, and anyone can type anyone's.


@dataclass(frozen=True)
class Claim:
    """The owners of a file by the evidence, or the reason for doubt."""

    owners: tuple[Person, ...]  # Several for a team; none if the file is held.
    basis: Basis | None
    doubt: str = ""
    candidates: tuple[Person, ...] = ()  # For whoever must decide.
    unconfirmed: Person | None = None  # The owner, if the assistant trusts the typed id.

    @classmethod
    def held(cls, why: str, candidates: Iterable[Person] = ()) -> "Claim":
        return cls((), None, why, tuple(dict.fromkeys(candidates)))


def listed(people: Iterable[object], word: str = "and") -> str:
    """Name a few people in a phrase, and count the rest."""
    names = [*map(str, people)]
    more = [f"{len(names) - 3} more"] if len(names) > 4 else names[3:]
    return prose.listed(names[:3] + more, word)
