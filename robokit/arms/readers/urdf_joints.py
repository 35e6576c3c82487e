"""One <joint> of a URDF robot: where it is, its axis and its limits."""

import math
import re
import warnings
from reprlib import repr as brief
from xml.etree.ElementTree import Element

import numpy as np

from robokit.arms.chain import Joint
from robokit.arms.readers.cells import snapped
from robokit.engine.scalars import Array
from robokit.transforms import cross, inverse, rot_x, rot_y, rot_z, skew, transform

XACRO = "This is xacro, not yet URDF. Expand it first: xacro robot.urdf.xacro > robot.urdf"

_MOVING = ("revolute", "continuous", "prismatic")
_PLACING = {"origin": ("xyz", "rpy", "quat_xyzw"), "axis": ("xyz",)}
_SOUNDS_PLACING = re.compile(r"(?i)origin|axis|pose|pos|xyz|rpy|euler|quat\w*|rotation|translation")
_EXPECTED = {
    1: "a number",
    3: "three numbers with spaces between, as in 0 0 0.5",
    4: "four numbers with spaces between, as in 0 0 0 1",
}
_BULLET_UNLIMITED = [(1, -1), (0, -1)]


def check_nothing_is_ignored(joint: Element) -> None:
    """Refuse whatever was meant to place this joint, but is not how URDF says it."""
    if any(element.tag.startswith("xacro:") for element in joint.iter()):
        raise ValueError(XACRO)
    strays = [f"{x}=..." for x in joint.attrib if _SOUNDS_PLACING.fullmatch(x)]
    for part in joint:
        if part.tag not in _PLACING:
            if _SOUNDS_PLACING.fullmatch(part.tag):
                strays.append(f"<{part.tag}>")
            elif part.tag in ("parent", "child"):
                strays += [f"<{part.tag} {x}>" for x in part.attrib if _SOUNDS_PLACING.fullmatch(x)]
            continue
        if len(part) or (part.text or "").strip():
            strays.append(f"what is inside <{part.tag}>")
        for name, value in part.attrib.items():
            if name in _PLACING[part.tag] or not re.search(r"(?<![\w/])[0.]*[1-9]|\$[{(]", value):
                continue
            if (part.tag, name) == ("axis", "rpy"):  # Common in published files.
                _warn(joint, "<axis rpy> is not URDF, and is not read")
            else:
                strays.append(f"<{part.tag} {name}>")
    if strays:
        raise ValueError(
            f"{strays[0]} is not URDF, and would be ignored; expected <axis xyz=...> and "
            "<origin xyz=... rpy=...>, or quat_xyzw in place of rpy."
        )
    for tag in (*_PLACING, "limit"):
        if any(part.attrib != joint.findall(tag)[0].attrib for part in joint.findall(tag)[1:20]):
            _warn(joint, f"it has more than one <{tag}>, and only the first is read")


def moving_joint(element: Element, origin: Array) -> Joint:
    """Turn z onto the joint's axis, move, and turn back, which lands on the child link's frame."""
    kind = element.get("type")
    if kind not in _MOVING:
        raise ValueError(
            f"its type is {kind!r}; expected {', '.join(_MOVING)} or fixed. Make it fixed, "
            "or split it into joints that each have one degree of freedom."
        )
    aligned = _z_onto(_numbers(element, "axis", "xyz", "1 0 0"))
    name, limits = element.get("name", ""), _limits(element)
    return Joint(name, kind == "prismatic", origin @ aligned, inverse(aligned), limits=limits)


def origin_of(joint: Element) -> Array:
    """Return the transform that a joint's <origin> describes."""
    if attribute_of(joint, "origin", "quat_xyzw", ""):
        if attribute_of(joint, "origin", "rpy", ""):
            raise ValueError(
                "its <origin> has both rpy and quat_xyzw; expected one. Remove the other."
            )
        R = _rotation(_numbers(joint, "origin", "quat_xyzw", "0 0 0 1"))
    else:
        roll, pitch, yaw = map(snapped, _numbers(joint, "origin", "rpy", "0 0 0"))
        R = rot_z(yaw) @ rot_y(pitch) @ rot_x(roll)
    return transform(rotation=R, translation=_numbers(joint, "origin", "xyz", "0 0 0"))


def _rotation(quaternion: list[float]) -> Array:
    """Files round a quaternion, so it is first made of length 1."""
    if not any(quaternion):
        raise ValueError("its quat_xyzw is 0 0 0 0; expected a rotation, such as 0 0 0 1.")
    *e, eta = np.array(quaternion) / math.hypot(*quaternion)
    R = np.eye(3) + 2 * eta * skew(e) + 2 * skew(e) @ skew(e)
    return np.where(np.abs(R - R.round()).max() < 5e-10, R.round(), R)


def _z_onto(axis: list[float]) -> Array:
    """A frame whose z is the axis. For an axis along x, y or z its entries are 0 and ±1."""
    if not any(axis):
        raise ValueError("its axis is 0 0 0; expected a direction, such as 0 0 1.")
    z = np.array(axis) / math.hypot(*axis)
    y = cross(z, np.eye(3)[(np.abs(z).argmax() + 1) % 3])
    y /= np.linalg.norm(y)
    return transform(rotation=np.column_stack([cross(y, z), y, z]))


def _limits(joint: Element) -> tuple[float, float]:
    if joint.get("type") == "continuous" or joint.find("limit") is None:
        return -math.inf, math.inf
    [low], [high] = (_numbers(joint, "limit", end, "0") for end in ("lower", "upper"))
    if low > high:  # How Bullet says that there is no limit.
        if (low, high) not in _BULLET_UNLIMITED:
            _warn(joint, f"lower is {low:g} and upper is {high:g}, which is read as no limit")
        return -math.inf, math.inf
    if not low <= high or low == math.inf or high == -math.inf:
        raise ValueError(f"its limits are {low:g} and {high:g}; expected lower, then upper.")
    return low, high


def _numbers(joint: Element, tag: str, attribute: str, default: str) -> list[float]:
    text, count = attribute_of(joint, tag, attribute, default), len(default.split())
    try:
        numbers = [float(word) for word in text.split()]
    except ValueError:
        numbers = []
    if len(numbers) != count or not (tag == "limit" or all(map(math.isfinite, numbers))):
        expected = _EXPECTED[count]
        raise ValueError(f"<{tag} {attribute}> is {brief(text)}; expected {expected}.")
    return numbers


def attribute_of(joint: Element, tag: str, attribute: str, default: str) -> str:
    """Return an attribute of a joint's child element, or the default."""
    element = joint.find(tag)
    text = default if element is None else element.get(attribute, default)
    if "${" in text or "$(" in text:
        raise ValueError(f"<{tag} {attribute}> is {brief(text)}. {XACRO}")
    return text


def _warn(joint: Element, problem: str) -> None:
    warnings.warn(f"Joint {joint.get('name')!r}: {problem}.", stacklevel=5)
