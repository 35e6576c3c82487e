"""Coordinates x for a pose, and J = E(x) J₀, which gives their rates (chapter 04)."""

import numpy as np

from robokit.algebra.scalars import Array, Values, result
from robokit.arm import Arm, check_arm
from robokit.checks import as_array, as_poses, as_rotations, as_vectors, check_option, check_single
from robokit.coordinate_systems import ORIENTATIONS, POSITIONS, System
from robokit.jacobians import jacobian

_SYSTEMS = POSITIONS | ORIENTATIONS


class SingularCoordinatesError(ValueError):
    """E(x) does not exist here. That is a fault of the coordinates, not of the arm."""


def coordinates(representation: str, pose: Values) -> Values:
    """The coordinates x of a 4×4 pose, or of just a point or a 3×3 rotation.

    Positions: "cartesian" (x, y, z), "cylindrical" (ρ, θ, z), "spherical" (ρ, θ, φ).
    Orientations: "zyz", "zxz", "yaw_pitch_roll" (each α, β, γ), "direction_cosines"
    (R column by column), "quaternion" (η, e), "rotation_vector" (θk).
    """
    system = _system(representation)
    pose = as_array("pose", pose)
    if pose.shape[-2:] == (4, 4):
        T = as_poses("pose", pose)
        part = T[..., :3, 3] if representation in POSITIONS else T[..., :3, :3]
    elif representation in POSITIONS:
        part = as_vectors("pose", pose, 3, "a point, or else a 4×4 pose")
    else:
        part = as_rotations("pose", pose)
    check_single("pose", part, 1 if representation in POSITIONS else 2)
    return result(system.coordinates(part))


def from_coordinates(representation: str, x: Values) -> Values:
    """The way back from `coordinates`: a point (x, y, z), or a 3×3 rotation."""
    system, x = _checked(representation, x)
    return result(system.back(x))


def rate_matrix(representation: str, x: Values) -> Values:
    """E(x), which turns a velocity in base axes into rates:  ẋ = E v,  or  ẋ = E ω.

    Raises `SingularCoordinatesError` where the coordinates have no rates.
    """
    system, x = _checked(representation, x)
    singular = _is_singular(system, x)
    if singular.any():
        raise SingularCoordinatesError(_explanation(representation, x, singular))
    return result(system.rate_matrix(x))


def analytic_jacobian(
    arm: Arm, q: Values, *, position: str | None = "cartesian", orientation: str | None
) -> Values:
    """The J of ẋ = J q̇, for the tool's position coordinates, then its orientation's.

        J = [E_P, 0; 0, E_R] J₀

    The names are those of `coordinates`. None leaves that part out.
    """
    check_arm(arm)
    if position is None and orientation is None:
        raise ValueError("position and orientation are both None; expected at least one name.")
    T, J_0 = arm.pose(q), np.asarray(jacobian(arm, q))
    blocks = []
    for option, name, choices, J_part in [
        ("position", position, POSITIONS, J_0[..., :3, :]),
        ("orientation", orientation, ORIENTATIONS, J_0[..., 3:, :]),
    ]:
        if name is not None:
            check_option(option, name, choices)
            E = np.asarray(rate_matrix(name, coordinates(name, T)))
            blocks.append(_rates(E, J_part))
    return result(np.concatenate(blocks, axis=-2))


def _rates(E: Array, J: Array) -> Array:
    """E J, simplified if it holds symbols."""
    if J.dtype != object:
        return E @ J
    from robokit.algebra.polynomials import simplified_rates

    return simplified_rates(E, J)


def _system(representation: str) -> System:
    check_option("representation", representation, _SYSTEMS)
    return _SYSTEMS[representation]


def _checked(representation: str, x: Values) -> tuple[System, Array]:
    system = _system(representation)
    x = as_vectors("x", x, len(system.names.split(",")), f"({system.names})")
    check_single("x", x, 1)
    if representation == "direction_cosines":
        as_rotations("x, read column by column,", system.back(x))
    if representation == "quaternion" and x.dtype != object:
        length = np.linalg.norm(x, axis=-1, keepdims=True)
        if np.any(np.abs(length - 1) > 1e-3):
            raise ValueError(
                "x is not of length 1; expected a unit quaternion. Divide by its norm."
            )
        x = x / length
    return system, x


def _is_singular(system: System, x: Array) -> Array:
    if x.dtype != object:
        return np.asarray(np.abs(system.margin(x)) < 1e-9)
    import sympy

    E = sympy.Tuple(*system.rate_matrix(x).flat)
    return np.asarray(E.has(sympy.zoo, sympy.nan))


def _explanation(name: str, x: Array, singular: Array) -> str:
    system, first = _SYSTEMS[name], x[singular][0]
    family = POSITIONS if name in POSITIONS else ORIENTATIONS
    part = system.back(first)
    working = [
        repr(other)
        for other, candidate in family.items()
        if other != name and not _is_singular(candidate, candidate.coordinates(part))
    ]
    entry = f" at entry {np.argwhere(singular)[0].tolist()} of the batch" if singular.ndim else ""
    return (
        f"The {name!r} coordinates are singular{entry}: {system.trouble}, so E(x) does not exist. "
        "The coordinates are at fault, not the arm. "
        f"These work here: {', '.join(working)}."
    )
