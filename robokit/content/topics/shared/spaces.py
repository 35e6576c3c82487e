"""Steps that several topics share: the singular set, and the spaces of a Jacobian at one pose."""

from dataclasses import replace

import numpy as np

from robokit.content.topics.singularities import (
    add_branches,
    lost_directions,
    null_space,
    range_space,
    rank,
)
from robokit.engine.scalars import Array
from robokit.tutor.common.mistakes import KnownMistake
from robokit.tutor.working.answer_types.branches import Branches
from robokit.tutor.working.answer_types.spans import Span
from robokit.tutor.working.derivation import Derivation, Of
from robokit.tutor.working.question import Question

_WHY_SINGULAR = {
    -1: "Set the minors to 0 together: first any factor that they share, and then what is left.",
    0: "Set each factor of the determinant to 0, and drop any that has no real root.",
    1: r"In the simpler Jacobian, ask when $J \dot q = 0$ for some $\dot q$ that is not 0.",
}
_CASES = "The rank drops wherever one of these holds."
_RULES = {x.__name__: x for x in (null_space, range_space, lost_directions)}
_SPACES = {
    "null_space": (r"\text{null space}", r"Solve $J \dot q = 0$: these joint rates move nothing."),
    "range_space": (r"\text{range}", "The independent columns span all that the tool can do."),
    "lost_directions": (r"\text{null space of } J^T", "Solve $J^T u = 0$."),
}

ROWS_FOR_COLUMNS = KnownMistake(
    "rows for columns",
    "You worked with the transpose. Do your vectors go with its rows, or its columns?",
)
LOST_DIRECTIONS_FOR_THE_RANGE = KnownMistake(
    "lost directions for the range", "These are the directions in which the tool cannot move."
)


def add_singular_set(work: Derivation, rows: tuple[str, ...], *hints: str) -> None:
    """Add the step `branches` for these rows, with the reason that suits the shape of J."""
    if "branches" not in work.steps:
        add_branches(work, rows)
    step, shape = work.steps["branches"], np.sign(len(rows) - work.arm.n)
    assert isinstance(step.form, Branches)
    form = replace(step.form, example=lambda branch: None)  # An example pose is slow to find.
    work.steps["branches"] = replace(step, why=f"{_WHY_SINGULAR[shape]} {_CASES}", form=form)
    work.hint("branches", *hints)


def ask_for_singular_set(question: Question) -> None:
    """Ask for the step `branches`."""
    question.ask(
        "branches",
        2,
        "Find every configuration at which $J$ loses rank. Give equations in the joint variables, "
        "joined by 'and' and 'or'. No joint has limits.",
    )


def distances_from_range(J: Array, vectors: Array) -> Array:
    """Return how far each vector is from the combinations of J's columns."""
    return np.linalg.norm(vectors - vectors @ J @ np.linalg.pinv(J, 1e-9), axis=-1)


def check_one_is_possible(name: str, J: Array, vectors: Array) -> None:
    """Refuse a choice of vectors unless exactly one is a combination of J's columns."""
    if (count := np.sum(distances_from_range(J, vectors) <= 1e-6)) != 1:
        raise ValueError(
            f"The tool can have {count} of the vectors in {name}, to six decimals; expected one."
        )


def check_regular(J: Array) -> None:
    """Refuse a Jacobian that has lost rank at the given q."""
    if rank(J) < min(J.shape):
        raise ValueError(
            f"J has rank {rank(J)} at this q; expected {min(J.shape)}. "
            "Choose a q that is not singular, or other rows."
        )


def add_space(
    work: Derivation, name: str, space: str, J: str, hint: str, letter: str = "J"
) -> None:
    """Add a basis for the "null_space", "range_space" or "lost_directions" of a matrix.

    `J` names the step that holds the matrix, and `letter` is its symbol on the board.
    """
    label, why = (x.replace("J", letter) for x in _SPACES[space])
    work.step(name, label, why, _RULES[space], form=Span(), J=Of(J))
    if space == "range_space":
        work.mistake(name, LOST_DIRECTIONS_FOR_THE_RANGE, lost_directions, J=Of(J))
    work.mistake(name, ROWS_FOR_COLUMNS, _RULES[space], J=Of(J, np.transpose))
    work.hint(name, hint)
