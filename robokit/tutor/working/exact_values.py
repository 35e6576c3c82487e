"""Work a derivation for the board: on polynomials in sᵢ and cᵢ, then in a person's short forms."""

from collections import Counter
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from robokit.engine.formulas import plain_arrays
from robokit.engine.scalars import Array, holds_sympy, is_sympy, result
from robokit.engine.simplify import simplify
from robokit.engine.symbolic.polynomials import TrigRing
from robokit.engine.typeset.by_hand import is_rate
from robokit.engine.typeset.numerals import friendly, whole_basis
from robokit.tutor.working.answer_types.spans import Span
from robokit.tutor.working.derivation import Derivation, Of, Step, given, resolved
from robokit.tutor.working.samples import Run, samples_of

_MOST_TERMS = 48  # In one entry, before sums of angles are joined. More would not fit a line.


class ExactValues:
    """Each step's value, worked when it is first asked for: SymPy's, or floats if all are."""

    def __init__(self, derivation: Derivation) -> None:
        self.derivation = derivation
        self._polynomials: dict[str, Array] = {}
        self._values: dict[str, Any] = {}
        self._too_long: dict[str, bool] = {}

    def __getitem__(self, name: str) -> Any:
        step = self.derivation.steps[name]
        if name not in self._values:
            self._values[name] = self._value(step)
        value = self._values[name]
        if step.form or not isinstance(value, np.ndarray):
            return value
        return result(value.copy()) if value.ndim else value[()]

    def is_too_long(self, name: str) -> bool:
        """Whether this step, or one that it rests on, runs to pages."""
        step = self.derivation.steps[name]
        if step.exact or step.is_direct or not self._is_exact:
            return False
        if name not in self._too_long:
            self._too_long[name] = any(map(self.is_too_long, step.uses)) or any(
                len(entry) > _MOST_TERMS for entry in self._polynomial(name).flat
            )
        return self._too_long[name]

    def _value(self, step: Step) -> Any:
        if step.exact:
            return step.exact()
        if step.is_direct:
            return self._directly(step)
        if not self._is_exact:
            return np.asarray(self._in_floats[step.name], dtype=float) + 0.0
        short = np.frompyfunc(lambda entry: short_form(self._ring, entry), 1, 1)
        value = np.asarray(short(self._polynomial(step.name)), dtype=object)
        is_in_floats = self.derivation.q.dtype != object and all(x.is_number for x in value.flat)
        return value.astype(float) if is_in_floats else value

    def _directly(self, step: Step) -> Array:
        """Run a rule on floats if its result is a constant, and else on SymPy's expressions."""
        first, last = (np.asarray(run[step.name], dtype=float) for run in self._two_runs)
        if first.shape == last.shape and np.allclose(first, last):
            if isinstance(step.form, Span):
                return friendly(whole_basis(first))
            return friendly(first[0] if first.shape == (1,) else first)
        inputs = resolved(step.inputs, self._in_symbols, lambda constant: constant)
        with plain_arrays():
            value = np.asarray(step.rule(**inputs), dtype=object)
            if step.tidy:
                return _as_array(np.frompyfunc(step.tidy, 1, 1)(value))
            if step.rule is given:
                return value
            return np.asarray(np.frompyfunc(factors_out, 1, 1)(simplify(value)))

    def _in_symbols(self, of: Of) -> Array:
        value = self[of.name]
        entries = np.array(value.tolist() if hasattr(value, "tolist") else value, dtype=object)
        entries = entries.reshape(np.shape(self._two_runs[0][of.name]))
        if not of.at:
            return entries
        values = resolved([x for _, x in of.at], self._in_symbols, _exactly)
        at = {x: sympy.sympify(np.asarray(y)[()]) for x, y in zip(dict(of.at), values, strict=True)}
        return _as_array(np.frompyfunc(lambda x: sympy.sympify(x).xreplace(at), 1, 1)(entries))

    @cached_property
    def _two_runs(self) -> list[Run]:
        samples = samples_of(self.derivation, 2)
        return [Run(self.derivation, sample) for sample in (samples[0], samples[-1])]

    @cached_property
    def _in_floats(self) -> Run:
        return Run(self.derivation, {})

    @cached_property
    def _starts(self) -> dict[str, Array]:
        """The steps that rest on no other. Every sine, cosine and symbol is in one of them."""
        steps = [
            x for x in self.derivation.steps.values() if not (x.uses or x.exact or x.is_direct)
        ]
        with plain_arrays():
            return {step.name: np.asarray(step.rule(**step.inputs)) for step in steps}

    @cached_property
    def _is_exact(self) -> bool:
        return any(map(holds_sympy, self._starts.values()))

    @cached_property
    def _ring(self) -> TrigRing:
        ring = TrigRing([x.astype(object) for x in self._starts.values()])
        self._polynomials.update(zip(self._starts, map(np.asarray, ring.arrays), strict=True))
        return ring

    def _polynomial(self, name: str) -> Array:
        ring, step = self._ring, self.derivation.steps[name]
        if name not in self._polynomials:
            inputs = resolved(step.inputs, self._look_up, lambda constant: constant)
            with plain_arrays():
                value = _as_array(step.rule(**inputs))
            self._polynomials[name] = _as_array(np.frompyfunc(ring.reduce, 1, 1)(value))
        return self._polynomials[name]

    def _look_up(self, of: Of) -> Array:
        value = self._polynomial(of.name)
        if not of.per:
            return value
        rates = [self._ring.ring(rate) for rate in of.per]
        return np.array([[entry.diff(rate) for rate in rates] for entry in value])


