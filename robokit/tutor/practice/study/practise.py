"""The screen for one practice problem: check, hint, show the working, and another one."""

import secrets
from collections.abc import Iterator
from functools import lru_cache
from html import escape

from robokit.engine.checks import check_option
from robokit.engine.typeset.mathml import prose_html
from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.practice.catalogue import TOPICS
from robokit.tutor.practice.marking import mark
from robokit.tutor.practice.part_solutions import Worked
from robokit.tutor.practice.record import Try, neediest
from robokit.tutor.practice.step_checks import check_step
from robokit.tutor.practice.study import markup, questions
from robokit.tutor.practice.study.questions import QuestionKey
from robokit.tutor.practice.study.saved_work import SavedWork
from robokit.tutor.practice.study.screen import Route, Screen
from robokit.tutor.working.question import Question

NEED = "need"  # In the place of a topic.
# In the place of a seed: a fresh problem, or one that is unfinished if there is such.
NEW, NEXT = "(new)", "(next)"
_MOST_STEPS = 12


class PractiseScreen(Screen):
    """A route names the topic, level, convention and seed. With no seed, it is seed 1."""

    def __init__(self, route: Route, work: SavedWork) -> None:
        topic, seed = route.get("topic", next(iter(TOPICS))), route.get("seed", "1")
        self._by_need = topic == NEED or NEED in route
        if topic == NEED:
            topic, seed = secrets.choice(neediest(TOPICS, tries_in(work))), NEW
        check_option("The topic", topic, TOPICS)
        key = QuestionKey(
            topic, route.get("level", "1"), route["convention"], route.get("version", "1"), seed
        )
        if seed in (NEW, NEXT):
            left = [x for x in unfinished(work) if x[:3] == key[:3]] if seed == NEXT else []
            version, seed = str(len(TOPICS[topic].draws)), str(secrets.randbelow(1_000_000))
            key = left[0] if left else key._replace(version=version, seed=seed)
        self._key, self._question, work.id = key, key.question, key.id
        super().__init__({**key.route, **({NEED: "1"} if self._by_need else {})}, work)

    def layout(self) -> str:
        key, question = self._key, self._question
        topics = {NEED: "What I need most"} | {name: x.title for name, x in TOPICS.items()}
        menus = markup.buttons(
            markup.menu("Topic", topics, route="topic", chosen=key.topic),
            markup.menu("Level", questions.LEVELS, route="level", chosen=key.level),
            markup.menu(
                "Convention", questions.CONVENTIONS, route="convention", chosen=key.convention
            ),
        )
        parts = {
            name: questions.answer_box(
                question, name, f"answer:{name}", f"Your answer to ({x.letter})"
            )
            + markup.buttons(
                markup.button("Check", "check", name, main=True),
                markup.button("Hint", "hint", name),
                markup.button("Working", "reveal", name),
            )
            + markup.slot(f"verdict:{name}", is_read_out=True)
            + markup.slot(f"hints:{name}", is_read_out=True)
            + markup.slot(f"working:{name}")
            for name, x in question.parts.items()
        }
        return (
            f'<div data-after-menu="seed={NEXT}">{menus}</div>'
            + questions.question_layout(question, question.title, parts)
            + markup.buttons(markup.button("Another one", "another", main=True))
            + f"<p><small>Level {key.level}, seed {escape(key.seed)}.</small></p>"
            + markup.keyboard([question.work.notation])
        )

    def slots(self) -> dict[str, str]:
        question, work, slots = self._question, self.work, dict[str, str]()
        for name, part in question.parts.items():
            slots |= questions.reading_of(question, name, work, f"answer:{name}")
            verdict = self._verdict(name)
            slots[f"verdict:{name}"] = ""
            if verdict is not None:
                slots[f"verdict:{name}"] = verdict.html(f"({part.letter})", "marks")
                self._add_steps(name, verdict, slots)
            hints = Worked(question).hints(name) if work.count(f"hints:{name}") else []
            slots[f"hints:{name}"] = "".join(
                f'<p class="hint">Hint {i} of {len(hints)}: {prose_html(x)}</p>'
                for i, x in enumerate(hints[: work.count(f"hints:{name}")], 1)
            )
            slots[f"working:{name}"] = work[f"shown:{name}"] and questions.working_of(
                question, name
            )
        return slots

    def do_check(self, name: str) -> None:
        self.work[f"checked:{name}"] = self.work[f"answer:{name}"] or " "
        verdict = self._verdict(name)
        if verdict is not None and verdict.status in ("right", "partial", "wrong"):
            note_try(self.work, f"try:{name}", verdict)
            self._note_if_done(name, is_done=bool(verdict))

    def do_step(self, name: str) -> None:
        self.work[f"checked:{name}"] = self.work[f"answer:{name}"]

    def do_hint(self, name: str) -> None:
        self.work[f"hints:{name}"] = str(self.work.count(f"hints:{name}") + 1)

    def do_reveal(self, name: str) -> None:
        self.work[f"shown:{name}"] = "" if self.work[f"shown:{name}"] else "yes"
        self.work[f"try:{name}"] = self.work[f"try:{name}"] or "wrong"
        self._note_if_done(name, is_done=True)

    def do_another(self, _: str) -> Route:
        return {**self.route, "seed": NEW, **({"topic": NEED} if self._by_need else {})}

    def _note_if_done(self, name: str, *, is_done: bool) -> None:
        if is_done:
            self.work[f"done:{name}"] = "yes"
        if all(self.work[f"done:{x}"] for x in self._question.parts):
            self.work["finished"] = "yes"

    def _checked(self, name: str) -> str:
        """Return a box's text, if it has not changed since it was checked."""
        text = self.work[f"checked:{name}"]
        return text if text.strip() == self.work[f"answer:{name}"].strip() else ""

    def _verdict(self, name: str) -> Verdict | None:
        """Judge a part on the earlier ones, as they stand now."""
        parts = [*self._question.parts]
        so_far = [(x, self._checked(x)) for x in parts[: parts.index(name) + 1]]
        return _marked(self._question, *(x for x in so_far if x[1])) if so_far[-1][1] else None

    def _add_steps(self, part: str, verdict: Verdict, slots: dict[str, str]) -> None:
        """Add a box for each step that the replies have asked for, one after another."""
        question, answers = self._question, [(part, self._checked(part))]
        while verdict.asks and verdict.asks not in question.parts and len(answers) < _MOST_STEPS:
            step, name = verdict.asks, f"{part}/{verdict.asks}"
            slots[f"verdict:{part}"] += (
                f'<div class="step"><p>Your <code>{escape(step)}</code>:</p>'
                + questions.answer_box(question, step, f"answer:{name}", f"Your {step}")
                + markup.buttons(markup.button("Check this step", "step", name, main=True))
                + markup.slot(f"verdict:{name}")
                + "</div>"
            )
            slots |= questions.reading_of(question, step, self.work, f"answer:{name}")
            slots[f"verdict:{name}"] = ""
            if not self._checked(name):
                return
            answers.append((step, self._checked(name)))
            verdict = _step_checked(question, *answers)
            slots[f"verdict:{name}"] = verdict.html(f"`{step}`", "")


