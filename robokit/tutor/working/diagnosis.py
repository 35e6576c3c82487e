"""Judge a student's steps: find the first wrong one, its mistake, and what follows from it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import itemgetter
from typing import Any

import numpy as np

from robokit.engine.package import content_names, load_content
from robokit.engine.scalars import Array
from robokit.engine.typeset.prose import listed
from robokit.tutor.common.mistakes import JACOBIAN_TRANSPOSED, KnownMistake
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.common.reading import read_answer
from robokit.tutor.working.answer_types.base import ComparedByValue, JudgedByTest
from robokit.tutor.working.answer_types.lists import Rows, Words
from robokit.tutor.working.answers import Fit, expected_of, fit, is_blank, sampled
from robokit.tutor.working.carry_forward import (
    Attempt,
    SheetSoFar,
    is_carried,
    is_too_long_to_carry,
)
from robokit.tutor.working.derivation import Derivation, Sample, Step, StepMistake
from robokit.tutor.working.findings import Finding
from robokit.tutor.working.guidance import best_split, observation_on
from robokit.tutor.working.precision import ROUGHLY, Answer
from robokit.tutor.working.samples import Held, OwnValue, Run, samples_of, values_again


class Diagnosis:
    """The check of a student's steps, which it takes in the derivation's order."""

    def __init__(self, derivation: Derivation, samples: Sequence[Sample] | None = None) -> None:
        self.derivation = derivation
        self.samples: Sequence[Sample] = samples or samples_of(derivation)
        self.own: dict[str, Array] = {}  # The student's wrong values that are carried forward.
        self.runs = [Run(derivation, sample) for sample in self.samples]
        self._right: dict[str, Answer] = {}
        self._held: dict[str, OwnValue] = {}  # Those, and some right values.
        self._not_carried: set[str] = set()
        self._attempts: dict[str, Attempt] = {}
        self._judged: set[str] = set()
        self._fits_by_chance = False
        self._slipped: list[Mapping[str, Step]] = []

    def of_all(self, answers: Mapping[str, Any]) -> list[Finding]:
        return [self.of(name, answers[name]) for name in self.derivation.steps if name in answers]

    def of(self, name: str, mine: Any) -> Finding:
        """Judge one step, and keep its value for the later ones."""
        if is_blank(mine):
            return Finding(name, "blank")
        try:
            finding = self._judge(self.derivation.steps[name], mine)
        except UnreadableError as error:
            return Finding(name, "unread", str(error))
        except (RecursionError, OverflowError):
            return Finding(name, "unread", "it is too large, or too deeply nested")
        self._judged.add(name)
        earlier = [x.name for x in self.derivation.leading_to(name)[:-1]]
        return replace(finding, not_carried=[x for x in earlier if x in self._not_carried])

    def _judge(self, step: Step, mine: Any) -> Finding:
        notation, slips_before = self.derivation.notation, len(self._slipped)
        entries = read_answer(mine, notation, expected_of(step, self.runs))
        if isinstance(step.form, JudgedByTest):
            return step.form.judge(step.name, entries, self)
        if isinstance(step.form, ComparedByValue):
            entries = step.form.tidied(entries)
        answer = sampled(entries, self.samples, notation, self.derivation.figures)
        if rounding := self.derivation.rounding:
            size = np.abs(self.true(step.name)).max(initial=1)
            answer = answer._replace(slack=answer.slack + rounding * size)
        finding, found = self.of_values(step, answer)
        if finding.status == "right":
            if found and self._needs_holding(step, answer) and not is_too_long_to_carry(entries):
                self._hold(step, entries, found)
            return finding
        attempt = found and Attempt(
            step, entries, found.rows, answer, finding, self.runs, dict(self._held), not self.own
        )
        if found and attempt and is_carried(attempt, self._sheet):
            if finding.status == "wrong" and not finding.slips and not step.form:
                self._slipped += attempt.search.misread_lengths()  # It will be misread again.
            self.own[step.name], self._attempts[step.name] = entries, attempt
            self._hold(step, entries, found)
        else:
            self._not_carried.add(step.name)
            del self._slipped[slips_before:]
            self._reconsider()
        return finding

    def _reconsider(self) -> None:
        """Stop carrying the errors that were accepted only while the sheet looked sound."""
        for name, attempt in self._attempts.items():
            if (
                name in self.own
                and self._sheet.standing < 0
                and not is_carried(attempt, self._sheet)
            ):
                del self.own[name], self._held[name]
                self._not_carried.add(name)

    def _hold(self, step: Step, entries: Array, found: Fit) -> None:
        if not step.form:
            entries = entries.reshape(np.shape(np.asarray(self.runs[0][step.name])[found.rows]))
        self._held[step.name] = OwnValue(entries, found.rows)

    def _needs_holding(self, step: Step, answer: Answer) -> bool:
        """Return whether a right answer may differ from what we would work out for its step.

        It may be rounded, or right in spite of an earlier error. The student goes on from it.
        """
        if step.form and not isinstance(step.form, Rows):
            return False
        if self._rests_on_an_error(step):
            return True
        exactly = fit(step, answer._replace(slack=0 * answer.slack), self.true(step.name))
        return bool(answer.figures and exactly and exactly.wrong.any())

    def _rests_on_an_error(self, step: Step) -> bool:
        return any(x.name in self.own for x in self.derivation.leading_to(step.name))

    @property
    def _sheet(self) -> SheetSoFar:
        # A right choice between a few words may be a guess.
        right = [x for x in self._right if not isinstance(self.derivation.steps[x].form, Words)]
        return SheetSoFar(len(right) - len(self._not_carried), self._fits_by_chance)

    def of_values(self, step: Step, answer: Answer) -> tuple[Finding, Fit | None]:
        true = self.true(step.name)
        found = fit(step, answer, true)
        if found and not found.wrong.any():
            self._right[step.name] = answer
            rows = f"on rows {found.named}" if found.named and true.shape[1] == 6 else ""
            if isinstance(step.form, ComparedByValue):
                rows = step.form.remark_if_right(answer, true)
            return Finding(step.name, "right", rows), found
        if found and self._follows(step, answer):
            return Finding(step.name, "follows"), found
        remark = (
            (found.fault or _where(found.wrong, answer))
            if found
            else "its rows and columns are exchanged"
        )
        slips = self._slips_behind(step, answer, true)
        is_incomplete = bool(found and found.is_incomplete)
        if not slips:
            remark = ". ".join(filter(None, [remark, observation_on(step, answer, true, found)]))
        wrong = None if step.form or not found else (found.rows, found.wrong)
        finding = Finding(step.name, "wrong", remark, slips, is_incomplete, wrong=wrong)
        if isinstance(step.form, ComparedByValue):
            finding = step.form.explained(finding, answer, true)
        return finding, found

    def step_to_ask(self, finding: Finding, parts: Collection[str] = ()) -> Step | None:
        """Choose the earlier step whose check would best narrow down where an error is."""
        return best_split(self.derivation, self.runs[0], finding, self._judged, parts)

    def true(self, name: str) -> Array:
        return np.array([run[name] for run in self.runs], dtype=float)

    @cached_property
    def _slips(self) -> list[StepMistake]:
        """The topic's own mistakes, and then the shared ones, unless a sandbox hides those."""
        work, shared = self.derivation, list[StepMistake]()
        if work.has_arm and "in_derivations" in content_names("mistakes.hidden"):
            shared = load_content("mistakes.hidden", "in_derivations").mistakes_in(work)
        return [*work.mistakes, *filter(work.shares, shared)]

    def _follows(self, step: Step, answer: Answer) -> bool:
        """From the student's own values, or with their slip made again in steps not given."""
        if not self._rests_on_an_error(step):
            return False
        return any(
            self._gives({step.name: answer}, changes, self._held, ROUGHLY)
            for changes in [{}, *self._slipped]
        )

    def _slips_behind(self, step: Step, answer: Answer, true: Array) -> list[KnownMistake]:
        """A slip must give this value, and must leave right the steps that were right."""
        found: list[KnownMistake] = []
        if step.kind == "jacobian" and answer.values.ndim == 3:
            turned = fit(step, answer.mapped(lambda x: x.swapaxes(1, 2)), true)
            if turned and not turned.wrong.any():
                found.append(JACOBIAN_TRANSPOSED)
        for slip, changes in self._variants(step):
            if self._gives({step.name: answer} | self._right, changes, self._held):
                found.append(slip.known)
                self._slipped.append(changes)
        return list(dict.fromkeys(found))

    def _variants(self, last: Step) -> Iterator[tuple[StepMistake, Mapping[str, Step]]]:
        """Each slip made at every joint, and at just one."""
        before = {step.name for step in self.derivation.leading_to(last.name)}
        for slip in self._slips:
            steps = [x for x in self.derivation.steps.values() if x.kind in slip.kinds]
            if joints := sorted({x.joint for x in steps if x.name in before}):
                changes = {x.name: slip.made_at(x) for x in steps}
                yield slip, changes
                for i in (
                    joints if slip.may_be_made_once and len({x.joint for x in steps}) > 1 else ()
                ):
                    yield slip, {name: x for name, x in changes.items() if x.joint == i}

    def _gives(
        self,
        answers: Mapping[str, Answer],
        changes: Mapping[str, Step],
        held: Held,
        lenience: float = 1,
    ) -> bool:
        for count, loosened in ((1, 10 * lenience), (None, lenience)):  # Most fail at once.
            for name, answer in answers.items():
                values = values_again(name, self.runs[:count], held, changes)
                if values is None:
                    return False
                some = answer.mapped(itemgetter(slice(count)))
                found = fit(self.derivation.steps[name], some, values, lenience=loosened)
                if not found or found.wrong.any():
                    return False
        return True


def _where(wrong: Array, answer: Answer) -> str:
    if not np.isfinite(answer.values).all():
        return "it is not a finite real number everywhere"
    if not wrong.ndim:
        return ""
    if wrong.mean() > 0.7:
        return "most of it differs"
    places = np.argwhere(wrong) + 1
    if wrong.ndim == 1:
        return f"look at {_listed('entry', 'entries', places[:, 0])}"
    rows, columns = (_listed(x, f"{x}s", places[:, k]) for k, x in enumerate(("row", "column")))
    return f"look at {rows} of {columns}"


def _listed(one: str, many: str, places: Array) -> str:
    places = np.unique(places)
    return f"{many if len(places) > 1 else one} {listed(places)}"
