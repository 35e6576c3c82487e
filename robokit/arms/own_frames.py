"""Read a DH table straight off a walk whose moves are already those of such a table."""

from typing import Any, NamedTuple

import numpy as np

from robokit.arms.arm import Arm, linkage_of, with_table
from robokit.arms.dh import DHRow, Prismatic, Revolute, screw_x, screw_z
from robokit.arms.frame_assignment import DHTable
from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import Array, atan2, cos, exact_angle, is_number, is_zero, sin
from robokit.engine.simplify import product
from robokit.transforms import inverse

_TINY = 1e-9
_ADVICE = "With given frames, write the walk as the table's own moves: Rz, Tz, Tx and Rx."


class _Screws(NamedTuple):
    """A fixed transform as three screws, each an angle and a length: about z, x, and z again."""

    first: tuple[Any, Any]
    normal: tuple[Any, Any]
    last: tuple[Any, Any]


def with_own_frames(arm: Arm, convention: str) -> Arm:
    """Give the arm the table of the frames that its walk passes through, unless it has a table."""
    if arm.dh:
        return arm.to_dh(convention)
    linkage, is_modified = linkage_of(arm), convention == "modified"
    for i, joint in enumerate(linkage.joints, 1):
        if not np.allclose(joint.after, np.eye(4)):
            raise ValueError(f"Joint {i} is not Rz(q{i}) or Tz(q{i}). {_ADVICE}")
    fixed = [*(x.before for x in linkage.joints), linkage.tool]
    with plain_arrays():
        screws = [_screws(T, x) for T, x in zip(fixed, [*arm.prismatic, False], strict=True)]
        nothing, rows = _Screws((0, 0), (0, 0), (0, 0)), list[DHRow]()
        # What does not fit at the end that has no row is left to the base or the tool.
        spare = arm.n if is_modified else 0
        if screws[spare] is None or not (is_modified or _is_about_z(fixed[0])):
            screws[spare] = nothing
        elif not is_modified:
            screws[0] = nothing._replace(last=_z_screw(fixed[0]))
        for i, joint in enumerate(linkage.joints):
            before, after = screws[i : i + 2]
            if before is None or after is None:
                raise ValueError(f"The moves next to joint {i + 1} fit no DH row. {_ADVICE}")
            theta, d = (
                x + y + z
                for x, y, z in zip(before.last, (joint.theta, joint.d), after.first, strict=True)
            )
            alpha, a = (before if is_modified else after).normal
            rows.append((Prismatic if joint.prismatic else Revolute)(alpha, a, d, theta))
        start, end = screws[0] or nothing, screws[-1] or nothing
        head, tail = screw_z(*start.last), screw_z(*end.first)
        if is_modified:
            head = screw_x(*start.normal) @ head
        else:
            tail = tail @ screw_x(*end.normal)
        base = product(linkage.base @ fixed[0], inverse(head))
        tool = product(inverse(tail), fixed[-1])
    return with_table(arm, DHTable(_rounded(base), rows, _rounded(tool)), convention)


def _screws(T: Array, leads_to_a_slider: bool) -> _Screws | None:
    """Split a transform, with its normal along the x of its end or of its start, if either fits."""
    turns = [_angle(T[1, 0], T[0, 0])] if is_zero(T[2, 0], _TINY) else []
    for theta in [0, *turns] if leads_to_a_slider else [*turns, 0]:
        rest = product(screw_z(-theta, 0), T)
        (a, y, z), (lean, minus_sine, cosine) = rest[:3, 3], rest[:3, 2]
        is_parallel = is_zero(minus_sine, _TINY)
        if is_zero(lean, _TINY) and (is_zero(y, _TINY) or not is_parallel):
            d = 0 if is_parallel else y / minus_sine
            normal = _angle(-minus_sine, cosine), a
            return _Screws((theta, z - d * cosine), normal, (_angle(-rest[0, 1], rest[0, 0]), d))
    return None


def _is_about_z(T: Array) -> bool:
    return all(is_zero(x, _TINY) for x in (T[0, 3], T[1, 3], T[2, 2] - 1))


def _z_screw(T: Array) -> tuple[Any, Any]:
    return _angle(T[1, 0], T[0, 0]), T[2, 3]


def _angle(sine: Any, cosine: Any) -> Any:
    """Find an angle from its sine and cosine. A named angle keeps its name."""
    if is_number(sine) and is_number(cosine):
        return exact_angle(float(np.arctan2(round(float(sine), 15) + 0.0, float(cosine))))
    named = [k * x for x in getattr(cosine, "args", ()) for k in (1, -1)]
    return next((x for x in named if (sin(x), cos(x)) == (sine, cosine)), atan2(sine, cosine))


def _rounded(T: Array) -> Array:
    return T.astype(float).round(14) + 0.0 if all(map(is_number, T.flat)) else T
