"""Chapter 09: lines, arcs and helices for the tool to follow, and the laws that time them.

A path says where, and a law says when. All three paths are one formula, in the share u of the
way along: a steady turn θ = u × angle about an axis, and a steady drift.

    p(u) = start + u drift + sθ ahead + (1 − cθ) inwards

`inwards` runs from the start to the axis, and `ahead` is as long, and the way that it sets off.
"""

from dataclasses import dataclass, replace
from typing import Annotated, Self, TypeAlias

import numpy as np

from robokit.engine.checks import Numbers, as_array, as_directions, as_pose, as_scalar
from robokit.engine.formulas import Kind, formula
from robokit.engine.one_variable import derivative, peak
from robokit.engine.scalars import (
    Array,
    Values,
    array_of,
    atan2,
    cos,
    is_number,
    is_zero,
    sin,
    sqrt,
)
from robokit.engine.simplify import simplify
from robokit.maths.ch04_angles import turn_of
from robokit.maths.ch09_timing import Pieces, Polynomial, TimingLaw, pieces_of
from robokit.transforms import cross, rot_axis, transform


@dataclass(frozen=True, eq=False, repr=False)
class Path:
    """A curve that is `length` metres long. `timed` makes a motion of it."""

    length: float
    _vectors: Array  # A row each: start, drift, ahead and inwards.
    _angle: float = 0
    _turn: tuple[Array, Array, Array] | None = None  # Between poses: the first R, then θ and k.

    @formula
    def position(self, s: Numbers) -> Array:
        """The point or pose that is `s` metres along the path."""
        return self.at_share(np.asarray(s) / (self.length or 1))

    def timed(self, law: Polynomial | Pieces) -> "Motion":
        """Move along the path by a law s(t) that runs from 0 to `length`, or else from 0 to 1.

        >>> path = rk.line([0, 0], [3, 4])
        >>> rk.show(path.timed(rk.trapezoid(0, path.length, v_max=1, a_max=1)).velocity(2))
        (0.6, 0.8)
        """
        if not isinstance(law, Polynomial | Pieces):
            raise TypeError(f"law is {law!r}; expected one such as rk.quintic(0, 1, duration=2).")
        ends = simplify(array_of(law.position([law.start_time, law.start_time + law.duration])))
        for whole in (self.length, 1):
            slack = 1e-4 * float(whole) if is_number(whole) else 0  # A length may be typed in.
            if ends.shape == (2,) and not is_zero(whole):
                misses = simplify(ends - np.array([0, whole]))
                if all(is_zero(miss, slack) for miss in misses):
                    return Motion(self, law, ends[1])
        raise ValueError(
            f"The law runs from {ends[0]} to {ends[1]}; expected one coordinate that runs from 0 "
            f"to the path's length, {self.length}, or from 0 to 1."
        )

    def at_share(self, u: Array) -> Array:
        """The point or pose at the share u of the way along, from 0 to 1."""
        start, drift, ahead, inwards = array_of(self._vectors)
        u = np.asarray(u)[..., None]
        p = start + u * drift + sin(u * self._angle) * ahead + (1 - cos(u * self._angle)) * inwards
        if self._turn is None:
            return p
        R, theta, k = map(array_of, self._turn)
        return transform(rotation=rot_axis(k, u[..., 0] * theta) @ R, translation=p)

    def slopes(self, u: Array) -> tuple[Array, Array]:
        """dp/du and d²p/du². Between poses, each has the rates of turning after it."""
        _, drift, ahead, inwards = array_of(self._vectors)
        s, c = sin(u * self._angle), cos(u * self._angle)
        first = drift + self._angle * (c * ahead + s * inwards)
        second = self._angle**2 * (c * inwards - s * ahead)
        if self._turn is None:
            return first, second
        _, theta, k = map(array_of, self._turn)
        omega = np.broadcast_to(theta * k, first.shape)
        return np.concatenate([first, omega], -1), np.concatenate([second, 0 * omega], -1)

    def __repr__(self) -> str:
        return f"<Path of length {self.length}>"


@dataclass(frozen=True, eq=False, repr=False)
class Motion(TimingLaw):
    """A path and its timing:  ṗ = p′ u̇,  p̈ = p′ ü + p″ u̇².  Limits are on |ṗ| and |p̈|."""

    path: Path
    law: Polynomial | Pieces
    _whole: float  # What the law has come to at the end of the path.

    @property
    def duration(self) -> float:  # type: ignore[override]
        return self.law.duration

    @property
    def start_time(self) -> float:
        return self.law.start_time

    def time_derivative(self, order: int, t: Array) -> Array:
        u, u_dot, u_ddot = (
            np.asarray(self.law.time_derivative(i, t))[..., None] / self._whole for i in range(3)
        )
        if order == 0:
            return self.path.at_share(u[..., 0])
        first, second = self.path.slopes(u)
        return first * u_dot if order == 1 else first * u_ddot + second * u_dot**2

    def _peak(self, order: int) -> Array:
        """p′ and p″ are at right angles and keep their lengths, so |p̈|² is a polynomial too."""
        slopes = as_array("The path", np.array(self.path.slopes(np.zeros(1))), symbols=False)
        along, across = np.linalg.norm(slopes[:, :3], axis=1)
        squares = []
        for a, width in pieces_of(self.law):
            u_dot, u_ddot = (np.polynomial.Polynomial(derivative(a, i)) for i in (1, 2))
            u_dot, u_ddot = u_dot / float(self._whole), u_ddot / float(self._whole)
            speed, acceleration = along * u_dot, (along * u_ddot, across * u_dot**2)
            square = speed**2 if order == 1 else acceleration[0] ** 2 + acceleration[1] ** 2
            squares.append(peak(square.coef, width))
        return np.sqrt(np.max(squares))

    def slowed(self, k: float) -> Self:
        return replace(self, law=self.law.slowed(k))

    def __repr__(self) -> str:
        return f"<Motion of length {self.path.length}, lasting {self.duration}>"


