"""What every lecture and lab has, as it is shipped."""

import builtins
import re
from itertools import dropwhile, pairwise, product
from statistics import median
from symtable import symtable

import nbformat
import pytest
from notebook_tools import ROOT

from robokit.arms.dh import CONVENTIONS
from robokit.files.course_folders import in_edition
from robokit.tutor.labs.loading import our_labs

each_chapter = pytest.mark.parametrize(
    ("chapter", "convention"), [*product(our_labs(), CONVENTIONS)]
)


def cells_of(folder, chapter, convention):
    path = in_edition(ROOT / folder / f"{chapter}.ipynb", convention)
    return nbformat.read(path, as_version=4).cells


@each_chapter
def test_a_lecture_follows_the_plan(chapter, convention):
    cells = cells_of("lectures", chapter, convention)
    prose = "\n".join(x.source for x in cells if x.cell_type == "markdown")
    for part in ("You need", "Afterwards you can", "## Recap", f"../exercises/{chapter}.ipynb"):
        assert part in prose
    assert prose.count("<details>") >= prose.count("**Predict") >= 2
    assert all("slideshow" in cell.metadata for cell in cells)

    code = [x.source for x in cells if x.cell_type == "code" and not x.metadata.get("tags")]
    lengths = [len([line for line in source.splitlines() if line]) for source in code]
    assert sum("rk.explore(" in source for source in code) >= 2
    assert median(lengths) <= 5 and max(lengths) <= 20
    assert sum(lengths) <= (200 if "## Second sitting" in prose else 100)


@each_chapter
def test_a_lecture_ends_with_where_to_read_on(chapter, convention):
    last = cells_of("lectures", chapter, convention)[-1].source
    assert last.startswith("## Where to read on")
    assert all(f"| {name}" in last for name in ("Craig", "Spong", "Siciliano", "Lynch and Park"))


@each_chapter
def test_a_lectures_links_lead_to_headings(chapter, convention):
    prose = "\n".join(cell.source for cell in cells_of("lectures", chapter, convention))
    for path, anchor in re.findall(r"\]\(([^)]+)\.ipynb#([^)]+)\)", prose):
        lines = [
            line
            for cell in cells_of("lectures", path, convention)
            for line in cell.source.splitlines()
        ]
        assert anchor in [x.lstrip("# ").replace(" ", "-") for x in lines if x.startswith("##")]


@each_chapter
def test_a_note_on_the_other_convention_is_followed_by_its_guard(chapter, convention):
    for cell, following in pairwise(cells_of("lectures", chapter, convention)):
        assert f"<summary>In {convention} DH" not in cell.source
        if re.search(r"<summary>In \w+ DH", cell.source):
            assert following.metadata.get("tags") == ["guard"] and "assert" in following.source


@pytest.mark.parametrize("chapter", our_labs())
def test_the_standard_edition_gives_the_library_standard_tables(chapter):
    for cell in cells_of("lectures", chapter, "standard"):
        if "Arm.from_dh(" in cell.source and cell.cell_type == "code":
            is_exempt = cell.metadata.get("tags") == ["guard"] or "misread" in cell.source
            assert is_exempt or 'convention="standard"' in cell.source


@each_chapter
def test_a_sitting_that_says_it_starts_afresh_uses_no_earlier_name(chapter, convention):
    cells = cells_of("lectures", chapter, convention)
    second = dropwhile(lambda cell: "needs no cell from the first" not in cell.source, cells)
    table = symtable("\n".join(x.source for x in second if x.cell_type == "code"), chapter, "exec")
    unset = {x.get_name() for x in table.get_symbols() if not (x.is_assigned() or x.is_imported())}
    assert unset <= set(dir(builtins))


@each_chapter
@pytest.mark.parametrize("folder", ["lectures", "solutions"])
def test_a_notebook_reads_well_unrun(folder, chapter, convention):
    for cell in cells_of(folder, chapter, convention):
        outputs = cell.get("outputs", [])
        assert not [x for x in outputs if x.output_type == "error" or x.get("name") == "stderr"]
        kinds = {kind for x in outputs for kind in x.get("data", {})}
        assert not [kind for kind in kinds if "widget" in kind]
        if re.search(r"^rk\.(explore|plot)\(", cell.source, re.MULTILINE):
            assert "image/png" in kinds
        for link in re.findall(r"\]\(([^)]+\.ipynb)\)", cell.source):
            assert (ROOT / folder / link).exists()
