"""A derivation runs on anyone's givens: no rule holds drawn data, and a draw adds no step."""

from functools import partial
from numbers import Real

import numpy as np
import pytest

import robokit as rk
from robokit.tutor.practice.catalogue import LEVELS, TOPICS, question_for


def data_in(function, seen=()):
    """The measured numbers, arrays and arms that a function closes over. Counts are not data."""
    if function in seen:
        return []
    held = []
    if isinstance(function, partial):
        held = [function.func, *function.args, *function.keywords.values()]
    held += [cell.cell_contents for cell in getattr(function, "__closure__", None) or ()]
    data = [x for x in held if isinstance(x, rk.Arm | np.ndarray) or is_measured(x)]
    inner = [x for x in held if callable(x) and not isinstance(x, type)]
    return data + [y for x in inner for y in data_in(x, (*seen, function))]


def is_measured(x):
    return isinstance(x, Real) and not isinstance(x, int)


def test_a_closure_over_a_number_is_seen():
    D, joint = 2.5, 2
    assert data_in(lambda: D) == [D] and not data_in(lambda q: q[joint])
    assert data_in(partial(max, D)) == [D]


@pytest.mark.parametrize("topic", TOPICS)
def test_the_givens_alone_make_the_derivation(topic):
    for level in LEVELS:
        work = question_for(topic, 5, level).work
        wrong = [
            x.made_at(y) for x in work.mistakes for y in work.steps.values() if y.kind in x.kinds
        ]
        steps = [*work.steps.values(), *work.routes, *wrong]
        assert {x.name for x in steps if data_in(x.rule)} == set()
        subject, *names = TOPICS[topic].givens
        again = TOPICS[topic].derived(work.givens[subject], **{x: work.givens[x] for x in names})
        assert [*again.steps] == [*work.steps]
