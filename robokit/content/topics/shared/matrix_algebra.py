"""Matrix algebra as it is done by hand: products, determinants, row reduction and inverses.

Each function takes numbers or symbols. Those that yield lines are for `work.show_algebra`.
"""

from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import sympy

from robokit.engine.scalars import Array
from robokit.engine.symbolic.determinants import factored
from robokit.engine.symbolic.polynomials import TrigRing
from robokit.engine.typeset.by_hand import latex, plain
from robokit.engine.typeset.numerals import friendly
from robokit.engine.typeset.prose import listed
from robokit.maths.ch05_singularities import principal_axes, rank_of
from robokit.tutor.working.algebra import (
    AlgebraLine,
    Equation,
    Folded,
    Side,
    cross_product_of,
    determinant_side,
    product_of,
    side,
    sum_of,
    sum_of_products,
)
from robokit.tutor.working.derivation import Algebra, Derivation, Values
from robokit.tutor.working.exact_values import ExactValues, factors_out

Lines: TypeAlias = Iterator[AlgebraLine]
_ROUND_OFF, _SMALL = 1e-9, 1e-4
_LONGEST_ENTRY = 130  # Letters.


def exact(value: Any) -> sympy.Matrix:
    """Make a SymPy matrix, with simple numbers written exactly. A vector becomes a column."""
    matrix = sympy.Matrix(value.tolist() if hasattr(value, "tolist") else value)
    return matrix.applyfunc(lambda x: x if x.free_symbols else tidy(x))


def in_floats(value: Any) -> Array:
    """Evaluate a matrix, with values for its symbols that are in no way special."""
    matrix = sympy.Matrix(value)
    symbols = enumerate(sorted(matrix.free_symbols, key=str), 2)
    point = {x: sympy.Float(0.9 + 0.5 * np.sin(i * i)) for i, x in symbols}
    return np.array(matrix.xreplace(point).tolist(), dtype=float)


def rank(J: Any) -> int:
    """Count the independent columns of J. With symbols, this holds for most of their values."""
    is_numeric = isinstance(J, np.ndarray) and J.dtype != object
    return int(rank_of(principal_axes(J if is_numeric else in_floats(J))[0]))


@lru_cache(maxsize=4096, typed=True)
def tidy(entry: Any) -> Any:
    """Write a number simply, or a formula as one fraction with its factors cancelled."""
    entry = sympy.sympify(entry)
    if entry.is_Atom and (entry.is_Symbol or entry.is_Integer):
        return entry
    if not entry.free_symbols:
        x = float(entry)
        return sympy.Float(x) if _ROUND_OFF < abs(x) < _SMALL else friendly(x)[()]
    if entry.func is sympy.atan2:
        return sympy.atan2(*map(tidy, entry.args))
    if entry.is_Pow:
        return tidy(entry.base) ** entry.exp
    # A root or an angle stands in as one symbol, so that it is not multiplied out.
    whole = entry.atoms(sympy.atan2) | {x for x in entry.atoms(sympy.Pow) if _is_a_root(x)}
    names = {x: sympy.Dummy() for x in whole}
    top, bottom = sympy.together(entry.xreplace(names)).as_numer_denom()
    factors = [x for part in sympy.Mul.make_args(top) for x in _factors(part)]
    factors += [1 / x for part in sympy.Mul.make_args(bottom) for x in _factors(part)]
    short = sympy.Mul(*factors).xreplace({name: tidy(x) for x, name in names.items()})
    if short.has(sympy.Float) and abs(in_floats([short]).item()) < _ROUND_OFF:
        return sympy.S.Zero
    number, rest = short.as_coeff_Mul()
    return tidy(number) * rest if number.is_Float else short


def _is_a_root(power: Any) -> bool:
    return bool(power.free_symbols and not power.exp.is_Integer)


def _factors(part: Any) -> Iterator[Any]:
    """Factor a power of a sum. Each factor gets one sign only, so that equal ones cancel."""
    base, exponent = part.as_base_exp()
    if not (base.is_Add and base.free_symbols):
        yield part
        return
    opened = sympy.expand_trig(base)
    both = [f(*x.args) for x in opened.atoms(sympy.sin, sympy.cos) for f in (sympy.sin, sympy.cos)]
    ring = TrigRing([np.array([opened, *both])])
    for factor in sympy.Mul.make_args(factored(ring, ring.reduce(ring.arrays[0][0]))):
        inner, power = factor.as_base_exp()
        sign = -1 if inner.is_Add and inner.could_extract_minus_sign() else 1
        yield from (x ** (power * exponent) for x in (sympy.S(sign), factors_out(sign * inner)))


