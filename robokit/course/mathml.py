"""LaTeX as MathML, which browsers typeset without a script or a network."""

import re
from html import escape
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

# What the converter does not know, and what it knows that does the same.
_SAME = {
    r"\begin{aligned}": r"\begin{array}{rl}",
    r"\end{aligned}": r"\end{array}",
    r"\displaystyle": "",
}
_FENCES = {
    "&#x0005B;&#x0005D;": "square",
    "&#x00028;&#x00029;": "round",
    "&#x0007C;&#x0007C;": "bars",
}


def mathml(latex: str, *, block: bool = True) -> str:
    for old, new in _SAME.items():
        latex = latex.replace(old, new)
    try:
        math = convert_to_element(latex.strip().strip("$"), display="block" if block else "inline")
    except Exception:  # The converter's errors share no base class.
        return f'<code class="not-typeset">{escape(latex)}</code>'
    for parent in math.iter():
        _draw_fences_with_css(parent)
        _tidy_operators(parent)
    # The converter writes its symbols as character references, and nothing else is markup.
    return re.sub(r"&amp;(#x[0-9A-Fa-f]+;)", r"&\1", tostring(math, encoding="unicode"))


def markdown_with_mathml(source: str) -> str:
    return MarkdownWithMath(renderer=_Renderer(escape=False, exclude_anchor_links=True)).render(
        source
    )


class _Renderer(IPythonRenderer):
    def block_math(self, body: str) -> str:
        return mathml(body)

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def inline_math(self, body: str) -> str:
        return mathml(body, block=False)


def _draw_fences_with_css(parent: Element) -> None:
    """A bracket grows round a matrix only with a maths font, and not every machine has one."""
    children = list(parent)
    for left, table, right in zip(children, children[1:], children[2:], strict=False):
        fence = _FENCES.get(f"{left.text}{right.text}")
        if fence and table.tag == "mtable":
            table.set("class", fence)
            parent.remove(left)
            parent.remove(right)


def _tidy_operators(parent: Element) -> None:
    """Leave a thin space round sin, cos and det, which MathML would run into their neighbours."""
    for child in parent:
        if child.tag in ("mi", "mo") and re.fullmatch(r"[a-z]{3,}2?", child.text or ""):
            child.tag = "mo"
            child.attrib |= {"lspace": "0.12em", "rspace": "0.12em"}
