"""LaTeX as MathML, which browsers typeset without a script or a network."""

import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from robokit.staff.site.mathml_core import CLOSING, OPENING, RELATIONS, mend
from robokit.staff.site.tex import ROW_GAP, simplify_tex

STYLESHEET = Path(__file__).parent / "templates" / "maths.css"

_SHORT = 50  # Characters of TeX. A formula in a sentence is kept on one line up to this.
_WITH_PUNCTUATION = re.compile(r"\(?<math>(?:(?!</math>).)*</math>[.,;:?!)]+")


def mathml(latex: str, *, block: bool = True) -> str:
    """Convert LaTeX to MathML. What cannot be converted is shown as typed, in red."""
    as_typed = f'<code class="not-typeset">{escape(latex)}</code>'
    try:
        math = convert_to_element(simplify_tex(latex), display="block" if block else "inline")
    except Exception:  # The converter's errors share no base class.
        return as_typed
    mend(math)
    if any(re.match(r"\\[a-zA-Z]", x.text or "") for x in math.iter("mi")):
        return as_typed
    row = list(math[0] if len(math) == 1 and math[0].tag == "mrow" and not math[0].attrib else math)
    if block:
        return f'<span class="formula">{"<br>".join(map(_clauses, _lines(row)))}</span>'
    return _math(row) if len(latex) <= _SHORT else "".join(map(_math, _sides(row)))


def markdown_with_mathml(source: str) -> str:
    """Convert Markdown to HTML, with its formulas as MathML."""
    renderer = _Renderer(escape=False)
    return unbroken(MarkdownWithMath(renderer=renderer).render(source))


def unbroken(html: str) -> str:
    """Keep each formula on a line with the punctuation after it."""
    return _WITH_PUNCTUATION.sub(r'<span class="unbroken">\g<0></span>', html)


class _Renderer(IPythonRenderer):
    def heading(self, text: str, level: int, **_: object) -> str:
        """With the id that JupyterLab gives it, so that a link holds in both."""
        anchor = re.sub(r"<[^>]*>", "", text).replace(" ", "-").replace('"', "&quot;")
        return f'<h{level} id="{anchor}">{text}</h{level}>\n'

    def block_math(self, body: str) -> str:
        return mathml(body)

    def latex_environment(self, name: str, body: str) -> str:
        return mathml(rf"\begin{{{name}}}{body}\end{{{name}}}")

    def inline_math(self, body: str) -> str:
        return mathml(body, block=False)


# A browser never breaks a <math>. So a formula is written as several, and wraps between them.


def _lines(row: list[Element]) -> list[list[Element]]:
    lines: list[list[Element]] = [[]]
    for item in row:
        if item.get("linebreak") == "newline":
            lines.append([])
        elif not (item.text or "").startswith(ROW_GAP):
            lines[-1].append(item)
    return lines


def _clauses(line: list[Element]) -> str:
    r"""The parts that \quad and \qquad keep apart."""
    clauses: list[list[Element]] = [[]]
    for item in line:
        if item.tag == "mspace" and item.get("width") in ("1em", "2em"):
            clauses.append([])
        else:
            clauses[-1].append(item)
    written = ("".join(_math(x, displaystyle="true") for x in _sides(y)) for y in clauses if y)
    return "".join(f'<span class="clause">{clause}</span>' for clause in written)


def _sides(clause: list[Element]) -> list[list[Element]]:
    """Split before each relation that is outside all brackets."""
    sides: list[list[Element]] = [[]]
    depth = 0
    for item in clause:
        symbol = (item[0] if item.tag in ("msub", "msup") else item).text
        depth += (symbol in OPENING) - (symbol in CLOSING)
        if item.text in RELATIONS and not depth and sides[-1]:
            sides.append([])
        sides[-1].append(item)
    return sides


def _math(items: Iterable[Element], **attributes: str) -> str:
    math = Element("math", attributes)
    math.extend(items)
    return tostring(math, encoding="unicode", short_empty_elements=False)
