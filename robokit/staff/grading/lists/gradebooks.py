"""One column of the course's own gradebook, and that gradebook filled in."""

import re
from collections.abc import Mapping
from dataclasses import replace

from robokit.files.names import letters
from robokit.files.tables import Table, number_in
from robokit.staff.grading.downloads.plain import identifying_words
from robokit.staff.grading.lists.layouts import layout_of
from robokit.staff.grading.lists.rosters import people_in

# The heading of a column that takes marks. Totals and text columns do not match.
_COLUMNS = {
    "Canvas": r"(?P<title>.+) \(\d+\)",
    "Blackboard": r"(?P<title>.+?) \[[^\]\d:]*: ?(?P<points>\d[\d.,]*)[^\]]*\] ?\| ?\d+",
    "Brightspace": r"(?i)(?P<title>.+) Points Grade(?: <\w+ MaxPoints:(?P<points>[\d.,]+).*>)?",
}
_CANVAS_TOTAL = re.compile(r".*(Current|Final) (Score|Points|Grade) \(\d+\)")
_MOODLE_GRADE = re.compile(r"grade|bewertung|note|calificacion|valutazione|nota|cijfer|оценка|成绩")
_MOODLE_MAXIMUM = re.compile(r".*max.*|.*massim.*|bestwertung|.*максим.*|最高.*")
_NO_MARK = re.compile(r"|needsgrading|inprogress|needsmarking")


