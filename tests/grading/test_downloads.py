"""Finding the notebooks in what was downloaded."""

import io
import json
import zipfile
from pathlib import PurePosixPath

import pytest
from notebook_tools import LAB, ROOT, Work, write_files

from robokit.files.writing import zipped
from robokit.staff.grading import limits
from robokit.staff.grading.catalogue import LabCatalogue
from robokit.staff.grading.downloads import SubmittedFile, read_download
from robokit.staff.grading.notebooks import read_notebook

SMALL = b'{"cells": [{"cell_type": "code", "source": "1"}]}'


def inbox_of(tmp_path, archive):
    (tmp_path / "class.zip").write_bytes(archive)
    return {str(file.path): file for file in read_download(tmp_path / "class.zip")}


def test_litter_is_ignored_and_nothing_is_unpacked(tmp_path):
    litter = ["__MACOSX/._a.ipynb", ".ipynb_checkpoints/root-checkpoint.ipynb", ".DS_Store", "a/"]
    wanted = ["../../up.ipynb", "/root.ipynb", "win\\dows.IPYNB", "e\u0301.ipynb.json"]
    inner = {"bo.zip": zipped({"lab.ipynb": SMALL, "data.csv": b""}), "cy.zip": b"PK broken"}
    files = inbox_of(tmp_path, zipped(dict.fromkeys(litter + wanted, SMALL) | inner))
    read = {"up.ipynb", "root.ipynb", "win/dows.IPYNB", "é.ipynb.json", "bo.zip/lab.ipynb"}
    assert {name for name, file in files.items() if file.notebook} == read
    assert files.keys() - read == {"cy.zip", "bo.zip/data.csv"}
    assert "could not be read" in files["cy.zip"].problem
    assert [path.name for path in tmp_path.rglob("*")] == ["class.zip"]


def test_names_in_utf8_without_the_flag_are_read(tmp_path):
    archive = zipped({"XXXXXX.ipynb": SMALL}).replace(b"XXXXXX", "王芳".encode())
    assert list(inbox_of(tmp_path, archive)) == ["王芳.ipynb"]


def test_a_damaged_or_huge_entry_spoils_only_itself(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("a.ipynb", SMALL.replace(b"1", b"777"))
        archive.writestr("b.ipynb", b" " * 2000)
        archive.writestr("c.ipynb", SMALL, zipfile.ZIP_BZIP2)
        archive.writestr("d.ipynb", SMALL)
    a, b, c, d = inbox_of(tmp_path, buffer.getvalue().replace(b"777", b"778")).values()
    assert "CRC" in a.problem and "over the limit" in b.problem and "unusual" in c.problem
    assert d.notebook.cells == {1: "1"}


@pytest.mark.parametrize(
    ("limit", "words"), [("FILES", "files"), ("NOTEBOOKS", "notebooks"), ("ALL_BYTES", "bytes")]
)
def test_the_absurd_is_refused_before_it_is_read(tmp_path, monkeypatch, limit, words):
    monkeypatch.setattr(limits, limit, 2)
    archive = zipped({f"{i}.ipynb": SMALL for i in range(3)})
    monkeypatch.setattr(zipfile.ZipFile, "open", None)
    with pytest.raises(ValueError, match=f"over 2 {words}.*Split it up"):
        inbox_of(tmp_path, archive)


def test_a_zip_that_is_cut_off_says_so(tmp_path):
    with pytest.raises(ValueError, match="Download it again"):
        inbox_of(tmp_path, zipped({"a.ipynb": SMALL})[:-30])


def test_a_link_to_the_solution_is_not_followed(tmp_path):
    write_files(tmp_path, {"b.ipynb": SMALL})
    (tmp_path / "a.ipynb").symlink_to(ROOT / "solutions" / f"{LAB}.ipynb")
    link, file = read_download(tmp_path)
    assert "link" in link.problem and file.notebook


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "empty"), (b"<html>", "not a notebook"), (b"[1]", "no cells"), (b"[" * 10**5, "JSON")],
    ids=["empty", "html", "list", "deep"],
)
def test_what_is_not_a_notebook_says_what_it_is(content, words):
    with pytest.raises(ValueError, match=words):
        read_notebook(content)


