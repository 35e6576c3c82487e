"""A small SVG of a wrong result beside what is wanted. It has no scale, so it gives no answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from robokit.engine.scalars import Array
from robokit.views.camera import Camera, circle, facing_plane, looking_from, unit
from robokit.views.shapes import Disc, Line, Shape, Text, arrow_head, rectangle, xy
from robokit.views.svg import to_image

YOURS, WANTED, PLAIN = "#d55e00", "#009e73", "#888888"
_WIDTH, _HEIGHT, _MARGIN, _LEGEND, _COMPASS, _FONT = 340, 190, 22, 22, 60, 13
_FROM_ABOVE = looking_from(np.radians(35), np.radians(25))
_STYLE = "font-family:sans-serif;stroke-linecap:butt"


@dataclass
class Sketch:
    """Strokes to draw, and their legend. Points are rows of (x, y) or (x, y, z)."""

    yours: str
    wanted: str
    _strokes: list[tuple[Array, str, str, str]] = field(default_factory=list)

    def add(self, points: Sequence[Array] | Array, colour: str, ends: str, label: str = "") -> None:
        """Add a stroke. `ends` is "joints", "arrow", "ring" or "none"."""
        rows = np.array(points, dtype=float)
        self._strokes.append((np.pad(rows, [(0, 0), (0, 3 - rows.shape[1])]), colour, ends, label))

    def frame(self, T: Array, size: float, colour: str) -> None:
        for axis, name in zip(T[:3, :3].T, "xyz", strict=True):
            self.add([T[:3, 3], T[:3, 3] + size * axis], colour, "arrow", name)

    def svg(self) -> str:
        everything = np.vstack([points for points, *_ in self._strokes])
        size = np.abs(everything).max()
        if not 1e-9 < size < 1e9:
            return ""
        is_flat = np.abs(everything[:, 2]).max() < 1e-9 * size
        view = Camera(facing_plane([0, 1]) if is_flat else _FROM_ABOVE)
        room = xy(_WIDTH - _COMPASS, _HEIGHT - _LEGEND)
        most = (room.min() - 2 * _MARGIN) / (1e-3 * size)
        camera = view.fitted(everything, room, most=most, zoom=1, margin=_MARGIN)
        camera, compass = (
            camera.shifted(xy(_COMPASS, 0)),
            Camera(view.axes, 20, xy(28, _HEIGHT - 50)),
        )

        shapes: list[Shape] = []
        for axis, name in zip(np.eye(3), "xy" if is_flat else "xyz", strict=False):
            shapes += _shapes(compass.project([0 * axis, axis]), PLAIN, "none", name)
        for points, colour, ends, label in self._strokes:
            shapes += _shapes(camera.project(points), colour, ends, label)
        second = 20 + 0.5 * _FONT * (len(self.yours) + 2)
        shapes += [
            Text(xy(4, _HEIGHT - 9.5), f"━ {self.yours}", YOURS, _FONT),
            Text(xy(second, _HEIGHT - 9.5), f"╍ {self.wanted}", WANTED, _FONT),
        ]
        return to_image(shapes, (_WIDTH, _HEIGHT), _STYLE, f"{self.yours}, and {self.wanted}")


def _shapes(pixels: Array, colour: str, ends: str, label: str) -> list[Shape]:
    """Draw one stroke. What is wanted is dashed, so that colour is not the only difference."""
    line = Line(
        pixels, colour, 1 if colour == PLAIN else 2.5, dashed=colour == WANTED, dashes=(5, 3)
    )
    tip = pixels[-1]
    if ends == "ring":
        return [line._replace(points=circle(tip, xy(8, 0), xy(0, 8)))]
    shapes: list[Shape] = [line]
    along = unit(tip - pixels[-2])
    if ends == "arrow":
        shapes.append(Line(arrow_head(tip, along, 8, spread=0.5)[[1, 0, 3]], colour, line.width))
    if ends == "joints":
        shapes.append(Line(pixels[0] + rectangle(-7, -4, 7, 4), None, fill=PLAIN))
        shapes += [Disc(joint, 3.5, None, fill=colour) for joint in pixels]
    if label:
        shapes.append(Text(tip + 9 * along - (3, 0.55), label, colour, _FONT))
    return shapes
