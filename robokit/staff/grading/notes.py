"""Why a row needs a look, and what to do about it. A clean submission gets no note."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence

from robokit.staff.grading.decisions.csv_files import TYPED_ID
from robokit.staff.grading.owners.claims import listed
from robokit.staff.grading.rows import TOTAL, GradeRow, Student
from robokit.staff.grading.submissions import LabText
from robokit.tutor.common.personal import normal_id

_DRAFT = re.compile(r"draft|entwurf|brouillon|borrador|bozza|rascunho|concept|черновик|草稿", re.I)


def add_notes(rows: Sequence[GradeRow], labs: Mapping[str, LabText], lab: str) -> None:
    """Add its notes to each row. `lab` is the one that everyone should hand in, if any."""
    context = _Context(rows, labs, lab)
    for row in rows:
        if row.aside in ("superseded", "set aside"):
            continue
        row.notes += context.open_questions(row)
        # A comment on the total shows that the assistant has looked. But a cell needs a score.
        if TOTAL not in row.changes or not (row.is_changed or row.automatic.status == "marked"):
            row.notes += context.doubts(row)


def main_lab(rows: Sequence[GradeRow]) -> str:
    """Return the lab that more students handed in than any other; "" if there is none."""
    ranked = Counter(lab for lab, _ in {(x.lab, x.student) for x in rows if x.lab}).most_common(2)
    return ranked[0][0] if len({count for _, count in ranked}) == len(ranked) > 0 else ""


def _marked_after_the_total(row: GradeRow) -> list[str]:
    times = {
        id: max(x.at for x in change.marks)
        for id, change in row.changes.items()
        if change.score is not None
    }
    return [f"`{id}`" for id, at in times.items() if at > times.get(TOTAL, at)]


class _Context:
    def __init__(self, rows: Sequence[GradeRow], labs: Mapping[str, LabText], lab: str) -> None:
        self._labs, self._lab = labs, lab
        self._own: defaultdict[Student, list[GradeRow]] = defaultdict(list)
        self._with_id: defaultdict[str, list[GradeRow]] = defaultdict(list)
        self._held_for = defaultdict(list)
        for row in (x for x in rows if x.aside != "set aside"):
            self._own[row.student].append(row)
            if row.file and row.lab and row.aside != "superseded":
                self._with_id[normal_id(row.automatic.student_id)].append(row)
            for person in row.claim.candidates if row.claim and row.aside == "held" else ():
                self._held_for[person].append(f"`{row.file}`")
        self._by_typed_id = [
            (f"`{x.file}`", x.claim.candidates[1:])  # Those of the same name, if it has one.
            for x in rows
            if x.claim and x.claim.unconfirmed and x.student.person in (None, x.claim.unconfirmed)
        ]
        self._sent = {x: row for row in rows if row.claim for x in row.claim.owners}
        people = {x.student.person for x in rows if x.file and x.student.person}
        self._states = Counter(x.status.split(" - ")[0] for x in people)

    def open_questions(self, row: GradeRow) -> Iterator[str]:
        """These keep a mark out of the gradebook, so they stay until they are settled."""
        if row.aside == "held" and row.claim:
            whose = row.claim.candidates
            guess = f" It may be from {listed(whose, 'or')}." if whose else ""
            cure = "Say whose it is in `robokit review` or owners.csv."
            if row.claim.unconfirmed:
                cure += f" To trust every such id, press t there, or add the row `*,{TYPED_ID}`."
            yield f"{row.claim.doubt}{guess} {cure}"
        yield from row.undecided.values()
        if unused := _marked_after_the_total(row):
            yield f"The total was set by hand, so the later mark for {listed(unused)} is not in it."
        if row.unmarked:
            yield f"Mark {listed(f'`{x}`' for x in row.unmarked)} in `robokit review`."

    def doubts(self, row: GradeRow) -> Iterator[str]:
        if row.submission is None:
            yield from [self._about_absence(row)] * (not row.is_changed)
            return
        if row.claim and row.claim.owners and row.claim.doubt and not row.is_assigned:
            yield row.claim.doubt
        yield from row.automatic.doubts + row.submission.notes
        if row.submission.origin.late:
            yield "Handed in late. Any penalty is for the gradebook."
        yield from self._about_status(row)
        if row.lab and row.automatic.status == "marked":
            yield from self._about_files(row)
            yield from self._about_id(row)

    def _about_absence(self, row: GradeRow) -> str:
        if row.student.person and (held := self._held_for.get(row.student.person)):
            return f"No file is known to be theirs, but {listed(held, 'or')} may be."
        if (person := row.student.person) in self._sent:
            sent = self._sent[person]
            whose = "nobody" if sent.aside == "set aside" else sent.student.name
            return f"Their `{sent.file}` was given to {whose}. To share it, name both owners."
        note = "Nothing was handed in. Ask for it, or enter a mark in changes.csv."
        if files := [file for file, among in self._by_typed_id if person in among or not among]:
            note += f" Could it be one known only by its typed id: {listed(files, 'or')}?"
        return note

    def _about_status(self, row: GradeRow) -> Iterator[str]:
        """Moodle's phrases are translated. But lateness has a number, and a draft is unusual."""
        status = row.student.person.status if row.student.person else ""
        state, *more = status.split(" - ")
        is_unusual = self._states[state] < max(self._states.values(), default=0)
        is_late = any(re.search(r"\d", x) and not re.search("early|Extension", x) for x in more)
        if status and (is_late or is_unusual or _DRAFT.search(state) or "late" in " ".join(more)):
            yield f"Moodle says `{status}`. Does it count? Any penalty is for the gradebook."

    def _about_files(self, row: GradeRow) -> Iterator[str]:
        own = self._own[row.student]
        copies = [x.automatic for x in own if x.lab == row.lab]
        outcomes = {
            (x.summary.score, *(v.detail for v in x.verdicts if v.is_pending)) for x in copies
        }
        if len(outcomes) > 1 or len({normal_id(x.student_id) for x in copies}) > 1:
            yield (
                f"The highest mark of this student's {len(copies)} files for the lab. "
                "To count another, give this one to nobody in owners.csv."
            )
        if "-checkpoint." in row.file:
            yield "This is Jupyter's autosave, which may be older than the work. Ask for the lab."
        if self._lab and all(x.lab != self._lab for x in own):
            yield f"This is not {self._lab}, which the class handed in. Ask for that."

    def _about_id(self, row: GradeRow) -> Iterator[str]:
        if not self._labs[row.lab].is_personal:
            return
        id = normal_id(row.automatic.student_id)
        teammates = {x.student for x in self._with_id[id] if x.file == row.file} if id else set()
        others = {x.student: x.student.name for x in self._with_id[id] if id}
        if not id:
            yield "The student id is blank, so the numbers are not personal. Decide if that counts."
        elif names := [name for x, name in others.items() if x not in teammates]:
            yield f"The student id is shared with {listed(names)}. Compare their work."
