"""Rotations, the skew operator and homogeneous matrices.

`R_a_b` and `T_a_b` give frame b in frame a, so `T_a_b @ T_b_c` is `T_a_c`.
"""

import numpy as np

from robokit.algebra.scalars import (
    Array,
    Values,
    components,
    cos,
    matrix,
    result,
    sin,
    times,
    transpose,
    vector,
)
from robokit.checks import as_array, as_matrices, as_rotations, as_vectors, batch_shape

Z = np.array([0, 0, 1])


def about_x(angle: Values) -> Array:
    c, s = cos(angle), sin(angle)
    return matrix([[1, 0, 0], [0, c, -s], [0, s, c]])


def about_y(angle: Values) -> Array:
    c, s = cos(angle), sin(angle)
    return matrix([[c, 0, s], [0, 1, 0], [-s, 0, c]])


def about_z(angle: Values) -> Array:
    c, s = cos(angle), sin(angle)
    return matrix([[c, -s, 0], [s, c, 0], [0, 0, 1]])


def cross_matrix(a: Array) -> Array:
    x, y, z = components(a)
    return matrix([[0, -z, y], [z, 0, -x], [-y, x, 0]])


def cross(a: Array, b: Array) -> Array:
    (ax, ay, az), (bx, by, bz) = components(a), components(b)
    return vector([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])


def axial_vector(S: Array) -> Array:
    """The a of S = S(a): the inverse of `cross_matrix`."""
    return vector([S[..., 2, 1], S[..., 0, 2], S[..., 1, 0]])


def about_axis(k: Array, angle: Values) -> Array:
    """R = I + sθ S(k) + (1 − cθ) S(k)², a turn θ about the unit vector k."""
    S = cross_matrix(k)
    s, c = (np.asarray(f(angle))[..., None, None] for f in (sin, cos))
    return np.eye(3, dtype=int) + s * S + (1 - c) * (S @ S)


def homogeneous(R: Array, p: Values) -> Array:
    """T = [R, p; 0, 1]."""
    p = np.asarray(p)
    batch = np.broadcast_shapes(R.shape[:-2], p.shape[:-1])
    T = np.zeros((*batch, 4, 4), dtype=np.result_type(R, p, float))
    T[..., :3, :3], T[..., :3, 3], T[..., 3, 3] = R, p, 1
    return T


def inverse(T: Array) -> Array:
    """T⁻¹ = [Rᵀ, −Rᵀp; 0, 1]."""
    R_back = transpose(T[..., :3, :3])
    return homogeneous(R_back, -times(R_back, T[..., :3, 3]))


def rotation_vector(R: Array) -> Array:
    """θk with 0 ≤ θ ≤ π, from  R − Rᵀ = 2 sθ S(k)  and  trace R = 1 + 2 cθ. Floats only."""
    sine_k = axial_vector(R - transpose(R)) / 2
    sine = np.linalg.norm(sine_k, axis=-1, keepdims=True)
    cosine = (np.trace(R, axis1=-2, axis2=-1)[..., None] - 1) / 2
    k = sine_k / np.where(sine > 0, sine, 1)

    # Near a half turn sθ says little, but (R + Rᵀ)/2 − cθ I = (1 − cθ) k kᵀ holds k.
    wide = cosine[..., 0] < -0.999
    if wide.any():
        outer = (R[wide] + transpose(R[wide])) / 2 - cosine[wide][..., None] * np.eye(3)
        longest = outer.diagonal(axis1=1, axis2=2).argmax(axis=1)
        axis = outer[np.arange(len(outer)), longest]
        axis[np.sum(axis * sine_k[wide], axis=1) < 0] *= -1
        k[wide] = axis / np.linalg.norm(axis, axis=1, keepdims=True)
    return np.arctan2(sine, cosine) * k


def wrap(angle: Values) -> Values:
    """The same angle between −π and π."""
    return angle - 2 * np.pi * np.round(angle / (2 * np.pi))


# The functions above trust their input and give arrays, for the library's own use.
# Those below check theirs, and give a sympy.Matrix for symbols.


def rot_x(angle: Values) -> Values:
    """The 3×3 rotation by `angle` radians about x."""
    return result(about_x(as_array("angle", angle)))


def rot_y(angle: Values) -> Values:
    """The 3×3 rotation by `angle` radians about y."""
    return result(about_y(as_array("angle", angle)))


def rot_z(angle: Values) -> Values:
    """The 3×3 rotation by `angle` radians about z."""
    return result(about_z(as_array("angle", angle)))


def transform(*, rotation: Values = None, translation: Values = (0, 0, 0)) -> Values:
    """The 4×4 matrix T = [R, p; 0, 1] of a frame turned by R, with its origin at p."""
    R = np.eye(3) if rotation is None else as_rotations("rotation", rotation)
    p = as_vectors("translation", translation, 3, "(x, y, z)")
    batch_shape(rotation=R[..., 0], translation=p)
    return result(homogeneous(R, p))


def skew(a: Values) -> Values:
    """The matrix S(a) that does a cross product: S(a) b = a × b."""
    return result(cross_matrix(as_vectors("a", a, 3, "(x, y, z)")))


def rotation_rate(R: Values, omega: Values) -> Values:
    """Ṙ = S(ω) R, with ω in the axes that R is given in."""
    R, omega = as_rotations("R", R), as_vectors("omega", omega, 3, "(ωx, ωy, ωz)")
    batch_shape(R=R[..., 0], omega=omega)
    return result(cross_matrix(omega) @ R)


def angular_velocity(R: Values, R_dot: Values) -> Values:
    """The ω of S(ω) = Ṙ Rᵀ, in the axes that R is given in."""
    R, R_dot = as_rotations("R", R), as_matrices("R_dot", R_dot, 3)
    batch_shape(R=R[..., 0], R_dot=R_dot[..., 0])
    omega = axial_vector(R_dot @ transpose(R))
    if omega.dtype == object:
        from robokit.algebra.polynomials import simplified

        omega = simplified(omega)
    return result(omega)


def point_velocity(
    p_b: Values,
    *,
    omega: Values,
    R_a_b: Values = None,
    v_origin: Values = (0, 0, 0),
    p_b_dot: Values = (0, 0, 0),
) -> Values:
    """The velocity in {A} of a point that is at `p_b` in a moving frame {B}.

        v = v_origin + R ṗ + ω × (R p)

    `v_origin` and `omega` are the motion of {B}, in the axes of {A}. `p_b` and its
    rate `p_b_dot` are in the axes of {B}. Without `R_a_b` the axes are parallel.
    """
    R = np.eye(3) if R_a_b is None else as_rotations("R_a_b", R_a_b)
    given = {"p_b": p_b, "p_b_dot": p_b_dot, "omega": omega, "v_origin": v_origin}
    p, p_dot, w, v = (as_vectors(name, x, 3, "(x, y, z)") for name, x in given.items())
    batch_shape(p_b=p, p_b_dot=p_dot, omega=w, v_origin=v, R_a_b=R[..., 0])
    return result(v + times(R, p_dot) + cross(w, times(R, p)))
