"""Tell students apart in a folder that people arranged themselves, with no list to go by."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import PurePosixPath

from robokit.files.names import id_key, letters
from robokit.staff.grading.downloads.origins import Origin

_GAP = r"[\s_.-]"
_SUFFIX = re.compile(r"(\.ipynb)?(\.[a-z][a-z0-9]{0,4})?$", re.IGNORECASE)
_FILLER = re.compile(
    r"\((?:copy )?\d{1,3}\)|\.ipynb_checkpoints|(?<![^\W_])(?:"
    rf"(?:labs?|hw|homework|assignment|ex|week|try|attempt|part){_GAP}?\d{{0,2}}|"
    rf"(?:section|tutorial|class){_GAP}?(?:[a-z]|\d{{1,2}})?|(?:mon|tues|wednes|thurs|fri)day|"
    rf"tutors?|group(?:{_GAP}(?:[a-z]|\d{{1,2}}))?|"
    r"v\d\d?|copy(?: of)?\d*|untitled\d*|final|draft|fixed|late|old|new(?= folder)|folder|"
    r"checkpoint|submissions?|solution|answers|notebook|exercises|lectures|src|work|downloads|"
    r"robokit|course"
    r")(?![^\W_])",
    re.IGNORECASE,
)


@lru_cache(maxsize=100_000)
def identifying_words(name: str, labs: tuple[str, ...] = ()) -> str:
    """Remove from a file's or folder's name the words that cannot be a name or an id."""
    for lab in labs:
        name = re.sub(re.escape(lab).replace("_", _GAP), " ", name, flags=re.IGNORECASE)
    name = re.sub(r"[(\[][\s_.-]*[)\]]", " ", _FILLER.sub(" ", name))
    return re.sub(rf"{_GAP}*\s{_GAP}*", " ", name).strip(" _.-")


def identifying_parts(path: PurePosixPath, labs: Sequence[str]) -> list[str]:
    """Return the `identifying_words` of each folder in a path, and of the file."""
    folders = [re.sub(r"(?i)\.zip$", "", x) for x in path.parent.parts]
    return [
        identifying_words(x, tuple(labs)) for x in [*folders, _SUFFIX.sub("", path.name, count=1)]
    ]


def plain_origins(
    typed_ids: Mapping[PurePosixPath, str], labs: Sequence[str]
) -> dict[PurePosixPath, Origin]:
    """Give each file an origin. Two share a sender only if names and typed ids agree."""
    parts = {path: identifying_parts(path, labs) for path in typed_ids}
    senders = {}
    for path, typed in typed_ids.items():
        said = [letters(x) for x in parts[path] if x]
        # Files called "lab" and "lab (1)" are as likely two students'.
        is_known = said and (id_key(typed) or parts[path][-1])
        senders[path] = "/".join([*said, id_key(typed)]) if is_known else str(path)

    users = defaultdict(set)
    for path, sender in senders.items():
        for part in parts[path]:
            users[letters(part)].add(sender)
    counts = Counter({part: len(x) for part, x in users.items()})
    return {
        path: Origin(senders[path], _name(path, parts[path], typed_ids[path], counts))
        for path in typed_ids
    }


def _name(path: PurePosixPath, parts: list[str], typed: str, users: Counter[str]) -> str:
    """The parts of its path that fewest other students share."""
    parts = list(dict.fromkeys(filter(None, parts)))
    fewest = min((users[letters(x)] for x in parts), default=0)
    own = [x for x in parts if users[letters(x)] == fewest]
    with_id = [x for x in own if len(letters(typed)) > 2 and letters(typed) in letters(x)]
    return "/".join(with_id[:1] or own) or _SUFFIX.sub("", str(path), count=1)
