"""Turn the parts of a body into shaded shapes, with near parts drawn over far ones."""

import numpy as np

from robokit.engine.scalars import Array
from robokit.views.body import Body, BodyPart
from robokit.views.camera import Camera
from robokit.views.shapes import Disc, Line, Shape

_HALF_TURN = np.linspace(0, np.pi, 11)
_COS, _SIN = np.cos(_HALF_TURN)[:, None], np.sin(_HALF_TURN)[:, None]
_SQUARE = np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])
_LIGHT = np.array([-0.35, -0.8, 0.5])  # In pixels' axes, then towards the viewer.
_FLAT_ORDER = {"tube": 0, "ball": 1, "bar": 2, "sleeve": 3, "housing": 4}
_EDGE = 1.3


def draw_body(
    body: Body, placed: Array, camera: Camera, *, flat: bool, ghost: str = ""
) -> list[Shape]:
    """Draw the solids from `Body.placed`. Points here are (x, y) in pixels, then nearness.

    With a colour for `ghost`, only the parts that move are drawn, all in that colour.
    """
    seen = placed @ camera.axes.T * (1, -1, 1)
    ends = seen[:, :2] * camera.scale + (*camera.origin, 0)
    pieces = [
        (part, a, b, side, part.radius * camera.scale)
        for part, (a, b), side in zip(body.parts, ends, seen[:, 2], strict=True)
    ]
    if flat:
        pieces.sort(key=lambda piece: _FLAT_ORDER[piece[0].kind])
    else:
        pieces = _cut_at_sleeves(pieces)
        ends, radii = np.array([p[1:3] for p in pieces]), np.array([p[4] for p in pieces])
        pieces = [pieces[i] for i in far_to_near(ends, radii)]
    if ghost:
        pieces = [(p[0]._replace(paint=ghost), *p[1:]) for p in pieces if p[0].link]
    return [shape for piece in pieces for shape in _solid(*piece, flat=flat)]


_Piece = tuple[BodyPart, Array, Array, Array, float]


def _cut_at_sleeves(pieces: list[_Piece]) -> list[_Piece]:
    """A boom is both behind its sleeve and in front of it, so draw it as two bars."""
    cut = pieces[:1]
    for piece in pieces[1:]:
        if cut[-1][0].kind != "sleeve":
            cut.append(piece)
            continue
        (part, tail, head, side, radius), mouths = piece, cut[-1][1:3]
        back, front = sorted(mouths, key=lambda mouth: mouth @ (head - tail))
        bars = [(a, b) for a, b in [(tail, back), (front, head)] if (b - a) @ (head - tail) > 0]
        cut += [(part, a, b, side, radius) for a, b in bars or [(back, back)]]
    return cut


def far_to_near(ends: Array, radii: Array) -> list[int]:
    """An order in which to paint rods, given as (rods, 2, 3).

    The shortest line between two rods is square to a plane that parts them, so of two
    that overlap in the picture, the one at that line's near end is in front.
    """
    along = ends[:, 1] - ends[:, 0]
    length = np.linalg.norm(along, axis=1)
    inset = (np.minimum(0.45 * length, 0.5 * radii) / np.maximum(length, 1e-9))[:, None] * along
    start, along = ends[:, 0] + inset, along - 2 * inset
    apart = np.linalg.norm(_shortest_lines(start[:, :2], along[:, :2]), axis=-1)
    overlap = apart < 1.3 * (radii[:, None] + radii)
    behind = overlap & (_shortest_lines(start, along)[..., 2] < -1e-6)

    depths = (
        ends[:, :, 2].sum(axis=1).round(6)
    )  # Rounded, so that every machine sees the same ties.
    waiting, order = np.argsort(depths, kind="stable").tolist(), []
    blockers = behind.sum(axis=1)
    while waiting:  # Next is the farthest rod with nothing left behind it, or with least.
        rod = min(waiting, key=blockers.tolist().__getitem__)
        waiting.remove(rod)
        order.append(rod)
        blockers -= behind[:, rod]
    return order


