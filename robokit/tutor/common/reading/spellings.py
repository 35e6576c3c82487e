"""Rewrite typed maths in one plain spelling, whichever keyboard or program it came from."""

import math
import re
import unicodedata
from collections.abc import Callable

from robokit.tutor.common.notation import Notation, in_ascii

JOIN = "\x1f"  # It separates two words, but is no space that the student typed.

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀ", "0123456789-T")
_SIGNS = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("·⋅×•∗∙", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("º˚ᵒ", "°")
    | dict.fromkeys("′’‘`´", "'")
    | dict.fromkeys("⎡⎢⎣⎛⎜⎝⟨【", "[")
    | dict.fromkeys("⎤⎥⎦⎞⎟⎠⟩】", "]")
    | dict.fromkeys("\u200b\u200e\u200f\ufeff\u2061\u2062", "")  # These cannot be seen.
    | {"、": ",", "。": ".", "\t": "  ", "\r": "\n", "≤": "<=", "≥": ">=", "⩽": "<=", "≈": "="}
    | {"或": " or ", "和": " and ", "且": " and ", "∨": " or ", "∧": " and ", "度": "°"}
    | {"⇒": " so ", "→": " so ", "∴": " so ", "∈": " in ", "≡": "=", "⊤": "T"}
)
_ONE_TOKEN = r"(\d|\\[a-zA-Z]+|[a-zA-Z])"
_LATEX: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"\\\[(\w+)\]", lambda x: x[1].lower()),  # Mathematica's Greek letters.
    (r"\\begin\{(?:[bpB]?matrix|smallmatrix|array\}\{[lcr| ]*)\}", "["),
    (r"\\end\{(?:[bpB]?matrix|smallmatrix|array)\}", "]"),
    (r"\\\\(?:\[\d+\w\w\])?", ";"),
    (r"(?:\^\s?\{?\\circ\}?|\\degree)", "°"),
    (r"\\[dt]frac", r"\\frac"),
    (rf"\\frac\s?{_ONE_TOKEN}\s?{_ONE_TOKEN}", r"\\frac{\1}{\2}"),
    (rf"\\frac\s?{_ONE_TOKEN}(?=\s?\{{)", r"\\frac{\1}"),
    (r"\\(?:operatorname\*?|math[a-z]{2}|textrm|text|boldsymbol|vec|hat)\s?\{([^{}]*)\}", r" \1"),
    (r"atan_?\{?2\}?", "atan2"),
    (r"\\dot\s*(?:\{\\?(\w+)\}|\\?([a-z]+))", rf"{JOIN}\1\2dot"),
    (r"_\{\\?(\w+)\}", rf"_\1{JOIN}"),
    (
        r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|boxed|hline|q?quad|[,;:! ()\[\]])(?![a-z])|\$",
        JOIN,
    ),
    (r"\\[,;:! ]", JOIN),
]
_COMMANDS = {"cdot": "*", "times": "*", "div": "/", "pm": "±", "mp": "∓", "approx": "=", "top": "T"}
_COMMANDS |= {"le": "<=", "leq": "<=", "ge": ">=", "geq": ">=", "lor": " or ", "land": " and "}
_COMMANDS |= {"lbrack": "[", "rbrack": "]", "lbrace": "{", "rbrace": "}", "intercal": "T"}
_COMMANDS |= {"langle": "[", "rangle": "]", "lvert": "|", "rvert": "|", "vert": "|", "prime": "'"}
_COMMANDS |= {"Rightarrow": " so ", "implies": " so ", "in": " in ", "varphi": f"{JOIN}phi"}
_COMMANDS |= {"vartheta": f"{JOIN}theta", "exponentialE": "e"}
_UNITS_ABROAD = {
    "рад": "rad",
    "弧度": "rad",
    "с": "s",
    "秒": "s",
    "м": "m",
    "米": "m",
    "Н": "N",
    "牛": "N",
}
_PLAIN: list[tuple[str, str | Callable[[re.Match[str]], str]]] = [
    (r"\*\*", "^"),
    (r"(?<=[a-z]\d)\^?\*(?= *(?:[,;\])\n]|\Z))", ""),  # Spong marks a joint variable with a star.
    (r"(?<!\d)\.(?=[*/^']|T\b)", ""),  # MATLAB's .* and .', and NumPy's .T
    (r"(?<=[ijk])\N{COMBINING CIRCUMFLEX ACCENT}|(?<=[ijk])[-_ ]?hat\b", ""),
    (r"(?:^|(?<=[=;] )|(?<=[=;]))<([^<>=]*,[^<>=]*)>", r"[\1]"),
    (r"(?<=[)\]]) *& *(?=[(\[])", " and "),
    (r",? *\b(?:i\.e\.|that is|hence|therefore|thus|giving)(?!\w),?", " so "),
    (r"\b(a|arc)?(sen|tg)(?=[ (])", lambda x: (x[1] or "") + {"sen": "sin", "tg": "tan"}[x[2]]),
    (r"(?<![а-я])(?:рад|[смН])(?![а-я])|弧度|[米秒牛]", lambda x: _UNITS_ABROAD[x[0]]),
    (r"\+/?-(?=\s?[\w(√])(?<![\w)]\+-)(?<![\w)] \+-)|\+/-", "±"),
    (r"=>|->", " so "),
    (r"&&", " and "),
    (r"(?<=[)\]\d]) +(?:ou|oder|или)(?= )", " or "),
    (r"(?i)\A\s*(?:e\.g\.|for example)[,:]?", ""),
    (r"\|\|", " or "),
    (r"(?<![<>])(?::=|={2,3}|~=?(?=\s?[-\d]))", "="),
    (r"√", f"{JOIN}sqrt{JOIN}"),
    (r"(sqrt|ln|log)(?=\d)", rf"\1{JOIN}"),
    (r"(?<=[a-z])(_?\d)'", r"\1dot"),
    (r"(?<=[)\]])(?:\^?(?:\{'\}|')|\^?[Tt](?![\w(]))", "^T"),
    (r"(?i)\s?(?:°|(?<![a-z])deg(?:ree)?s?\b)", f"{JOIN}deg"),
    (r"(?<=deg)(?=\w)", JOIN),
    (r"(?i)\b(sin|cos|tan)\s?\^\s?(?:[({]\s?-1\s?[)}]|-1(?!\d))", rf"a\1{JOIN}"),
    (r"\b(?:sp|np|sym|sympy|numpy|math)\.", ""),
    (r"\b(?:Matrix|array|float64|int64)(?=\()|, dtype=\w+", ""),
    (r"(?i)\b(or|and|so|in|to|where|with|then)\b", r" \1 "),
    (r"(?<=[^.\s])\s?\.\s*\Z", ""),  # A final full stop.
]


