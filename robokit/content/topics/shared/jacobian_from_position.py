"""Accept a J that a student found by differentiating their own, wrong, position."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from robokit.arms.task import LINEAR
from robokit.engine.scalars import Array
from robokit.tutor.working.derivation import Derivation, Sample
from robokit.tutor.working.question import samples_for
from robokit.tutor.working.samples import Run

_SMALL_CHANGE = 1e-5


def allow_differentiating(work: Derivation, position: str, rows: Sequence[str]) -> None:
    """Let J, on these rows, follow from the step `position`. Both are in the joints' symbols."""
    work.agrees["J"] = position, partial(_is_its_derivative, work, tuple(rows))


def _is_its_derivative(
    work: Derivation, rows: Sequence[str], position: Callable[[Sample], Array], J: Array
) -> bool:
    for sample, own in zip(samples_for(work), J, strict=True):
        expected = np.array(Run(work, sample)["J"], dtype=float)
        for j, joint in enumerate(work.arm.symbols):
            ahead, behind = (
                np.ravel(position({**sample, joint: sample[joint] + x}))
                for x in (_SMALL_CHANGE, -_SMALL_CHANGE)
            )
            for row, rate in zip(LINEAR, (ahead - behind) / (2 * _SMALL_CHANGE), strict=False):
                if row in rows:
                    expected[rows.index(row), j] = rate
        if own.size != expected.size or not np.allclose(own.ravel(), expected.ravel(), 5e-3, 2e-3):
            return False
    return True
