"""A list of angles, which may also be given by an equation that has just those solutions."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.tutor.common.notation import Notation
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.common.reading import Expected
from robokit.tutor.working.answer_types.lists import Rows
from robokit.tutor.working.samples import numbers

_GRID, _SPACING = np.linspace(-3.2, 3.2, 1281, retstep=True)  # A little over a whole turn.
_MOST_ROOTS = 32


@dataclass(frozen=True)
class RootAngles(Rows):
    """The values of one unknown angle: ±π/2, or cos β = 0."""

    unknown: Any

    def expected(self, shape: tuple[int, ...]) -> Expected:
        return Expected("rows", ((1,),), (str(self.unknown),))

    def tidied(self, entries: Array) -> Array:
        if not any(isinstance(x, sympy.Eq) for x in entries.flat):
            return entries
        return np.array([[sympy.Float(x)] for each in entries.flat for x in self._roots(each.lhs)])

    def _roots(self, formula: Any) -> Array:
        """Find the dips of |formula| on a grid, look closer, and keep those that reach 0."""

        def size(x: Array) -> Array:
            values = numbers(formula, {self.unknown: x}, Notation(None, [self.unknown]))
            return np.asarray(np.abs(values + 0 * x))

        if formula.free_symbols != {self.unknown}:
            raise UnreadableError(f"expected values, or an equation in {self.unknown} alone")
        sizes = size(_GRID)
        roots = _GRID[1:-1][(sizes[1:-1] <= sizes[:-2]) & (sizes[1:-1] <= sizes[2:])]
        for width in _SPACING * 0.1 ** np.arange(9):
            near = roots[:, None] + width * np.linspace(-1, 1, 21)
            roots = near[np.arange(len(near)), size(near).argmin(axis=1)]
        roots = roots[size(roots) < 1e-8 * np.median(sizes)]
        if not 0 < len(roots) <= _MOST_ROOTS:
            raise UnreadableError("its equation gives no list of angles between −π and π")
        return np.asarray(roots.round(6))
