"""Follow a student's DH table along the true arm, and find where it first leaves the arm.

A table here is in numbers: it has a row (α, a, d, θ) for each joint, at each of several q.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, product
from typing import NamedTuple

import numpy as np

from robokit.arms.arm import Arm, size_at
from robokit.engine.scalars import Array
from robokit.transforms import cross, inverse, rot_x, rot_z, transform

ALPHA, A, D, THETA = range(4)  # The columns.
_MOST_TRIALS = 600


class WrongCell(NamedTuple):
    """The first cell that cannot be right, given those before it. Rows count from 0."""

    row: int
    column: int
    reason: str = "place"  # Or "variable", "sense", "end" or "given".


@dataclass(frozen=True, eq=False)
class TableGeometry:
    """An arm in numbers, its own table, and the error in an angle that rounding may cause."""

    arm: Arm
    true: Array
    allowed: float
    has_given_end: bool  # Whether the last frame must be the same as ours.
    has_given_frames: bool = False  # Whether they all must.

    @property
    def is_modified(self) -> bool:
        return self.arm.convention == "modified"

    @cached_property
    def right(self) -> Array:
        """The true frames."""
        return self.frames(self.true)

    @cached_property
    def q(self) -> Array:
        """The joints' values, in a row for each sample."""
        rows = self.arm.dh or ()
        return self.moving(self.true) - [x.d if x.prismatic else x.theta for x in rows]

    @cached_property
    def _allowed_length(self) -> float:
        return self.allowed * max(0.3, float(size_at(self.arm, np.zeros(self.arm.n))) / 10)

    def moving(self, table: Array) -> Array:
        """Take the cells that should hold the joints' variables."""
        return np.where(self.arm.prismatic, table[..., D], table[..., THETA])

    def senses(self, table: Array) -> Array:
        """For each joint: 1 or −1 if its cell holds ± its variable, and 0 if it does not."""
        cells = self.moving(table)
        plus, minus = (np.ptp(cells - x * self.q, axis=0) < self.allowed for x in (1, -1))
        return plus.astype(int) - minus

    def frames(self, table: Array) -> Array:
        """Give {0} to {n}, each at every sample."""
        alpha, a, d, theta = table.T
        along_x = transform(rotation=rot_x(alpha), translation=a[..., None] * [1, 0, 0])
        along_z = transform(rotation=rot_z(theta), translation=d[..., None] * [0, 0, 1])
        links = along_x @ along_z if self.is_modified else along_z @ along_x
        return np.array([*accumulate([np.eye(4) + 0 * links[0], *links], np.matmul)])

    def moves_rightly(self, table: Array) -> bool:
        """Say whether the last link moves as it should. Its choice of frame cancels here."""
        mine, right = (T[-1] @ inverse(T[-1][0]) for T in (self.frames(table), self.right))
        return self._is_near(mine - right)

    def is_valid(self, table: Array) -> bool:
        """Say whether the table describes the arm."""
        if self.has_given_frames:
            return self._is_near(self.frames(table) - self.right)
        if self.has_given_end:
            return self._is_near(self.frames(table)[-1] - self.right[-1])
        return self.moves_rightly(table) and self._ends_on_the_arm(table)

    def has_another_origin(self, table: Array) -> bool:
        """Say whether the last origin is neither ours nor the tool's."""
        ours, origin = self.right[-1], self.frames(table)[-1][:, :3, 3]
        return not any(self._is_small(origin - T[:, :3, 3]) for T in (ours, ours @ self.arm.tool))

    def first_wrong(self, table: Array) -> WrongCell:
        """Find the cell to blame in a table that is not right."""
        cell = next(self._wrong_cells(table), None)
        errors = table - self.true
        errors[..., [ALPHA, THETA]] = 2 * np.sin(errors[..., [ALPHA, THETA]] / 2)
        differing = np.argwhere(np.abs(errors).max(axis=0) > self.allowed).tolist()
        if self.has_given_frames:
            sizes = np.abs(errors).max(axis=0)
            row, column = (differing or np.argwhere(sizes == sizes.max()).tolist())[0]
            return WrongCell(row, column, "given")
        if len(differing) == 1 and (cell is None or [*cell[:2]] != differing[0]):
            row, column = differing[0]
            return WrongCell(row, column)  # A free choice can hide it until a later row.
        if cell:
            return cell
        last = self.arm.n - 1
        gap = (inverse(self.right[-1]) @ self.frames(table)[-1])[0, :3, 3]
        axis = self.right[-1][0, :3, :3].T @ self.right[last + self.is_modified][0, :3, 2]
        if not self._is_small(cross(gap, axis)):
            return WrongCell(last, THETA if self._is_same_size(table, last, A) else A, "end")
        if not self._is_small(gap):
            return WrongCell(last, D, "end")
        x, ours = (T[-1][0, :3, 0] for T in (self.frames(table), self.right))
        return WrongCell(last, ALPHA if x @ ours > 1 - self.allowed else THETA, "end")

    def refitted(self, table: Array, *, zeros: bool, base: bool) -> Array:
        """Choose again the joints' `zeros` and senses, or the `base` frame, to fit the arm best."""
        best, furthest, waiting = table, -1, [(0, table)]
        for _ in range(_MOST_TRIALS):
            if not waiting:
                break
            row, trial = waiting.pop()
            cell = next(self._wrong_cells(trial), None)
            if cell is None and self.is_valid(trial):
                return trial
            if (reached := self._place(cell)) > furthest:
                best, furthest = trial, reached
            # Go on only if the rows so far lead to the line of this row's joint.
            is_on_line = cell is None or cell.reason == "sense" or reached >= 4 * row
            if row < self.arm.n and is_on_line and (zeros or not row):
                others = self._others(trial, row, zeros=zeros, base=base and not row)
                waiting += [(row + 1, x) for x in others][::-1]
        return best

    def _others(self, table: Array, row: int, *, zeros: bool, base: bool) -> Iterator[Array]:
        """Yield the table with other constants in one row's d and θ."""
        slides, ours = self.arm.prismatic[row], self.true[:, row]
        if not self.senses(table)[row]:
            yield table
            return
        table = table.copy()
        if base and self.is_modified:
            table[:, 0, [ALPHA, A]] = ours[:, [ALPHA, A]]
        z, axis = (T[row + self.is_modified][0, :3, 2] for T in (self.frames(table), self.right))
        sense = np.sign(z @ axis) if zeros else 1
        thetas, ds = [table[:, row, THETA]], [table[:, row, D]]
        if base or not slides:
            thetas = [sense * ours[:, THETA] + k * np.pi / 2 for k in range(4)]
        if base or slides:
            # Try each d that brings a later origin level with ours, or with the tool.
            table[:, row, D] = sense * ours[:, D]
            mine, right = self.frames(table)[row + 1 :, 0], self.right[row + 1 :, 0]
            gaps = [*(right - mine), right[-1] @ self.arm.tool - mine[-1]]
            rises = dict.fromkeys(round(z @ gap[:3, 3], 9) for gap in gaps)
            ds = [sense * ours[:, D] + rise for rise in rises]
        for theta, d in product(thetas, ds):
            table[:, row, THETA], table[:, row, D] = theta, d
            yield table.copy()

    def _place(self, cell: WrongCell | None) -> int:
        """Count the moves before a cell: θ, d, a and α for each joint, from the first axis on."""
        if cell is None:
            return 4 * self.arm.n
        return 4 * (cell.row - (self.is_modified and cell.column in (ALPHA, A))) + 3 - cell.column

    def _wrong_cells(self, table: Array) -> Iterator[WrongCell]:
        """Go from each joint's axis to the next, by θ, d, a and α."""
        mine, senses, shift = self.frames(table), self.senses(table), int(self.is_modified)
        for joint, slides in enumerate(self.arm.prismatic):
            frame, axis = mine[joint + shift][:, :3], self.right[joint + shift][:, :3]
            row, before = joint + shift - 1, joint - 1  # Those of α and a, and of d and θ.
            if row >= 0:
                start = mine[row][:, :3]
                x, z = (start if shift else frame)[..., 0], start[..., 2]
                end = start[..., 3] + x * table[:, row, A, None] if shift else frame[..., 3]
                h, gap = axis[..., 2], axis[..., 3] - end
                # A slider's axis may lie anywhere. Another must be met by the line of x.
                aside = 0 * gap if slides else gap - h * _dot(gap, h)[:, None]
                is_parallel = np.abs(cross(z, h)).max() < self.allowed
                is_missed = not self._is_small(_dot(aside, cross(x, h)))
                if before >= 0 and (np.abs(_dot(x, h)).max() > self.allowed):
                    yield WrongCell(before, THETA)
                if before >= 0 and is_missed:
                    yield WrongCell(before, THETA if is_parallel else D)
                if not self._is_small(_dot(aside, x)):
                    yield WrongCell(row, A)
                if np.abs(cross(frame[..., 2], h)).max() > self.allowed:
                    yield WrongCell(row, ALPHA)
            column = D if slides else THETA
            if not senses[joint]:
                yield WrongCell(joint, column, "variable")
            elif senses[joint] * frame[0, :, 2] @ axis[0, :, 2] < 0:
                is_alpha = row >= 0 and senses[joint] > 0
                yield (
                    WrongCell(row, ALPHA, "sense")
                    if is_alpha
                    else WrongCell(joint, column, "sense")
                )

    def _ends_on_the_arm(self, table: Array) -> bool:
        """Say whether the last frame's origin is in one of the places that textbooks use.

        The motion fixes the axes that turn. It does not fix the last frame, or the line of a
        slider at the end, so wrong lengths could hide there.
        """
        mine, right = self.frames(table)[:, 0], self.right[:, 0]
        joint = right[-1 if self.is_modified else -2]
        origin, axis = mine[-1][:3, 3], joint[:3, 2]
        tool = (right[-1] @ self.arm.tool)[:3, 3]
        is_on_axis, is_in_line_with_tool = (
            self._is_small(cross(origin - point, axis)) for point in (joint[:3, 3], tool)
        )
        # Modified: anywhere on the last axis. A slider's axis may pass through the tool.
        # Standard: at the tool, or level with it on the last axis.
        if self.is_modified or self._is_small((origin - tool) @ axis):
            return is_on_axis or is_in_line_with_tool
        # Or it is where the frame before it is, when the last joint is at zero. That frame must
        # then be where the drawing has it, or where its own d is 0.
        slide = self.q[0, -1] * self.arm.prismatic[-1]
        is_anchored = self._is_small((mine[-2] - joint)[:3, 3]) or not table[0, -2, D]
        return is_on_axis and self._is_small(abs(table[0, -1, D]) - abs(slide)) and is_anchored

    def _is_same_size(self, table: Array, row: int, column: int) -> bool:
        return self._is_small(np.abs(table[:, row, column]) - np.abs(self.true[:, row, column]))

    def _is_small(self, lengths: Array) -> bool:
        return bool(np.abs(lengths).max() < self._allowed_length)

    def _is_near(self, error: Array) -> bool:
        return np.abs(error[..., :3]).max() < self.allowed and self._is_small(error[..., 3])


def _dot(a: Array, b: Array) -> Array:
    return np.sum(a * b, axis=-1)
