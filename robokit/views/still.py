"""Draw a scene with Matplotlib, for still figures."""

from io import BytesIO
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Circle, PathPatch, Rectangle
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from PIL import Image  # Matplotlib writes its own PNG files with this.

from robokit.engine.scalars import Array
from robokit.views.palette import DARK, LIGHT
from robokit.views.shapes import Disc, Line, Scene, Shading, Shape, Text, shading_pixels, xy

DPI = 100  # The scene's pixels to an inch.
_POINTS = 72 / DPI
_EXACT = 96  # Colours that a PNG keeps exactly.
_ALIGNMENTS = {"start": "left", "middle": "center", "end": "right"}


def to_png(scene: Scene) -> bytes:
    """Draw a scene as a PNG. The notebook's Matplotlib style does not affect it."""
    with matplotlib.style.context("default"):
        figure = Figure(figsize=(scene.size[0] / DPI, scene.size[1] / DPI), dpi=DPI)
        draw(scene, figure.add_axes((0, 0, 1, 1)), origin=xy(0, 0), scale=1)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
    png = BytesIO()
    _in_256_colours(np.asarray(canvas.buffer_rgba())).save(png, format="png")
    return png.getvalue()


def _in_256_colours(rgba: Array) -> Image.Image:
    """A third of the size in a notebook. The commonest colours stay exact; edges come close."""
    image = Image.fromarray(rgba).convert("RGB").quantize(256 - _EXACT, Image.Quantize.MAXCOVERAGE)
    codes = np.ascontiguousarray(rgba).view("<u4")[..., 0]
    colours, which, counts = np.unique(codes.ravel(), return_inverse=True, return_counts=True)
    common = np.argsort(-counts, kind="stable")[:_EXACT]
    places = np.full(len(colours), -1)
    places[common] = np.arange(len(common))
    exact = places[which].reshape(codes.shape)
    result = Image.fromarray(np.where(exact < 0, _EXACT + np.array(image), exact).astype(np.uint8))
    palette = np.resize(colours[common].view(np.uint8).reshape(-1, 4)[:, :3], (_EXACT, 3))
    result.putpalette([*palette.ravel().tolist(), *(image.getpalette() or [])][: 3 * 256])
    return result


def draw(scene: Scene, ax: Axes, *, origin: Array, scale: float) -> None:
    """Fill `ax`, so that its data has (0, 0) at the pixel `origin` and `scale` pixels a unit."""
    painter = _Painter(ax, origin, scale)
    corner, far_corner = painter.data(np.array([(0, 0), scene.stage_size]))
    stage = Rectangle(tuple(corner), *(far_corner - corner), transform=ax.transData)
    for order, shape in enumerate([*scene.stage, *scene.readout, *scene.caption]):
        artist = painter.paint(shape)
        artist.set_zorder(1 + order * 1e-5)  # In order, and under what the caller adds.
        artist.set_in_layout(False)
        if order < len(scene.stage) and not isinstance(shape, Text):
            artist.set_clip_path(stage)
    (left, top), (right, bottom) = painter.data(np.array([(0, 0), scene.size]))
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()


class _Painter:
    def __init__(self, ax: Axes, origin: Array, scale: float) -> None:
        self.ax, self.origin, self.scale = ax, origin, scale
        self.colours = DARK if sum(to_rgb(ax.get_facecolor())) < 1 else LIGHT

    def data(self, pixels: Array) -> Array:
        return (pixels - self.origin) / xy(self.scale, -self.scale)

    def paint(self, shape: Shape) -> Artist:
        points = self.data(shape.points)
        if isinstance(shape, Text):
            return self._text(shape, points)
        if isinstance(shape, Shading):
            (left, top), (right, bottom) = points
            extent = (left, right, bottom, top)
            pixels = shading_pixels(shape)
            return self.ax.imshow(pixels, extent=extent, origin="upper", interpolation="bilinear")
        if isinstance(shape, Disc):
            circle = Circle(tuple(points), shape.radius / self.scale, **self._style(shape))
            return self.ax.add_artist(circle)
        runs = points.reshape(-1, *points.shape[-2:])
        paths = [Path([*run, run[0]], closed=True) if shape.fill else Path(run) for run in runs]
        dashes = (0, [x / shape.width for x in shape.dashes]) if shape.dashed else "solid"
        patch = PathPatch(Path.make_compound_path(*paths), linestyle=dashes, **self._style(shape))
        return self.ax.add_artist(patch)

    def _style(self, shape: Line | Disc) -> dict[str, Any]:
        return {
            "facecolor": self.colours[shape.fill] if shape.fill else "none",
            "edgecolor": self.colours[shape.colour] if shape.colour else "none",
            "linewidth": shape.width * _POINTS,
            "alpha": shape.opacity,
            "capstyle": "round",
            "joinstyle": "round",
            "snap": False,
        }

    def _text(self, text: Text, at: Array) -> Artist:
        halo = withStroke(linewidth=4 * _POINTS, foreground=self.colours["paper"])
        return self.ax.text(
            at[0],
            at[1] - 0.35 * text.size / self.scale,
            text.text,
            color=self.colours[text.colour],
            family="DejaVu Sans",
            size=text.size * _POINTS,
            weight="bold" if text.bold else "normal",
            horizontalalignment=_ALIGNMENTS[text.anchor],
            path_effects=[halo] if text.halo else [],
            parse_math=False,
            usetex=False,
        )
