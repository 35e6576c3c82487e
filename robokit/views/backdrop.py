"""What the arm stands on: a floor in space, or squared paper and a fixed mount in the plane."""

import numpy as np

from robokit.algebra.scalars import Array
from robokit.views.body import Body
from robokit.views.camera import Camera
from robokit.views.shapes import Line, Shape, Text, arrow_head, xy
from robokit.views.stage import Stage
from robokit.views.subject import Subject
from robokit.views.wording import round_number, short


def _square(subject: Subject) -> float:
    return round_number(subject.size / 3)


def draw_floor(stage: Stage, body: Body, placed: Array) -> None:
    """A grid under the base, with the arm's shadow on it to show how high things are."""
    step = _square(stage.subject)
    count = round(0.7 * stage.subject.size / step)
    middle = np.array([*body.parts[0].start[:2], body.floor])
    ticks = step * np.arange(-count, count + 1)
    lines = np.array([[(tick, ticks[0], 0), (tick, ticks[-1], 0)] for tick in ticks])
    corners = middle + np.vstack([lines[0], lines[-1, ::-1]])
    stage.line(corners, None, fill="wash", under=True)
    stage.line(middle + np.vstack([lines, lines[..., [1, 0, 2]]]), "grid", width=1.2, under=True)
    shadow = placed[:, :2] * (1, 1, 0) + (0, 0, body.floor)
    width = 1.8 * body.radius * stage.camera.scale
    stage.line(shadow, "muted", width=0.7 * width, opacity=0.16, under=True)
    stage.include(middle + 4 * body.radius * np.array([[1, 1, 0], [-1, -1, 0]]))


def draw_mount(stage: Stage, body: Body, base: Array) -> None:
    """The textbook's sign for a fixed joint: a block on hatched ground."""
    axes = body.radius * stage.camera.axes[:2]
    block = np.array([(-1.5, 0), (1.5, 0), (2.6, -3), (-2.6, -3)])
    hatching = np.array([[(x, -3), (x - 1, -4.2)] for x in np.linspace(-3.4, 4.2, 8)])
    stage.line(base + block @ axes, "metal-edge", width=1.3, fill="metal-lit", under=True)
    stage.line(base + hatching @ axes, "muted", width=1.3, under=True)
    stage.line(base + np.array([(-4.4, -3), (4.4, -3)]) @ axes, "muted", under=True)
    stage.include(base + hatching @ axes)
    stage.keep_labels_off(*(base + hatching[[0, -1], :1] @ axes))


def squared_paper(subject: Subject, camera: Camera, size: Array) -> list[Shape]:
    step = max(_square(subject) * camera.scale, 4)
    across, down = (np.arange(camera.origin[i] % step, size[i], step) for i in (0, 1))
    lines = [[(x, 0), (x, size[1])] for x in across] + [[(0, y), (size[0], y)] for y in down]
    return [Line(np.array(lines), "grid", 1)] if lines else []


def compass(subject: Subject, camera: Camera, size: Array) -> list[Shape]:
    """The base's axes in one corner, and the size of the grid in another."""
    corner = xy(12, size[1] - 14) if subject.is_flat else xy(42, size[1] - 36)
    scale = f"grid {short(_square(subject))} m"
    shapes: list[Shape] = [Text(size - (6, 12), scale, "muted", 13, "end", halo=True)]
    for axis in subject.axes:
        along = 24 * camera.axes[:2, axis] * (1, -1)
        shapes += [
            Line(np.array([corner, corner + 0.8 * along]), "muted", 1.5),
            Line(arrow_head(corner + along, along, 7), None, fill="muted"),
            Text(corner + 1.38 * along, "xyz"[axis], "muted", 14, "middle", halo=True),
        ]
    return shapes
