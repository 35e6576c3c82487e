"""Keep the log and the CSV files in step: a new row is a decision, and a deleted one undoes it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime

from robokit.staff.grading.decisions import format_2
from robokit.staff.grading.decisions.csv_files import (
    CHANGES,
    COLUMNS,
    OWNERS,
    BadRowsError,
    DecisionFile,
    Row,
    read_decision_files,
)
from robokit.staff.grading.decisions.log import NOBODY, Decision, Log, LogFolder, Mark, Owner
from robokit.staff.grading.decisions.review_rows import cells_for, decision_from
from robokit.staff.grading.decisions.typed_rows import RowReader
from robokit.staff.grading.decisions.work import short_hash
from robokit.staff.grading.marksheet import ClassEvidence, Marksheet
from robokit.staff.grading.store import Store


@dataclass(frozen=True)
class SeenFile:
    """What a CSV file held when it was last read."""

    keys: list[str] = field(default_factory=list)
    sections: int = 1
    saved_at: int = 0

    @classmethod
    def of(cls, file: DecisionFile) -> "SeenFile":
        return cls([x.key for x in file.rows], len(file.headings_at), file.saved_at)


class Decisions:
    """The decisions of one results folder. Hold the store's lock while you use its methods."""

    def __init__(self, store: Store) -> None:
        self._store, self._folder = store, LogFolder(store.folder)
        self._files: dict[str, DecisionFile] = {}
        self.remarks: list[str] = []  # What the last `read` found that a person should know.

    def read(self, evidence: ClassEvidence, before: ClassEvidence | None = None) -> Marksheet:
        """Add what has been typed to the log, and return the marksheet.

        `before` is the class that the assistant has seen so far, if `evidence` is a newer one.
        Raises BadRowsError, with nothing changed, if a new row cannot be meant.
        """
        log, stored = self._folder.read(), self._store.rows_seen()
        self._files = read_decision_files(self._store.folder)
        seen = {name: SeenFile(**x) for name, x in stored.get("files", {}).items()}
        edits = _Edits(self._files, seen, log)
        importer = _RowImporter(log, [*filter(None, [before]), evidence], stored.get("work"))
        importer.withdraw(edits.deleted)
        importer.add(edits.added)
        self._folder.add(importer.new)
        self._remember_files(seen)
        self.remarks = [*edits.remarks, *importer.remarks]
        return Marksheet(evidence, importer.log)

    def add(self, decisions: Sequence[Decision], evidence: ClassEvidence) -> Marksheet:
        """Record decisions from `review`, and return the marksheet."""
        self._folder.add(decisions)
        return Marksheet(evidence, self._folder.read())

    def write_rows(self, sheet: Marksheet) -> None:
        """Make each CSV file list the decisions that stand. Typed rows stay as they were typed."""
        owner_now: dict[str, str] = {}
        standing = {x.id: x for x in _standing(sheet.log)}
        for row in (x for x in sheet.rows if x.aside in ("", "held")):
            for mark in (x for change in row.changes.values() for x in change.marks):
                standing[mark.id] = mark
                if not mark.is_for_one_member and mark.id not in owner_now:
                    owner_now[mark.id] = sheet.directory.handle(row)
        for name, kind in ((CHANGES, Mark), (OWNERS, Owner)):
            file, own = self._files[name], [x for x in standing.values() if isinstance(x, kind)]
            typed = {x.key for x in file.rows if not x.code} & {x.row for x in own}
            add = [cells_for(x, owner_now.get(x.id, "")) for x in own if x.row not in typed]
            drop = [x for x in file.rows if x.key not in typed]
            if [x["code"] for x in drop] != [x["code"] for x in add]:
                file.edited([x.line for x in drop], add).write(self._store.folder)
        self._files = read_decision_files(self._store.folder)
        self._remember_files({})

    def _remember_files(self, before: dict[str, SeenFile]) -> None:
        now = {name: SeenFile.of(file) for name, file in self._files.items()}
        if now != before:
            self._store.save_rows_seen({name: asdict(x) for name, x in now.items()})


class _Edits:
    """The rows that people have added to the CSV files, or deleted, since the last look."""

    def __init__(self, files: dict[str, DecisionFile], seen: dict[str, SeenFile], log: Log) -> None:
        known = {key for x in log.decisions for key in (x.id, x.row)}
        standing = {key for x in _standing(log) for key in (x.id, x.row)}
        withdrawn = {x.id for x in log.decisions if _withdrawal_id(x) in known}
        self.added: dict[str, Row] = {}
        self.deleted: set[str] = set()
        self.remarks: list[str] = []
        arrived: set[str] = set()
        for name, file in files.items():
            before, now = seen.get(name, SeenFile()), SeenFile.of(file)
            old_keys = {*before.keys}
            fresh = [x for x in file.rows if x.key not in old_keys]
            lost = (old_keys - {*now.keys}) & standing
            # What a colleague's file or an older copy lacks has not been deleted by anyone.
            is_another_file = (
                (name not in seen and name not in COLUMNS)
                or 0 < now.saved_at < before.saved_at
                or now.sections > before.sections
                or any(x.key in standing or (x.code and x.key not in withdrawn) for x in fresh)
            )
            for row in fresh:
                # An old row counts again if somebody types it again, but not if it is merged in.
                if row.key not in known or (name in COLUMNS and not is_another_file):
                    self.added.setdefault(row.key, row)
            arrived |= {x.key for x in fresh}
            if not is_another_file:
                self.deleted |= lost
            elif lost:
                self.remarks.append(
                    f"{name} looks like another copy of that file. The decisions that it lacks "
                    f"still count ({len(lost)}); `robokit review` shows them."
                )
            if name not in seen and name not in COLUMNS:
                self.remarks.append(f"{name} is merged with {file.kind}. You may delete it now.")
        self.deleted -= arrived


