"""The part of a lab that gives no answer away: ids, points, hints and the ranges of numbers.

Students get only this of a private lab, and so does their code while it is being graded.
"""

import json
from dataclasses import asdict, dataclass

from robokit.labs.exercises import Definition, Number
from robokit.labs.personal import Between

_FORMAT = 1


@dataclass(frozen=True)
class Entry:
    points: float
    hints: list[str]
    numbers: dict[str, Between]


@dataclass(frozen=True)
class Sheet:
    title: str
    entries: dict[str, Entry]

    @classmethod
    def of(cls, definition: Definition) -> "Sheet":
        entries = {
            x.id: Entry(x.points, list(x.hints), dict(x.numbers) if isinstance(x, Number) else {})
            for x in definition.exercises
        }
        return cls(definition.title, entries)

    def to_json(self) -> str:
        return json.dumps({"format": _FORMAT, **asdict(self)}, indent=1, ensure_ascii=False) + "\n"

    @classmethod
    def from_json(cls, text: str) -> "Sheet":
        stored = json.loads(text)
        if stored["format"] > _FORMAT:
            raise ValueError("This lab was made by a newer robokit. Upgrade robokit to open it.")
        entries = {
            id: Entry(x["points"], x["hints"], {k: Between(**v) for k, v in x["numbers"].items()})
            for id, x in stored["entries"].items()
        }
        return cls(stored["title"], entries)
