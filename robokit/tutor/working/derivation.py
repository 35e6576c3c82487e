"""A derivation: a list of named steps, each a rule applied to earlier steps.

It can be worked exactly, for the board (exact.py), or in floats, for a check (samples.py).
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from robokit.engine.scalars import Array
from robokit.arms.arm import Arm, size_at, typical
from robokit.tutor.common.notation import Notation, spelled


class Of(NamedTuple):
    """An input that is an earlier step, or a part of one."""

    name: str
    part: Callable[[Array], Any] = lambda whole: whole
    per: tuple[Any, ...] = ()  # If given, the step's coefficients of these symbols, in columns.
    at: tuple[tuple[Any, Any], ...] = ()  # Values for some symbols: each a number, or an `Of`.


@dataclass(frozen=True, eq=False)
class Step:
    """`rule(**inputs)`. Only a step with no `Of` among its inputs may have symbols there."""

    name: str
    rule: Callable[..., Any]
    inputs: Mapping[str, Any]
    _: KW_ONLY
    label: str = ""  # LaTeX, such as "r_2 = O_e - O_2". A step without one stays off the board.
    why: str = ""  # With its maths between dollar signs.
    beside: bool = False  # Whether it may share a line with the step before.
    kind: str = ""  # Steps of one kind invite the same slips.
    joint: int = 0
    rows: Mapping[str, list[int]] = field(default_factory=dict)  # What may stand for all of it.
    exact: Callable[[], Any] | None = None  # A quicker way to the same value in symbols.
    form: Any = None  # How to write and judge a value that is no plain array: see forms/.

    @cached_property
    def uses(self) -> list[str]:
        return [x.name for x in _references(list(self.inputs.values()))]


def given(value: Any) -> Any:
    """The rule of a step that only names a value."""
    return value


class Section(NamedTuple):
    heading: str
    text: str
    steps: list[Step]


@dataclass(eq=False)
class Derivation:
    """The steps in order, under their headings. `result` names the one that was asked for."""

    arm: Arm
    q: Array
    title: str
    notation: Notation
    result: str = ""
    sections: list[Section] = field(default_factory=list)
    steps: dict[str, Step] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    figures: int = 0  # The significant figures that a question asks for, if it does.

    def section(self, heading: str, text: str = "") -> None:
        self.sections.append(Section(heading, text, []))

    def add(self, name: str, rule: Callable[..., Any], inputs: Any, **more: Any) -> None:
        self.steps[name] = step = Step(name, rule, inputs, **more)
        if step.label:
            self.sections[-1].steps.append(step)

    @property
    def names(self) -> list[str]:
        """The steps that are on the board."""
        return [name for name, step in self.steps.items() if step.label]

    @cached_property
    def size(self) -> float:
        """About how long the arm is."""
        arm, q = typical(self.arm)
        return float(size_at(arm, 0 * q[0]))

    def find(self, name: str) -> str:
        """A step's own name, from any spelling: omega_2, w2 or ω₂."""
        known = {spelled(x): x for x in self.steps}
        known = {spelled(x): own for x, own in self.aliases.items()} | known
        if (found := known.get(spelled(str(name)))) is None:
            raise KeyError(f"There is no step {name!r}; the steps are {', '.join(self.names)}.")
        return found

    def leading_to(self, name: str) -> list[Step]:
        """A step and all that it rests on, in order."""
        needed = {name}
        for step in reversed(self.steps.values()):
            if step.name in needed:
                needed.update(step.uses)
        return [step for step in self.steps.values() if step.name in needed]


def resolved(inputs: Any, look_up: Callable[[Of], Any], constant: Callable[[Any], Any]) -> Any:
    """A step's inputs, with values in the place of references."""
    if isinstance(inputs, Of):
        return inputs.part(look_up(inputs))
    if isinstance(inputs, Mapping):
        return {name: resolved(x, look_up, constant) for name, x in inputs.items()}
    if isinstance(inputs, list):
        return [resolved(x, look_up, constant) for x in inputs]
    return constant(inputs)


def _references(inputs: Any) -> Iterator[Of]:
    if isinstance(inputs, Of):
        yield inputs
        yield from _references([value for _, value in inputs.at])
    elif isinstance(inputs, list):
        for x in inputs:
            yield from _references(x)


# The parts of a pose.


def rotation(T: Array) -> Array:
    return T[:3, :3]


def rotation_back(T: Array) -> Array:
    return T[:3, :3].T


def origin(T: Array) -> Array:
    return T[:3, 3]


def z_axis(T: Array) -> Array:
    return T[:3, 2]
