"""Take from a submitted notebook what the grader needs, within fixed limits."""

import re
from dataclasses import dataclass, field

from robokit.files.notebooks import SavedCell, labs_opened_in, parse_notebook
from robokit.files.saved_checks import saved_checks
from robokit.staff.grading import limits
from robokit.staff.grading.pictures import pasted_in, without_pictures

_STUDENT = re.compile(r"""^[^#\n]*?\bstudent\s*=\s*(?:"([^"\n]*)"|'([^'\n]*)'|(\d+))""", re.M)
_OUR_CELL = re.compile(r"cell-\d+")


@dataclass(frozen=True)
class Notebook:
    """A submitted notebook. Its stored outputs only tell what mark the student was shown."""

    cells: dict[int, str]  # Code, by its place among all the cells, from 1.
    stamped_lab: str
    helpers: dict[str, bytes] = field(default_factory=dict)  # Files handed in with it.
    prose: dict[int, str] = field(default_factory=dict)  # Text cells that the student added.
    shown_score: float = 0
    pictures: dict[int, list[str]] = field(default_factory=dict)  # Pasted ones, in base64.
    headings: tuple[int, ...] = ()  # The places of the lab's own.

    @property
    def code(self) -> str:
        return "\n".join(self.cells.values())

    @property
    def named_labs(self) -> list[str]:
        return [*labs_opened_in(self.code), *filter(None, [self.stamped_lab])]

    @property
    def convention(self) -> str:
        """The DH convention in which the student's checks ran: the one that `Lab` is given."""
        code = re.sub("#.*", "", self.code)
        given = re.findall(r"\bLab\((?:[^()]|\([^()]*\))*?\bconvention\s*=\s*([\w\"']+)", code)
        if given and given[-1].isidentifier():  # A variable.
            given = re.findall(rf"(?m)^{given[-1]}\s*=\s*([\w\"']+)", code)
        return "standard" if given and given[-1].strip("\"'") == "standard" else "modified"

    @property
    def typed_id(self) -> str:
        """The student's id as the code reads, for when that cell does not run."""
        found = _STUDENT.search(self.code)
        return "".join(found.groups(""))[:200] if found else ""


def read_notebook(content: bytes) -> Notebook:
    """Read a submitted notebook. A ValueError says what to ask the student for."""
    try:
        saved = parse_notebook(content)
    except ValueError as error:
        raise ValueError(f"{error} Save the lab's .ipynb file and hand it in again.") from None
    cells, code = saved.cells, _sources(saved.cells, "code")
    if len(code) > limits.CELLS or sum(map(len, code.values())) > limits.CODE_BYTES:
        raise ValueError(
            f"The notebook is over the limit of {limits.CELLS} code cells or "
            f"{limits.CODE_BYTES // limits.MEGABYTE} MB of code. Delete what is not an answer."
        )
    stamped_lab = lab[:100] if isinstance(lab := saved.stamp.get("lab"), str) else ""
    prose = {
        i: without_pictures(text)[: limits.CODE_BYTES // 100]
        for i, text in (_sources(cells, "markdown") | _sources(cells, "raw")).items()
        if i <= limits.CELLS and not _OUR_CELL.fullmatch(cells[i - 1].id)
    }
    shown = saved_checks(cells)
    stored = enumerate(saved.stored["cells"][: limits.CELLS], 1)
    pasted = {i: pasted_in(x, is_the_students=i in prose) for i, x in stored}
    texts = _sources(cells, "markdown").items()
    return Notebook(
        code,
        stamped_lab,
        prose=prose,
        shown_score=max(shown.total, shown.score),
        pictures={i: x for i, x in pasted.items() if x},
        headings=tuple(i for i, x in texts if i not in prose and x.startswith("#")),
    )


def _sources(cells: list[SavedCell], kind: str) -> dict[int, str]:
    return {i: x.source for i, x in enumerate(cells, 1) if x.cell_type == kind and x.source.strip()}
