"""Grade a class without running it: each notebook here says in a comment what it earns."""

import csv
import io
import json
import re
from unittest import mock

from notebook_tools import LAB, write_files

from robokit.files.writing import zipped
from robokit.staff.grading import grade as grading
from robokit.staff.grading.results import Result
from robokit.staff.grading.review.page import ReviewPage
from robokit.staff.grading.review.state import ReviewState as ReviewDesk
from robokit.tutor.common.verdicts import Verdict

ESSAY = "worst_miss"  # The last exercise, of 3 points, stands in for a written one.


def work(typed_id, score=20, lab=LAB, essay=None):
    sources = [f'lab = rk.Lab("{lab}", student="{typed_id}")  # earns {score}']
    sources += [f"{ESSAY} = {essay!r}"] if essay else []
    return json.dumps({"cells": [{"cell_type": "code", "source": x} for x in sources]}).encode()


def _as_its_comment_says(waiting, *_):
    for key, (assignment, notebook) in waiting.items():
        left, verdicts = float(re.search(r"earns ([\d.]+)", notebook.code)[1]), []
        for exercise in assignment.definition.exercises:
            score = round(min(left, exercise.points), 2)
            status = "right" if score == exercise.points else "wrong"
            verdicts.append(Verdict(exercise.id, status, score, exercise.points))
            left -= score
        if essay := re.search(f"{ESSAY} = (.*)", notebook.code):
            verdicts[-1] = Verdict(ESSAY, "written", 0, 3, detail=essay[1])
        title, name = assignment.definition.title, assignment.setup.name
        yield key, Result("marked", name, title, notebook.typed_id, verdicts)


def table(content, separator=","):
    if isinstance(content, bytes):
        content = content.decode("utf-16" if content[:1] == b"\xff" else "utf-8-sig")
    return list(csv.reader(io.StringIO(content, newline=""), delimiter=separator))


class Desk:
    """An assistant's folder. `grade` may be called again and again."""

    def __init__(self, folder, files):
        self.folder, self.out, self.files = folder, folder / "out", files

    def grade(self, **options):
        for name in options.keys() & {"roster", "gradebook"}:
            content = options[name]
            options[name] = self.folder / f"{name}.csv"
            options[name].write_bytes(content.encode() if isinstance(content, str) else content)
        write_files(self.folder, {"class.zip": zipped(self.files)})
        request = grading.Request(source=self.folder / "class.zip", out=self.out, **options)
        with mock.patch.multiple(
            grading, mark_all=_as_its_comment_says, choose_isolation=mock.Mock()
        ):
            self.said = "\n".join(grading.grade(request))
        return self

    def decide(self, name, text):
        write_files(self.out, {name: text.encode() if isinstance(text, str) else text})
        return self

    @property
    def rows(self):
        headings, *rows = table((self.out / "grades.csv").read_bytes())
        return [dict(zip(headings, row, strict=True)) for row in rows]

    def row(self, text):
        [row] = [x for x in self.rows if text in (x["student"], x["file"])]
        return row

    @property
    def marks(self):
        """Those that count, by student."""
        return sorted(
            (x["student"], float(x["score"])) for x in self.rows if x["status"] == "marked"
        )

    @property
    def flagged(self):
        return sorted(x["file"] or x["student"] for x in self.rows if x["notes"])

    def upload(self, separator=","):
        return table((self.out / "upload.csv").read_bytes(), separator)


class Reviewer:
    """One tab of `robokit review`, without the browser. The reports are written at once."""

    def __init__(self, out):
        self.desk = ReviewDesk(out)
        self.screen = ReviewPage(self.desk)

    def do(self, *actions, **typed):
        with mock.patch("threading.Timer"):
            for action in actions:
                self.screen.handle({"action": action, "typed": typed})
        page = self.screen.html()
        self.desk.write_reports()
        return page

    def open(self, title, card=None):
        """Go to the pile with that title or exercise, and to the card of a file or a student."""
        self.screen.handle({"action": "open"})
        piles = self.screen._piles
        number = next(i for i, x in enumerate(piles) if title in x.title or title == x.exercise)
        self.screen.handle({"action": f"pile {number}"})
        if card is not None:
            names = [x.file or x.student.partition("/")[0] for x in piles[number].cards]
            self.screen.handle({"action": f"card {names.index(card)}"})
        return self.screen.html()

    def at(self, title, card):
        self.open(title, card)
        return self
