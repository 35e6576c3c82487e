"""What an explorer leaves in a notebook or on a page.

In JupyterLab a cell gets two outputs: a still, and then the widget. A saved widget dies with
its kernel, so the still brings the two rules that show whichever of them is worth seeing.
"""

from base64 import b64encode
from collections.abc import Iterable, Mapping
from copy import deepcopy
from html import escape
from importlib.resources import files
from typing import Any, TypeVar

from robokit.engine.scalars import Array
from robokit.views.description import NotPortableError, describe
from robokit.views.picture import Picture
from robokit.views.svg import theme_css, to_svg

WIDGET = "application/vnd.jupyter.widget-view+json"
_ONE_OR_THE_OTHER = (
    ".jp-OutputArea-child:has(.robokit-still):has(+ * .robokit),"
    ".jp-OutputArea-child:has(.robokit-still) + :not(:has(.robokit)){display:none!important}"
)
Output = TypeVar("Output", bound=Mapping[str, Any])


def script() -> str:
    """Read the explorer's JavaScript."""
    return (files("robokit.views") / "explorer.js").read_text("utf-8")


def stylesheet() -> str:
    """Give the explorer's CSS, with the colours of both themes."""
    return theme_css() + (files("robokit.views") / "explorer.css").read_text("utf-8")


def inert(frame: Mapping[str, Any]) -> str:
    """A frame's picture with no controls, for a page to show until its script has run."""
    return f'<div class="robokit"><div class="robokit-layout" inert>{frame["picture"]}</div></div>'


def still_output(
    picture: Picture, poses: Mapping[str, Array] | None, name: str
) -> tuple[dict[str, str], dict[str, Any]]:
    """Give a still picture's output data and metadata. The widget finds it by class `name`."""
    scene = picture.scene()
    # An image, since a notebook that is not trusted loses any SVG that is written inline.
    source = "data:image/svg+xml;base64," + b64encode(to_svg(scene).encode()).decode()
    data = {
        "text/plain": scene.summary,
        "text/html": f'<div class="robokit-still {name}"><style>{_ONE_OR_THE_OTHER}</style>'
        f'<img src="{source}" alt="{escape(scene.summary)}" style="max-width:100%">'
        "<br><small>Run this cell to make the picture move.</small></div>",
    }
    try:
        from robokit.views.still import to_png
    except ImportError:  # There is no Matplotlib in a browser's Python.
        pass
    else:
        data["image/png"] = b64encode(to_png(scene)).decode()  # GitHub shows this one.
    try:
        return data, {"robokit": {"explorer": describe(picture, poses)}}
    except NotPortableError as reason:
        return data, {"robokit": {"still_because": str(reason)}}


def as_stored(outputs: Iterable[Output]) -> list[Output]:
    """A cell's outputs with no widgets, and with each explorer's picture just once."""
    kept = []
    for output in map(deepcopy, outputs):
        data = output.get("data", {})
        if "robokit" in output.get("metadata", {}) and "image/png" in data:
            data.pop("text/html", None)
        if data.pop(WIDGET, None) is None or data:
            kept.append(output)
    return kept
