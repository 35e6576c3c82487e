"""`robokit.labs.Problem`: a practice topic as a graded exercise."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, replace
from functools import lru_cache
from string import ascii_lowercase
from typing import Any

from robokit.engine.typeset.prose import as_markdown
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.personal import personal_variant
from robokit.tutor.common.plain_answers import UnreadableError, plain_answer
from robokit.tutor.common.reading import Expected, read_answer
from robokit.tutor.common.statements import Statement
from robokit.tutor.common.verdicts import Status, Verdict
from robokit.tutor.labs.exercises import InParts
from robokit.tutor.labs.probes import PartsProbe, Probe
from robokit.tutor.practice.catalogue import question_for
from robokit.tutor.practice.marking import mark
from robokit.tutor.practice.part_solutions import Worked
from robokit.tutor.practice.printed import printed
from robokit.tutor.working.answers import is_blank
from robokit.tutor.working.question import Question, find_part

_question = lru_cache(maxsize=256)(question_for)


@dataclass(frozen=True, eq=False)
class Problem(InParts):
    """A problem on a topic of `rk.practice`. A student's id draws it, or picks one of `variants`.

    The parts share `points` as they share the problem's marks. Which problem a student gets
    depends on the id, topic, level, seed, variants and version, and on nothing else.
    """

    topic: str
    _: KW_ONLY
    level: int = 1
    convention: str = "modified"
    version: int = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.variants is not None and not (isinstance(self.variants, int) and self.variants > 0):
            raise ValueError(f"{self.id} has {self.variants!r} variants; expected 1 or more.")
        self._variant(0)  # A wrong topic or level shows now, and not in a student's notebook.

    def probe(self, seed: int) -> Probe:
        return PartsProbe(self.id, self.kind)

    def statement(self, variant: int) -> Statement:
        question = self._variant(variant)
        page = printed(question)
        parts = zip(page.parts, question.parts.values(), strict=True)
        asking = [f"{as_markdown(x.line)} `{question.expected(y.name).outline}`" for x, y in parts]
        blocks = [page.opening(), *asking, as_markdown(question.typing)]
        return Statement(page.plain, "\n\n".join(blocks), _how_to_read(question))

    def answers(self, student: str) -> dict[str, Any]:
        question = self._of(student)
        solution = Worked(question)
        return {x.letter: plain_answer(solution[name]) for name, x in question.parts.items()}

    def verdict(self, output: Any, student: str) -> Verdict:
        question = self._of(student)
        named, notes = _by_name(list(question.parts), output if isinstance(output, dict) else {})
        verdicts = mark(question, dict.fromkeys(question.parts) | named)
        lines = [
            f"({question.parts[name].letter}) {x.word}, {x.marks} marks. {x.feedback}".strip()
            for name, x in verdicts.items()
        ]
        share = sum(x.score for x in verdicts.values()) / question.marks
        status: Status = "right" if share == 1 else "partial" if share else "wrong"
        score = self.points if share == 1 else round(self.points * share, 2)
        message = "\n".join([*notes, *lines])
        is_unread = any(x.status == "unchecked" for x in verdicts.values())
        return Verdict(self.id, status, score, self.points, message, has_unread_part=is_unread)

    def solution_for(self, student: str) -> str:
        """The worked solution of this student's variant, in Markdown."""
        return Worked(self._of(student))._repr_markdown_()

    def _of(self, student: str) -> Question:
        return self._variant(personal_variant(student, self.id, self.variants))

    def _variant(self, variant: int) -> Question:
        return _question(*self._arguments(f"credit/{self.seed}/{self.id}/{variant}"))

    def _arguments(self, seed: int | str) -> tuple[Any, ...]:
        return self.topic, seed, self.level, self.convention, self.version


def with_reading_notes(sealed: Verdict, statement: Statement, answer: object) -> Verdict:
    """Add to a private lab's verdict, which has no mark yet, the parts that cannot be read."""
    report = PartsProbe(sealed.id, "parts").report(answer)
    if "problem" in report:
        return replace(sealed, status="wrong", message=report["problem"])
    reading = _how_to_read(_question(*statement.twin)) if statement.twin else statement.reading
    if not reading:
        return sealed
    notation = Notation.from_stored(reading["notation"])
    named, notes = _by_name(list(reading["parts"]), report["outputs"][0])
    for letter, (name, form) in zip(ascii_lowercase, reading["parts"].items(), strict=False):
        given = named.get(name)
        try:
            if is_blank(given):
                notes.append(f"({letter}) has no answer yet.")
            elif isinstance(given, dict):
                raise UnreadableError(given["unread"])
            else:
                read_answer(given, notation, Expected(**form))
        except UnreadableError as error:
            notes.append(f"⚠ ({letter}) cannot be read, and would earn nothing: {error}.")
    return replace(sealed, message="\n".join(notes) or "Every part has an answer that can be read.")


def _how_to_read(question: Question) -> dict[str, Any]:
    """Describe, in JSON, all that `read_answer` needs for each part."""
    parts = {name: asdict(question.expected(name)) for name in question.parts}
    return {"notation": question.work.notation.as_stored(), "parts": parts}


def _by_name(names: Sequence[str], answers: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Key the answers by their parts' names, and note each that belongs to no part."""
    named: dict[str, Any] = {}
    notes = []
    for part, answer in answers.items():
        try:
            name = find_part(names, part.lower() if len(part) == 1 and part not in names else part)
        except KeyError as error:
            notes.append(error.args[0])
            continue
        if named.get(name) in (None, ""):
            named[name] = answer
        elif answer not in (None, ""):
            notes.append(
                f"Part ({ascii_lowercase[names.index(name)]}) came twice. The first counts."
            )
    return named, notes[:10]
