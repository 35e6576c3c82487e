"""A problem in a notebook: a box for each part, with checks, hints and the working.

The statement, its drawing and a copy of the typed answers are plain outputs, so a reopened
notebook still shows them.
"""

from collections.abc import Callable, Sequence
from html import escape
from itertools import groupby
from operator import attrgetter
from typing import Any, Protocol, Self

import ipywidgets as widgets
from IPython import get_ipython
from IPython.display import DisplayHandle, display

from robokit.engine.typeset.prose import as_html, for_mathjax
from robokit.tutor.common.plain_answers import UnreadableError
from robokit.tutor.common.verdicts import Verdict
from robokit.tutor.practice.part_solutions import Worked, WorkedStep
from robokit.tutor.practice.previews import as_read
from robokit.tutor.practice.printed import printed
from robokit.tutor.working.board import captions_of, image_of
from robokit.tutor.working.question import Question

_STILL = "*For boxes to answer this problem in, run the line that stands under its title.*"
# While the boxes are live they stand in for the still list of parts, and otherwise it for them.
_STYLE = """<style>
.jp-OutputArea-child:has(.robokit-parts):has(+ * .robokit-practice),
.jp-OutputArea-child:has(.robokit-parts) + :not(:has(.robokit-practice)) {display: none !important}
.robokit-practice :is(.widget-html-content, .widget-htmlmath-content) {
  line-height: 1.5; overflow: auto hidden;
  font-size: var(--jp-content-font-size1); color: var(--jp-content-font-color1)}
.robokit-practice textarea {font-family: var(--jp-code-font-family); font-size: 14px}
</style>"""


class Answerable(Protocol):
    """What the page needs of a problem."""

    topic: str
    seed: int | str
    level: int
    convention: str

    def check(self, part: str, answer: Any) -> Verdict: ...
    def hint(self, part: str) -> str: ...
    def working(self, part: str) -> str: ...
    def another(self) -> Self: ...


def show(problem: Answerable, question_of: Callable[[Any], Question]) -> None:
    """Display a problem: with boxes for answers in a notebook, and as text in a terminal."""
    if type(get_ipython()).__name__ == "TerminalInteractiveShell":
        print(repr(problem))
    else:
        Page(problem, question_of)


class Page:
    """One problem's outputs in a notebook, which the next problem takes over."""

    def __init__(self, problem: Answerable, question_of: Callable[[Any], Question]) -> None:
        self._question_of = question_of
        self._opening, self._asking = DisplayHandle(), DisplayHandle()
        self._typed = DisplayHandle()
        self._live = widgets.VBox(layout={"max_width": "56em"})
        self._live.add_class("robokit-practice")
        self._turn_to(problem, DisplayHandle.display)
        bundle = self._live._repr_mimebundle_()
        display(bundle | {"text/plain": ""}, raw=True)
        self._typed.display({"text/plain": ""}, raw=True)

    def _turn_to(self, problem: Answerable, show: Callable[..., Any]) -> None:
        question = self._question_of(problem)
        page = printed(question)
        call = f'rk.practice("{problem.topic}", seed={problem.seed!r}, level={problem.level}'
        call += ', convention="standard")' if problem.convention == "standard" else ")"
        opening = {"text/markdown": page.opening(call), "text/plain": repr(problem)}
        asking = f'<span class="robokit-parts"></span>\n\n{page.asking}\n\n{_STILL}\n\n{_STYLE}'
        show(self._opening, opening, raw=True)
        show(self._asking, {"text/markdown": asking}, raw=True)
        self.boxes = {
            name: AnswerBox(problem, question, name, self._recheck) for name in question.parts
        }
        self.another = _button(
            "Another one", lambda: self._turn_to(problem.another(), DisplayHandle.update)
        )
        typing = widgets.HTML(f"{_STYLE}<i>{escape(question.typing)}</i>")
        if self._live.children:
            self._keep_answers(question)
        old, self._live.children = self._live.children, [typing, *self.boxes.values(), self.another]
        for box in self.boxes.values():
            box.entry.observe(lambda _: self._keep_answers(question), "value")
        for widget in old:
            _close(widget)
        if old:  # That scrolls back up from the button.
            self._live.children[1].entry.focus()

    def _keep_answers(self, question: Question) -> None:
        """Copy what is in the boxes to a plain output, because a notebook saves no widgets."""
        typed = {question.parts[name].letter: x.entry.value for name, x in self.boxes.items()}
        lines = [f"({letter}) {text}" for letter, text in typed.items() if text.strip()]
        text = "\n".join(["Your answers:", *lines]) if lines else ""
        self._typed.update({"text/plain": text}, raw=True)

    def _recheck(self, changed: str) -> None:
        """Later parts were judged on the answer that has just changed."""
        names = [*self.boxes]
        for name in names[names.index(changed) + 1 :]:
            if self.boxes[name].verdict.value:
                self.boxes[name].judge()


