"""Give any arm a body: housings on its axes, tubes between them, booms and a gripper.

From joint to joint a link runs square to the next axis, then along it, as the DH
lengths a and d do. Each part is worked out once, and then rides on its link's frame.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from robokit.engine.scalars import Array
from robokit.transforms import cross
from robokit.views.camera import square_to, unit
from robokit.views.drawn_arm import DrawnArm
from robokit.views.palette import joint_colour

# In tube radii: a housing's radius and half length, the room it needs, and the gripper's length.
_RADIUS, _HALF, _ROOM, _GRIPPER = 1.55, 1.7, 3.1, 4.2


class BodyPart(NamedTuple):
    """One solid of the arm's body, fixed to a link."""

    kind: str  # "housing", "tube" and "ball" are round; "sleeve" and "bar" are square.
    link: int
    paint: str
    start: Array
    end: Array
    radius: float
    side: Array = np.zeros(3)  # Which way a square part faces.


class Body:
    """The solids that show an arm, sized to suit it."""

    def __init__(self, subject: DrawnArm) -> None:
        builder = _Builder(subject)
        self.parts, self.floor, self.radius = builder.parts, builder.floor, builder.radii[0]
        self.base = builder.seats[0]
        self._links = [part.link for part in self.parts]
        placed = np.array([[(*p.start, 1), (*p.end, 1), (*p.side, 0)] for p in self.parts])
        self._local = np.linalg.inv(builder.now.frames)[self._links] @ placed.transpose(0, 2, 1)

    def placed(self, frames: Array) -> Array:
        """Each part's start, end and side in the world: (parts, 3, 3)."""
        return (frames[self._links] @ self._local)[:, :3].transpose(0, 2, 1)


def feet(Z: Array, O: Array, origin: Array) -> Array:
    """Where each link first meets the next joint's axis, setting out from the base's origin."""
    previous = np.vstack([origin, O[:-1]])
    return O - Z * np.sum(Z * (O - previous), axis=1, keepdims=True)


