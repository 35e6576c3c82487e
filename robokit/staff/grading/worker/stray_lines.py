"""Set aside the parts of a cell that are not Python, so that the rest can run."""

import ast
import re
from typing import Any, NamedTuple

from robokit.tutor.labs.bindings import seemingly_set_by

_STARTS_A_STATEMENT = re.compile(r"(?!(?:else|elif|except|finally)\b.*:)[^\s#)\]}]")
_UNFINISHED = re.compile(r"never closed|unterminated triple|EOF")


class Stray(NamedTuple):
    """A part of a cell that is not Python, with its error and the names in it."""

    error: SyntaxError
    names: set[str]  # What it seems meant to set.


def without_strays(cell: str, ipython: Any) -> tuple[str, dict[int, Stray]]:
    """Replace each stray part by `pass`. Return the cell, and the parts by line number.

    A part is a whole statement: a function is never run with one of its lines left out.
    `ipython` is the shell's TransformerManager, which turns magics into Python.
    """
    lines = f"{cell}\n".splitlines(keepends=True)
    for tidy in ipython.cleanup_transforms:  # As IPython will, so the line numbers hold.
        lines = tidy(lines)

    def fault(start: int, end: int) -> SyntaxError | None:
        try:
            # IPython forgives more in a cell's first two lines than it will in the middle.
            ast.parse(ipython.transform_cell("".join(["pass\n"] * 2 + lines[start:end])))
        except SyntaxError as error:
            error.lineno = max((error.lineno or 0) - 2, 1)
            error.msg = re.sub(r" \(detected at line \d+\)| on line \d+", "", error.msg)
            return error
        except ValueError as error:  # A null byte.
            return SyntaxError(str(error))
        return None

    ends = [i for i in range(1, len(lines)) if _starts_a_statement(lines, i)] + [len(lines)]
    strays, start = {}, 0
    while start < len(lines):
        later = [end for end in ends if end > start]
        for end in later:
            if not (error := fault(start, end)) or not _UNFINISHED.search(error.msg):
                break
        if error:
            end = later[0]
            at = min(start + (error.lineno or 1), end)
            is_block = any(line.split("#")[0].rstrip().endswith(":") for line in lines[start:at])
            if error.msg == "unexpected indent" and not is_block:
                start = at - 1  # The statement above the indented line is whole.
            error.lineno = at
            strays[start + 1] = Stray(error, seemingly_set_by("".join(lines[start:end])))
            lines[start:end] = ["pass\n", *["\n"] * (end - start - 1)]
        start = end
    return "".join(lines), strays


def _starts_a_statement(lines: list[str], i: int) -> bool:
    above = lines[i - 1].rstrip()
    is_tied = above.startswith("@") or above.endswith("\\")
    return bool(_STARTS_A_STATEMENT.match(lines[i])) and not is_tied
