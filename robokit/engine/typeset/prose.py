"""Write text that has paragraphs and $maths$ as HTML, LaTeX or Markdown."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from html import escape

from robokit.engine.typeset.letters import GREEK, LOW_DIGITS

_MARKUP = re.compile(r"\$\$(.+?)\$\$|\$(.+?)\$|(\n\s*\n)", re.DOTALL)
_SPECIAL = {x: f"\\{x}" for x in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
}
_SIGNS = {"×": r"\times", "−": "-", "±": r"\pm", "°": r"^\circ", "≤": r"\le", "≥": r"\ge"}
_SIGNS |= {"·": r"\cdot", "²": "^2", "³": "^3", "≠": r"\ne", "∞": r"\infty", "≈": r"\approx"}
_SIGNS |= {letter: f"\\{name}" for name, letter in GREEK.items()}
_SIGNS |= {low: f"_{digit}" for digit, low in enumerate(LOW_DIGITS)}


def listed(items: Iterable[object], word: str = "and") -> str:
    """Join one or more items as "a, b and c"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} {word} {last}" if others else last


def for_mathjax(maths: str, *, block: bool) -> str:
    """Mark up one formula for MathJax, on its own line if `block`."""
    return rf"\[{escape(maths)}\]" if block else rf"\({escape(maths)}\)"


def as_html(text: str, maths: Callable[..., str] = for_mathjax) -> str:
    """Write text as HTML. The function `maths` writes each formula."""
    forms: list[Callable[[str], str]] = [
        lambda x: maths(x, block=True),
        lambda x: maths(x, block=False),
        lambda _: '<span style="display:block;height:0.5em"></span>',
    ]
    return _rewritten(text, escape, forms)


def as_latex(text: str) -> str:
    """Write text as LaTeX, with its special characters escaped."""
    forms: list[Callable[[str], str]] = [
        lambda x: rf"\fitted{{{in_maths(x)}}}",
        lambda x: f"${in_maths(x)}$",
        lambda x: x,
    ]
    return _rewritten(text, _in_words, forms)


def as_markdown(text: str) -> str:
    """Write text as Markdown, with its special characters escaped."""
    forms: list[Callable[[str], str]] = ["$${}$$".format, "${}$".format, lambda x: x]
    return _rewritten(text, lambda x: re.sub(r"[*_`<\\]", lambda y: f"&#{ord(y[0])};", x), forms)


def latex_text(text: str) -> str:
    """Escape any text for LaTeX. A letter that the font lacks is printed as its code."""
    letters = " ".join(unicodedata.normalize("NFC", text).split())
    return "".join(_letter(x) for x in letters if unicodedata.category(x)[0] != "C")


def _letter(x: str) -> str:
    return _SPECIAL.get(x, x) if x.isascii() else rf"\letter{{{x}}}{{{ord(x):04X}}}"


def _in_words(text: str) -> str:
    words = (rf"\ensuremath{{{{}}{_SIGNS[x]}}}" if x in _SIGNS else _letter(x) for x in text)
    return re.sub(r"(?<=\s)'", "`", "".join(words))  # An opening quote.


def in_maths(maths: str) -> str:
    """Replace the Unicode signs in a formula with LaTeX commands."""
    return "".join(rf"\ensuremath{{{_SIGNS[x]}}}" if x in _SIGNS else x for x in maths)


def _rewritten(text: str, words: Callable[[str], str], forms: list[Callable[[str], str]]) -> str:
    pieces, turn = _MARKUP.split(text.strip()), [words, *forms]
    return "".join(turn[i % len(turn)](x) for i, x in enumerate(pieces) if x)
