"""One sheet, written as SVG or as TikZ."""

import re
from html import escape

from robokit.views.exam.canvas import FONT_SIZE, Canvas, Stroke

_POINTS_A_PIXEL = 0.56  # Labels are then the size of the text round them.
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "_")


def as_svg(sheet: Canvas) -> str:
    low, high = sheet.bounds()
    width, height = round((high - low).real), round((high - low).imag)

    def place(point: complex) -> tuple[str, str]:
        return f"{round(point.real - low.real, 1):g}", f"{round(high.imag - point.imag, 1):g}"

    def line(stroke: Stroke) -> str:
        points = " ".join(",".join(place(x)) for x in stroke.points)
        style = f'stroke-width="{stroke.width:g}"'
        style += f' stroke="{_hex(stroke.grey)}"' if stroke.grey else ""
        style += "" if stroke.fill is None else f' fill="{_hex(stroke.fill)}"'
        style += f' stroke-dasharray="{" ".join(map(str, stroke.dashes))}"' * bool(stroke.dashes)
        return f'<polyline points="{points}" {style}/>'

    texts = [
        '<text x="{}" y="{}">{}</text>'.format(*place(x.centre - 4j), _spans(x.words.text))
        for x in sheet.labels
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        f'height="{height}"><rect width="100%" height="100%" fill="#fff"/>'
        '<g fill="none" stroke="#000" stroke-linecap="round" stroke-linejoin="round">'
        f"{''.join(map(line, sheet.strokes))}</g>"
        f'<g font-family="Times New Roman,Liberation Serif,serif" font-size="{FONT_SIZE}" '
        f'text-anchor="middle">{"".join(texts)}</g></svg>'
    )


def as_tikz(sheet: Canvas) -> str:
    def place(point: complex) -> str:
        return f"({point.real:.1f},{point.imag:.1f})"

    def line(stroke: Stroke) -> str:
        style = [f"draw={_mix(stroke.grey)}", f"line width={_points(stroke.width)}"]
        if stroke.fill is not None:
            style.append(f"fill={_mix(stroke.fill)}")
        if stroke.dashes:
            steps = (f"{('on', 'off')[i % 2]} {_points(x)}" for i, x in enumerate(stroke.dashes))
            style.append(f"dash pattern={' '.join(steps)}")
        return rf"\path[{', '.join(style)}] {'--'.join(map(place, stroke.points))};"

    scale = _points(1)
    return "\n".join(
        [
            rf"\begin{{tikzpicture}}[x={scale}, y={scale}, line cap=round, line join=round, "
            r"inner sep=0, font=\fontsize{10}{12}\selectfont]",
            *map(line, sheet.strokes),
            *(rf"\node at {place(x.centre)} {{${x.words.latex}$}};" for x in sheet.labels),
            r"\end{tikzpicture}",
        ]
    )


def _spans(text: str) -> str:
    """Letters in italics, and subscripts lowered."""
    spans, was_low = [], False
    for low, letters, rest in re.findall(r"([₀-₉]+|_[a-zA-Z0-9]+)|([^\W\d_₀-₉]+)|(.)", text):
        style = ' font-size="13"' * bool(low) + ' font-style="italic"' * bool(letters)
        if bool(low) != was_low:
            style += f' dy="{4 if low else -4}"'
        was_low = bool(low)
        shown = escape(low.translate(_PLAIN) + letters + rest.replace("-", "−"))
        spans.append(f"<tspan{style}>{shown}</tspan>" if style else shown)
    return "".join(spans).replace("> <", ">&#160;<")


def _hex(grey: float) -> str:
    return "#" + f"{round(15 * grey):x}" * 3


def _mix(grey: float) -> str:
    return f"black!{round(100 * (1 - grey))}"


def _points(pixels: float) -> str:
    return f"{pixels * _POINTS_A_PIXEL:.2f}pt"