@lru_cache(maxsize=256)
def _marked(question: Question, *answers: tuple[str, str]) -> Verdict:
    return mark(question, dict(answers), may_ask=True)[answers[-1][0]]


@lru_cache(maxsize=64)
def _step_checked(question: Question, *answers: tuple[str, str]) -> Verdict:
    return check_step(question, answers[-1][0], dict(answers))


def note_try(work: SavedWork, field: str, verdict: Verdict) -> None:
    """Save how the first try at a part went, and any known mistake."""
    work[field] = work[field] or ("right" if verdict else "wrong")
    if verdict.mistake:
        work[f"mistake:{field.removeprefix('try:')}:{verdict.mistake}"] = verdict.mistake


def tries_in(work: SavedWork) -> Iterator[Try]:
    """Yield the first try at each part, of practice problems and of mock exams."""
    yield from work.other_tries
    for id, field, value in work.entries():
        if field.startswith("try:"):
            yield try_of(id, field.removeprefix("try:"), value)


def try_of(id: str, part: str, value: str) -> Try:
    """Read one saved try. A mock exam's parts are named after their topics."""
    if key := QuestionKey.of(id):
        return Try(key.topic, f"{key.level}/{key.seed}", part, value == "right")
    return Try(part.partition("/")[0], id, part, value == "right")


def unfinished(work: SavedWork) -> list[QuestionKey]:
    """List the practice problems that have an answer and are not done, the latest first."""
    begun = [id for id, field, text in work.entries() if field.startswith("answer:") and text]
    ids = [x for x in dict.fromkeys(begun[::-1]) if not work.everything.get(f"{x}|finished")]
    return [x for x in map(QuestionKey.of, ids) if x and x.topic in TOPICS]
