"""Answers that are lists: every solution, in any order; or a word for each of some cases."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.engine.typeset import Typeset
from robokit.engine.typeset.by_hand import latex, latex_to_text, plain
from robokit.transforms import wrap
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.working.answer_types.base import ComparedByValue
from robokit.tutor.working.answers import nested_in, with_each_sign
from robokit.tutor.working.derivation import Step, array_outline
from robokit.tutor.working.precision import Answer, allowed_error

MISSING = "all that you list is right, but there is more"
IN_DEGREES = "its angles are in degrees, with no ° sign"
HALF_A_TURN = "an angle is half a turn out"
_MOST_ROWS = 32
_SAME_WORD = {"true": "yes", "false": "no", "none": "0", "zero": "0", "one": "1", "two": "2"}
_SAME_WORD |= {"three": "3", "four": "4", "coords": "coordinates"}
_SAME_WORD |= dict.fromkeys(["inf", "oo", "∞", "infty", "infinity", "infinitely"], "infinite")


@dataclass(frozen=True)
class Rows(ComparedByValue):
    """A set of rows. `angles` says which entries of a row mean the same a whole turn away."""

    angles: tuple[bool, ...]

    def written(self, step: Step, rows: Array) -> Iterator[Typeset]:
        for i, row in enumerate(rows):
            text, maths = (", ".join(map(write, row)) for write in (plain, latex))
            if len(row) > 1:
                text, maths = f"({text})", rf"\left({maths}\right)"
            label = rf"\text{{or}} \quad {step.label}" if i else step.label
            yield Typeset(f"{latex_to_text(label)} = {text}", f"{label} = {maths}")

    def outline(self, shape: tuple[int, ...]) -> str:
        return rows_outline(shape)

    def read(self, mine: Any, notation: Notation) -> Array:
        parts, size = [mine], len(self.angles)
        if isinstance(mine, str):
            texts = re.split(r"\b(?:or|and)\b", mine, maxsplit=_MOST_ROWS)
            is_none = mine.strip().lower() in ("none", "no solution", "[]")
            parts = [] if is_none else [x for text in texts for x in with_each_sign(text)]
        entries = list(_flat([nested_in(part, notation) for part in parts]))
        if len(entries) % size or len(entries) > size * _MOST_ROWS:
            raise UnreadableError(f"it has {len(entries)} entries; expected rows of {size}")
        return np.array(entries, dtype=object).reshape(-1, size)

    def fault(self, answer: Answer, true: Array, lenience: float) -> str:
        same = self._matches(answer, true, lenience)
        if (right := np.asarray(same.any(axis=2).all(axis=0))).all():
            if not right.size:
                return "the list is not empty" if true.size else ""
            return "" if same.any(axis=1).all() else MISSING
        to_radians = np.where(self.angles, np.pi / 180, 1)
        in_radians = answer.mapped(lambda x: x * to_radians)
        if self._matches(in_radians, true, lenience).any(axis=2).all():
            return IN_DEGREES
        for turn in np.pi * np.eye(len(self.angles))[list(self.angles)]:
            turned = self._matches(answer._replace(values=answer.values + turn), true, lenience)
            if (turned | same).any(axis=2).all():
                return HALF_A_TURN
        return f"row {right.argmin() + 1} does not fit" if len(right) > 1 else "it does not fit"

    def is_incomplete(self, answer: Answer, true: Array, lenience: float) -> bool:
        same = self._matches(answer, true, lenience)
        return bool(same.size and same.any(axis=2).all() and not same.any(axis=1).all())

    def nearest(self, values: Array, true: Array) -> Array:
        """Return the true row that is nearest to each given row, with its angles unwrapped."""
        rows = self._unwrapped(values[: len(true), :, None], true[:, None])
        distances = np.abs(rows - values[: len(true), :, None]).sum(axis=-1)
        return np.take_along_axis(rows, distances.argmin(axis=2)[..., None, None], 2)[:, :, 0]

    @np.errstate(all="ignore")
    def _unwrapped(self, values: Array, true: Array) -> Array:
        """Add whole turns to the true angles, to bring them nearest to the given ones."""
        return np.where(self.angles, values - wrap(values - true), true)

    @np.errstate(all="ignore")
    def _matches(self, answer: Answer, true: Array, lenience: float) -> Array:
        """For each sample, each row of the answer and each true row."""
        values = np.where(np.abs(answer.values) < 1e6, answer.values, np.nan)[:, :, None]
        true = np.nan_to_num(self._unwrapped(values, true[:, None]))
        allowed = allowed_error(values, answer.slack[:, :, None], true, answer.figures)
        return np.all(np.abs(values - true) <= lenience * allowed, axis=-1)


@dataclass(frozen=True)
class OneRow(Rows):
    """A vector that has angles in it."""

    def written(self, step: Step, rows: Array) -> Iterator[Typeset]:
        return super().written(step, rows[None])

    def outline(self, shape: tuple[int, ...]) -> str:
        return array_outline(shape)

    def read(self, mine: Any, notation: Notation) -> Array:
        if (rows := super().read(mine, notation)).size != len(self.angles):
            raise UnreadableError(f"it has {rows.size} entries; expected {len(self.angles)}")
        return rows[0]

    def fault(self, answer: Answer, true: Array, lenience: float) -> str:
        return super().fault(answer.mapped(lambda x: x[:, None]), true[:, None], lenience)

    def is_incomplete(self, answer: Answer, true: Array, lenience: float) -> bool:
        return False

    def nearest(self, values: Array, true: Array) -> Array:
        return self._unwrapped(values[: len(true)], true)


@dataclass(frozen=True)
class Words(ComparedByValue):
    """One of `options` for each case. The step's value holds their places in that list."""

    options: tuple[str, ...]

    def outline(self, shape: tuple[int, ...]) -> str:
        return " / ".join(self.options)

    def said(self, places: Any) -> str:
        return ", ".join(self.options[int(i)] for i in np.ravel(places))

    def written(self, step: Step, places: Any) -> Iterator[Typeset]:
        words = self.said(places)
        yield Typeset(f"{latex_to_text(step.label)}: {words}", rf"{step.label}\text{{: {words}}}")

    def read(self, mine: Any, notation: Notation) -> Array:
        text = " ".join(f"{x:g}" if isinstance(x, float) else str(x) for x in _flat([mine])).lower()
        known = {option.lower(): sympy.Integer(i) for i, option in enumerate(self.options)}
        words = [word.rstrip("-.") for word in re.findall(r"[-\w.∞]+", text)]
        words = [_SAME_WORD.get(x, x) for x in words if x not in ("", "and", "the", "many")]
        if not 0 < len(words) <= _MOST_ROWS or not set(words) <= known.keys():
            raise UnreadableError(f"expected only these words: {', '.join(self.options)}")
        return np.array([known[word] for word in words], dtype=object)

    def fault(self, answer: Answer, true: Array, lenience: float) -> str:
        mine, right = answer.values[0], true[0].ravel()
        if len(mine) != len(right):
            return f"it has {len(mine)} entries, and should have {len(right)}"
        if np.array_equal(mine, right):
            return ""
        return "at least one entry is wrong" if len(mine) > 1 else "it is not that one"


def rows_outline(shape: tuple[int, ...]) -> str:
    """Show how to type any number of rows."""
    return f"({array_outline(shape[-1:])}); …" if shape[-1] > 1 else "… or …"


def _flat(nested: Any) -> Iterator[Any]:
    for x in nested:
        yield from _flat(x) if isinstance(x, list) else [x]