def _shortest_lines(start: Array, along: Array) -> Array:
    """Entry (i, j) runs from segment i to segment j, where they come closest."""
    gap = start[None] - start[:, None]
    squares, mixed = np.sum(along**2, axis=1) + 1e-9, along @ along.T
    on_i, on_j = np.einsum("ijk,ik->ij", gap, along), np.einsum("ijk,jk->ij", gap, along)
    skewness = np.maximum(squares[:, None] * squares - mixed**2, 1e-9)
    s = np.clip((on_i * squares - on_j * mixed) / skewness, 0, 1)
    t = np.clip((s * mixed - on_j) / squares, 0, 1)
    s = np.clip((t * mixed + on_i) / squares[:, None], 0, 1)
    return gap + t[..., None] * along[None] - s[..., None] * along[:, None]


def _solid(part: BodyPart, a: Array, b: Array, side: Array, r: float, *, flat: bool) -> list[Shape]:
    body, edge = f"{part.paint}-body", f"{part.paint}-edge"
    if part.kind == "ball":
        return [Disc(a[:2], r, edge, _EDGE, body)]
    if flat and part.kind == "housing":
        role = f"joint {part.link}"
        return [
            Disc(a[:2], r, edge, _EDGE, body, role=role),
            Disc(a[:2], 0.4 * r, edge, 1, "paper"),
        ]
    length = float(np.linalg.norm(b - a))
    if length < 1e-6:
        return []
    if a[2] > b[2] + 1e-6:
        a, b = b, a
    if part.kind in ("bar", "sleeve"):
        return _box(part.paint, a, b, (b - a) / length, side, r)
    return _cylinder(part.paint, a[:2], b[:2], (b - a) / length, r)


def _cylinder(paint: str, far: Array, near: Array, axis: Array, r: float) -> list[Shape]:
    spread = np.hypot(axis[0], axis[1])
    along = axis[:2] / spread if spread > 1e-9 else np.array([1.0, 0.0])
    across = np.array([-along[1], along[0]])
    across = across if across @ _LIGHT[:2] > -1e-9 else -across
    rim = r * (_COS * across - axis[2] * _SIN * along)  # The half that the viewer's side has.
    back, front = far + rim, near + rim
    outline = np.concatenate([back, near - rim])
    edge = f"{paint}-edge"
    return [
        Line(outline, None, fill=f"{paint}-body"),
        Line(np.concatenate([back[2:5], front[4:1:-1]]), None, fill=f"{paint}-lit"),
        Line(np.concatenate([back[7:], front[:6:-1]]), None, fill=f"{paint}-shade"),
        Line(np.concatenate([front[:1], back, front[-1:]]), edge, _EDGE),
        Line(np.concatenate([front, near - rim]), edge, _EDGE, _tone(paint, axis)),
    ]


def _box(paint: str, far: Array, near: Array, axis: Array, side: Array, r: float) -> list[Shape]:
    (x, y, z), (u, v, w) = axis.tolist(), side.tolist()
    other = np.array([y * w - z * v, z * u - x * w, x * v - y * u])
    faces = [(near + r * _SQUARE @ (side, other), axis)]
    for normal, width in [(side, other), (other, side)]:
        normal = normal if normal[2] > 0 else -normal
        faces.append(
            ((far + near) / 2 + r * normal + _SQUARE @ ((near - far) / 2, r * width), normal)
        )
    return [
        Line(corners[:, :2], f"{paint}-edge", _EDGE, _tone(paint, normal))
        for corners, normal in faces
        if normal[2] > 1e-6
    ]


def _tone(paint: str, normal: Array) -> str:
    light = normal @ _LIGHT
    return f"{paint}-{'lit' if light > 0.65 else 'body' if light > 0.2 else 'shade'}"