class _RowImporter:
    """Makes the decisions for some edits. It reads each row against the first class that fits."""

    def __init__(
        self, log: Log, classes: Sequence[ClassEvidence], format_2: dict[str, str] | None
    ) -> None:
        self.log, self._classes, self._format_2 = log, classes, format_2
        self.new: list[Decision] = []
        self._withdrawn: list[Mark | Owner] = []
        self._at = datetime.now(UTC).isoformat(timespec="microseconds")
        self._uses = Counter(x.row for x in log.decisions)

    @property
    def remarks(self) -> list[str]:
        """One for each deleted row, unless it was only edited."""
        replaced = {id for x in self.new if not getattr(x, "is_blank", 1) for id in x.replaces}
        return [
            f"A row was deleted, so this is withdrawn: {_described(x)}. "
            "`robokit review` can undo that."
            for x in self._withdrawn
            if x.id not in replaced
        ]

    def withdraw(self, keys: set[str]) -> None:
        self._withdrawn = [x for x in _standing(self.log) if keys & {x.id, x.row}]
        for x in self._withdrawn:
            id, step = _withdrawal_id(x), short_hash("withdraw", x.step)
            fresh = Decision(id=id, step=step, at=self._at, replaces=[*x.replaces, x.id])
            self._keep([x.blank(**asdict(fresh))])

    def add(self, rows: dict[str, Row]) -> None:
        faults = []
        # Owners come first, since they decide which file a student's mark is for.
        for is_an_owner in (True, False):
            own = [x for x in rows.values() if ("file" in x.cells) == is_an_owner]
            readers = [RowReader(Marksheet(x, self.log)) for x in self._classes] if own else []
            found: list[Decision] = []
            standing = _standing(self.log)
            for row in own:
                try:
                    found += self._decisions(row, readers)
                    if is_an_owner:
                        _refuse_two_meanings([*standing, *found], row)
                except LookupError as error:
                    faults.append(f"{row}: {error}")
            self._keep(found)
            if is_an_owner and self._format_2 is not None:
                self._keep(format_2.owners_by_typed_id(Marksheet(self._classes[0], self.log)))
        if faults:
            raise BadRowsError(faults)

    def _decisions(self, row: Row, readers: Sequence[RowReader]) -> list[Decision]:
        step = short_hash(row.key, self._uses[row.key])
        if row.code:
            decision = decision_from(row, readers[-1].sheet)
            if earlier := [x.id for x in self.log.decisions if row.key in (x.id, *x.replaces)]:
                # It was withdrawn, and has been typed again.
                decision = replace(decision, id=step, step=step, row=row.key, replaces=earlier)
            return [decision]
        fields = {"step": step, "row": row.key, "at": self._at}
        fields |= {"by": row["by"]} if row["by"] else {}
        if len(readers) > 1 and not self._is_about_a_new_file(row, readers[1]):
            try:
                return [*self._read(row, readers[0], fields)]
            except LookupError:
                pass  # It may name a student or a file that only the new class has.
        return [*self._read(row, readers[-1], fields)]

    def _read(self, row: Row, reader: RowReader, fields: dict[str, str]) -> Iterator[Decision]:
        seen = self._format_2 or {}
        if "file" in row.cells:
            for owner in reader.owners(row, **fields):
                yield format_2.owner_as_stored(owner, row, reader.sheet, seen)
        else:
            yield format_2.mark_as_stored(reader.mark(row, **fields), reader.target(row)[0], seen)

    def _is_about_a_new_file(self, row: Row, reader: RowReader) -> bool:
        """Whether the row marks a file that was only just given to its student, by name."""
        given = {x.work.path for x in self.new if isinstance(x, Owner) and not x.is_blank}
        is_new = given - self._classes[0].index.works.keys()
        return bool(is_new) and "file" not in row.cells and reader.target(row)[0].file in is_new

    def _keep(self, decisions: Sequence[Decision]) -> None:
        self.new += decisions
        self.log = self.log.extended(decisions)


def _withdrawal_id(decision: Decision) -> str:
    return short_hash("withdraw", decision.id)


def _standing(log: Log) -> list[Mark | Owner]:
    decisions: list[Mark | Owner] = [*log.of_kind(Mark), *log.of_kind(Owner)]
    return [x for x in log.newest(decisions) if not x.is_blank]


def _described(decision: Mark | Owner) -> str:
    if isinstance(decision, Owner):
        return f"{decision.work.path}, {decision}"
    cells = cells_for(decision)
    return f"{cells['student']}, {decision.exercise or 'total'}: {decision}"


def _refuse_two_meanings(decisions: Sequence[Decision], row: Row) -> None:
    owners = [x for x in decisions if isinstance(x, Owner) and not x.is_blank]
    for new in (x for x in owners if x.row == row.key):
        named = {x.student for x in owners if (x.work, x.team) == (new.work, new.team)}
        if NOBODY in named and len(named) > 1:
            raise LookupError(f"The file is both {NOBODY}'s and somebody's. Keep one row.")
