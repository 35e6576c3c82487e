"""Whatever is handed in, and however it is named: no wrong cell, no lost file, nothing unsaid."""

from html import unescape

import pytest
from class_tools import Desk
from generated_classes import generate


def seeds(quick, every):
    return [*range(quick), *(pytest.param(x, marks=pytest.mark.full) for x in range(quick, every))]


def graded(made, folder):
    """The desk, and each pupil's cell in upload.csv."""
    desk = Desk(folder, made.files).grade(gradebook=made.gradebook, column=made.column)
    rows = desk.upload(made.separator)[-len(made.pupils) :]
    cells = [row[-2].replace(",", ".") for row in rows]
    return desk, dict(zip(made.pupils, cells, strict=True))


def scores_of(pupil, made):
    return [f"{x.score:.2f}" for x in made.uploads if pupil in x.authors and x.score]


@pytest.mark.parametrize("seed", seeds(64, 2000))
def test_the_three_laws_hold_in_a_messy_class(seed, tmp_path):
    made = generate(seed, clean=False)
    desk, cells = graded(made, tmp_path)
    rows = desk.rows

    # 1. No cell gets a mark that is not that student's, and no mark is replaced unasked.
    for pupil, cell in cells.items():
        assert cell in ([pupil.cell] if pupil.cell else ["", *scores_of(pupil, made)]), pupil

    # 2. Whatever was handed in has a row. Only what came with a notebook shares that one's.
    with_a_notebook = {author for x in made.uploads if x.score for author in x.authors}
    own_rows = {x.path: [row for row in rows if row["file"] == x.path] for x in made.uploads}
    for upload in made.uploads:
        if upload.score:
            assert {float(row["score"]) for row in own_rows[upload.path]} == {upload.score}
        elif not with_a_notebook & {*upload.authors}:
            theirs = [x.path for x in made.uploads if x.authors == upload.authors]
            report = unescape((desk.out / "report.html").read_text("utf-8"))
            is_listed = upload.path.rpartition("/")[2] in report
            assert any(own_rows[path] for path in theirs) or is_listed, upload

    # 3. Whatever is left unfilled or doubtful needs a look.
    noted = [row for row in rows if row["notes"]]
    for pupil, cell in cells.items():
        if cell not in scores_of(pupil, made):
            names = (pupil.name, f"{pupil.last}, {pupil.first}")
            assert any(row["student"] in names for row in noted), pupil
    for upload in made.uploads:
        for row in own_rows[upload.path]:
            is_entered = upload.score and f"{upload.score:.2f}" in cells.values()
            if row["status"] != "superseded" and (upload.is_doubtful or not is_entered):
                assert row["notes"], upload


@pytest.mark.parametrize("seed", seeds(32, 800))
def test_a_clean_class_is_filled_in_and_needs_no_look(seed, tmp_path):
    made = generate(seed, clean=True)
    desk, cells = graded(made, tmp_path)
    if made.layout == "nameless":  # One decision confirms the typed ids.
        assert not any(cells.values())
        desk.decide("owners.csv", "file,student\n*,typed id\n")
        desk, cells = graded(made, tmp_path)
    assert [row for row in desk.rows if row["notes"]] == []
    assert [[cell] for cell in cells.values()] == [scores_of(x, made) for x in cells]
