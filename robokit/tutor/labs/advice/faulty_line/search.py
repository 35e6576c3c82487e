"""Try edits until the program passes. One that only brings it nearer is searched on from."""

import ast
import copy
import heapq
import math
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations, count, islice
from types import CodeType
from typing import Any

from robokit.tutor.labs.advice.faulty_line.edits import Edit, edits_to
from robokit.tutor.labs.advice.faulty_line.reference_values import ReferenceValues
from robokit.tutor.labs.advice.faulty_line.target import Nearness, Target
from robokit.tutor.labs.advice.faulty_line.value_taps import Observation, Tapped
from robokit.tutor.labs.advice.faulty_line.variant_runner import VariantRunner

MOST_TRIALS = 6000
_MOST_LINES = 200_000
_MOST_LISTED = 200_000  # Edits, over the whole search. Each takes about a kilobyte.
_CONVERGING = 120
_MOST_EDITS = 3
_SOUND = 1  # Added to the cost of editing a line whose values the reference has too.
_LIKELY = 1.65  # Edits up to this cost are also tried in pairs,
_PAIRS = 3.05  # once the single ones up to this cost have failed.
_RIVALS = 0.7  # After a repair is found, edits that cost up to this much more are still tried.


class Version:
    """The student's program, after some edits."""

    def __init__(
        self,
        units: list[ast.stmt],
        runner: VariantRunner,
        targets: Sequence[Target],
        edits: tuple[Edit, ...] = (),
        most_lines: int = _MOST_LINES,
    ) -> None:
        self.units, self.runner, self.targets, self.edits = units, runner, targets, edits
        self.codes = [runner.compiled(unit) for unit in units]
        self.outputs, self.lengths = [], []
        for target in targets:
            self.outputs.append(runner.run(self.codes, target.arguments(), most_lines))
            self.lengths.append(runner.lines)
            if isinstance(self.outputs[-1], TimeoutError):
                most_lines = min(most_lines, 600)
        self.nearness = [x.nearness(y) for x, y in zip(targets, self.outputs, strict=True)]
        self.failing = [i for i, x in enumerate(self.nearness) if not x.passes]
        ended = [
            n
            for n, x in zip(self.lengths, self.outputs, strict=True)
            if type(x) is not TimeoutError
        ]
        self.most_lines = 3 * max(ended, default=0) + 1500
        self.lead = self._lead() if self.failing else 0
        # A loop that runs to its limit for want of converging is soon over once it is mended.
        nodes = [x for unit in units for x in ast.walk(unit)]
        converges = any(isinstance(x, (ast.While, ast.Break)) for x in nodes) or any(
            isinstance(x, ast.Return) for y in nodes if type(y) is ast.For for x in ast.walk(y)
        )
        is_long = self.lengths[self.lead] > 300
        self.lead_lines = _CONVERGING if converges and is_long else self.most_lines

    def _lead(self) -> int:
        """The case to try each edit on first: one that fails, tells much, and is quick."""
        quickest = min(self.lengths[i] for i in self.failing)
        quick = [i for i in self.failing if self.lengths[i] <= 2 * quickest + 12]
        return max(quick, key=lambda i: (min(self.targets[i].entries.size, 20), min(i, 2), -i))

    @property
    def reference_values(self) -> ReferenceValues:
        return _reference_values(self.targets[self.lead])

    @property
    def is_off_only_in_sign(self) -> bool:
        return all(self.targets[i].has_the_sizes(self.outputs[i]) for i in self.failing)

    def observed(self, case: int) -> Observation:
        arguments, lines = self.targets[case].arguments(), 5 * self.most_lines
        return Observation(Tapped(self.units, self.runner), self.runner, arguments, lines)

    def with_edit(self, edit: Edit) -> "Version":
        with edit.made():
            units = list(map(_unshared, self.units))
        return Version(units, self.runner, self.targets, (*self.edits, edit), self.most_lines)

    def codes_with(self, edit: Edit) -> list[CodeType] | None:
        codes = list(self.codes)
        with edit.made():
            try:
                codes[edit.unit] = self.runner.compiled(self.units[edit.unit])
            except (SyntaxError, ValueError, TypeError, RecursionError):
                return None
        return codes

    def try_on(self, case: int, codes: list[CodeType]) -> tuple[Nearness, Any]:
        target = self.targets[case]
        lines = self.lead_lines if case == self.lead else self.most_lines
        output = self.runner.run(codes, target.arguments(), lines)
        return target.nearness(output), output


_reference_values = lru_cache(maxsize=8)(ReferenceValues)


def _unshared(node: Any) -> Any:
    if isinstance(node, list):
        return list(map(_unshared, node))
    if not isinstance(node, ast.AST) or not node._fields:
        return node
    new = copy.copy(node)
    vars(new).update({name: _unshared(x) for name, x in ast.iter_fields(node)})
    return new


@dataclass(frozen=True)
class SearchStep:
    """An edit that helps, and the version that it was made to."""

    version: Version
    edit: Edit
    gain: float = 2
    halves: tuple[Edit, ...] = ()  # If the edit is two in one.

    @property
    def edits(self) -> tuple[Edit, ...]:
        return *self.version.edits, *(self.halves or [self.edit])

    @property
    def cost(self) -> float:
        return sum(x.cost for x in self.edits) + 0.5 * (len(self.edits) - 1)


