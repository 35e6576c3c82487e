"""grades.csv, and the course's own gradebook filled in."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence

from robokit.grading.class_lists import ClassList
from robokit.grading.rows import Row, people_of

# Excel splits at semicolons in some countries, and then a cell starts after each one.
_STARTS_A_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[=+\-@＝＋－＠])")
_CANVAS_ASSIGNMENT = re.compile(r"(.+) \(\d+\)")


def grades_csv(rows: Sequence[Row]) -> bytes:
    """With a byte-order mark, without which Excel garbles names."""
    by_lab = sorted(rows, key=lambda row: row.result.lab)
    ids = list(dict.fromkeys(x.id for row in by_lab for x in row.result.verdicts))
    headings = ["student", "file", "lab", "score", "max_score", "status", "student_id", "notes"]
    table = [[*headings, *(f"{id} (exercise)" if id in headings else id for id in ids)]]
    for row in rows:
        result, scores = row.result, {x.id: f"{x.score:g}" for x in row.result.verdicts}
        totals = [f"{x:g}" for x in (result.summary.score, result.summary.max_score)]
        words = [row.student.name, row.file, result.lab, *totals, row.status, result.student_id]
        table.append(
            [*map(_inert, [*words, " ".join(row.notes)]), *(scores.get(x, "") for x in ids)]
        )
    return codecs.BOM_UTF8 + _csv(table, ",")


def _inert(text: str) -> str:
    return _STARTS_A_FORMULA.sub(r"\1'", re.sub(r"[\x00-\x1f]", " ", text))


def _csv(table: Iterable[Sequence[str]], separator: str) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(table)
    return text.getvalue().encode(errors="replace")


class Gradebook:
    """One column of a Canvas export or a Moodle worksheet. Every other cell stays as it is."""

    def __init__(self, class_list: ClassList, lab: str, column: str | None) -> None:
        if not class_list.system:
            raise ValueError(
                f"{class_list.path} is neither a Canvas gradebook export (with the columns "
                "Student, ID and Section) nor a Moodle grading worksheet. "
                "For a plain list use --roster."
            )
        self._list, self._lab = class_list, lab
        self._column = self._find_column(column)
        self.heading = class_list.headings[self._column]
        self._maximum = self._find_maximum()

    def filled(self, rows: list[Row]) -> tuple[bytes, int]:
        """The file, and how many marks went in. A student who has no mark keeps their cell."""
        table, count = [list(row) for row in self._list.rows], 0
        people = people_of(rows, self._list)
        marked = [row for row in rows if row.counts and row.result.lab == self._lab]
        for row in sorted(marked, key=lambda row: row.result.summary.score):
            if row.student not in people:
                row.notes.append(f"This mark is not in the filled {self._list.system} file.")
                continue
            cells = table[people[row.student].row]
            cells += [""] * (self._column + 1 - len(cells))
            if cells[self._column].strip().upper() == "EX":
                row.notes.append("Excused in the gradebook, and left so.")
                continue
            cells[self._column] = self._scaled(row)
            count += 1
        had_a_mark = self._list.path.read_bytes().startswith(codecs.BOM_UTF8)
        return codecs.BOM_UTF8 * had_a_mark + _csv(table, self._list.separator), count

    def _scaled(self, row: Row) -> str:
        summary, maximum = row.result.summary, self._maximum
        out_of = float(maximum.replace(",", ".")) or summary.max_score
        text = f"{summary.score / summary.max_score * out_of:.2f}"
        return text.replace(".", ",") if "," in maximum else text

    def _find_maximum(self) -> str:
        """Moodle has it in the next column, and Canvas in a row above the students."""
        j, first = self._column, self._list.people[0].row
        if self._list.system == "Moodle":
            j, rows = self._list.column("Maximum grade") or j + 1, [self._list.rows[first]]
        else:
            rows = self._list.rows[:first]
        for cell in ("".join(row[j : j + 1]).strip() for row in rows):
            if re.fullmatch(r"\d+([.,]\d+)?", cell):
                return cell
        raise ValueError(
            f"{self._list.path.name} does not say how many points {self.heading!r} is out of. "
            "Give the assignment its points, and download the file again."
        )

    def _find_column(self, wanted: str | None) -> int:
        headings = dict(enumerate(self._list.headings))
        titles = headings
        if self._list.system == "Canvas":
            matches = {j: _CANVAS_ASSIGNMENT.fullmatch(x) for j, x in headings.items()}
            titles = {j: match[1] for j, match in matches.items() if match}
        if wanted or self._list.system == "Moodle":
            name = (wanted or "Grade").strip().casefold()
            found = [j for j, x in titles.items() if name in (x.casefold(), headings[j].casefold())]
        elif len(titles) == 1:
            found = list(titles)
        else:  # "Lab 1" may be our 00 or our 01, so only the lab's own words are trusted.
            words = self._lab.lstrip("0123456789_").replace("_", " ").casefold()
            found = [j for j, x in titles.items() if words in x.replace("_", " ").casefold()]
        if len(found) != 1:
            choices = (
                ", ".join(repr(headings[j]) for j in titles) or "none: make the assignment first"
            )
            raise ValueError(
                f"Which column of {self._list.path.name} is for {self._lab}? "
                f"Say so with --column. The choices are {choices}."
            )
        return found[0]
