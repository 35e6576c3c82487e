"""A question as plain text and pictures, ready for a notebook or a paper."""

from typing import NamedTuple

from robokit.engine.typeset.by_hand import prose_to_text
from robokit.engine.typeset.prose import as_markdown
from robokit.tutor.practice.part_solutions import Worked, WorkedStep
from robokit.tutor.working.algebra import Illustration
from robokit.tutor.working.board import captions_of, image_of
from robokit.tutor.working.question import RUBRIC, Question
from robokit.views.exam.drawings import drawings_of


class PrintedPicture(NamedTuple):
    """A drawing, for HTML and for LaTeX."""

    svg: str
    tikz: str
    caption: str

    @classmethod
    def of(cls, drawing: Illustration) -> "PrintedPicture":
        return cls(drawing.svg, drawing.tikz, drawing.caption)


class PrintedStep(NamedTuple):
    """One line of a solution, with its marks."""

    text: str
    marks: float
    pictures: tuple[PrintedPicture, ...]
    caption: str

    @classmethod
    def of(cls, step: WorkedStep) -> "PrintedStep":
        pictures = tuple(map(PrintedPicture.of, step.line.pictures))
        return cls(step.line.prose, step.marks, pictures, captions_of(pictures))

    @property
    def shown_marks(self) -> str:
        return f"{self.marks:g}" if self.marks else ""


class PrintedPart(NamedTuple):
    """One part of a question, with the steps of its solution if those were asked for."""

    letter: str
    text: str
    marks: float
    steps: tuple[PrintedStep, ...]

    @property
    def line(self) -> str:
        return f"({self.letter}) {self.text} [{self.marks:g} mark{'s' * (self.marks != 1)}]"


class Printed(NamedTuple):
    """A question as text and pictures, with nothing left to compute."""

    title: str
    text: str
    pictures: tuple[PrintedPicture, ...]
    caption: str
    parts: tuple[PrintedPart, ...]

    @property
    def marks(self) -> float:
        return sum(x.marks for x in self.parts)

    @property
    def plain(self) -> str:
        blocks = [self.title, self.text, RUBRIC, *(x.line for x in self.parts)]
        return prose_to_text("\n\n".join(blocks))

    def opening(self, note: str = "") -> str:
        """Markdown, up to the parts. A notebook that is not trusted shows SVG only as an image."""
        images = " ".join(image_of(x, f"{self.title}: a drawing") for x in self.pictures)
        heading = f"**{self.title}**" + f"<br>{as_markdown(note)}" * bool(note)
        blocks = [heading, as_markdown(self.text), images, as_markdown(f"{self.caption} {RUBRIC}")]
        return "\n\n".join(filter(None, blocks))

    @property
    def asking(self) -> str:
        """The parts, in Markdown."""
        return "\n\n".join(as_markdown(x.line) for x in self.parts)


def printed(question: Question, *, solved: bool = False) -> Printed:
    """Lay a question out, with its solution if `solved`."""
    drawings, solution = drawings_of(question.figure), Worked(question)
    parts = [
        PrintedPart(
            x.letter,
            x.text,
            x.marks,
            tuple(map(PrintedStep.of, solution.steps(name) if solved else ())),
        )
        for name, x in question.parts.items()
    ]
    pictures = tuple(map(PrintedPicture.of, [*question.pictures, *drawings]))
    return Printed(
        question.title, question.statement, pictures, captions_of(pictures), tuple(parts)
    )
