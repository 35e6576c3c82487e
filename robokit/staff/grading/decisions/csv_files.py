"""Read and write changes.csv and owners.csv, and any copies of them that lie beside them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from robokit.files.names import id_key, letters
from robokit.files.tables import Table, from_inert, inert, number_in, read_table
from robokit.files.writing import write_if_missing, write_whole
from robokit.staff.grading.decisions.work import short_hash

CHANGES, OWNERS = "changes.csv", "owners.csv"
COLUMNS = {CHANGES: ("student", "lab", "exercise", "score", "comment"), OWNERS: ("file", "student")}
TYPED_ID = "typed id"  # In place of a student in owners.csv.
_OPTIONAL = {"lab", "exercise", "comment"}
_FROM_REVIEW = ("by", "code")  # These let a row that `review` wrote be used in another folder.


class BadRowsError(ValueError):
    """Raised before anything is applied, with every row that is at fault."""

    def __init__(self, faults: Sequence[str]) -> None:
        super().__init__("\n".join([*faults, "Nothing was changed. Correct that, and try again."]))


@dataclass(frozen=True)
class Row:
    """A row of either kind of file."""

    file: str
    line: int  # As a spreadsheet counts.
    cells: dict[str, str]
    section: int = 0  # Each repeated row of headings starts another, as in two joined files.

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")

    def __str__(self) -> str:
        shown = ", ".join(x for column, x in self.cells.items() if x and column != "code")
        return f"{self.file}, line {self.line} ({shown[:100]})"

    @property
    def code(self) -> list[str]:
        """What `review` noted about the decision, starting with its id; [] if the row is typed.

        A row that a person has edited since no longer fits its code, and counts as typed.
        """
        *words, check = self["code"].removeprefix("r").split("_")
        return words if check == _content_hash(self.cells)[:6] else []

    @property
    def key(self) -> str:
        """The same for this row in any copy of the file, however a spreadsheet saved it."""
        return self.code[0] if self.code else _content_hash(self.cells)


def with_code(cells: dict[str, str], words: Sequence[str]) -> dict[str, str]:
    """Add the cell that `Row.code` reads. It starts with a letter, so Excel leaves it alone."""
    return cells | {"code": "r" + "_".join([*words, _content_hash(cells)[:6]])}


def _content_hash(cells: dict[str, str]) -> str:
    score = cells.get("score", "")
    return short_hash(
        *(id_key(cells.get(x, "")) for x in ("student", "lab", "exercise")),
        *(inert(cells.get(x, "")).split() for x in ("file", "comment")),
        score if number_in(score) is None else number_in(score),
    )


@dataclass(frozen=True)
class DecisionFile:
    """One file. Columns of the assistant's own, and the way that it was saved, are kept."""

    kind: str  # CHANGES or OWNERS.
    table: Table
    rows: list[Row]
    headings_at: list[int]  # The index of each row of headings.
    saved_at: int = 0

    @classmethod
    def read(cls, path: Path, kind: str) -> "DecisionFile":
        table, saved_at = Table(path.name, []), 0
        if path.exists():
            saved_at = path.stat().st_mtime_ns
            table = read_table(path, lambda x: _heading(x) in COLUMNS[kind])
        if table.is_encoding_guessed:
            problem = "is not in UTF-8, so its names and comments could be misread"
            raise BadRowsError([f"{path.name} {problem}. Save it as CSV UTF-8."])
        if not any(cell.strip() for row in table.rows for cell in row):
            table = Table(path.name, [list(COLUMNS[kind])])
        headings_at = [i for i, row in enumerate(table.rows) if _are_headings(row, kind)]
        if not headings_at:
            wanted = ", ".join(COLUMNS[kind])
            raise BadRowsError([f"{path.name} needs one row of headings: {wanted}."])
        return cls(kind, table, _rows_of(table, kind, headings_at), headings_at, saved_at)

    def edited(self, drop: Iterable[int], add: Iterable[dict[str, str]]) -> "DecisionFile":
        """Without some lines, and with new rows at the end."""
        rows = [list(x) for x in self.table.rows]
        headings = rows[self.headings_at[-1]]
        headings += [
            x for x in (*COLUMNS[self.kind], *_FROM_REVIEW) if x not in map(_heading, headings)
        ]
        lines = {*drop}
        rows = [x for line, x in enumerate(rows, 1) if line not in lines]
        rows += [[inert(cells.get(_heading(x), "")) for x in headings] for cells in add]
        return replace(self, table=replace(self.table, rows=rows))

    def write(self, folder: Path, how: Callable[[Path, bytes], object] = write_whole) -> None:
        how(folder / self.table.name, self.table.as_csv(self.table.rows))


def read_decision_files(folder: Path) -> dict[str, DecisionFile]:
    """Read both files, and any copies such as "changes (conflicted copy).csv"."""
    files = {name: DecisionFile.read(folder / name, name) for name in COLUMNS}
    for path in sorted(folder.glob("[!.~]*")):  # Office's lock files start with . or ~.
        kind = next((x for x in COLUMNS if x.removesuffix(".csv") in path.stem.lower()), None)
        if kind and path.suffix.lower() == ".xlsx":
            raise BadRowsError([f"{path} would not be read. Save it as {kind}, and delete it."])
        if kind and path.suffix.lower() == ".csv" and path.name.lower() != kind:
            files[path.name] = DecisionFile.read(path, kind)
    return files


def offer_blank_files(folder: Path) -> None:
    """Write each file with its headings alone, unless it is there."""
    for name in COLUMNS:
        if not (folder / name).exists():
            DecisionFile.read(folder / name, name).write(folder, write_if_missing)


def _are_headings(row: list[str], kind: str) -> bool:
    headings, wanted = [*map(_heading, row)], COLUMNS[kind]
    is_complete = all(headings.count(x) == 1 or x in _OPTIONAL - {*headings} for x in wanted)
    # A misspelt "exercise" would turn its marks into totals.
    is_misspelt = {*headings} - {"", *wanted, *_FROM_REVIEW} and {*wanted} - {*headings}
    return is_complete and not is_misspelt


def _rows_of(table: Table, kind: str, headings_at: list[int]) -> list[Row]:
    rows, faults = [], []
    ends = [*headings_at[1:], len(table.rows)]
    for section, (top, end) in enumerate(zip(headings_at, ends, strict=True)):
        headings = [*map(_heading, table.rows[top])]
        columns = {x: headings.index(x) for x in (*COLUMNS[kind], *_FROM_REVIEW) if x in headings}
        width = max(j for j, x in enumerate(table.rows[top], 1) if x.strip())
        for line, cells in enumerate(table.rows[top + 1 : end], top + 2):
            texts = {x: from_inert("".join(cells[j : j + 1]).strip()) for x, j in columns.items()}
            row = Row(table.name, line, texts, section)
            # A row from `review`, pasted under headings that lack its last two.
            coded = replace(row, cells=texts | dict(zip(_FROM_REVIEW, cells[-2:], strict=False)))
            if "code" not in columns and coded.code:
                rows.append(coded)
            # As when 1,5 is typed into a file of commas: that would be 1, with the comment 5.
            elif "".join(cells[width:]).strip() or len(cells) > len(headings):
                faults.append(f"{row}: It has too many cells. Put quotes round a comma.")
            elif any(texts.values()):
                rows.append(row)
    if faults:
        raise BadRowsError(faults)
    return rows


def _heading(cell: str) -> str:
    return letters(cell).removesuffix("s")