class Gradebook:
    """A course site's gradebook, with one column chosen for a lab's marks."""

    def __init__(self, table: Table, lab: str, column: str | None) -> None:
        self._layout = layout = layout_of(table)
        self.system, self.lab, self._name = layout.system, lab, table.name
        if not self.system:
            raise ValueError(
                f"{table.name} is not a gradebook as Canvas, Moodle, Blackboard or Brightspace "
                "writes it. Download it again, with its headings. For a plain list use --roster."
            )
        self._people = {x.row: x for x in people_in(layout) if x.row is not None}
        self._rows = [*self._people]
        self._column = self._find_column(column)
        self.heading = layout.headings[self._column]
        maximum = self._find_maximum()
        self._maximum = number_in(maximum)
        decimals = [x for row in table.rows for x in row if re.fullmatch(r"\d+[.,٫]\d+", x.strip())]
        example = next((x for x in [maximum, *decimals] if not x.isdecimal()), "")
        marks = re.findall(r"[.,٫]", example) or ["," if table.separator == ";" else "."]
        self._decimal_mark = "." if self.system == "Brightspace" else marks[-1]

    def held(self, row: int) -> str:
        """What a student's cell holds already; "" if that is no mark."""
        cell = self._layout.cell(row, self._column)
        return "" if _NO_MARK.fullmatch(letters(cell)) else cell

    def student_at(self, row: int) -> str:
        """A name for a row's student that is the same in the next download."""
        return str(self._people[row])

    def marks_by_student(self) -> dict[str, str]:
        """The marks that the column holds already."""
        return {self.student_at(row): mark for row in self._rows if (mark := self.held(row))}

    def is_locked(self, row: int) -> bool:
        """Moodle's one column of yes and no is "Grade can be changed"."""
        return self.system == "Moodle" and any(
            letters(x) in ("no", "nein", "non", "nee", "nao", "нет", "否")
            for x in self._layout.cells(row, "")
        )

    def scaled(self, score: float, out_of: float) -> str:
        return f"{score / out_of * (self._maximum or out_of):.2f}".replace(".", self._decimal_mark)

    def filled(self, marks: Mapping[int, str]) -> bytes:
        """The file, with these marks by row. Every other cell stays as it is."""
        layout = self._layout
        rows = [list(row) for row in layout.table.rows]
        for i, mark in marks.items():
            rows[i] += [""] * (self._column + 1 - len(rows[i]))
            rows[i][self._column] = mark
        rows = rows[layout.top :]  # No system takes a title above its headings.
        if self.system == "Brightspace":  # It asks not to be given names or totals.
            wanted = ("orgdefinedid", "username", "endoflineindicator", letters(self.heading))
            columns = [j for j, x in enumerate(layout.headings) if letters(x) in wanted]
            rows = [[row[j] for j in columns if j < len(row)] for row in rows]
        if self.system == "Blackboard":  # Its .csv has commas, and every cell in quotes.
            encoding = layout.table.encoding.replace("utf-16", "utf-8-sig")
            table = replace(layout.table, separator=",", encoding=encoding)
            return table.as_csv(rows, quote_all=True)
        return layout.table.as_csv(rows)

    def _find_column(self, wanted: str | None) -> int:
        titles = self._titles()
        if wanted:
            name, headings = " ".join(wanted.split()).casefold(), self._layout.headings
            found = [j for j, x in titles.items() if name in (x.casefold(), headings[j].casefold())]
        elif self.system == "Moodle":
            found = [j for j, x in titles.items() if _MOODLE_GRADE.fullmatch(letters(x))]
            if not found and len(constant := self._constant_columns()) == 1:
                # In any language the grade comes before the maximum, and is the only such column.
                found = [*titles.keys() - {*constant}]
                found = found if found == [constant[0] - 1] else []
        else:
            found = self._guesses(titles)
        if len(found) != 1:
            choices = ", ".join(repr(self._layout.headings[j]) for j in titles)
            raise ValueError(
                f"Which column of {self._name} is for {self.lab}? Say so with --column. "
                f"The choices are {choices or 'none: give the assignment points first'}."
            )
        return found[0]

    def _titles(self) -> dict[int, str]:
        """The columns that could take a mark."""
        headings = dict(enumerate(self._layout.headings))
        if self.system == "Moodle":
            has_text = {
                j for j in headings if any(re.search(r"[^\W\d]", x) for x in self._cells(j))
            }
            is_last = {j for j in headings if j > max(self._constant_columns(), default=j)}
            return {
                j: x
                for j, x in headings.items()
                if _MOODLE_GRADE.fullmatch(letters(x))
                or (x and not self._layout.meanings[j] and j not in has_text | is_last)
            }
        return {
            j: match["title"]
            for j, x in headings.items()
            if (match := re.fullmatch(_COLUMNS[self.system], x)) and not _CANVAS_TOTAL.fullmatch(x)
        }

    def _guesses(self, titles: dict[int, str]) -> list[int]:
        """The one titled as the lab and nothing else, or the only one, if that is empty.

        "Lab 1" may be our 00 or our 01, so a number is never enough.
        """
        subject = letters(re.sub(r"^\d+", "", self.lab))
        found = [
            j
            for j, x in titles.items()
            if letters(identifying_words(x)).strip("0123456789") == subject
        ]
        if not found and len(titles) == 1:
            return [
                j for j in titles if all(_NO_MARK.fullmatch(letters(x)) for x in self._cells(j))
            ]
        return found

    def _find_maximum(self) -> str:
        """Moodle has it in a column, Canvas in a row of its own, the rest in the heading."""
        layout, j = self._layout, self._column
        if self.system == "Moodle":
            columns = [x for x in self._constant_columns() if x != j]
            named = [x for x in columns if _MOODLE_MAXIMUM.fullmatch(letters(layout.headings[x]))]
            columns = named or [x for x in columns if x == j + 1] or columns
            cells = [layout.cell(self._rows[0], x) for x in columns] if len(columns) == 1 else []
        elif self.system == "Canvas":
            rows = [i for i in range(layout.top + 1, len(layout.table.rows)) if i not in self._rows]
            said = [i for i in rows if "pointspossible" in map(letters, layout.table.rows[i])]
            cells = [layout.cell(i, j) for i in said or [i for i in rows if i < self._rows[0]]]
        else:
            cells = [x["points"] or "" for x in re.finditer(_COLUMNS[self.system], self.heading)]
        for cell in cells:
            if self.system != "Moodle" and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell):
                raise ValueError(
                    f"{self.heading!r} is out of {cell}, which can be read in two ways. "
                    f"Write it in {self._name} with two decimals, or none."
                )
            if number_in(cell) is not None:
                return cell
        raise ValueError(
            f"{self._name} does not say how many points {self.heading!r} is out of. "
            "Give the assignment points, not a scale, and download the file again."
        )

    def _constant_columns(self) -> list[int]:
        columns = [j for j, x in enumerate(self._layout.meanings) if not x]
        numbers = {j: {*map(number_in, self._cells(j))} for j in columns}
        return [j for j in columns if len(numbers[j]) == 1 and None not in numbers[j]]

    def _cells(self, column: int) -> list[str]:
        return [self._layout.cell(i, column) for i in self._rows]
