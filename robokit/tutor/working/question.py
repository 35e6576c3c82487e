"""A question: a derivation, with a statement, and with some of its steps asked for as parts.

question = Question(TOPIC.derived(distance, speed=speed))
question.say("A joint must turn by $2$ rad ...")
question.ask("T", 2, "How long does it take?")
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from string import ascii_lowercase
from typing import Any

import numpy as np

from robokit.arms.arm import Arm
from robokit.engine.typeset.by_hand import is_rate
from robokit.tutor.common.reading import Expected
from robokit.tutor.common.seeded_random import SeededRandom
from robokit.tutor.working.algebra import Illustration
from robokit.tutor.working.answers import expected_of
from robokit.tutor.working.derivation import Derivation, Sample
from robokit.tutor.working.exact_values import ExactValues
from robokit.tutor.working.samples import Run
from robokit.views.exam.figure import Figure

RUBRIC = (
    "Units are metres, radians, seconds and newtons. Give exact values, or three significant "
    "figures."
)
_FIGURES = 3  # As the rubric says.
_SAMPLES = 6


@dataclass(frozen=True)
class AskedStep:
    """A step that a question asks for."""

    name: str
    letter: str
    text: str
    marks: float


def samples_for(work: Derivation) -> list[Sample]:
    """Choose the values for the symbols at which a question compares formulas."""
    draw, symbols = SeededRandom("samples"), work.notation.symbols
    return [
        work.fitted({x: draw.sign() * draw.between(200, 2900) / 1000 for x in symbols})
        for _ in range(_SAMPLES if symbols else 1)
    ]


class Question:
    """A derivation with a statement and parts. `arm` is for a student, if it is not the work's."""

    def __init__(self, work: Derivation, arm: Arm | None = None) -> None:
        self.work, self.title, self.statement = work, "", ""
        self.arm = arm or (work.arm if work.has_arm else None)
        work.figures = _FIGURES
        self.solution = ExactValues(work)
        self.figure: Figure | None = None
        self.pictures: list[Illustration] = []  # Those that come ready made.
        self.parts: dict[str, AskedStep] = {}

    @property
    def marks(self) -> float:
        return sum(part.marks for part in self.parts.values())

    @property
    def typing(self) -> str:
        symbols = self.work.notation.symbols
        examples = ["pi/2", "30°", "sqrt(3)/2", "[1, 0; 0, 1] for a matrix"]
        examples += ["2 c1 + s12"] * (self.work.notation.get("q1") is not None)
        examples += [f"{x} for a joint's rate" for x in symbols if is_rate(x)][-1:]
        return f"Type as on paper, with commas between entries: {', '.join(examples)}."

    def find(self, part: str) -> str:
        """Return a part's name, given that name or its letter."""
        return find_part(list(self.parts), part)

    def say(self, *paragraphs: str) -> None:
        self.statement = "\n\n".join(filter(None, [self.statement, *paragraphs]))

    def show(self, **more: Any) -> None:
        """Add to the figure."""
        self.figure = replace(self.figure or Figure(), **more)

    def ask(self, name: str, marks: float, text: str) -> None:
        """Make a step into a part. A matrix must be given whole, though `rk.explain` takes rows."""
        step = self.work.steps[name]
        if step.rows and np.ndim(Run(self.work, self.samples[0])[name]) == 2:
            self.work.steps[name] = replace(step, rows={})
        self.parts[name] = AskedStep(name, ascii_lowercase[len(self.parts)], text, marks)

    def expected(self, part: str) -> Expected:
        """Say what form a part's answer must have. Its text says as much."""
        return expected_of(self.work.steps[part], self.runs)

    @cached_property
    def samples(self) -> list[Sample]:
        """Values for the symbols, at which formulas are compared."""
        return samples_for(self.work)

    @cached_property
    def runs(self) -> list[Run]:
        return [Run(self.work, sample) for sample in self.samples]


def find_part(names: Sequence[str], part: str) -> str:
    """Return one of the parts' names, given that name or its letter."""
    letters = dict(zip(ascii_lowercase, names, strict=False))
    known = letters | {x: x for x in names}
    if not isinstance(part, str) or part.strip("() ") not in known:
        listed = ", ".join(f"{letter} or {name!r}" for letter, name in letters.items())
        raise KeyError(f"There is no part {part!r}; the parts are {listed}.")
    return known[part.strip("() ")]
