"""The log of decisions: the folder `decisions` of the results, with one small file for each save.

A file is written once and never changed, and its name is a hash of its content. So two tabs never
write the same file, and two copies of the folder are merged by putting their files together.
"""

import getpass
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from robokit.files.writing import check_format, write_if_missing
from robokit.staff.grading.decisions.work import Work, short_hash

FORMAT = 1
NOBODY = "nobody"


def _user() -> str:
    with suppress(OSError, KeyError):  # In a container the user may have no name.
        return getpass.getuser()
    return ""


@dataclass(frozen=True, kw_only=True)
class Decision:
    """What every decision records."""

    id: str
    step: str  # Decisions that were made together share this, and are undone together.
    by: str = field(default_factory=_user)
    at: str = field(default_factory=lambda: datetime.now(UTC).isoformat(timespec="microseconds"))
    replaces: Sequence[str] = ()  # The ids of the earlier decisions that its maker had seen.
    row: str = ""  # The key of its row, if it was typed into a CSV file.

    @property
    def when(self) -> str:
        return f"{datetime.fromisoformat(self.at).astimezone():%Y-%m-%d %H:%M}"


@dataclass(frozen=True, kw_only=True)
class Mark(Decision):
    """A score or a comment. With neither, it brings back the automatic mark."""

    lab: str
    exercise: str  # "" for the total.
    score: float | None
    out_of: float
    comment: str
    work: Work | None  # None for a student who had handed in nothing.
    answer: str = ""  # The hash of the answer that was read.
    students: Sequence[str] = ()  # Whose work it was at that time.
    is_for_one_member: bool = False  # Of a team.
    weights: str = ""  # For a total, a hash of the exercises' points.
    other_files: Sequence[str] = ()  # The answers' hashes of the student's other files, then.

    @property
    def is_blank(self) -> bool:
        return self.score is None and not self.comment

    def blank(self, **fields: Any) -> "Mark":
        return replace(self, score=None, comment="", **fields)

    def __str__(self) -> str:
        score = "" if self.score is None else f"{self.score:g}/{self.out_of:g}"
        return " ".join(filter(None, [score, self.comment])) or "the automatic mark"


@dataclass(frozen=True, kw_only=True)
class Owner(Decision):
    """A student who owns a file, or NOBODY. With no student, the evidence decides again."""

    work: Work
    student: str
    team: str = ""  # Owners with the same one were named together.

    @property
    def is_blank(self) -> bool:
        return not self.student

    def blank(self, **fields: Any) -> "Owner":
        return replace(self, student="", **fields)

    def __str__(self) -> str:
        return f"owner: {self.student or 'as the evidence says'}"


@dataclass(frozen=True, kw_only=True)
class Undo(Decision):
    """Cancels a step. To undo an Undo is to redo that step."""

    target: str


_KINDS: dict[str, type[Decision]] = {"mark": Mark, "owner": Owner, "undo": Undo}
D = TypeVar("D", bound=Decision)


class Log:
    """Every decision so far, oldest first."""

    def __init__(self, decisions: Iterable[Decision] = ()) -> None:
        # A colleague's decision can come twice: from their CSV file, and whole from their log.
        fullest_last = sorted(decisions, key=lambda x: len(x.replaces))
        once = {x.id: x for x in fullest_last}
        self.decisions = sorted(once.values(), key=lambda x: (x.at, x.id))

    def extended(self, more: Iterable[Decision]) -> "Log":
        return Log([*self.decisions, *more])

    def of_kind(self, kind: type[D]) -> list[D]:
        """Those that are undone too."""
        return [x for x in self.decisions if isinstance(x, kind)]

    def is_undone(self, step: str) -> bool:
        return step in self._undone

    def not_undone(self, decisions: Iterable[D]) -> list[D]:
        return [x for x in decisions if x.step not in self._undone]

    def newest(self, decisions: Iterable[D]) -> list[D]:
        """Those that are neither undone nor replaced by another of them.

        For one answer there are several only if their makers had not seen each other's.
        """
        done = self.not_undone(decisions)
        replaced = {id for x in done for id in x.replaces}
        return [x for x in done if x.id not in replaced]

    @cached_property
    def _undone(self) -> set[str]:
        undos = self.of_kind(Undo)
        redone = {x.target for x in undos}  # A redo is never undone: the step is undone again.
        return {x.target for x in undos if x.step not in redone}


class LogFolder:
    """Reads and adds to the log on disk. Each file is read only once."""

    def __init__(self, results: Path) -> None:
        self._folder = results / "decisions"
        self._read: dict[Path, list[Decision]] = {}

    def read(self) -> Log:
        # Folders within it are read too, as when a colleague's is dropped into this one.
        paths = self._folder.rglob("[!.]*.json")
        self._read = {x: self._read.get(x) or [*_decisions_in(x)] for x in paths}
        return Log(x for decisions in self._read.values() for x in decisions)

    def add(self, decisions: Sequence[Decision]) -> None:
        if not decisions:
            return
        kinds = {kind: name for name, kind in _KINDS.items()}
        stored = [{"kind": kinds[type(x)], **asdict(x)} for x in decisions]
        text = json.dumps({"format": FORMAT, "decisions": stored}, indent=1)
        write_if_missing(self._folder / f"{short_hash(text)}.json", f"{text}\n".encode())


def _decisions_in(path: Path) -> Iterator[Decision]:
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] <= FORMAT:
            for fields in stored["decisions"]:
                if fields.get("work"):
                    fields["work"] = Work(**fields["work"])
                yield _KINDS[fields.pop("kind")](**fields)
            return
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(
            f"{path} is damaged. Copy it again from a colleague or a backup, or delete it."
        ) from None
    check_format(stored["format"], FORMAT, path)
