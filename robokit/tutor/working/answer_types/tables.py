"""A DH table. There are many for one arm, so it is judged by where it puts the frames."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, product

import numpy as np

from robokit.arms.arm import Arm
from robokit.arms.dh import dh_link
from robokit.engine.scalars import Array
from robokit.engine.typeset import Typeset
from robokit.transforms import cross, inverse
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.common.reading import Expected
from robokit.tutor.working.answer_types.base import ComparedByValue
from robokit.tutor.working.answer_types.lists import IN_DEGREES
from robokit.tutor.working.board import equation
from robokit.tutor.working.derivation import Step
from robokit.tutor.working.precision import Answer

_ANGLES, _LENGTHS = [0, 3], [1, 2]  # The columns.
_QUARTER_TURNS = np.pi / 2 * np.array([1, 2, 3])


@dataclass(frozen=True)
class DHTableAnswer(ComparedByValue):
    """Rows of (α, a, d, θ), with the joints' variables in them. Frame {0} is given."""

    arm: Arm

    def written(self, step: Step, table: Array) -> Iterator[Typeset]:
        yield equation(step.label, table)

    def expected(self, shape: tuple[int, ...]) -> Expected:
        return Expected("array", ((self.arm.n, 4), (self.arm.n, 5)))

    def tidied(self, entries: Array) -> Array:
        entries, n = np.atleast_2d(entries), self.arm.n
        if entries.shape == (n, 5) and list(entries[:, 0]) == list(range(1, n + 1)):
            return entries[:, 1:]  # The rows are numbered.
        if entries.shape != (n, 4):
            raise UnreadableError(f"expected {n} rows of α, a, d, θ")
        return entries

    def fault(self, answer: Answer, true: Array, lenience: float) -> str:
        if not np.all(np.abs(answer.values) < 1e6):
            return "it is not a finite real number everywhere"
        if np.abs(answer.values[..., _ANGLES]).max() > 40:
            return IN_DEGREES
        allowed = lenience * (0.05 if answer.slack[..., _ANGLES].any() else 0.005)
        mine, right = self._frames(answer.values), self._frames(true)
        # Another choice of the last frame is a constant factor, which cancels here.
        moves = [T[-1] @ inverse(T[-1][0]) for T in (mine, right)]
        if np.abs(moves[0] - moves[1]).max() < allowed:
            if self._ends_on_the_arm(answer.values[0], true[0], mine, right, allowed):
                return ""
            return (
                f"the joints move as they should, but frame {{{self.arm.n}}} is not on the drawn "
                "arm. Check the lengths"
            )
        for i, slides in enumerate(self.arm.prismatic):
            A, B = (T[i + (self.arm.convention == "modified")][:, :3] for T in (mine, right))
            if np.abs(cross(A[..., 2], B[..., 2])).max() > allowed:
                return f"the axis of joint {i + 1} is the first to point the wrong way"
            if not slides and np.abs(cross(A[..., 3] - B[..., 3], B[..., 2])).max() > allowed:
                return f"the axis of joint {i + 1} is the first to be in the wrong place"
        return "each axis is on the right line, but a joint does not move as it should"

    def is_nearly_right(self, answer: Answer, true: Array) -> bool:
        """Return whether it differs from our table in two cells, or from any right one in one."""
        if np.sum(~answer.agrees_roughly(true)) <= 2:
            return True
        # Two samples are enough to see how the last link moves.
        answer, true = answer.mapped(lambda x: x[:2]), true[:2]
        lengths = {0.0, *np.abs(true[0][:, _LENGTHS][np.ptp(true, axis=0)[:, _LENGTHS] == 0])}
        lengths |= {*np.abs(np.array(self.arm.tool, dtype=float)[:3, 3])}
        for row, column in product(range(self.arm.n), range(4)):
            cell = answer.values[:, row, column]
            if column in _ANGLES:
                others = [cell + turn for turn in _QUARTER_TURNS]
            else:
                slide = cell if np.ptp(cell) else 0
                others = [slide + sign * x for x in lengths for sign in (1, -1)]
            for other in [-cell, *others]:
                values = answer.values.copy()
                values[:, row, column] = other
                if not self.fault(answer._replace(values=values), true, 1):
                    return True
        return False

    def _ends_on_the_arm(
        self, table: Array, true: Array, mine: list[Array], right: list[Array], allowed: float
    ) -> bool:
        """Return whether the last frame's origin is in one of the places that textbooks use.

        The motion fixes the axes that turn. It does not fix the last frame, or the line of a
        slider at the end, so wrong lengths could hide there.
        """
        is_modified = self.arm.convention == "modified"
        joint = right[-1 if is_modified else -2][0]
        origin, axis = mine[-1][0, :3, 3], joint[:3, 2]
        tool = (right[-1][0] @ np.array(self.arm.tool, dtype=float))[:3, 3]

        def is_in_line_with(point: Array) -> bool:
            return bool(np.abs(cross(origin - point, axis)).max() < allowed)

        if is_modified:  # Anywhere on the last axis. A slider's axis may pass through the tool.
            return is_in_line_with(joint[:3, 3]) or is_in_line_with(tool)
        if abs((origin - tool) @ axis) < allowed:  # At the tool, or level with it on the last axis.
            return is_in_line_with(joint[:3, 3]) or is_in_line_with(tool)
        # Or it is where the frame before it is, when the last joint is at zero. That frame must
        # then be where the drawing has it, or where its own d is 0.
        slide = (true[-1, 2] - (self.arm.dh or ())[-1].d) * self.arm.prismatic[-1]
        is_anchored = np.abs((mine[-2][0] - joint)[:3, 3]).max() < allowed or not table[-2, 2]
        has_no_offset = abs(abs(table[-1, 2]) - abs(slide)) < allowed
        return bool(is_in_line_with(joint[:3, 3]) and has_no_offset and is_anchored)

    def _frames(self, tables: Array) -> list[Array]:
        """{0} to {n}, each at every sample."""
        convention = str(self.arm.convention)
        links = np.array(
            [[dh_link(alpha, a, d, theta, convention) for alpha, a, d, theta in x] for x in tables]
        ).swapaxes(0, 1)
        return list(accumulate([np.eye(4) + 0 * links[0], *links], np.matmul))
