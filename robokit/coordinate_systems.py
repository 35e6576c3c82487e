"""Three ways to give a position and six to give an orientation, each with its E(x)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from robokit.algebra.scalars import (
    Array,
    Values,
    atan2,
    components,
    cos,
    matrix,
    sin,
    sqrt,
    transpose,
    vector,
)
from robokit.transforms import (
    about_axis,
    about_x,
    about_y,
    about_z,
    axial_vector,
    cross_matrix,
    rotation_vector,
)

_IDENTITY = np.eye(3, dtype=int)


class System(NamedTuple):
    names: str
    coordinates: Callable[[Array], Array]  # From a point or a rotation to x.
    back: Callable[[Array], Array]
    rate_matrix: Callable[[Array], Array]
    margin: Callable[[Array], Values] = lambda x: np.ones(x.shape[:-1])  # 0 where E fails.
    trouble: str = ""


def _direction(y: Values, x: Values) -> Values:
    """atan2, but 0 where the vector is too short to have a direction."""
    if np.asarray([y, x]).dtype == object:
        return 0 if x == 0 and y == 0 else atan2(y, x)
    return np.where(np.hypot(x, y) > 1e-14, atan2(y, x), 0.0)


def _length(v: Array) -> Values:
    return sqrt(sum(entry**2 for entry in components(v)))


# Cylindrical: p = (ρ cθ, ρ sθ, z).


def _to_cylindrical(p: Array) -> Array:
    x, y, z = components(p)
    return vector([_length(p[..., :2]), _direction(y, x), z])


def _from_cylindrical(x: Array) -> Array:
    rho, theta, z = components(x)
    return vector([rho * cos(theta), rho * sin(theta), z])


def _cylindrical_rates(x: Array) -> Array:
    rho, theta, _ = components(x)
    c, s = cos(theta), sin(theta)
    return matrix([[c, s, 0], [-s / rho, c / rho, 0], [0, 0, 1]])


def _off_the_z_axis(p: Array) -> Values:
    """About the sine of the angle from z, and 0 within round-off of the origin."""
    return _length(p[..., :2]) / (_length(p) + 1e-3)


# Spherical: p = ρ (cθ sφ, sθ sφ, cφ).


def _to_spherical(p: Array) -> Array:
    x, y, z = components(p)
    return vector([_length(p), _direction(y, x), _direction(_length(p[..., :2]), z)])


def _from_spherical(x: Array) -> Array:
    rho, theta, phi = components(x)
    return vector([rho * cos(theta) * sin(phi), rho * sin(theta) * sin(phi), rho * cos(phi)])


def _spherical_rates(x: Array) -> Array:
    rho, theta, phi = components(x)
    ct, st, cp, sp = cos(theta), sin(theta), cos(phi), sin(phi)
    return matrix(
        [
            [ct * sp, st * sp, cp],
            [-st / (rho * sp), ct / (rho * sp), 0],
            [ct * cp / rho, st * cp / rho, -sp / rho],
        ]
    )


# Three angles: R = Rz(α) R₂(β) R₃(γ). ω = B ẋ, where the columns of B are the three
# turning axes, and E = B⁻¹. Where α is free (gimbal lock), we take α = 0.


def _three_angles(
    R: Array,
    alpha: Values,
    beta: Values,
    gamma: Values,
    middle: Callable[[Values], Array],
    last: int,
) -> Array:
    """With floats, take γ from the turn that α and β leave over: it holds at gimbal lock."""
    if R.dtype != object or gamma == 0:
        left_over = transpose(about_z(alpha) @ middle(beta)) @ R
        i, j = (last + 1) % 3, (last + 2) % 3
        gamma = atan2(left_over[..., j, i], left_over[..., i, i])
    return vector([alpha, beta, gamma])


def _to_zyz(R: Array) -> Array:
    alpha = _direction(R[..., 1, 2], R[..., 0, 2])
    beta = atan2(_length(R[..., :2, 2]), R[..., 2, 2])
    return _three_angles(R, alpha, beta, _direction(R[..., 2, 1], -R[..., 2, 0]), about_y, 2)


def _to_zxz(R: Array) -> Array:
    alpha = _direction(R[..., 0, 2], -R[..., 1, 2])
    beta = atan2(_length(R[..., :2, 2]), R[..., 2, 2])
    return _three_angles(R, alpha, beta, _direction(R[..., 2, 0], R[..., 2, 1]), about_x, 2)


def _to_yaw_pitch_roll(R: Array) -> Array:
    alpha = _direction(R[..., 1, 0], R[..., 0, 0])
    beta = atan2(-R[..., 2, 0], _length(R[..., :2, 0]))
    return _three_angles(R, alpha, beta, _direction(R[..., 2, 1], R[..., 2, 2]), about_y, 0)


def _sines_and_cosines(x: Array) -> tuple[Values, ...]:
    alpha, beta, _ = components(x)
    return sin(alpha), cos(alpha), sin(beta), cos(beta)


def _zyz_rates(x: Array) -> Array:
    sa, ca, sb, cb = _sines_and_cosines(x)
    return matrix([[-ca * cb / sb, -sa * cb / sb, 1], [-sa, ca, 0], [ca / sb, sa / sb, 0]])


def _zxz_rates(x: Array) -> Array:
    sa, ca, sb, cb = _sines_and_cosines(x)
    return matrix([[-sa * cb / sb, ca * cb / sb, 1], [ca, sa, 0], [sa / sb, -ca / sb, 0]])


def _yaw_pitch_roll_rates(x: Array) -> Array:
    sa, ca, sb, cb = _sines_and_cosines(x)
    return matrix([[ca * sb / cb, sa * sb / cb, 1], [-sa, ca, 0], [ca / cb, sa / cb, 0]])


# Direction cosines: x = (r₁, r₂, r₃), the columns of R, and ṙ = ω × r = −S(r) ω.


def _direction_cosine_rates(x: Array) -> Array:
    return np.concatenate([cross_matrix(-r) for r in np.split(x, 3, axis=-1)], axis=-2)


# Rotation vector: x = θk. Unit quaternion: x = (η, e) = (cos θ/2, k sin θ/2).


def _to_rotation_vector(R: Array) -> Array:
    if R.dtype != object:
        return rotation_vector(R)
    sine_k = axial_vector(R - R.T) / 2
    sine, k = _angle_and_axis(sine_k)
    cosine = (np.trace(R) - 1) / 2
    if sine == 0 and cosine < 0:
        k = _axis_of_half_turn(R)
    return k * atan2(sine, cosine)


def _axis_of_half_turn(R: Array) -> Array:
    """(R + I)/2 = k kᵀ, so any row of that which is not zero lies along k."""
    outer = (R + _IDENTITY) / 2
    i = next(i for i in range(3) if outer[i, i] != 0)
    return outer[i] / sqrt(outer[i, i])


def _angle_and_axis(r: Array) -> tuple[Values, Array]:
    theta = np.asarray(_length(r))
    return theta[()], r / np.where(theta == 0, 1, theta)[..., None]


def _from_rotation_vector(r: Array) -> Array:
    theta, k = _angle_and_axis(r)
    return about_axis(k, theta)


def _rotation_vector_rates(r: Array) -> Array:
    """E = I − ½ S(r) + (1 − (θ/2) cot(θ/2)) S(k)²."""
    theta, k = _angle_and_axis(r)
    half = np.where(np.asarray(theta) == 0, 1, theta / 2)[()]  # At θ = 0, S(k) is 0 anyway.
    sine = sin(half) if r.dtype == object else np.sin(half)
    weight = np.asarray(1 - half * cos(half) / sine)[..., None, None]
    return _IDENTITY - cross_matrix(r) / 2 + weight * (cross_matrix(k) @ cross_matrix(k))


def _to_quaternion(R: Array) -> Array:
    if R.dtype == object and np.trace(R) + 1 != 0:
        eta = sqrt(1 + np.trace(R)) / 2
        return vector([eta, *(axial_vector(R - R.T) / (4 * eta))])
    theta, k = _angle_and_axis(_to_rotation_vector(R))
    return vector([cos(theta / 2), *(entry * sin(theta / 2) for entry in components(k))])


def _from_quaternion(x: Array) -> Array:
    """R = I + 2η S(e) + 2 S(e)²."""
    eta, S = x[..., :1, None], cross_matrix(x[..., 1:])
    return _IDENTITY + 2 * eta * S + 2 * S @ S


def _quaternion_rates(x: Array) -> Array:
    """E = ½ [−eᵀ; η I − S(e)]."""
    eta, e = x[..., :1, None], x[..., 1:]
    return np.concatenate([-e[..., None, :], eta * _IDENTITY - cross_matrix(e)], axis=-2) / 2


_ON_THE_AXIS = "the point is on the z axis, where the angle θ has no value"
_LOCKED = "the first and third turning axes line up (gimbal lock)"

POSITIONS = {
    "cartesian": System(
        "x, y, z",
        np.copy,
        np.copy,
        lambda x: np.zeros((*x.shape, 3), dtype=x.dtype) + _IDENTITY,
    ),
    "cylindrical": System(
        "ρ, θ, z",
        _to_cylindrical,
        _from_cylindrical,
        _cylindrical_rates,
        lambda x: _off_the_z_axis(_from_cylindrical(x)),
        _ON_THE_AXIS,
    ),
    "spherical": System(
        "ρ, θ, φ",
        _to_spherical,
        _from_spherical,
        _spherical_rates,
        lambda x: _off_the_z_axis(_from_spherical(x)),
        _ON_THE_AXIS,
    ),
}

ORIENTATIONS = {
    "zyz": System(
        "α, β, γ",
        _to_zyz,
        lambda x: about_z(x[..., 0]) @ about_y(x[..., 1]) @ about_z(x[..., 2]),
        _zyz_rates,
        lambda x: sin(x[..., 1]),
        f"sin β = 0 and {_LOCKED}",
    ),
    "zxz": System(
        "α, β, γ",
        _to_zxz,
        lambda x: about_z(x[..., 0]) @ about_x(x[..., 1]) @ about_z(x[..., 2]),
        _zxz_rates,
        lambda x: sin(x[..., 1]),
        f"sin β = 0 and {_LOCKED}",
    ),
    "yaw_pitch_roll": System(
        "yaw α, pitch β, roll γ",
        _to_yaw_pitch_roll,
        lambda x: about_z(x[..., 0]) @ about_y(x[..., 1]) @ about_x(x[..., 2]),
        _yaw_pitch_roll_rates,
        lambda x: cos(x[..., 1]),
        f"cos β = 0 and {_LOCKED}",
    ),
    "direction_cosines": System(
        "r11, r21, r31, r12, r22, r32, r13, r23, r33",
        lambda R: transpose(R).reshape(*R.shape[:-2], 9).copy(),
        lambda x: transpose(x.reshape(*x.shape[:-1], 3, 3)).copy(),
        _direction_cosine_rates,
    ),
    "quaternion": System("η, ex, ey, ez", _to_quaternion, _from_quaternion, _quaternion_rates),
    "rotation_vector": System(
        "θkx, θky, θkz",
        _to_rotation_vector,
        _from_rotation_vector,
        _rotation_vector_rates,
        lambda r: np.where(_length(r) > 1, sin(_length(r) / 2), 1),
        "the angle is a whole number of turns, where the axis has no effect",
    ),
}
