"""Where an arm loses a direction, and how near it is to that (chapter 05).

Every function here looks at the rows of `arm.task` unless `rows` says otherwise.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robokit.algebra.scalars import Array, Values, sqrt, transpose
from robokit.arm import Arm, check_arm, size_at, typical
from robokit.checks import as_positive
from robokit.determinants import largest_minors
from robokit.jacobians import jacobian
from robokit.task import LINEAR, Rows, row_names
from robokit.typeset import plain

_RANK_TOLERANCE = 1e-8


@dataclass(frozen=True, eq=False, repr=False)
class Singularity:
    """What `singularity` found. For a batch, all but the last two have an entry a q."""

    rank: Values
    is_singular: Values
    lost_directions: Values  # A row for each unit vector u with uᵀJ = 0.
    null_space: Values  # A row for each unit vector q̇ with J q̇ = 0.
    full_rank: int  # The greatest rank that this arm has on these rows.
    rows: tuple[str, ...]

    def __repr__(self) -> str:
        rows = " ".join(self.rows)
        if np.ndim(self.rank):
            return f"{self.is_singular.sum()} of {self.rank.size} singular, on rows {rows}"
        verdict = "singular" if self.is_singular else "not singular"
        lines = [f"{verdict}: rank {self.rank} of {self.full_rank}, on rows {rows}"]
        lines += [f"the tool cannot move along {plain(u)}" for u in self.lost_directions]
        lines += [f"joint rates {plain(q_dot)} move nothing" for q_dot in self.null_space]
        return "\n".join(lines)


def singularity(
    arm: Arm, q: Values, *, rows: Rows = None, tol: float = _RANK_TOLERANCE
) -> Singularity:
    """Whether J has less than its greatest rank at q, and what is lost.

    A singular value counts as zero below `tol` times the largest. Lengths are first
    divided by the arm's size, so millimetres give the same verdict as metres.
    """
    names, tol = _rows(arm, rows), as_positive("tol", tol)
    q = arm._linkage.checked(q, symbols=False)
    J, row_scales, column_scales = _without_units(arm, q, names)
    U, sigma, Vt = np.linalg.svd(J)
    rank = _rank(sigma, tol)
    full_rank = int(_rank(np.linalg.svd(_without_units(*typical(arm), names)[0])[1]).max())

    lost, still = np.empty(rank.shape, dtype=object), np.empty(rank.shape, dtype=object)
    for i in np.ndindex(rank.shape):
        lost[i] = _orthonormal(U[i].T[rank[i] :] * row_scales[i])
        still[i] = _orthonormal(Vt[i][rank[i] :] * column_scales[i])
    if q.ndim == 1:
        return Singularity(int(rank), bool(rank < full_rank), lost[()], still[()], full_rank, names)
    return Singularity(rank, rank < full_rank, lost, still, full_rank, names)


def manipulability(arm: Arm, q: Values, *, rows: Rows = None) -> Values:
    """w = σ₁σ₂… = √det(J Jᵀ), which is |det J| for a square J, and 0 at a singularity.

    With more rows than joints det(J Jᵀ) is always 0, so this is √det(JᵀJ) instead.
    """
    names, q = _rows(arm, rows), arm._linkage.checked(q)
    if q.dtype != object and not arm._linkage.is_symbolic:
        return np.linalg.svd(jacobian(arm, q, rows=names), compute_uv=False).prod(axis=-1)
    # The Cauchy-Binet formula: det(J Jᵀ) is the sum of the squares of J's largest minors.
    first, *others = sorted(largest_minors(arm, q, names), key=lambda minor: minor == 0)
    return sqrt(first**2 + sum(x**2 for x in others)) if any(others) else abs(first)


def condition_number(arm: Arm, q: Values, *, rows: Rows = None) -> Values:
    """Largest σ over smallest: 1 if all directions are equally easy, inf if one is lost."""
    sigma = velocity_ellipsoid(arm, q, rows=rows).radii[..., : arm.n]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(sigma[..., -1] > 0, sigma[..., 0] / sigma[..., -1], np.inf)[()]


class Ellipsoid(NamedTuple):
    """Semi-axis i is `radii[i] * directions[i]`, with an entry for each of `rows`."""

    radii: Array
    directions: Array
    rows: tuple[str, ...]


def velocity_ellipsoid(arm: Arm, q: Values, *, rows: Rows = None) -> Ellipsoid:
    """The tool velocities that |q̇| ≤ 1 can give: semi-axes σᵢuᵢ, from J = U Σ Vᵀ."""
    names = _rows(arm, rows)
    U, sigma, _ = np.linalg.svd(jacobian(arm, arm._linkage.checked(q, symbols=False), rows=names))
    radii = np.zeros(U.shape[:-1])
    radii[..., : arm.n] = np.where(sigma > 1e-14 * sigma[..., :1], sigma, 0)  # Drop round-off.
    return Ellipsoid(radii, _signs_fixed(transpose(U)), names)


def force_ellipsoid(arm: Arm, q: Values, *, rows: Rows = None) -> Ellipsoid:
    """The tool forces that |τ| ≤ 1 can give: semi-axes uᵢ/σᵢ, inf along a lost direction."""
    velocities = velocity_ellipsoid(arm, q, rows=rows)
    with np.errstate(divide="ignore"):
        return velocities._replace(radii=1 / velocities.radii)


def _rows(arm: Arm, rows: Rows) -> tuple[str, ...]:
    check_arm(arm)
    return row_names(rows, arm.task)


def _without_units(arm: Arm, q: Array, rows: tuple[str, ...]) -> tuple[Array, Array, Array]:
    """J with the arm's size as the unit of length, and the factors that made it so."""
    size = size_at(arm, q)[..., None]
    row_scales = np.where(np.isin(rows, LINEAR), 1 / size, 1)
    column_scales = np.where(arm.prismatic, size, 1)
    J = row_scales[..., :, None] * jacobian(arm, q, rows=rows) * column_scales[..., None, :]
    return J, row_scales, column_scales


def _rank(sigma: Array, tol: float = _RANK_TOLERANCE) -> Array:
    # Without units a healthy σ is about 1, even if every σ on these rows is round-off.
    return np.asarray(np.sum(sigma > tol * np.maximum(sigma[..., :1], 1), axis=-1))


def _orthonormal(vectors: Array) -> Array:
    return _signs_fixed(np.linalg.qr(vectors.T)[0].T) if len(vectors) else vectors


def _signs_fixed(vectors: Array) -> Array:
    """The SVD may give u or −u. Choose the one whose first large entry is positive."""
    first = (np.abs(vectors) > 0.5 * np.abs(vectors).max(axis=-1, keepdims=True) + 1e-9).argmax(-1)
    signs = np.sign(np.take_along_axis(vectors, first[..., None], axis=-1))
    return np.where(np.abs(vectors) < 1e-14, 0.0, vectors * signs)
