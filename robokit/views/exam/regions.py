"""Draw the region that a cloud of points fills, with its edges and some named points."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from robokit.engine.scalars import Array
from robokit.engine.typeset import Typeset
from robokit.engine.typeset.by_hand import latex_to_text
from robokit.views.exam import Drawing
from robokit.views.exam.canvas import Canvas, Stroke, arrow, disc

_CELLS, _CELL, _BORDER = 100, 2.3, 5  # Cells across the region, pixels in one, and spare cells.
_SHORTEST_EDGE = 9  # In cells. A shorter piece is a curve that only touches the edge.


class Marks(NamedTuple):
    """What is drawn on a region. The names of points are in LaTeX."""

    dots: Mapping[str, complex]
    rings: Mapping[str, complex] = {}  # Points that are drawn open.
    dashed: Sequence[Array] = ()
    is_darker: Callable[[Array], Array] | None = None  # It says so for each of some points.


class Region:
    """The cells that some points fall in. A point is a complex number."""

    def __init__(self, points: Array) -> None:
        both = np.append(points, 0)
        self._step = (max(np.ptp(both.real), np.ptp(both.imag)) or 1) / _CELLS
        self._corner = complex(both.real.min(), both.imag.min()) - _BORDER * self._step * (1 + 1j)
        hit = np.zeros((_CELLS + 2 * _BORDER + 1,) * 2, bool)
        hit[self._cells(points)] = True
        self._inside = ~_grown(~_grown(hit))  # This closes the gaps between samples.
        self._edge = _grown(self._inside) & _grown(~self._inside)
        self._ends = (
            complex(both.real.min(), both.imag.min()),
            complex(both.real.max(), both.imag.max()),
        )

    def _cells(self, points: Array) -> tuple[Array, Array]:
        places = (np.asarray(points) - self._corner) / self._step
        return places.real.astype(int), places.imag.astype(int)

    def is_on_edge(self, points: Array) -> Array:
        """Say whether each point is within a cell of the region's edge."""
        return np.asarray(self._edge[self._cells(points)])

    def is_near(self, point: complex) -> bool:
        """Say whether a point is close enough to the region to be drawn with it."""
        return bool(abs(point - sum(self._ends) / 2) <= _CELLS * self._step)

    def drawn(self, curves: Array, marks: Marks, axes: Sequence[str], caption: str) -> Drawing:
        """Shade the region, and draw those parts of `curves` that run along its edge."""
        scale = _CELL / self._step
        named = {**marks.dots, **marks.rings}
        box = np.array([*self._ends, *named.values()]) * scale
        low, high = (complex(end(box.real), end(box.imag)) for end in (np.min, np.max))
        sheet = Canvas(np.array([low, high]))
        self._shade(sheet, self._inside, 0.85)
        if marks.is_darker:
            x, y = np.indices(self._inside.shape) + 0.5
            self._shade(sheet, marks.is_darker(self._corner + self._step * (x + 1j * y)), 0.65)
        sheet.draw(*(Stroke(np.append(x[:-1:3], x[-1]) * scale, 1, (4, 3)) for x in marks.dashed))
        pieces = [x[a:b] for x in curves for a, b in _runs(self.is_on_edge(x))]
        done = np.zeros_like(self._edge)
        for piece in sorted(pieces, key=lambda x: -np.abs(np.diff(x)).sum()):
            new = np.zeros_like(done)
            new[self._cells(piece)] = True
            length = np.abs(np.diff(piece)).sum() / self._step
            if length * np.mean(~done[self._cells(piece)]) > _SHORTEST_EDGE:
                sheet.draw(Stroke(np.append(piece[:-1:3], piece[-1]) * scale, 1.6))
                done |= _grown(_grown(new))
        tips = [(low.real - 8, high.real + 22), (1j * (low.imag - 8), 1j * (high.imag + 22))]
        for ends_of_axis in tips:
            sheet.draw(*arrow(np.array(ends_of_axis, complex), 0.8))
        sheet.draw(*(disc(x * scale, 3, 0) for x in marks.dots.values()))
        sheet.draw(*(disc(x * scale, 3, 1) for x in marks.rings.values()))
        for name, (_, tip) in zip(axes, tips, strict=True):
            sheet.write(Typeset(name, name.replace("ρ", r"\rho")), tip, tip)
        for name, point in named.items():
            words = Typeset(latex_to_text(name), name)
            sheet.write(words, point * scale, point * scale - (low + high) / 2)
        return Drawing(sheet, caption)

    def _shade(self, sheet: Canvas, cells: Array, grey: float) -> None:
        corner = self._corner * _CELL / self._step
        for row, flags in enumerate(cells.T):
            for start, end in _runs(flags):
                ends = np.array([start + 0.9, end - 0.9]) + 1j * (row + 0.5)
                sheet.draw(Stroke(corner + _CELL * ends, _CELL + 0.7, grey=grey))


def _grown(cells: Array) -> Array:
    """Add the eight neighbours of each cell."""
    for axis in (0, 1):
        cells = cells | np.roll(cells, 1, axis) | np.roll(cells, -1, axis)
    return cells


def _runs(flags: Array) -> Array:
    """Return a row (start, end) for each run of True."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
