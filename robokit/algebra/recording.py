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
from typing import Any

import numpy as np

_CHUNK = 4096  # Small enough that a chunk's temporaries stay in the processor's cache.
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


def _statements(tape: dict[str, str], outputs: str) -> tuple[str, str]:
    """Drop the lines that no output needs, and fold in those used only once."""
    uses = Counter(_NAME.findall(outputs))
    for expression, name in reversed(tape.items()):
        if uses[name]:
            uses.update(_NAME.findall(expression))

    folded: dict[str, str] = {}

    def unfold(code: str) -> str:
        return _NAME.sub(lambda match: folded.get(match[0], match[0]), code)

    lines = []
    for expression, name in tape.items():
        code = unfold(expression)
        if uses[name] == 1 and len(code) < _LONGEST_LINE:
            folded[name] = f"({code})"
        elif uses[name]:
            lines.append(f"{name} = {code}")
    return "; ".join(lines), unfold(outputs)


_TEMPLATE = """
def on_chunk(x):
    {inputs}, = x
    {statements}
    return {outputs},

def on_floats(x):
    try:
        {inputs}, = x.tolist() if type(x) is ndarray else x[:]
        if not isfinite(total := 0.0 + {total}) or not isinstance(total, float):
            return None
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    {statements}
    result = empty({shape})
    pack_into(result, 0, {outputs})
    return result
"""


class Program:
    """A formula of `size` numbers, as straight-line code."""

    # The result for a flat list or array of finite numbers; None for anything else.
    on_floats: Callable[[Any], Any]

    def __init__(self, formula: Callable[[Any], Any], size: int) -> None:
        tape: dict[str, str] = {}
        names = [f"x{i}" for i in range(size)]
        recorded = formula(np.array([Recorded(tape, name) for name in names]))
        statements, outputs = _statements(tape, ", ".join(map(_code, recorded.flat)))
        self.shape: tuple[int, ...] = recorded.shape
        source = _TEMPLATE.format(
            inputs=", ".join(names),
            total=" + ".join(names),
            statements=statements,
            outputs=outputs,
            shape=self.shape,
        )
        code = compile(source, "<recorded formula>", "exec")
        for_arrays: dict[str, Any] = {"sin": np.sin, "cos": np.cos}
        for_floats: dict[str, Any] = {
            "sin": math.sin,
            "cos": math.cos,
            "isfinite": math.isfinite,
            "ndarray": np.ndarray,
            "empty": np.empty,
            # Several times quicker than np.array on a short list.
            "pack_into": struct.Struct(f"{recorded.size}d").pack_into,
        }
        exec(code, for_arrays)
        exec(code, for_floats)
        self._on_chunk = for_arrays["on_chunk"]
        self.on_floats = for_floats["on_floats"]

    def on_batch(self, x: Any) -> Any:
        """The results for a float array whose last axis holds the formula's inputs."""
        inputs = x.reshape(-1, x.shape[-1])
        results = np.empty((len(inputs), math.prod(self.shape)))
        for start in range(0, len(inputs), _CHUNK):
            chunk = inputs[start : start + _CHUNK]
            entries = np.empty((results.shape[1], len(chunk)))
            for i, entry in enumerate(self._on_chunk(chunk.T.copy())):
                entries[i] = entry
            results[start : start + _CHUNK] = entries.T
        return results.reshape(x.shape[:-1] + self.shape)
