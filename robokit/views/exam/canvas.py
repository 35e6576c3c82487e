"""A drawing that records where it has lines, so that annotations and labels do not overlap.

A point is a complex number, in pixels, with y up.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from robokit.engine.scalars import Array
from robokit.engine.typeset import Typeset
from robokit.views.shapes import Line, Text, arrow_head, xy

FONT_SIZE = 18
_CELL, _MARGIN, _ELBOW_ROOM = 3, 320, 42
_AROUND = np.exp(2j * np.pi * np.arange(16) / 16)


class Stroke(NamedTuple):
    """A line or a filled shape, in greys."""

    points: Sequence[complex] | Array
    width: float = 1.1
    dashes: tuple[float, ...] = ()
    grey: float = 0  # From black to white.
    fill: float | None = None


class Label(NamedTuple):
    """A short formula, and where its centre is."""

    centre: complex
    words: Typeset

    @property
    def half(self) -> complex:
        """From the centre to a corner, in the widest font that is likely."""
        letters = self.words.text.replace("_", "")
        narrow = len(re.findall("[ .₀-₉]", letters))
        return complex(FONT_SIZE * (0.28 * len(letters) - 0.08 * narrow) + 1, 0.5 * FONT_SIZE)


class Canvas:
    """Strokes and labels. `clutter` scores their overlaps, so that layouts can be compared."""

    def __init__(self, around: Array) -> None:
        self.strokes: list[Stroke] = []
        self.labels: list[Label] = []
        self.clutter = 0.0
        self._booked_at: list[complex] = []
        self._corner = complex(around.real.min(), around.imag.min()) - _MARGIN * (1 + 1j)
        size = np.array([np.ptp(around.real), np.ptp(around.imag)]) + 2 * _MARGIN
        self._inked = np.zeros((size / _CELL).astype(int), bool)
        self._booked = np.zeros_like(self._inked)

    def draw(self, *strokes: Stroke) -> None:
        for stroke in strokes:
            self.strokes.append(stroke)
            x, y = self._cells(_along(stroke.points))
            reach = 1 + (stroke.width > 3)
            near = np.arange(-reach, reach + 1)
            self._inked[x[:, None, None] + near[:, None], y[:, None, None] + near] = True
            if stroke.fill is not None and len(x) > 20:  # Nothing is written inside a shape.
                points = _along(stroke.points)
                inside = points.mean() + np.outer(np.linspace(0, 1, 6), points - points.mean())
                self._inked[self._cells(inside)] = True

    def overlap(self, strokes: Iterable[Stroke]) -> int:
        cells = self._cells(np.concatenate([_along(x.points) for x in strokes]))
        return int(self._inked[cells].sum() + 6 * self._booked[cells].sum())

    def has_room(self, label: Label, *, booked: bool = False) -> bool:
        box = self._box(label)
        return not (self._inked[box].any() or (booked and self._booked[box].any()))

    def book(self, label: Label) -> None:
        """Labels are written last, when every line is known. Until then, lines shun this place."""
        self._booked[self._box(label, spare=4 + 4j)] = True
        self._booked_at.append(label.centre)

    def crowding(self, label: Label) -> float:
        """Two labels that stand close together can be read as one, or for each other."""
        return sum(max(0, _ELBOW_ROOM - abs(label.centre - x)) for x in self._booked_at)

    def beside(self, words: Typeset, point: complex, towards: complex, gap: float = 6) -> Label:
        half, way = Label(point, words).half, unit(towards)
        to_edge = min(half.real / (abs(way.real) + 1e-9), half.imag / (abs(way.imag) + 1e-9))
        return Label(point + way * (to_edge + gap), words)

    def write(self, words: Typeset, point: complex, towards: complex) -> None:
        """In the nearest free place, with a leader if that is far."""
        ways = unit(towards) * _AROUND[np.argsort(-_AROUND.real, kind="stable")]
        near = [(gap, way) for way in ways[:7] for gap in (6, 10)]
        far = [(gap, way) for gap in (8, 13, *range(22, _MARGIN, 12)) for way in ways]
        for gap, way in near + far:
            label, leader = self.beside(words, point, way, gap), [point, point + way * (gap - 2)]
            if self.has_room(label) and not (gap > 20 and self._crosses_a_label(leader)):
                break
        self.clutter += 2 * (gap - 6) + 6 * abs(way - ways[0])
        if gap > 20:
            self.draw(Stroke(leader, 0.6))
        self.labels.append(label)
        self._inked[self._box(label, spare=5 + 2j)] = True

    def bounds(self) -> tuple[complex, complex]:
        corners = [x.centre + side * x.half for x in self.labels for side in (-1, 1)]
        points = np.concatenate([corners, *(x.points for x in self.strokes)])
        low = complex(points.real.min(), points.imag.min())
        return low - (8 + 8j), complex(points.real.max(), points.imag.max()) + (8 + 8j)

    def shapes(self) -> list[Line | Text]:
        """Give all that is drawn as the shapes that svg.py and tikz.py write."""
        low, high = self.bounds()

        def pixels(points: complex | Sequence[complex] | Array) -> Array:
            return xy(np.real(points) - low.real, high.imag - np.imag(points)).T

        lines = [
            Line(pixels(x.points), _grey(x.grey), x.width, dashed=bool(x.dashes), dashes=x.dashes)
            if x.fill is None
            else Line(pixels(x.points), _grey(x.grey), x.width, _grey(x.fill))
            for x in self.strokes
        ]
        labels = [
            Text(pixels(centre), words.text, _grey(0), FONT_SIZE, "middle", latex=words.latex)
            for centre, words in self.labels
        ]
        return [*lines, *labels]

    def _crosses_a_label(self, line: Sequence[complex]) -> bool:
        points = _along(line)
        apart = ((points - x.centre, x.half + (2 + 2j)) for x in self.labels)
        return any(((abs(x.real) < y.real) & (abs(x.imag) < y.imag)).any() for x, y in apart)

    def _cells(self, points: Array) -> tuple[Array, Array]:
        places, (wide, high) = (points - self._corner) / _CELL, self._inked.shape
        x, y = places.real.astype(int), places.imag.astype(int)
        return np.minimum(np.maximum(x, 2), wide - 3), np.minimum(np.maximum(y, 2), high - 3)

    def _box(self, label: Label, spare: complex = 0) -> tuple[slice, slice]:
        half = label.half + spare
        low, high = ((label.centre + x - self._corner) / _CELL for x in (-half, half))
        return (
            slice(max(0, int(low.real)), int(high.real) + 1),
            slice(max(0, int(low.imag)), int(high.imag) + 1),
        )


def unit(vector: complex) -> complex:
    """Scale a vector to length 1. A zero vector points to the right."""
    return vector / abs(vector) if abs(vector) > 1e-9 else 1


def head(tip: complex, heading: complex, size: float = 10) -> Stroke:
    """Make a filled arrow head."""
    way = unit(heading)
    corners = arrow_head(xy(0, 0), xy(way.real, way.imag), size, spread=0.3) @ [1, 1j]
    return Stroke(tip + corners[[0, 3, 1, 0]], 0.6, fill=0)


def arrow(points: Sequence[complex] | Array, width: float = 1.4) -> list[Stroke]:
    """A line or a curve, with a head at its end."""
    before = next((x for x in points[::-1] if abs(x - points[-1]) > 7), points[0])
    return [Stroke(points, width), head(points[-1], points[-1] - before)]


def disc(centre: complex, radius: float, fill: float) -> Stroke:
    """Make a filled circle."""
    return Stroke(
        centre + radius * np.exp(2j * np.pi * np.linspace(0, 1, 9 + 2 * int(radius))),
        1.4,
        fill=fill,
    )


def _grey(lightness: float) -> str:
    return "#" + f"{round(15 * lightness):x}" * 3


def _along(corners: Sequence[complex] | Array) -> Array:
    points = np.asarray(corners, complex)
    distances = np.concatenate([[0], np.abs(points[1:] - points[:-1]).cumsum()])
    return np.interp(np.arange(0, distances[-1] + _CELL, _CELL), distances, points)
