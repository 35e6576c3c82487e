"""The three laws over whole histories: two assistants mark, reassign, reweigh, merge and regrade
in random order, while students hand in again.

The test keeps its own account of what each assistant has decided, by the text of each answer.
"""

import random
import shutil
import unicodedata
from dataclasses import dataclass, field, replace

import pytest
from class_tools import ESSAY, Desk, Reviewer, table
from generated_classes import generate
from test_three_laws import seeds


@dataclass(frozen=True, eq=False)
class Said:
    """One decision: `kind` is "essay", "total" or "owner"."""

    kind: str
    about: object  # An essay's text, or a file's content.
    value: object  # A share of the points, or a pupil.
    after: frozenset = frozenset()  # The decisions that its maker knew of.
    worth: float = 3  # The essay's points at that time.


@dataclass
class Assistant:
    desk: Desk
    said: set = field(default_factory=set)
    undone: set = field(default_factory=set)
    uploads: list = field(default_factory=list)  # As of their last `grade`.
    worth: float = 3

    def standing(self, kind, about):
        own = [x for x in self.said - self.undone if (x.kind, x.about) == (kind, about)]
        return [x for x in own if not any(x in y.after for y in own)]

    def say(self, kind, about, value):
        self.said.add(said := Said(kind, about, value, frozenset(self.said), self.worth))
        return said


