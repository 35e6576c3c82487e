"""The diagnosis of `work.check`, for a Jacobian that comes as a function of q."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.task import row_numbers
from robokit.engine.scalars import Array
from robokit.tutor.working.diagnosis import Diagnosis
from robokit.tutor.working.precision import Answer
from robokit.tutor.working.samples import samples_of
from robokit.tutor.working.topic import topic_named


class FunctionDiagnosis:
    """Names the mistake in a Jacobian function. It looks again only if the function has changed."""

    def __init__(self, arm: Arm) -> None:
        self._derivation = topic_named("jacobian").derived(arm)
        self._samples = samples_of(self._derivation)
        self._poses = np.array([[sample[q] for q in arm.symbols] for sample in self._samples])
        self._seen, self._said = np.zeros(0), ""

    def of(self, function: Callable[[Array], Array], rows: tuple[str, ...]) -> str:
        """The slip and its advice, or "" if none is known. `rows` is one more set to allow."""
        first = function(self._poses[0])
        if not np.array_equal(first, self._seen):
            self._seen, self._said = first, ""
            results = [first, *map(function, self._poses[1:])]
            if len({J.shape for J in results}) == 1:
                self._said = self._explained(np.array(results), rows)
        return self._said

    def _explained(self, results: Array, rows: tuple[str, ...]) -> str:
        steps = self._derivation.steps
        steps["J"] = replace(
            steps["J"], rows={**steps["J"].rows, " ".join(rows): row_numbers(rows)}
        )
        diagnosis = Diagnosis(self._derivation, self._samples)
        finding, _ = diagnosis.of_values(steps["J"], Answer(results, 0 * results))
        slips = finding.slips
        if len(slips) == 1:
            return f"Known mistake: {slips[0].name}. {slips[0].advice}"
        return finding.suspects if slips else ""
