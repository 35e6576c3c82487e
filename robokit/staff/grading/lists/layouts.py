"""Where a list of the class keeps what: its headings, its system, and who is on each row."""

import re
from collections import Counter
from dataclasses import dataclass

from robokit.files.names import letters
from robokit.files.tables import Table

# Each pattern matches a heading's letters run together, without accents.
_HEADINGS = {
    "first": r"(first|given|fore|preferred)names?|first|vorname|prenom|voornaam|имя|名",
    "last": r"(last|family|sur)name|last|nachname|familienname|nomdefamille|apellidos?|cognome|"
    r"sobrenome|achternaam|фамилия|姓",
    "name": r"(student|full|vollstandiger)?name|student|nom(complet)?|no(me|mbre)(completo)?|"
    r"(volledige)?naam|фио|(学生)?姓名|全名|氏名|名前|이름|성명",
    "id": r"(student|sis|sisuser|sislogin|user|net|login|orgdefined|integration)?(id|idnumber)|"
    r"(student|matriculation|registration|roll|candidate)(number|no)|identifier|username|login|"
    r"(student)?email(address|adresse)?|matrikel(nummer|nr)|matricul[ae]|matricola|courriel|"
    r"correo(electronico)?|学号|學號|学籍番号|학번",
    "team": r"(project)?(group|team)s?(name)?|grupp?[eo]|groupe|equip[eo]|groep|"
    r"группа|小组|グループ",
    "status": r"stat(us|ut|o)|estado|статус|状态|狀態|ステータス|상태",
}
_BLACKBOARD_COLUMN = re.compile(r".*\[.*\d.*\]\s*\|\s*\d+")


def meaning_of(heading: str) -> str:
    """Return what a heading means, such as "name" or "id"; "" if it is not known."""
    return next((x for x, form in _HEADINGS.items() if re.fullmatch(form, letters(heading))), "")


@dataclass(frozen=True)
class ListLayout:
    """A list of the class, with the meaning of each column."""

    table: Table
    top: int  # The row of headings; -1 if there is none.
    system: str
    meanings: list[str]  # For each column. "number" is the system's own id for a student.

    @property
    def headings(self) -> list[str]:
        return [self.cell(self.top, j) for j in range(len(self.meanings))]

    def cell(self, row: int, column: int) -> str:
        return "".join(self.table.rows[row][column : column + 1]).strip() if row >= 0 else ""

    def cells(self, row: int, meaning: str) -> list[str]:
        columns = [j for j, x in enumerate(self.meanings) if x == meaning]
        return [cell for j in columns if (cell := self.cell(row, j))]


def layout_of(table: Table) -> ListLayout:
    """Find a list's headings, the system that wrote it, and what its columns mean."""
    rows = [[cell.strip() for cell in row] for row in table.rows]
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    counts = [sum(bool(meaning_of(x)) for x in row) for row in rows[:20]]
    if moodle := _participants(rows):
        top, column = moodle
        meanings = _with_guesses(rows[top + 1 :], [*map(meaning_of, rows[top])], "Moodle")
        meanings[column] = "number"
        if not {"name", "last"} & {*meanings} and _has_full_names(rows[top + 1 :], column + 1):
            meanings[column + 1] = meanings[column + 1] or "name"
        for j, cells in enumerate(zip(*rows[top + 1 :], strict=True)):
            if "status" not in meanings and not meanings[j] and any(" - " in x for x in cells):
                meanings[j] = "status"  # In any language, dashes join its phrases.
        return ListLayout(table, top, "Moodle", meanings)
    if not any(counts):
        return ListLayout(table, _unknown_headings(rows), "", _with_guesses(rows, [""] * width, ""))

    top = counts.index(max(counts))
    headings, meanings = [*map(letters, rows[top])], [*map(meaning_of, rows[top])]
    if (
        {"id", "section"} <= {*headings}
        and {"student", "lastname"} & {*headings}
        and ("sisloginid" in headings or any(re.search(r"\(\d+\)$", x) for x in rows[top]))
    ):
        meanings[headings.index("id")] = "number"
        return ListLayout(table, top, "Canvas", meanings)
    if any(map(_BLACKBOARD_COLUMN.fullmatch, rows[top])):
        return ListLayout(table, top, "Blackboard", meanings)
    if "endoflineindicator" in headings or any("<Numeric" in x for x in rows[top]):
        return ListLayout(table, top, "Brightspace", meanings)
    return ListLayout(table, top, "", _with_guesses(rows[top + 1 :], meanings, ""))