def short_form(ring: TrigRing, reduced: Any) -> Any:
    """Write a polynomial in sᵢ and cᵢ as the shortest expression that we can find."""
    forms = [reduced, ring.reduce(reduced, keep_sines=True)]
    return factors_out(ring.expression(min(forms, key=len)))


def _exactly(value: Any) -> Any:
    return value if is_sympy(value) else friendly(np.array(value))


def _as_array(value: Any) -> Array:
    return value if isinstance(value, np.ndarray) else np.array([value], dtype=object).reshape(())


def factors_out(expression: Any) -> Any:
    """Take out common factors: c₁ l₁ c₂ + c₁ l₂ c₂₃ − d s₁ becomes c₁ (l₁ c₂ + l₂ c₂₃) − d s₁."""
    if not is_sympy(expression) or not expression.is_Add:
        return expression
    terms = expression.args
    factors = [{x for x in sympy.Mul.make_args(term) if not x.is_Number} for term in terms]
    counts = Counter(x for each in factors for x in each)
    best = min(counts, key=lambda x: (-counts[x], _precedence(x)), default=None)
    if counts[best] < 2:
        return expression
    inside = [term for term, each in zip(terms, factors, strict=True) if best in each]
    common = sympy.Mul(*set.intersection(*(each for each in factors if best in each)))
    coefficients = [term.as_coeff_Mul()[0] for term in inside]
    if len(set(map(abs, coefficients))) == 1:
        common *= abs(coefficients[0])
    if all(k < 0 for k in coefficients):
        common = -common
    bracket = factors_out(sympy.Add(*(_whole(term / common) for term in inside)))
    rest = sympy.Add(*(term for term in terms if term not in inside))
    return sympy.Mul(*sympy.Mul.make_args(common), bracket) + factors_out(rest)


def _whole(term: Any) -> Any:
    """Without the 1.0 that is left when a decimal is divided by itself."""
    k, rest = term.as_coeff_Mul()
    return int(k) * rest if abs(float(k)) == 1 else term


def _precedence(factor: Any) -> tuple[bool, bool, str]:
    """Lengths come out first, then the angles nearest the base, and then rates."""
    return is_rate(factor), not factor.is_Symbol, str((*factor.args[:1], factor))
