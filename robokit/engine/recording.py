"""Run a formula once on scalars that take notes, and get straight-line code.

Most entries of a link matrix are 0 or ±1. A `Recorded` scalar skips the arithmetic
that those make needless and writes down the rest, so the readable formula and the
fast one are the same formula. Only numbers and made-up names go into the code.
"""

import math
import re
import struct
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from robokit.engine.fast_trig import sine_and_cosine

# Small enough to stay in the processor's cache, where a power of two would collide.
_CHUNK = 3000
_LONGEST_LINE = 200  # Python refuses brackets that nest too deep.
_NAME = re.compile(r"t\d+")


class Recorded:
    """The value of a line on a tape, or minus that value."""

    __slots__ = ("name", "sign", "tape")

    def __init__(self, tape: dict[str, str], name: str, sign: int = 1) -> None:
        self.tape, self.name, self.sign = tape, name, sign

    def _record(self, expression: str, sign: int = 1) -> "Recorded":
        name = self.tape.setdefault(expression, f"t{len(self.tape)}")
        return Recorded(self.tape, name, sign)

    def call(self, function: str) -> "Recorded":
        return self._record(f"{function}({_code(self)})")

    def __neg__(self) -> "Recorded":
        return Recorded(self.tape, self.name, -self.sign)

    def __mul__(self, other: Any) -> Any:
        name, sign = _split(other)
        if name == "0.0":
            return 0.0
        if name == "1.0":
            return self if sign > 0 else -self
        return self._record("*".join(sorted([self.name, name])), self.sign * sign)

    def __add__(self, other: Any) -> Any:
        name, sign = _split(other)
        if name == "0.0":
            return self
        if sign == self.sign:
            return self._record("+".join(sorted([self.name, name])), sign)
        if name == self.name:
            return 0.0
        plus, minus = (self.name, name) if sign < 0 else (name, self.name)
        return self._record(f"{plus}-{minus}")

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    __radd__ = __add__
    __rmul__ = __mul__


def _split(value: Any) -> tuple[str, int]:
    """The code for a value's magnitude, and its sign."""
    if isinstance(value, Recorded):
        return value.name, value.sign
    return repr(abs(float(value))), -1 if value < 0 else 1


def _code(value: Any) -> str:
    name, sign = _split(value)
    return name if sign > 0 else f"-{name}"


def _needed(tape: dict[str, str], outputs: list[str]) -> tuple[dict[str, str], Counter[str]]:
    """The lines that some output depends on, by name, and how often each is used."""
    uses = Counter(_NAME.findall(" ".join(outputs)))
    for expression, name in reversed(tape.items()):
        if uses[name]:
            uses.update(_NAME.findall(expression))
    return {name: expression for expression, name in tape.items() if uses[name]}, uses


def _source_for_floats(tape: dict[str, str], inputs: list[str], outputs: list[str]) -> str:
    """Python is quickest on long expressions, so a line used once is folded into its user."""
    folded: dict[str, str] = {}

    def unfold(code: str) -> str:
        return _NAME.sub(lambda match: folded.get(match[0], match[0]), code)

    lines, uses = _needed(tape, outputs)
    statements = []
    for name, expression in lines.items():
        code = unfold(expression)
        if uses[name] == 1 and len(code) < _LONGEST_LINE:
            folded[name] = f"({code})"
        else:
            statements.append(f"{name} = {code}")
    return f"""
def run(x):
    try:
        {", ".join(inputs)}, = x.tolist() if type(x) is ndarray and x.ndim == 1 else x[:]
        total = 0.0 + {" + ".join(inputs)}
        if not (isinstance(total, float) and isfinite(total)):
            return None
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    {"; ".join(statements)}
    result = empty(shape)
    pack_into(result, 0, {unfold(", ".join(outputs))})
    return result
"""


def _source_for_arrays(tape: dict[str, str], inputs: list[str], outputs: list[str]) -> str:
    """NumPy is quickest in memory that it has just used, so each value goes once it is spent."""
    lines, uses = _needed(tape, outputs)
    statements = []
    pairs: dict[str, str] = {}
    for name, expression in lines.items():
        function, _, angle = expression.rstrip(")").partition("(")
        if function in ("sin", "cos"):  # These two come as a pair.
            if angle not in pairs:
                pairs[angle] = f"pair{len(pairs)}"
                statements.append(f"{pairs[angle]} = sine_and_cosine({angle})")
            statements.append(f"{name} = {pairs[angle]}[{int(function == 'cos')}]")
        else:
            statements.append(f"{name} = {expression}")
        for operand in _NAME.findall(expression):
            uses[operand] -= 1
            if not uses[operand]:
                statements.append(f"del {operand}")
    statements += [f"out[{i}] = {output}" for i, output in enumerate(outputs)]
    return f"""
def run(x, out):
    {", ".join(inputs)}, = x
    {"; ".join(statements)}
"""


def _function(source: str, **names: Any) -> Any:
    exec(compile(source, "<recorded formula>", "exec"), names)
    return names["run"]


class Program:
    """A formula of `size` numbers, as straight-line code."""

    def __init__(self, formula: Callable[[Any], Any], size: int) -> None:
        tape: dict[str, str] = {}
        inputs = [f"x{i}" for i in range(size)]
        recorded = formula(np.array([Recorded(tape, name) for name in inputs]))
        self._recording = tape, inputs, [_code(entry) for entry in recorded.flat]
        self.shape: tuple[int, ...] = recorded.shape
        # The result for a flat list or array of finite numbers; None for anything else.
        self.on_floats = _function(
            _source_for_floats(*self._recording),
            sin=math.sin,
            cos=math.cos,
            isfinite=math.isfinite,
            ndarray=np.ndarray,
            empty=np.empty,
            shape=self.shape,
            pack_into=struct.Struct(f"{recorded.size}d").pack_into,  # Beats np.array on a list.
        )

    @cached_property
    def _on_arrays(self) -> Any:
        return _function(_source_for_arrays(*self._recording), sine_and_cosine=sine_and_cosine)

    def on_columns(self, x: Any) -> Any:
        """A column of results, flattened, for each column of inputs."""
        results = np.empty((math.prod(self.shape), x.shape[1]))
        self._on_arrays(np.ascontiguousarray(x), results)
        return results

    def on_batch(self, x: Any) -> Any:
        """The results for a float array whose last axis holds the formula's inputs."""
        inputs = x.reshape(-1, x.shape[-1])
        results = np.empty((len(inputs), math.prod(self.shape)))
        for start in range(0, len(inputs), _CHUNK):
            chunk = slice(start, start + _CHUNK)
            results[chunk] = self.on_columns(inputs[chunk].T).T
        return results.reshape(x.shape[:-1] + self.shape)
