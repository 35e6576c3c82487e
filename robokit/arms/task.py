"""The rows of the Jacobian, and which of them an arm is built to control."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from robokit.engine.scalars import Array
from robokit.transforms import cross

ROWS = ("vx", "vy", "vz", "wx", "wy", "wz")
LINEAR, ANGULAR = ROWS[:3], ROWS[3:]

# Names out of ROWS, as a list or as one string: "vx vy".
Rows: TypeAlias = str | Sequence[str] | None

_ALIGNED = 1e-4  # Files often round a right angle to 1.5708.


def row_names(
    rows: Rows, default: tuple[str, ...] = ROWS, *, name: str = "rows"
) -> tuple[str, ...]:
    """Read a choice of rows, such as "vx vy", as a tuple of names."""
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
    """The places of these rows in a full Jacobian."""
    return [ROWS.index(name) for name in names]


def on_rows(J: Array, rows: Rows) -> Array:
    """Take the chosen rows of a full Jacobian."""
    return J[..., row_numbers(row_names(rows)), :]


def plane_of_motion(directions: Array, slides: Array, *, exact: bool = False) -> list[int] | None:
    """The two base axes of the plane that these joints move in, if there is one.

    A closed form asks for `exact`: it would be wrong by as much as the joints are tilted.
    """
    for normal in (2, 1, 0):
        if _keep_to_plane(np.eye(3)[normal], directions, slides, 1e-9 if exact else _ALIGNED):
            return [axis for axis in range(3) if axis != normal]
    return None


def _keep_to_plane(normal: Array, directions: Array, slides: Array, tol: float = _ALIGNED) -> bool:
    """Whether each joint turns about the normal, or slides at right angles to it."""
    tilts = np.abs(cross(directions, normal)).max(axis=-1)
    return bool(np.all(np.where(slides, np.abs(directions @ normal), tilts) < tol))


def task_from_geometry(directions: Array, prismatic: Array, tips: Array) -> tuple[str, ...]:
    """Choose rows from the joints' directions and the tool's position at a few q."""
    n, turning = len(prismatic), directions[:, ~prismatic]
    if prismatic.all():
        moved = np.abs(directions).max(axis=(0, 1)) > _ALIGNED
        return tuple(row for row, moves in zip(LINEAR, moved, strict=True) if moves)
    spin = ANGULAR[np.abs(turning[0, 0]).argmax()]
    if plane := plane_of_motion(directions, prismatic):
        in_plane = tuple(LINEAR[axis] for axis in plane)
        return in_plane if n <= 2 else (*in_plane, spin)
    if _keep_to_plane(turning[0, 0], directions, prismatic):  # No two rows span a tilted plane.
        return LINEAR if n <= 2 else ROWS
    if n == 3:
        is_a_wrist = np.ptp(tips, axis=0).max() <= 1e-12 * np.abs(tips).max()
        return ANGULAR if is_a_wrist else LINEAR
    is_a_scara = n > 3 and plane_of_motion(turning, prismatic[~prismatic])
    return (*LINEAR, spin) if is_a_scara else ROWS
