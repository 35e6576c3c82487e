"""A problem's figure: a schematic of each arm, and then whatever stands round it, to scale."""

from functools import partial

import numpy as np

from robokit.views.exam import Drawing, draw
from robokit.views.exam.figure import Figure
from robokit.views.exam.scene import scene
from robokit.views.exam.skeleton import Skeleton

_IN_PLACE = "The last picture shows how things stand{}."
_STICKS = ", with a stick figure for an arm"


def drawings_of(figure: Figure | None) -> list[Drawing]:
    """A planar arm stands on the world's frame, or on the one of `frames` that has its turn."""
    if figure is None:
        return []
    drawings, sticks, bases = [], [], iter(figure.frames.items())
    for arm, q in [(figure.arm, figure.q), *figure.others]:
        if arm is None or q is None:
            continue
        if figure.is_planar:
            name, base = next(bases, ("0", np.eye(4)))
            posed = partial(Skeleton.flat, arm, base=base, name=name)
            drawings.append(draw(arm, posed=posed))
            sticks.append(posed(q).corners(q) @ base[:3, :3].T + base[:3, 3])
        else:
            drawings.append(draw(arm, frames=figure.link_frames, in_space=True))
            sticks.append(Skeleton.of(arm, q).corners(q))
    sticks = sticks if figure.is_posed else sticks[1:]
    if figure.frames or figure.arrows or figure.curves or (figure.points and sticks):
        cameras = [(-90, 90)] if figure.is_planar else [(32, 24), (58, 24), (-58, 24)]
        sheet = min((scene(figure, sticks, *x) for x in cameras), key=lambda x: round(x.clutter, 3))
        drawings.append(Drawing(sheet, _IN_PLACE.format(_STICKS * bool(sticks)) * bool(drawings)))
    return drawings
