"""What a lab's checks and its score table showed when its notebook was saved."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from robokit.files.notebooks import SavedCell, joined

OUTPUT_FORMAT = 1  # Of the metadata that a notebook saves with a check or a score table.

# The wording of releases 1.0.0 and 2.0.0. These do not follow any change to our messages.
_OLD_TOTAL = re.compile(r"^Total +(\d+(?:\.\d+)?)(?:\+\?)?/\d", re.MULTILINE)
_OLD_CHECK = re.compile(r"\W ([A-Za-z ]{1,30}): (\w+), (\d+(?:\.\d+)?|\?)/[\d.]+ points")
_OLD_MISTAKE = re.compile(r"^Known mistake: (.+?)\. ", re.MULTILINE)


@dataclass
class SavedChecks:
    """The scores and the known mistakes that one saved notebook shows."""

    total: float = 0  # In the last score table.
    scores: dict[str, float | None] = field(default_factory=dict)  # None for a mark yet to come.
    untried: set[str] = field(default_factory=set)
    mistakes: dict[str, list[str]] = field(default_factory=dict)  # By exercise, with repeats.
    is_from_newer_release: bool = False  # Then some of its outputs could not be read.

    @property
    def score(self) -> float:
        return round(sum(filter(None, self.scores.values())), 2)


def saved_checks(cells: list[SavedCell]) -> SavedChecks:
    """Read the scores from the outputs of these cells.

    The file may hold anything at all, so whatever is not as we wrote it is passed over.
    """
    found = SavedChecks()
    for text, metadata in _outputs(cells):
        record = metadata if "format" in metadata else _from_old_text(text) | metadata
        match record:
            case {"format": int(number)} if number > OUTPUT_FORMAT:
                found.is_from_newer_release = True
            case {"total": total} if _is_score(total):
                found.total = float(total)
            case {"id": str(id), "status": status, "score": score, "mistakes": list(names)}:
                if score is None or _is_score(score):
                    found.scores[id] = score
                    found.mistakes[id] = [*map(str, names)]
                    (found.untried.add if status == "blank" else found.untried.discard)(id)
    return found


def _is_score(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 1e9


def _from_old_text(text: str) -> dict[str, Any]:
    """Make the record of an output of release 1.0.0 or 2.0.0, whose score is only in its text."""
    if total := _OLD_TOTAL.search(text):
        return {"total": float(total[1])}
    if not (check := _OLD_CHECK.match(text)):
        return {}
    word, id, score = check.groups()
    return {
        "id": id,
        "status": "blank" if word == "Not attempted" else "attempted",
        "score": None if score == "?" else float(score),
        "mistakes": _OLD_MISTAKE.findall(text),
    }


def _outputs(cells: list[SavedCell]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Give the text of each output, and our part of its metadata."""
    for cell in cells:
        for output in cell.outputs:
            text, metadata = "", {}
            match output:
                case {"data": {"text/plain": lines}} | {"text": lines}:
                    text = joined(lines)[:20_000]
            match output:
                case {"metadata": {"robokit": dict(ours)}}:
                    metadata = ours
            yield text, metadata
