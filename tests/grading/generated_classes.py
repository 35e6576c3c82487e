"""Random classes as each system would download them, with the truth about every file."""

import csv
import io
import random
import re
import unicodedata
from dataclasses import dataclass, field

from class_tools import work
from notebook_tools import LAB

from robokit.files.writing import zipped

FIRST = ["Ann", "Bo", "Cy", "Wei", "Zoë", "José", "Mary Ann", "Lee", "Fay", "Łukasz", "Li", "Will"]
LAST = ["Lee", "Wang", "Ek", "Núñez", "O'Neil", "Li", "van der Berg", "Ann", "Smith-Jones", "Wei"]
OTHER_SCRIPTS = [("芳", "王"), ("Иван", "Петров"), ("ليلى", "حسن")]
OWN_NAMES = ["lab", LAB, "Lab 1 (final)", "a_1_2_b", "Copy of lab", "x - y", "jacobians"]
LAYOUTS = ["Canvas", "Moodle", "teams", "Blackboard", "Brightspace", "folders", "flat", "nameless"]


@dataclass(eq=False)
class Pupil:
    first: str
    last: str
    id: str
    number: int  # The system's own.
    team: str = ""
    cell: str = ""

    @property
    def name(self):
        return f"{self.first} {self.last}"

    @property
    def words(self):
        return sorted(re.findall(r"\w+", self.name))


@dataclass
class Upload:
    authors: list
    score: float | None  # None if it is not a notebook.
    path: str = ""
    is_doubtful: bool = False
    typed: str = ""
    essay: str | None = None

    @property
    def content(self):
        return work(self.typed, self.score, essay=self.essay) if self.score else b"%PDF"


@dataclass
class GeneratedClass:
    layout: str
    pupils: list
    uploads: list = field(default_factory=list)
    files: dict = field(default_factory=dict)
    gradebook: bytes = b""
    separator: str = ","


def generate(seed, *, clean, with_essays=False):
    rng = random.Random(seed)
    layout = LAYOUTS[seed % len(LAYOUTS)]
    names = [(rng.choice(FIRST), rng.choice(LAST)) for _ in range(rng.randint(2, 9))]
    names += rng.sample(OTHER_SCRIPTS, rng.randint(0, 1))
    names += rng.sample(names, rng.randint(0, 2))  # Namesakes.
    form = rng.choice(["2026{:04}", "ab{}", "s_{:03}", "00{}77"])
    ids, numbers = rng.sample(range(1, 99), len(names)), rng.sample(range(1, 30), len(names))
    everyone = [Pupil(*x, form.format(i), n) for x, i, n in zip(names, ids, numbers, strict=True)]
    rng.shuffle(everyone)
    strangers = [everyone.pop()] if not clean and rng.random() < 0.3 else []
    made = GeneratedClass(layout, everyone)
    senders = [[x] for x in everyone + strangers]
    if layout == "teams":
        senders = [everyone[i : i + 2] for i in range(0, len(everyone), 2)]
        for i, team in enumerate(senders, 1):
            for pupil in team:
                pupil.team = f"Team {i}"
    if not clean:
        senders = [x for x in senders if rng.random() < 0.8] or senders[:1]
        for pupil in everyone:
            pupil.cell = rng.choice(["", "", "", "", "", "19.99"])

    scores = iter(rng.sample(range(100, 1700), 60))  # So that a cell tells whose file it is from.
    style, ticket = rng.randrange(6), iter(range(500, 900))
    for i, authors in enumerate(senders):
        author = rng.choice(authors)
        for attempt in range(1 if clean or rng.random() < 0.8 else 2):
            is_a_notebook = clean or i == 0 or rng.random() < 0.9
            typed = author.id
            if not clean and rng.random() < 0.3:
                wrong = [x.id for x in everyone if _can_be_caught(layout, author, x, made)]
                rng.shuffle(wrong)
                typed = rng.choice(["", form.format(100 + i), author.id.upper() + " ", *wrong[:2]])
            if typed.strip().lower() == author.id and _has_taken_a_namesakes_id(author, made):
                typed = ""
            upload = Upload(authors, next(scores) / 100 if is_a_notebook else None, typed=typed)
            upload.essay = f"essay {len(made.uploads)}" if with_essays else None
            upload.is_doubtful = is_a_notebook and typed.strip().lower() not in [
                x.id for x in authors
            ]
            name = _path(rng, layout, style, author, i + 1, attempt, next(ticket))
            upload.path = f"{name}{'.ipynb' if is_a_notebook else '.pdf'}"
            while upload.path in made.files or upload.path.lower() in map(str.lower, made.files):
                upload.path = re.sub(r"(?=\.\w+$)", f" ({next(ticket) % 50})", upload.path)
            made.files[upload.path] = upload.content
            made.uploads.append(upload)
            if layout == "Blackboard" and style % 2:
                receipt = re.sub(r"(?<=\d\d-00-00)_.*", ".txt", upload.path)
                made.files[receipt] = f"Name: {author.name} ({author.id})\n".encode()
    made.files |= {".DS_Store": b"", "__MACOSX/._lab.ipynb": b""}
    if not with_essays:
        _wrap(rng, made)
    _write_gradebook(rng, made)
    return made