class History:
    def __init__(self, seed, folder):
        self.rng, self.made = random.Random(seed), generate(seed, clean=False, with_essays=True)
        self.made.uploads = [x for x in self.made.uploads if x.score]
        for upload in self.made.uploads:
            upload.path = unicodedata.normalize("NFC", upload.path)
        self.unused = [x / 100 for x in range(100, 1700)]
        self.rng.shuffle(self.unused)
        self.unused = [x for x in self.unused if all(x != y.score for y in self.made.uploads)]
        self.resubmitted = set()
        (folder / "a").mkdir()
        first = Assistant(Desk(folder / "a", {}))
        self.regrade(first, gradebook=self.made.gradebook, column=self.made.column)
        copy = Desk(shutil.copytree(folder / "a", folder / "b"), {})
        self.assistants = [first, Assistant(copy, uploads=first.uploads)]

    def regrade(self, assistant, **options):
        assistant.uploads = list(self.made.uploads)
        assistant.desk.files = {x.path: x.content for x in assistant.uploads}
        assistant.desk.grade(**options)
        self.check(assistant)

    def reweigh(self, assistant):
        assistant.worth = self.rng.choice([3, 6, 1.5])
        self.regrade(assistant, points=[(ESSAY, assistant.worth)])

    def resubmit(self, _):
        old = self.rng.choice(self.made.uploads)
        new = replace(old, score=self.unused.pop())
        if self.rng.random() < 0.7:
            new.essay = f"essay for {new.score}"
        if self.rng.random() < 0.5:
            self.made.uploads.remove(old)
        else:
            new.path = old.path.replace(".ipynb", f" ({len(self.unused) % 900}).ipynb")
        self.made.uploads.append(new)
        self.resubmitted |= {*old.authors}

    def mark(self, assistant, exercise=ESSAY):
        rows = [x for x in assistant.desk.rows if x["file"] and x["status"] in LIVE]
        if not rows:
            return
        path = self.rng.choice(rows)["file"]
        upload = next(x for x in assistant.uploads if x.path == path)
        out_of = assistant.worth + 17 * (not exercise)
        score = self.rng.randrange(1, int(out_of * 100)) / 100
        reviewer = Reviewer(assistant.desk.out).at(exercise or "Everyone", path)
        if "Not saved" in (page := reviewer.do("save", score=str(score))):
            assert "total was set by hand" in page
            return
        about = upload.essay if exercise else upload.content
        said = assistant.say("essay" if exercise else "total", about, score / out_of)
        if self.rng.random() < 0.2:
            reviewer.do("undo")
            assistant.undone.add(said)
        self.check(assistant)

    def set_total(self, assistant):
        self.mark(assistant, "")

    def type_a_mark(self, assistant):
        """It is not graded at once, so new work may come before this row is read."""
        files = [x["file"] for x in assistant.desk.rows if x["status"] == "unfinished"]
        marked = {x.about for x in assistant.said}
        fresh = [x for x in assistant.uploads if files.count(x.path) == 1 and x.essay not in marked]
        if fresh:
            upload, score = self.rng.choice(fresh), self.rng.randrange(150) / 100
            with (assistant.desk.out / "changes.csv").open("a", encoding="utf-8") as file:
                file.write(f'"{upload.path}",,{ESSAY},{score},\n')
            assistant.say("essay", upload.essay, score / assistant.worth)
            self.resubmit(assistant)
            self.regrade(assistant)

    def reassign(self, assistant):
        upload = self.rng.choice(assistant.uploads)
        authors = [x for x in upload.authors if x in self.made.pupils]
        pupil = self.rng.choice(
            authors if authors and self.rng.random() < 0.7 else self.made.pupils
        )
        page = Reviewer(assistant.desk.out).at("Everyone", upload.path).do("save", owners=pupil.id)
        if "could be" not in page:  # One pupil's id may be another's number.
            assert "Saved" in page
            assistant.say("owner", upload.content, pupil)
        self.check(assistant)

    def merge(self, assistant):
        [other] = [x for x in self.assistants if x is not assistant]
        theirs, mine = other.desk.out / "decisions", assistant.desk.out / "decisions"
        if theirs.exists():
            shutil.copytree(theirs, mine, dirs_exist_ok=True)
        if self.rng.random() < 0.5:
            shutil.copyfile(other.desk.out / "changes.csv", assistant.desk.out / "changes (2).csv")
        assistant.said |= other.said
        assistant.undone |= other.undone
        self.regrade(assistant)

    def owners(self, assistant, upload):
        """Those who may have this file's mark."""
        if said := assistant.standing("owner", upload.content):
            return {x.value for x in said} if len({x.value for x in said}) == 1 else set()
        # An owner that was given to a sender may go on to that sender's other files.
        given = {x.value for x in assistant.said if x.kind == "owner"}
        is_one_of_several = self.resubmitted & {*upload.authors} or any(
            x is not upload and x.authors == upload.authors for x in assistant.uploads
        )
        return {*upload.authors, *(given if is_one_of_several else ())}

    def marks_for(self, assistant, upload):
        """What the upload may hold for this file: nothing, unless somebody has read it."""
        out_of = 17 + assistant.worth

        def decided(kind, about):
            done = assistant.said - assistant.undone
            return [x for x in done if (x.kind, x.about) == (kind, about)]

        totals = [x for x in decided("total", upload.content) if x.worth == assistant.worth]
        essays = [round(x.value * assistant.worth, 2) for x in decided("essay", upload.essay)]
        return [20 * x.value for x in totals] + [20 * (upload.score + x) / out_of for x in essays]

    def check(self, assistant):
        made, desk = self.made, assistant.desk
        rows = desk.rows
        uploaded = table((desk.out / "upload.csv").read_bytes(), made.separator)[
            -len(made.pupils) :
        ]
        for pupil, row in zip(made.pupils, uploaded, strict=True):
            cell = row[-2].replace(",", ".")
            own = [x for x in assistant.uploads if pupil in self.owners(assistant, x)]
            # 1. A cell holds what it held, or a mark that somebody gave to this pupil's work.
            if pupil.cell:
                assert cell == pupil.cell
            elif cell:
                allowed = [x for upload in own for x in self.marks_for(assistant, upload)]
                assert any(abs(float(cell) - x) < 0.011 for x in allowed), pupil
            # 3. An empty cell needs a look.
            else:
                names = (pupil.name, f"{pupil.last}, {pupil.first}")
                assert any(x["notes"] for x in rows if x["student"] in names), pupil
        for upload in assistant.uploads:
            # 2. Every file has a row, and no mark for its answer is lost, whoever owns it.
            own_rows = [x for x in rows if x["file"] == upload.path]
            assert own_rows, upload
            is_alone = not self.resubmitted & {*upload.authors}
            if is_alone and len(said := assistant.standing("essay", upload.essay)) == 1:
                expected = pytest.approx(said[0].value * assistant.worth, abs=0.011)
                assert all(float(x[ESSAY]) == expected for x in own_rows), upload


LIVE = ("marked", "unfinished", "held")
STEPS = ["mark"] * 4 + ["type_a_mark", "set_total", "resubmit", "reassign", "reassign"]
STEPS += ["reweigh", "merge", "merge", "regrade"]


def test_a_row_may_name_a_file_that_a_team_owns(tmp_path):
    test_the_three_laws_hold_through_a_history(154, tmp_path)


@pytest.mark.parametrize("seed", seeds(16, 400))
def test_the_three_laws_hold_through_a_history(seed, tmp_path):
    history = History(seed, tmp_path)
    for step in history.rng.choices(STEPS, k=20):
        getattr(history, step)(history.rng.choice(history.assistants))

    # Once each has the other's decisions and the same download, they upload the same marks.
    for assistant in history.assistants:
        history.merge(assistant)
        assistant.worth = 3
        history.regrade(assistant, points=[(ESSAY, 3)])
    first, second = (x.desk.upload() for x in history.assistants)
    assert first == second