def participant(cell: str) -> tuple[str, str]:
    """Split Moodle's "Participant 7", in any language, into its word and its number."""
    match = re.fullmatch(r"(\D+?)\s*(\d+)", cell)
    return (match[1], match[2]) if match else ("", "")


def _participants(rows: list[list[str]]) -> tuple[int, int] | None:
    """The heading's row and the column, if this is a Moodle worksheet."""
    for j, column in enumerate(zip(*rows, strict=True)):
        found = {i: x for i, cell in enumerate(column) if (x := participant(cell))[0]}
        word, count = (Counter(x[0] for x in found.values()).most_common(1) or [("", 0)])[0]
        own = [i for i, x in found.items() if x[0] == word]
        top = max((i for i in range(own[0]) if column[i]), default=None) if own else None
        if top is None or len({column[i] for i in own}) < count:
            continue
        has_maximum = any(
            len(set(cells)) == 1 and re.fullmatch(r"\d+([.,٫]\d+)?", cells[0])
            for cells in zip(*(rows[i] for i in own), strict=True)
        )
        # A username such as s123 has that form too, but not beside all these columns.
        is_wide = sum(map(bool, rows[top])) >= 5 and len(word) > 2 and word != word.lower()
        is_first = j == 0 and not word.isascii()
        is_named = letters(column[top]) in ("identifier", "id") or j == 0
        if word == "Participant" or (has_maximum and is_named and (is_wide or is_first)):
            return top, j
    return None


def _with_guesses(rows: list[list[str]], meanings: list[str], system: str) -> list[str]:
    """Give a meaning to columns whose headings say nothing, by what they hold."""
    meanings, texts = list(meanings), []
    rows = _full_rows(rows)
    for j, column in enumerate(zip(*rows, strict=True)):
        cells = [x for x in column if x]
        if meanings[j] or not cells or len(set(cells)) < 0.6 * len(cells):
            continue
        ids = [x for x in cells if "@" in x or _looks_like_an_id(x)]
        if len(ids) >= len(cells) / 2 and (len(set(ids)) == len(ids) or not any(meanings)):
            meanings[j] = "id"
        elif sum(not re.search(r"\d", x) for x in cells) >= len(cells) / 2:
            texts.append(j)
    if texts and not system and not {"name", "first", "last"} & {*meanings}:
        if len(texts) > 1 and not _has_full_names(rows, texts[0]):  # As in: Doe, Jane
            meanings[texts[0]], meanings[texts[1]] = "last", "first"
        else:
            meanings[texts[0]] = "name"
    return meanings if any(meanings) or system else ["id"] * len(meanings)


def _looks_like_an_id(cell: str) -> bool:
    """Not a row's number, a mark or a date."""
    return bool(re.fullmatch(r"#?(?=.*\d)(\d{4,}|[^\W\d][\w.-]+|\d+[^\W\d]\w*)", cell))


def _has_full_names(rows: list[list[str]], column: int) -> bool:
    cells = [cell for row in rows for cell in row[column : column + 1] if cell]
    names = [x for x in cells if not re.search(r"[\d@]", x) and (" " in x or x[0] > "\u2e80")]
    return len(set(names)) > len(cells) / 2


def _full_rows(rows: list[list[str]]) -> list[list[str]]:
    """Without blank rows, and without titles, which have one cell where the others have more."""
    wide = [row for row in rows if sum(map(bool, row)) > 1]
    return wide if len(wide) > sum(map(any, rows)) / 2 else [*filter(any, rows)]


def _unknown_headings(rows: list[list[str]]) -> int:
    """The row above the first student. Headings in another language have no digits."""
    first, *others = _full_rows(rows) or [[]]
    is_heading = others and all(re.search(r"[\d@]", "".join(row)) for row in others)
    is_heading = is_heading and not re.search(r"[\d@]", "".join(first))
    return rows.index(first) - (not is_heading) if first else -1
