"""Chapter 05 in symbols: the same rank as J's, from a J that is short enough to work with.

Turning the axes of v and ω changes no rank, so work in a middle link's, where J is short.
With all six rows the point does not matter either, and a wrist centre gives zeros.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
import sympy

from robokit.arms.arm import Arm, chain_at, size_at, typical
from robokit.arms.chain import Chain
from robokit.arms.task import ANGULAR, LINEAR, ROWS, on_rows, row_numbers
from robokit.engine.fractions_for_floats import exact_ring
from robokit.engine.scalars import Array, mapped
from robokit.engine.simplify import in_polynomials
from robokit.engine.symbolic.branches import branches_of, minors_of_size
from robokit.engine.symbolic.deadline import Timed, untimed
from robokit.engine.symbolic.determinants import as_equation, expanded_determinant, factored
from robokit.engine.symbolic.polynomials import TrigRing
from robokit.engine.symbolic.subspaces import Subspaces
from robokit.maths.ch03_explicit_form import column_rule, jacobian

_LONG = 60  # Terms. A longer J is not worth trying in other axes too.


def factored_minors(arm: Arm, q: Array, rows: tuple[str, ...]) -> list[Any]:
    """The determinant of each largest square part of J, up to a turn of the axes."""
    may_rotate = set(rows) in (set(LINEAR), set(ANGULAR), set(ROWS))
    if may_rotate:  # The first joint only turns or slides the whole arm.
        q = np.array([0, *q[1:]], dtype=object)
    ring, chain = in_polynomials(chain_at(arm, q))
    lengths, chain = _lengths(chain), _timed(chain)
    if may_rotate:
        choices = [_seen_from(arm.n // 2 + k, arm, chain, len(rows) == 6 <= arm.n) for k in (0, 1)]
    else:
        choices = [jacobian(arm, chain)]
    J = min((_reduced(ring, on_rows(J, rows)) for J in choices), key=_length)
    tall = J if len(rows) >= arm.n else J.T
    squares = (tall[list(some)] for some in combinations(range(len(tall)), min(J.shape)))
    return [factored(ring, expanded_determinant(ring, A), lengths) for A in squares]


def branches_below(rank: int, arm: Arm, rows: tuple[str, ...]) -> list[list[Any]]:
    """Where J has less than this rank: where all its minors of this size vanish together."""
    arm = _with_tidy_frames(arm)
    q = np.array(arm.symbols)
    ring, chain, floats = exact_ring(chain_at(arm, q), _size(arm), keep_roots=False)
    views = _views(arm, _timed(chain), rows, any_point=len(rows) == 6)
    J = min((_reduced(ring, J) for _, _, J in views), key=_length)
    unit = sympy.QQ(10) ** round(np.log10(_size(arm)))
    minors = minors_of_size(ring, J, rank)
    found = branches_of(ring, minors, arm.symbols, unit=unit, rounded=floats.rounded)
    ring.has_floats = floats.decimals  # From here on, that is only how numbers are written.
    equations = [[as_equation(ring, x, _lengths(chain)) for x in branch] for branch in found]

    def in_joint_order(equation: Any) -> list[int]:
        return sorted(map(arm.symbols.index, equation.free_symbols & set(arm.symbols)))

    branches = [sorted(branch, key=in_joint_order) for branch in equations]
    return sorted(branches, key=lambda branch: (len(branch), [*map(in_joint_order, branch)]))


def exact_subspaces(arm: Arm, q: Array, rows: tuple[str, ...]) -> tuple[Any, Any, Any]:
    """Bases of the lost directions, the null space and the range, a vector a row."""
    arm = _with_tidy_frames(arm)
    ring, chain, floats = exact_ring(chain_at(arm, q), _size(arm), keep_roots=True)
    spaces, chain = Subspaces(ring, floats, _lengths(chain)), _timed(chain)
    views = [(link, axes, _reduced(ring, J)) for link, axes, J in _views(arm, chain, rows)]
    views.sort(key=lambda view: _length(view[2]))
    J = views[0][2]
    null_space, _ = spaces.null_space(J)
    if arm.n - len(null_space) == len(rows):
        return sympy.zeros(0, len(rows)), spaces.written(null_space), sympy.eye(len(rows))

    # In some link's axes the lost directions are plain, and turning them back divides by nothing.
    frames, bases = arm.frames(chain), []
    for link, axes, J_link in views[: 1 if _length(J) > _LONG else 4]:
        lost, risks = spaces.null_space(J_link.T)
        if link:
            R = np.kron(np.eye(2, dtype=int), frames[link, :3, :3])
            lost = _timed(lost) @ R[np.ix_(row_numbers(rows), axes)].T
        bases.append((risks, _reduced(ring, lost)))
    _, lost = min(bases, key=lambda basis: (basis[0], _length(basis[1])))
    columns = list(spaces.pivots(J)[1]) if len(null_space) else list(range(arm.n))
    reached = _reduced(ring, jacobian(arm, chain, rows=rows)[:, columns].T)
    return spaces.written(lost), spaces.written(null_space), spaces.written(reached)


def _views(
    arm: Arm, chain: Chain, rows: tuple[str, ...], *, any_point: bool = False
) -> Iterator[tuple[int, list[int], Array]]:
    """J in each middle link whose axes can stand for these rows, or else in the world's (0)."""
    numeric, q = typical(arm)
    frames, links = numeric.frames(q), range(1, arm.n + 1)
    found = False
    for link in links[max(0, arm.n // 2 - 2) : arm.n // 2 + 2]:
        mixes = np.kron(np.eye(2), np.abs(frames[:, link, :3, :3]).max(axis=0) > 1e-12)
        axes = np.flatnonzero(mixes[row_numbers(rows)].any(axis=0)).tolist()
        if len(axes) == len(rows):
            found = True
            yield link, axes, _seen_from(link, arm, chain, any_point)[axes]
    if not found:
        yield 0, row_numbers(rows), jacobian(arm, chain, rows=rows)


def _seen_from(link: int, arm: Arm, chain: Chain, at_its_origin: bool) -> Array:
    """J in one link's axes, for the tool's own origin or else for the link's."""
    inwards, outwards = chain.cut_at(link)
    (Z_in, O_in), (Z_out, O_out) = arm.axes(inwards), arm.axes(outwards)
    Z, O = np.vstack([Z_in[::-1], Z_out]), np.vstack([O_in[::-1], O_out])
    p = np.zeros(3, dtype=int) if at_its_origin else arm.pose(outwards)[:3, 3]
    return column_rule(Z, O, p, arm.prismatic)


def _with_tidy_frames(arm: Arm) -> Arm:
    """In DH frames, axes that meet or are parallel give exact zeros."""
    return arm if arm.dh else arm.to_dh()


def _size(arm: Arm) -> float:
    return float(size_at(typical(arm)[0], np.zeros(arm.n)))


def _timed(value: Any) -> Any:
    return mapped(np.frompyfunc(Timed, 1, 1), value)


def _reduced(ring: TrigRing, J: Array) -> Array:
    return np.asarray(np.frompyfunc(lambda x: ring.reduce(untimed(x)), 1, 1)(J))


def _length(J: Array) -> int:
    return sum(map(len, J.flat))


def _lengths(chain: Chain) -> set[Any]:
    return {abs(x.LC) for x in [*chain.links[..., :3, 3].flat, *chain.tool[:3, 3]] if x}
