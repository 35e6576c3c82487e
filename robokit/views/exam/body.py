"""The solid arm as one camera sees it: rods, a cylinder or a box for each joint, and the ground."""

from collections import defaultdict
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from robokit.engine.scalars import Array
from robokit.views.camera import looking_from
from robokit.views.exam.canvas import Stroke, disc, unit
from robokit.views.exam.skeleton import Skeleton

RADIUS, HALF_HEIGHT = 11, 15
_SET_BACK = 52  # Of two joints at one point, one is drawn this far along its own axis.
_ROD = 0.65


def screen_of(azimuth: float, elevation: float) -> tuple[Array, Array]:
    """Where a camera sees each of the world's axes, and the direction towards it. In degrees."""
    right, up, to_eye = looking_from(*np.radians([azimuth, elevation]))
    return right + 1j * up, to_eye


class Stop(NamedTuple):
    """A corner or a joint on the rod that runs from the ground to the tool."""

    point: Array
    axis: Array | None = None  # Of the joint there, if any.


class SchematicBody:
    """An arm's solids, not to scale: each leg is long enough for a label, times `stretch`."""

    def __init__(
        self, skeleton: Skeleton, azimuth: float, elevation: float, stretch: Array
    ) -> None:
        self.skeleton, self.is_flat = skeleton, elevation == 90
        self._screen, self._to_eye = screen_of(azimuth, elevation)
        longest = max((float(x.length) for x in skeleton.legs if x.length.is_number), default=1)
        steps = [
            leg.axes[0] * self._pixels(k, longest) * stretch[k % len(stretch)]
            for k, leg in enumerate(skeleton.legs)
        ]
        self.nodes = np.cumsum([np.zeros(3), *steps], axis=0)
        self.centres = self._centres()

    def seen(self, points: Array) -> Any:
        """A point on the sheet, or an array of them."""
        return points @ self._screen

    def confusion(self) -> float:
        """How badly legs hide each other, or directions look alike."""
        legs, ends = self.skeleton.legs, self.seen(self.nodes)
        lines = ends[:-1, None] + np.diff(ends)[:, None] * np.linspace(0, 1, 9)
        apart = [(i, j) for i, j in combinations(range(len(legs)), 2) if j > i + 1]
        crowding = sum(max(0, 85 - np.abs(lines[i, :, None] - lines[j]).min()) for i, j in apart)
        turns = np.diff(ends)[1:] / np.diff(ends)[:-1]
        sharpness = np.maximum(0, -np.cos(np.angle(turns)) - 0.4).sum()
        ways = [*(x.axes[0] for x in legs), *(x.axis for x in self.skeleton.joints), *np.eye(3)]
        slopes = np.angle(self.seen(np.array(ways)))
        alike = (np.abs(np.sin(slopes - slopes[:, None])) < 0.25) & (
            np.inner(ways, ways) ** 2 < 0.9
        )
        return float(2 * crowding + 40 * sharpness + (0 if self.is_flat else 20 * alike.sum()))

    def strokes(self) -> list[Stroke]:
        """From the farthest to the nearest."""
        solids: list[tuple[Array, list[Stroke]]] = []
        for k, leg in enumerate(self.skeleton.legs):
            start, end = self.nodes[k : k + 2]
            if leg.is_offset:
                solids.append(
                    (-1e9 * self._to_eye, [Stroke(self.seen(self.nodes[k : k + 2]), 1, (1, 4))])
                )
            elif leg.slides:
                solids.append(((start + end) / 2, self._box((start + end) / 2, leg.axes)))
        for i, joint in enumerate(self.skeleton.joints):
            if not joint.slides:
                solids.append((self.centres[i], self._cylinder(self.centres[i], joint.axis)))
        route = self._route()
        for (start, before), (end, after) in pairwise(route):
            if (length := np.linalg.norm(end - start)) > 1:
                way = (end - start) / length
                ends = np.array([start + way * _skin(before, way), end - way * _skin(after, way)])
                depth = ends.mean(axis=0) - self._to_eye * self.is_flat
                solids.append((depth, [Stroke(self.seen(ends), 6, grey=_ROD)]))
        solids.sort(key=lambda x: x[0] @ self._to_eye)
        dots = [disc(x, 2, 0) for x in self.seen(self.nodes)]
        return [*self._ground(route), *(x for _, strokes in solids for x in strokes), *dots]

    def ring(self, centre: Array, axis: Array, radius: float, degrees: Array) -> Array:
        """Right-handed about the axis, with 0 at the point farthest from the eye."""
        back = axis * (axis @ self._to_eye) - self._to_eye
        back /= np.linalg.norm(back)
        turn = np.radians(degrees)
        across = self.seen(back) * np.cos(turn) + self.seen(np.cross(axis, back)) * np.sin(turn)
        return self.seen(centre) + radius * across

    def _pixels(self, k: int, longest: float) -> float:
        leg, turning = self.skeleton.legs[k], [x.node for x in self.skeleton.joints if not x.slides]
        share = float(leg.length) / longest if leg.length.is_number else 0.6
        length = 165 if leg.slides else 105 + 45 * share
        length += _SET_BACK * (max(turning.count(k), turning.count(k + 1)) > 1 and leg.slides)
        return length / max(0.5, abs(self.seen(leg.axes[0]))) ** 0.6

    def _centres(self) -> Array:
        """A joint that turns may stand anywhere on its axis, so those that meet can be parted."""
        joints, legs = self.skeleton.joints, self.skeleton.legs
        centres, at = self.nodes[[x.node for x in joints]], defaultdict(list)
        for i, joint in enumerate(joints):
            if joint.slides:
                centres[i] = self.nodes[joint.node : joint.node + 2].mean(axis=0)
            else:
                at[joint.node].append(i)
        for node, (first, *others) in at.items():
            is_base = node == self.skeleton.frames["0"].node
            coming = joints[first].axis if is_base else legs[node - 1].axes[0]
            going = legs[node].axes[0] if node < len(legs) else np.zeros(3)
            goes_on_along = others and abs(joints[others[-1]].axis @ going) > 0.99
            if goes_on_along and (len(others) > 1 or abs(joints[first].axis @ coming) < 0.99):
                centres[others.pop()] += _SET_BACK * going
            for count, i in enumerate([first, *others][-2::-1], 1):
                sign = -1 if joints[i].axis @ coming < -0.5 else 1
                centres[i] -= sign * count * _SET_BACK * joints[i].axis
        return centres

    def _route(self) -> list[Stop]:
        """The rod's corners and joints, from the ground to the tool."""
        route: list[Stop] = []
        joints = [*zip(self.skeleton.joints, self.centres, strict=True)]
        for k in range(self.skeleton.frames["0"].node, len(self.nodes)):
            node, here = self.nodes[k], [(x, centre) for x, centre in joints if x.node == k]
            turning = [Stop(centre, x.axis) for x, centre in here if not x.slides]
            if route and turning:
                aside, way = turning[0].point - node, self.skeleton.legs[k - 1].axes[0]
                if aside.any() and abs(way @ aside) < 1:  # A bracket goes round to the joint.
                    route += [Stop(node - 38 * way), Stop(node - 38 * way + aside)]
            for before, stop in zip([None, *turning], turning or [Stop(node)], strict=False):
                if before and (before.point - node).any() and (stop.point - node).any():
                    route.append(Stop(node))
                route.append(stop)
            route += [Stop(centre, x.axis) for x, centre in here if x.slides]
        return route

    def _ground(self, route: list[Stop]) -> list[Stroke]:
        """Under the first joint, on the side away from the arm."""
        start, axis = route[0]
        onward = unit(self.seen(route[1].point - start)) if len(route) > 1 else 1j
        if axis is None:
            down = -onward
        elif self.is_flat:
            down = -1j if onward.imag > -0.2 else 1j
        else:
            way = unit(self.seen(axis))
            along = (way / onward).real
            down = -way * np.sign(along if abs(along) > 0.99 else way.imag)
        top = self.seen(start)
        foot = top + down * (32 if axis is not None and not self.is_flat else 22)
        hatching = [foot + down * 1j * x for x in range(-18, 25, 7)]
        return [
            Stroke([top, foot], 6, grey=_ROD),
            Stroke([foot + 24j * down, foot - 24j * down], 1.8),
            *(Stroke([x, x + down * (8 - 6j)], 0.9) for x in hatching),
        ]

    def _cylinder(self, centre: Array, axis: Array) -> list[Stroke]:
        if abs(self.seen(axis)) < 1e-3:
            return [disc(self.seen(centre), RADIUS, 1)]
        axis = axis if axis @ self._to_eye > 0 else -axis
        back = self.ring(centre - HALF_HEIGHT * axis, axis, RADIUS, np.linspace(90, 270, 9))
        front = self.ring(centre + HALF_HEIGHT * axis, axis, RADIUS, np.linspace(270, 630, 17))
        side = Stroke([front[8], *back, front[0]], 1.4, fill=1)
        return [side, Stroke(front, 1.4, fill=0.93)]

    def _box(self, centre: Array, axes: Array) -> list[Stroke]:
        halves, faces = axes * np.array([[22], [10], [10]]), []
        for k in range(3):
            out, u, v = np.roll(halves, -k, axis=0)
            if abs(facing := out @ self._to_eye) > 1e-6:
                corners = centre + np.sign(facing) * out + [u + v, u - v, -u - v, v - u, u + v]
                faces.append(Stroke(self.seen(corners), 1.4, fill=1 if k else 0.93))
        return faces


def _skin(axis: Array | None, way: Array) -> float:
    """How far from a joint's centre a rod comes out of it."""
    return 0 if axis is None else HALF_HEIGHT + 2 if abs(axis @ way) > 0.7 else RADIUS
