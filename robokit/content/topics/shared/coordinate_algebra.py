"""The formulas for a representation's coordinates and for its matrix E, before any numbers."""

from typing import Any

import numpy as np
import sympy

from robokit.content.topics.shared.matrix_algebra import Lines, exact, inverse_lines
from robokit.maths.ch04_angles import AngleSequence
from robokit.maths.ch04_representations import ANGLES, from_coordinates, rate_matrix
from robokit.transforms import rot_x, rot_y, rot_z
from robokit.tutor.working.algebra import Equation, Folded, worked_out

_ANGLES = sympy.symbols("alpha beta gamma")
_POSITIONS = {
    "cylindrical": sympy.symbols("rho theta z"),
    "spherical": sympy.symbols("rho theta phi"),
}
# How each is read off R, and its E.
_OTHERS = {
    "direction_cosines": (
        "They are the columns $r_1$, $r_2$ and $r_3$, one under another.",
        r"Each column has $\dot r = \omega \times r = -S(r) \omega$, so stack the three $-S(r)$.",
    ),
    "quaternion": (
        r"Use $\eta = \sqrt{1 + r_{11} + r_{22} + r_{33}} / 2$, and "
        r"$4 \eta e = (r_{32} - r_{23}, r_{13} - r_{31}, r_{21} - r_{12})$.",
        r"Use $2 \dot\eta = -e^T \omega$ and $2 \dot e = (\eta I - S(e)) \omega$.",
    ),
    "rotation_vector": (
        r"They are $\theta k$, where $2 \cos\theta = r_{11} + r_{22} + r_{33} - 1$ and "
        r"$2 k \sin\theta = (r_{32} - r_{23}, r_{13} - r_{31}, r_{21} - r_{12})$.",
        r"Use $E_R = I - \theta S(k) / 2 + (1 - (\theta / 2) \cot(\theta / 2)) S(k)^2$.",
    ),
}


def position_lines(system: str, p: Any, result: Any) -> Lines:
    """Work out the cylindrical or spherical coordinates of the point p."""
    x, y, z = entries = sympy.symbols("p_x p_y p_z")
    across = sympy.sqrt(x**2 + y**2)
    formulas = {r"\rho": across, r"\theta": sympy.atan2(y, x)}
    if system == "spherical":
        formulas |= {r"\rho": sympy.sqrt(across**2 + z**2), r"\phi": sympy.atan2(across, z)}
    for (label, formula), value in zip(formulas.items(), exact(result), strict=False):
        yield worked_out(label, formula, dict(zip(entries, p, strict=True)), value)


def orientation_lines(system: str) -> Lines:
    """Say how an orientation's coordinates are read off R."""
    if system in _OTHERS:
        yield _OTHERS[system][0]
        return
    i, _, k = ANGLES[system].axes
    yield "Compare it with the product of the three turns."
    yield Equation("R", exact(from_coordinates(system, _ANGLES)))
    yield (
        rf"Row {i + 1} has one entry that holds only $\beta$. The rest of that row, and of column "
        f"{k + 1}, give the other two angles by atan2. Of the two solutions, take this one."
    )


def rate_matrix_lines(system: str) -> Lines:
    """Derive E as a formula in the coordinates."""
    if system in _OTHERS:
        yield _OTHERS[system][1]
        return
    if system in _POSITIONS:
        x = _POSITIONS[system]
        p = exact(from_coordinates(system, x))
        yield Equation("p", p)
        yield Equation(r"\partial p / \partial x", p.jacobian(x))
        yield Equation("E", exact(rate_matrix(system, x)))
    else:
        yield (
            r"Each angle turns about its own axis, as the turns to its left in $R$ have placed it. "
            r"With those axes as the columns of $B$, $\omega = B \dot x$ and $E_R = B^{-1}$."
        )
        yield Equation("B", B := _turning_axes(ANGLES[system]))
        *steps, inverse = inverse_lines("B", B)
        yield Folded("The inversion", steps)
        yield inverse
    yield "Put in the coordinates."


def _turning_axes(sequence: AngleSequence) -> sympy.Matrix:
    R, columns = sympy.eye(3), []
    for axis, angle in zip(sequence.axes, _ANGLES[sequence.order], strict=True):
        columns.append(R[:, axis])
        R = R @ exact(np.array((rot_x, rot_y, rot_z)[axis](angle)))
    return sympy.Matrix.hstack(*columns[sequence.order])
