"""A problem as a student reads it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True, repr=False)
class Statement:
    """A problem's text: typeset with its drawing in a notebook, and plain elsewhere."""

    text: str
    markdown: str
    # The arguments for a problem that is not this one, but whose answers are typed alike.
    twin: Sequence[Any] = ()

    def headed(self, note: str) -> "Statement":
        return replace(
            self, text=f"{note}\n\n{self.text}", markdown=f"**{note}**\n\n{self.markdown}"
        )

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return self.markdown
