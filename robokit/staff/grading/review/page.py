"""What one tab of the review shows, and what each of its events does."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, cast

from robokit.staff.grading.reports.templates import render
from robokit.staff.grading.review.cards import (
    Card,
    CardHistory,
    Pile,
    needs_a_look,
    piles_of,
    ticks_in,
    with_ticks,
)
from robokit.staff.grading.review.state import ReviewState
from robokit.staff.grading.rows import TOTAL, GradeRow
from robokit.tutor.labs.graded_problem import Problem
from robokit.tutor.labs.loading import find_definition

_ACCEPTED = "Checked by the marker."
_NOTHING_TO_MARK = "There was no notebook to mark."
_DECIDING = {"tick", "full", "zero", "accept", "undo", "redo", "owner", "trust"}


class ReviewPage:
    """One tab's place in the piles of cards. It opens at the first card that waits."""

    def __init__(self, desk: ReviewState) -> None:
        self._desk, self._flagged = desk, dict[Card, None]()
        self._pile, self._place = 0, 0
        self._message, self._is_refused = "", False
        self._typed: dict[str, str] = {}  # What was refused, so that it can be corrected.
        self._arrange()
        first = next((i for i, x in enumerate(self._piles) if x.waiting), 1)
        self._open_pile(min(first, len(self._piles) - 1))
        self._shown = self._state()

    def handle(self, event: Mapping[str, Any]) -> None:
        """An event is an action, with the fields that have been typed in since the last one."""
        action, _, number = str(event["action"]).partition(" ")
        typed = event.get("typed", {})
        self._message, self._is_refused, self._typed = "", False, {}
        try:
            with self._desk.up_to_date():
                if typed or action in _DECIDING:
                    self._refuse_if_changed_meanwhile()
                    self._decide(action, int(number or 0), typed)
        except (ValueError, LookupError, OSError) as error:
            self._message, self._is_refused, self._typed = f"Not saved. {error}", True, typed
        shown = self._card()
        self._arrange()
        cards = self._piles[self._pile].cards
        if shown in cards:  # Others may have left the pile.
            self._place = cards.index(shown)
        else:
            self._typed = {}  # It was not meant for the card that takes this place.
        if not self._is_refused:
            self._move(action, int(number or 0))
        self._shown = self._state()

    def html(self) -> str:
        sheet, pile, rows = self._desk.sheet, self._piles[self._pile], self._rows()
        row = rows[0] if rows else None
        met, remark = ticks_in(self._rubric(), row.comment(pile.exercise) if row else "")
        given = row.given(pile.exercise) if row else None
        owners = [sheet.directory.handle(x) for x in rows if x.is_assigned]
        fields = {
            "score": "" if given is None else f"{given:g}",
            "comment": remark,
            "owners": "nobody" if row and row.aside == "set aside" else "; ".join(owners),
        }
        remarks, self._desk.remarks = self._desk.remarks, []
        return render(
            "review",
            piles=self._piles,
            pile=pile,
            place=self._place,
            rows=rows,
            people=sheet.roster.people if sheet.roster else [],
            unconfirmed=[
                x for x in sheet.rows if x.aside == "held" and x.claim and x.claim.unconfirmed
            ],
            rubric=self._rubric(),
            met=met,
            fields=fields,
            refused=self._typed,
            history=self._history(),
            problem=self._personal_problem(),
            message=self._message,
            is_refused=self._is_refused,
            warnings=[*filter(None, [self._desk.trouble]), *remarks],
        )

    def _state(self) -> tuple[object, ...]:
        """What a decision on this card rests on: the work, its owners and the decisions so far."""
        rows = [
            (x.student, x.max_score, self._desk.sheet.index.works.get(x.file)) for x in self._rows()
        ]
        return rows, [x.id for x in self._history().standing]

    def _refuse_if_changed_meanwhile(self) -> None:
        if self._shown[0] != self._state()[0] or not self._rows():
            raise ValueError("This card's work or its owner has changed. Read it again first.")
        if self._shown != self._state():
            now = "; ".join(f"{x} ({x.by})" for x in self._history().standing) or "no decision"
            raise ValueError(
                f"This was changed in another tab or file meanwhile, and now has: {now}. "
                "To change that, do it again."
            )

    def _decide(self, action: str, number: int, typed: dict[str, str]) -> None:
        row, history = self._rows()[0], self._history()
        if action in ("undo", "redo"):
            decision = history.to_undo if action == "undo" else history.to_redo
            if decision is None:
                raise ValueError(f"There is nothing to {action} on this card.")
            self._desk.undo(decision.step)
            self._message = (
                f"Undone: {decision}. Press r to redo." if action == "undo" else "Redone."
            )
            return
        if action == "trust":
            self._message = (
                f"Saved. Files given by their typed ids: {self._desk.trust_typed_ids()}."
            )
        elif action == "owner" and row.claim:
            typed = typed | {"owners": str(row.claim.candidates[number - 1])}
        if "owners" in typed and row.file:
            names = [x.strip() for x in re.split(r"[;\n]", typed["owners"])]
            self._desk.set_owners(row.file, [*filter(None, names)])
            self._message = "Saved whose it is."
        if action in ("tick", "full", "zero", "accept") or typed.keys() & {"score", "comment"}:
            self._mark(action, number, typed)

    def _mark(self, action: str, number: int, typed: dict[str, str]) -> None:
        rows, exercise, rubric = self._rows(), self._piles[self._pile].exercise, self._rubric()
        if not rows or rows[0].aside == "set aside":
            raise ValueError("This file is set aside, so a mark for it would not count.")
        row = rows[0]
        given, before = row.given(exercise), row.comment(exercise)
        met, remark = ticks_in(rubric, before)
        score = typed.get("score", "" if given is None else f"{given:g}").strip()
        remark, is_ticked = typed.get("comment", remark).strip(), remark != before.strip()
        worth = next((x.max_score for x in row.verdicts if x.id == exercise), row.max_score)
        if action in ("tick", "full", "zero"):
            ticked = met ^ {*[*rubric][number - 1 : number]}
            met = {"full": {*rubric}, "zero": set()}.get(action, ticked)
            share = float(action == "full")
            if rubric:
                share = sum(rubric[x] for x in met) / sum(rubric.values())
            score, is_ticked = f"{round(share * worth, 2):g}", True
        elif action == "accept" and row.automatic.status != "marked" and not score:
            score, remark = "0", remark or _NOTHING_TO_MARK
        elif action == "accept":
            remark = remark or _ACCEPTED
        elif "score" in typed and score != f"{given or 0:g}":
            is_ticked = False  # They would no longer add up.
        is_new_score = score and (given is None or score != f"{given:g}")
        if exercise and is_new_score and row.given(TOTAL) is not None:
            raise ValueError(
                f"This student's total was set by hand, to {row.score:g}, so a mark here would not "
                "count. First empty or undo that total, under Everyone."
            )
        comment = with_ticks(rubric, met, remark) if is_ticked else remark
        self._desk.set_mark(rows, exercise, score, comment)
        self._message = f"Saved for {', '.join(x.student.name for x in rows)}."
        if any(x.aside == "superseded" for x in self._rows()):
            self._message += " Another of their files counts, since it earns at least as much."

    def _move(self, action: str, number: int) -> None:
        count = len(self._piles[self._pile].cards)
        if action in ("next", "accept") and self._place + 1 < count:
            self._place += 1
        elif action == "previous":
            self._place = max(self._place - 1, 0)
        elif action == "card":
            self._place = max(0, min(number, count - 1))
        elif action in ("next", "accept", "right", "left", "pile"):
            pile = {"pile": number, "left": self._pile - 1}.get(action, self._pile + 1)
            if 0 <= pile < len(self._piles):
                self._open_pile(pile)

    def _open_pile(self, number: int) -> None:
        pile = self._piles[number]
        first = next((i for i, x in enumerate(pile.cards) if x in pile.waiting), 0)
        self._pile, self._place = number, first

    def _arrange(self) -> None:
        sheet = self._desk.sheet
        self._flagged |= dict.fromkeys(Card.of(row) for row in sheet.rows if needs_a_look(row))
        self._piles: list[Pile] = piles_of(sheet, [*self._flagged])
        self._pile = min(self._pile, len(self._piles) - 1)
        self._place = max(0, min(self._place, len(self._piles[self._pile].cards) - 1))

    def _card(self) -> Card | None:
        cards = self._piles[self._pile].cards
        return cards[self._place] if cards else None

    def _rows(self) -> list[GradeRow]:
        card = self._card()
        return card.rows(self._desk.sheet) if card else []

    def _history(self) -> CardHistory:
        return CardHistory(self._desk.sheet.log, self._rows(), self._piles[self._pile].exercise)

    def _rubric(self) -> dict[str, float]:
        question = self._piles[self._pile].question
        return question.rubric if question else {}

    def _personal_problem(self) -> tuple[str, str] | None:
        """This student's own statement and its solution, in Markdown, if the question has such."""
        question, rows = self._piles[self._pile].question, self._rows()
        if not (question and question.problem and rows):
            return None
        student, course = rows[0].automatic.student_id, self._desk.sheet.graded.lists.course
        try:
            problem = _problem_of(rows[0].lab, course, *question.problem.items())
        except (ValueError, KeyError):  # The answer then has the statement, without its solution.
            return None
        return problem.statement_for(student).markdown, problem.solution_for(student)


@cache
def _problem_of(lab: str, course: str | None, *settings: tuple[str, Any]) -> Problem:
    """Draw a problem again from its settings, or load a lecturer's own from their course."""
    if "topic" in (given := dict(settings)):
        return Problem(**given)
    return cast(Problem, find_definition(lab, Path(course) if course else None)[given["id"]])
