"""A question is a derivation, some of whose steps are asked for. A topic writes it like this:

    question.say("A joint must turn by $2$ rad ...")
    question.step("T", "T = D/V", "Time is distance over speed.", lambda V: D / V)
    question.slip("T", "ratio upside down", lambda V: V / D)
    question.ask("T", 2, "How long does it take?", "A hint.")

A rule's parameters name earlier steps. That is how a student's own V is carried into T.
"""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from string import ascii_lowercase
from typing import Any

import numpy as np

from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import Array
from robokit.engine.simplify import simplify
from robokit.arms.arm import Arm
from robokit.arms.models import planar
from robokit.views.exam.figure import Figure
from robokit.engine.numerals import friendly, whole_basis
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.derivation import Derivation, Of, Step, given, resolved
from robokit.tutor.working.exact_values import ExactValues, factors_out
from robokit.tutor.working.answer_types.branches import Branches
from robokit.tutor.working.answer_types.lists import OneRow, Rows, Words
from robokit.tutor.working.answer_types.spans import Span
from robokit.tutor.common.notation import Notation, is_rate
from robokit.tutor.working.samples import Run, Sample
from robokit.content.mistakes.hidden.in_derivations import Slip

Rule = Callable[..., Any]
# It takes the earlier answer, as a function of a sample, and the later one at each sample.
Agreement = Callable[[Callable[[Sample], Array], Array], bool]
_SAMPLES, _NUDGE = 6, 4e-6
_FIGURES = 3  # As the rubric in catalogue.py says.


@dataclass(frozen=True)
class Part:
    name: str
    letter: str
    text: str
    marks: int
    hints: Sequence[str]
    _question: "Question" = field(repr=False, compare=False)

    @property
    def shape(self) -> str:
        """How to type the answer. It gives away nothing that the text does not."""
        form = self._question.work.steps[self.name].form
        if isinstance(form, Words):
            return " / ".join(form.options)
        if isinstance(form, Branches):
            return "… = 0 or … = 0 and … = 0"
        shape = np.shape(self._question.runs[0][self.name])
        row = ", ".join("…" * shape[-1]) if shape else "…"
        if isinstance(form, Rows | Span) and not isinstance(form, OneRow):
            return f"({row}); …" if shape[-1] > 1 else "… or …"
        return f"[{'; '.join([row] * shape[0])}]" if len(shape) > 1 else row