class AnswerBox(widgets.VBox):
    """One part's box, with its buttons and replies."""

    def __init__(
        self,
        problem: Answerable,
        question: Question,
        name: str,
        checked: Callable[[str], None],
    ) -> None:
        self._problem, self._question, self._name, self._checked = problem, question, name, checked
        part = question.parts[name]
        outline = question.expected(name).outline
        self._rows = min(6, outline.count(";") + 1) if outline.startswith("[") else 1
        self.entry = widgets.Textarea(placeholder=outline, rows=self._rows, layout={"width": "98%"})
        self.entry.observe(self._typed, "value")
        self.reading, self.hints, self.working = (widgets.HTMLMath() for _ in range(3))
        self.verdict = widgets.HTML()
        self.check = _button("Check", self._check, button_style="primary")
        self.hint = _button("Hint", self._hint)
        self.reveal = _button("Show the working", self._reveal)
        marks = f"[{part.marks}&nbsp;mark{'s' * (part.marks > 1)}]"
        asked = widgets.HTMLMath(f"<b>({part.letter})</b> {as_html(part.text)} {marks}")
        buttons = widgets.HBox([self.check, self.hint, self.reveal])
        self._steps: dict[str, str] = {}
        self._asked_step, self.step_verdict = "", widgets.HTML()
        self.step = widgets.Text(layout={"flex": "1"})
        self.check_step = _button("Check this step", self._check_step)
        self._step_row = widgets.HBox([self.step, self.check_step], layout={"display": "none"})
        rows = [asked, self.entry, self.reading, buttons, self.verdict, self.step_verdict]
        rows += [self._step_row, self.hints, self.working]
        super().__init__(rows, layout={"margin": "0.7em 0"})

    def judge(self) -> None:
        verdict = self._problem.check(self._name, self.entry.value)
        letter = self._question.parts[self._name].letter
        self.verdict.value, self.step_verdict.value = verdict.html(f"({letter})", "marks"), ""
        self._ask_for(verdict.asks)

    def _ask_for(self, step: str) -> None:
        """Show a box for a step on the way, unless that is a part, which has a box of its own."""
        self._asked_step = "" if step in self._question.parts else step
        self._step_row.layout.display = None if self._asked_step else "none"
        self.step.value, self.step.description = "", self._asked_step
        if self._asked_step:
            self.step.placeholder = self._question.expected(step).outline

    def _check_step(self) -> None:
        self._problem.check(self._name, self.entry.value)  # Another part may have come between.
        for step, text in self._steps.items():
            self._problem.check(step, text)
        verdict = self._problem.check(self._asked_step, self.step.value)
        self.step_verdict.value = verdict.html(f"`{self._asked_step}`", "")
        if verdict.status not in ("blank", "unchecked"):
            self._steps[self._asked_step] = self.step.value
            self._ask_for(verdict.asks)

    def _check(self) -> None:
        self.judge()
        self._checked(self._name)

    def _typed(self, _: Any) -> None:
        text, self.verdict.value, self.step_verdict.value = self.entry.value, "", ""
        self._steps.clear()
        self._ask_for("")
        self.entry.rows = min(12, max(self._rows, text.count("\n") + 1))
        try:
            read = text.strip() and as_read(self._question, self._name, text)
            self.reading.value = read and for_mathjax(rf"\displaystyle {read}", block=False)
        except UnreadableError as error:
            why = escape(str(error).replace("`", ""))
            self.reading.value = f'<i class="tex2jax_ignore mathjax_ignore">So far: {why}.</i>'

    def _hint(self) -> None:
        before, self.hints.value = self.hints.value, as_html(self._problem.hint(self._name))
        self.hint.disabled = before == self.hints.value

    def _reveal(self) -> None:
        if self.working.value:
            self.working.value = ""
        else:
            self._problem.working(self._name)  # That notes the part as one to practise.
            self.working.value = _html_of(Worked(self._question).steps(self._name))
        self.reveal.description = f"{'Hide' if self.working.value else 'Show'} the working"


def _html_of(steps: Sequence[WorkedStep]) -> str:
    blocks = []
    for fold, group in groupby((x.line for x in steps), attrgetter("fold")):
        html = "".join(
            f"<p>{as_html(x.prose)}</p>{''.join(map(image_of, x.pictures))}"
            f"<p>{as_html(captions_of(x.pictures))}</p>"
            for x in group
        )
        blocks.append(
            f"<details><summary>{as_html(fold)}</summary>{html}</details>" if fold else html
        )
    return "".join(blocks)


def _button(text: str, action: Callable[[], None], **style: str) -> widgets.Button:
    button = widgets.Button(description=text, layout={"width": "auto"}, **style)
    button.on_click(lambda _: action())
    return button


def _close(widget: widgets.Widget) -> None:
    for child in getattr(widget, "children", ()):
        _close(child)
    widget.close()
