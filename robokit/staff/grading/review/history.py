"""The decisions behind one card, and which of them undo and redo would change."""

from collections.abc import Sequence

from robokit.staff.grading.decisions.log import Decision, Log, Undo
from robokit.staff.grading.rows import TOTAL, GradeRow


class CardHistory:
    """A question's card has that answer's marks. A whole file's has its totals and its owners."""

    def __init__(self, log: Log, rows: Sequence[GradeRow], exercise: str) -> None:
        found: dict[str, Decision] = {}
        for row in rows:
            owners = row.owner_history if exercise == TOTAL else ()
            found |= {x.id: x for x in (*row.history.get(exercise, ()), *owners)}
        self._log = log
        self.decisions = sorted(found.values(), key=lambda x: (x.at, x.id))
        self.standing = log.newest(self.decisions)

    @property
    def to_undo(self) -> Decision | None:
        return self.standing[-1] if self.standing else None

    @property
    def to_redo(self) -> Undo | None:
        """The last undo on this card, unless a new decision has been made since."""
        steps = {x.step for x in self.decisions}
        since = max((x.at for x in self.standing), default="")
        undos = self._log.not_undone(self._log.of_kind(Undo))
        return next((x for x in undos[::-1] if x.target in steps and x.at > since), None)

    def state_of(self, decision: Decision) -> str:
        """A word for a decision that does not stand; "" for one that does."""
        if self._log.is_undone(decision.step):
            return "undone"
        return "" if decision in self.standing else "replaced"
