"""The grader's runner beside a real Jupyter kernel, on every solution and on spoilt ones."""

import json
import re

import nbformat
import pytest
from nbclient import NotebookClient
from notebook_tools import ROOT, Work, robokit

from robokit.labs.finding import our_labs

SLIPS = {" + ": " - ", "cos(": "sin(", "@": "@ -"}
SCORES = "import json; print(json.dumps({x.id: x.score for x in lab.summary().verdicts}))"


def spoilt(lab):
    """Wherever it can, an answer has a sign flipped, or a sine for a cosine."""
    work = Work("zoë 7", lab)
    blank = {cell["source"] for cell in Work("zoë 7", lab, "exercises").cells}
    answers = [x for x in work.cells if x["cell_type"] == "code" and x["source"] not in blank]
    for cell in answers:
        cell["source"] = re.sub(r" \+ |cos\(|@", lambda x: SLIPS[x[0]], cell["source"], count=2)
    return work


def in_a_kernel(work):
    notebook = nbformat.reads(work.bytes().decode(), as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(SCORES))
    where = {"metadata": {"path": str(ROOT / "exercises")}}
    NotebookClient(notebook, allow_errors=True, resources=where).execute()
    return json.loads(notebook.cells[-1].outputs[0].text)


@pytest.fixture(scope="module")
def marks(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kernel")
    works = {(x, True): Work("zoë 7", x) for x in our_labs()}
    works |= {(x, False): spoilt(x) for x in our_labs()}
    paths = [work.save(folder / f"{i}.ipynb") for i, work in enumerate(works.values())]
    results = json.loads(robokit("check", "--json", *paths).stdout)
    return dict(zip(works, zip(works.values(), results, strict=True), strict=True))


@pytest.mark.parametrize("right", [True, False], ids=["solution", "spoilt"])
@pytest.mark.parametrize("lab", our_labs())
def test_the_grader_gives_the_marks_that_the_student_saw(marks, lab, right):
    work, result = marks[lab, right]
    assert {x["id"]: x["score"] for x in result["exercises"]} == in_a_kernel(work)
    assert result["lab"] == lab
    assert (result["score"] == result["max_score"]) == right
    assert not (right and result["problems"])
