"""A class from Canvas, really run, through to the files that go back."""

import io
import json
import zipfile

import nbformat
import pytest
from class_tools import table
from notebook_tools import Work, feedback, grade, grades_in, robokit, write_files

from robokit.files.writing import zipped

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


def transposed(student):
    return Work(student).replace("np.column_stack(columns)", "np.array(columns)")


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("canvas")
    noisy = transposed("wf3").add(f"raise ValueError({SCRIPT!r})").add(f"x = {SCRIPT}")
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
        ("doejane_11_502_l", "id is shared with Doe, Jane"),
        ("doejane_LATE_12_", "late"),
        ("roeal_14_506_lab", "id is blank"),
        ("roeal_14_506_lab", "Excused"),
        ("poeed_15_507_lab", "not a notebook"),
    ]:
        assert words in rows[file]["notes"]
    assert rows["王芳_13_505_<b>lab"]["notes"] == ""
    assert "is that of Doe, Jane (001)" in rows["doejane_LATE_12_"]["notes"]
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
    page.get_by_role("link", name="王, 芳").click()
    page.get_by_text("Feedback for 王, 芳").wait_for()
    assert SCRIPT in page.inner_text("body") and "<b>lab.ipynb" in page.inner_text("body")
    assert page.locator("script, img").count() == 0
    assert len(requests) == 2


def test_the_feedback_shows_each_question_with_the_students_own_answer(out):
    page = feedback(out, "王_芳")
    assert page.count('class="question"') == page.count('class="answer"') == 9
    question, answer, verdict = (
        page.index(x) for x in ("planar_jacobian(lengths, q)", "np.array(columns)", "transposed")
    )
    assert question < answer < verdict
    assert "# Given: l1 = " in page and "<math" in page


def test_canvas_gets_a_notebook_back_for_each_upload_that_counts(out):
    with zipfile.ZipFile(out / "feedback.zip") as archive:
        files = {tuple(x.split("_")[1:3]): archive.read(x) for x in archive.namelist()}
    assert files.keys() == {("11", "502"), ("12", "504"), ("13", "505"), ("14", "506")}
    notebook = nbformat.read(io.StringIO(files["13", "505"].decode()), as_version=4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells)
    assert "17 of 20" in text and "np.array(columns)" in text and "Jacobian transposed" in text


def test_an_unclear_column_is_asked_about_before_any_marking(tmp_path):
    export = CANVAS.replace("Lab 1: Differential motion", "Lab 1").encode()
    write_files(tmp_path, {"in/a.ipynb": Work(), "export.csv": export})
    done = robokit("grade", "in", "--out", "out", "--gradebook", "export.csv", cwd=tmp_path)
    assert "--column. The choices are 'Quiz (5)', 'Lab 1 (6)'" in done.stderr
    assert (done.returncode, (tmp_path / "out").exists()) == (2, False)


def test_a_helper_file_is_there_and_a_mark_below_the_one_shown_is_flagged(tmp_path):
    def needy(student):
        work = Work(student, keep_outputs=True)
        return work.replace('best_step = "b"', "from mytools import best_step")

    files = {
        "ann/lab.ipynb": needy("a"),
        "ann/mytools.py": b"best_step = 'b'",
        "bo/lab.ipynb": needy("b"),
    }
    inbox, out = write_files(tmp_path / "in", files), tmp_path / "out"
    ann, bo = grade(inbox, out).values()
    assert (ann["score"], ann["notes"], bo["score"]) == ("20", "", "19")
    assert "shows 20 points, but a fresh run earns 19" in bo["notes"]

    write_files(inbox, {"bo/mytools.py": b"best_step = 'b'"})  # Sent on the next day.
    assert [(x["score"], x["notes"]) for x in grade(inbox, out).values()] == [("20", "")] * 2
    results = json.loads(robokit("check", "--json", inbox).stdout)
    assert [x["score"] for x in results] == [20, 20]
