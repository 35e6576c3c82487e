"""What `rk.practice` gives: a question, and the student's answers to it so far."""

import re
import secrets
from collections import Counter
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
from robokit.tutor.practice.step_checks import check_step
from robokit.tutor.practice.study.saved_work import SavedWork, load_work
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
        self,
        topic: str | None,
        seed: int | str | None,
        level: int,
        convention: str,
        version: int | None = None,
    ) -> None:
        self._asked_for, self._version_asked_for = topic, version
        self._call = _call_key(topic, seed, level, convention)
        if topic is None:  # A seed must give the same problem to everyone.
            topic = (
                next_topic(TOPICS)
                if seed is None
                else SeededRandom("topic", seed).pick(SEEDED_TOPICS)
            )
        if version is None:
            version = len(TOPICS[topic].draws) if seed is None and topic in TOPICS else 1
        seed = secrets.randbelow(1_000_000) if seed is None else seed
        self._question, self.version = (
            question_for(topic, seed, level, convention, version),
            version,
        )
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
        return check_step(self._question, name, given)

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
            other = type(self)(
                self._asked_for, None, self.level, self.convention, self._version_asked_for
            )
            if other.text != self.text:
                break
        return other

    def _note(self, part: str, *, right: bool) -> None:
        note(Try(self.topic, f"{self.level}/{self.seed}", part, right))

    def _ipython_display_(self) -> None:
        from IPython import get_ipython

        if type(get_ipython()).__name__ == "TerminalInteractiveShell":
            print(repr(self))
            return
        from robokit.tutor.practice.study.questions import QuestionKey
        from robokit.tutor.practice.study.widget import StudyWidget

        key = QuestionKey(
            *map(str, (self.topic, self.level, self.convention, self.version, self.seed))
        )
        StudyWidget(key, self._call, by_need=self._asked_for is None)

    def __repr__(self) -> str:
        return f"{self._heading}\n\n{self.text!r}"

    def _repr_markdown_(self) -> str:
        page = printed(self._question)
        return f"{page.opening()}\n\n{page.asking}"

    @property
    def _heading(self) -> str:
        version = f", version {self.version}" * (self.version > 1)
        return f"{self._question.title} (level {self.level}, seed {self.seed!r}{version})"


def practice(
    topic: str | None = None,
    seed: int | str | None = None,
    level: int = 1,
    convention: str = "modified",
    *,
    version: int | None = None,
) -> PracticeProblem:
    """Draw a fresh exam problem, with checks, hints and a worked solution.

    `level` is 1, 2 or 3, and `convention` is "modified" or "standard" DH. A `seed`, which is a
    whole number or any text, gives the same problem on every machine and in every release.
    With neither topic nor seed, you get what you have practised least or got wrong most.
    With no seed, a problem that you began in this call's boxes comes back until you finish it.
    Some topics have a later `version`. A seed gives version 1, and no seed gives the latest.

    >>> rk.practice("square_jacobian", seed=1).parts
    ('J', 'det_J', 'branches', 'ranks', 'null_space', 'range_space')
    """
    work, call = SavedWork(load_work()), _call_key(topic, seed, level, convention)
    if seed is None and call in work.everything:
        from robokit.tutor.practice.study.practise import unfinished

        for key in unfinished(work):
            if key.id == work.everything[call] and version in (None, int(key.version)):
                seed = int(key.seed) if re.fullmatch("[1-9][0-9]*", key.seed) else key.seed
                problem = PracticeProblem(
                    key.topic, seed, int(key.level), key.convention, int(key.version)
                )
                vars(problem).update(_asked_for=topic, _version_asked_for=version, _call=call)
                return problem
    return PracticeProblem(topic, seed, level, convention, version)


def _call_key(*arguments: object) -> str:
    """Name the entry of saved work that has the problem which a notebook last showed for a call."""
    return f"notebook|{arguments!r}"
