"""Every equation that a working prints is true: all its sides agree at random values."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest
import sympy as sp

import robokit as rk
from robokit.engine.typeset.by_hand import PLUS_MINUS
from robokit.staff.site.markdown import markdown_with_mathml
from robokit.tutor.practice.catalogue import LEVELS, TOPICS, question_for
from robokit.tutor.working import algebra
from robokit.tutor.working.algebra import Equation
from robokit.tutor.working.board import Board
from robokit.tutor.working.samples import Run, numbers, samples_of

FILES = sorted(Path(__file__).with_name("examples").glob("*.py"))
EXAMPLES = [
    pytest.param(*example, id=f"{path.stem}-{i}-{example[1]}")
    for path in FILES
    for i, example in enumerate(runpy.run_path(str(path))["EXAMPLES"])
]


def at_random(values, where, rng, sign):
    """Each side in floats. What `where` defines is worked out, and any other symbol is random."""
    arrays = [np.vectorize(sp.sympify, otypes=[object])(x) for x in values]
    point = {PLUS_MINUS: sp.Integer(sign)}

    def value_of(x):
        for symbol in sorted(x.free_symbols - point.keys(), key=str):
            if symbol not in point:
                point[symbol] = sp.Float(rng.uniform(0.4, 1.3))  # In case it defines itself.
                if symbol in where:
                    point[symbol] = value_of(sp.sympify(where[symbol]))
        return x.xreplace(point).doit().evalf()

    return [np.array([complex(value_of(x)) for x in a.flat]).reshape(a.shape) for a in arrays]


def holds(equation, where=None):
    """With ±, one choice of sign must hold: which one may depend on the values."""
    where = (where or {}) | equation.where

    def agree(seed, sign):
        first, *others = at_random(equation.values, where, np.random.default_rng(seed), sign)
        return all(
            first.size == x.size and np.allclose(first.squeeze(), x.squeeze(), 1e-5, 1e-7)
            for x in others
        )

    return not equation.values or all(agree(seed, 1) or agree(seed, -1) for seed in range(2))


def check_board(solution):
    work, board = solution.derivation, Board(solution)
    false = [x for x in board.equations if not holds(x, work.where)]
    assert [" = ".join(side.latex for side in x.sides) for x in false] == []
    # A step's printed value is exact, and its rule gives the same in floats.
    sample = samples_of(work, 1)[0]
    for name in work.names:
        if not (work.steps[name].form or board.note):
            value = solution[name]
            entries = np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=object)
            if not sp.Tuple(*entries.flat).free_symbols <= sample.keys():
                continue  # A formula for one joint, in terms of the others.
            printed = np.ravel(numbers(entries, sample, work.notation))
            assert np.allclose(printed, np.ravel(Run(work, sample)[name]), 1e-3, 1e-4), name
    return board


def test_a_false_equation_is_caught():
    a, b, x = sp.symbols("a b x")
    product = algebra.sum_of_products([a, b], [-1, b, a + 1])
    assert holds(Equation("y", product, -b)) and not holds(Equation("y", product, b))
    assert holds(Equation(x, a**2), {x: a * a}) and not holds(Equation(x, a**2))
    assert not holds(Equation(algebra.determinant_side([[a, 1], [b, 2]]), 2 * a + b))
    assert not holds(algebra.worked_out("T", a / b, {a: 3, b: 2}, 2))


def test_a_formula_comes_before_its_numbers():
    D, V, a = sp.symbols("D V a")
    sides = algebra.worked_out("T", D / V + V**2 * a, {D: 3, V: -2, a: sp.Rational(1, 2)}).sides
    assert [x.latex for x in sides] == [
        "T",
        r"\frac{D}{V} + V^{2} a",
        r"\frac{3}{\left(-2\right)} + \left(-2\right)^{2} \cdot \left(\frac{1}{2}\right)",
        r"\frac{1}{2}",
    ]


@pytest.mark.parametrize(("subject", "topic", "givens"), EXAMPLES)
def test_a_working_is_true_and_can_be_typeset(subject, topic, givens):
    work = rk.explain(subject, topic, **givens)
    board = check_board(work._solution)
    assert "\\" not in re.sub(
        "<annotation.*?</annotation>", "", markdown_with_mathml(board.markdown())
    )


def seeds(quick, every):
    return [*range(quick), *(pytest.param(x, marks=pytest.mark.full) for x in range(quick, every))]


@pytest.mark.parametrize("seed", seeds(2, 18))
@pytest.mark.parametrize("topic", TOPICS)
def test_a_practice_solution_is_true(topic, seed):
    level, convention = LEVELS[(seed + len(topic)) % 3], ("modified", "standard")[seed % 2]
    version = len(TOPICS[topic].draws) if seed % 2 else 1
    check_board(question_for(topic, seed, level, convention, version).solution)
