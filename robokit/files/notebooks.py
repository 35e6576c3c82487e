"""Read a notebook: its cells, its code, the labs that it opens and its stamp."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from robokit.files.text import decode

if TYPE_CHECKING:
    from nbformat import NotebookNode

# A comment is matched too, so that a call inside it is passed over.
_LAB_CALL = re.compile(r"""#.*|\b(Lab\()(?:\s*(?:name\s*=\s*)?["']([^"'\n]{1,100})["'])?""")


class SavedCell(NamedTuple):
    """One cell of a notebook. A field that is missing or damaged in the file is empty."""

    cell_type: str
    source: str
    id: str
    outputs: list[Any]


@dataclass(frozen=True)
class SavedNotebook:
    """A notebook as its file holds it."""

    stored: dict[str, Any]  # The file's JSON.
    cells: list[SavedCell]

    @property
    def code(self) -> str:
        """All the code cells, joined."""
        return "\n".join(x.source for x in self.cells if x.cell_type == "code")

    @property
    def labs(self) -> list[str]:
        """The names of the labs that the code opens."""
        return labs_opened_in(self.code)

    @property
    def stamp(self) -> dict[str, Any]:
        """The title, edition and lab that `robokit build` wrote into it; {} if none."""
        match self.stored:
            case {"metadata": {"robokit": dict(stamp)}}:
                return stamp
        return {}

    def as_node(self) -> "NotebookNode":
        """Return a copy that nbformat can write. This does not work in a browser."""
        from nbformat.v4 import to_notebook_json

        try:
            return to_notebook_json(self.stored)
        except (AttributeError, LookupError, TypeError) as error:
            raise ValueError(f"The notebook is damaged: {error}.") from None


def parse_notebook(content: bytes) -> SavedNotebook:
    """Read a notebook from its bytes. Raise ValueError, saying why, if they hold none."""
    text = decode(content).text.lstrip("\ufeff \t\r\n")
    if not text:
        raise ValueError("The file is empty.")
    try:
        stored = json.JSONDecoder(strict=False).raw_decode(text)[0]
    except (ValueError, RecursionError):
        what = "is cut off or damaged" if text.startswith("{") else "is not a notebook"
        raise ValueError(f"The file {what}: it is not whole JSON.") from None
    match stored:
        case {"cells": list(cells)}:
            return SavedNotebook(stored, [_cell(x if isinstance(x, dict) else {}) for x in cells])
    raise ValueError("The file is JSON, but has no cells.")


def load_notebook(path: Path) -> SavedNotebook:
    """Read a notebook from a file. Raise ValueError, naming the file, if it holds none."""
    try:
        return parse_notebook(path.read_bytes())
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def notebook_or_empty(source: Path | bytes) -> SavedNotebook:
    """Read a notebook, or return one with no cells if that cannot be done."""
    try:
        return parse_notebook(source if isinstance(source, bytes) else source.read_bytes())
    except (OSError, ValueError):
        return SavedNotebook({}, [])


def labs_opened_in(code: str) -> list[str]:
    """List the names that this code gives to `Lab`."""
    return [name for _, name in _LAB_CALL.findall(code) if name]


def opens_a_lab(code: str) -> bool:
    """Tell whether this code calls `Lab`, with any argument."""
    return any(call for call, _ in _LAB_CALL.findall(code))


def joined(text: Any) -> str:
    """Join a text that a notebook stores whole, or as a list of its lines."""
    lines = text if isinstance(text, list) else [text]
    return "".join(line for line in lines if isinstance(line, str))


def _cell(stored: dict[str, Any]) -> SavedCell:
    kind, source, id = (joined(stored.get(x)) for x in ("cell_type", "source", "id"))
    outputs = stored.get("outputs")
    return SavedCell(kind, source, id, outputs if isinstance(outputs, list) else [])
