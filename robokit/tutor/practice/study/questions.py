"""A drawn question on a screen: its statement, and a box for each part."""

from functools import lru_cache
from html import escape
from typing import NamedTuple
from urllib.parse import quote, unquote

from robokit.engine.typeset.mathml import mathml, prose_html
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.practice.catalogue import question_for
from robokit.tutor.practice.part_solutions import Worked
from robokit.tutor.practice.previews import as_read
from robokit.tutor.practice.printed import printed
from robokit.tutor.practice.study import markup
from robokit.tutor.practice.study.saved_work import SavedWork
from robokit.tutor.practice.study.screen import Route
from robokit.tutor.working.board import image_of
from robokit.tutor.working.question import RUBRIC, Question

CONVENTIONS = {"modified": "Modified DH", "standard": "Standard DH"}
LEVELS = {"1": "1: easier", "2": "2", "3": "3: harder"}
_LONGEST_SEED = 200


class QuestionKey(NamedTuple):
    """All that draws a question again."""

    topic: str
    level: str
    convention: str
    version: str
    seed: str

    @classmethod
    def of(cls, id: str) -> "QuestionKey | None":
        """Read the id under which a practice problem's work is saved."""
        kind, *parts = id.split("/")
        return cls(*map(unquote, parts)) if kind == "practice" and len(parts) == 5 else None

    @property
    def id(self) -> str:
        return "/".join(["practice", *(quote(x, safe="") for x in self)])

    @property
    def route(self) -> Route:
        return {x: y for x, y in self._asdict().items() if (x, y) != ("version", "1")}

    @property
    def question(self) -> Question:
        return _drawn(self)


@lru_cache(maxsize=32)
def _drawn(key: QuestionKey) -> Question:
    if key.level not in LEVELS or not key.version.isdecimal() or len(key.seed) > _LONGEST_SEED:
        raise ValueError("This link names no problem: its level, version or seed is not valid.")
    return question_for(key.topic, key.seed, int(key.level), key.convention, int(key.version[:9]))


def question_layout(question: Question, heading: str, parts: dict[str, str]) -> str:
    """Write a statement beside its parts. `parts` has what stands under each part's text."""
    page = printed(question)
    asked = "".join(
        f'<section class="part"><p><b>({x.letter})</b> {prose_html(x.text)} '
        f"<small>[{x.marks:g}&nbsp;mark{'s' * (x.marks != 1)}]</small></p>{parts[name]}</section>"
        for name, x in question.parts.items()
    )
    # On a phone, this copy stays at the top of the screen while an answer is typed.
    pinned = markup.tables_in(page.text) + "".join(map(image_of, page.pictures))
    return (
        f'<div class="question"><section class="statement"><h2>{escape(heading)}</h2>'
        f"<div>{prose_html(page.text)}</div>{markup.figure(page.pictures)}"
        f"<p><small>{RUBRIC} {escape(question.typing)}</small></p></section>"
        f'<div class="parts"><div class="pinned" aria-hidden="true">{pinned}</div>'
        f"{asked}</div></div>"
    )


def answer_box(question: Question, step: str, field: str, label: str) -> str:
    """Write the box for one step's answer."""
    return markup.box(field, label, question.expected(step).outline)


def reading_of(question: Question, step: str, work: SavedWork, field: str) -> dict[str, str]:
    """Fill the slot that shows how a box is read."""
    text = work[field].strip()
    return {
        f"read:{field}": (text and _read(question, step, text)) + markup.other_versions(work, field)
    }


@lru_cache(maxsize=256)
def _read(question: Question, step: str, text: str) -> str:
    try:
        return mathml(as_read(question, step, text))
    except UnreadableError as error:
        return markup.problem_note(f"So far: {error}.")


@lru_cache(maxsize=64)
def working_of(question: Question, part: str) -> str:
    """Write one part's solution."""
    return markup.working(x.line for x in Worked(question).steps(part))
