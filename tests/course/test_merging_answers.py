"""Answers are carried into a new edition of a lab, and between tabs. `merging.js` runs in Node."""

import copy
import json
import random
import subprocess

import pytest
from notebook_tools import ROOT, Work, require

from robokit.staff.site.live import lite
from robokit.tutor.labs.loading import our_labs

SCRIPT = """
const calls = JSON.parse((await import("node:fs")).readFileSync(0, "utf8"));
const functions = {withAnswers, withChanges};
console.log(JSON.stringify(calls.map(([name, ...given]) => functions[name](...given))));
"""


def in_node(*calls):
    require("node")
    code = (ROOT / "robokit/staff/site/live/merging.js").read_text("utf-8") + SCRIPT
    command = ["node", "--input-type=module", "-e", code]
    done = subprocess.run(command, input=json.dumps(calls), capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def cell(source, kind="code", **more):
    more |= {"outputs": [], "execution_count": None} if kind == "code" else {}
    return {"cell_type": kind, "metadata": {}, "source": source, **more}


def published(cells):
    """As a build numbers the cells, and as an export then marks them."""
    cells = [cell("".join(x["source"]), x["cell_type"]) for x in cells]
    notebook = {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 5}
    return json.loads(lite._adapted("lab.ipynb", json.dumps(notebook).encode()))


def edited(notebook, changes):
    notebook = copy.deepcopy(notebook)
    for index, source in changes.items():
        notebook["cells"][index]["source"] = source
    return notebook


def sources(notebook):
    return [x["source"] for x in notebook["cells"]]


@pytest.mark.parametrize("has_originals", [True, False], ids=["today", "release 2.0.0"])
def test_every_answer_of_every_lab_finds_its_cell_in_an_edited_lab(has_originals):
    rng, calls, wanted = random.Random(1), [], []
    for lab in our_labs():
        old = published(json.loads((ROOT / f"exercises/{lab}.ipynb").read_bytes())["cells"])
        solved = [x["source"] for x in Work("ab123", lab).cells]
        assert len(solved) == len(old["cells"]) and solved != sources(old)
        mine = edited(old, dict(enumerate(solved)))
        for x in mine["cells"] if not has_originals else ():
            x["metadata"] = {}

        # The lecturer rewords the prose, adds an exercise, and moves the first one to the end.
        rows = [[x, answer] for x, answer in zip(copy.deepcopy(old["cells"]), solved, strict=True)]
        for row in rng.sample([x for x in rows if x[0]["cell_type"] == "markdown"], 4):
            row[0]["source"] = row[1] = f"{row[1]}\n\nRead this twice."
        starts = [i for i, (_, text) in enumerate(rows) if text.startswith("## ")]
        new = [cell("## New", "markdown"), cell("new = ..."), cell('lab.check("new", new)')]
        rows[starts[3] : starts[3]] = [[x, x["source"]] for x in new]
        rows = rows[: starts[0]] + rows[starts[1] :] + rows[starts[0] : starts[1]]
        calls.append(["withAnswers", published([x for x, _ in rows]), [mine]])
        wanted.append([text for _, text in rows])
    for lab, notebook, texts in zip(our_labs(), in_node(*calls), wanted, strict=True):
        kept = [x for x in sources(notebook) if has_originals or "next cell is kept" not in x]
        assert kept == texts, lab
        assert len({x["id"] for x in notebook["cells"]}) == len(notebook["cells"])


BLANK = published([*map(cell, ["g = 9.8", "a = ...", "check(a)", "b = ...", "check(b)"])])


def test_a_changed_question_is_shown_and_no_answer_or_added_cell_is_dropped():
    mine = edited(BLANK, {1: "a = helper()", 3: "b = 2"})
    mine["cells"].insert(1, cell("def helper(): return 1", id="9f2"))
    new = published([*map(cell, ["g = 9.81", "m = 3\na = ...", "check(a)"])])
    [joined] = in_node(["withAnswers", new, [mine]])
    given, helper, note, *others = sources(joined)
    assert (given, helper) == ("g = 9.81", "def helper(): return 1")
    assert note.endswith("    m = 3\n    a = ...")
    assert others == ["a = helper()", "check(a)", "b = 2"]


def test_a_stored_copy_of_format_1_tells_answers_from_the_courses_code():
    stored = json.loads((ROOT / "tests/course/data/browser_format_1/lab.ipynb").read_bytes())
    [joined] = in_node(["withAnswers", published([cell("g = 9.81"), cell("a = ...")]), [stored]])
    assert sources(joined) == ["g = 9.81", "a = 1"]


def test_cells_that_look_alike_are_told_apart_by_their_questions():
    def lab(*questions):
        pairs = ([cell(x, "markdown"), cell("*Your answer*", "markdown")] for x in questions)
        return published([x for pair in pairs for x in pair])

    mine = edited(lab("Why red?", "How tall?"), {1: "Rust.", 3: "2 m."})
    [joined] = in_node(["withAnswers", lab("What mass?", "How tall?", "Why red?"), [mine]])
    assert sources(joined)[1::2] == ["*Your answer*", "2 m.", "Rust."]


def test_of_two_copies_each_check_keeps_the_output_of_its_own_answer():
    older, newer = edited(BLANK, {1: "a = 1", 3: "b = 1"}), edited(BLANK, {3: "b = 2"})
    for name, notebook in [("older", older), ("newer", newer)]:
        notebook["cells"].append(cell("print(1)", id="9f2"))
        for x in notebook["cells"]:
            x["outputs"] = [name]
    [joined] = in_node(["withAnswers", BLANK, [older, newer]])
    assert sources(joined) == ["g = 9.8", "a = 1", "check(a)", "b = 2", "check(b)", "print(1)"]
    assert [joined["cells"][i]["outputs"] for i in (2, 4)] == [["older"], ["newer"]]


def test_two_tabs_keep_each_others_changes_and_a_clash_is_reported():
    stored = edited(BLANK, {1: "a = 1"})
    ran = copy.deepcopy(BLANK)
    ran["cells"][1]["outputs"] = ["of the old text"]
    added = edited(BLANK, {3: "b = 2"})
    added["cells"].insert(3, cell("c = 3", id="9f2"))
    newer_edition = published([cell("import math"), *BLANK["cells"]])
    ran, added, clashed, moved = in_node(
        ["withChanges", BLANK, ran, stored],
        ["withChanges", BLANK, added, stored],
        ["withChanges", BLANK, edited(BLANK, {1: "a = 7"}), stored],
        ["withChanges", BLANK, stored, newer_edition],
    )
    assert ran == {"cells": stored["cells"], "clash": False}
    assert sources(added) == ["g = 9.8", "a = 1", "check(a)", "c = 3", "b = 2", "check(b)"]
    assert (sources(clashed)[1], clashed["clash"], added["clash"]) == ("a = 7", True, False)
    assert sources(moved) == ["import math", *sources(stored)]
