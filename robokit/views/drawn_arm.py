"""What a picture needs to know about its arm: its size, its plane, and poses that suit it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robokit.arms.arm import Arm, as_joint_numbers, require_numbers, size_at, typical
from robokit.arms.joint_ranges import JointRanges
from robokit.arms.models import has_boom, stanford, stanford_offset
from robokit.arms.task import LINEAR, Rows, on_rows, plane_of_motion, row_names
from robokit.engine.checks import as_scalar
from robokit.engine.scalars import Array, Values
from robokit.maths.ch03_explicit_form import jacobian
from robokit.maths.ch05_singularities import Singularity, manipulability, singularity
from robokit.views.labels import degrees, number, one_figure, short, sub

_GOOD_POSES = {  # Degrees; a sliding joint's entry is not used.
    "Puma 560": (20, 40, -150, 20, -50, 0),
    "UR5": (20, -120, -80, -50, 70, 0),
    "Panda": (20, 10, 0, -100, 0, 130, 45),
    "SCARA": (-10, 70, 0, 0),
}


class ArmState(NamedTuple):
    """The arm at one q, in the world's axes."""

    q: Array
    frames: Array
    Z: Array  # Each joint's direction.
    O: Array  # A point on each joint's axis.
    tip: Array
    J: Array  # All six rows.


