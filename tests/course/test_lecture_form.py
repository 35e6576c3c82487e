"""What every lecture and lab has, as it is shipped."""

import re
from statistics import median

import nbformat
import pytest
from notebook_tools import ROOT

from robokit.labs.finding import our_labs

each_chapter = pytest.mark.parametrize("chapter", our_labs())


def cells_of(folder, chapter):
    return nbformat.read(ROOT / folder / f"{chapter}.ipynb", as_version=4).cells


@each_chapter
def test_a_lecture_follows_the_plan(chapter):
    cells = cells_of("lectures", chapter)
    prose = "\n".join(x.source for x in cells if x.cell_type == "markdown")
    for part in ("You need", "Afterwards you can", "## Recap", f"../exercises/{chapter}.ipynb"):
        assert part in prose
    assert prose.count("<details>") >= prose.count("**Predict") >= 2
    assert all("slideshow" in cell.metadata for cell in cells)

    code = [x.source for x in cells if x.cell_type == "code" and not x.metadata.get("tags")]
    lengths = [len([line for line in source.splitlines() if line]) for source in code]
    assert sum("rk.explore(" in source for source in code) >= 2
    assert median(lengths) <= 5 and max(lengths) <= 20
    assert sum(lengths) <= (200 if chapter.startswith("04") else 100)  # 04 has two sittings.


@each_chapter
@pytest.mark.parametrize("folder", ["lectures", "solutions"])
def test_a_notebook_reads_well_unrun(folder, chapter):
    for cell in cells_of(folder, chapter):
        outputs = cell.get("outputs", [])
        assert not [x for x in outputs if x.output_type == "error" or x.get("name") == "stderr"]
        kinds = {kind for x in outputs for kind in x.get("data", {})}
        assert not [kind for kind in kinds if "widget" in kind]
        if re.search(r"^rk\.(explore|plot)\(", cell.source, re.MULTILINE):
            assert "image/png" in kinds
        for link in re.findall(r"\]\(([^)]+\.ipynb)\)", cell.source):
            assert (ROOT / folder / link).exists()
