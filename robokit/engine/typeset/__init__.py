"""Show formulas as a lecturer writes them: s₁ for sin θ₁, c₁₂ for cos(θ₁ + θ₂).

by_hand.py orders the terms as in a worked solution, numerals.py writes a problem's numbers,
prose.py writes sentences that hold maths, and letters.py has the tables that all of them use.
"""

import re
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from robokit.engine.checks import as_count
from robokit.engine.scalars import Array, Values, is_sympy
from robokit.engine.typeset.letters import GREEK, TO_SUBSCRIPT

_JOINT_ANGLE = re.compile(r"(?:q|theta|th|θ)_?(\d+)")
_JOINT_RATE = re.compile(r"(q|theta|d)(?:d|_?dot)_?(\d+)")
_NAMED_ANGLES = ("alpha", "beta", "gamma", "theta", "phi", "chi", "psi")  # sin α is written sα.


@dataclass(frozen=True, repr=False)
class Typeset:
    """Typeset maths in a notebook, plain text elsewhere."""

    text: str
    latex: str

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"


def show(expression: Values, *, name: str = "", digits: int = 4) -> Typeset:
    """Typeset a formula, number, vector or matrix. Put it last in a cell, or `display` it.

    `name` is LaTeX for the left of an equals sign. Numbers get `digits` decimals.

    >>> rk.show(sp.sympify("l2 * cos(q1 + q2)"), name="x")
    x = l₂ c₁₂
    """
    digits = as_count("digits", digits)
    text, maths = plain(expression, digits), latex(expression, digits)
    if not name:
        return Typeset(text, maths)
    return Typeset(f"{name} =" + ("\n" if "\n" in text else " ") + text, f"{name} = {maths}")


def plain(value: Values, digits: int = 4, *, printer: Any = None) -> str:
    """Write a value as plain text, with `digits` decimals."""
    entries = _entries(value)
    cells = [_entry(entry, digits, printer, as_latex=False) for entry in entries.flat]
    if entries.ndim < 2:
        return f"({', '.join(cells)})" if entries.ndim else cells[0]
    rows = np.reshape(cells, entries.shape).tolist()
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("[" + "  ".join(map(str.rjust, row, widths)) + "]" for row in rows)


def latex(value: Values, digits: int = 4, *, printer: Any = None) -> str:
    """Write a value as LaTeX, with `digits` decimals."""
    entries = _entries(value)
    cells = [_entry(entry, digits, printer, as_latex=True) for entry in entries.flat]
    if not entries.ndim:
        return cells[0]
    rows = np.reshape(cells, (len(entries), -1)).tolist() if cells else []
    return r"\begin{bmatrix}" + r" \\ ".join(map(" & ".join, rows)) + r"\end{bmatrix}"


def latex_table(headings: list[str], rows: list[list[str]], align: str) -> str:
    """Set cells of LaTeX as a table, with a rule under the headings and after the first column."""
    body = " & ".join(headings) + r" \\ \hline " + r" \\ ".join(map(" & ".join, rows))
    return rf"\begin{{array}}{{{align}|{align * (len(headings) - 1)}}} {body} \end{{array}}"


def _entries(value: Values) -> Array:
    try:
        entries = np.array(value.tolist() if hasattr(value, "tolist") else value)
    except ValueError:
        raise ValueError("The rows differ in length; expected a vector or a matrix.") from None
    if entries.ndim == 3 and entries.shape[2] == 1:  # SymPy columns, side by side.
        entries = entries[..., 0].T
    if entries.ndim > 2:
        raise ValueError(f"Shape {entries.shape} came; expected one matrix. Pick one, as in x[0].")
    if not all(is_sympy(x) or isinstance(x, Real) for x in entries.flat):
        raise TypeError(
            f"A {type(value).__name__} came; expected real numbers or SymPy expressions."
        )
    return entries


def _entry(entry: Any, digits: int, printer: Any, *, as_latex: bool) -> str:
    """`printer` is a class to use in the place of SymPy's own."""
    if not is_sympy(entry) or entry.is_Float:
        decimal = _decimal(float(entry), digits)
        return decimal.replace("inf", r"\infty") if as_latex else decimal
    import sympy
    from sympy.printing.latex import LatexPrinter

    names = {}
    for call in entry.atoms(sympy.sin, sympy.cos):
        letter = call.func.__name__[0]
        if joints := _joint_numbers(call.args[0]):
            label = (
                f"{letter}_{{{joints}}}" if as_latex else letter + joints.translate(TO_SUBSCRIPT)
            )
            # SymPy sorts factors by name; the prefix puts lengths first, then joint order.
            names[call] = (sympy.Symbol(f"~{joints} {letter}"), label)
        elif (angle := str(call.args[0])) in _NAMED_ANGLES:
            label = rf"{letter}_{{\{angle}}}" if as_latex else letter + GREEK[angle]
            names[call] = (sympy.Symbol(f"~{GREEK[angle]} {letter}"), label)
    for symbol in entry.atoms(sympy.Symbol):
        if as_latex and (rate := _JOINT_RATE.fullmatch(symbol.name)):
            label = rf"\dot{{{sympy.latex(sympy.Symbol(rate[1]))}}}_{{{rate[2]}}}"
            names[symbol] = (sympy.Symbol(f"~~{symbol.name}"), label)
    rounded = {x: _coefficient(float(x), digits) for x in entry.atoms(sympy.Float)}
    short = entry.xreplace(rounded | {old: new for old, (new, _) in names.items()})
    labels = dict(names.values())
    if as_latex:
        return str((printer or LatexPrinter)({"symbol_names": labels}).doprint(short))
    text = str((printer or sympy.StrPrinter)({"full_prec": False}).doprint(short))
    for symbol, label in labels.items():
        text = text.replace(symbol.name, label)
    text = re.sub(
        r"\b([a-zA-Z]+)(\d+)\b(?!\()", lambda m: m[1] + m[2].translate(TO_SUBSCRIPT), text
    )
    return re.sub(r"\*\*2(?![\d.])", "²", text).replace("**", "^").replace("*", " ")


def _coefficient(number: float, digits: int) -> Any:
    """A small coefficient in a formula is not round-off, so it keeps its significant digits."""
    import sympy

    rounded = round(number, digits) if abs(number) >= 1 else float(f"{number:.{max(digits, 1)}g}")
    return sympy.Integer(int(rounded)) if rounded.is_integer() else sympy.Float(repr(rounded))


def _joint_numbers(angle: Any) -> str:
    """The subscript 12 for q1 + q2; empty unless the angle is a plain sum of joint angles."""
    terms = angle.args if angle.is_Add else [angle]
    matches = [_JOINT_ANGLE.fullmatch(str(term).removesuffix("(t)")) for term in terms]
    numbers = sorted(int(match[1]) for match in matches if match)
    if len(numbers) < len(terms) or numbers[-1] > 9:  # s₁₂ must not also mean joint twelve.
        return ""
    return "".join(map(str, numbers))


def _decimal(number: float, digits: int) -> str:
    text = f"{number:z.{digits}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
