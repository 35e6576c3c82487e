"""A class from Canvas and one from Moodle, through to the files that go back."""

import csv
import io

import pytest
from notebook_tools import LAB, Work, grade, grades_in, robokit, write_files

from robokit.course.files import zipped
from robokit.grading.class_lists import ClassList
from robokit.grading.results import Result
from robokit.grading.rows import Row
from robokit.grading.spreadsheets import Gradebook, grades_csv
from robokit.grading.students import Student
from robokit.labs.verdicts import Verdict

SCRIPT = "<script>document.title='hit'</script><img src=x>"
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz (5),Lab 1: Differential motion (6),Final Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,10.00,(read only)
"Doe, Jane",11,001,jd1,A,4.00,,80
"Doe, Jane",12,002,jd2,A,-1,,0
"王, 芳",13,003,wf3,A,,,
"Roe, Al",14,004,ar4,B,,EX,
"Poe, Ed",15,005,ep5,B,,3.00,
"Away, Kim",16,006,ka6,B,,,
"Student, Test",99,,,A,,,
"""
MOODLE = """\
Identifier,Full name,Email address,Status,Grade,Maximum Grade,Last modified (grade),Feedback
Participant 41,Zoë Li,zl@example.org,Submitted,,100.00,-,"two
lines"
Participant 42,Bo Ek,be@example.org,No submission,,100.00,-,
"""
GERMAN = """\
ID;Vollständiger Name;E-Mail-Adresse;Status;Bewertung;Bestwertung;Zuletzt geändert (Bewertung)
Teilnehmer/in41;Zoë Li;zl@example.org;Abgegeben;;50,00;-
Teilnehmer/in42;Bo Ek;be@example.org;Keine Abgabe;;50,00;-
"""


def transposed(student):
    return Work(student).replace("np.column_stack(columns)", "np.array(columns)")


def table(content, separator=","):
    text = content if isinstance(content, str) else content.decode("utf-8-sig")
    return list(csv.reader(io.StringIO(text), delimiter=separator))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("canvas")
    noisy = transposed("=1+1").add(f"raise ValueError({SCRIPT!r})").add(f"x = {SCRIPT}")
    files = {
        "doejane_11_501_lab.ipynb": transposed("jd1").bytes(),
        "doejane_11_502_lab-1.ipynb": Work("jd1").bytes(),
        "doejane_11_503_notes.pdf": b"%PDF",
        "doejane_LATE_12_504_lab.ipynb": transposed(" JD1").bytes(),
        "王芳_13_505_<b>lab.ipynb": noisy.bytes(),
        "roeal_14_506_lab.ipynb": Work().bytes(),
        "poeed_15_507_lab.pdf": b"%PDF",
    }
    write_files(folder, {"class.zip": zipped(files), "export.csv": CANVAS.encode()})
    grade(folder / "class.zip", folder / "out", "--gradebook", folder / "export.csv")
    return folder / "out"


def test_every_submission_has_a_row_and_the_doubtful_have_notes(out):
    rows = {file[:16]: row for file, row in grades_in(out).items()}
    assert {file: (row["status"], row["score"]) for file, row in rows.items()} == {
        "doejane_11_501_l": ("superseded", "17"),
        "doejane_11_502_l": ("marked", "20"),
        "doejane_LATE_12_": ("marked", "17"),
        "王芳_13_505_<b>lab": ("marked", "17"),
        "roeal_14_506_lab": ("marked", "20"),
        "poeed_15_507_lab": ("unreadable", "0"),
        "Away, Kim": ("missing", "0"),
    }
    for file, words in [
        ("doejane_11_502_l", "highest mark of this student's 2 files"),
        ("doejane_11_502_l", "id is shared with doejane"),
        ("doejane_LATE_12_", "late"),
        ("roeal_14_506_lab", "id is blank"),
        ("roeal_14_506_lab", "Excused"),
        ("poeed_15_507_lab", "not a notebook"),
    ]:
        assert words in rows[file]["notes"]
    assert rows["王芳_13_505_<b>lab"]["notes"] == ""
    assert (out / "grades.csv").read_bytes().startswith(b"\xef\xbb\xbfstudent,file,lab,score,")


def test_the_canvas_export_comes_back_with_one_column_filled(out):
    expected = table(CANVAS)
    for row, mark in zip(expected[3:], ["10.00", "8.50", "8.50"], strict=False):
        row[6] = mark
    assert table((out / "upload.csv").read_bytes()) == expected


@pytest.mark.browser
def test_the_pages_stand_alone_and_show_students_text_as_text(out, browser):
    page, requests = browser.new_page(), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((out / "report.html").as_uri())
    teach_again = page.locator("h3:text('What to teach again') + table tr").nth(1).inner_text()
    assert teach_again.split()[:3] == ["Jacobian", "transposed", "2"]
    assert page.locator("table code").first.inner_text() == "planar_jacobian"
    page.get_by_role("link", name="王芳").click()
    page.get_by_text("Feedback for 王芳").wait_for()
    assert SCRIPT in page.inner_text("body") and "<b>lab.ipynb" in page.inner_text("body")
    assert page.locator("script, img").count() == 0
    assert len(requests) == 2


def marked(student):
    result = Result("marked", LAB, verdicts=[Verdict("x", "partial", 15, 20)])
    return Row(student, "lab.ipynb", result)


def class_list(tmp_path, text, encoding="utf-8"):
    (tmp_path / "list.csv").write_text(text, encoding=encoding)
    return ClassList(tmp_path / "list.csv")


@pytest.mark.parametrize(
    ("text", "column", "separator", "mark"),
    [(MOODLE, None, ",", "75.00"), (GERMAN, "bewertung", ";", "37,50")],
)
@pytest.mark.parametrize("student", [Student("k", "x", "Moodle", "41"), Student("k", "li_zoe")])
def test_a_moodle_worksheet_is_filled_in_any_language(
    tmp_path, text, column, separator, mark, student
):
    content, count = Gradebook(class_list(tmp_path, text), LAB, column).filled([marked(student)])
    expected = table(text, separator)
    expected[1][4] = mark
    assert (table(content, separator), count) == (expected, 1)


def test_a_name_that_two_people_share_gets_neither_mark(tmp_path):
    row = marked(Student("k", "Jane Doe"))
    content, count = Gradebook(class_list(tmp_path, CANVAS), LAB, None).filled([row])
    assert (table(content), count) == (table(CANVAS), 0)
    assert "not in the filled Canvas file" in row.notes[0]


def test_an_export_that_was_saved_again_is_still_matched_or_else_refused(tmp_path):
    resaved = class_list(tmp_path, CANVAS.replace(",12,", ",12.0,"))
    assert resaved.find(Student("k", "x", "Canvas", "12")).row == 4
    with pytest.raises(ValueError, match="does not say how many points"):
        Gradebook(class_list(tmp_path, CANVAS.replace("10.00", "")), LAB, None)


def test_an_unclear_column_is_asked_about_before_any_marking(tmp_path):
    export = CANVAS.replace("Lab 1: Differential motion", "Lab 1").encode()
    write_files(tmp_path, {"in/a.ipynb": Work(), "export.csv": export})
    done = robokit("grade", "in", "--out", "out", "--gradebook", "export.csv", cwd=tmp_path)
    assert "--column. The choices are 'Quiz (5)', 'Lab 1 (6)'" in done.stderr
    assert (done.returncode, (tmp_path / "out").exists()) == (2, False)


@pytest.mark.parametrize(
    "text",
    [
        "José Núñez\nBo Ek\n",
        "Núñez, José\nEk, Bo\n",
        "Robotics 101\n\nSurname;First name;Group\nNúñez;José;A\n;;\nEk;Bo;A\n",
        "Name\tE-mail\nJ. N.\tjose.nunez@example.org\nBo Ek\tbe@example.org\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_roster_is_read_as_people_save_it(tmp_path, text, encoding):
    roster = class_list(tmp_path, text, encoding)
    assert len(roster.people) == 2
    for name in ("nunezjose", "José_Núñez", "NUNEZ jose"):
        assert roster.find(Student("k", name)) == roster.people[0]
    assert roster.find(Student("k", "Jose Ek")) is None


@pytest.mark.parametrize(
    "text", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "x;=1", 'x;"=1', "x\n=1"]
)
@pytest.mark.parametrize("separator", ",;")
def test_no_text_becomes_a_formula_whichever_way_excel_splits_it(text, separator):
    row = Row(Student("k", text), text, Result("marked", student_id=text), notes=[text])
    cells = [cell for line in table(grades_csv([row]), separator) for cell in line]
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]
    assert "".join(cells).count(text[-1]) >= 4
