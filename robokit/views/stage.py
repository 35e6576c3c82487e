"""Draw on and round the arm, in metres and world axes: arrows, lines, ghosts and labels."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robokit.engine.scalars import Array
from robokit.views.body import Body, feet
from robokit.views.camera import Camera, circle, square_to, unit
from robokit.views.drawn_arm import DrawnArm
from robokit.views.palette import FADED, joint_colour
from robokit.views.shapes import LETTER, Disc, Line, Shape, Text, arrow_head, moved, xy
from robokit.views.solids import draw_body

_FAR = 1e5  # Pixels. Renderers slow down on dashed lines much longer than this.
_STEPS = np.linspace(0, 1, 12)[:, None, None]
# Where a label may go, best first: (turn from the wished direction, distance in pixels).
_PLACES = [(turn, gap) for gap in (7, 24, 44) for turn in (0, 0.8, -0.8, 1.6, -1.6, 2.4, -2.4)]


class Arrow(NamedTuple):
    """A labelled vector at a point, in the world's axes."""

    start: Array
    vector: Array
    colour: str
    label: str


class _Label(NamedTuple):
    text: Text
    towards: Array
    clear: float


class Stage:
    """The arm's part of the picture, on which layers draw in the world's axes."""

    def __init__(self, subject: DrawnArm, body: Body, camera: Camera) -> None:
        self.subject, self.body, self.camera = subject, body, camera
        self.under: list[Shape] = []  # Drawn before the arm.
        self.over: list[Shape] = []
        self.grips: dict[str, Array] = {}
        self.extent: list[Array] = []  # Points that ought to be in the picture.
        self.needed: list[Array] = []  # Those of them for which the camera will draw back.
        self.is_faded = False
        self._middle, self._range = np.zeros(3), 0.0
        self._labels: list[_Label] = []
        self._busy: list[Array] = []  # Pixels that labels should keep off.

    def include(self, points: ArrayLike, *, is_needed: bool = True) -> None:
        points = np.reshape(points, (-1, 3))
        if self.extent:  # Something that has flown off must not shrink the arm to a speck.
            distances = np.abs(points - self._middle).max(axis=1)
            points = points[distances < self._range]
        else:  # The joints, which a long boom may take far apart.
            self._middle = points.mean(axis=0)
            self._range = 2.5 * max(self.subject.size, np.abs(points - self._middle).max())
        self.extent.append(points)
        if is_needed:
            self.needed.append(points)

    def fade_arm(self) -> None:
        """Pale the arm, so that arrows in its own colours stand out against it."""
        self.is_faded = True

    def keep_labels_off(self, starts: Array, ends: Array) -> None:
        self._busy.append(self._pixels(starts + _STEPS * (ends - starts)).reshape(-1, 2))

    def line(
        self, points: ArrayLike, colour: str | None, *, under: bool = False, **style: Any
    ) -> None:
        shape = Line(self._pixels(points), colour, **style)
        (self.under if under else self.over).append(shape)

    def dot(
        self, point: Array, colour: str = "ink", *, radius: float = 4.5, role: str = ""
    ) -> None:
        self.over.append(Disc(self._pixels(point), radius, "paper", 1.5, colour, role=role))

    def ring(self, point: Array, colour: str = "ink", *, radius: float = 7, role: str = "") -> None:
        self.over.append(Disc(self._pixels(point), radius, colour, 2.2, role=role))

    def grip(self, name: str, point: Array) -> None:
        """Mark a point that can be dragged."""
        self.grips[name] = self._pixels(point)

    def label(
        self,
        point: Array,
        text: str,
        colour: str = "ink",
        *,
        towards: ArrayLike | None = None,
        clear: float = 0,
    ) -> None:
        """Put `text` by `point`, `clear` pixels off: on the side `towards` if there is room."""
        direction = xy(1, -1) if towards is None else self.camera.along(towards)
        direction = unit(direction) if np.hypot(*direction) > 1e-9 else unit(xy(1, -1))
        shape = Text(self._pixels(point), text, colour, 17, "middle", bold=True, halo=True)
        self._labels.append(_Label(shape, direction, clear))

    def arrow(
        self,
        start: Array,
        vector: Array,
        colour: str,
        label: str = "",
        *,
        width: float = 3.5,
        dashed: bool = False,
        halo: bool = True,
        role: str = "",
    ) -> None:
        """An arrow that points straight at the viewer is drawn ⊙, and straight away ⊗."""
        ends = np.array([start, start + vector])
        pixels, nearing = self._pixels(ends), vector @ self.camera.axes[2] * self.camera.scale
        self.include(ends)
        if np.hypot(*(pixels[1] - pixels[0])) > 2:
            self._shaft_and_head(pixels, colour, width, dashed, role, halo=halo)
            self.keep_labels_off(ends[:1], ends[1:])
        elif abs(nearing) > 2:
            self.over.append(Disc(pixels[0], 8, colour, 2, "paper", role=role))
            cross = pixels[0] + 5 * np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]])
            dot = Disc(pixels[0], 2.5, None, fill=colour)
            self.over.append(dot if nearing > 0 else Line(cross, colour))
        if label:
            end_on = np.hypot(*(pixels[1] - pixels[0])) <= 2
            self.label(ends[1], label, colour, towards=vector, clear=6 * end_on)

    def arrows(self, arrows: list[Arrow], *, width: float = 2.6, dashed: bool = False) -> None:
        """Arrows that coincide are drawn once, with all their labels. Nothing marks a zero."""
        groups: dict[tuple[float, ...], list[Arrow]] = {}
        for arrow in arrows:
            place = np.round(np.array(arrow[:2]) / self.subject.size, 4)
            if place[1].any():
                groups.setdefault(tuple(place.ravel().tolist()), []).append(arrow)
        for group in groups.values():
            labels = [arrow.label for arrow in group]
            text = " ".join(labels if len(labels) < 4 else [labels[0], "…", labels[-1]])
            self.arrow(*group[0][:3], text, width=width, dashed=dashed, role=labels[-1])

    def specks(self, points: Array, colour: str, *, role: str) -> None:
        dashes = self._pixels(points)[:, None] + [(0, 0), (0.2, 0)]
        self.under.append(Line(dashes, colour, 3.4, opacity=0.35, role=role))

    def dimension(self, a: Array, b: Array, text: str, *, away_from: Array) -> None:
        """A draughtsman's mark for the length from a to b, set off to one side."""
        right, up, _ = self.camera.axes
        side = unit((b - a) @ right * up - (b - a) @ up * right)
        side = side if side @ ((a + b) / 2 - away_from + 1e-6 * up) > 0 else -side
        offset = 0.15 * self.subject.size * side
        self.line([[a, a + 1.15 * offset], [b, b + 1.15 * offset]], "muted", width=1)
        middle = (a + b) / 2 + offset
        for end in (a, b):
            self.arrow(middle, end + offset - middle, "ink", width=1.4, role="dimension")
        self.line([middle + 0.2 * (a - b), middle + 0.2 * (b - a)], "ink", width=1.4)
        self.label(middle, text, towards=side)

    def turn(
        self, centre: Array, axis: Array, sweep: float, radius: float, colour: str, label: str = ""
    ) -> None:
        """A curved arrow through the angle `sweep`, right-handed about `axis`."""
        u, v = square_to(axis)
        up = self.camera.axes[1] + 0.6 * self.camera.axes[2] - 0.3 * self.camera.axes[0]
        angles = np.arctan2(up @ v, up @ u) + sweep * np.linspace(-0.5, 0.5, 25)
        points = circle(centre, radius * u, radius * v, angles)
        self.include(points[::6])
        if not self.subject.is_flat:  # Without the whole ring, a short arc belongs to nothing.
            self.line(circle(centre, radius * u, radius * v), colour, width=1, opacity=0.5)
        if abs(sweep) > 1e-3:
            self._shaft_and_head(self._pixels(points), colour, 3, False, "turn")
            self._busy.append(self._pixels(points[::3]))
        if label:
            self.label(points[12], label, colour, towards=points[12] - centre)

    def triad(self, T: Array, length: float, colour: str, names: list[str]) -> None:
        """A frame's x, y and z axes; one whose name is "" is left out."""
        for axis, name in zip(T[:3, :3].T, names, strict=True):
            if name:
                self.arrow(T[:3, 3], length * axis, colour, name.strip(), width=2.4, role="axis")

    def ghost(self, q: Array, colour: str = "muted") -> None:
        """The arm at another q, pale and behind the real one."""
        frames = self.subject.arm.frames(q)
        placed = self.body.placed(frames)
        self.include(placed[:, :2])
        self.keep_labels_off(placed[:, 0], placed[:, 1])
        self.under += draw_body(
            self.body, placed, self.camera, flat=self.subject.is_flat, ghost=colour
        )
        tip = self._pixels(frames[-1, :3, 3])
        self.under.append(Disc(tip, 3, None, fill=colour, role="ghost"))

    def skeleton(self, q: Array) -> None:
        """The arm at another q as a faint stick figure, for when there are many."""
        Z, O = self.subject.arm.axes(q)
        corners = np.stack([feet(Z, O, self.subject.arm.base[:3, 3]), O], axis=1).reshape(-1, 3)
        corners = np.vstack([corners, self.subject.arm.pose(q)[:3, 3]])
        self.include(corners)
        pixels = self._pixels(corners)
        self.under.append(Line(pixels, "muted", 4, opacity=0.3, role="skeleton"))
        for joint, pixel in enumerate(pixels[1:-1:2]):
            self.under.append(Disc(pixel, 4, joint_colour(joint), 1.8, "paper", 0.6))

    def ellipsoid(self, centre: Array, semi_axes: Array, colour: str, *, role: str) -> None:
        """`semi_axes` is 3×3, a row each. Its outline in the picture is an ellipse too."""
        U, radii, _ = np.linalg.svd(self.camera.axes[:2] @ semi_axes.T)
        # The last Uᵀ starts the outline at one place, whichever signs the SVD chose.
        outline = circle(centre, *(U * radii[:2] @ U.T) @ self.camera.axes[:2])
        earlier, self.over = self.over, []  # It goes over the arm, but under any arrows.
        self.line(outline, None, fill=colour, opacity=0.13)
        if not self.subject.is_flat:
            hoops = [circle(centre, semi_axes[i - 1], semi_axes[i]) for i in range(3)]
            self.line(hoops, colour, width=1, opacity=0.55)
        self.line(outline, colour, width=2.4, role=role)
        self.over += earlier

    def finished(self, arm: list[Shape], shift: Array, size: Array) -> list[Shape]:
        """Everything in order, moved by `shift`, with the labels placed clear of each other."""
        if self.is_faded:
            arm = [faded(shape) for shape in arm]
        shapes = [*self.under, *arm, *self.over]
        if shift.any():
            shapes = [moved(shape, shift) for shape in shapes]
        busy = np.concatenate(self._busy) + shift
        # Each box is a centre and a half size. The corners hold the compass and the scale.
        boxes = np.array([[36, size[1] - 36, 36, 36], [size[0] - 44, size[1] - 12, 44, 12]])
        for text, towards, clear in self._labels:
            half = xy(0.55 * LETTER * len(text.text) + 0.1, 0.58) * text.size
            centre = _free_place(text.points + shift, towards, half + clear, boxes, busy, size)
            boxes = np.vstack([boxes, [*centre, *half]])
            shapes.append(text._replace(points=centre))
        return shapes

    def _pixels(self, points: ArrayLike) -> Array:
        return self.camera.project(np.asarray(points)).clip(-_FAR, _FAR)

    def _shaft_and_head(
        self,
        pixels: Array,
        colour: str,
        width: float,
        dashed: bool,
        role: str,
        *,
        halo: bool = True,
    ) -> None:
        to_go = np.hypot(*(pixels - pixels[-1]).T)
        size = min(7 + 2.4 * width, 0.8 * to_go.max())
        outside = int(np.flatnonzero(to_go >= size)[-1])
        direction = unit(pixels[-1] - pixels[outside])
        shaft = np.vstack([pixels[: outside + 1], pixels[-1] - 0.75 * size * direction])
        head = arrow_head(pixels[-1], direction, size)
        if halo:
            self.over.append(Line(shaft, "paper", width + 3, opacity=0.85))
            self.over.append(Line(head, "paper", 3, "paper", opacity=0.85))
        self.over += [
            Line(shaft, colour, width, dashed=dashed),
            Line(head, colour, 1.5 if dashed else 0.5, "paper" if dashed else colour, role=role),
        ]


