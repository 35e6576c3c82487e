"""Apply the decisions about owners to the files that are here today."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from robokit.staff.grading.decisions.log import NOBODY, Log, Owner
from robokit.staff.grading.decisions.work import FileIndex
from robokit.staff.grading.owners.claims import Claim, listed
from robokit.staff.grading.rows import Student
from robokit.staff.grading.student_lookup import Directory
from robokit.staff.grading.submissions import Submission


@dataclass
class Ownership:
    """What has been decided about one file."""

    history: list[Owner] = field(default_factory=list)
    decisions: list[Owner] = field(default_factory=list)  # Those that stand.
    students: list[Student | None] = field(default_factory=list)  # None stands for nobody.
    doubt: str = ""  # Why the file is held in spite of them.
    is_disputed: bool = False


def assigned_owners(
    log: Log,
    files: Sequence[Submission],
    index: FileIndex,
    claims: Mapping[str, Claim | None],
    directory: Directory,
) -> tuple[dict[str, Ownership], list[str]]:
    """Return each file's ownership by path, and remarks on decisions that have no file."""
    own, earlier = defaultdict(list), defaultdict(list)
    unused = []
    for decision in log.of_kind(Owner):
        same = index.same_file(decision.work)
        for path in same:
            own[path].append(decision)
        later = {*index.by_same_author(decision.work), *index.works.keys() & {decision.work.path}}
        for path in later - {*same}:
            earlier[path].append(decision)
        if not same and not later:
            unused.append(decision)

    found = {}
    for file in files:
        path = file.path
        found[path] = ownership = Ownership([*earlier[path], *own[path]])
        if decisions := log.newest(own[path]):
            _settle(ownership, decisions, directory)
        elif decisions := [x for x in log.newest(earlier[path]) if x.student not in ("", NOBODY)]:
            _extend_to_new_version(ownership, decisions, file, index, claims[path], directory)
    standing = {x.id for x in log.newest(log.of_kind(Owner))}
    gone = [x for x in unused if x.id in standing and x.student not in ("", NOBODY)]
    return found, [f"{x.work.path!r} was given to {x.student}, but is not here now." for x in gone]


def _settle(ownership: Ownership, decisions: list[Owner], directory: Directory) -> None:
    ownership.decisions = [x for x in decisions if not x.is_blank]
    teams: defaultdict[str, dict[Student | None, None]] = defaultdict(dict)
    for decision in ownership.decisions:
        student = None if decision.student == NOBODY else directory.recall(decision.student)
        if student is None and decision.student != NOBODY:
            ownership.doubt = f"It was given to {decision.student}, who is not on the list now."
            return
        teams[decision.team][student] = None
    if len({frozenset(x) for x in teams.values()}) > 1:
        said = listed(f"to {x.student} ({x.by}, {x.when})" for x in ownership.decisions)
        ownership.doubt = f"Two decisions disagree: it was given {said}."
        ownership.is_disputed = True
    elif teams:
        ownership.students = [*next(iter(teams.values()))]


def _extend_to_new_version(
    ownership: Ownership,
    decisions: list[Owner],
    file: Submission,
    index: FileIndex,
    claim: Claim | None,
    directory: Directory,
) -> None:
    """Give a sender's next file the owners of their last one, unless the evidence objects."""
    author = index.works[file.path].author
    by_author = [x for x in decisions if author and x.work.author == author]
    takes_its_name = [x for x in decisions if x.work.path == file.path]
    earlier = Ownership()
    _settle(earlier, by_author or decisions, directory)
    named = {x.person for x in earlier.students if x}
    evident = {*claim.owners} if claim else set()
    if by_author and evident <= named:
        ownership.decisions, ownership.students = earlier.decisions, earlier.students
        ownership.doubt = earlier.doubt
    elif any(not index.same_file(x.work) for x in takes_its_name) and not (
        evident and evident == named
    ):
        whose = listed(x.student for x in takes_its_name)
        ownership.doubt = f"Other work of this name was given to {whose}."
