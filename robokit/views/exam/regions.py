"""Draw the region that a cloud of points fills, with its edges and some named points."""

from collections.abc import Mapping, Sequence

import numpy as np

from robokit.engine.scalars import Array
from robokit.engine.typeset import Typeset
from robokit.views.exam import Drawing
from robokit.views.exam.canvas import Canvas, Stroke, arrow, disc

_CELLS, _CELL, _BORDER = 100, 2.3, 5  # Cells across the region, pixels in one, and spare cells.
_SHORTEST_EDGE = 9  # In cells. A shorter piece is a curve that only touches the edge.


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

    def drawn(
        self, curves: Array, named: Mapping[str, complex], axes: Sequence[str], caption: str
    ) -> Drawing:
        """Shade the region, and draw those parts of `curves` that run along its edge."""
        scale = _CELL / self._step
        low, high = (x * scale for x in self._ends)
        sheet = Canvas(np.array([low, high]))
        for row, cells in enumerate(self._inside.T):
            for start, end in _runs(cells):
                ends = np.array([start + 0.9, end - 0.9]) + 1j * (row + 0.5)
                sheet.draw(Stroke(self._corner * scale + _CELL * ends, _CELL + 0.7, grey=0.85))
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
        sheet.draw(*(disc(x * scale, 3, 0) for x in named.values()))
        for name, (_, tip) in zip(axes, tips, strict=True):
            sheet.write(Typeset(name, name.replace("ρ", r"\rho")), tip, tip)
        for name, point in named.items():
            sheet.write(Typeset(name, name), point * scale, point * scale - (low + high) / 2)
        return Drawing(sheet, caption)


def _grown(cells: Array) -> Array:
    """Add the eight neighbours of each cell."""
    for axis in (0, 1):
        cells = cells | np.roll(cells, 1, axis) | np.roll(cells, -1, axis)
    return cells


def _runs(flags: Array) -> Array:
    """Return a row (start, end) for each run of True."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
