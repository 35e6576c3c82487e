"""Draw grey lines and labels as a TikZ picture, for a paper in LaTeX."""

from collections.abc import Sequence

from robokit.engine.scalars import Array
from robokit.views.shapes import Line, Text

_POINTS_A_PIXEL = 0.56  # Labels are then the size of the text round them.


def to_tikz(shapes: Sequence[Line | Text]) -> str:
    """Write single lines in greys such as "#aaa", and centred labels that have their LaTeX."""
    return "\n".join(
        [
            rf"\begin{{tikzpicture}}[x={_points(1)}, y={_points(-1)}, line cap=round, "
            r"line join=round, inner sep=0, font=\fontsize{10}{12}\selectfont]",
            *(_path(x) if isinstance(x, Line) else _node(x) for x in shapes),
            r"\end{tikzpicture}",
        ]
    )


def _path(line: Line) -> str:
    style = [f"draw={_grey(line.colour)}", f"line width={_points(line.width)}"]
    if line.fill:
        style.append(f"fill={_grey(line.fill)}")
    if line.dashed:
        steps = (f"{('on', 'off')[i % 2]} {_points(x)}" for i, x in enumerate(line.dashes))
        style.append(f"dash pattern={' '.join(steps)}")
    return rf"\path[{', '.join(style)}] {'--'.join(map(_place, line.points))};"


def _node(text: Text) -> str:
    return rf"\node at {_place(text.points)} {{${text.latex}$}};"


def _place(point: Array) -> str:
    return f"({point[0]:.1f},{point[1]:.1f})"


def _grey(colour: str | None) -> str:
    return f"black!{round(100 * (1 - int(colour[1], 16) / 15))}" if colour else "none"


def _points(pixels: float) -> str:
    return f"{pixels * _POINTS_A_PIXEL:.2f}pt"
