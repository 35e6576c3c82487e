"""Draw a scene as SVG, for the live view. Colours are CSS variables, so themes need no redraw."""

from base64 import b64encode
from html import escape
from io import BytesIO

from robokit.views.palette import DARK, LIGHT
from robokit.views.shapes import Disc, Line, Scene, Shading, Shape, Text, shading_pixels, xy


def to_svg(scene: Scene) -> str:
    (width, height), (stage_width, stage_height) = scene.size, scene.stage_size
    grips = [
        f'<circle data-grip="{name}" cx="{x:.1f}" cy="{y:.1f}" r="20" fill="transparent"/>'
        for name, (x, y) in scene.grips.items()
    ]
    return "".join(
        [
            f'<svg viewBox="0 0 {width:g} {height:g}" role="img" '
            f'aria-label="{escape(scene.summary)}">',
            f'<svg width="{stage_width:g}" height="{stage_height:g}">',
            '<rect data-grip="stage" width="100%" height="100%" fill="transparent"/>',
            *map(_element, scene.stage),
            _text(Text(xy(stage_width - 6, 12), scene.hint, "muted", 13, "end", halo=True)),
            *grips,
            "</svg>",
            *map(_element, scene.readout),
            "</svg>",
        ]
    )


def theme_css() -> str:
    light, dark = ("".join(f"--{k}:{v};" for k, v in theme.items()) for theme in (LIGHT, DARK))
    dark_page = ':is([data-jp-theme-light="false"], .vscode-dark)'
    return f".robokit{{{light}}} {dark_page} .robokit{{{dark}}}"


def _element(shape: Shape) -> str:
    if isinstance(shape, Line):
        runs = shape.points.reshape(-1, *shape.points.shape[-2:])
        run = "M" + "%.1f %.1f " * runs.shape[1] + ("Z" if shape.fill else "")
        path = (run * len(runs)) % tuple(runs.ravel().tolist())
        dashes = ' stroke-dasharray="6 6"' if shape.dashed else ""
        return f'<path d="{path}"{_paint(shape)}{dashes}/>'
    if isinstance(shape, Disc):
        x, y = shape.points
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{shape.radius:.1f}"{_paint(shape)}/>'
    return _text(shape) if isinstance(shape, Text) else _image(shape)


def _paint(shape: Line | Disc) -> str:
    style = f"fill:var(--{shape.fill})" if shape.fill else "fill:none"
    if shape.colour:
        style += f";stroke:var(--{shape.colour});stroke-width:{shape.width:.1f}"
    if shape.opacity < 1:
        style += f";opacity:{shape.opacity:.2f}"
    return f' style="{style}"' + (f' data-role="{shape.role}"' if shape.role else "")


def _text(text: Text) -> str:
    x, y = text.points
    classes = text.anchor + " bold" * text.bold + " halo" * text.halo
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * text.size:.1f}" font-size="{text.size:.1f}" '
        f'class="{classes}" style="fill:var(--{text.colour})">{escape(text.text)}</text>'
    )


def _image(shading: Shading) -> str:
    from matplotlib.image import imsave

    png = BytesIO()
    imsave(png, shading_pixels(shading), format="png", origin="upper")
    (left, top), (right, bottom) = shading.points
    return (
        f'<image x="{left:.1f}" y="{top:.1f}" width="{right - left:.1f}" '
        f'height="{bottom - top:.1f}" preserveAspectRatio="none" '
        f'href="data:image/png;base64,{b64encode(png.getvalue()).decode()}"/>'
    )
