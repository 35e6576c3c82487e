"""The order in which a class is reviewed: those who need a look, then question by question."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from robokit.staff.grading.decisions.log import Decision, Log, Undo
from robokit.staff.grading.marksheet import Marksheet
from robokit.staff.grading.rows import TOTAL, GradeRow
from robokit.staff.grading.submissions import ExerciseText
from robokit.tutor.common.verdicts import Verdict

_WORST_FIRST = ["written", "wrong", "partial", "blank", "right"]


class Card(NamedTuple):
    """One screenful: a file, or a student who has none."""

    file: str
    student: str  # The key, if there is no file.

    @classmethod
    def of(cls, row: GradeRow) -> "Card":
        return cls(row.file, "" if row.file else row.student.key)

    def rows(self, sheet: Marksheet) -> list[GradeRow]:
        """Several for a team."""
        return [row for row in sheet.rows if Card.of(row) == self]


class Pile(NamedTuple):
    """A group of cards that are reviewed together, such as the answers to one question."""

    title: str
    lab: str
    exercise: str
    cards: list[Card]
    waiting: Collection[Card]
    marked: Collection[Card] = ()  # By hand.
    question: ExerciseText | None = None


def piles_of(sheet: Marksheet, flagged: Sequence[Card]) -> list[Pile]:
    """Sort the class into piles. `flagged` holds the cards that have ever needed a look."""
    rows, present = sheet.rows, {*map(Card.of, sheet.rows)}
    waiting = {Card.of(row) for row in rows if needs_a_look(row)}
    piles = [Pile("Need a look", "", TOTAL, [x for x in flagged if x in present], waiting)]
    for lab, text in sheet.graded.labs.items():
        own = [x for x in rows if x.lab == lab and x.file and _is_to_be_read(x)]
        for id, question in text.questions.items():
            places = {
                Card.of(x): _place(y) for x in own for y in x.automatic.verdicts if y.id == id
            }
            title = f"{lab}: {question.heading}" if len(sheet.graded.labs) > 1 else question.heading
            live = [x for x in own if x.aside != "superseded"]
            unmarked = {Card.of(x) for x in live if id in x.unmarked or id in x.undecided}
            marked = {Card.of(x) for x in own if id in x.changes}
            if places:
                cards = sorted(places, key=lambda card: (places[card], card))
                piles.append(Pile(title, lab, id, cards, unmarked, marked, question))
    marked = {Card.of(x) for x in rows if TOTAL in x.changes}
    return [*piles, Pile("Everyone", "", TOTAL, sorted(present), (), marked)]


def _is_to_be_read(row: GradeRow) -> bool:
    """A superseded file stays if it was marked itself, so that its mark can be changed."""
    marks = [x for marks in row.history.values() for x in marks]
    was_read = any(x.work and x.work.path == row.file for x in marks)
    return row.aside in ("", "held") or (row.aside == "superseded" and was_read)


def needs_a_look(row: GradeRow) -> bool:
    """Tell whether a row needs a look for any reason but a written answer."""
    return len(row.notes) > bool(row.unmarked)


def _place(verdict: Verdict) -> tuple[int, str]:
    """The same mistakes come together, so that they are treated alike."""
    return _WORST_FIRST.index(verdict.status), verdict.mistake


def with_ticks(rubric: Mapping[str, float], met: Collection[str], remark: str) -> str:
    """Put a rubric's ticks into a comment, where the student sees them too."""
    return " ".join([*(f"[{'✓' if x in met else '✗'} {x}]" for x in rubric), remark]).strip()


def ticks_in(rubric: Mapping[str, float], comment: str) -> tuple[set[str], str]:
    """Split a comment into the criteria that are met and the rest of its text."""
    met = {x for x in rubric if f"[✓ {x}]" in comment}
    for criterion in rubric:
        comment = re.sub(rf"\[[✓✗] {re.escape(criterion)}\] ?", "", comment)
    return met, comment.strip()


class CardHistory:
    """The decisions behind one card, and which of them undo and redo would change."""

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
