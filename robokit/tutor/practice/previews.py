"""Read a typed answer without marking it, and show the student how it was read."""

from typing import Any

import numpy as np
import sympy

from robokit.engine.typeset.by_hand import latex
from robokit.tutor.common.reading import read_answer
from robokit.tutor.common.reading.parser import is_larger_than
from robokit.tutor.working.answer_types.lists import Words
from robokit.tutor.working.question import Question

_MOST_NODES, _DEEPEST, _GREATEST_POWER = 600, 14, 100


def as_read(question: Question, part: str, text: str) -> str:
    """Return LaTeX for what was typed. Raises `UnreadableError`."""
    form, value = (
        question.work.steps[part].form,
        read_answer(text, question.work.notation, question.expected(part)),
    )
    if isinstance(form, Words):
        return rf"\text{{{form.said(value)}}}"
    formulas = [x for branch in value for x in branch] if isinstance(value, list) else [*value.flat]
    if not formulas:
        return r"\text{none}"
    if is_larger_than(formulas, _MOST_NODES) or not all(map(_is_quick_to_typeset, formulas)):
        return r"\text{(too large to show)}"
    if isinstance(value, np.ndarray):
        return latex(value)
    each = [r" \text{ and } ".join(f"{latex(x)} = 0" for x in branch) for branch in value]
    return r" \quad\text{or}\quad ".join(each)


def _is_quick_to_typeset(formula: Any, depth: int = 0, power: float = 1) -> bool:
    """SymPy works out numbers as it typesets them, and would never finish 9^9^9^9."""
    if formula.is_Pow or isinstance(formula, sympy.exp):
        exponent = formula.args[-1]
        if not all(x.is_Mul or x.is_Atom or _is_a_divisor(x) for x in _parts_of(exponent)):
            return False
        power *= np.prod([max(1, abs(float(x))) for x in _parts_of(exponent) if x.is_Number])
    if depth > _DEEPEST or power > _GREATEST_POWER:
        return False
    return all(_is_quick_to_typeset(x, depth + 1, power) for x in formula.args)


def _parts_of(formula: Any) -> list[Any]:
    return list(sympy.preorder_traversal(formula))


def _is_a_divisor(formula: Any) -> bool:
    return bool(formula.is_Pow and formula.exp == -1)
