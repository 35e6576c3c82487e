"""An arm as an exam paper draws it: in black and white, with all that its kinematics needs."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.simplest_frames import with_simplest_frames
from robokit.engine import typeset
from robokit.engine.scalars import Array
from robokit.views.exam.annotations import annotated
from robokit.views.exam.body import SchematicBody
from robokit.views.exam.canvas import Canvas
from robokit.views.exam.skeleton import Skeleton, is_square
from robokit.views.shapes import Line, rectangle
from robokit.views.svg import to_image
from robokit.views.tikz import to_tikz

# Azimuth and elevation, the usual view first: x towards the reader, and y to the right.
_CAMERAS = [(a, 24) for a in (32, 58, -58, -32, 122, 148, -122, -148)]
_STRETCHES = np.array([[1, 1, 1], [1.45, 1, 1], [1, 1.45, 1], [1, 1, 1.45]])
_BENDS = np.radians([[35, 45, 45], [50, 40, 55], [30, 60, 40]])
_LAYOUTS_TRIED, _STRETCHING = 3, 15
_FONT = "font-family:Times New Roman,Liberation Serif,serif"


Posed = Callable[[Array], Skeleton]  # Given the joints' angles.


class Drawing(NamedTuple):
    """A finished drawing, and a caption with its maths between dollar signs."""

    sheet: Canvas
    caption: str

    @property
    def svg(self) -> str:
        low, high = self.sheet.bounds()
        size = round((high - low).real), round((high - low).imag)
        paper = Line(rectangle(0, 0, *size), None, fill="#fff")
        return to_image([paper, *self.sheet.shapes()], size, _FONT)

    @property
    def tikz(self) -> str:
        return to_tikz(self.sheet.shapes())


class Layout(NamedTuple):
    """One way to pose and view the arm. The lowest cost is preferred."""

    skeleton: Skeleton
    q: Array
    camera: tuple[float, float]
    cost: float


def draw(
    arm: Arm, *, frames: bool = False, in_space: bool = False, posed: Posed | None = None
) -> Drawing:
    """Draw an arm in the clearest of several layouts. `frames` adds each link's own frame.

    A planar arm is drawn flat, unless `in_space`. Any other is drawn at q = 0, but with a joint
    turned if it would fold back on itself there.
    """
    return draw_with_body(arm, frames=frames, in_space=in_space, posed=posed)[0]


def draw_with_body(
    arm: Arm, *, frames: bool = False, in_space: bool = False, posed: Posed | None = None
) -> tuple[Drawing, SchematicBody]:
    """Draw an arm as `draw` does, and give its body too, for more drawings from the same side."""
    arm = arm if arm.dh else with_simplest_frames(arm, "standard")
    q, posed = np.zeros(arm.n), posed or partial(Skeleton.of, arm)
    skeleton = posed(q)
    is_flat = skeleton.is_planar and not in_space
    if is_flat:
        poses = [np.resize(x, arm.n) for x in _BENDS]
        layouts = [Layout(posed(x), x, (-90, 90), 0) for x in poses]
    else:
        if skeleton.folds:
            turned = [q, *(sign * x for x in np.eye(arm.n)[::-1] * np.pi / 2 for sign in (1, -1))]
            q, skeleton = min(((x, posed(x)) for x in turned), key=lambda x: x[1].folds)
        layouts = [Layout(skeleton, q, camera, 6 * i) for i, camera in enumerate(_CAMERAS)]
    views = sorted((_view(x, 1.25 if frames else 1) for x in layouts), key=lambda x: x[0])
    sheets = [
        (cost, annotated(body, x, link_frames=frames), body)
        for cost, body, x in views[:_LAYOUTS_TRIED]
    ]
    _, sheet, body = min(sheets, key=lambda x: round(x[0] + x[1].clutter, 3))
    return Drawing(sheet, " ".join(_caption(arm, skeleton, q, is_flat))), body


def _view(layout: Layout, size: float) -> tuple[float, SchematicBody, Array]:
    """A leg is stretched only if that parts it from another."""
    best = None
    for i, stretch in enumerate(_STRETCHES):
        if best is None or best[0] > layout.cost + _STRETCHING:
            body = SchematicBody(layout.skeleton, *layout.camera, size * stretch)
            cost = round(layout.cost + body.confusion() + _STRETCHING * bool(i), 3)
            best = (cost, body, layout.q) if best is None or cost < best[0] else best
    assert best
    return best


def _caption(arm: Arm, home: Skeleton, pose: Array, is_flat: bool) -> Iterator[str]:
    R = home.frames["0"].rotation
    axes = np.array([x.axis for x in home.joints]) @ R
    legs = np.array([x.axes[0] for x in home.legs if not x.is_offset]).reshape(-1, 3) @ R
    slides, turns = arm.prismatic.any(), not arm.prismatic.all()
    if is_flat:
        yield "Not to scale."
        if turns:
            yield "Each angle is zero on its dashed line, and grows as its arrow shows."
    else:
        for i in np.flatnonzero(pose):
            angle = rf"{typeset.latex(arm.symbols[i])} = {'-' * int(pose[i] < 0)}\pi/2"
            yield f"Drawn at ${angle}$, with every other angle at zero."
        if turns and not pose.any():
            yield "Drawn with every joint angle at zero."
        yield "Not to scale."
        if is_square(axes):
            ways = [
                f"${_name(x)}$ for ${typeset.latex(q)}$"
                for x, q in zip(axes, arm.symbols, strict=True)
            ]
            yield f"The joints' axes, as drawn, point along {', '.join(ways)}."
        if turns:
            yield "A cylinder turns about its axis, by the right-hand rule."
    if slides:
        yield "A box slides along its arrow."
    if "w" in home.frames and not is_square(R):
        yield f"The base's axes are ${{}}^wR_0 = {typeset.latex(arm.base[:3, :3])}$."
    if not (is_square(axes) and is_square(legs) and is_square(home.frames["e"].rotation.T @ R)):
        table = re.sub(r"^\$+|\$+$", "", arm._repr_latex_() or "")
        yield f"Not all of its angles are right angles, so here is its table. $${table}$$"
    elif not is_flat:
        yield "Every link is parallel to an axis of the base."


def _name(direction: Array) -> str:
    k = np.abs(direction).argmax()
    return f"{'-' if direction[k] < 0 else '+'}{'xyz'[k]}_0"
