"""A small SVG of a wrong result beside what is wanted. It has no scale, so it gives no answer."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape

import numpy as np

from robokit.engine.scalars import Array

YOURS, WANTED, PLAIN = "#d55e00", "#009e73", "#888888"
_WIDTH, _HEIGHT, _MARGIN, _LEGEND = 340, 190, 22, 22
# From space to the page, seen from above and to one side.
_VIEW = np.array([[-0.57, 0.82, 0], [-0.35, -0.24, 0.91]])


@dataclass
class Sketch:
    """Points are rows of (x, y) or (x, y, z)."""

    yours: str
    wanted: str
    _strokes: list[tuple[Array, str, str, str]] = field(default_factory=list)

    def add(self, points: Sequence[Array] | Array, colour: str, ends: str, label: str = "") -> None:
        """`ends` is "joints", "arrow", "ring" or "none"."""
        self._strokes.append((np.array(points, dtype=float), colour, ends, label))

    def frame(self, T: Array, size: float, colour: str) -> None:
        for axis, name in zip(T[:3, :3].T, "xyz", strict=True):
            self.add([T[:3, 3], T[:3, 3] + size * axis], colour, "arrow", name)

    def svg(self) -> str:
        everything = np.vstack([points for points, *_ in self._strokes])
        size = np.abs(everything).max()
        if not 1e-9 < size < 1e9:
            return ""
        is_flat = everything.shape[1] == 2 or np.abs(everything[:, 2]).max() < 1e-9 * size
        view = np.eye(everything.shape[1])[:2] if is_flat else _VIEW
        axes = np.eye(everything.shape[1])[: 2 if is_flat else 3]
        on_page = everything @ view.T
        low, high = on_page.min(axis=0), on_page.max(axis=0)
        room = np.array([_WIDTH - 60, _HEIGHT - _LEGEND]) - 2 * _MARGIN
        scale = (room / np.maximum(high - low, 1e-3 * size)).min()
        centre = np.array([_WIDTH + 60, _HEIGHT - _LEGEND]) / 2

        shapes = []
        for axis, name in zip(axes, "xyz", strict=False):
            compass = np.array([28, _HEIGHT - 50]) + np.outer([0, 20], view @ axis * [1, -1])
            shapes.append(_stroke(compass, PLAIN, "none", name))
        for points, colour, ends, label in self._strokes:
            pixels = centre + (points @ view.T - (low + high) / 2) * [scale, -scale]
            shapes.append(_stroke(pixels, colour, ends, label))
        yours, wanted = escape(self.yours), escape(self.wanted)
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{_HEIGHT}" '
            f'viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{yours}, and {wanted}" '
            f'font-size="13" font-family="sans-serif">{"".join(shapes)}'
            f'<text x="4" y="{_HEIGHT - 5}" fill="{YOURS}">━ {yours}'
            f'<tspan dx="16" fill="{WANTED}">╍ {wanted}</tspan></text></svg>'
        )


def _stroke(pixels: Array, colour: str, ends: str, label: str) -> str:
    """What is wanted is dashed, so that colour is not the only difference."""
    pen = f'fill="none" stroke="{colour}" stroke-width="{1 if colour == PLAIN else 2.5}"'
    dashed = f'{pen} stroke-dasharray="5 3"' if colour == WANTED else pen
    tip = pixels[-1]
    if ends == "ring":
        return f'<circle cx="{tip[0]:.1f}" cy="{tip[1]:.1f}" r="8" {dashed}/>'
    shapes = [f'<polyline points="{_listed(pixels)}" {dashed} stroke-linejoin="round"/>']
    along = (tip - pixels[-2]) / max(float(np.linalg.norm(tip - pixels[-2])), 1e-9)
    if ends == "arrow":
        back, across = tip - 8 * along, 4 * along[::-1] * [1, -1]
        shapes.append(f'<polyline points="{_listed([back + across, tip, back - across])}" {pen}/>')
    if ends == "joints":
        x, y = pixels[0]
        shapes.append(
            f'<rect x="{x - 7:.1f}" y="{y - 4:.1f}" width="14" height="8" fill="{PLAIN}"/>'
        )
        shapes += [
            f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3.5" fill="{colour}"/>' for x, y in pixels
        ]
    if label:
        x, y = tip + 9 * along + [-3, 4]
        shapes.append(f'<text x="{x:.1f}" y="{y:.1f}" fill="{colour}">{label}</text>')
    return "".join(shapes)


def _listed(pixels: Sequence[Array] | Array) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in pixels)
