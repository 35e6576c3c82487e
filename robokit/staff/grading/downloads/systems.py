"""Read the names that Canvas, Moodle, Blackboard and Brightspace give to what was handed in.

Which system made a download is decided once, from all its names. Each reader gets the names of
the files and folders, and returns an Origin for those that it knows.
"""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from pathlib import PurePosixPath

from robokit.files.names import id_key
from robokit.files.text import decode
from robokit.staff.grading.downloads.files import File
from robokit.staff.grading.downloads.origins import Origin
from robokit.staff.grading.downloads.plain import identifying_words
from robokit.staff.grading.lists.rosters import Roster

_Names = Mapping[str, File]  # Each name, with a file that has it in its path.

_CANVAS = re.compile(
    r"(?:(?P<late_anon>LATE_)?anon_(?P<anon>[^\W_]+)|(?P<name>\S*?)(?P<late>_(?i:late))?"
    r"_(?P<id>[1-9]\d*))_(?:(?P<upload>[1-9]\d*)_(?P<original>.+)|(?:text|link)\.html)"
)
_MOODLE = re.compile(r"(?P<name>.+?)(?:_(?P<id>\d*))?_assignsubmission_[a-z]+_?(?P<original>.*)")
_BLACKBOARD = re.compile(
    r"(?P<stem>(?P<who>.+?)_(?P<word>[^\W\d_]+)_(?P<time>\d{4}(?:-\d\d){5}))(?:_(?P<original>.+)|\.txt)"
)
_BRIGHTSPACE = re.compile(
    r"(?P<id>\d+-\d+) - (?P<name>.+?) - (?P<time>.*?\d.*?)(?: - (?P<original>.+))?"
)


def system_origins(
    files: Sequence[File], typed_ids: Mapping[PurePosixPath, str], roster: Roster | None
) -> dict[PurePosixPath, Origin]:
    """Return the origin of each file that the system named. `typed_ids` is by notebook."""
    names = {part: file for file in files for part in file.path.parts}
    readings = [
        {x.path: origin for x in files if (origin := _outermost(x.path, known))}
        for known in (
            _moodle(names),
            _blackboard(names),
            _brightspace(names),
            _canvas(names, roster),
        )
    ]
    best = max(readings, key=len)
    senders = {x.sender: x.system for x in best.values()}
    # Emailed files may have been added. Canvas's names are the easiest to hit on by chance.
    others_allowed = len(senders) - 1 if "Canvas" in senders.values() else 4 * len(senders)
    is_plain = len(typed_ids.keys() - best.keys()) > others_allowed
    return {} if is_plain or _merges_students(best, typed_ids) else best


def _outermost(path: PurePosixPath, known: Mapping[str, Origin]) -> Origin | None:
    """Whatever lies below the system's name is the student's own, whatever it looks like."""
    for i, part in enumerate(path.parts):
        if origin := known.get(part):
            original = PurePosixPath(origin.original, *path.parts[i + 1 :])
            return replace(origin, original=original.as_posix())
    return None


def _merges_students(
    origins: Mapping[PurePosixPath, Origin], typed_ids: Mapping[PurePosixPath, str]
) -> bool:
    """Any name with two numbers in it looks like Canvas's, such as robots_1_20260001_Ann."""
    ids: defaultdict[str, set[str]] = defaultdict(set)
    for path, origin in origins.items():
        if origin.system == "Canvas":
            ids[origin.sender] |= {id_key(typed_ids.get(path, ""))} - {""}
    return sum(len(x) > 1 for x in ids.values()) > len(ids) / 2


def _canvas(names: _Names, roster: Roster | None) -> dict[str, Origin]:
    found = {}
    uploads, called = defaultdict(set), defaultdict(set)
    for text in names:
        if not (match := _canvas_name(text, roster)):
            continue
        user = match["id"] or f"anon {match['anon']}"
        found[text] = Origin(
            f"Canvas {user}",
            match["name"] or user,
            "Canvas",
            (match["id"],) if match["id"] else (),
            match["original"] or "",
            match["upload"] or "",
            late=bool(match["late"] or match["late_anon"]),
        )
        uploads[match["upload"] or text].add(user)
        called[f"Canvas {user}"].add(match["name"])
    # An upload and a user each have a number of their own. So these are not Canvas's names:
    # ann_7_2026_lab beside bo_8_2026_lab, or ann_2026_11_30 beside bo_2026_12_01.
    return {
        text: x
        for text, x in found.items()
        if len(uploads[x.upload or text]) == 1 and len(called[x.sender]) == 1
    }


