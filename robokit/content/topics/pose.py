"""From the link transforms to the tool's pose (lecture 00)."""

from robokit.arms.arm import Arm
from robokit.content.topics.shared.givens import OneQ
from robokit.content.topics.shared.link_transforms import (
    IDENTITY,
    add_links,
    add_products,
    has_base,
    in_plane,
    product,
)
from robokit.tutor.working.derivation import Derivation, Of, given, origin, rotation
from robokit.tutor.working.topic import Topic


def derive(work: Derivation, arm: Arm, *, q: OneQ = None) -> None:
    """Multiply the link transforms, and read off p and R."""
    work.put_in(q)
    add_links(work)
    add_products(work, shown=work.arm.n + 1)
    T = "T_0e"
    if has_base(work.arm):
        T, why = "T_we", "The base transform goes in front, to give the pose in the world."
        inputs = {"links": [Of("T_w0"), Of("T_0e")], "tool": IDENTITY}
        work.add(T, product, inputs, label="T_{we} = T_{w0} T_{0e}", why=why, kind="product")
    work.section("The tool's position and orientation")
    why = "The last column holds the position."
    work.add("p", given, {"value": Of(T, origin)}, label="p", why=why, rows=in_plane(work.arm))
    why = "The top left block holds the tool's axes, one in each column."
    work.add("R", given, {"value": Of(T, rotation)}, label="R", why=why, beside=True)
    work.result = work.aliases["T"] = T


TOPIC = Topic("The pose of the tool", "00", derive)
