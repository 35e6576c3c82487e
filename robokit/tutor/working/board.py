"""Lay a solution out as on a board: in Markdown for a notebook, in LaTeX, and in plain text."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from robokit.engine.by_hand import latex, latex_to_text, plain, prose_to_text
from robokit.engine.scalars import Array
from robokit.engine.typeset import Typeset
from robokit.tutor.working.derivation import Section, Step
from robokit.tutor.working.exact_values import ExactValues

_WIDTH = 78  # Letters that fit on a typeset line, on A4 or at a projector.
_LONGEST_ENTRY = 130
_LEFT_OUT = (
    "Some steps are too long for a board, though most can still be checked. "
    "Give numbers for q to see them all."
)


@dataclass
class BoardLine:
    """Some sentences, and the equations that stand side by side under them."""

    why: str
    equations: list[Typeset]
    width: int


class Board:
    """A derivation's steps as lines of text and equations. `sections` picks some of them."""

    def __init__(self, solution: ExactValues, sections: list[Section] | None = None) -> None:
        self.solution, self.title = solution, solution.derivation.title
        self.note = ""
        self.sections = [
            (f"{number}. {section.heading}", section.text, self._lines(section.steps))
            for number, section in enumerate(sections or solution.derivation.sections, 1)
        ]

    def markdown(self) -> str:
        return "\n\n".join(self._blocks("### {}", "**{}.**", "$${}$$"))

    def latex(self) -> str:
        return "\n\n".join(self._blocks(r"\subsection*{{{}}}", r"\paragraph{{{}.}}", r"\[ {} \]"))

    def _blocks(self, title: str, heading: str, maths: str) -> Iterator[str]:
        yield title.format(self.title)
        for name, text, lines in self.sections:
            yield f"{heading.format(name)} {text}".strip()
            for line in lines:
                equations = maths.format(r", \qquad ".join(x.latex for x in line.equations))
                yield f"{line.why}\n{equations}".strip()
        if self.note:
            yield self.note

    def text(self) -> str:
        blocks = [self.title]
        for name, text, lines in self.sections:
            blocks.append("\n".join([name, *textwrap.wrap(prose_to_text(text), 88)]))
            for line in lines:
                equations = [textwrap.indent(x.text, "    ") for x in line.equations]
                blocks.append("\n".join([*textwrap.wrap(prose_to_text(line.why), 88), *equations]))
        return "\n\n".join(filter(None, [*blocks, self.note]))

    def _lines(self, steps: list[Step]) -> list[BoardLine]:
        lines: list[BoardLine] = []
        for step in steps:
            for i, (equation, width) in enumerate(self._equations(step)):
                why = "" if i else step.why
                if lines and (step.beside or i) and lines[-1].width + width + 4 <= _WIDTH:
                    lines[-1].why = f"{lines[-1].why} {why}".strip()
                    lines[-1].equations.append(equation)
                    lines[-1].width += width + 4
                else:
                    lines.append(BoardLine(why, [equation], width))
        return lines

    def _equations(self, step: Step) -> Iterator[tuple[Typeset, int]]:
        """A step's equations and their widths. A wide matrix comes a few columns at a time."""
        try:
            if step.exact or step.is_direct:
                self.solution[step.name]
        except ValueError:  # It was given up.
            self.note = _LEFT_OUT
            yield _remark(step.label, " is too long to work out in symbols."), _WIDTH
            return
        if step.form:
            yield from ((x, _WIDTH) for x in step.form.written(step, self.solution[step.name]))
            return
        label = latex_to_text(step.label)
        entries, widths = self._measured(step.name)
        if max(widths) > _LONGEST_ENTRY:
            self.note = _LEFT_OUT
            yield _remark(step.label, " is too long to write out."), _WIDTH
        elif (width := _width(label) + 3 + sum(widths)) <= _WIDTH or len(widths) == 1:
            yield equation(step.label, entries), width
        else:
            yield _remark(step.label, ", by columns:"), _WIDTH
            first = 0
            while first < len(widths):
                count = max(1, int(np.sum(np.cumsum(widths[first:]) <= _WIDTH - 14)))
                name = f"columns {first + 1} to {first + count}"
                name = name if count > 1 else f"column {first + 1}"
                yield equation(rf"\text{{{name}}}", entries[:, first : first + count]), _WIDTH
                first += count

    def _measured(self, name: str) -> tuple[Array, list[int]]:
        """A step's entries, and the width of each column."""
        if self.solution.is_too_long(name):
            return np.zeros(0), [_LONGEST_ENTRY + 1]
        value = self.solution[name]
        entries = np.array(value.tolist() if hasattr(value, "tolist") else value)
        columns = entries.T if entries.ndim == 2 else [entries.ravel()]
        widths = [max(_width(plain(x)) for x in column) + 3 for column in columns]
        return entries[:, 0] if entries.shape[1:] == (1,) else entries, widths


def _remark(label: str, words: str) -> Typeset:
    return Typeset(latex_to_text(label) + words, rf"{label}\text{{{words}}}")


def equation(label: str, value: Any) -> Typeset:
    """Typeset `label = value`."""
    text = plain(value)
    if len(text) > 70 and np.ndim(value) == 1:
        text = plain(value[:, None])
    text = "\n" + textwrap.indent(text, "  ") if "\n" in text else f" {text}"
    return Typeset(f"{latex_to_text(label)} ={text}", f"{label} = {latex(value)}")


def _width(text: str) -> int:
    """Spaces between factors vanish when they are typeset, and subscripts are narrow."""
    return round(len(text) - 0.7 * text.count(" ") - 0.25 * len(re.findall("[₀-₉]", text))) + len(
        re.findall(" [-+=] ", text)
    )
