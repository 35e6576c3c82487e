"""From a screw for each joint, as in Lynch and Park's book, to a chain of matrices."""

import numpy as np

from robokit.arms.chain import Joint, Linkage
from robokit.arms.dh import checked_limits
from robokit.arms.row_checks import check_angle_limits
from robokit.engine.checks import as_array, as_directions
from robokit.engine.scalars import Array, Values, is_number, is_zero
from robokit.engine.simplify import simplify
from robokit.transforms import cross, frame_along, inverse, transform

_TYPED = 2e-4  # What rounding to four decimals can do to ω·v.


def linkage_from_screws(
    home: Array, screws: Values, seen_from: Array, angular_first: bool, limits: Values | None
) -> Linkage:
    """Link i's frame sits on axis i, and at q = 0 its axes are parallel to the world's."""
    rows = as_array("screws", screws)
    rows = rows[None] if rows.shape == (6,) else rows
    if rows.ndim != 2 or rows.shape[1] != 6:
        raise ValueError(
            f"screws has shape {rows.shape}; expected (n, 6), a row for each joint. "
            "If yours are columns, transpose them."
        )
    axes = [_axis(i, row, angular_first) for i, row in enumerate(rows, 1)]
    turn, shift = seen_from[:3, :3], seen_from[:3, 3]
    axes = [(_unit(turn @ h), None if o is None else turn @ o + shift) for h, o in axes]
    origins = _origins(axes, home[:3, 3])
    joints = []
    for i, ((h, point), travel) in enumerate(zip(axes, _limits(limits, len(axes)), strict=True)):
        if point is not None:
            check_angle_limits(i + 1, travel)
        R, step = frame_along(h), simplify(origins[i + 1] - origins[i])
        before, after = transform(rotation=R, translation=step), transform(rotation=R.T)
        joints.append(Joint(f"joint {i + 1}", point is None, before, after, limits=travel))
    return Linkage(tuple(joints), simplify(inverse(transform(translation=origins[-1])) @ home))


def _axis(number: int, screw: Array, angular_first: bool) -> tuple[Array, Array | None]:
    """A screw's direction h, and a point on its axis unless it slides:  (v, ω) = (o × h, h)."""
    v, omega = (screw[3:], screw[:3]) if angular_first else (screw[:3], screw[3:])
    order = f"Rows are read as {'(ω, v)' if angular_first else '(v, ω)'}"
    advice = f"{order}; for the other order, give angular_first={not angular_first}."
    slides = all(is_zero(x, 1e-12) for x in omega)
    name = f"{'v' if slides else 'ω'} of screw {number}"
    h = as_directions(name, v if slides else omega, unit=True, advice=advice)
    if slides:
        return h, None
    pitch = simplify(np.array([h @ v]))[0]
    is_rounded = sum(not is_zero(x, 1e-12) for x in h) > 1
    scale = 1 + sum(abs(float(x)) for x in v if is_number(x))
    if not is_zero(pitch, (_TYPED if is_rounded else 1e-9) * scale):
        raise ValueError(
            f"Screw {number} is helical, with pitch ω·v = {pitch}; expected a joint that only "
            f"turns (v = o × ω) or only slides (ω = 0). {advice}"
        )
    return h, cross(h, v)


def _origins(axes: list[tuple[Array, Array | None]], tip: Array) -> list[Array]:
    """The world's origin, then a point on each axis, as near as may be to the one before."""
    origins = [np.zeros(3)]
    for h, point in axes:
        origins.append(origins[-1] if point is None else _nearest(h, point, origins[-1]))
    # A slider's screw gives no point, so aim its axis at whatever comes next.
    origins.append(tip)
    for i, (h, point) in reversed(list(enumerate(axes, 1))):
        if point is None:
            origins[i] = _nearest(h, origins[i + 1], origins[i])
    return origins[:-1]


def _unit(h: Array) -> Array:
    return as_directions("A screw's axis", simplify(h), unit=True)


def _nearest(h: Array, point: Array, to: Array) -> Array:
    return simplify(point + h * (h @ (to - point)))


def _limits(limits: Values | None, n: int) -> list[tuple[float, float]]:
    pairs = [None] * n if limits is None else limits
    if not isinstance(pairs, list | tuple | np.ndarray) or len(pairs) != n:
        raise ValueError(
            f"limits is {limits!r}; expected (lowest, highest) for each of {n} joints."
        )
    return [Joint.limits if pair is None else checked_limits(pair) for pair in pairs]
