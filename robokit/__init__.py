"""How robot arms move and push: the library behind the robokit course.

Radians, metres, plain arrays. The names in `__all__` are the public interface.
To read the source, start with transforms.py, chain.py and jacobians.py.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from robokit.arm import Arm
from robokit.determinants import determinant
from robokit.dh import Prismatic, Revolute
from robokit.ik_formulas import ik_closed_form
from robokit.ik_solver import ik
from robokit.jacobians import jacobian, rotate_jacobian, shift_jacobian
from robokit.models import panda, planar, puma560, scara, stanford, ur5
from robokit.motion import ik_iterate, joint_rates, resolved_rate
from robokit.propagation import propagate_velocity
from robokit.reach import in_workspace, workspace
from robokit.representations import (
    SingularCoordinatesError,
    analytic_jacobian,
    coordinates,
    from_coordinates,
    rate_matrix,
)
from robokit.singularities import (
    condition_number,
    force_ellipsoid,
    manipulability,
    singularity,
    velocity_ellipsoid,
)
from robokit.statics import joint_torques, propagate_force
from robokit.trajectories import cubic
from robokit.transforms import (
    angular_velocity,
    point_velocity,
    rot_x,
    rot_y,
    rot_z,
    rotation_rate,
    skew,
    transform,
)
from robokit.typeset import show

if TYPE_CHECKING:
    from robokit.labs import Lab
    from robokit.readers import load_arm
    from robokit.views import explore, plot

__version__ = "1.0.0"

__all__ = [
    "Arm",
    "Lab",
    "Prismatic",
    "Revolute",
    "SingularCoordinatesError",
    "analytic_jacobian",
    "angular_velocity",
    "condition_number",
    "coordinates",
    "cubic",
    "determinant",
    "explore",
    "force_ellipsoid",
    "from_coordinates",
    "ik",
    "ik_closed_form",
    "ik_iterate",
    "in_workspace",
    "jacobian",
    "joint_rates",
    "joint_torques",
    "load_arm",
    "manipulability",
    "panda",
    "planar",
    "plot",
    "point_velocity",
    "propagate_force",
    "propagate_velocity",
    "puma560",
    "rate_matrix",
    "resolved_rate",
    "rot_x",
    "rot_y",
    "rot_z",
    "rotate_jacobian",
    "rotation_rate",
    "scara",
    "shift_jacobian",
    "show",
    "singularity",
    "skew",
    "stanford",
    "transform",
    "ur5",
    "velocity_ellipsoid",
    "workspace",
]

# These load on first use, so that `import robokit` costs little more than NumPy.
_LAZY = {"Lab": "labs", "load_arm": "readers", "explore": "views", "plot": "views"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'robokit' has no attribute {name!r}")
    return getattr(import_module(f"robokit.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
