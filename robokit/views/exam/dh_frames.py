"""Drawings for a DH table: each frame on the arm, and a wrong table's arm beside the true one."""

from collections.abc import Iterable, Iterator
from itertools import combinations, pairwise
from typing import TypeAlias

import numpy as np

from robokit.arms.arm import Arm
from robokit.engine.scalars import Array
from robokit.engine.typeset import Typeset
from robokit.engine.typeset.by_hand import latex_to_text
from robokit.views.exam import Drawing
from robokit.views.exam.annotations import Annotation, dimension, draw_all, frame_axes
from robokit.views.exam.body import SchematicBody, screen_of
from robokit.views.exam.canvas import Canvas, Label, Stroke, arrow, disc, unit

# The poses of {0} to {n}, and for each joint whether it moves along +z (1) or −z (−1).
Stick: TypeAlias = tuple[Array, Array]
_SIZE, _ARROW = 170, 34
_CAMERAS = [(32, 24), (58, 24), (-58, 24), (-32, 24), (122, 24)]


def frame_drawing(body: SchematicBody, i: int, *, is_modified: bool) -> Drawing:
    """Draw frames {i − 1} and {i} on a pale arm, with the parameters of row i that are not 0."""
    skeleton, sheet = body.skeleton, Canvas(body.seen(body.nodes))
    sheet.draw(*(x._replace(grey=max(x.grey, 0.5) + 0.15) for x in body.strokes()))
    old, new = (skeleton.frames[str(k)] for k in (i - 1, i))
    axes = [
        (frame.node, frame.rotation[:, column], f"{letter}_{k}")
        for k, frame in ((i, new), (i - 1, old))
        for letter, column in (("x", 0), ("z", 2))
    ]
    for node, axis, _ in axes:
        if abs(body.seen(axis)) < 0.1:  # A dot points out of the page, and a cross into it.
            at = body.seen(body.nodes[node])
            cross = [Stroke([at - x, at + x]) for x in (4 + 4j, 4 - 4j)]
            sheet.draw(disc(at, 6, 1), *([disc(at, 2, 0)] if axis[2] > 0 else cross))
    k = i - is_modified
    with_x, with_z = (old, new) if is_modified else (new, old)  # They hold the axes of the turns.
    x, z = with_x.rotation[:, 0], with_z.rotation[:, 2]
    needs: list[Iterable[Annotation]] = [
        *frame_axes(body, [axis for axis in axes if abs(body.seen(axis[1])) > 0.1])
    ]
    for name, node, about, column in [
        (rf"\theta_{{{i}}}", with_z.node, z, 0),
        (rf"\alpha_{{{k}}}", with_x.node, x, 2),
    ]:
        start, end = old.rotation[:, column], new.rotation[:, column]
        if start @ end < 0.999 and (not body.is_flat or abs(about[2]) > 0.9):
            needs.append(_arc(body, node, about, start, end, _words(name)))
    for j in range(old.node, new.node):
        leg = skeleton.legs[j]
        name = f"d_{{{i}}}" if abs(leg.axes[0] @ z) > 0.9 else f"a_{{{k}}}"
        needs.append(dimension(body, j, leg, _words(name)))
    draw_all(sheet, needs)
    return Drawing(sheet, "")


def _arc(
    body: SchematicBody, node: int, about: Array, start: Array, end: Array, words: Typeset
) -> Iterator[Annotation]:
    """An arc from one direction to another, with a dashed line along each."""
    centre, across = body.seen(body.nodes[node]), np.cross(about, start)
    turns = np.linspace(0, np.arctan2(round(across @ end, 9) + 0.0, start @ end), 13)
    circle = body.seen(start) * np.cos(turns) + body.seen(across) * np.sin(turns)
    for radius in (32, 42, 54, 68):
        arc = centre + radius * circle
        sides = [Stroke([centre, centre + 1.2 * radius * x], 0.8, (4, 3)) for x in circle[[0, -1]]]
        yield Annotation([*sides, *arrow(arc, 1.1)], words, arc[6], circle[6], radius / 6)


def _words(maths: str) -> Typeset:
    return Typeset(latex_to_text(maths), maths)


def compared(arm: Arm, mine: Stick, true: Stick) -> list[Drawing]:
    """Draw a student's arm and the true one as stick figures, from one side and to one scale."""
    corners = [_corners(arm, frames) for frames, _ in (mine, true)]

    def spread(camera: tuple[float, float]) -> float:
        seen = [np.unique(x.round(6), axis=0) @ screen_of(*camera)[0] for x in corners]
        return min((abs(a - b) for x in seen for a, b in combinations(x, 2)), default=0)

    screen = screen_of(*max(_CAMERAS, key=lambda x: round(spread(x), 3)))[0]
    flat = np.concatenate(corners) @ screen
    scale = _SIZE / (max(np.ptp(flat.real), np.ptp(flat.imag)) or 1)
    flat = flat * scale
    low, high = (complex(f(flat.real), f(flat.imag)) for f in (np.min, np.max))
    drawings = []
    for title, (frames, senses), points in zip(
        ("The arm of your table", "The true arm"), (mine, true), corners, strict=True
    ):
        sheet, line = Canvas(flat), points @ screen * scale
        sheet.draw(*(Stroke([x, x], 0, grey=1) for x in (low - 70 - 60j, high + 70)))  # One size.
        sheet.draw(Stroke([-16 - 3j, 16 - 3j], 3), Stroke(line, 6, grey=0.7), disc(line[-1], 3, 0))
        tips = []
        for frame, sense in zip(frames[arm.convention == "modified" :], senses, strict=False):
            at, way = frame[:3, 3] @ screen * scale, unit(sense * frame[:3, 2] @ screen)
            sheet.draw(*arrow([at, at + _ARROW * way], 1.6), disc(at, 4, 1))
            tips.append((at + _ARROW * way, way))
        for q, (tip, way) in zip(arm.symbols, tips, strict=True):
            sheet.write(_words(f"{str(q)[0]}_{{{str(q)[1:]}}}"), tip, way)
        top = complex((low + high).real / 2, high.imag + 80)
        sheet.labels.append(Label(top, Typeset(title, rf"\text{{{title}}}")))
        drawings.append(Drawing(sheet, ""))
    return drawings


def _corners(arm: Arm, frames: Array) -> Array:
    """List the corners of the line that follows each d and each a, and then reaches the tool."""
    points = [frames[0][:3, 3]]
    for old, new in pairwise(frames):
        first = old[:3, 0 if arm.convention == "modified" else 2]
        points += [old[:3, 3] + first * (first @ (new - old)[:3, 3]), new[:3, 3]]
    return np.array([*points, (frames[-1] @ arm.tool)[:3, 3]])
