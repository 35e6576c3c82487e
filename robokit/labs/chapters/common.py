"""Ranges and known mistakes that several labs share."""

from collections.abc import Iterable, Mapping
from functools import partial

import numpy as np

from robokit.labs.exercises import Mistake, Routine

ANGLE, LENGTH = (-3.0, 3.0), (0.3, 1.5)


def transposed(reference: Routine) -> Mistake:
    return Mistake(
        "Jacobian transposed",
        "Your rows are where the columns belong. In δx = J δq, which index of J runs over the "
        "joints?",
        lambda **case: reference(**case).T,
    )


def angles_converted(reference: Routine) -> list[Mistake]:
    advice = (
        "Your function converts q, but q already comes in radians. What do `np.sin` and `np.cos` "
        "expect?"
    )
    return [
        Mistake(
            "degrees for radians", advice, lambda q, f=convert, **case: reference(q=f(q), **case)
        )
        for convert in (np.radians, np.degrees)
    ]


def left_in_metres(reference: Routine) -> Mistake:
    return Mistake(
        "metres for millimetres",
        "The digits look right, but the size does not. Which unit is asked for?",
        lambda **case: reference(**case) / 1000,
    )


def angles_left_in_degrees(slip: Routine) -> Mistake:
    advice = "Your angles went into sin and cos as degrees. What do those expect?"
    return Mistake("degrees for radians", advice, slip)


def half_mended(question: str, slip: Routine) -> Mistake:
    advice = f"You have mended one slip, and there is another. {question}"
    return Mistake("one slip of two mended", advice, slip)


def slips_from(
    table: Mapping[str, tuple[str, str]], reference: Routine, keys: Iterable[str]
) -> list[Mistake]:
    """`table` has a name and advice for each value of the reference's `slip` argument."""
    return [Mistake(*table[key], partial(reference, slip=key)) for key in keys]