def normalised(text: str) -> str:
    """Return the same maths in ASCII, apart from ± and ∓. Its lines and spaces are kept."""
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+|ᵀ", lambda x: f"^({x[0].translate(_RAISED)})", text)
    text = re.sub("(\\d{0,20})([¼-¾⅐-⅞])", _mixed_number, text)
    text = in_ascii(text.translate(_SIGNS)).translate(_SIGNS)
    text = re.sub(" {3,}", "  ", text)  # Patterns would be slow on a long run of spaces.
    if "\\" in text or "_{" in text or "$" in text:
        text = text.replace("&", ",")
        for pattern, replacement in _LATEX:
            text = re.sub(pattern, replacement, text)
        text = re.sub(r"\\([a-zA-Z]*)", lambda x: _COMMANDS.get(x[1], JOIN + x[1]), text)
    for pattern, replacement in _PLAIN:
        text = re.sub(pattern, replacement, text)
    lines = [x.strip(f" {JOIN}") for x in text.splitlines() if x.strip(f" {JOIN}")]
    if len(lines) > 1:  # As a matrix is printed: between bars, or with empty rows for spacing.
        lines = [re.sub(r"^\|([^|]*)\|$", r"[\1]", x) for x in lines]
        lines = [x for x in lines if not re.fullmatch(r"\[ +\]", x)]
    text = re.sub(r"\|([^|\n]+)\|", rf"{JOIN}abs(\1)", "\n".join(lines))
    return re.sub(r"(?i) (or|and|so|in|to|where|with|then) ", lambda x: x[0].lower(), text)


def _mixed_number(match: re.Match[str]) -> str:
    """Write 2½ as (2+1/2)."""
    return f"({match[1] or 0}+{unicodedata.normalize('NFKD', match[2])})"


_SCALES = {"mm": 1e-3, "cm": 1e-2, "km": 1e3, "ms": 1e-3, "kN": 1e3}
_NAME = (
    r"(?:[mck]m|ms|k?Nm?|rads?|radians?|sec(?:ond)?s?|met(?:re|er)s?|newtons?|kg|Hz|m|s)"
    r"(?:\^\s?[({]?-?\d[)}]?|(?<=/s)2)?"
)
_UNIT = re.compile(
    rf"(?:(?<![\w.^/])(?P<number>\d{{1,20}}(?:\.\d{{0,20}})?)|(?<=[\d)\]}}])|(?<=pi)|(?<=deg))"
    rf"[ {JOIN}]{{0,4}}(?:(?<= )1?/|/)?(?P<unit>{_NAME}(?:[ {JOIN}]?[ /*.-][ {JOIN}]?{_NAME})*)"
    rf"(?![\w{JOIN}]*\w)(?=[ {JOIN}]*(?:$|[,;)\]}}\n<>=]|or\b|and\b|to\b)| +[-+]?[\d.]| +\w+ ?=)"
)


def without_units(text: str, notation: Notation, *, is_constant: bool) -> str:
    """Remove the units after numbers, and convert those such as mm.

    A symbol of the problem, such as a path's s, is a unit only if the answer `is_constant`.
    """

    def converted(match: re.Match[str]) -> str:
        first = re.split(r"\W", match["unit"])[0]
        if notation.get(first) is not None and not is_constant:
            return match[0]
        scale = _SCALES.get(first.replace("kNm", "kN"))
        if scale and match["number"]:
            return f"{float(match['number']) * scale:.12e}"
        return (match["number"] or "") + (f"*10^({round(math.log10(scale))})" if scale else "")

    return _UNIT.sub(converted, text)