def write_as_fractions(work: Derivation, *names: str) -> None:
    """Let `tidy` shorten these steps, since their rules divide or take roots."""
    work.steps.update({name: replace(work.steps[name], tidy=tidy) for name in names})


def show_if_short(work: Derivation, name: str, lines: Algebra, *, is_whole: bool = True) -> None:
    """Show a step's algebra, unless it is too long for a board. `is_whole` if it has the value."""

    def if_short(values: Values) -> Iterable[AlgebraLine]:
        is_too_long = isinstance(values, ExactValues) and values.is_too_long(name)
        if is_too_long or not (work.steps[name].form or is_short(values[name])):
            return []
        return lines(values)

    work.show_algebra(name, if_short, ends_in_the_value=is_whole)


def is_short(value: Any) -> bool:
    """Return whether each entry of a value fits on a line."""
    return all(len(plain(x)) <= _LONGEST_ENTRY for x in np.ravel(value))


def product_lines(label: str, A: Any, x: Any, result: Any, names: Sequence[str] = ()) -> Lines:
    """Write A x with its factors, and then row by row. `names` are for the result's entries."""
    A, x, result = exact(A), exact(x), exact(result)
    rows = [[(a, b) for a, b in zip(row, x, strict=True) if a * b != 0] for row in A.tolist()]
    names = names or [rf"\text{{row {i + 1}}}" for i in range(A.rows)]
    sums = [
        Equation(name, sum_of_products(*terms), total)
        for name, terms, total in zip(names, rows, result, strict=True)
        if len(terms) > 1
    ]
    yield Equation(label, _side_by_side(A, x), result)
    if sums:
        yield Folded("The product, row by row", sums)


def _side_by_side(A: sympy.Matrix, B: sympy.Matrix) -> Side:
    """Write A B. Unlike in `product_of`, A may have a single column."""
    return Side(f"{side(A).latex} {side(B).latex}", side(A @ B).value)


def difference_of(a: Any, b: Any) -> Side:
    """Write one vector less another, without working it out."""
    a, b = side(exact(a)), side(exact(b))
    return Side(f"{a.latex} - {b.latex}", a.value - b.value)


def cross_lines(label: str, a: Any, b: Any) -> Generator[AlgebraLine, None, sympy.Matrix]:
    """Write a × b entry by entry, and return it."""
    a, b = exact(a), exact(b)
    result = a.cross(b).applyfunc(tidy)
    entries = [_terms([a[i], b[j]], [-1, a[j], b[i]]) for i, j in ((1, 2), (2, 0), (0, 1))]
    written = r"\begin{bmatrix}" + r" \\ ".join(x.latex for x in entries) + r"\end{bmatrix}"
    middle = Side(written, np.array([x.value for x in entries]))
    yield Equation(label, cross_product_of(a, b), middle, result)
    return result


def _terms(*terms: Sequence[Any]) -> Side:
    """Write a sum of products, without those that are 0."""
    kept = [term for term in terms if 0 not in term]
    return sum_of_products(*kept) if kept else Side("0", sympy.S.Zero)


def determinant_lines(label: str, A: Any, result: Any = None) -> Generator[AlgebraLine, None, Any]:
    """Expand a determinant along its emptiest row or column, factor it, and return it."""
    A = exact(A)
    start = [*filter(None, [label]), determinant_side(A)]
    if A.rows == 1:
        terms = [[A[0]]]
    elif A.rows == 2:
        terms = [[A[0, 0], A[1, 1]], [-1, A[0, 1], A[1, 0]]]
    elif A.rows == 6 and A[:3, 3:].is_zero_matrix:
        yield "The top right block is 0, so multiply the determinants of the diagonal blocks."
        first = yield from determinant_lines("", A[:3, :3])
        terms, start = [[first, (yield from determinant_lines("", A[3:, 3:]))]], start[:1]
    else:
        terms, start = (yield from _cofactor_lines(start, A)), start[:1]
    total = _terms(*terms)
    result = tidy(total.value) if result is None else result
    yield Equation(*start, total, result)
    return result


def _cofactor_lines(start: list[Any], A: Any) -> Generator[AlgebraLine, None, list[list[Any]]]:
    """Write one expansion, and work out its minors. Return the terms that are left to add."""
    n = A.rows
    choices = {f"row {i + 1}": [(i, j) for j in range(n) if A[i, j] != 0] for i in range(n)}
    choices |= {f"column {j + 1}": [(i, j) for i in range(n) if A[i, j] != 0] for j in range(n)}
    line = min(choices, key=lambda x: (len(choices[x]), sum(len(str(A[k])) for k in choices[x])))
    if not choices[line]:
        yield f"All of {line} is 0."
        return []
    minors = [A.minor_submatrix(i, j) for i, j in choices[line]]
    factors = [[-1] * ((i + j) % 2) + [A[i, j]] for i, j in choices[line]]
    terms = [sum_of_products(x) for x in factors]
    terms = [
        Side(x.latex + y.latex, x.value * y.value)
        for x, y in zip(terms, map(determinant_side, minors), strict=True)
    ]
    yield f"Expand along {line}. The signs alternate, with + at the top left."
    yield Equation(*start, sum_of(*terms))
    for term, minor in zip(factors, minors, strict=True):
        term.append((yield from determinant_lines("", minor)))
    return factors


