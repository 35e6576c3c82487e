"""Run a formula written for one `Chain` on floats, on a batch or on symbols."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from robokit.algebra.recording import Program
from robokit.algebra.scalars import Array, Values, exact_angle
from robokit.chain import Chain, Joint, Link
from robokit.checks import as_vectors, batch_shape

if TYPE_CHECKING:
    from robokit.algebra.polynomials import TrigRing

# Takes a Chain, then any options, then any vectors by name.
Formula = Callable[..., Array]


class Linkage:
    """An arm's joints and tool, with the programs recorded for them so far."""

    def __init__(self, joints: Sequence[Joint], tool: Array) -> None:
        self.exact = tuple(joints), tool
        constants = [x for j in joints for x in (j.before, j.after, j.theta, j.d, tool)]
        entries = [entry for x in constants if _holds_sympy(x) for entry in np.ravel(x)]
        symbols = {symbol for x in entries for symbol in getattr(x, "free_symbols", ())}
        self.dimensions = sorted(symbols, key=str)
        self.is_symbolic = bool(symbols)
        # SymPy's π/2 is a number too: it stays exact for a symbolic q, and is a float otherwise.
        self.joints = tuple(joints if symbols else map(_in_floats, joints))
        self.tool = tool if symbols else tool.astype(float)
        self.programs: dict[Hashable, Program] = {}

    def __reduce__(self) -> tuple[type, tuple[Sequence[Joint], Array]]:
        return Linkage, self.exact  # Programs cannot be pickled.

    def checked(self, q: Values, *, name: str = "q", symbols: bool = True) -> Array:
        """`q` as an array with a value for each joint."""
        if not symbols:
            self.require_numbers()
        return as_vectors(name, q, len(self.joints), "one for each joint", symbols=symbols)

    def require_numbers(self) -> None:
        if self.is_symbolic:
            raise TypeError(
                f"This arm has symbols in its dimensions ({', '.join(map(str, self.dimensions))}), "
                "and numbers are needed here. Put them in with "
                f"arm.subs({{{str(self.dimensions[0])!r}: 0.5, ...}})."
            )

    def chain(self, q: Array) -> Chain:
        links = [
            Link(joint.prismatic, joint.before, joint.motion(q_i), joint.after)
            for joint, q_i in zip(self.joints, q, strict=True)
        ]
        return Chain(links, self.tool)

    def evaluate(self, formula: Formula, q: Values, *options: Hashable, **vectors: Array) -> Array:
        """formula(chain at q, *options, **vectors). The vectors must be checked already."""
        q = self.checked(q)
        inputs = [q, *vectors.values()]
        if self.is_symbolic or any(x.dtype == object for x in inputs):
            ring, chain, polynomials = self.in_polynomials(q, *vectors.values())
            named = dict(zip(vectors, polynomials, strict=True))
            return ring.simplified(formula(chain, *options, **named))

        program = self.program(formula, *options, **vectors)
        if vectors:
            batch = batch_shape(q=q, **vectors)
            q = np.concatenate([np.broadcast_to(x, (*batch, x.shape[-1])) for x in inputs], -1)
        one = program.on_floats(q) if q.ndim == 1 else None
        return program.on_batch(q) if one is None else one

    def program(self, formula: Formula, *options: Hashable, **vectors: Array) -> Program:
        """The formula as straight-line code, recorded on first use."""
        key = (formula, *options)
        if key not in self.programs:
            ends = np.cumsum([len(self.joints), *(x.shape[-1] for x in vectors.values())])

            def of_flat_inputs(x: Array) -> Array:
                q, *others = np.split(x, ends[:-1])
                return formula(self.chain(q), *options, **dict(zip(vectors, others, strict=True)))

            self.programs[key] = Program(of_flat_inputs, ends[-1])
        return self.programs[key]

    def in_polynomials(self, q: Array, *vectors: Array) -> tuple["TrigRing", Chain, list[Array]]:
        """The chain at q and some vectors, with every entry a polynomial in sᵢ and cᵢ."""
        from robokit.algebra.polynomials import TrigRing

        if any(x.ndim > 1 for x in (q, *vectors)):
            raise ValueError("A batch came together with symbols; expected one q at a time.")
        joints, exact_tool = self.exact
        matrices = [
            (j.before, replace(j, theta=exact_angle(j.theta)).motion(_exact(j, q_i)), j.after)
            for j, q_i in zip(joints, q, strict=True)
        ]
        ring = TrigRing([np.array(matrices), exact_tool, *vectors])
        parts, tool, *others = ring.arrays
        links = [Link(j.prismatic, *part) for j, part in zip(self.joints, parts, strict=True)]
        return ring, Chain(links, tool), others


def _holds_sympy(value: Values) -> bool:
    return np.asarray(value).dtype == object


def _in_floats(joint: Joint) -> Joint:
    before, after = joint.before.astype(float), joint.after.astype(float)
    return replace(joint, before=before, after=after, theta=float(joint.theta), d=float(joint.d))


def _exact(joint: Joint, q: Values) -> Values:
    return q if joint.prismatic else exact_angle(q)
