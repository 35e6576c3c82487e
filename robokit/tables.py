"""Results with a row for each link, which print as a table and typeset in a notebook."""

import numpy as np

from robokit.algebra.scalars import Values, is_sympy
from robokit.typeset import latex, plain

_LATEX_HEADINGS = {"ω": r"\omega", "τ": r"\tau"}


class LinkTable:
    """A subclass names its columns; each holds a vector or a number for every link."""

    _ends_with_tool = True

    def _columns(self) -> dict[str, Values]:
        raise NotImplementedError

    def _batch(self) -> tuple[int, ...]:
        first = next(iter(self._columns().values()))
        return () if is_sympy(first) else first.shape[:-2]

    def _rows(self) -> list[tuple[str, list[Values]]]:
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
        headings = [_LATEX_HEADINGS.get(name, name) for name in self._columns()]
        lines = [" & ".join(["", *headings])]
        for label, cells in self._rows():
            lines.append(" & ".join([rf"\text{{{label}}}", *map(_inline, cells)]))
        body = lines[0] + r" \\ \hline " + r" \\ ".join(lines[1:])
        return rf"$\displaystyle \begin{{array}}{{l|{'l' * len(headings)}}} {body} \end{{array}}$"


def _inline(cell: Values) -> str:
    return "(" + r",\; ".join(map(latex, cell)) + ")" if cell.ndim else latex(cell)
