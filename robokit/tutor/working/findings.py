"""What a diagnosis finds about one step."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

# The keys of slips that are seen in a result itself. A slip's name is only for display.
DEGREES, HALF_TURN, INCOMPLETE = "degrees", "half turn", "incomplete"
MIXED_SOLUTIONS, TRANSPOSED = "mixed solutions", "transposed"


@dataclass(frozen=True)
class Finding:
    """`status` is "right", "wrong", "follows" (from an earlier wrong step), "blank" or "unread"."""

    name: str
    status: str
    remark: str = ""  # It never holds any of the answer.
    slips: Sequence[Any] = ()  # Each `Slip` that would give this value.
    is_incomplete: bool = False  # It is "wrong" only because there is more to list.
    not_carried: Sequence[str] = ()  # The earlier wrong steps that it was not allowed to follow.

    @property
    def suspects(self) -> str:
        """What to say where several slips would give the value."""
        names = "; ".join(slip.name for slip in self.slips)
        return f"More than one known slip gives just this, so it could be any of them: {names}."
