"""What is written on the arm: frames, joint variables and their senses, and dimensions."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.engine.typeset import Typeset
from robokit.engine.typeset.by_hand import latex, plain
from robokit.views.exam.body import RADIUS, SchematicBody
from robokit.views.exam.canvas import Canvas, Label, Stroke, arrow, head, unit
from robokit.views.exam.skeleton import Leg, SkeletonJoint

_DASHED, _CENTRE_LINE = (5, 4), (9, 3, 1, 3)


class Annotation(NamedTuple):
    """One way to draw something. Its label goes beside `point`, on the side `towards`."""

    strokes: list[Stroke]
    words: Typeset
    point: complex
    towards: complex
    cost: float = 0


def annotated(body: SchematicBody, angles: Array, *, link_frames: bool) -> Canvas:
    """Draw the body with its frames, joint variables and dimensions."""
    skeleton, sheet = body.skeleton, Canvas(body.seen(body.nodes))
    sheet.draw(*body.strokes())
    if body.is_flat:
        sheet.draw(*_right_angles(body, angles))
    axes = []
    for name, frame in skeleton.frames.items():
        letters = "xyz" if name in ("w", "0", "e") or body.is_flat else "xz"
        for letter, axis in zip("xyz", frame.rotation.T, strict=True):
            is_wanted = letter in letters and (link_frames or name in ("w", "0", "e"))
            if is_wanted and abs(body.seen(axis)) > 0.1:
                axes.append(
                    (frame.node, axis, f"{letter}_{skeleton.base_name if name == '0' else name}")
                )
    turning = [i for i, x in enumerate(skeleton.joints) if not x.slides]
    needs: list[Iterable[Annotation]] = [
        *(_angle(body, skeleton.joints[i], angles[i]) for i in turning if body.is_flat),
        *frame_axes(body, axes),
        *(_turn(body, i) for i in turning if not body.is_flat),
        *(_slide(body, i) for i, x in enumerate(skeleton.joints) if x.slides),
        *(dimension(body, k, leg, _words(leg.length)) for k, leg in enumerate(skeleton.legs)),
    ]
    draw_all(sheet, needs)
    return sheet


def draw_all(sheet: Canvas, needs: Iterable[Iterable[Annotation]]) -> None:
    """Draw each thing in the clearest of its ways, and then write the labels."""
    for mark in [_draw_best(sheet, x) for x in needs]:
        sheet.write(mark.words, mark.point, mark.towards)


def _draw_best(sheet: Canvas, marks: Iterable[Annotation]) -> Annotation:
    def label(mark: Annotation) -> Label:
        return sheet.beside(mark.words, mark.point, mark.towards)

    marks = sorted(marks, key=lambda x: round(x.cost, 3))
    price, best = np.inf, marks[0]
    for mark in marks:
        if mark.cost >= price:
            break
        place = label(mark)
        cost = mark.cost + sheet.overlap(mark.strokes) + sheet.crowding(place)
        if (cost := round(cost + 18 * (not sheet.has_room(place, booked=True)), 3)) < price:
            price, best = cost, mark
    sheet.clutter += price
    sheet.draw(*best.strokes)
    sheet.book(label(best))
    return best


def frame_axes(
    body: SchematicBody, axes: list[tuple[int, Array, str]]
) -> Iterator[list[Annotation]]:
    """Yield the ways to draw each axis. Axes that coincide share an arrow."""
    shared: dict[tuple[Any, ...], list[tuple[int, Array, str]]] = {}
    for node, axis, name in axes:
        shared.setdefault((node, *axis.round(6)), []).append((node, axis, name))
    for same in shared.values():
        (node, axis, _), names = same[0], [name for *_, name in same]
        words = Typeset(", ".join(names), ", ".join(re.sub("_(.+)", r"_{\1}", x) for x in names))
        start, way = body.seen(body.nodes[node]), unit(body.seen(axis))
        yield [
            Annotation(
                arrow([start, start + way * size], 1.5), words, start + way * size, way * side, cost
            )
            for size, extra in ((46, 0), (38, 4), (64, 2), (84, 4))
            for side, cost in ((1, extra), (1j, extra + 2), (-1j, extra + 2))
        ]


def _turn(body: SchematicBody, i: int) -> Iterator[Annotation]:
    """The joint's axis, with an arrow along it and a ring round it."""
    joint, centre = body.skeleton.joints[i], body.centres[i]
    way = body.seen(joint.axis)
    loop = body.ring(np.zeros(3), joint.axis, 15, np.linspace(25, 315, 15))
    for distance in (50, -50, 66, -66, 84, -84, 104, -104, 124):
        middle = centre + joint.axis * distance / max(abs(way), 0.5)
        at = body.seen(middle)
        far = at + unit(way) * np.sign(distance) * 24
        line = Stroke(
            [body.seen(centre + joint.axis * np.sign(distance) * 15), far], 0.8, _CENTRE_LINE
        )
        strokes = [*arrow(at + loop), head(at + unit(way) * 28, way), line]
        for side in (1j, -1j):
            cost = 0.08 * abs(distance) + 6 * (distance < 0)
            yield Annotation(
                strokes, _words(joint.variable), at + 15 * side * unit(way), side * way, cost
            )


