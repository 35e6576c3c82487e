"""What `rk.practice` gives: a question, and the student's answers to it so far."""

import secrets
from collections import Counter
from dataclasses import replace
from typing import Any, Self

from robokit.arms.arm import Arm
from robokit.engine.typeset.by_hand import prose_to_text
from robokit.tutor.common.plain_answers import plain_answer
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.practice.catalogue import SEEDED_TOPICS, TOPICS, question_for
from robokit.tutor.practice.marking import mark
from robokit.tutor.practice.part_solutions import Worked
from robokit.tutor.practice.printed import printed
from robokit.tutor.practice.record import Try, next_topic, note
from robokit.tutor.working.diagnosis import Diagnosis
from robokit.tutor.working.feedback import verdict_on
from robokit.tutor.working.question import RUBRIC


class TypesetText(str):
    """Sentences with $LaTeX$. A notebook typesets them."""

    def __repr__(self) -> str:
        return prose_to_text(self)

    def _repr_markdown_(self) -> str:
        return str(self)


class PracticeProblem:
    """One problem. A part goes by its name, as in `parts`, or by its letter."""

    def __init__(
        self, topic: str | None, seed: int | str | None, level: int, convention: str
    ) -> None:
        self._asked_for = topic
        if topic is None:  # A seed must give the same problem to everyone.
            topic = (
                next_topic(TOPICS)
                if seed is None
                else SeededRandom("topic", seed).pick(SEEDED_TOPICS)
            )
        seed = secrets.randbelow(1_000_000) if seed is None else seed
        self._question = question_for(topic, seed, level, convention)
        self.topic, self.seed, self.level, self.convention = topic, seed, level, convention
        self._answers: dict[str, Any] = {}
        self._steps: dict[str, Any] = {}  # Those on the way to the latest part. They earn no marks.
        self._latest = ""
        self._hints_given: Counter[str] = Counter()

    @property
    def text(self) -> str:
        """The statement and its parts."""
        parts = [
            f"({x.letter}) {x.text} [{x.marks} mark{'s' * (x.marks > 1)}]"
            for x in self._question.parts.values()
        ]
        return TypesetText("\n\n".join([self._question.statement, *parts, RUBRIC]))

    @property
    def arm(self) -> Arm | None:
        """The arm, if the problem has one."""
        return self._question.arm

    @property
    def parts(self) -> tuple[str, ...]:
        return tuple(self._question.parts)

    def check(self, part: str, answer: Any) -> Verdict:
        """Check typed text, numbers or SymPy. It is also judged on your latest earlier answers.

        If the reply asks for a step on the way, check that by its name in the same way.
        """
        if part in self._question.work.names and part not in self.parts:
            return self._check_step(part, answer)
        name = self._question.find(part)
        self._answers[name], self._steps, self._latest = plain_answer(answer), {}, name
        so_far = self.parts[: self.parts.index(name) + 1]
        answers = {x: self._answers[x] for x in so_far if x in self._answers}
        verdict = mark(self._question, answers, may_ask=True)[name]
        if verdict.status in ("right", "partial", "wrong"):
            self._note(name, right=bool(verdict))
        return verdict

    def _check_step(self, name: str, answer: Any) -> Verdict:
        """Check a step on the way to the latest part, and say where to look next."""
        self._steps[name] = answer
        given = {x: self._answers[x] for x in [self._latest] if x} | self._steps
        check = Diagnosis(self._question.work, self._question.samples)
        findings = check.of_all(given)
        own = next(x for x in findings if x.name == name)
        verdict = verdict_on(findings if own.status == "right" else [own], check)
        if own.status == "right":
            later = "That is right, so the error is in a later step." * bool(verdict.message)
            message = f"{later} {verdict.message}".strip()
            verdict = replace(verdict, status="right", mistake="", message=message)
        return replace(verdict, id=name, score=0, max_score=0, detail="")

    def hint(self, part: str) -> str:
        """The hints so far, and one more at each call."""
        name = self._question.find(part)
        hints = self.solution().hints(name)
        self._hints_given[name] += 1
        shown = enumerate(hints[: self._hints_given[name]], 1)
        return TypesetText("\n\n".join(f"Hint {i} of {len(hints)}: {hint}" for i, hint in shown))

    def solution(self) -> Worked:
        """The worked solution. `solution()[part]` is one part's answer."""
        return Worked(self._question)

    def working(self, part: str) -> str:
        """One part, worked out. If you have not tried it yet, it counts as one to practise."""
        name = self._question.find(part)
        self._note(name, right=False)
        return TypesetText("\n\n".join(x.line.prose for x in self.solution().steps(name)))

    def another(self) -> Self:
        """A new problem, asked for in the same way."""
        for _ in range(10):
            other = type(self)(self._asked_for, None, self.level, self.convention)
            if other.text != self.text:
                break
        return other

    def _note(self, part: str, *, right: bool) -> None:
        note(Try(self.topic, f"{self.level}/{self.seed}", part, right))

    def _ipython_display_(self) -> None:
        from robokit.tutor.practice.page import show

        show(self, lambda problem: problem._question)

    def __repr__(self) -> str:
        return f"{self._heading}\n\n{self.text!r}"

    def _repr_markdown_(self) -> str:
        page = printed(self._question)
        return f"{page.opening()}\n\n{page.asking}"

    @property
    def _heading(self) -> str:
        return f"{self._question.title} (level {self.level}, seed {self.seed!r})"


def practice(
    topic: str | None = None,
    seed: int | str | None = None,
    level: int = 1,
    convention: str = "modified",
) -> PracticeProblem:
    """Draw a fresh exam problem, with checks, hints and a worked solution.

    `level` is 1, 2 or 3, and `convention` is "modified" or "standard" DH. A `seed`, which is a
    whole number or any text, gives the same problem on every machine and in every release.
    With neither topic nor seed, you get what you have practised least or got wrong most.

    >>> rk.practice("square_jacobian", seed=1).parts
    ('J', 'det_J', 'branches', 'ranks', 'null_space', 'range_space')
    """
    return PracticeProblem(topic, seed, level, convention)
