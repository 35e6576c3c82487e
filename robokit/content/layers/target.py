"""A target that can be dragged, for the layers of inverse kinematics."""

import numpy as np

from robokit.arms.targets import as_targets
from robokit.engine.checks import as_array
from robokit.engine.scalars import Array, Values
from robokit.transforms import cross, rot_axis, transform
from robokit.views.drawn_arm import DrawnArm
from robokit.views.stage import Stage


class DraggedTarget:
    """A target point or pose that the user can drag."""

    def __init__(self, subject: DrawnArm, target: Values) -> None:
        """A point leaves the orientation free; `pose` then has that of the arm's start."""
        given = as_array("target", target, symbols=False)
        self.subject, self.pose = subject, subject.arm.pose(subject.start)
        if given.shape == (3,) and subject.plane and subject.n > 2:
            given = self._with_heading(subject.plane, given)
        if given.ndim > 1 and given.shape != (4, 4):
            raise ValueError(f"target has shape {given.shape}; expected one point or one 4×4 pose.")
        pose, rows = as_targets(subject.arm, given, None)
        self.rows = subject.rows if given.ndim == 2 else rows
        self.pose = (
            pose.copy()
            if given.ndim == 2
            else transform(rotation=self.pose[:3, :3], translation=pose[:3, 3])
        )

    @property
    def point(self) -> Array:
        return self.pose[:3, 3]

    def move_to(self, point: Array) -> None:
        self.pose = transform(rotation=self.pose[:3, :3], translation=point)

    def draw(self, stage: Stage) -> None:
        stage.include(self.point)
        stage.ring(self.point, "ink", radius=10, role="target")
        stage.label(self.point, "target", clear=10)
        stage.grip("target", self.point)

    def _with_heading(self, plane: list[int], given: Array) -> Array:
        pose = self.pose.copy()
        across, up = pose[plane, 0]
        turn = rot_axis(cross(*np.eye(3)[plane]), given[2] - np.arctan2(up, across))
        pose[:3, :3], pose[plane, 3] = turn @ pose[:3, :3], given[:2]
        return pose
