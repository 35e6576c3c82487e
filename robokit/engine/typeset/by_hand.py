"""Write maths as `rk.show` does, but as by hand: positive terms first, and rates last."""

import re
from typing import Any

import numpy as np
import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from robokit.engine import typeset
from robokit.engine.scalars import is_sympy
from robokit.engine.typeset.letters import DOT, GREEK, TO_SUBSCRIPT, TO_SUPERSCRIPT

# SymPy sorts factors by name. This name puts one first, and a tilde puts one last.
PLUS_MINUS = sympy.Symbol("!pm")
_SIGNS = GREEK | {"le": "≤", "ge": "≥", "pm": "±", "sqrt": "√"}
_SIGNS |= {"qquad": " ", "hline": "", "boxed": "", "Delta": "Δ", "kappa": "κ", "mp": "∓"}
_SIGNS |= {"times": "×", "cdot": "·", "quad": " ", "partial": "∂", "sum": "Σ"}
_SIGNS |= dict.fromkeys(["left", "right", "text", "operatorname"], "")


def is_rate(value: sympy.Basic) -> bool:
    """Say whether this is the symbol of a joint's rate, such as qd1 or dd3."""
    return bool(value.is_Symbol and re.fullmatch(r"[qd]d\d+", value.name))


class _InOrder:
    def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
        def place(term: Any) -> tuple[bool, bool]:
            return PLUS_MINUS in sympy.Mul.make_args(term), term.as_coeff_Mul()[0].is_negative

        return sorted(expr.as_ordered_terms(), key=place)


class _Text(_InOrder, StrPrinter):  # type: ignore[misc]
    def _print_Symbol(self, expr: Any) -> str:
        return _SIGNS[expr.name] if expr.name in ("alpha", "theta", "phi") else expr.name

    def _print_Pi(self, expr: Any) -> str:
        return "π"


class _Latex(_InOrder, LatexPrinter):  # type: ignore[misc]
    pass


def plain(value: Any) -> str:
    """Write a formula, vector or matrix as plain text."""
    entries = np.asarray(value)
    if entries.shape[1:] == (1,):  # A dot takes no room, so line these up here.
        cells = [plain(x) for x in entries[:, 0]]
        width = max(len(x.replace(DOT, "")) for x in cells)
        return "\n".join(f"[{x.rjust(width + x.count(DOT))}]" for x in cells)
    symbols = {x for entry in entries.flat for x in getattr(entry, "free_symbols", ())}
    if late := {x: sympy.Symbol(f"~~{x.name[0]}{x.name[2:]}") for x in symbols if is_rate(x)}:
        entries = np.frompyfunc(lambda x: x.xreplace(late) if is_sympy(x) else x, 1, 1)(entries)
    text = re.sub("~~(.)", rf"\1{DOT}", typeset.plain(entries, printer=_Text))
    return _with_signs(text, "±", "∓")


def latex(value: Any) -> str:
    """Write a formula, vector or matrix as LaTeX."""
    maths = typeset.latex(value, printer=_Latex)
    return _with_signs(maths.replace("{atan}_{2}", "{atan2}"), r"\pm", r"\mp")


def _with_signs(text: str, plus_minus: str, minus_plus: str) -> str:
    return re.sub(r"(\+ |- ?)?!pm", lambda x: minus_plus if "-" in x[0] else plus_minus, text)


def prose_to_text(text: str) -> str:
    """Turn the LaTeX between a sentence's dollar signs into plain text."""
    return re.sub(r"(\$\$?)([^$]*)\1", lambda x: latex_to_text(x[2]), text)


def latex_to_text(maths: str) -> str:
    """Turn LaTeX into plain text. It knows only the commands that our labels use."""
    maths = re.sub(r"\\begin\{vmatrix\}", "det[", maths)
    maths = re.sub(r"\\begin\{(?:bmatrix\}|array\}\{[^}]*\})", "[", maths)
    maths = re.sub(r"\\end\{\w+\}", "]", maths).replace(" &", ",").replace(r" \\", ";")
    maths = re.sub(r"\\ddot ?\{?(\w)\}?", "\\1\N{COMBINING DIAERESIS}", maths)
    maths = re.sub(r"\\dot ?\{?\\([a-z]+)\}?", lambda x: _SIGNS.get(x[1], x[1]) + DOT, maths)
    maths = re.sub(r"\\dot ?\{?(\w)\}?", rf"\1{DOT}", maths)
    maths = maths.replace("^*", "*").replace("^{-1}", "⁻¹").replace("^+", "⁺")
    maths = re.sub(r"\\([a-zA-Z]+)", lambda x: _SIGNS.get(x[1], x[1]), maths)
    maths = re.sub(r"([_^])(\w)", r"\1{\2}", maths)
    while maths != (shorter := _without_inner_braces(maths)):
        maths = shorter
    maths = re.sub(r"\\[,;]", " ", re.sub(r"(?<!\\)[{}]", "", maths))
    return " ".join(maths.replace("\\", "").split())


def _without_inner_braces(maths: str) -> str:
    """Write the powers, indices, roots and fractions that have no others inside them."""
    group = r"\{([^{}]*)\}"
    maths = re.sub(rf"\^{group}", lambda x: _raised(x[1]), maths)
    maths = re.sub(rf"_{group}", lambda x: _lowered(x[1]), maths)
    maths = re.sub(rf"√\[(\w+)\]{group}", lambda x: f"{_bracketed(x[2])}^(1/{x[1]})", maths)
    maths = re.sub(rf"√{group}", lambda x: f"√{_bracketed(x[1])}", maths)
    maths = re.sub(rf"frac{group}{group}", lambda x: "/".join(map(_bracketed, x.groups())), maths)
    # Any other braces only group, as in sin{(x )}. Those that are part of the above must wait.
    others = r"(?<!frac)(?<!√\[\w\])(?<![√}^_\\])" + group
    return re.sub(others, lambda x: re.sub(r" \)$", ")", x[1]), maths)


def _raised(power: str) -> str:
    if re.fullmatch(r"\w+", power):
        return power.translate(TO_SUPERSCRIPT)
    return f"^{power}" if re.fullmatch(r"\([^()]*\)|\W", power) else f"^({power.strip()})"


def _bracketed(maths: str) -> str:
    return maths if re.fullmatch(r"\w+", maths) else f"({maths.strip()})"


def _lowered(index: str) -> str:
    low = index.translate(TO_SUBSCRIPT)
    return f"_{index}" if re.search("[a-zA-Z]", low) else low
