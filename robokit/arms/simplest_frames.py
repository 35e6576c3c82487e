"""Among an arm's many DH tables, choose the one with the fewest offsets and non-zero entries.

We start from any standard table, and make changes that leave every joint's axis where it is.
"""

from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from robokit.arms.arm import Arm, has_symbols, with_table
from robokit.arms.dh import DHRow, screw_x, screw_z
from robokit.arms.frame_assignment import DHTable
from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import Array, atan2, exact_angle, is_number, is_zero, sqrt
from robokit.engine.simplify import simplify
from robokit.transforms import rot_z, transform

_ROUNDED = 1e-4  # Files often write a right angle as 1.5708.
_TINY = 1e-9
_NEGATIVE_A = 0.3  # Its cost, where an offset costs 1.


def with_simplest_frames(
    arm: Arm, convention: str, *, ends_at_tool: bool = False, allows_root: bool = False
) -> Arm:
    """Give the arm DH frames, unless it has some. The pose at every q stays the same.

    With `ends_at_tool`, the last frame is as like the tool's as the convention allows.
    Otherwise the tool keeps an offset that would put a root into the table, unless `allows_root`.
    """
    if arm.dh:
        return arm.to_dh(convention)
    standard = arm.to_dh("standard", tol=_ROUNDED)
    rows, base, tool = list(standard.dh or ()), np.array(standard.base), np.array(standard.tool)
    if ends_at_tool or allows_root:
        rows[-1], tool = _reaching_the_tool(rows[-1], tool)
    _follow_the_links(rows, arm, standard)
    _move_offsets_to_sliders(rows)
    is_last_x_free = not ends_at_tool and is_zero(rows[-1].a, _TINY)
    rows, is_last_reversed = _with_best_senses(rows, is_last_x_free, ends_at_tool or is_last_x_free)
    with plain_arrays():
        if is_last_reversed:
            tool = np.diag([-1, -1, 1, 1]) @ tool
        if not ends_at_tool:  # The tool takes over what the last row does not need.
            last = rows[-1]
            theta = last.theta if is_last_x_free else 0
            d = last.d if convention == "modified" and not last.prismatic else 0
            exactly = exact_angle if has_symbols(arm) else float
            tool = _tidy(screw_z(exactly(theta), d) @ screw_x(exactly(last.alpha), 0) @ tool)
            rows[-1] = replace(last, alpha=0, d=last.d - d, theta=last.theta - theta)
    return with_table(arm, DHTable(base, rows, tool), "standard").to_dh(convention)


def is_half_turns(angle: Any) -> bool:
    """Say whether an angle is 0 or ±π. For a twist, that means parallel axes."""
    return is_number(angle) and abs(np.sin(float(angle))) < _TINY


def _reaching_the_tool(last: DHRow, tool: Array) -> tuple[DHRow, Array]:
    """Take the last x straight to the tool, even where a bent link makes that length a root."""
    with plain_arrays():
        T = _tidy(screw_x(last.alpha, last.a) @ tool)
        x, y = T[:2, 3]
        if is_zero(y, _TINY):
            return last, tool
        turn: Any = atan2(y, x)
        reach: Any = sqrt(x**2 + y**2)
        row = replace(last, alpha=0, a=reach, theta=_angle(last.theta + turn))
        return row, transform(rotation=rot_z(-turn) @ T[:3, :3], translation=[0, 0, T[2, 3]])


def _follow_the_links(rows: list[DHRow], arm: Arm, standard: Arm) -> None:
    """Parallel axes have many common normals. Take those on the arm, unless that adds entries."""
    still = np.zeros(arm.n)
    points = np.array(arm.axes(still).points)
    frames = [np.array(T) for T in standard.frames(still)]
    before = rows.copy()
    parallel = [is_half_turns(row.alpha) for row in rows[:-1]]
    for is_parallel, group in groupby(range(arm.n - 1), parallel.__getitem__):
        if not is_parallel:
            continue
        links = [*group]
        for i in links:
            z, origin = frames[i + 1][:3, 2], frames[i + 1][:3, 3]
            rise, sense = z @ (points[i + 1] - origin), round(np.cos(float(rows[i].alpha)))
            rows[i] = replace(rows[i], d=_length(rows[i].d + sense * rise))
            rows[i + 1] = replace(rows[i + 1], d=_length(rows[i + 1].d - rise))
        run = slice(links[0], links[-1] + 2)
        if not arm.prismatic[run].any() and _terms(before[run]) < _terms(rows[run]):
            rows[run] = before[run]


def _move_offsets_to_sliders(rows: list[DHRow]) -> None:
    """Between two axes on one line, x may point anywhere. A slider's θ is only a constant."""
    for i in range(len(rows) - 1):
        row, below = rows[i : i + 2]
        if row.prismatic and not below.prismatic and is_half_turns(row.alpha) and is_zero(row.a):
            turn = round(np.cos(float(row.alpha))) * below.theta
            rows[i : i + 2] = replace(row, theta=_angle(row.theta + turn)), replace(below, theta=0)


def _with_best_senses(
    rows: list[DHRow], is_last_x_free: bool, keeps_last_x: bool
) -> tuple[list[DHRow], bool]:
    """Each x may point either way. Find the best rows, and whether they reverse the last x."""
    # The best rows so far and their cost, by whether the latest x is reversed.
    best: dict[bool, tuple[float, list[DHRow]]] = {False: (0, [])}
    for i, row in enumerate(rows, 1):
        is_last = i == len(rows)
        choices = (False,) if is_last and keeps_last_x else (False, True)
        found = {}
        for reverses in choices:
            options = []
            for was_reversed, (cost, above) in best.items():
                theta = _angle(row.theta + np.pi * (reverses - was_reversed))
                new = replace(row, theta=theta)
                if reverses:
                    new = replace(new, alpha=_angle(-row.alpha), a=0 - row.a)
                added = 0 if is_last and is_last_x_free else _cost(new)
                added += _NEGATIVE_A * (reverses and not is_zero(row.a, _TINY))
                options.append((round(cost + added, 6), [*above, new]))
            found[reverses] = min(options, key=lambda option: option[0])
        best = found
    is_reversed = min(best, key=lambda x: best[x][0])
    return best[is_reversed][1], is_reversed


def _cost(row: DHRow) -> float:
    """An offset is worse than a constant angle, π than π/2, and a minus sign than none."""
    minus_signs = sum(is_number(x) and x < 0 for x in (row.alpha, row.theta))
    if is_zero(row.theta, _TINY):
        return 0.01 * minus_signs
    return (0.6 if row.prismatic else 1) + 0.1 * is_half_turns(row.theta) + 0.01 * minus_signs


def _terms(rows: list[DHRow]) -> int:
    lengths: list[Any] = [row.d for row in rows if not is_zero(row.d, _TINY)]
    return sum(len(x.args) if getattr(x, "is_Add", False) else 1 for x in lengths)


def _angle(angle: Any) -> Any:
    """Bring an angle into (−π, π]."""
    if not is_number(angle):
        return exact_angle(angle)
    angle = float(angle)
    return angle - 2 * np.pi * float(np.ceil(angle / (2 * np.pi) - 0.5 - _TINY)) + 0.0


def _length(length: Any) -> Any:
    length = simplify(np.array([length]))[0]
    return round(float(length), 12) + 0.0 if is_number(length) else length


def _tidy(T: Array) -> Array:
    return simplify(T) if T.dtype == object else T.round(14) + 0.0
