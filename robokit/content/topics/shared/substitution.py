"""Put numbers into a formula that holds sines and cosines, and keep its order of terms."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, TypeAlias

import numpy as np
import sympy

from robokit.arms.arm import Arm, linkage_of
from robokit.arms.task import LINEAR
from robokit.content.topics.shared.jacobian_steps import add_jacobian
from robokit.engine.checks import as_scalar
from robokit.engine.formulas import Kind
from robokit.engine.scalars import Array
from robokit.engine.typeset.by_hand import latex
from robokit.tutor.common.notation import Notation
from robokit.tutor.working.algebra import AlgebraLine, Equation, Side
from robokit.tutor.working.derivation import Derivation, Values
from robokit.tutor.working.samples import numbers

_NO_NAMES = Notation(None, ())


def _as_lengths(arm: Arm, name: str, values: Mapping[Any, Any]) -> dict[Any, float]:
    if not isinstance(values, Mapping):
        raise TypeError(f"{name} is {values!r}; expected a dictionary, such as {{'l1': 0.5}}.")
    known = {str(x): float(as_scalar(str(x), y, symbols=False)) for x, y in values.items()}
    if left := linkage_of(arm.subs(known)).dimensions:
        raise ValueError(f"{name} has no number for {', '.join(map(str, left))}.")
    return {x: known[str(x)] for x in linkage_of(arm).dimensions}


# A number for each of the arm's symbols. The formulas keep the symbols.
Lengths: TypeAlias = Annotated[dict[Any, float] | None, Kind(_as_lengths, with_first=True)]


def in_numbers(arm: Arm, lengths: Mapping[Any, float] | None) -> Arm:
    """Return the arm with its lengths put in, and refuse one that still has symbols."""
    if (symbols := linkage_of(arm).dimensions) and not lengths:
        raise TypeError(
            f"This arm has symbols, so give their numbers: lengths={{'{symbols[0]}': 0.5, ...}}."
        )
    return arm.subs(lengths) if lengths else arm


def add_point_steps(work: Derivation, name: str, point: Array) -> None:
    """Add the formulas p and J, with a row for each entry of `point`."""
    if point.shape not in [(2,), (3,)]:
        raise ValueError(f"{name} has shape {point.shape}; expected (x, y) or (x, y, z).")
    add_jacobian(work, LINEAR[: len(point)])


def add_at(work: Derivation, name: str, label: str, source: str, q: Array) -> None:
    """Add an earlier step at the numbers q and the given lengths. A vector shows its sums."""
    values = dict(zip(work.arm.symbols, q, strict=True)) | (work.givens["lengths"] or {})
    work.at(name, label, source, np.array([*values.values()]), [*values])

    def lines(exact: Values) -> Iterator[AlgebraLine]:
        formulas, results = (np.ravel(exact[x]) for x in (source, name))
        for axis, formula, result in zip("xyz", formulas, results, strict=False):
            yield Equation(f"p_{axis}", formula, filled(formula, values), result, where=values)

    if source == "p" and work.arm.n <= 4:
        work.show_algebra(name, lines)


def value_of(formula: Any, values: Mapping[Any, float]) -> float:
    """Evaluate a formula. `values` is for symbols, and may be for a sine or a cosine too."""
    formula = sympy.sympify(formula)
    waves = {x: sympy.Dummy() for x in values if not x.is_Symbol}
    sample = {waves.get(x, x): value for x, value in values.items()}
    value = float(numbers(formula.xreplace(waves), sample, _NO_NAMES))
    return 0.0 if abs(value) < 1e-13 else value


def filled(formula: Any, values: Mapping[Any, float]) -> Side:
    """Write a formula with a number in the place of each symbol, sine and cosine."""
    formula = sympy.sympify(formula)
    atoms = formula.atoms(sympy.sin, sympy.cos) | (formula.free_symbols & values.keys())
    texts = {latex(x): latex(value_of(x, values)) for x in atoms}
    names = map(re.escape, sorted(texts, key=len, reverse=True))
    pattern = "|".join([r"\\operatorname\{\w+\}", *names, r"\\[a-z]+"])

    def number(match: re.Match[str]) -> str:
        if (text := texts.get(match[0])) is None:
            return match[0]
        before, after = match.string[: match.start()], match.string[match.end() :]
        is_first = re.search(r"(^|[{(,])\s*$", before) and not after.startswith("^")
        if text.startswith("-") and not is_first:
            return rf"\left({text}\right)"
        return r"\cdot " * bool(re.search(r"[\w})] $", before)) + text

    return Side(re.sub(pattern, number, latex(formula)), value_of(formula, values))