class Reduction(NamedTuple):
    """A matrix after row reduction. `pivots` gives the row of the 1 in some of its columns."""

    matrix: sympy.Matrix
    pivots: dict[int, int]
    lines: list[AlgebraLine]


def row_reduction(A: Any, right: Any = None) -> Reduction:
    """Do Gauss–Jordan elimination on A, and the same row operations on the columns of `right`."""
    M = exact(A)
    width, count = M.cols, rank(M)
    M = M if right is None else M.row_join(exact(right))
    pivots: dict[int, int] = {}
    lines: list[AlgebraLine] = ["Start from", Equation(M)]
    for _ in range(count):
        sizes = np.abs(in_floats(M[:, :width]))
        sizes[list(pivots.values())] = 0
        places = np.argwhere(sizes > 1e-6 * sizes.max()).tolist()
        i, j = min(places, key=lambda place: (_risk(M[place[0], place[1]]), place[::-1]))
        pivots[j], moves = i, []
        if (pivot := M[i, j]) != 1:
            M[i, :] = (M[i, :] / pivot).applyfunc(tidy)
            caution = " (where that is not 0)" * bool(pivot.free_symbols)
            moves.append(f"divide row {i + 1} by ${latex(pivot)}${caution}")
        for k in range(M.rows):
            if k != i and (factor := M[k, j]) != 0:
                M[k, :] = (M[k, :] - factor * M[i, :]).applyfunc(tidy)
                moves.append(_row_move(factor, i, k))
        if len(pivots) == count:  # Whatever is left in the other rows is round-off.
            for k in set(range(M.rows)) - {*pivots.values()}:
                M[k, :width] = sympy.zeros(1, width)
        if moves:
            lines += [f"For column {j + 1}, {listed(moves)}.", Equation(M)]
    return Reduction(M, dict(sorted(pivots.items())), lines)


def _row_move(factor: Any, i: int, k: int) -> str:
    adds = factor.could_extract_minus_sign()
    size = -factor if adds else factor
    row = f"${product_of(size).latex}$ times " * (size != 1) + f"row {i + 1}"
    return f"add {row} to row {k + 1}" if adds else f"subtract {row} from row {k + 1}"


def _risk(pivot: Any) -> tuple[bool, int, bool]:
    """Rank a pivot. A sine is 0 at ordinary poses, so it is the worst thing to divide by."""
    return pivot.has(sympy.sin, sympy.cos), len(pivot.free_symbols), abs(pivot) != 1


def null_space_lines(A: Any, basis: Any, names: Sequence[str]) -> Lines:
    """Solve A x = 0 by elimination, and reach the rows of `basis`. `names` are x's, in LaTeX."""
    reduced, pivots, lines = row_reduction(A)
    free = [j for j in range(reduced.cols) if j not in pivots]
    if not free:
        yield "The columns are independent, so only 0 solves this."
        return
    yield from [Folded("The elimination", lines)] if len(lines) > 6 else lines
    found = [
        f"${names[j]} = {_combination(-reduced[i, :], free, names)}$" for j, i in pivots.items()
    ]
    choices = [
        listed(f"${names[j]} = {latex(row[j])}$" for j in free) for row in exact(basis).tolist()
    ]
    are_free = f"{listed(f'${names[j]}$' for j in free)} {'are' if free[1:] else 'is'} free"
    yield f"So {', '.join([*found, 'and ' * bool(found) + are_free])}."
    yield f"For a basis, choose {'; then '.join(choices)}."


def _combination(row: Any, columns: Sequence[int], names: Sequence[str]) -> str:
    terms = [
        {1: "", -1: "-"}.get(row[k], product_of(row[k]).latex + r"\,") + names[k]
        for k in columns
        if row[k] != 0
    ]
    return " + ".join(terms).replace("+ -", "- ") or "0"


def pseudoinverse(J: Array) -> Array:
    """Return J⁺, which is J⁻¹ if that exists."""
    if J.dtype != object:
        return np.linalg.pinv(J, 1e-8)
    lines = pseudoinverse_lines(J)
    while True:
        try:
            next(lines)
        except StopIteration as end:
            return np.array(end.value.tolist())