def _canvas_name(text: str, roster: Roster | None) -> dict[str, str] | None:
    """Split a name into its parts. A group's name may end in a number, as team_1 does.

    In team_1_5101_90001_lab the user may then be 1 or 5101, since a file's own name may start with
    a number too. The roster decides. Failing that, the lengths of the two numbers do.
    """
    if not (match := _CANVAS.fullmatch(text)):
        return None
    first = match.groupdict("")
    readings = [first]
    if first["id"] and (more := re.fullmatch(r"([1-9]\d*)_(.+)", first["original"])):
        group = {"name": f"{first['name']}_{first['id']}", "id": first["upload"]}
        readings.append(first | group | {"upload": more[1], "original": more[2]})
    if len(first["name"]) > 2 and not identifying_words(first["name"]):  # As in lab_1_20260001_Ann.
        readings = readings[1:] if first["name"].lower().endswith("group") else []

    def merit(reading: dict[str, str]) -> tuple[bool, bool, bool]:
        users = roster.numbered(reading["id"]) if roster else []
        named = roster.team(reading["name"]) + roster.called(reading["name"]) if roster else []
        user, upload = len(reading["id"]), len(reading["upload"])
        is_likely = user <= upload and not (user < 3 and upload > 3)
        return any(x in named for x in users), bool(users), is_likely

    return max(readings, key=merit, default=None)


def _moodle(names: _Names) -> dict[str, Origin]:
    """The number is a participant's, or in a team assignment a group's."""
    return {
        text: Origin(
            f"Moodle {match['id']} {match['name']}",
            match["name"].strip("_"),
            "Moodle",
            (match["id"],) if match["id"] else (),
            match["original"],
        )
        for text in names
        if (match := _MOODLE.fullmatch(text))
    }


def _blackboard(names: _Names) -> dict[str, Origin]:
    """A name starts TITLE_USERNAME, and either may hold underscores."""
    matches = {
        text: match
        for text in names
        if (match := _BLACKBOARD.fullmatch(text))
        and (match["word"] == "attempt" or f"{match['stem']}.txt" in names)
    }
    senders, receipts = defaultdict(set), {}
    for text, match in matches.items():
        senders[names[text].path.parts[: names[text].path.parts.index(text)]].add(match["who"])
        if not match["original"]:
            receipts[match["who"]] = _receipt(names[text])
    titles = {
        who: _shared_words(together) if len(together) > 1 else None
        for together in senders.values()
        for who in together
    }
    found = {}
    for text, match in matches.items():
        parts, (name, username) = match["who"].split("_"), receipts.get(match["who"], ("", ""))
        # What all the names share is the title, though its end may be the usernames' start.
        last_start = len(parts) - 1 if titles[match["who"]] is None else titles[match["who"]]
        usernames = ["_".join(parts[i:]) for i in range((last_start or 0) + 1)]
        if username and match["who"].endswith(username):
            usernames = [username]
        found[text] = Origin(
            f"Blackboard {usernames[-1]}",
            name or usernames[-1],
            "Blackboard",
            tuple(usernames),
            match["original"] or "",
            match["time"],
        )
    return found


def _shared_words(names: set[str]) -> int:
    """How many they all start with."""
    columns = zip(*(x.split("_")[:-1] for x in names), strict=False)
    return len([*takewhile(lambda words: len({*words}) == 1, columns)])


def _receipt(file: File) -> tuple[str, str]:
    """The name and the username on its first line."""
    with suppress(ValueError):
        if match := re.match(r"\W*\w+: *(.*) \((.+)\)", decode(file.content()).text[:1000]):
            return match[1], match[2]
    return "", ""


def _brightspace(names: _Names) -> dict[str, Origin]:
    """Neither of its numbers is in the gradebook, so only the name tells who this is."""
    return {
        text: Origin(
            f"Brightspace {match['id']} {match['name']}",
            match["name"],
            "Brightspace",
            original=match["original"] or "",
            upload=match["time"],
        )
        for text in names
        if (match := _BRIGHTSPACE.fullmatch(text))
    }