_TURNS, _GAPS = np.array(_PLACES).T


def _free_place(
    at: Array, towards: Array, half: Array, boxes: Array, busy: Array, size: Array
) -> Array:
    angles = np.arctan2(towards[1], towards[0]) + _TURNS
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    to_edge = 1 / (np.abs(directions) / half).max(axis=1)
    centres = (at + directions * (to_edge + _GAPS)[:, None]).clip(half + 2, size - half - 2)
    on_labels = _count_within(centres, boxes[:, :2], (half + boxes[:, 2:]).T)
    on_lines = _count_within(centres, busy, half + 4)
    cost = 30 * on_labels + 4 * np.minimum(on_lines, 3) + 0.45 * np.arange(len(centres))
    return centres[cost.argmin()]


def _count_within(centres: Array, points: Array, reach: Array) -> Array:
    """For each centre. The slack keeps round-off from deciding about a point on the very edge."""
    across, down = (np.abs(centres[:, i, None] - points[:, i]) < reach[i] - 1e-6 for i in (0, 1))
    return (across & down).sum(axis=1)


def faded(shape: Shape) -> Shape:
    """Give a line or a disc its paler colours."""
    if not isinstance(shape, Line | Disc):
        return shape
    return shape._replace(colour=FADED.get(shape.colour), fill=FADED.get(shape.fill))
