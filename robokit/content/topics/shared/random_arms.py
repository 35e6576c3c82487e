"""Draw an arm of a given build, and poses at which it can be worked by hand.

A build has a word for each joint. In space, as in "Rdt Ra Pa", R turns and P slides; d is a length
along the joint's axis, a one across it, o a right angle about it, and t a right-angle twist to the
next axis. In the plane, as in "R- P R-", a dash is a link, and Q slides across the link before it.
"""

from itertools import product
from typing import Any

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.dh import Prismatic, Revolute
from robokit.arms.task import Rows
from robokit.engine.scalars import Array
from robokit.maths.ch03_explicit_form import jacobian
from robokit.maths.solvers.every_solution import ik_all
from robokit.transforms import rot_z, transform
from robokit.tutor.common.seeded_random import SeededRandom, require, rounded

RIGHT = np.pi / 2
TURNS = (0, RIGHT, np.pi, -RIGHT)
_SLIDES = (0, 1, 2, 3)


def spatial_arm(
    draw: SeededRandom, build: str, convention: str, task: Rows, base: Array | None = None
) -> Arm:
    """Draw an arm, the same in both conventions. Its lengths differ, so that no two cancel."""
    lengths = iter(draw.shuffled([1, 2, 3, 4, 5]))
    along, across = [], [(0.0, 0)]
    for word in build.split():
        d, a = (next(lengths) if x in word else 0 for x in "da")
        theta, alpha = (draw.sign() * RIGHT if x in word else 0.0 for x in "ot")
        along.append((Prismatic if word[0] == "P" else Revolute, d, theta))
        across.append((alpha, a))
    is_modified = convention == "modified"
    rows = [
        joint(alpha=alpha, a=a, d=d, theta=theta)
        for (joint, d, theta), (alpha, a) in zip(along, across[1 - is_modified :], strict=False)
    ]
    tool = transform(translation=[across[-1][1] * is_modified, 0, 0])
    return Arm.from_dh(rows, convention=convention, base=base, tool=tool, task=task)


def link_lengths(draw: SeededRandom, build: str) -> list[float]:
    """Draw a different length for each link of a planar build, and 0 where it has none."""
    lengths = iter(draw.shuffled([1, 2, 3, 4, 5]))
    return [next(lengths) if "-" in word else 0 for word in build.split()]


def planar_arm(
    build: str,
    lengths: list[float],
    convention: str,
    task: Rows = "vx vy",
    base: Array | tuple[float, ...] = (0, 0, 0),
    limits: Any = None,
) -> Arm:
    """Build a planar arm that lies along its base's x axis at q = 0. `base` is (x, y, heading)."""
    T = transform(rotation=rot_z(base[2]), translation=[base[0], base[1], 0])
    (x, y, z, origin), screws = T[:3].round(14).T, []
    for word, length in zip(build.split(), lengths, strict=True):
        slide = {"P": x, "Q": y}.get(word[0])
        screws.append([*np.cross(origin, z), *z] if slide is None else [*slide, 0, 0, 0])
        origin = origin + length * x
    home = transform(rotation=np.array([x, y, z]).T, translation=origin)
    return Arm.from_screws(home, screws, limits=limits, task=task).to_dh(convention)


class Poses:
    """Every q of right angles and whole metres. J holds integers there, so its rank is exact."""

    def __init__(self, arm: Arm, rows: Rows = None) -> None:
        self.all = np.array(list(product(*(_SLIDES if x else TURNS for x in arm.prismatic))), float)
        self.J = np.rint(jacobian(arm, self.all, rows=rows or arm.task))
        self.lost = min(self.J.shape[1:]) - np.linalg.matrix_rank(self.J, tol=1e-6)
        self.is_extended = np.all(self.all[:, arm.prismatic] > 0, axis=1)

    @property
    def regular(self) -> Array:
        """The poses where J has full rank, and no slider is at 0."""
        return self.all[(self.lost == 0) & self.is_extended]

    @property
    def singular(self) -> Array:
        """The poses where exactly one direction is lost."""
        return self.all[self.lost == 1]


def whole_jacobian(arm: Arm, q: Array) -> Array:
    """Return the task's rows of J, with round-off removed."""
    return rounded(jacobian(arm, q, rows=arm.task))


def tip(arm: Arm, q: Array) -> Array:
    """Return the tool's position: (x, y) if the task is planar, and else (x, y, z)."""
    return rounded(arm.pose(q)[..., : 3 if "vz" in arm.task else 2, 3])


def solutions_for(arm: Arm, target: Array) -> Array:
    """Find every q for a point, or in the plane for (x, y, heading)."""
    if "wz" in arm.task:
        return ik_all(arm, target[..., :2], heading=target[..., 2]).q
    return ik_all(arm, target).q


def clear_solutions(arm: Arm, target: Array) -> Array:
    """Find the solutions, sorted; or none if round-off could change their count."""
    q = rounded(solutions_for(arm, target))
    if not len(q) or rounded(np.abs(np.linalg.det(jacobian(arm, q, rows=arm.task)))).min() < 0.5:
        return q[:0]
    q[:, ~arm.prismatic] = np.where(q < -3.14159, -q, q)[:, ~arm.prismatic]  # π, and never −π.
    return np.array(sorted(q.tolist()))


def right_angled(draw: SeededRandom) -> Array:
    """Draw one of the 23 rotations, besides the identity, that take axes to axes."""
    x, z = (draw.sign() * np.eye(3)[i] for i in draw.shuffled([0, 1, 2])[:2])
    require(x[0] + z[2] < 2)
    return np.array([x, np.cross(z, x), z]).T + 0.0


def in_space(p: Array) -> Array:
    """Give a point of the plane a z of 0."""
    return np.array([*p, 0.0][:3])


def angles_of(arm: Arm) -> tuple[bool, ...]:
    """Return whether each joint's variable is an angle."""
    return tuple(not slides for slides in arm.prismatic)
