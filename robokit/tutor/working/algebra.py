"""The lines of algebra that lead to a step's value: sentences, equations, folds and drawings.

    def expansion(values: Values) -> Iterator[AlgebraLine]:
        (a, b), (c, d) = values["J"].tolist()
        yield "Multiply along each diagonal, and subtract."
        yield Equation(r"\\det J", sum_of_products([a, d], [-1, b, c]), values["det_J"])

    work.show_algebra("det_J", expansion)

An equation holds its values, and not only its text. So a test evaluates every side of every one.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import mul
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
import sympy

from robokit.engine.typeset.by_hand import latex


class Side(NamedTuple):
    """One side of an equation that is written in a way of its own, and the value that it has."""

    latex: str
    value: Any


class Equation:
    """A chain of equal things. A string among them is a name in LaTeX, and has no value.

    `where` gives values to some symbols, if the equation holds only there: on a singular branch,
    or with x standing for the tool's x. `Derivation.where` does so for every equation.
    """

    def __init__(self, *sides: Any, where: Mapping[Any, Any] | None = None) -> None:
        written = [Side(x, None) if isinstance(x, str) else side(x) for x in sides]
        # A value that is written as the one before it is left out.
        self.sides = [x for i, x in enumerate(written) if not i or x.latex != written[i - 1].latex]
        self.values = [x.value for x in written if x.value is not None]
        self.where = dict(where or {})


class Illustration(Protocol):
    """A drawing, such as one from views/exam."""

    @property
    def svg(self) -> str: ...
    @property
    def tikz(self) -> str: ...
    @property
    def caption(self) -> str: ...


@dataclass(frozen=True)
class Folded:
    """Routine lines, which a screen hides under their title until the reader opens them."""

    title: str
    lines: Iterable["AlgebraLine"]


# A string is one or more sentences, with their maths between dollar signs.
AlgebraLine: TypeAlias = str | Equation | Folded | Illustration


def side(value: Any) -> Side:
    """Write a number, an expression, a vector or a matrix as it is."""
    if isinstance(value, Side):
        return value
    entries = np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=object)
    entries = entries[:, 0] if entries.shape[1:] == (1,) else entries
    return Side(latex(entries[()]), entries[()])


def worked_out(name: str, formula: Any, values: Mapping[Any, Any], result: Any = None) -> Equation:
    """Write a formula, then the same with `values` put in, and then its result."""
    values = {x: sympy.sympify(np.asarray(value)[()]) for x, value in values.items()}
    exact = formula.xreplace(values)
    used = {x: value for x, value in values.items() if x in formula.free_symbols and x != value}
    order = {"order": "none" if formula.is_Add and not _is_sorted(formula) else None}
    names = {x: _bracketed(value, before_a_power=True) for x, value in used.items()}
    filled = sympy.latex(formula, symbol_names=names, mul_symbol="dot", **order)
    sides = [Side(sympy.latex(formula, **order), formula), *[Side(filled, exact)] * bool(used)]
    return Equation(name, *sides, exact if result is None else result, where=used)


def product_of(*factors: Any) -> Side:
    """Write matrices, vectors and numbers side by side, without multiplying them out."""
    sides = [side(x) for x in factors]
    texts = [x.latex if np.ndim(x.value) else _bracketed(x.value) for x in sides]
    value = reduce(
        lambda a, b: a @ b if np.ndim(a) and np.ndim(b) else a * b, (x.value for x in sides)
    )
    return Side(" ".join(texts), value)


def sum_of(*terms: Any) -> Side:
    """Write terms with plus signs between them, without adding them up."""
    sides = [side(x) for x in terms]
    text = " ".join(x.latex if x.latex.startswith("-") else f"+ {x.latex}" for x in sides)
    return Side(text.removeprefix("+ "), sum(x.value for x in sides))


def sum_of_products(*terms: Sequence[Any]) -> Side:
    """Write a sum such as (a)(b) − (c)(d). A term whose first factor is −1 is subtracted."""
    sides = []
    for term in terms:
        is_subtracted = isinstance(term[0], int) and term[0] == -1 and len(term) > 1
        factors = [side(x) for x in term[is_subtracted:]]
        texts = [
            x.latex if x.latex.startswith(r"\begin") else rf"\left({x.latex}\right)"
            for x in factors
        ]
        value = reduce(mul, (x.value for x in factors))
        sides.append(Side("-" * is_subtracted + "".join(texts), -value if is_subtracted else value))
    return sum_of(*sides)


def determinant_side(matrix: Any) -> Side:
    """Write a square matrix between bars."""
    entries = sympy.Matrix(matrix)
    rows = r" \\ ".join(" & ".join(map(latex, row)) for row in entries.tolist())
    return Side(rf"\begin{{vmatrix}} {rows} \end{{vmatrix}}", sympy.Determinant(entries))


def cross_product_of(a: Any, b: Any) -> Side:
    """Write a × b, without working it out."""
    left, right = side(a), side(b)
    value = sympy.Matrix(left.value).cross(sympy.Matrix(right.value))
    return Side(rf"{left.latex} \times {right.latex}", side(value).value)


def _bracketed(value: Any, *, before_a_power: bool = False) -> str:
    """Put brackets round a sum, a negative number, or anything that a power would split."""
    text, value = latex(value), sympy.sympify(value)
    is_plain = value.is_Symbol or (value.is_Number and "frac" not in text)
    if value.is_Add or text.startswith("-") or (before_a_power and not is_plain):
        return rf"\left({text}\right)"
    return text


def _is_sorted(formula: Any) -> bool:
    """False for a sum that was built with evaluate=False, whose terms keep their order."""
    return bool(formula.args == sympy.Add(*formula.args).args)