class Search:
    """Searches for edits. `repairs` are those that pass every case."""

    def __init__(self, start: Version, trusted: Set[int] = frozenset()) -> None:
        self.trusted = trusted  # Lines that are known to be right.
        self.repairs: list[SearchStep] = []
        self.trials = self._listed = 0
        self._queue: list[tuple[float, int, Iterator[float]]] = []
        self._order = count()
        self._followed: set[object] = set()
        self._enough = math.inf
        self._add(0, self._trying(start, 0))
        while self._queue and self.trials < MOST_TRIALS and not start.runner.is_late:
            priority, _, branch = heapq.heappop(self._queue)
            if priority > self._enough:
                break
            self._now = priority
            if (following := next(branch, None)) is not None:
                self._add(following, branch)
        self._queue.clear()  # The branches refer to this search, and hold much memory.

    def _add(self, priority: float, branch: Iterator[float]) -> None:
        heapq.heappush(self._queue, (priority, next(self._order), branch))

    def _trying(self, version: Version, handicap: float) -> Iterator[float]:
        """Yields the priority of each edit before it tries it."""
        lead = version.lead
        seen = version.observed(lead)
        sound = {
            x.lineno for x in version.reference_values.matching_statements(version.units, seen)
        }
        edits = [
            (x.cost + _SOUND * sound.issuperset(x.lines), x)
            for x in self._edits_to(version, seen)
            if self.trusted.isdisjoint(x.lines) and not (version.edits and x.kind == "extra")
        ]
        likely: list[Edit] = []
        if not version.edits:
            self._add(_PAIRS, self._pairing(version, likely))
        for cost, edit in sorted(edits, key=lambda x: x[0]):
            yield handicap + cost
            step = SearchStep(version, edit)
            if any(_lines(x) == _lines(step) for x in self.repairs):
                continue
            self.trials += 1
            if not (codes := version.codes_with(edit)):
                continue
            near, output = version.try_on(lead, codes)
            if near.passes and self._accepts(step, codes):
                continue
            if edit.cost <= _LIKELY and near.form == 2 and len(edit.changes) == 1:
                likely.append(edit)
            gain = near.gain_on(version.nearness[lead])
            if not gain and _gets_further(output, version.outputs[lead]):
                gain = 0.4
            # To cut code away and then add some is to go round a fault, and not to find it.
            if gain and len(step.edits) < _MOST_EDITS and edit.kind != "extra":
                step = SearchStep(version, edit, gain)
                priority = handicap + 0.5 * edit.cost + 2.2 - gain
                self._add(priority + 1, self._following(step, priority, near))

    def _edits_to(self, version: Version, seen: Observation) -> list[Edit]:
        """List the edits in order of cost, but stop early if time or memory would run out."""
        edits = []
        for edit in islice(edits_to(version.units, seen), _MOST_LISTED - self._listed):
            edits.append(edit)
            if len(edits) % 256 == 0 and version.runner.is_late:
                return []
        self._listed += len(edits)
        return sorted(edits, key=lambda x: x.cost)

    def _accepts(self, step: SearchStep, codes: list[CodeType]) -> bool:
        version = step.version
        others = (i for i in range(len(version.targets)) if i != version.lead)
        if not all(version.try_on(i, codes)[0].passes for i in others):
            return False
        self.repairs.append(step)
        self._enough = min(self._enough, self._now + _RIVALS, max(self._now, 3.2))
        return True

    def _pairing(self, version: Version, likely: list[Edit]) -> Iterator[float]:
        """Two slips can hide each other, so that mending either one brings the result no nearer."""
        pairs = [(a, b) for a, b in combinations(likely[:120], 2) if _are_apart(a, b)]
        for i, (a, b) in enumerate(sorted(pairs, key=lambda x: x[0].cost + x[1].cost)):
            yield _PAIRS + i / 600
            if self.repairs:
                return
            self.trials += 1
            both = a._replace(changes=[*a.changes, *b.changes])
            codes = version.codes_with(both)
            if codes and version.try_on(version.lead, codes)[0].passes:
                self._accepts(SearchStep(version, both, halves=(a, b)), codes)

    def _following(self, step: SearchStep, handicap: float, near: Nearness) -> Iterator[float]:
        before = step.version
        key = before, near, step.edit.lines
        if key in self._followed or self.repairs:
            return
        self._followed.add(key)
        version = before.with_edit(step.edit)
        self.trials += len(version.targets)
        if not version.failing or is_setback(before, version):
            return
        # The more branches there are, the longer a new one waits.
        handicap += 0.15 * len(self._followed)
        yield handicap + 1
        yield from self._trying(version, handicap)


def is_setback(before: Version, after: Version) -> bool:
    """Say whether an edit made over a quarter of the cases worse."""
    pairs = list(zip(before.nearness, after.nearness, strict=True))
    worse = sum(
        b.passes > a.passes or b.form > a.form or b.shared > a.shared + a.is_known * 99
        for b, a in pairs
    )
    return worse > len(pairs) // 4


def _are_apart(a: Edit, b: Edit) -> bool:
    return a.unit == b.unit and set(a.lines).isdisjoint(b.lines)


def _lines(step: SearchStep) -> set[int]:
    return {line for edit in step.edits for line in edit.lines}


def _gets_further(output: Any, before: Any) -> bool:
    """Whether it now raises on a later line than it did."""
    return raised_at(output)[:1] > raised_at(before)[:1] > []


def raised_at(output: Any) -> list[int]:
    """The lines of the student's that an exception came through, outermost first."""
    lines, trace = [], getattr(output, "__traceback__", None)
    while trace:
        if trace.tb_frame.f_code.co_filename == "<variant>":
            lines.append(trace.tb_lineno)
        trace = trace.tb_next
    return lines
