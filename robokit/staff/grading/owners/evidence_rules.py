"""The rules that turn evidence into an owner, or into a reason to hold a file."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from robokit.files.names import letters
from robokit.staff.grading.lists.rosters import Person, Roster
from robokit.staff.grading.owners.claims import Basis, Claim, listed
from robokit.staff.grading.owners.mentions import Mention, PathClue, PathReader
from robokit.staff.grading.owners.typed_ids import TypedIds
from robokit.staff.grading.submissions import Submission


def by_name(clue: PathClue, typed: Sequence[str], ids: TypedIds) -> Claim:
    """Decide by the name: a whole one unless the typed id disagrees, a part if it agrees."""
    roster = ids.roster
    by_id = {person for id in typed for person in roster.with_id(id)}
    mentioned = _in_order({person for x in clue.mentions for person in x.people}, roster)
    if not clue.mentions:
        if len(by_id) == 1 and not clue.unknown:
            return Claim(tuple(by_id), Basis.TYPED_ID)
        why = f"Nobody in {roster.name} is called `{clue.unknown}`." if clue.unknown else ""
        return Claim.held(why or "Neither its name nor its typed id tells whose this is.", by_id)

    named = [x for x in mentioned if all(x in mention.people for mention in clue.mentions)]
    is_whole = any(x.is_whole for x in clue.mentions)
    if not named:
        return Claim.held("Its name fits more than one person.", [*mentioned, *by_id])
    if against := [id for id in typed if ids.contradicts(id, named)]:
        why = f"It is named as {listed(named, 'or')}, but the typed id is `{against[0]}`."
        return Claim.held(why, [*named, *by_id])
    if len(named) == 1 and is_whole:
        return Claim(tuple(named), Basis.NAME)
    if len(by_id) == 1:
        basis = Basis.NAME if len(named) == 1 else Basis.TYPED_ID
        return Claim(tuple(by_id), basis, candidates=tuple(named))
    return Claim.held("Its name is not enough to tell whose this is, nor is its typed id.", named)


def by_system(file: Submission, typed: Sequence[str], ids: TypedIds, paths: PathReader) -> Claim:
    """Decide by the system's own id, if the list has such ids and the name allows it."""
    origin, roster = file.origin, ids.roster
    called, team = roster.called(origin.name), roster.team(origin.name)
    if origin.system == "Blackboard":
        users = next(filter(None, map(roster.with_id, origin.ids)), [])
    else:
        users = (
            roster.numbered(origin.ids[0]) if origin.ids and origin.system == roster.system else []
        )
    # A Moodle team's number is not a participant's, so a team is known by its name alone.
    # Canvas names a group's files with one member's number, and Moodle's default group is no team.
    if origin.system == "Canvas":
        is_a_team = not origin.name.isdecimal() and {*users} <= {*team}
    else:
        is_a_team = bool(origin.ids) if origin.system == "Moodle" else not users
    if team and is_a_team and not called:
        return Claim(tuple(team), Basis.SYSTEM)

    if len(users) == 1:
        if origin.system == "Blackboard" or _is_called(users[0], origin.name, called):
            return Claim(tuple(users), Basis.SYSTEM)
        others = {x for id in typed for x in roster.with_id(id)} | {
            person
            for text in (origin.name, PurePosixPath(origin.original).stem)
            for mention in paths.mentions(text, text)
            for person in mention.people
        }
        why = f"It has the {origin.system} number of {users[0]}, but is named `{origin.name}`."
        if origin.system == "Canvas" and others <= {*users}:  # A group's files bear one's number.
            cure = "If that is a group, list all its members in owners.csv."
            return Claim(tuple(users), Basis.SYSTEM, f"{why} {cure}")
        if others == {*users} and not team:  # As when a list has lost a name's accents.
            return Claim(tuple(users), Basis.SYSTEM, f"{why} Is that the same person?")
        suggested = users if origin.system == "Canvas" else []
        return Claim.held(why, [*suggested, *_in_order(others, roster)])
    if origin.ids and origin.system == roster.system:
        why = f"{origin.system} sent this as `{origin.name}`, with the id {origin.ids[-1]}, "
        why += "which is in the list twice." if users else f"who is not in {roster.name}."
        return Claim.held(why, [*users, *called, *(x for id in typed for x in roster.with_id(id))])

    mentions = [Mention(frozenset(called), True)] if called else []
    mentions = mentions or paths.mentions(origin.name, origin.name)
    is_anonymous = origin.system == "Canvas" and not origin.ids
    return by_name(PathClue(mentions, "" if is_anonymous else origin.name), typed, ids)


def _is_called(person: Person, name: str, called: list[Person]) -> bool:
    """Canvas may drop letters that are not ASCII, and an older Moodle puts the team first."""
    if person in called or letters(name) == letters(person.anonymous) or name == person.number:
        return True
    return not called and any(
        sorted(letters(name)) == sorted(letters(form))
        for whole in person.names
        for form in (
            whole,
            whole.encode("ascii", "ignore").decode(),
            *(f"{team} {whole}" for team in person.teams),
        )
    )


def _in_order(people: set[Person], roster: Roster) -> list[Person]:
    return sorted(people, key=roster.people.index)
