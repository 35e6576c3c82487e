"""Find the layers of content/layers by name, and make them with their options."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from robokit.engine.checks import check_option
from robokit.engine.package import content_names, load_content
from robokit.views.drawn_arm import DrawnArm
from robokit.views.layer import NAMED_LAYERS, Layer

Layers: TypeAlias = str | Sequence[str] | None

for _name in content_names("layers"):  # In the order of their names, and so of the chapters.
    load_content("layers", _name)
LAYERS = NAMED_LAYERS


def listing() -> list[str]:
    """Each layer's name, and its options."""
    return [f"{name} ({', '.join(_options(name))})".removesuffix(" ()") for name in LAYERS]


def make_layers(subject: DrawnArm, layers: Layers, options: Mapping[str, Any]) -> list[Layer]:
    """Each layer named, with whichever of the options it takes."""
    listed: Any = layers.replace(",", " ").split() if isinstance(layers, str) else layers
    names = list(listed) if isinstance(listed, Iterable) else [] if listed is None else [listed]
    for name in names:
        check_option("layer", name, LAYERS)
    names = list(dict.fromkeys(names))
    offered = dict.fromkeys(option for name in names for option in _options(name))
    for option in options:
        if option not in offered:
            raise TypeError(_unknown(option, list(offered)))
    return [
        LAYERS[name](subject, **{k: v for k, v in options.items() if k in _options(name)})
        for name in names
    ]


def _options(layer: str) -> list[str]:
    return list(LAYERS[layer].__init__.__kwdefaults__ or ())


def _unknown(option: str, offered: list[str]) -> str:
    owners = [repr(name) for name in LAYERS if option in _options(name)]
    cure = f" It belongs to the layer {' or '.join(owners)}: add that to layers." if owners else ""
    choices = ", ".join([*offered, "q", "layers", "rows", "view", "zoom"])
    return f"{option!r} is not an option here; with these layers the options are {choices}.{cure}"
