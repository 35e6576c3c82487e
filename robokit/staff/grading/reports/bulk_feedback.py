"""The feedback as one zip, named so that Canvas or Moodle gives each file to its student."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePosixPath

from robokit.files.writing import zipped
from robokit.staff.grading.downloads.origins import Origin
from robokit.staff.grading.marksheet import Marksheet
from robokit.staff.grading.reports.pages import about_the_file, feedback_page
from robokit.staff.grading.rows import TOTAL, GradeRow

_NOTEBOOK_OR_ZIP = re.compile(r"(?i)\.(ipynb(\.json|\.txt)?|zip)(/|$)")


def feedback_zip(sheet: Marksheet) -> tuple[bytes, list[str]]:
    """Return the zip (empty unless from Canvas or Moodle), and the students not in it."""
    by_sender = defaultdict(list)
    for row in sheet.rows:
        if row.submission and row.aside not in ("superseded", "set aside"):
            by_sender[row.submission.origin.sender].append((row.submission.origin, row))
    files, left_out = {}, list[str]()
    for pairs in by_sender.values():
        rows = [row for _, row in pairs]
        origin = max(pairs, key=lambda pair: bool(pair[1].lab))[0]
        own = [row for row in rows if row.student == rows[0].student]
        name = rows[0].student.name if own == rows else origin.name
        if not _may_go_to_their_sender(rows, origin):
            left_out += dict.fromkeys(row.student.name for row in rows)
        elif origin.system == "Moodle":
            folder = f"{_label(origin.name)}_{origin.ids[0]}_assignsubmission_file"
            files[f"{folder}/feedback.html"] = feedback_page(name, own, sheet)
        else:
            # Canvas gives the file the name of the student's upload, so it must be of that kind.
            user = origin.name.replace(" ", "_")  # For an anonymous entry: anon, and its id.
            if origin.ids:
                user = f"{_label(origin.name)}_{origin.ids[0]}"
            stem = f"{user}_{origin.upload}_feedback"
            if PurePosixPath(origin.original).parts[0].lower().endswith(".zip"):
                files[f"{stem}.zip"] = zipped({"feedback.html": feedback_page(name, own, sheet)})
            else:
                files[f"{stem}.ipynb"] = _as_a_notebook(name, own, sheet)
    return zipped(files) if files else b"", left_out


def _may_go_to_their_sender(rows: list[GradeRow], origin: Origin) -> bool:
    """The system gives it to whoever sent the file, and to all of a team alike."""
    has_an_address = (origin.system == "Moodle" and origin.ids) or (
        origin.system == "Canvas" and _NOTEBOOK_OR_ZIP.search(origin.original)
    )
    claims = [row.claim for row in rows if row.claim]
    # An anonymous entry's feedback is its sender's, whether or not we are sure who that is.
    is_anonymous = not origin.ids and all(x.unconfirmed for x in claims)
    is_final = not any(row.is_waiting or (row.aside and not is_anonymous) for row in rows)
    senders = {person for x in claims for person in (*x.owners, x.unconfirmed) if person}
    is_reassigned = any(row.is_assigned for row in rows) and not (
        senders and senders <= {row.student.person for row in rows}
    )
    views = {
        (x.file, *sorted((id, y.score, y.comment) for id, y in x.changes.items())) for x in rows
    }
    is_alike = len(views) == len({row.file for row in rows})
    return bool(has_an_address) and is_final and is_alike and not is_reassigned


def _label(name: str) -> str:
    """Both systems cut a name at its underscores, and Canvas takes any number for an id."""
    label = " ".join(re.findall(r"[^\W_]+", name))[:60]
    return label if re.search(r"[^\W\d]", label) else "student"


def _as_a_notebook(name: str, rows: list[GradeRow], sheet: Marksheet) -> bytes:
    parts = [f"# Feedback\n\n{_fenced(name)}", *(x for row in rows for x in _texts(row, sheet))]
    cells = [{"cell_type": "markdown", "metadata": {}, "source": text} for text in parts]
    notebook = {"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": cells}
    return json.dumps(notebook, indent=1).encode()


def _texts(row: GradeRow, sheet: Marksheet) -> Iterator[str]:
    result, answers = row.automatic, row.submission.answers if row.submission else {}
    title = f"{result.title}: {row.score:g} of {row.max_score:g}" if row.lab else "Not marked"
    before = f"The automatic mark was {result.summary.score:g}." if row.is_changed else ""
    yield "\n\n".join(
        [f"## {title}", *about_the_file(row, sheet), before, _fenced(row.comment(TOTAL))]
    )
    for verdict, automatic in zip(row.verdicts, result.verdicts, strict=True):
        question = sheet.graded.labs[row.lab].questions.get(verdict.id)
        lines = [f"### {question.heading}\n\n{question.text}" if question else f"### {verdict.id}"]
        lines += [
            "**Your answer**",
            _fenced(answers.get(verdict.id) or "None was found.", "python"),
        ]
        lines.append(f"**{verdict.word}: {verdict.marks} points**")
        if not automatic.is_pending:
            is_changed = row.given(verdict.id) is not None
            lines += [f"The automatic mark was {automatic.marks}."] * is_changed
            lines.append(_fenced(f"{automatic.feedback}\n{automatic.detail}".strip()))
        yield "\n\n".join([*lines, _fenced(row.comment(verdict.id))]).strip()
    if result.problems and result.status == "marked":
        yield "### What did not run\n\n" + _fenced("\n".join(result.problems[:30]))


def _fenced(text: str, language: str = "text") -> str:
    """Between fences that nothing in it can close, so that it stays text."""
    fence = "`" * max([3, *(len(x) + 1 for x in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}" if text else ""
