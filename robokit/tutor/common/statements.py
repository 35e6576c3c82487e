"""A problem as a student reads it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from robokit.engine.typeset.prose import as_markdown


@dataclass(frozen=True, repr=False)
class Statement:
    """A problem's text: typeset with its drawing in a notebook, and plain elsewhere."""

    text: str
    markdown: str
    # How its answers are read: the notation, and each part's name and `Expected`, as JSON.
    reading: Mapping[str, Any] = field(default_factory=dict)
    # In format 2, in place of that: the arguments of another problem that is typed alike.
    twin: Sequence[Any] = ()

    def headed(self, note: str) -> "Statement":
        return replace(
            self, text=f"{note}\n\n{self.text}", markdown=f"**{note}**\n\n{self.markdown}"
        )

    def with_numbers(self, numbers: object) -> "Statement":
        """Add a student's own numbers, which print with their units."""
        line = f"Your numbers: {repr(numbers).splitlines()[0]}."
        markdown = f"{self.markdown}\n\n**{as_markdown(line)}**"
        return replace(self, text=f"{self.text}\n\n{line}", markdown=markdown)

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.markdown