def without_turning(path: Path) -> Path:
    """Give the path of the tool's origin alone."""
    return replace(path, _turn=None)


def _as_point(name: str, value: Values) -> Array:
    point = as_array(name, value)
    if point.shape not in [(2,), (3,)]:
        raise ValueError(f"{name} has shape {point.shape}; expected a point, (x, y, z) or (x, y).")
    return point


def _as_point_or_pose(name: str, value: Values) -> Array:
    return (as_pose if as_array(name, value).ndim == 2 else _as_point)(name, value)


Point: TypeAlias = Annotated[Values, Kind(_as_point)]
OptionalPoint: TypeAlias = Annotated[Values | None, Kind(_as_point)]
PointOrPose: TypeAlias = Annotated[Values, Kind(_as_point_or_pose)]


@formula
def line(start: PointOrPose, end: PointOrPose) -> Path:
    """The straight path between two points, or between two 4×4 poses.

    Between poses it also turns steadily about one axis, the short way. Its positions are
    then poses, and its velocities (v, ω).

    >>> rk.show(rk.line([0, 0, 0], [0, 3, 4]).position(2.5))
    (0, 1.5, 2)
    """
    (start, end), turn = _alike(start=start, end=end), None
    if start.ndim == 2:
        turn = start[:3, :3].copy(), *turn_of(simplify(end[:3, :3] @ start[:3, :3].T))
        start, end = start[:3, 3], end[:3, 3]
    vectors = np.array([start, end - start, 0 * start, 0 * start])
    return Path(_norm(end - start), vectors, _turn=turn)


@formula
def helix(
    start: Point, *, centre: Point, angle: Values, rise: Values, axis: Values = (0, 0, 1)
) -> Path:
    """From `start`, turn by `angle` about the `axis` through `centre`, and go `rise` along it.

    >>> path = rk.helix([1, 0, 0], centre=[0, 0, 0], angle=4 * np.pi, rise=0.2)
    >>> rk.show(path.position(path.length / 4))
    (-1, 0, 0.05)
    """
    start, centre = _alike(start=start, centre=centre)
    k = as_directions("axis", _as_point("axis", axis))
    theta, climb = as_scalar("angle", angle), as_scalar("rise", rise)
    if len(start) == 2 and not all(map(is_zero, [climb, *k[:2]])):
        raise ValueError("start has 2 values; expected (x, y, z) for a path that leaves the plane.")
    offset = _in_space(centre - start)
    inwards = offset - k * (k @ offset)
    if is_zero(_norm(inwards), 1e-12 * float(_norm(offset)) if is_number(_norm(offset)) else 0):
        raise ValueError("start is on the axis; expected a point at some radius from it.")
    vectors = np.array([_in_space(start), climb * k, cross(inwards, k), inwards])
    length = _norm(np.array([*theta * inwards, climb]))
    return Path(length, vectors[:, : len(start)], theta)


@formula
def arc(
    start: Point,
    *,
    via: OptionalPoint = None,
    end: OptionalPoint = None,
    centre: OptionalPoint = None,
    angle: Values | None = None,
    axis: Values | None = None,
) -> Path:
    """Part of a circle. Give `via` and `end`, or else `centre`, `angle` and perhaps `axis`.

    The angle is right-handed about the axis, which is z unless it is given.

    >>> rk.show(rk.arc([1, 0], via=[0, 1], end=[0, -1]).length / np.pi)
    1.5
    """
    if via is not None and end is not None and centre is angle is axis is None:
        start, via, end = _alike(start=start, via=via, end=end)
        to_centre, axis, angle = _circle_through(_in_space(via - start), _in_space(end - start))
        centre = start + to_centre[: len(start)]
    elif centre is None or angle is None or not (via is end is None):
        raise ValueError("An arc needs via= and end=, or else centre=, angle= and perhaps axis=.")
    return helix(
        start, centre=centre, angle=angle, rise=0, axis=(0, 0, 1) if axis is None else axis
    )


def _circle_through(a: Array, b: Array) -> tuple[Array, Array, Array]:
    """The centre, axis and angle of the arc from the origin through a to b."""
    n, sides = cross(a, b), _norm(a) * _norm(b)
    if is_zero(_norm(n), 1e-9 * float(sides) if is_number(sides) else 0):
        raise ValueError("start, via and end are in line; expected a triangle. Or use rk.line.")
    centre = cross((a @ a) * b - (b @ b) * a, n) / (2 * n @ n)
    return centre, n, 2 * atan2(_norm(n), a @ (b - a))  # Twice the bend at a.


def _alike(**given: Values) -> list[Array]:
    points = {name: np.asarray(x) for name, x in given.items()}
    if len({x.shape for x in points.values()}) > 1:
        shapes = ", ".join(f"{name} {x.shape}" for name, x in points.items())
        raise ValueError(f"The shapes are {shapes}; expected them all the same.")
    return list(points.values())


def _in_space(p: Array) -> Array:
    return np.array([*p, 0][:3])


def _norm(v: Array) -> float:
    return sqrt(simplify(np.array([v @ v])))[0]