class _Builder:
    def __init__(self, subject: DrawnArm) -> None:
        self.subject, self.now = subject, subject.at(subject.home)
        self.Z, self.O = self.now.Z, self.now.O
        self.feet = feet(self.Z, self.O, self.now.frames[0, :3, 3])
        slender = subject.is_flat and not subject.slides.any()
        thickness = (0.024 if slender else 0.036) * min(1, (7 / subject.n) ** 0.5)
        self.radii = thickness * subject.size * np.linspace(1, 0.8, subject.n)
        self.parts: list[BodyPart] = []
        self.seats: list[Array] = []
        self.halves: list[float] = []
        for joint in range(subject.n):
            self._seat(joint)
        self.floor = self._base()
        for joint in range(subject.n):
            self._joint_and_link(joint)

    def _seat(self, i: int) -> None:
        """Slide joint i's housing along its axis, to where it is clear of its neighbours."""
        z, foot, r = self.Z[i], self.feet[i], self.radii[i]
        room, offset = _ROOM * r, (self.O[i] - foot) @ z
        seat, half = foot, _HALF * r
        slides = self.subject.slides
        crowded = i > 0 and not slides[i - 1] and _distance(self.seats[-1], foot) < 0.8 * room
        if slides[i]:
            half = 3 * r
        elif self.subject.is_flat:
            pass
        elif crowded and abs(offset) > room:
            seat = (foot + self.O[i]) / 2
            half = float(np.clip(abs(offset) / 2 - _RADIUS * r, 0.6 * r, half))
        elif crowded:
            onwards = -z if (self.now.tip - foot) @ z < -1e-6 * r else z
            seat, half = foot + 2.4 * r * onwards, 0.8 * r
        elif 0 < i < self.subject.n - 1 and _distance(self.feet[i + 1], foot) < room:
            arriving = unit(foot - self.seats[-1])
            if abs(arriving @ z) > 0.99:  # The first joint of a wrist sits back on its forearm.
                seat, half = foot - 3.2 * r * arriving, 1.2 * r
        self.seats.append(seat)
        self.halves.append(half)

    def _base(self) -> float:
        """Stand the arm on a plate, on a column if its shoulder is at the base's origin.

        Gives the floor's height. An arm on a wall or a ceiling has the floor well below it.
        """
        if self.subject.is_flat:
            return 0.0
        r, seat, size = self.radii[0], self.seats[0], self.subject.size
        up, origin = self.now.frames[0, :3, 2:].T
        if up[2] < 0.999 and (self.O.mean(axis=0) - origin) @ up < -r:
            up = -up  # Assigned frames may point z₀ away from the arm.
        is_upright, height = up[2] > 0.999, (seat - origin) @ up
        depth = max(0, height) + self.halves[0] + 0.7 * r
        if ((self.O[:2] - origin) @ up).max() < r:
            # A boom's tail needs room to swing underneath.
            depth += (0.7 if self.subject.has_boom else 0.4) * size
        plate = [seat - (depth - rise) * up for rise in (0, 0.7 * r)]
        self.parts.append(BodyPart("tube", 0, "metal", plate[0], plate[1], 3.6 * r))
        self._tubes(0, "metal", [plate[1], seat], 1.3 * r, (0, self._clearance(0, seat - plate[1])))
        lowest = min(plate[0][2], *self.O[:, 2], self.now.tip[2])
        return plate[0][2] if is_upright else lowest - 0.2 * size

    def _joint_and_link(self, i: int) -> None:
        z, r, seat, paint = self.Z[i], self.radii[i], self.seats[i], joint_colour(i)
        ends = seat - self.halves[i] * z, seat + self.halves[i] * z
        last = i == self.subject.n - 1
        route = [seat, self.O[i], *(self._to_tool() if last else self._to_next(i))]
        if self.subject.slides[i]:
            side = self._side(i, z)
            holder = joint_colour(i - 1) if i else "metal"
            self.parts.append(BodyPart("sleeve", i, holder, *ends, 1.45 * r, side))
            route = self._boom(i, route, side)
        else:
            self.parts.append(BodyPart("housing", i + 1, paint, *ends, _RADIUS * r))
        route = _straightened(route, 0.05 * r)
        if last:
            route = self._gripper(route)
        if len(route) > 1:
            first = 0 if self.subject.slides[i] else self._clearance(i, route[1] - route[0])
            final = 0 if last else self._clearance(i + 1, route[-1] - route[-2])
            self._tubes(i + 1, paint, route, r, (first, final))

    def _to_next(self, i: int) -> list[Array]:
        return [self.feet[i + 1], self.seats[i + 1]]

    def _to_tool(self) -> list[Array]:
        z, o = self.Z[-1], self.O[-1]
        return [o + z * (z @ (self.now.tip - o)), self.now.tip]

    def _boom(self, i: int, route: list[Array], side: Array) -> list[Array]:
        """A bar long enough to stay in its sleeve at full travel. Gives the route onwards."""
        subject, z, r = self.subject, self.Z[i], self.radii[i]
        out = (self.O[i] - self.seats[i]) @ z
        low, high = out - subject.home[i] + np.array([subject.low[i], subject.high[i]])
        if abs(low) > abs(high):
            z, low, high = -z, -high, -low
        head, onwards = self.O[i] + max(0, -low) * z, route[1:]
        if i + 1 < subject.n and _distance(self.feet[i + 1], self.O[i]) < r and low >= 0:
            seat = self.seats[i + 1]
            head, onwards = seat - self._clearance(i + 1, z) * z, [seat]
        elif i + 1 == subject.n and _distance(self.now.tip, self.O[i]) < r and low >= 0:
            head = head - _GRIPPER * r * z + 0.45 * r * z
        tail = self.O[i] - (high + self.halves[i]) * z
        self.parts.append(BodyPart("bar", i + 1, joint_colour(i), tail, head, 0.85 * r, side))
        return onwards

    def _gripper(self, route: list[Array]) -> list[Array]:
        """Fingers on either side of the tool's origin, or beyond it if the wrist is there."""
        i, r, tip = self.subject.n - 1, self.radii[-1], self.now.tip
        seat, slides = self.seats[i], self.subject.slides[i]
        if (seat - tip) @ (seat - self.feet[i]) > 1e-6 * r**2:  # The housing is past the tool.
            ahead, route = unit(seat - self.feet[i]), [seat]
        else:
            ahead = unit(tip - route[-2]) if len(route) > 1 else self.Z[i]
        across = self._side(i + 1, ahead)
        if self.subject.is_flat:
            normal = cross(*np.eye(3)[self.subject.axes])
            ahead = across if abs(ahead @ normal) > 0.99 else ahead
            across = unit(cross(normal, ahead))
        palm = tip - (_GRIPPER - 1) * r * ahead
        clear = self._clearance(i, ahead) + 0.55 * r
        if len(route) <= 2 and not slides and (palm - seat) @ ahead < clear:
            palm, route = seat + clear * ahead, [seat]
        paint = joint_colour(i)
        wide = 2.1 * r * across
        self.parts.append(BodyPart("bar", i + 1, paint, palm - wide, palm + wide, 0.55 * r, ahead))
        for root in (palm + 0.55 * r * ahead + sign * 0.8 * wide for sign in (1, -1)):
            end = root + (_GRIPPER - 1) * r * ahead
            self.parts.append(BodyPart("bar", i + 1, paint, root, end, 0.42 * r, across))
        return [*route[:-1], palm - 0.55 * r * ahead] if len(route) > 1 else route

    def _side(self, link: int, axis: Array) -> Array:
        """One of a link's own axes, made square to `axis`."""
        for candidate in self.now.frames[link, :3, :3].T[[0, 1]]:
            if abs(candidate @ axis) < 0.8:
                return unit(candidate - (candidate @ axis) * axis)
        return square_to(axis)[0]

    def _clearance(self, i: int, direction: Array) -> float:
        """How far it is from the middle of housing i to its surface."""
        along = abs(unit(direction) @ self.Z[i]) > 0.7
        return self.halves[i] if along else 0.8 * _RADIUS * self.radii[i]

    def _tubes(
        self, link: int, paint: str, route: list[Array], r: float, trims: tuple[float, float]
    ) -> None:
        for k, (a, b) in enumerate(pairwise(route)):
            if k > 0:
                self.parts.append(BodyPart("ball", link, paint, a, a, 1.2 * r))
            first = trims[0] if k == 0 else 0.65 * r
            final = trims[1] if k == len(route) - 2 else 0.65 * r
            if _distance(a, b) > first + final + 0.05 * r:
                along = unit(b - a)
                self.parts.append(
                    BodyPart("tube", link, paint, a + first * along, b - final * along, r)
                )


def _distance(a: Array, b: Array) -> float:
    return float(np.linalg.norm(a - b))


def _straightened(route: list[Array], tolerance: float) -> list[Array]:
    """The same route without repeated points, or points that are no corner."""
    kept = route[:1]
    for point in route[1:]:
        if len(kept) > 1:
            leg = unit(kept[-1] - kept[-2])
            if np.linalg.norm(cross(leg, point - kept[-1])) < tolerance:
                kept.pop()
        if _distance(point, kept[-1]) > tolerance:
            kept.append(point)
    return kept