def inverse_lines(name: str, A: Any) -> Generator[AlgebraLine, None, sympy.Matrix]:
    """Invert a square matrix, and return the inverse. `name` is the matrix in LaTeX."""
    A = exact(A)
    n = A.rows
    if n > 3:
        reduced, pivots, lines = row_reduction(A, sympy.eye(n))
        inverse = reduced[list(pivots.values()), n:]
        yield f"Reduce $[{name} \\; I]$. Order the rows so that $I$ is on the left."
        yield Folded("The elimination", lines)
        yield Equation(f"{name}^{{-1}}", inverse)
        return inverse
    if n == 1:
        yield Equation(f"{name}^{{-1}}", inverse := sympy.Matrix([tidy(1 / A[0])]))
        return inverse
    # A small determinant is not round-off here, since the rank is known to be full.
    small = None if A.free_symbols else sympy.Float(np.linalg.det(in_floats(A)))
    det = yield from determinant_lines(rf"\det {name}", A, small and (tidy(small) or small))
    if n == 2:
        yield "Swap the diagonal entries, negate the others, and divide by the determinant."
        adjugate = sympy.Matrix([[A[1, 1], -A[0, 1]], [-A[1, 0], A[0, 0]]])
    else:
        adjugate, cofactors = sympy.zeros(n), []
        for i, j in np.ndindex(n, n):
            (a, b), (c, d) = A.minor_submatrix(i, j).tolist()
            terms = _terms([b, c], [-1, a, d]) if (i + j) % 2 else _terms([a, d], [-1, b, c])
            adjugate[j, i] = tidy(terms.value)
            cofactors.append(Equation(f"C_{{{i + 1}{j + 1}}}", terms, adjugate[j, i]))
        yield Folded("The nine cofactors", cofactors)
        yield "Transpose the matrix of cofactors, and divide by the determinant."
    inverse = (adjugate / det).applyfunc(tidy)
    over = Side(rf"\frac{{1}}{{{latex(det)}}}", 1 / det)
    scaled = Side(over.latex + latex(adjugate), np.array((adjugate / det).tolist()))
    yield Equation(f"{name}^{{-1}}", scaled, inverse)
    return inverse


def pseudoinverse_lines(J: Any, name: str = "J") -> Generator[AlgebraLine, None, sympy.Matrix]:
    """Find J⁻¹ or J⁺ by the formula that suits the shape and rank of J, and return it."""
    J = exact(J)
    count = rank(J)
    if count == J.rows == J.cols:
        return (yield from inverse_lines(name, J))
    if count == 0:
        yield Equation(f"{name}^+", J.T)
        return J.T
    if count == 1:
        yield f"The rank is 1, so divide ${name}^T$ by the sum of the squares of its entries."
        squares = _terms(*([x, x] for x in J))
        yield Equation(rf"\sum {name}_{{ij}}^2", squares, total := tidy(squares.value))
        yield Equation(f"{name}^+", result := (J.T / total).applyfunc(tidy))
        return result
    if count == J.rows:
        formula = f"{name}^T ({name} {name}^T)^{{-1}}"
        yield f"The rows of ${name}$ are independent, so ${name}^+ = {formula}$."
        square = yield from _times(f"{name} {name}^T", J, J.T)
        factors = J.T, (yield from inverse_lines(f"({name} {name}^T)", square))
    elif count == J.cols:
        formula = f"({name}^T {name})^{{-1}} {name}^T"
        yield f"The columns of ${name}$ are independent, so ${name}^+ = {formula}$."
        square = yield from _times(f"{name}^T {name}", J.T, J)
        factors = (yield from inverse_lines(f"({name}^T {name})", square)), J.T
    else:
        reduced, pivots, lines = row_reduction(J)
        B, C = J[:, list(pivots)], reduced[list(pivots.values()), :]
        yield (
            f"The rank is only {count}. Write ${name} = B C$, with columns "
            f"{listed(j + 1 for j in pivots)} in $B$, and the reduced rows that are not 0 in $C$. "
            f"Then ${name}^+ = C^+ B^+$."
        )
        yield Folded("The elimination", lines)
        yield Equation(name, product_of(B, C), J)
        C_plus = yield from pseudoinverse_lines(C, "C")
        factors = C_plus, (yield from pseudoinverse_lines(B, "B"))
    return (yield from _times(f"{name}^+", *factors))


def _times(label: str, A: Any, B: Any) -> Generator[AlgebraLine, None, sympy.Matrix]:
    result = (A @ B).applyfunc(tidy)
    yield Equation(label, _side_by_side(A, B), result)
    return result
