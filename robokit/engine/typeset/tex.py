"""Put the TeX that Jupyter shows, and that latex2mathml misreads, in terms that it knows."""

import re
from collections.abc import Callable

# These start a \text{...} that stands for something else, and is found again in the MathML.
OPERATOR, ROW_GAP = "\ue000", "\ue001"

_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_ALIGNED = r"align(?:ed)?\*?|split|flalign\*?"
_CENTRED = r"gather(?:ed)?\*?|multline\*?"


def _text(found: re.Match[str]) -> str:
    r"""\text{if $x$} holds maths of its own."""
    parts = re.split(r"(?<!\\)\$", found[1])
    parts[::2] = [rf"\text{{{words}}}" if words else "" for words in parts[::2]]
    return "{" + "".join(parts) + "}"


def _operator(found: re.Match[str]) -> str:
    name = re.sub(r"\\[a-z]+|[{}\s]", "", re.sub(r"\\[,; ]", "\0", found[1]))
    return rf"\text{{{OPERATOR}{name}}}".replace("\0", " ")


_REWRITES: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"(?<!\\)%.*", ""),
    (r"\\label\{[^}]*\}|\\(?:nonumber|notag|displaystyle)(?![a-zA-Z])", " "),
    (r"\\(?:begin|end)\{(?:equation\*?|displaymath)\}", ""),
    (r"\\tag\*?" + _GROUP, r"\\qquad\\text{(\1)}"),
    (r"\\(?:text|textrm|mbox)\s*" + _GROUP, _text),
    (r"\\operatorname\*?\s*" + _GROUP, _operator),
    (r"\\mathrm\s*(?:\{([a-zA-Z]+)\}| ([a-zA-Z]))", r"\\text{\1\2}"),
    (r"\\textcolor(\{\w+\})" + _GROUP, r"{\\color\1 \2}"),
    (r"\\\\\*?\[\s*(-?[\d.]+)\s*([a-z]{2})\s*\]", rf"\\\\ \\text{{{ROW_GAP}\1\2}}"),
    (rf"\\begin\{{(?:{_ALIGNED})\}}", r"\\begin{array}{rlrlrlrl}"),
    (rf"\\begin\{{(?:{_CENTRED})\}}", r"\\begin{array}{c}"),
    (r"\\begin\{eqnarray\*?\}", r"\\begin{array}{rcl}"),
    (rf"\\end\{{(?:{_ALIGNED}|{_CENTRED}|eqnarray\*?)\}}", r"\\end{array}"),
    # In a group, a matrix and its brackets take a power as one.
    (r"\\begin\{[pbBvV]matrix\}", r"{\g<0>"),
    (r"\\end\{[pbBvV]matrix\}", r"\g<0>}"),
]


def simplify_tex(latex: str) -> str:
    """Rewrite LaTeX in the terms that latex2mathml knows."""
    latex = latex.strip().strip("$")
    for pattern, replacement in _REWRITES:
        latex = re.sub(pattern, replacement, latex)
    return latex
