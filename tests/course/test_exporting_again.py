"""A second export replaces its own files, and loses none of a lecturer's."""

import shutil

import pytest
from notebook_tools import LAB, ROOT, write_files

from robokit.cli import main
from robokit.staff.site import pages

MARK = b"made by robokit export"


@pytest.fixture
def export(tmp_path, monkeypatch, capsys):
    """Pages are drawn as their bare text, which is quick."""

    def render(*_, cells=(), **__):
        return MARK + "".join(cell.source for cell in cells).encode()

    def export(*options, to="site", status=0):
        assert main(["export", str(tmp_path / to), *map(str, options)]) == status
        return "".join(capsys.readouterr())

    monkeypatch.setattr(pages, "_render", render)
    return export


def test_edits_stay_and_our_own_copies_follow_the_course(tmp_path, export):
    course, site = tmp_path / "course", tmp_path / "site"
    write_files(course, {"exercises/arm.csv": b"1", "exercises/gone.csv": b"1"})
    export("--course", course)
    edits = {x: (site / x).read_bytes() + b" mine" for x in ("style.css", f"slides/{LAB}.html")}
    write_files(site, edits)
    (course / "exercises/arm.csv").write_bytes(b"2")
    (course / "exercises/gone.csv").unlink()
    assert export("--course", course).count("holds your edits") == 2
    assert {x: (site / x).read_bytes() for x in edits} == edits
    assert {x.name: x.read_bytes() for x in site.rglob("*.csv")} == {"arm.csv": b"2"}


def test_a_site_without_a_record_is_exported_over_and_its_edits_are_kept(tmp_path, export):
    old = dict.fromkeys(["index.html", "style.css", "slides/dropped.html"], MARK + b" mine")
    site = write_files(tmp_path / "site", old | {"CNAME": b"x"})
    assert "earlier-export-1" in export()
    assert {x: (site / "earlier-export-1" / x).read_bytes() for x in old} == old
    assert b"mine" not in (site / "index.html").read_bytes() and (site / "CNAME").exists()
    assert "edit" not in export().replace(str(tmp_path), "")


def test_a_record_in_format_1_is_read(tmp_path, export):
    site = shutil.copytree(ROOT / "tests/course/data/site_format_1", tmp_path / "site")
    assert export().count("holds your edits") == 1
    assert (site / "style.css").read_text() == "edited" and not (site / "old.csv").exists()


@pytest.mark.parametrize("inside", ["", "lectures"])
def test_inside_an_edited_course_that_course_is_exported(tmp_path, export, monkeypatch, inside):
    lecture = (ROOT / f"lectures/{LAB}.ipynb").read_bytes().replace(b"Jacobian", b"Zebra")
    course = write_files(tmp_path / "course", {f"lectures/{LAB}.ipynb": lecture})
    monkeypatch.chdir(course / inside)
    assert f"the course in {course}" in export(to="course/site")
    assert b"Zebra" in (course / f"site/lectures/{LAB}.html").read_bytes()
    assert "part of the course itself" in export(to="course", status=2)
    monkeypatch.chdir(course / "site")
    assert "robokit's own course" in export(to="other")