def test_the_lab_is_known_from_the_content():
    def lab_of(work):
        return LabCatalogue(None, 0).recognise(
            SubmittedFile(PurePosixPath("x"), read_notebook(work.bytes()))
        )

    assert lab_of(Work().replace(LAB, "01_diferential")).lab == LAB
    bare = Work().delete("rk.Lab(")
    del bare.stored["metadata"]
    assert lab_of(bare).lab == LAB
    assert "--course" in lab_of(bare.add('rk.Lab("09_gripper")')).problems[0]
    assert lab_of(Work(folder="lectures")).status == "no lab"


def helpers_in(tmp_path, files):
    found = inbox_of(tmp_path, zipped(files))
    return {name: x.notebook.helpers for name, x in found.items() if x.notebook}


def using(code):
    return json.dumps({"cells": [{"cell_type": "code", "source": code}]}).encode()


@pytest.mark.parametrize(
    ("notebook", "helper", "neighbour"),
    [
        ("ann/lab.ipynb", "ann/tools.py", "bo/"),
        ("ann.zip/work/lab.ipynb", "ann.zip/work/tools (1).py", "bo/"),
        ("leeann_1_11_lab.ipynb", "leeann_1_12_tools-1.py", "ekbo_2_13_"),
        (
            "Ann_1_assignsubmission_file_lab.ipynb",
            "Ann_1_assignsubmission_file_tools.py",
            "Bo_2_assignsubmission_file_",
        ),
        (
            "L_ann_attempt_2026-11-02-09-00-00_lab.ipynb",
            "L_ann_attempt_2026-11-01-09-00-00_tools.py",
            "L_bo_attempt_2026-11-02-09-00-00_",
        ),
        (
            "1-9 - Ann Lee - Nov 2, 2026 905 AM - lab.ipynb",
            "1-9 - Ann Lee - Nov 2, 2026 906 AM - tools.py",
            "2-9 - Bo Ek - Nov 2, 2026 905 AM - ",
        ),
    ],
)
def test_a_helper_file_goes_to_its_own_notebook_and_no_other(tmp_path, notebook, helper, neighbour):
    code = using("from tools import f")
    found = helpers_in(tmp_path, {notebook: code, helper: b"f = 1", f"{neighbour}lab.ipynb": code})
    assert found == {notebook: {"tools.py": b"f = 1"}, f"{neighbour}lab.ipynb": {}}


def test_only_what_the_code_names_comes_along_and_what_that_names(tmp_path):
    files = {"kit/__init__.py": b"import deep", "deep.py": b"'data/arm.csv'", "data/arm.csv": b"1"}
    others = {"unused.py": b"", "old/arm.csv": b"", "lab.ipynb": using("import numpy, kit")}
    assert helpers_in(tmp_path, files | others) == {"lab.ipynb": files}


def test_two_entries_of_one_name_are_both_read(tmp_path):
    archive = zipped({"a.ipynb": SMALL, "b.ipynb": SMALL.replace(b"1", b"2")})
    files = inbox_of(tmp_path, archive.replace(b"b.ipynb", b"a.ipynb")).values()
    assert sorted(x.notebook.code for x in files) == ["1", "2"]


def test_the_score_that_the_student_saw_is_read_from_the_table_or_the_checks():
    work = Work("a", keep_outputs=True)
    assert read_notebook(work.bytes()).shown_score == 20
    assert read_notebook(work.delete("lab.summary()").bytes()).shown_score == 20
    assert read_notebook(work.delete('check("best_step"').bytes()).shown_score == 19
    assert read_notebook(Work("a").bytes()).shown_score == 0
