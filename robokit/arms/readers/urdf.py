"""One chain out of a URDF robot: the joints from its root link to a tip."""

from collections import Counter
from reprlib import repr as brief
from xml.etree.ElementTree import Element

import numpy as np

from robokit.arms.arm import MAX_JOINTS, Arm
from robokit.arms.chain import Linkage
from robokit.arms.readers.urdf_joints import (
    XACRO,
    attribute_of,
    check_nothing_is_ignored,
    moving_joint,
    origin_of,
)
from robokit.arms.readers.xml_tree import parse_xml

MAX_LINKS = 1000

_DEFINITIONS = ("xacro:property", "xacro:arg", "xacro:macro")  # Unused, these add no joint.


def read_urdf(text: str, name: str, tip: str | None) -> Arm:
    """Build the arm that runs from a URDF robot's root link to `tip`."""
    robot = parse_xml(text)
    xacro = {element.tag for element in robot if element.tag.startswith("xacro:")}
    if xacro.difference(_DEFINITIONS) or (xacro and robot.find("joint") is None):
        raise ValueError(XACRO)  # Inside a link, xacro can change only how it looks.
    if robot.tag != "robot":
        raise ValueError(f"The outermost tag is {brief(robot.tag)}; expected URDF's <robot>.")
    tree = _Tree(robot)
    elements = tree.joints_to(tree.chosen_tip(tip))
    _check_uncoupled(elements, robot)

    joints, fixed = [], np.eye(4)  # `fixed` gathers the origins since the last joint that moves.
    for element in elements:
        try:
            check_nothing_is_ignored(element)
            fixed = fixed @ origin_of(element)
            if element.get("type") != "fixed":
                joints.append(moving_joint(element, fixed))
                fixed = np.eye(4)
        except ValueError as error:
            raise ValueError(f"Joint {element.get('name')!r}: {error}") from None
    if not 1 <= len(joints) <= MAX_JOINTS:
        raise ValueError(
            f"{len(joints)} joints move on the way to the tip; expected 1 to {MAX_JOINTS}. "
            f"The ends are: {tree.describe_ends()}."
        )
    return Arm(Linkage(tuple(joints), fixed + 0.0), name=robot.get("name") or name)


class _Tree:
    """Which link hangs from which."""

    def __init__(self, robot: Element) -> None:
        self.links = Counter(link.get("name", "") for link in robot.findall("link"))
        if not 1 <= self.links.total() <= MAX_LINKS:
            raise ValueError(f"There are {self.links.total()} links; expected 1 to {MAX_LINKS}.")
        [(commonest, times)] = self.links.most_common(1)
        if times > 1:
            raise ValueError(f"{times} links are named {commonest!r}; give each its own name.")
        self.above: dict[str, tuple[str, Element]] = {}
        for joint in robot.findall("joint"):
            parent, child = self._link(joint, "parent"), self._link(joint, "child")
            if child in self.above:
                raise ValueError(
                    f"Link {child!r} is the child of two joints, {joint.get('name')!r} and "
                    f"{self.above[child][1].get('name')!r}; expected a tree. Remove one."
                )
            self.above[child] = parent, joint

    def _link(self, joint: Element, role: str) -> str:
        name = attribute_of(joint, role, "link", "")
        if not name or name not in self.links:
            raise ValueError(
                f"Joint {joint.get('name')!r} has {name!r} for its {role}; expected "
                f'<{role} link="..."/> with the name of a <link>.'
            )
        return name

    def joints_to(self, link: str) -> list[Element]:
        joints: list[Element] = []
        while link in self.above:
            link, joint = self.above[link]
            joints.append(joint)
            if len(joints) > len(self.above):
                raise ValueError(f"The joints form a loop through link {link!r}; expected a tree.")
        return joints[::-1]

    def ends(self) -> dict[str, int]:
        """The links that carry no other, and how many joints move on the way to each."""
        parents = {parent for parent, _ in self.above.values()}
        return {
            link: sum(joint.get("type") != "fixed" for joint in self.joints_to(link))
            for link in [link for link in self.links if link not in parents] or self.links
        }

    def describe_ends(self) -> str:
        ends = sorted(self.ends().items(), key=lambda end: -end[1])
        listed = ", ".join(f"{link!r} ({n} joint{'s' * (n != 1)})" for link, n in ends[:20])
        return listed + (f" and {len(ends) - 20} more" if len(ends) > 20 else "")

    def chosen_tip(self, tip: str | None) -> str:
        if tip is None:
            moved = [link for link, joints in self.ends().items() if joints]
            if len(moved) > 1:
                raise ValueError(
                    "The robot branches, so say where the arm ends with tip=...: "
                    f"{self.describe_ends()}, or any link on the way to them."
                )
            return (moved or list(self.links))[0]
        if not isinstance(tip, str) or tip not in self.links:
            raise ValueError(
                f"tip is {tip!r}; expected the name of a link, such as {self.describe_ends()}."
            )
        return tip


def _leader(name: str, by_name: dict[str, Element]) -> str:
    """The joint that drives this one, through any number of <mimic>s; or else itself."""
    seen = set()
    while name in by_name and name not in seen:
        seen.add(name)
        name = attribute_of(by_name[name], "mimic", "joint", "") or name
    return name


def _check_uncoupled(chain: list[Element], robot: Element) -> None:
    by_name = {joint.get("name", ""): joint for joint in robot.findall("joint")}
    moving = [joint for joint in chain if joint.get("type") != "fixed"]
    leaders = [_leader(joint.get("name", ""), by_name) for joint in moving]
    for joint, leader in zip(moving, leaders, strict=True):
        mimicked = attribute_of(joint, "mimic", "joint", "")
        if mimicked and (leaders.count(leader) > 1 or by_name.get(mimicked) in moving):
            raise ValueError(
                f"Joint {joint.get('name')!r}: it mimics {mimicked!r}, which couples it to another "
                "in the same chain, and coupled joints are not supported. "
                "Choose a tip before it, or remove <mimic> to let it move on its own."
            )