def _slide(body: SchematicBody, i: int) -> Iterator[Annotation]:
    joint, centre = body.skeleton.joints[i], body.seen(body.centres[i])
    way = unit(body.seen(joint.axis))
    for side in (1j * way, -1j * way):
        for shift in (0, 12, -12):
            at = centre + side * (19 if body.is_flat else 23) + way * shift
            strokes = arrow([at - 17 * way, at + 17 * way])
            yield Annotation(strokes, _words(joint.variable), at, side, abs(shift) / 6)


def _angle(body: SchematicBody, joint: SkeletonJoint, angle: float) -> Iterator[Annotation]:
    """An arc, from where the next link would lie at q = 0 to where it is."""
    centre, turn = body.seen(body.nodes[joint.node]), angle * np.sign(joint.axis[2])
    zero = _onward(body, joint.node) * np.exp(-1j * turn)
    for radius in (44, 56, 68):
        arc = centre + radius * zero * np.exp(1j * turn * np.linspace(0, 1, 9))
        line = Stroke([centre + RADIUS * zero, centre + (radius + 24) * zero], 0.9, _DASHED)
        yield Annotation(
            [line, *arrow(arc)], _words(joint.variable), arc[4], arc[4] - centre, radius / 6
        )


def _onward(body: SchematicBody, node: int) -> complex:
    """The next leg's direction, or at the tip, that of the tool's first axis in the plane."""
    legs, tool = body.skeleton.legs, body.skeleton.frames["e"].rotation
    ways = body.seen(legs[node].axes if node < len(legs) else tool.T)
    return next(x for x in ways if abs(x) > 0.5)


def _right_angles(body: SchematicBody, angles: Array) -> Iterator[Stroke]:
    turns = {
        x.node: q * np.sign(x.axis[2])
        for x, q in zip(body.skeleton.joints, angles, strict=True)
        if not x.slides
    }
    for k, leg in enumerate(body.skeleton.legs[:-1], 1):
        back, on = -body.seen(leg.axes[0]), _onward(body, k) * np.exp(-1j * turns.get(k, 0))
        if not leg.is_offset and abs((back * on.conjugate()).real) < 1e-6:
            size = 19 if k in turns else 13
            yield Stroke(body.seen(body.nodes[k]) + size * np.array([back, back + on, on]), 0.9)


def dimension(body: SchematicBody, k: int, leg: Leg, words: Typeset) -> Iterator[Annotation]:
    """Yield the ways to mark the length of leg k."""
    ends = body.seen(body.nodes[k : k + 2])
    along = ends[1] - ends[0]
    for across in body.seen(np.array([*leg.axes[1:], *-leg.axes[1:]])):
        sine = (unit(across) / unit(along)).imag
        if abs(across) < 0.1 or abs(sine) < 0.15:
            continue
        for distance in (26, 40, 56, 76, 100):
            way = unit(across)
            a, b = ends + way * distance / max(abs(sine), 0.6)
            strokes = [Stroke([a, b], 0.7), head(a, -along, 8), head(b, along, 8)]
            strokes += [
                Stroke([x + 5 * way, y + 5 * way], 0.5) for x, y in zip(ends, (a, b), strict=True)
            ]
            cost = 0.2 * distance + 12 * (1 - abs(sine))
            yield Annotation(strokes, words, (a + b) / 2, 1j * along * np.sign(sine), cost)


def _words(value: Any) -> Typeset:
    value = sympy.sympify(value)
    if value.is_Rational and 1000 % value.q == 0:
        value = sympy.Float(value)
    text = re.sub(r"sqrt\((\d+)\)", r"√\1", plain(value))
    return Typeset(text, latex(value).replace(r"\frac", r"\tfrac"))