def _has_taken_a_namesakes_id(author, made):
    alike = [x.id for x in made.pupils if x is not author and _is_alike(x, author)]
    return any(x.authors == [author] and x.typed in alike for x in made.uploads)


def _is_alike(a, b):
    return a.words == b.words or a.first == b.first


def _can_be_caught(layout, author, victim, made):
    """Whether any grader could tell a file of the author's with the victim's id from the victim's.

    None can if it has the victim's name as well, unless the author is then seen to be missing.
    """
    if layout in ("Canvas", "Moodle", "teams", "Blackboard", "nameless") or not _is_alike(
        author, victim
    ):
        return victim is not author
    is_seen = any(x.typed.strip().lower() == author.id for x in made.uploads)
    is_seen = is_seen or _has_taken_a_namesakes_id(victim, made)
    return victim is not author and author in made.pupils and not is_seen


def _path(rng, layout, style, pupil, team_number, attempt, ticket):
    own = rng.choice(OWN_NAMES) + "-1" * attempt
    if layout == "Canvas":
        slug = re.sub(r"\W", "", pupil.last + pupil.first).lower()
        slug = slug if style % 2 else slug.encode("ascii", "ignore").decode()
        return f"{slug}_{pupil.number}_{ticket}_{own}"
    if layout in ("Moodle", "teams"):
        who = f"{pupil.team}_{team_number}" if pupil.team else f"{pupil.name}_{pupil.number}"
        return f"{who}_assignsubmission_file{['/', '_/', '_'][style % 3]}{own}"
    if layout == "Blackboard":
        return f"Lab_1_{pupil.id}_attempt_2026-11-0{attempt + 1}-09-00-00_{own}"
    if layout == "Brightspace":
        start = f"{pupil.number}-4410 - {pupil.name} - Nov {attempt + 1}, 2026 905 AM"
        return f"{start}{['/', ' - '][style % 2]}{own}"
    if layout == "nameless":
        return "lab"
    plain = unicodedata.normalize("NFKD", pupil.name)
    who = [pupil.name, f"{pupil.last}, {pupil.first}", plain.replace(" ", "_").lower(), pupil.id]
    who += [f"Lab_1_{pupil.id}_{pupil.name}", f"{pupil.first} lab1 (final)"]
    above = rng.choice(["", "Tuesday/", "Dr Roe/", "group 2/late/"]) if style != 5 else ""
    below = rng.choice(["/", "/exercises/", "/robokit-course/exercises/"]) + own
    return above + who[style] + (below if layout == "folders" else "_v2" * attempt)


def _wrap(rng, made):
    """Put it all in a folder, or in a tutor's zip."""
    prefix = rng.choice(["", "", "downloads/", "Tuesday.zip/"])
    for upload in made.uploads:
        upload.path = unicodedata.normalize("NFC", prefix + upload.path)
    if prefix.endswith(".zip/"):
        made.files = {prefix[:-1]: zipped(made.files)}
    else:
        made.files = {prefix + name: content for name, content in made.files.items()}


def _write_gradebook(rng, made):
    """Every kind ends each row with the cell for the mark, and then one more."""
    system = {"teams": "Moodle"}.get(made.layout, made.layout)
    if system not in ("Canvas", "Moodle", "Blackboard", "Brightspace"):
        system = rng.choice(["Canvas", "Moodle", "Blackboard", "Brightspace"])
    if system == "Canvas":
        rows = [["Student", "ID", "SIS User ID", "Section", "Lab 1 (7)", "Quiz (8)"]]
        rows.append(["Points Possible", "", "", "", "20.00", "5.00"])
        rows += [[f"{x.last}, {x.first}", x.number, x.id, "A", x.cell, 4] for x in made.pupils]
    elif system == "Moodle":
        rows = [["Identifier", "Full name", "ID number", "Group", "Grade", "Maximum Grade"]]
        rows += [
            [f"Participant {x.number}", x.name, x.id, x.team, x.cell, "20.00"] for x in made.pupils
        ]
    elif system == "Blackboard":
        columns = ["Lab 1 [Total Pts: 20 Score] |71", "Total [Total Pts: up to 30 Score] |70"]
        rows = [["Last Name", "First Name", "Username", *columns]]
        rows += [[x.last, x.first, x.id, x.cell, 4] for x in made.pupils]
    else:
        columns = ["Lab 1 Points Grade <Numeric MaxPoints:20>", "End-of-Line Indicator"]
        rows = [["OrgDefinedId", "Last Name", "First Name", *columns]]
        rows += [[f"#{x.id}", x.last, x.first, x.cell, "#"] for x in made.pupils]
    text, made.separator = io.StringIO(), rng.choice(",;\t")
    csv.writer(text, delimiter=made.separator).writerows(rows)
    made.gradebook = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
    made.separator = "," if system == "Blackboard" else made.separator  # That of the upload.
    made.column = rows[0][-2]
