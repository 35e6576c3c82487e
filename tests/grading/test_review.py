"""A lab with a written answer, marked through `robokit review`."""

import shutil
import sys
import time

import nbformat
import pytest
from class_tools import Desk as Assistant
from class_tools import Reviewer, table, work
from notebook_tools import LAB, ROOT, Work, feedback, grade, grades_in, robokit, write_files

from robokit.files.lab_sections import with_points
from robokit.files.writing import zipped
from robokit.labs import Definition, Written
from robokit.staff.grading.review import Review, prepare

CHECKER = f"""
from robokit.labs import Definition, Written

rubric = {{"names the lost direction": 2, "says that the columns line up": 1}}
LAB = Definition(
    "Lab 01, in words",
    [Written("why_stuck", points=3, rubric=rubric)],
    extends="{LAB}",
    points={{"best_step": 0, "central_difference": 0, "folded_arm": 2}},
)
"""
SOURCE = '''\
# %% [markdown]
# ## 10. Why is it stuck? (3 points)
#
# A planar 2R has $\\theta_2 = 0$. Why can its tip not move in every direction?

# %%
why_stuck = """Both columns are at right angles to the arm."""  # SOLUTION

# %%
lab.check("why_stuck", why_stuck)
'''
SHEET = "Identifier,Full name,ID number,Grade,Maximum Grade\n" + "".join(
    f"Participant {i},{name},400{i},,20.00\n"
    for i, name in enumerate(["Ann Lee", "Bo Ek", "Cy Roe", "Di Fox"], 1)
)
ANNS = "Ann Lee_1_assignsubmission_file/lab.ipynb"
PROSE = "The columns are parallel <script>alert(1)</script>,\nso it cannot move outwards."


def answered(student, *, words):
    work = Work(student).replace(LAB, "01_words").delete('check("best_step"')
    return work.add(f'{words}\nlab.check("why_stuck", why_stuck)', after='check("worst_miss"')


@pytest.fixture(scope="module")
def graded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("review")
    course = {"labs/01_words.py": CHECKER.encode(), "solutions/src/01_words.py": SOURCE.encode()}
    write_files(folder / "course", course)
    built = robokit("build", "--course", folder / "course")
    assert built.returncode == 0, built.stderr
    untouched = Work("4003", "01_words", "exercises", root=folder / "course")
    files = {
        "Ann Lee_1": answered("4001", words=f"why_stuck = {PROSE!r}"),
        "Bo Ek_2": answered("4002", words='why_stuck = "\\xi is lost"'),
        "Cy Roe_3": untouched,
        "Dee Doe_9": answered("4004", words="why_stuck = 'No idea.'").replace("[-y, x]", "[y, x]"),
    }
    named = {f"{x}_assignsubmission_file/lab.ipynb": work.bytes() for x, work in files.items()}
    write_files(folder, {"class.zip": zipped(named), "sheet.csv": SHEET.encode()})
    options = ["--gradebook", folder / "sheet.csv", "--course", folder / "course"]
    grade(folder / "class.zip", folder / "out", *options)
    return folder


@pytest.fixture
def out(graded, tmp_path):
    """Away from the download, the gradebook and the course, which a review does not need."""
    return shutil.copytree(graded / "out", tmp_path / "out")


def uploaded(out):
    return [row[3] for row in table((out / "upload.csv").read_bytes())[1:]]


def rows_of(out):
    return {row["student"]: row for row in grades_in(out).values()}


def test_a_dropped_exercise_leaves_the_lab_unless_a_later_one_needs_it(graded):
    cells = nbformat.read(graded / "course/exercises/01_words.ipynb", as_version=4).cells
    text = "\n".join(cell.source for cell in cells)
    assert "best_step" not in text and "central_difference" not in text
    assert "(2 points)" in next(x.source for x in cells if x.source.startswith("## 1."))

    cells = nbformat.read(ROOT / "exercises/08_resolved_rate.ipynb", as_version=4).cells
    text = "\n".join(cell.source for cell in with_points(cells, {"joint_state": 0}))
    assert "def joint_state" in text and 'check("joint_state"' not in text
    assert text.count("(not marked)") == 1


@pytest.mark.parametrize(
    "bad",
    [
        lambda: Written("x", points=3, rubric={"a": 1, "b": 1}),
        lambda: Written("x", points=3, rubric=["a"]),
        lambda: Definition("x", [], points={"best_step": 0}),
    ],
)
def test_points_that_cannot_be_meant_are_refused(bad):
    with pytest.raises(ValueError, match="points"):
        bad()


def test_a_student_with_an_unmarked_answer_is_not_uploaded(out):
    rows = rows_of(out)
    statuses = [rows[x]["status"] for x in ("Ann Lee", "Bo Ek", "Cy Roe")]
    assert statuses == ["unfinished", "unfinished", "marked"]
    assert (rows["Ann Lee"]["score"], rows["Ann Lee"]["max_score"]) == ("17", "20")
    assert "Mark `why_stuck` in `robokit review`" in rows["Ann Lee"]["notes"]
    assert uploaded(out) == ["", "", "0.00", ""]
    assert "xi is lost" in feedback(out, "Bo_Ek")  # That string did not run, but it is an answer.


