"""Write a class's papers into a folder, which may hold those of an earlier run."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from robokit.files.ledger import publish, written_before
from robokit.files.writing import check_format, write_whole
from robokit.staff.papers.class_list import Candidate, candidates
from robokit.staff.papers.formats import paper_files
from robokit.staff.papers.questions import Exam, Settings, own_problem, set_papers
from robokit.tutor.labs.own_figure import OwnFigure

_FORMAT = 2  # It added own problems. Papers that have none are written as format 1.
_LATEX_FOLDERS = ("papers", "papers/each", "solutions", "solutions/each")
_RECORD, _SETTINGS = ".robokit-papers.json", "solutions/settings.json"


def write_papers(
    exam: Exam,
    roster: Path,
    out: Path,
    *,
    replace: bool = False,
    encoding: str | None = None,
) -> Iterator[str]:
    """Write the papers and their solutions, and yield what the lecturer should know."""
    people, remarks = candidates(roster, encoding)
    yield from remarks
    if not replace:
        _refuse_other_settings(exam.settings, out)
        _refuse_other_ids(people, roster, out)
    if not (out / _RECORD).exists():  # Find out now, and not after the wait, if it is read-only.
        write_whole(out / _RECORD, b"{}")
    papers = set_papers(exam, people)
    pages = {student: x.pages for student, x in zip(people, papers, strict=True)}
    files = paper_files(exam.title, pages) | {_SETTINGS: _stored(exam.settings)}
    for name in exam.settings.own:
        if isinstance(figure := own_problem(exam.course, name).figure, OwnFigure):
            files |= {f"{x}/{figure.file}": figure.content for x in _LATEX_FOLDERS}
            if figure.suffix == ".svg":
                yield f"LaTeX cannot read SVG. To compile it, convert {figure.file} to PDF there."
    for path in publish(out, files, out / _RECORD):
        yield f"A file that robokit did not write, or that you had edited, is now {path}."
    if without := sum(not x.id for x in people):
        yield f"{without} have no id on the roster, so each one's paper depends on their name."
    if shared := sum(n for n in Counter(x.fingerprint for x in papers).values() if n > 1):
        yield f"{shared} students have the same paper as another. Add a topic, or change the seed."
    yield f"Wrote {len(people)} papers. Print {out / 'papers' / 'class.html'}."
    yield f"Keep {out / 'solutions'} and the seed to yourself."


def _stored(settings: Settings) -> bytes:
    stored = {"format": _FORMAT, **asdict(settings)}
    if not settings.own:
        stored = {x: value for x, value in stored.items() if x != "own"} | {"format": 1}
    return (json.dumps(stored, indent=1) + "\n").encode()


def _refuse_other_settings(settings: Settings, out: Path) -> None:
    """Those papers may have been sat already, and their solutions are then needed."""
    try:
        stored = json.loads((out / _SETTINGS).read_bytes())
        number = stored.pop("format")
        before = Settings(**stored) if number <= _FORMAT else None
    except (FileNotFoundError, ValueError, LookupError, TypeError, AttributeError):
        return
    check_format(number, _FORMAT, out)
    if before != settings:
        edited = ", before a problem was edited" * (str(before) == str(settings))
        raise ValueError(
            f"{out} holds other papers, made with {before}{edited}. Nothing was "
            "written. Use another folder, or add --replace if nobody has sat those."
        )


def _refuse_other_ids(people: list[Candidate], roster: Path, out: Path) -> None:
    """The same class, listed by email this time, would get new papers and lose the old ones."""
    before = {Path(x).stem for x in written_before(out / _RECORD) if re.search("/each/.*html", x)}
    now = {x.file for x in people}
    if now - before and len(gone := before - now) > len(before) / 2:
        raise ValueError(
            f"{len(gone)} of the {len(before)} papers in {out}, such as {min(gone)}, were set from "
            f"an id that {roster} does not give first. Nothing was written. Put that column before "
            "the other ids, or use another folder, or add --replace if nobody has sat those."
        )
