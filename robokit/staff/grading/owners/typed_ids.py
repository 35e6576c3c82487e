"""What the id typed in a notebook says, for a person or against them."""

import re
from collections.abc import Iterable, Sequence

from robokit.files.names import id_key, id_shape
from robokit.staff.grading.lists.rosters import Person, Roster
from robokit.staff.grading.owners.claims import listed

_ENOUGH_TO_TELL = 5


class TypedIds:
    """A roster may have only emails, where the class types numbers. Then a mismatch is nothing."""

    def __init__(self, roster: Roster, typed: Iterable[str]) -> None:
        self.roster = roster
        ids = {id_key(x): x for x in typed if id_key(x)}.values()
        known = sum(bool(roster.with_id(x)) for x in ids)
        self._are_in_use = 2 * known >= len(ids) > 0
        self._are_of_another_kind = not known and len(ids) >= _ENOUGH_TO_TELL
        self._has_any = known > 0

    def doubt(self, typed: str, owners: Sequence[Person]) -> str:
        if not id_key(typed) or not owners or self._is_theirs(typed, owners):
            return ""
        if others := self.roster.with_id(typed):
            return f"The typed id `{typed}` is that of {listed(others)}. Was the work copied?"
        if self.contradicts(typed, owners) or (self._are_in_use and any(x.ids for x in owners)):
            return f"The typed id `{typed}` is not that of {listed(owners, 'or')}. Is it a slip?"
        return ""

    def contradicts(self, typed: str, people: Sequence[Person]) -> bool:
        """Whether it is another's id, or could be that of someone who is not on the roster."""
        if self._is_theirs(typed, people):
            return False
        # What comes before an @ is taken for an id only once somebody has typed one of these ids.
        own = [x for person in people for x in person.ids if self._has_any or "@" not in x]
        is_alike = id_shape(typed) in {id_shape(x.partition("@")[0]) for x in own}
        return bool(self.roster.with_id(typed)) or (is_alike and not self._are_of_another_kind)

    def _is_theirs(self, typed: str, people: Sequence[Person]) -> bool:
        """A team may type all its ids."""
        found = self.roster.with_id(typed) or self.roster.numbered(typed)
        if not found and len(parts := re.findall(r"[^\s,;&+/]+", typed)) > 1:
            return all(self._is_theirs(x, people) for x in parts)
        return any(x in people for x in found)
