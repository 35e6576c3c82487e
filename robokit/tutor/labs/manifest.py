"""The part of a lab that gives no answer away: ids, points, hints, ranges and statements.

Students get only this of a private lab, and so does their code while it is being graded.
"""

import json
from dataclasses import asdict, dataclass, field

from robokit.tutor.common.personal import Between
from robokit.tutor.common.statements import Statement
from robokit.tutor.labs.exercises import Definition, InParts

# Format 2 added statements, and 3 how to read their answers. A lab with none is format 1.
_FORMAT = 3


@dataclass(frozen=True)
class Entry:
    """What a student may know about one exercise."""

    points: float
    hints: list[str]
    numbers: dict[str, Between]
    statements: list[Statement] = field(default_factory=list)  # One for each variant.


@dataclass(frozen=True)
class LabManifest:
    """A lab's title and entries, which can be stored without its answers."""

    title: str
    entries: dict[str, Entry]

    @classmethod
    def of(cls, definition: Definition) -> "LabManifest":
        entries = {
            x.id: Entry(x.points, list(x.hints), dict(getattr(x, "numbers", {})))
            for x in definition.exercises
        }
        return cls(definition.title, entries)

    @classmethod
    def with_statements(cls, definition: Definition) -> "LabManifest":
        """With every variant of each problem written out, so that no seed need be given away."""
        sheet = cls.of(definition)
        for x in definition.exercises:
            if isinstance(x, InParts):
                sheet.entries[x.id].statements.extend(map(x.statement, range(x.variants or 1)))
        return sheet

    def to_json(self) -> str:
        stored = {"format": _FORMAT, **asdict(self)}
        if not any(x.statements for x in self.entries.values()):
            stored["format"] = 1
            for entry in stored["entries"].values():
                del entry["statements"]
        return json.dumps(stored, indent=1, ensure_ascii=False) + "\n"

    @classmethod
    def from_json(cls, text: str) -> "LabManifest":
        stored = json.loads(text)
        if stored["format"] > _FORMAT:
            raise ValueError("This lab was made by a newer robokit. Upgrade robokit to open it.")
        entries = {
            id: Entry(
                x["points"],
                x["hints"],
                {k: Between(**v) for k, v in x["numbers"].items()},
                [Statement(**v) for v in x.get("statements", ())],
            )
            for id, x in stored["entries"].items()
        }
        return cls(stored["title"], entries)
