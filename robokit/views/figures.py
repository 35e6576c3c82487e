"""`plot`: the same picture as `explore`, standing still in Matplotlib axes."""

from functools import partial
from typing import TYPE_CHECKING, Any

from robokit.arms.arm import Arm
from robokit.arms.task import Rows
from robokit.engine.scalars import Values
from robokit.views.layer_lookup import Layers
from robokit.views.picture import Picture
from robokit.views.shapes import xy

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(
    arm: Arm,
    q: Values | None = None,
    *,
    ax: "Axes | None" = None,
    layers: Layers = (),
    rows: Rows = None,
    readout: bool | None = None,
    view: Values | None = None,
    zoom: float = 1,
    **options: Any,
) -> "Axes":
    """Draw `arm` at `q` in plain 2D axes, and return them. Layers are as for `explore`.

    For a planar arm the axes' data are metres in its plane, so `ax.plot(x, y)` draws on
    the picture. `readout` shows the numbers beside the arm; by default it is on in a new
    figure that has layers, and off in an `ax` of yours.

    >>> ax = rk.plot(rk.planar(1, 1), [0, 1], layers="ellipsoid")
    >>> marks = ax.plot(1, 1, "x")
    """
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes

    from robokit.views import panel, still
    from robokit.views.picture import CAPTION, GUTTER, STAGE

    if ax is not None and (not isinstance(ax, Axes) or ax.name != "rectilinear"):
        raise TypeError(f"ax is {ax!r}; expected one plain 2D Axes, as from plt.subplots().")
    picture = Picture(arm, q, layers, rows=rows, view=view, zoom=zoom, **options)
    usual = ax is None and bool(picture.layers) and picture.has_numbers
    picture.is_live, picture.size = False, STAGE
    picture.has_readout = usual if readout is None else readout
    if ax is not None:
        box = ax.get_position(original=True).transformed(ax.figure.transSubfigure)
        room = xy(box.width, box.height) * still.DPI / ax.figure.dpi
        taken = xy(picture.has_numbers * (GUTTER + panel.WIDTH), CAPTION)
        picture.size = (room - picture.has_readout * taken).clip(120)
    scene = picture.scene()
    if ax is None:
        figure = plt.figure(figsize=(scene.size[0] / still.DPI, scene.size[1] / still.DPI))
        ax = figure.add_axes((0, 0, 1, 1))
    still.draw(scene, ax, origin=picture.camera.origin, scale=picture.camera.scale)
    _describe(ax.figure.figure, scene.summary)
    return ax


def _describe(figure: Any, summary: str) -> None:
    """Make the key numbers the figure's text in a notebook, where a test can compare them."""
    if "_repr_mimebundle_" not in vars(figure):
        figure._repr_mimebundle_ = partial(_as_text, [])
    figure._repr_mimebundle_.args[0].append(summary)


def _as_text(summaries: list[str], **_: Any) -> dict[str, str]:
    return {"text/plain": "\n".join(summaries)}
