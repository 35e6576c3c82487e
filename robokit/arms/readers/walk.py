"""An arm from a walk along it, such as  Rz(q1) Tz(h) Ry(-q2) Tx(l2) Tx(q3).

Each move turns about, or slides along, an axis of the current frame. Nothing is run as code.
"""

import math
import re
from collections.abc import Iterator
from fractions import Fraction
from reprlib import repr as brief
from typing import Any, NamedTuple

import numpy as np

from robokit.arms.chain import Joint, Linkage
from robokit.arms.readers.cells import (
    BARE,
    METRES,
    RADIANS,
    UNITS,
    Sum,
    parse_cell,
    snapped,
    tidied,
)
from robokit.engine.scalars import Array, exact_angle
from robokit.engine.simplify import simplify
from robokit.transforms import frame_along, rot_x, rot_y, rot_z, transform

MAX_CHARACTERS = 20_000
_LARGEST_ANGLE = 6.3  # One turn, rounded up. A larger one with no unit is likely in degrees.
_TURNS = {"x": rot_x, "y": rot_y, "z": rot_z}
# Rz(, R_z(, Rotz(, Rot(z, and the same with T, D or Trans.
_START = r"(?P<kind>rot|r|transl?|t|d)_?(?:(?P<axis>[xyz])\s*\(|\s*\(\s*(?P<first>[xyz])\s*,)"
_MOVE = re.compile(rf"(?i){_START}(?P<amount>(?:[^()]|\([^()]*\))*)\)")
_BETWEEN = re.compile(r"(?i)(?:[\s,;*@.→]|->|then|cdot)*")
_NUMBER_OR_NAME = re.compile(r"[0-9.]+(?:[eE][-+]?[0-9]+)?|[^\W\d_]\w*")
_JOINT = re.compile(r"(?i)q_?([0-9]*)")


class WalkMove(NamedTuple):
    """One move of a walk. Its amount is `constant`, plus `sign` times its joint's variable."""

    turns: bool
    axis: str
    constant: Any
    sign: int  # 0 if the move has no joint.


def is_walk(text: str) -> bool:
    """Say whether the text starts as a walk does, and not as a table."""
    plain = tidied(text)
    return "\n" not in plain or re.match(rf"(?i)\W*{_START}", plain) is not None


def read_walk(text: str, degrees: bool | None) -> Linkage:
    """Build the chain of a walk. Frame {i} is the walker's frame just after joint i."""
    moves: list[WalkMove] = []
    for match in _moves_in(text):
        try:
            moves.append(_move(match, 1 + sum(x.sign != 0 for x in moves), degrees))
        except ValueError as error:
            raise ValueError(f"Cannot read {brief(match[0])}: {error}.") from None
    if not any(move.sign for move in moves):
        raise ValueError("The walk has no joint; expected q1, q2, … as in 'Rz(q1) Tx(l) Tx(q2)'.")

    is_exact = not all(isinstance(move.constant, float) for move in moves)
    joints: list[Joint] = []
    T = np.eye(4, dtype=int)
    for turns, axis, constant, sign in moves:
        direction = np.eye(3, dtype=int)["xyz".index(axis)]
        if sign:
            R = transform(rotation=frame_along(sign * direction))  # Its z is the joint's axis.
            theta, d = (sign * constant + 0, 0.0) if turns else (0.0, sign * constant + 0)
            name = f"joint {len(joints) + 1}"
            joints.append(Joint(name, not turns, simplify(T @ R), R.T, theta, d))
            T = np.eye(4, dtype=int)
        elif turns:
            T = T @ transform(rotation=_rotation(axis, constant, is_exact))
        else:
            T = T @ transform(translation=direction * constant)
    return Linkage(tuple(joints), simplify(T + 0.0 if T.dtype != object else T))


