"""Nothing that gives away a private lab goes into a handout or a site, or stays in one, unsaid."""

import json
import shutil

import nbformat
import pytest
from notebook_tools import write_files

from robokit.cli import main
from robokit.files.writing import zipped
from robokit.staff.course.sources import planned_notebooks
from robokit.staff.site import pages

SECRET = "314159"
CHECKER = """
from pathlib import Path
from robokit.labs import Definition, Number
HERE = Path(__file__).parent
{top}
LAB = Definition("A lab", [Number("{id}", points=1, decimals=0, reference=lambda: {value})], {more})
"""
SOURCE = """# %% [markdown]
# # A lab

# %%
import robokit as rk
lab = rk.Lab("{lab}", student="")
{id} = {value}  # SOLUTION
lab.check("{id}", {id})
"""


def add_lab(course, lab, value, top="", more=""):
    words = {"lab": lab, "id": f"{lab}_value", "top": top, "more": more}
    source = SOURCE.format(**words, value=SECRET if lab == "exam" else 7)
    files = {f"labs/{lab}.py": CHECKER.format(**words, value=value)}
    files[f"solutions/src/{lab}.py"] = source
    write_files(course, {name: text.encode() for name, text in files.items()})
    for path, notebook in planned_notebooks(course, [lab]):
        write_files(path.parent, {path.name: nbformat.writes(notebook).encode()})


@pytest.fixture
def course(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "_render", lambda *_, **__: b"made by robokit export")
    add_lab(tmp_path / "course", "exam", SECRET, more="private=True")
    return tmp_path / "course"


@pytest.fixture
def run(course, capsys):
    def run(command, status=0):
        assert main([command, str(course.parent / "out"), "--course", str(course)]) == status
        return "".join(capsys.readouterr())

    return run


def leaks(course):
    files = [x for x in (course.parent / "out").rglob("*") if x.is_file()]
    ours = [x for x in files if not x.name[:2].isdigit()]
    return [x.name for x in ours if SECRET.encode() in x.read_bytes() or x.suffix == ".zip"]


def edit(path, change):
    notebook = json.loads(path.read_bytes())
    change(notebook["cells"][-1])
    path.write_text(json.dumps(notebook))


@pytest.mark.parametrize("command", ["init", "export"])
def test_a_clean_course_needs_no_attention_twice_over(course, run, command):
    write_files(course, {"exercises/arm.csv": b"1,2"})
    said = run(command) + run(command)
    assert "left out" not in said and "Take" not in said and "handed out" not in said
    assert (course.parent / "out/exercises/arm.csv").exists() and not leaks(course)


@pytest.mark.parametrize("command", ["init", "export"])
def test_backups_answers_and_copies_are_left_out_and_named(course, run, command):
    checker = (course / "labs/exam.py").read_bytes()
    solution = (course / "solutions/exam.ipynb").read_bytes()
    strays = dict.fromkeys(["exam.py~", "exam.py.bak", "exam.py.orig", "#exam.py#"], checker)
    strays |= {"exam.txt": checker, "more/table.csv": SECRET.encode()}
    in_labs = {f"labs/{name}": content for name, content in strays.items()}
    strays |= {"exam (copy).ipynb": solution, "all.zip": zipped({"x.ipynb": solution})}
    strays |= {"answers.txt": b"It is 314159", "page.html": b"<span>exam_value</span> = 314159"}
    in_exercises = {f"exercises/{name}": content for name, content in strays.items()}
    write_files(course, in_labs | in_exercises | {"lectures/week9.ipynb": solution})
    said = run(command)
    assert leaks(course) == []
    named = [*in_exercises, "lectures/week9.ipynb", *(in_labs if command == "init" else ())]
    assert [name for name in named if f"{name} is left out" not in said] == []


@pytest.mark.parametrize(
    ("top", "value"),
    [
        ("x = int((HERE / 'data' / 'a1.csv').read_text())", "x"),
        ("", "int((HERE / 'data' / ('a' + '1.csv')).read_text())"),
        ("def later(i): return open(HERE / f'data/a{i}.csv')", "7"),
    ],
)
def test_data_that_a_public_checker_reads_is_handed_out(course, run, top, value):
    write_files(course, {"labs/data/a1.csv": b"7", "labs/data/b.csv": SECRET.encode()})
    add_lab(course, "exam", "int((HERE / 'data/b.csv').read_text())", more="private=True")
    add_lab(course, "drill", value, top)
    run("init")
    assert (course.parent / "out/labs/data/a1.csv").exists() and leaks(course) == []
    assert (course.parent / "out/labs/drill.py").exists()


@pytest.mark.parametrize(
    ("top", "more"),
    [
        ("", "extends='exam'"),
        ("import runpy; runpy.run_path(str(HERE / ('ex' + 'am.py')))", ""),
        ("def later():\n    from exam import LAB", ""),
    ],
)
def test_a_public_lab_that_needs_a_private_checker_is_private_too(course, run, top, more):
    add_lab(course, "drill", 7, top, more)
    assert "labs/drill.py needs exam.py" in run("init")
    assert {x.name for x in (course.parent / "out/labs").iterdir()} == {"drill.json", "exam.json"}


@pytest.mark.parametrize("command", ["init", "export"])
@pytest.mark.parametrize("how", ["typed", "copied"])
def test_answers_saved_in_the_blank_lab_stop_it(course, run, command, how):
    blank = course / "exercises/exam.ipynb"
    if how == "typed":
        edit(blank, lambda cell: cell.update(source="exam_value = 314_000 + 159"))
    else:
        shutil.copy(course / "solutions/exam.ipynb", blank)
    assert "robokit build" in run(command, status=2)
    assert not (course.parent / "out").exists()


@pytest.mark.parametrize("command", ["init", "export"])
def test_outputs_saved_in_the_blank_lab_stay_behind(course, run, command):
    output = {"output_type": "stream", "name": "stdout", "text": SECRET}
    edit(course / "exercises/exam.ipynb", lambda cell: cell.update(outputs=[output]))
    assert "without its outputs" in run(command) and leaks(course) == []
    nbformat.validate(nbformat.read(course.parent / "out/exercises/exam.ipynb", as_version=4))


def test_what_an_earlier_handout_holds_is_named_once_the_lab_is_private(course, run):
    out, solution = course.parent / "out", (course / "solutions/exam.ipynb").read_bytes()
    write_files(course, {"labs/table.csv": SECRET.encode()})
    add_lab(course, "exam", SECRET)
    run("init")
    tried = ["exercises/exam.ipynb", "exercises/.ipynb_checkpoints/exam-checkpoint.ipynb"]
    write_files(out, dict.fromkeys(tried, solution))
    add_lab(course, "exam", SECRET, more="private=True")
    named = {line.split()[1] for line in run("init").splitlines() if line.startswith("Take ")}
    assert named == {str(out / x) for x in ["labs/exam.py", "labs/table.csv", *tried]}


def test_an_earlier_site_loses_its_own_copy_of_what_is_now_private(course, run):
    shutil.copy(course / "solutions/exam.ipynb", course / "exercises/worked.ipynb")
    add_lab(course, "exam", SECRET)
    run("export")
    assert leaks(course) == ["worked.ipynb"]
    add_lab(course, "exam", SECRET, more="private=True")
    run("export")
    assert leaks(course) == []
