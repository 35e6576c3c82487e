"""Write an exercise once, as a function of the DH convention, for both editions of a lab."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from robokit.arms.arm import Arm
from robokit.content.mistakes.hidden.ch00_frames import MISREAD
from robokit.engine.scalars import Array, Values
from robokit.tutor.labs.exercises import Case, Definition, Exercise, Mistake, Routine

OTHER = {"modified": "standard", "standard": "modified"}


def in_two_editions(
    title: str, exercises: Sequence[Exercise | Callable[[str], Exercise]]
) -> Definition:
    """Define a lab in which some exercises are functions of the convention."""
    return Definition(
        title,
        [x("modified") if callable(x) else x for x in exercises],
        standard=[x("standard") for x in exercises if callable(x)],
    )


def arms_in(
    convention: str, cases: Callable[[np.random.Generator, str], Sequence[Case]]
) -> Callable[[np.random.Generator], list[Case]]:
    """Give each case's arm in this convention, since a student may read its frames or rows."""

    def draw(rng: np.random.Generator) -> list[Case]:
        converted = cache(Arm.to_dh)  # Cases that share an arm also share its recorded formulas.
        return [x | {"arm": converted(x["arm"], convention)} for x in cases(rng, convention)]

    return draw


def table_in(convention: str, modified: Values) -> Array:
    """Rewrite a modified DH table whose first α and a are 0. Frame {n} stays where it is."""
    table = np.array(modified, dtype=float)
    if convention == "standard":
        table[:, :2] = np.roll(table[:, :2], -1, axis=0)
    return table


def table_misread(convention: str, slip: Routine) -> Mistake:
    """Make the mistake of working a given table wholly in the other convention.

    Such a table describes the same arm in both editions, so the judge cannot see this by itself.
    """
    return Mistake(
        MISREAD[convention].known.name,
        f"Your answer is right in {OTHER[convention]} DH, but this lab uses {convention} DH. "
        "Which two moves come first in each row of this table?",
        slip,
    )
