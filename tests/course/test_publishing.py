"""Generated files are replaced and removed; a person's edits never are."""

import shutil

import pytest
from notebook_tools import ROOT

from robokit.files.ledger import publish


def contents(folder):
    return {x.name: x.read_bytes() for x in folder.iterdir() if x.name != "record"}


@pytest.mark.parametrize(
    ("leave_edited", "expected"),
    [
        (False, {"a.x": b"2", "b.x": b"2", "b.edited-1.x": b"mine", "d.edited-1.x": b"mine"}),
        (True, {"a.x": b"2", "b.x": b"mine", "d.x": b"mine"}),
    ],
)
def test_only_what_is_as_we_wrote_it_is_replaced_or_removed(tmp_path, leave_edited, expected):
    record = tmp_path / "record"
    publish(tmp_path, dict.fromkeys(["a.x", "b.x", "c.x", "d.x"], b"1"), record)
    for name in ("b.x", "d.x"):
        (tmp_path / name).write_bytes(b"mine")
    edited = publish(tmp_path, {"a.x": b"2", "b.x": b"2"}, record, leave_edited=leave_edited)
    assert [path.read_bytes() for path in edited] == [b"mine", b"mine"]
    publish(tmp_path, {"a.x": b"2", "b.x": b"2"}, record, leave_edited=leave_edited)
    assert contents(tmp_path) == expected


def test_it_reads_the_record_of_results_stored_in_format_1(tmp_path):
    out = shutil.copytree(ROOT / "tests/grading/data/format_1/result", tmp_path / "out")
    assert publish(out, {"grades.csv": b"new"}, out / "marks/written.json") == []
    assert (out / "grades.csv").read_bytes() == b"new" and not list(out.rglob("*.html"))


@pytest.mark.parametrize("damaged", ["", "[]", '{"files": {"a": 1}}', '{"format": "x"}'])
def test_with_a_damaged_record_nothing_is_lost(tmp_path, damaged):
    (tmp_path / "record").write_text(damaged)
    (tmp_path / "a").write_bytes(b"old")
    publish(tmp_path, {"a": b"new"}, tmp_path / "record")
    assert contents(tmp_path) == {"a": b"new", "a.edited-1": b"old"}


def test_a_newer_record_is_refused(tmp_path):
    (tmp_path / "record").write_text('{"format": 2}')
    with pytest.raises(ValueError, match="Upgrade"):
        publish(tmp_path, {}, tmp_path / "record")
