"""Colours by name, for light and dark pages. The first five joints' hues are Okabe and Ito's."""

from typing import SupportsIndex

# A joint's ink on a light page, its ink on a dark page, and the paint on its link.
_JOINTS = [
    ("#0067a3", "#5db8f0", "#3d95cc"),
    ("#c24f00", "#ff9150", "#e8803a"),
    ("#007d5b", "#3fd3a8", "#2fb38e"),
    ("#a8447e", "#eb9ccb", "#cc79a7"),
    ("#946500", "#f2c14e", "#edb437"),
    ("#5c2e14", "#cfa98c", "#94603f"),
    ("#617500", "#d3e875", "#9fb544"),
]


def joint_colour(joint: SupportsIndex) -> str:
    """The name of a joint's colour. Joints count from 0."""
    return f"joint{int(joint) % len(_JOINTS)}"


def _mix(colour: str, other: str, share: float) -> str:
    pairs = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return "#" + bytes(round(a + share * (b - a)) for a, b in pairs).hex()


def _with_solids(inks: dict[str, str], *, dark: bool) -> dict[str, str]:
    """Add each joint's ink, and the four tones in which a solid is painted."""
    paints = {"metal": "#8b949e" if dark else "#aab2bb"}
    for index, (on_light, on_dark, paint) in enumerate(_JOINTS):
        inks[joint_colour(index)] = on_dark if dark else on_light
        paints[joint_colour(index)] = paint
    for name, paint in paints.items():
        inks[f"{name}-lit"] = _mix(paint, "#ffffff", 0.3 if dark else 0.5)
        inks[f"{name}-body"] = _mix(paint, "#ffffff", 0 if dark else 0.15)
        inks[f"{name}-shade"] = _mix(paint, "#000000", 0.2 if dark else 0.12)
        inks[f"{name}-edge"] = _mix(paint, "#000000", 0.55)
        for tone in ("lit", "body", "shade", "edge"):
            inks[f"{name}-{tone}-faded"] = _mix(inks[f"{name}-{tone}"], inks["paper"], 0.55)
    for name in ("muted", "accent"):  # A ghost is pale all over, with a clear outline.
        for tone, share in {"lit": 0.93, "body": 0.87, "shade": 0.8, "edge": 0.3}.items():
            inks[f"{name}-{tone}"] = _mix(inks[name], inks["paper"], share)
    return inks


_NAMES = ("paper", "ink", "muted", "grid", "wash", "alert", "accent")
_ON_LIGHT = ("#ffffff", "#1b1f24", "#59636e", "#dde2e7", "#f1f4f7", "#c4162a", "#5b4bc4")
_ON_DARK = ("#111111", "#f0f3f6", "#aab4bf", "#343a41", "#22262b", "#ff8590", "#b3a8ff")
LIGHT = _with_solids(dict(zip(_NAMES, _ON_LIGHT, strict=True)), dark=False)
DARK = _with_solids(dict(zip(_NAMES, _ON_DARK, strict=True)), dark=True)
FADED: dict[str | None, str] = {
    name: f"{name}-faded" if f"{name}-faded" in LIGHT else name for name in LIGHT
}