def test_a_decision_is_saved_at_once_and_can_be_taken_back(out):
    reviewer = Reviewer(out)
    assert "&lt;script&gt;" in reviewer.open("Why is it stuck")
    reviewer.do("tick 1")
    reviewer.do("save", comment="=Which way?")
    [row] = table((out / "changes.csv").read_bytes())[1:]
    assert row[:4] == ["Ann Lee (4001)", "01_words", "why_stuck", "2"]
    assert row[4] == "[✓ names the lost direction] [✗ says that the columns line up] =Which way?"
    assert "☑ names the lost" in Reviewer(out).open("Why is it stuck", ANNS)  # On the next day.

    reviewer.desk.write_reports()
    assert uploaded(out)[0] == "19.00" and "Which way?" in feedback(out, "Ann_Lee")
    reviewer.do("undo", "undo")
    reviewer.desk.write_reports()
    assert uploaded(out)[0] == "" and len(table((out / "changes.csv").read_bytes())) == 1


def test_a_bad_entry_is_refused_and_stays_to_be_mended(out):
    reviewer = Reviewer(out)
    reviewer.open("Why is it stuck")
    page = reviewer.do("next", score="7", comment="Good")
    assert "Not saved" in page and "from 0 to 3" in page and 'value="Good"' in page
    assert "<bdi>Ann Lee</bdi>" in page and len(table((out / "changes.csv").read_bytes())) == 1


def test_rows_typed_by_hand_meanwhile_are_kept_as_they_were_saved(out):
    reviewer = Reviewer(out)
    reviewer.open("Why is it stuck")
    (out / "changes.csv").write_text(
        "Student;Score;Comment;Lab;Exercise;By\nDi Fox;7,5;Paper;;;me\n"
    )
    reviewer.do("full")
    reviewer.desk.write_reports()
    assert table((out / "changes.csv").read_bytes(), ";")[1] == [
        "Di Fox",
        "7,5",
        "Paper",
        "",
        "",
        "me",
    ]
    assert uploaded(out) == ["20.00", "", "0.00", "7.50"]


def test_a_teams_mark_is_changed_for_every_member(tmp_path):
    sheet = SHEET.replace("ID number", "ID number,Group").replace(",,", ",Red,,")
    files = {"Red_1_assignsubmission_file/lab.ipynb": work("4001", 10)}
    reviewer = Reviewer(Assistant(tmp_path, files).grade(gradebook=sheet).out)
    reviewer.open("Everyone")
    reviewer.do("save", score="12")
    assert [row.score for row in reviewer.desk.sheet.rows] == [12] * 4


def test_a_folder_with_no_class_says_what_to_do(tmp_path):
    done = robokit("review", tmp_path)
    assert (done.returncode, "Run `robokit grade" in done.stderr) == (2, True)
    assert not list(tmp_path.iterdir())


def test_a_later_run_remembers_the_course(graded, out):
    done = robokit("grade", graded / "class.zip", "--out", out, cwd=out)
    assert "Using the course in" in done.stdout and rows_of(out) == rows_of(graded / "out")


def test_the_notebook_of_an_earlier_release_is_renewed_and_keeps_other_cells(out):
    old = nbformat.v4.new_code_cell("from robokit.moved import Review", id="review")
    notes = nbformat.v4.new_markdown_cell("Ask Bo about his sketch.")
    nbformat.write(nbformat.v4.new_notebook(cells=[old, notes]), out / "review.ipynb")
    prepare(out)
    ours, theirs = nbformat.read(out / "review.ipynb", as_version=4).cells
    assert f"from {Review.__module__} import" in ours.source and theirs.source == notes.source


@pytest.mark.browser
def test_a_class_is_reviewed_in_jupyterlab_with_the_keyboard_alone(out, start_lab, open_notebook):
    server = start_lab(ROOT, command=[sys.executable, "-m", "robokit", "review", str(out)])
    page = open_notebook(server, "review.ipynb").page
    page.keyboard.press("Shift+Enter")
    page.locator(".robokit-review:focus").get_by_text("who is not in sheet.csv").wait_for()
    for key in ["1", "ArrowRight"]:  # No key waits for the one before.
        page.keyboard.press(key)
    for key in ["ArrowRight"] * 7 + [
        "1",
        "2",
        "ArrowDown",
        "s",
        "2",
        "Backspace",
        *"1,5",
        "Enter",
        *"So so",
        "ArrowDown",
        "f",
    ]:
        page.keyboard.press(key)
    deadline = time.monotonic() + 120
    while uploaded(out)[:2] != ["20.00", "18.50"] or not uploaded(out)[3]:
        assert time.monotonic() < deadline, (out / "changes.csv").read_text("utf-8")
        time.sleep(0.2)
    assert "So so" in feedback(out, "Bo_Ek")
    assert rows_of(out)["Di Fox"]["file"].startswith("Dee Doe_9")

    # A second tab has a place of its own, and cannot overwrite what it has not seen.
    second = open_notebook(server, "review.ipynb").page
    second.get_by_text("import Review").first.click()
    second.keyboard.press("Shift+Enter")
    for tab in (second, page):
        tab.locator(".robokit-review select").first.select_option(label="Everyone")
        tab.locator(".robokit-review aside").get_by_text("Ann Lee").wait_for()
    second.locator(".robokit-review").press("c")
    second.keyboard.type("Well done\n")
    second.get_by_text("Saved for Ann Lee").wait_for()
    page.locator(".robokit-review").press("a")
    page.get_by_text("now has: Well done").wait_for()

    page.evaluate("""async () => {
        const token = JSON.parse(document.getElementById("jupyter-config-data").text).token;
        const headers = { Authorization: `token ${token}` };
        const [kernel] = await (await fetch("/api/kernels", { headers })).json();
        await fetch(`/api/kernels/${kernel.id}/restart`, { method: "POST", headers });
    }""")
    page.locator(".robokit-review").press("a")
    page.get_by_text("Not saved: Python has not answered").wait_for()
