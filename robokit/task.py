"""The rows of the Jacobian, and which of them an arm is built to control."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from robokit.algebra.scalars import Array

ROWS = ("vx", "vy", "vz", "wx", "wy", "wz")
LINEAR, ANGULAR = ROWS[:3], ROWS[3:]

# Names out of ROWS, as a list or as one string: "vx vy".
Rows: TypeAlias = str | Sequence[str] | None

_ALIGNED = 1e-4  # Files often round a right angle to 1.5708.


def row_names(
    rows: Rows, default: tuple[str, ...] = ROWS, *, name: str = "rows"
) -> tuple[str, ...]:
    if rows is None:
        return default
    listed = rows.replace(",", " ").split() if isinstance(rows, str) else rows
    names = tuple(listed) if isinstance(listed, Iterable) else ()
    known = all(isinstance(row, str) and row in ROWS for row in names)
    if not (names and known) or len(set(names)) < len(names):
        raise ValueError(
            f"{name} is {rows!r}; expected names out of {' '.join(ROWS)}, "
            "each at most once, such as 'vx vy'."
        )
    return tuple(map(str, names))


def row_numbers(names: Iterable[str]) -> list[int]:
    return [ROWS.index(name) for name in names]


def task_from_geometry(directions: Array, prismatic: Array, tips: Array) -> tuple[str, ...]:
    """Choose rows from the joints' directions and the tool's position at a few q."""
    n = len(prismatic)
    turning = directions[:, ~prismatic].reshape(-1, 3)
    sliding = directions[:, prismatic].reshape(-1, 3)
    if not len(turning):
        moved = np.abs(sliding).max(axis=0) > _ALIGNED
        return tuple(row for row, moves in zip(LINEAR, moved, strict=True) if moves)

    normal = turning[0]
    nearest = int(np.abs(normal).argmax())
    all_parallel = np.abs(np.cross(turning, normal)).max() < _ALIGNED
    along_an_axis = np.abs(np.delete(normal, nearest)).max() < _ALIGNED
    if all_parallel and np.all(np.abs(sliding @ normal) < _ALIGNED):
        if not along_an_axis:  # No two rows span a tilted plane.
            return LINEAR if n <= 2 else ROWS
        plane = LINEAR[:nearest] + LINEAR[nearest + 1 :]
        return plane if n <= 2 else (*plane, ANGULAR[nearest])
    if n == 3:
        is_a_wrist = np.ptp(tips, axis=0).max() <= 1e-12 * np.abs(tips).max()
        return ANGULAR if is_a_wrist else LINEAR
    if n > 3 and all_parallel and along_an_axis:  # A SCARA.
        return (*LINEAR, ANGULAR[nearest])
    return ROWS