class DrawnArm:
    """An arm with what its pictures need: its size, its plane, its names and its first pose."""

    def __init__(self, arm: Arm, q: Values | None, rows: Rows) -> None:
        require_numbers(arm)
        self.arm, self.n, self.slides = arm, arm.n, arm.prismatic
        self.rows = row_names(rows, arm.task)
        self.names = [sub("d" if s else "θ", i) for i, s in enumerate(self.slides, 1)]
        given = None if q is None else self.checked("q", q)
        self.ranges = JointRanges(arm, _finite_travel(arm, given))
        self.plane = plane_of_motion(arm.axes(typical(arm)[1]).directions, self.slides)
        self.has_boom = _swings_a_boom(arm)
        self.axes = self.plane or [0, 1, 2]  # The coordinates worth printing.
        self.linear_rows = tuple(LINEAR[axis] for axis in self.axes)
        self.low, self.high = self.ranges.sample(np.array([[0.0], [1.0]]))
        self.home = self._good_pose()
        self._judged: tuple[list[float], Singularity] | None = None
        self.q_was_given = q is not None
        self.start = self.home if given is None else given

    @property
    def is_flat(self) -> bool:
        return self.plane is not None

    @cached_property
    def size(self) -> float:
        """About how far the tool can get from the first joint, with any sliders at home."""
        q = np.where(self.slides, self.home, [np.zeros(self.n), *self.spread(60)])
        tips = self.arm.pose(q)[:, :3, 3] - self.arm.axes(self.home).points[0]
        reach = max(np.linalg.norm(tips, axis=1).max(), *(self.high - self.low)[self.slides] / 2, 0)
        length = float(size_at(self.arm, self.home))
        return float(reach) if reach > 0.2 * length else length

    @cached_property
    def joint_units(self) -> Array:
        """A move of each joint that shifts the tool by about the arm's size."""
        return np.where(self.slides, self.size, 1.0)

    @cached_property
    def speed_scale(self) -> float:
        """Metres of arrow for 1 m/s. A slider's column has length 1, however small the arm."""
        return min(0.4, one_figure(0.7 * self.size)) if self.slides.any() else 0.4

    @cached_property
    def empty_links(self) -> list[str]:
        """A sentence on the first link of a planar arm that has no length, if there is one."""
        now, turns = self.at(self.home), [*~self.slides, True]
        lengths = np.linalg.norm(np.diff([*now.O, now.tip], axis=0)[:, self.axes], axis=1)
        for i in np.flatnonzero(lengths < 1e-9 * self.size):
            if self.is_flat and turns[i] and turns[i + 1]:
                effect = "turns the tool on the spot"
                if i + 1 < self.n:
                    effect = f"and {self.names[i + 1]} share an axis"
                return [f"Link {i + 1} has no length, so {self.names[i]} {effect}."]
        return []

    def spread(self, count: int) -> Array:
        """Poses spread evenly over the joints' ranges, the same ones every time."""
        root = 2.0
        for _ in range(30):  # The golden ratio's cousin for n dimensions.
            root = (1 + root) ** (1 / (self.n + 1))
        steps = root ** -np.arange(1.0, self.n + 1)
        return self.ranges.sample((0.5 + np.arange(1, count + 1)[:, None] * steps) % 1)

    def at(self, q: Array) -> ArmState:
        frames = self.arm.frames(q)
        return ArmState(q, frames, *self.arm.axes(q), frames[-1, :3, 3], jacobian(self.arm, q))

    def frame_on_joint(self, joint: int) -> int:
        """Return the number of the frame whose z is a joint's axis. Joints count from 0 here."""
        return joint if self.arm.convention == "standard" else joint + 1

    def joint_origins(self, now: ArmState) -> Array:
        """Return the point of each joint's axis from which the lectures measure a lever arm."""
        return now.frames[:-2, :3, 3] if self.arm.convention == "standard" else now.O

    def singularity(self, q: Array) -> Singularity:
        """On the rows shown. Several layers may ask about one q, so the last answer is kept."""
        if self._judged is None or self._judged[0] != q.tolist():
            self._judged = q.tolist(), singularity(self.arm, q, rows=self.rows)
        return self._judged[1]

    def usual_view(self, q: Array) -> Array:
        """The azimuth and elevation from which to see the arm. Only the first joint counts."""
        now = self.at(np.array([q[0], *self.home[1:]]))
        (x, y, _), (u, v, _) = now.tip - now.O[0], now.frames[1, :3, 0]
        heading = np.degrees(np.arctan2(y, x)) if np.hypot(x, y) > 1e-6 * self.size else 0.0
        if self.has_boom:  # From the side that shows its sleeve.
            return np.radians([heading + 38, 33])
        # Keep well off link 1's own axes, along which lengths and angles would vanish.
        past_an_axis = np.round(heading - 62 - np.degrees(np.arctan2(v, u)), 6) % 90
        return np.radians([heading - 62 + np.clip(past_an_axis, 30, 60) - past_an_axis, 26])

    def on_rows(self, J: Array) -> Array:
        return on_rows(J, self.rows)

    def checked(self, name: str, values: Values) -> Array:
        array = as_joint_numbers(self.arm, name, values)
        if array.ndim > 1:
            raise ValueError(f"{name} has shape {array.shape}; expected just one, ({self.n},).")
        return array.copy()

    def joint_number(self, joint: Values, name: str = "joint") -> int:
        value = as_scalar(name, joint, symbols=False)
        if value not in range(1, self.n + 1):
            raise ValueError(f"{name} is {value:g}; expected a joint's number, 1 to {self.n}.")
        return int(value)

    def reading(self, joint: int, value: float) -> str:
        return f"{number(value)} m" if self.slides[joint] else degrees(value)

    def singular_poses(self) -> dict[str, Array]:
        """Singular poses that are one joint's move away from the start, by name."""
        moves = [(i, 0.0) for i in range(self.n)]
        for angle in (np.pi, np.pi / 2, -np.pi / 2):
            moves += [(i, angle) for i in range(self.n) if not self.slides[i]]
        start = self.start
        if singularity(self.arm, start, rows=self.rows).is_singular:
            start = self.home
        poses = np.array([np.where(np.arange(self.n) == i, x, start) for i, x in moves])
        singular = np.asarray(singularity(self.arm, poses, rows=self.rows).is_singular)
        named: dict[str, Array] = {}
        # Its boom stops short of d₃ = 0, but the lectures go there.
        is_our_stanford = stanford_offset(self.arm) is not None and np.array_equal(
            self.arm.limits, stanford().limits
        )
        for (i, value), q, is_singular in zip(moves, poses, singular, strict=True):
            allowed = is_our_stanford or self.low[i] - 1e-9 <= value <= self.high[i] + 1e-9
            if is_singular and allowed and len(named) < 3:
                named.setdefault(self._pose_name(i, q), q)
        return named

    def _pose_name(self, joint: int, q: Array) -> str:
        now = self.at(q)
        if self.n == 6 and joint == 4 and np.allclose(np.abs(now.J[:, 3]), np.abs(now.J[:, 5])):
            return "wrist singular"
        if self.has_boom and joint == 1 and abs(now.Z[2, 2]) > 1 - 1e-9:
            return "boom vertical"
        if self.has_boom and joint == 2 and abs((now.O[4] - now.O[1]) @ now.Z[2]) < 1e-9:
            return "boom fully in"
        if joint == 1 and self.n <= 4 and not self.slides[:2].any():
            points = [*self.arm.axes(q).points, self.arm.pose(q)[:3, 3]]
            upper_arm, forearm = np.diff(points[:3], axis=0)
            if (lean := upper_arm @ forearm) and (self.is_flat or self.n == 4):
                return "stretched" if lean > 0 else "folded"
        value = f"{short(q[joint])} m" if self.slides[joint] else degrees(q[joint])
        return f"singular: {self.names[joint]} = {value}"

    def _good_pose(self) -> Array:
        if self.is_flat:
            return self._posed([20, *[min(70, 100 // max(1, self.n - 1))] * (self.n - 1)])
        if self.has_boom:
            return self._posed([20, 65, 0, 20, 50, 0])
        if len(known := _GOOD_POSES.get(self.arm.name, ())) == self.n:
            return self._posed(known)
        usual = [(20, 40, -70, 30, 50)[i % 5] for i in range(self.n)]
        others = 10 * np.round(np.degrees(self.spread(200)) / 10)
        others[:, 0] = usual[0]
        poses = self._posed([usual, *others])
        merit = self._merit(poses)
        return poses[0 if merit[0] >= 0.3 * merit.max() else merit.argmax()]

    def _posed(self, angles: ArrayLike) -> Array:
        """These angles in degrees, with sliders partly out, and every joint off its limits."""
        travel = self.high - self.low
        extended = self.low + np.where(self.low < 0, 0.75, 5 / 9) * travel
        q = np.where(self.slides, extended, np.radians(angles))
        return np.clip(q, self.low + 0.05 * travel, self.high - 0.05 * travel)

    def _merit(self, poses: Array) -> Array:
        """High for a pose that is far from singular, with its elbow up and above the floor."""
        points = np.concatenate(
            [self.arm.axes(poses).points, self.arm.pose(poses)[:, None, :3, 3]], axis=1
        )
        heights = (points[..., 2] - points[:, :1, 2]) / size_at(self.arm, poses)[:, None]
        health = manipulability(self.arm, poses)
        merit = health / (health.max() or 1) * (0.2 + heights.mean(axis=1))
        return np.round(merit * (heights.min(axis=1) > -0.05), 6)


def _swings_a_boom(arm: Arm) -> bool:
    """Whether it is built like the Stanford arm: a waist, a shoulder, a boom and a wrist."""
    if not has_boom(arm):
        return False
    Z = arm.axes(np.zeros(6)).directions
    cosines = np.abs(np.sum(Z[:-1] * Z[1:], axis=1))
    return np.allclose(cosines, [0, 0, 1, 0, 0], atol=1e-3)


def _finite_travel(arm: Arm, q: Array | None) -> Array:
    """The arm's limits, with an end for any slider that has none: its boom has to be drawn."""
    zero = np.zeros(arm.n)
    travel, wanted = 0.8 * size_at(arm, zero), zero if q is None else 1.5 * q
    Z, O = arm.axes(zero)
    # A boom can go in by this much.
    out = np.sum(Z * np.diff(O, axis=0, prepend=arm.base[None, :3, 3]), axis=1)
    low, high = arm.limits.T
    low = np.where(np.isinf(low), np.minimum(-out.clip(0, travel / 2), high - travel), low)
    ends = np.column_stack([np.minimum(low, wanted), np.maximum(low + travel, wanted)])
    return np.where(arm.prismatic[:, None] & np.isinf(arm.limits), ends, arm.limits)
