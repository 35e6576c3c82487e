"""What a student has practised, in a small file in their own folder; and what to practise next.

The file has a line of JSON for each first try at a part. Lines are only ever added, so two
notebooks can write at once, and a damaged line costs only itself.
"""

import json
import random
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

FILE = "practice-record.jsonl"
_FORMAT = 1
_RECENT = 12  # Parts. Older mistakes are forgiven.


class Try(NamedTuple):
    """A student's first try at one part."""

    topic: str
    problem: str  # Whatever tells it from the topic's other problems.
    part: str
    right: bool


class Standing(NamedTuple):
    """How a student has done on one topic."""

    problems: int = 0
    parts: int = 0  # Of the recent ones.
    right: int = 0

    @property
    def need(self) -> float:
        """1 for a new topic; more if over half of its parts went wrong, and less with practice."""
        return (1 + 2 * (self.parts - self.right)) / (1 + self.parts)


_unsaved: defaultdict[Path, str] = defaultdict(str)


def own_folder() -> Path:
    """Find the student's copy of the course that we are in, or else give the current folder."""
    here = Path.cwd()
    return next((x for x in [here, *here.parents[:2]] if (x / "exercises").is_dir()), here)


def note(attempt: Try) -> None:
    """Append an attempt to the record, unless we are in a course's source folder."""
    folder = own_folder()
    if any((folder / x / "src").is_dir() for x in ("lectures", "solutions")):
        return
    if attempt[:3] not in {x[:3] for x in saved_tries(folder)}:
        append_line(FILE, {"format": _FORMAT, **attempt._asdict()})


def append_line(name: str, entry: Mapping[str, object]) -> None:
    """Add a line of JSON to a file in the student's folder. If that fails, keep it in memory."""
    path, line = own_folder() / name, f"\n{json.dumps(entry)}"  # The line before may be cut short.
    try:
        with path.open("ab") as file:
            file.write(line.encode())
    except OSError as error:
        if not _unsaved[path]:
            why = f"{path} cannot be written ({error.strerror})"
            print(f"{why}, so this practice is remembered only until a restart.", file=sys.stderr)
        _unsaved[path] += line


def saved_text(path: Path) -> str:
    """Read all that `append_line` was given for a file."""
    text = ""
    with suppress(OSError):
        text = path.read_text("utf-8-sig", "replace")
    return text + _unsaved[path]


def entries_in(text: str) -> Iterator[Any]:
    """Yield the JSON of each line that is not damaged."""
    for line in text.splitlines():
        with suppress(ValueError, RecursionError):
            yield json.loads(line)


def standings(tries: Iterable[Try]) -> dict[str, Standing]:
    """Read how the student has done on each topic."""
    by_topic: defaultdict[str, dict[tuple[str, str], bool]] = defaultdict(dict)
    for x in tries:
        by_topic[x.topic].setdefault((x.problem, x.part), x.right)
    found = {}
    for topic, parts in by_topic.items():
        recent = [*parts.values()][-_RECENT:]
        found[topic] = Standing(len({problem for problem, _ in parts}), len(recent), sum(recent))
    return found


def neediest(topics: Iterable[str], tries: Iterable[Try]) -> list[str]:
    """List the topics practised least or got wrong most: all that tie, in their order."""
    found = standings(tries)
    needs = {x: found.get(x, Standing()) for x in topics}
    ranks = {topic: (x.need, -x.problems) for topic, x in needs.items()}
    highest = max(ranks.values(), default=None)
    return [topic for topic, rank in ranks.items() if rank == highest]


def next_topic(topics: Iterable[str]) -> str:
    """Choose one of the topics that the student needs most."""
    return random.SystemRandom().choice(neediest(topics, saved_tries(own_folder())))


def saved_tries(folder: Path) -> list[Try]:
    """Read the record in a student's folder."""
    return [*tries_in_text(saved_text(folder / FILE))]


def tries_in_text(text: str) -> Iterator[Try]:
    """Read the lines of a record."""
    for entry in entries_in(text):
        match entry:
            case {"format": 1, "topic": str(a), "problem": str(b), "part": str(c), "right": d}:
                yield Try(a, b, c, d is True)