def _moves_in(text: str) -> Iterator[re.Match[str]]:
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"The walk is over the limit of {MAX_CHARACTERS:,} characters.")
    rest = tidied(text)
    while rest := _BETWEEN.sub("", rest, count=1):
        if not (match := _MOVE.match(rest)):
            raise ValueError(
                f"Cannot read {brief(rest)}; expected a turn Rx, Ry or Rz, or a slide Tx, Ty or "
                "Tz, with its amount in brackets, as in 'Rz(q1) Tx(l1) Ry(q2 + 90°)'."
            )
        yield match
        rest = rest[match.end() :]


def _move(match: re.Match[str], joint: int, degrees: bool | None) -> WalkMove:
    """Read one move. `joint` is the number of the next joint."""
    turns, terms = match["kind"][0] in "rR", _terms(match["amount"])
    variables = {x: found[1] for x in terms if (found := _JOINT.fullmatch(x))}
    if variables and [*variables.values()] != [str(joint)]:
        raise ValueError(f"expected q{joint} next, since joints count from the base, once each")
    if turns and any(re.fullmatch(r"(?i)(?:theta|th|θ)_?[1-9]\d*", x) for x in terms):
        raise ValueError(f"write q{joint} for a joint, or a name such as beta for a fixed angle")
    sign = sum(terms.pop(x) for x in variables)
    if variables and abs(sign) != 1:
        raise ValueError(f"expected q{joint} or -q{joint}; geared joints are not supported")
    axis = (match["axis"] or match["first"]).lower()
    return WalkMove(turns, axis, _constant(terms, turns, degrees), int(sign))


def _terms(amount: str) -> Sum:
    """Read a sum. A table's cell allows only short names, so each name is swapped for one."""
    amount = re.sub(r"\b(?:np|numpy|math|sp|sympy)\.|\(t\)", "", amount)
    amount = re.sub(r"(?<=\b0),(?=\d)|(?<=\d),(?=\d\d?\b)", ".", amount)  # Decimal commas.
    names: dict[str, str] = {}

    def shortened(match: re.Match[str]) -> str:
        word, before = match[0], amount[: match.start()].rstrip()
        is_unit = word.lower() in UNITS and re.search(r"[\w.)]$", before)
        if word[0] in "0123456789." or word.lower() in ("pi", "π") or is_unit:
            return word
        return names.setdefault(word, f"x{len(names)}")

    terms = parse_cell(_NUMBER_OR_NAME.sub(shortened, amount))
    in_full = {short: name for name, short in names.items()}
    return {in_full.get(key, key): value for key, value in terms.items()}


def _constant(terms: Sum, is_angle: bool, degrees: bool | None) -> Any:
    """Add up the terms: a float in radians or metres, or a SymPy expression."""
    if (METRES if is_angle else RADIANS) in terms:
        raise ValueError(f"expected {'an angle' if is_angle else 'a length'}")
    bare = terms.pop(BARE, 0.0)
    if is_angle and degrees is None and abs(bare) > _LARGEST_ANGLE:
        raise ValueError(f"an angle with no unit is in radians. For degrees, write {bare:g}°")
    if is_angle:
        number = snapped(terms.pop(RADIANS, 0.0) + (math.radians(bare) if degrees else bare))
    else:
        number = float(f"{terms.pop(METRES, 0.0) + bare:.15g}")
    if not terms:
        return number
    import sympy

    parts = [
        sympy.Rational(Fraction(k).limit_denominator(10**9)) * sympy.Symbol(name)
        for name, k in terms.items()
    ]
    return sympy.Add(exact_angle(number) if is_angle else number or 0, *parts)


def _rotation(axis: str, angle: Any, is_exact: bool) -> Array:
    """Give the rotation, with exact zeros at right angles."""
    if isinstance(angle, float) and angle / (math.pi / 2) % 1 == 0:
        return np.rint(_TURNS[axis](angle)).astype(int)
    return np.array(_TURNS[axis](exact_angle(angle) if is_exact else angle))
