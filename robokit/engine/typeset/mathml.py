"""LaTeX as MathML, which browsers typeset without a script or a network."""

import re
from collections.abc import Iterable
from functools import lru_cache
from html import escape
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element

from robokit.engine.typeset.mathml_core import CLOSING, OPENING, RELATIONS, mend
from robokit.engine.typeset.prose import as_html
from robokit.engine.typeset.tex import ROW_GAP, simplify_tex

STYLESHEET = Path(__file__).parent / "maths.css"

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


@lru_cache(maxsize=4096)
def prose_html(text: str) -> str:
    """Write sentences that have maths between dollar signs."""
    return unbroken(as_html(text, mathml))


def unbroken(html: str) -> str:
    """Keep each formula on a line with the punctuation after it."""
    return _WITH_PUNCTUATION.sub(r'<span class="unbroken">\g<0></span>', html)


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