class Question:
    """`work` may be a derivation of `rk.explain` to go on from. `symbols` are for answers."""

    def __init__(
        self, arm: Arm | None = None, work: Derivation | None = None, symbols: Sequence[Any] = ()
    ) -> None:
        self.arm, self.title, self.statement = arm, "", ""
        self.work = work or Derivation(arm or planar(1), np.zeros(0), "", Notation(None, symbols))
        self.work.figures = _FIGURES
        self.solution = ExactValues(self.work)
        self.figure: Figure | None = None
        self.parts: dict[str, Part] = {}
        self.shown_before: dict[str, list[str]] = {}  # Steps that help to explain another.
        # Where no rule leads from an earlier part to a later, a test that the two agree.
        self.agrees: dict[str, tuple[str, Agreement]] = {}
        self.routes: list[Step] = []  # Other right ways to work out some steps.
        self.slips: list[Slip] = []
        self.shared_slips: Callable[[Slip], bool] = lambda slip: True  # Which of them apply.
        self.fitted: Callable[[Sample], Sample] = lambda sample: sample  # If symbols are not free.
        self.facts: dict[str, Any] = {}  # The numbers that were drawn.

    @property
    def marks(self) -> int:
        return sum(part.marks for part in self.parts.values())

    @property
    def typing(self) -> str:
        symbols = self.work.notation.symbols
        examples = ["pi/2", "30°", "sqrt(3)/2", "[1, 0; 0, 1] for a matrix"]
        examples += ["2 c1 + s12"] * (self.work.notation.get("q1") is not None)
        examples += [f"{x} for a joint's rate" for x in symbols if is_rate(x)][-1:]
        return f"Type as on paper, with commas between entries and no units: {', '.join(examples)}."

    def find(self, part: str) -> str:
        """A part's name, from that name or from its letter."""
        known = {x.letter: name for name, x in self.parts.items()} | {x: x for x in self.parts}
        if not isinstance(part, str) or part.strip("() ") not in known:
            listed = ", ".join(f"{x.letter} or {name!r}" for name, x in self.parts.items())
            raise KeyError(f"There is no part {part!r}; the parts are {listed}.")
        return known[part.strip("() ")]

    def say(self, *paragraphs: str) -> None:
        self.statement = "\n\n".join(filter(None, [self.statement, *paragraphs]))

    def show(self, **more: Any) -> None:
        """Add to the figure."""
        self.figure = replace(self.figure or Figure(), **more)

    def ask(self, name: str, marks: int, text: str, *hints: str) -> None:
        """Make a step into a part. A matrix must be given whole, though `rk.explain` takes rows."""
        step = self.work.steps[name]
        if step.rows and np.ndim(Run(self.work, self.samples[0])[name]) == 2:
            self.work.steps[name] = replace(step, rows={})
        self.parts[name] = Part(name, ascii_lowercase[len(self.parts)], text, marks, hints, self)

    def step(
        self, name: str, label: str, why: str, rule: Rule, /, *, form: Any = None, **inputs: Any
    ) -> None:
        """`inputs` are for parameters that name no step. `kind` and `exact` are a `Step`'s."""
        kind = inputs.pop("kind", name)
        exact = inputs.pop("exact", partial(self._exact, name))
        self.work.steps[name] = Step(
            name,
            rule,
            _wired(rule, inputs),
            label=label,
            why=why,
            kind=kind,
            exact=exact,
            form=form,
        )

    def given(self, **values: Any) -> None:
        """Steps that stay off the board."""
        for name, value in values.items():
            self.step(name, "", "", given, value=value)

    def at(self, name: str, label: str, source: str, q: Array, of: Sequence[Any] = ()) -> None:
        """An earlier step, with numbers for the joints, or for the symbols `of`."""
        value = Of(source, at=_pairs(of or self.work.arm.symbols, q))
        self.step(name, label, "Put in the numbers.", given, value=value)

    def rate(self, name: str, label: str, why: str, source: str, **motion: Any) -> None:
        """How fast an earlier step changes, when the symbols `of` are `at` and move `along`."""
        ahead, behind = (
            Of(source, at=_pairs(motion["of"], motion["at"] + x * np.asarray(motion["along"])))
            for x in (_NUDGE, -_NUDGE)
        )
        self.step(name, label, why, lambda a, b: (a - b) / (2 * _NUDGE), a=ahead, b=behind)

    def slip(self, step: str, name: str, rule: Rule, /, **inputs: Any) -> None:
        """A wrong rule for a step. slips.py has the advice that goes with its name."""
        made_at = partial(replace, rule=rule, inputs=_wired(rule, inputs))
        self.slips.append(Slip(name, "", (self.work.steps[step].kind,), made_at))

    def route(self, step: str, rule: Rule, /, **inputs: Any) -> None:
        """Add another right rule for a step, which may give another result after an error."""
        self.routes.append(replace(self.work.steps[step], rule=rule, inputs=_wired(rule, inputs)))

    @cached_property
    def samples(self) -> list[Sample]:
        """Values for the symbols, at which formulas are compared."""
        draw, symbols = SeededRandom("samples"), self.work.notation.symbols
        return [
            self.fitted({x: draw.sign() * draw.between(200, 2900) / 1000 for x in symbols})
            for _ in range(_SAMPLES if symbols else 1)
        ]

    @cached_property
    def runs(self) -> list[Run]:
        return [Run(self.work, sample) for sample in self.samples]

    def _exact(self, name: str) -> Array:
        step = self.work.steps[name]
        first, last = (np.asarray(self.runs[i][name], dtype=float) for i in (0, -1))
        if first.shape == last.shape and np.allclose(first, last):
            if isinstance(step.form, Span):
                return friendly(whole_basis(first))
            return friendly(first[0] if first.shape == (1,) else first)
        inputs = resolved(step.inputs, self._in_symbols, lambda constant: constant)
        with plain_arrays():
            value = np.asarray(step.rule(**inputs), dtype=object)
            if step.rule is given:
                return value
            return np.asarray(np.frompyfunc(factors_out, 1, 1)(simplify(value)))

    def _in_symbols(self, of: Of) -> Array:
        value = self.solution[of.name]
        entries = np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=object)
        return entries.reshape(np.shape(self.runs[0][of.name]))


def _wired(rule: Rule, inputs: dict[str, Any]) -> dict[str, Any]:
    return {name: inputs.get(name, Of(name)) for name in inspect.signature(rule).parameters}


def _pairs(symbols: Sequence[Any], values: Array) -> tuple[tuple[Any, float], ...]:
    return tuple(zip(symbols, map(float, values), strict=True))
