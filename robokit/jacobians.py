"""The basic Jacobian, (v, ω) = J q̇, found in four independent ways (chapters 01 to 03)."""

from numbers import Integral

import numpy as np

from robokit.algebra.scalars import Array, Values, product, result, transpose
from robokit.arm import Arm, check_arm, size_at
from robokit.chain import Chain
from robokit.checks import as_jacobians, as_rotations, as_vectors, batch_shape, check_option
from robokit.propagation import link_twists
from robokit.task import Rows, row_names, row_numbers
from robokit.transforms import Z, axial_vector, cross, cross_matrix, rotation_vector


def jacobian(
    arm: Arm, q: Values, *, frame: str | int = "base", rows: Rows = None, method: str = "explicit"
) -> Values:
    """The 6×n matrix J of  (v, ω) = J q̇:  column j is the effect of joint j alone.

    v is the velocity of the tool's origin and ω the tool's angular velocity.
    `frame` chooses their axes: "base", "tool" or a link's number.
    `rows` picks from vx vy vz wx wy wz, as in rows="vx vy".
    `method` is "explicit", "propagation", "differentiation" or "finite_difference".
    """
    try:  # Asked before, with plain numbers? Then the recorded code can answer.
        J = arm._linkage.programs[frame, rows, method].on_floats(q)
        if J is not None:
            return J
    except (AttributeError, KeyError, TypeError):
        pass

    check_arm(arm)
    check_option("method", method, [*_FORMULAS, "finite_difference"])
    link, names = frame_number(arm, frame), row_names(rows)
    if method == "finite_difference":
        J = _by_finite_differences(arm, q)
        R_0_link = arm.frames(q)[..., link, :3, :3]
        return rotated(J, transpose(R_0_link))[..., row_numbers(names), :]

    J = arm._linkage.evaluate(chosen_jacobian, q, method, link, names)
    if J.dtype != object and isinstance(rows, str | tuple | None):
        program = arm._linkage.program(chosen_jacobian, method, link, names)
        arm._linkage.programs[frame, rows, method] = program
    return result(J)


def by_explicit_form(chain: Chain) -> Array:
    """Column i is (Zᵢ × (Oₑ − Oᵢ), Zᵢ) if joint i turns, and (Zᵢ, 0) if it slides."""
    return np.array(columns_about(chain.pose()[:3, 3], chain)).T


def columns_about(p: Array, chain: Chain) -> list[list[Values]]:
    return [
        [*z, 0, 0, 0] if link.prismatic else [*cross(z, p - o), *z]
        for link, z, o in zip(chain.links, *chain.axes(), strict=True)
    ]


def _by_propagation(chain: Chain) -> Array:
    """Column j is the tool's (v, ω) when joint j moves at unit speed and the rest are still."""
    unit_rates = np.eye(len(chain.links), dtype=int)
    J_tool = np.array([link_twists(chain, "own", q_dot)[-1] for q_dot in unit_rates]).T
    return rotated(J_tool, chain.pose()[:3, :3])


def _by_differentiation(chain: Chain) -> Array:
    """Column j comes from ∂T/∂qⱼ: v is its last column, and S(ω) = (∂R/∂qⱼ) Rᵀ."""
    R = chain.pose()[:3, :3]
    columns = []
    for j, link in enumerate(chain.links):
        d_motion = np.zeros((4, 4), dtype=object)
        if link.prismatic:
            d_motion[:3, 3] = Z
        else:
            c, s = link.motion[:2, 0]
            d_motion[:2, :2] = np.array([-s, -c, c, -s]).reshape(2, 2)
        # Only one factor of T_01 … T_ne holds qⱼ, so the product rule has one term.
        links = [*chain.links[:j], link._replace(motion=d_motion), *chain.links[j + 1 :]]
        dT = Chain(links, chain.tool).pose()
        columns.append([*dT[:3, 3], *axial_vector(dT[:3, :3] @ R.T)])
    return np.array(columns).T


def _by_finite_differences(arm: Arm, q: Values) -> Array:
    """Column j ≈ (f(q + h eⱼ) − f(q − h eⱼ)) / 2h, with a rotation vector for the turn."""
    q = arm._linkage.checked(q, symbols=False)[..., None, :]
    # 1e-5 balances the formula's error, about h², against round-off, about 1e-16 / h.
    h = 1e-5 * np.where(arm.prismatic, size_at(arm, q)[..., None], 1)
    ahead, behind = arm.pose(q + h * np.eye(arm.n)), arm.pose(q - h * np.eye(arm.n))
    shift = ahead[..., :3, 3] - behind[..., :3, 3]
    turn = rotation_vector(ahead[..., :3, :3] @ transpose(behind[..., :3, :3]))
    return transpose(np.concatenate([shift, turn], axis=-1)) / (2 * h)


_FORMULAS = {
    "explicit": by_explicit_form,
    "propagation": _by_propagation,
    "differentiation": _by_differentiation,
}


def chosen_jacobian(chain: Chain, method: str, link: int, rows: tuple[str, ...]) -> Array:
    """Some rows of J, in the axes of one of the chain's frames."""
    R_0_link = chain.frames()[link, :3, :3]
    return rotated(_FORMULAS[method](chain), R_0_link.T)[row_numbers(rows)]


def frame_number(arm: Arm, frame: object) -> int:
    """Where a frame stands in `arm.frames(q)`."""
    if isinstance(frame, str) and frame in ("base", "tool"):
        return 0 if frame == "base" else arm.n + 1
    if isinstance(frame, Integral) and 0 <= int(frame) <= arm.n:
        return int(frame)
    raise ValueError(
        f"frame is {frame!r}; expected 'base', 'tool' or a link's number from 0 to {arm.n}."
    )


def rotated(J: Array, R: Array) -> Array:
    return np.concatenate([R @ J[..., :3, :], R @ J[..., 3:, :]], axis=-2)


def shifted(J: Array, p: Array) -> Array:
    J_v, J_w = J[..., :3, :], J[..., 3:, :]
    return np.concatenate(np.broadcast_arrays(J_v - cross_matrix(p) @ J_w, J_w), axis=-2)


def rotate_jacobian(J_b: Values, R_a_b: Values) -> Values:
    """Write a Jacobian in other axes:  ᴬJ = [R, 0; 0, R] ᴮJ,  with R = R_a_b."""
    J, R = as_jacobians("J_b", J_b, rows=6), as_rotations("R_a_b", R_a_b)
    batch_shape(J_b=J[..., 0], R_a_b=R[..., 0])
    return result(np.concatenate([product(R, J[..., :3, :]), product(R, J[..., 3:, :])], axis=-2))


def shift_jacobian(J_a: Values, p_ab: Values) -> Values:
    """Move a Jacobian from point a to point b of the same link, as from wrist to tool.

        J_b = [I, −S(p); 0, I] J_a        since v_b = v_a + ω × p

    `p_ab` runs from a to b, in the same axes as `J_a`. The result keeps those axes.
    """
    J, p = as_jacobians("J_a", J_a, rows=6), as_vectors("p_ab", p_ab, 3, "(x, y, z)")
    batch_shape(J_a=J[..., 0], p_ab=p)
    return result(shifted(J, p))
