"""Tables with a row for each link, which print as text and typeset in a notebook."""

from collections.abc import Sequence

import numpy as np

from robokit.arms.dh import DHRow, with_joint_value
from robokit.engine.scalars import Array, Scalar, exact_angle, is_sympy, is_zero
from robokit.engine.typeset import latex, latex_table, plain
from robokit.engine.typeset.letters import GREEK_NAMES


class LinkTable:
    """A table with a row for each link. A subclass names its columns."""

    _ends_with_tool = True

    def _columns(self) -> dict[str, Array]:
        raise NotImplementedError

    def _batch(self) -> tuple[int, ...]:
        first = next(iter(self._columns().values()))
        return () if is_sympy(first) else first.shape[:-2]

    def _rows(self) -> list[tuple[str, list[Array]]]:
        columns = [np.array(column.tolist()) for column in self._columns().values()]
        labels = [f"link {i + 1}" for i in range(len(columns[0]))]
        if self._ends_with_tool:
            labels[-1] = "tool"
        return [(x, [column[i].squeeze() for column in columns]) for i, x in enumerate(labels)]

    def __repr__(self) -> str:
        if self._batch():
            return f"<{type(self).__name__} for a batch of shape {self._batch()}>"
        lines = [["", *self._columns()]]
        lines += [[label, *map(plain, cells)] for label, cells in self._rows()]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)

    def _repr_latex_(self) -> str | None:
        if self._batch():
            return None
        headings = [f"\\{GREEK_NAMES[x]}" if x in GREEK_NAMES else x for x in self._columns()]
        rows = [[rf"\text{{{label}}}", *map(_inline, cells)] for label, cells in self._rows()]
        return rf"$\displaystyle {latex_table(['', *headings], rows, 'l')}$"


def dh_table(
    table: Sequence[DHRow], symbols: Sequence[Scalar], base: Array, tool: Array, modified: bool
) -> str:
    """A DH table as LaTeX, with each joint's variable in its place, then the base and tool."""
    rows = []
    for row, q in zip(table, symbols, strict=True):
        theta, d = with_joint_value(exact_angle(row.theta), row.d, q, row.prismatic)
        rows.append([*map(latex, (exact_angle(row.alpha), row.a, d, theta))])
    maths = dh_array(rows, modified=modified)
    for name, T in [("w0", base), (f"{len(table)}e", tool)]:
        if not all(is_zero(x) for x in (T - np.eye(4)).flat):
            maths += rf" \qquad T_{{{name}}} = {latex(T)}"
    return rf"$\displaystyle {maths}$"


def dh_array(rows: list[list[str]], *, modified: bool) -> str:
    """Set a DH table in LaTeX, from each link's cells in the order α, a, d, θ."""
    i = "{i-1}" if modified else "i"
    numbered = [[str(number), *row] for number, row in enumerate(rows, 1)]
    return latex_table(["i", rf"\alpha_{i}", f"a_{i}", "d_i", r"\theta_i"], numbered, "c")


def _inline(cell: Array) -> str:
    return "(" + r",\; ".join(map(latex, cell)) + ")" if cell.ndim else latex(cell)
