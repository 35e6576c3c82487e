"""Refuse a DH row that would silently describe another arm than the one that was meant."""

import math
import re
from collections.abc import Sequence
from typing import Any

from robokit.arms.dh import PARAMETERS, DHRow
from robokit.engine.scalars import is_sympy
from robokit.engine.typeset.letters import FROM_SUBSCRIPT

_LARGEST_ANGLE = 6.3  # One turn, rounded up.
_LARGEST_LIMIT = 20.0  # Real joints have limits of up to three turns each way.
_LARGEST_LIMIT_IN_DEGREES = 720.0  # A larger limit stands for no limit at all.
# Such as q1, theta_1, \theta_{1} and d3, once the punctuation is taken out.
_VARIABLE = re.compile(r"(q|theta|th|θ|phi|φ|ϕ|psi|ψ|d)([0-9]*)")
_TO_PLAIN = FROM_SUBSCRIPT | str.maketrans("", "", "_\\{}* ")


def check_rows(rows: Sequence[DHRow]) -> None:
    """Raise a ValueError for an angle in degrees, or for a joint's variable in its own row."""
    for joint, row in enumerate(rows, 1):
        for column in PARAMETERS:
            _check_symbols(joint, row, column)
        for column in ("alpha", "theta"):
            angle = _constant_part(getattr(row, column))
            if abs(angle) > _LARGEST_ANGLE and not _is_converted(angle):
                raise ValueError(
                    f"{column} of joint {joint} has {angle:g}, which is more than a whole turn; "
                    f"expected radians. For {angle:g}°, write np.radians({angle:g})."
                )
        if row.limits and not row.prismatic:
            check_angle_limits(joint, row.limits)


def check_angle_limits(joint: int, limits: tuple[float, float]) -> None:
    """Raise a ValueError if the limits of a revolute joint are in degrees."""
    large = [x for x in limits if _LARGEST_LIMIT <= abs(x) <= _LARGEST_LIMIT_IN_DEGREES]
    if not all(map(_is_converted, large)):
        both = "{:g}, {:g}".format(*limits)
        raise ValueError(
            f"The limits of joint {joint} are ({both}), which is many turns; expected radians. "
            f"For degrees, write np.radians([{both}]). For a joint with no limits, give None."
        )


def _is_converted(angle: float) -> bool:
    """Say whether this is a whole number of degrees in radians, as `np.radians(450)` is."""
    degrees = math.degrees(angle)
    return abs(degrees - round(degrees)) < 1e-7


def _constant_part(value: Any) -> float:
    if is_sympy(value) and value.free_symbols:
        value = value.as_independent(*value.free_symbols, as_Add=True)[0]
    return float(value)


def _check_symbols(joint: int, row: DHRow, column: str) -> None:
    value = getattr(row, column)
    if not is_sympy(value):
        return
    from sympy.core.function import AppliedUndef  # Such as θ₁(t).

    for symbol in sorted(value.atoms(AppliedUndef) | value.free_symbols, key=str):
        if _is_joint_variable(symbol.name, joint, column, slides=row.prismatic):
            kind, moving = ("Prismatic", "d") if row.prismatic else ("Revolute", "theta")
            raise ValueError(
                f"{column} of joint {joint} holds {symbol}, which names a joint's variable; "
                f"expected a constant, since {kind} adds the variable to {moving} by itself. "
                f"Write {kind}(..., {column}={value.subs(symbol, 0)}), and give {symbol} as part "
                "of q. If it is a constant, give it another name, such as l1 or beta."
            )


def _is_joint_variable(name: str, joint: int, column: str, *, slides: bool) -> bool:
    if not (match := _VARIABLE.fullmatch(name.translate(_TO_PLAIN).lower())):
        return False
    letter, number = match.groups()
    is_moving = column == ("d" if slides else "theta")
    is_own = number == str(joint)
    if letter == "q":
        return is_moving or is_own
    if letter == "d":
        return slides and is_moving and (is_own or not number)
    if letter in ("theta", "th", "θ"):  # But θ₀ is a usual name for an offset.
        return not slides and (is_own or (is_moving and number != "0"))
    return not slides and is_moving and is_own
