"""The scene: plain shapes in pixels, y downwards, which svg.py, tikz.py and still.py draw.

A colour is a name from palette.py, which follows the page's theme, or a fixed one such as "#888".
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from robokit.engine.scalars import Array

FONT = 16
LETTER = 0.6  # A letter's usual width, as a share of the font size.


class Line(NamedTuple):
    """One run of points (k, 2), or several runs (m, k, 2). A filled line is closed."""

    points: Array
    colour: str | None = "ink"
    width: float = 2
    fill: str | None = None
    opacity: float = 1
    dashed: bool = False
    role: str = ""  # What it stands for, such as "column 2", so that a test can find it.
    dashes: tuple[float, ...] = (6, 6)  # If it is dashed: the lengths of a dash, a gap, and so on.


class Disc(NamedTuple):
    """A circle, filled or not."""

    points: Array  # The centre.
    radius: float
    colour: str | None = "ink"
    width: float = 2
    fill: str | None = None
    opacity: float = 1
    role: str = ""


class Text(NamedTuple):
    """One line of text."""

    points: Array  # Halfway up the letters, at the place that `anchor` names.
    text: str
    colour: str = "ink"
    size: float = FONT
    anchor: str = "start"  # Or "middle" or "end".
    bold: bool = False
    halo: bool = False
    latex: str = ""  # If it is maths: the same in LaTeX.


class Shading(NamedTuple):
    """A wash over a rectangle, as strong as `values` (0 to 1, top row first)."""

    points: Array  # The top left and bottom right corners.
    values: Array


Shape: TypeAlias = Line | Disc | Text | Shading
Box: TypeAlias = tuple[float, float, float, float]  # Left, top, width and height.


class Scene(NamedTuple):
    """All the shapes of one frame, ready to be drawn."""

    size: tuple[float, float]
    stage_size: tuple[float, float]
    stage: list[Shape]  # The arm and what is drawn on it, cut off at `stage_size`.
    readout: list[Shape]
    readout_box: Box
    caption: list[Text]  # A line each.
    grips: dict[str, Array]  # Where each thing that can be dragged is.
    summary: str  # The key numbers, rounded so that they are the same on every machine.
    hint: str  # What can be dragged, for the live view to say.
    can_turn: bool


def xy(x: ArrayLike, y: ArrayLike) -> Array:
    """Make a point in the picture."""
    return np.array([x, y], dtype=float)


def rectangle(left: float, top: float, right: float, bottom: float) -> Array:
    """Give the four corners of a rectangle."""
    return np.array([[left, top], [right, top], [right, bottom], [left, bottom]], dtype=float)


def moved(shape: Shape, shift: Array, scale: float = 1) -> Shape:
    """Scale a shape about the origin, and then shift it."""
    points = (shape.points if scale == 1 else scale * shape.points) + shift
    if isinstance(shape, Text):
        return Text(points, shape.text, shape.colour, scale * shape.size, *shape[4:])
    return shape._replace(points=points)


def arrow_head(tip: Array, direction: Array, size: float, spread: float = 0.4) -> Array:
    """Give the tip, a barb, the notch and the other barb. The barbs are 2 × spread × size apart."""
    along = size * direction / (np.hypot(*direction) or 1)
    across = spread * xy(-along[1], along[0])
    return np.array([tip, tip - along + across, tip - 0.8 * along, tip - along - across])


def shading_pixels(shading: Shading) -> Array:
    """Give a shading's pixels in translucent red, which suits light and dark pages."""
    pixels = np.empty((*shading.values.shape, 4), dtype=np.uint8)
    pixels[..., :3], pixels[..., 3] = (226, 74, 74), np.floor(150 * shading.values + 0.501)
    return pixels
