"""Decisions that an earlier format stored open with the same marks."""

import shutil
from pathlib import Path

import pytest
from class_tools import Reviewer, table

DATA = Path(__file__).parent / "data"


def cells(folder):
    return [row[3] for row in table((folder / "upload.csv").read_bytes())[1:]]


def opened(name, tmp_path):
    out = shutil.copytree(DATA / name, tmp_path / "out")
    (out / "upload.csv").unlink()
    Reviewer(out).do("open")
    return out


def test_format_2_keeps_its_marks_except_one_that_was_for_other_work(tmp_path):
    """Min Park handed in again after her total of 3, and release 2.0.0 still uploaded the 3."""
    assert cells(DATA / "format_2_decided") == ["12.00", "11.00", "3.00", "15.00"]
    out = opened("format_2_decided", tmp_path)
    for _ in range(2):
        assert cells(out) == ["12.00", "11.00", "", "15.00"]
        Reviewer(out).do("open")
    Reviewer(out).at("Everyone", "Min Park.ipynb").do("accept")
    assert cells(out)[2] == "18.00"


def test_format_3_opens_with_its_marks_and_its_history(tmp_path):
    out = opened("format_3", tmp_path)
    assert cells(out) == cells(DATA / "format_3")
    Reviewer(out).at("Everyone", "lab.ipynb").do("redo")
    assert cells(out)[1] == "13.00"


@pytest.mark.parametrize(("text", "words"), [('{"format": 2}', "newer robokit"), ("{", "damaged")])
def test_a_log_that_cannot_be_read_is_named(tmp_path, text, words):
    out = opened("format_3", tmp_path)
    (out / "decisions/other.json").write_text(text)
    with pytest.raises(ValueError, match=f"other.json .*{words}"):
        Reviewer(out)
