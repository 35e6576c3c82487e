"""Write a class's papers into a folder, which may hold those of an earlier run."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from robokit.files.ledger import publish, written_before
from robokit.files.writing import check_format, write_whole
from robokit.staff.papers.class_list import Candidate, candidates
from robokit.staff.papers.formats import paper_files
from robokit.staff.papers.questions import Settings, set_papers

_FORMAT = 1
_RECORD, _SETTINGS = ".robokit-papers.json", "solutions/settings.json"


def write_papers(
    settings: Settings,
    roster: Path,
    out: Path,
    *,
    title: str,
    replace: bool = False,
    encoding: str | None = None,
) -> Iterator[str]:
    """Write the papers and their solutions, and yield what the lecturer should know."""
    people, remarks = candidates(roster, encoding)
    yield from remarks
    if not replace:
        _refuse_other_settings(settings, out)
        _refuse_other_ids(people, roster, out)
    if not (out / _RECORD).exists():  # Find out now, and not after the wait, if it is read-only.
        write_whole(out / _RECORD, b"{}")
    papers = set_papers(settings, title, people)
    pages = {student: x.pages for student, x in zip(people, papers, strict=True)}
    stored = json.dumps({"format": _FORMAT, **asdict(settings)}, indent=1) + "\n"
    files = paper_files(title, pages) | {_SETTINGS: stored.encode()}
    for path in publish(out, files, out / _RECORD):
        yield f"A file that robokit did not write, or that you had edited, is now {path}."
    if without := sum(not x.id for x in people):
        yield f"{without} have no id on the roster, so each one's paper depends on their name."
    if shared := sum(n for n in Counter(x.fingerprint for x in papers).values() if n > 1):
        yield f"{shared} students have the same paper as another. Add a topic, or change the seed."
    yield f"Wrote {len(people)} papers. Print {out / 'papers' / 'class.html'}."
    yield f"Keep {out / 'solutions'} and the seed to yourself."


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
        raise ValueError(
            f"{out} holds other papers, made with {before}. Nothing was "
            "written. Use another folder, or add --replace if nobody has sat those."
        )


def _refuse_other_ids(people: list[Candidate], roster: Path, out: Path) -> None:
    """The same class, listed by email this time, would get new papers and lose the old ones."""
    before = {Path(x).stem for x in written_before(out / _RECORD) if "/each/" in x}
    now = {x.file for x in people}
    if now - before and len(gone := before - now) > len(before) / 2:
        raise ValueError(
            f"{len(gone)} of the {len(before)} papers in {out}, such as {min(gone)}, were set from "
            f"an id that {roster} does not give first. Nothing was written. Put that column before "
            "the other ids, or use another folder, or add --replace if nobody has sat those."
        )
