"""A mark given by hand belongs to the work that was read, and no decision is ever lost."""

import csv
import io
import os
import shutil

import pytest
from class_tools import ESSAY, Desk, Reviewer, table, work
from notebook_tools import feedback

SHEET = "Identifier,Full name,ID number,Grade,Maximum Grade\n" + "".join(
    f"Participant {i},{name},400{i},,20.00\n"
    for i, name in enumerate(["Ann Lee", "Bo Ek", "Min Park"], 1)
)
ANNS, BOS, PARKS, HELD = "Ann Lee.ipynb", "Bo Ek.ipynb", "Min Park.ipynb", "lab (3).ipynb"
CHANGES = "student,lab,exercise,score,comment\n"


@pytest.fixture
def desk(tmp_path):
    files = {ANNS: work("4001", 10, essay="Ann's"), BOS: work("4002", 12, essay="Bo's")}
    (tmp_path / "mine").mkdir()
    return Desk(tmp_path / "mine", files).grade(gradebook=SHEET)


def cells(desk):
    return [row[3] for row in desk.upload()[1:]]


def add_row(desk, name, row):
    with (desk.out / name).open("a", encoding="utf-8") as file:
        file.write(f"{row}\n")
    return desk


def mark(desk, how, card, student, score, exercise=ESSAY, comment=""):
    if how == "typed":
        return add_row(desk, "changes.csv", f"{student},,{exercise},{score},{comment}").grade()
    reviewer = Reviewer(desk.out).at(exercise or "Everyone", card)
    assert "Saved for" in reviewer.do("save", score=str(score), comment=comment)
    return desk


def give(desk, how, file, student):
    if how == "typed":
        return desk.decide("owners.csv", f"file,student\n{file},{student}\n").grade()
    assert "Saved" in Reviewer(desk.out).at("Everyone", file).do("save", owners=student)
    return desk


def copy_of(desk):
    return Desk(shutil.copytree(desk.folder, desk.folder.with_name("theirs")), dict(desk.files))


both_ways = pytest.mark.parametrize("how", ["typed", "review"])


@both_ways
@pytest.mark.parametrize("parks_essay", ["Park's", "Bo's"])
def test_a_mark_follows_its_file_to_a_new_owner(desk, how, parks_essay):
    desk.files[HELD] = work("", 12, essay="Bo's")
    del desk.files[BOS]
    mark(give(desk.grade(), how, HELD, "Min Park"), how, HELD, "Min Park", 3, comment="Neat")
    assert cells(desk) == ["", "", "15.00"]

    desk.files[PARKS] = work("4003", 8, essay=parks_essay)
    give(desk.grade(), how, HELD, "Bo Ek")
    for _ in range(2):
        assert cells(desk) == ["", "15.00", ""] and desk.row("Min Park")["status"] == "unfinished"
        assert "Neat" in feedback(desk.out, "Bo_Ek") and "Neat" not in feedback(
            desk.out, "Min_Park"
        )
        desk.grade()


@both_ways
@pytest.mark.parametrize("name", [ANNS, "Ann Lee v2.ipynb"], ids=["in its place", "beside it"])
@pytest.mark.parametrize("exercise", [ESSAY, "best_step", ""])
def test_a_mark_stops_counting_when_its_answer_changes(desk, how, name, exercise):
    desk.files[ANNS] = work("4001", 10, essay="first" if exercise == ESSAY else None)
    assert cells(mark(desk.grade(), how, ANNS, "Ann Lee", 0, exercise))[0]
    desk.files[name] = work("4001", 10, essay="second" if exercise == ESSAY else None).replace(
        b"}]", b'}, {"cell_type": "code", "source": "best_step = 1"}]'
    )
    for _ in range(2):
        assert cells(desk.grade())[0] == "" and "has changed since" in desk.row(name)["notes"]
    assert cells(mark(desk, how, name, "Ann Lee", 1, exercise, "Seen again"))[0]


@both_ways
@pytest.mark.parametrize("name", [ANNS, "Ann Lee v2.ipynb", f"late/{ANNS}"])
def test_a_mark_stays_while_its_answer_does(desk, how, name):
    mark(desk, how, ANNS, "Ann Lee", 2)
    desk.files[name] = work("4001", 14, essay="Ann's")
    assert cells(desk.grade())[0] == "16.00"


def test_a_mark_stays_with_a_file_that_is_renamed(desk):
    desk.files[HELD] = work("", 8, essay="Park's")
    mark(desk.grade(), "review", HELD, "", 2)
    desk.files[PARKS] = desk.files.pop(HELD)
    assert cells(desk.grade())[2] == "10.00"


def test_a_mark_is_not_shared_with_a_classmates_equal_file(desk):
    desk.files = {ANNS: work("", 10, essay="same"), BOS: work("", 10, essay="same")}
    assert cells(mark(desk.grade(), "review", ANNS, "", 2))[:2] == ["12.00", ""]
    desk.files[ANNS] = work("", 10, essay="new")
    assert cells(desk.grade())[:2] == ["", ""]


@both_ways
@pytest.mark.parametrize("first", [None, b"%PDF"], ids=["nothing", "a PDF"])
def test_a_zero_for_missing_work_is_not_uploaded_once_work_comes(desk, how, first):
    desk.files |= {"Min Park.pdf": first} if first else {}
    mark(desk.grade(), how, "Min Park.pdf" if first else "Min Park", "Min Park", 0, "")
    assert cells(desk)[2] == "0.00"
    desk.files[PARKS] = work("4003", 9)
    assert cells(desk.grade())[2] == "" and PARKS in desk.flagged
    Reviewer(desk.out).at("Everyone", PARKS).do("accept")
    assert cells(desk)[2] == "9.00" and PARKS not in desk.flagged


def test_a_zero_waits_while_a_new_file_may_be_that_students(desk):
    mark(desk, "review", "Min Park", "", 0, "").files[HELD] = work("4003", 9)
    assert cells(desk.grade())[2] == ""
    assert cells(give(desk, "review", HELD, "nobody"))[2] == "0.00"


def test_a_row_is_for_the_work_that_was_there_when_it_was_typed(desk):
    add_row(add_row(desk, "changes.csv", f"Ann Lee,,{ESSAY},0,"), "changes.csv", "Min Park,,,0,")
    desk.files |= {ANNS: work("4001", 10, essay="new"), PARKS: work("4003", 9)}
    assert cells(desk.grade()) == ["", "", ""]


def test_another_pdf_needs_another_look(desk):
    desk.files["Min Park.pdf"] = b"%PDF one"
    assert cells(mark(desk.grade(), "typed", "", "Min Park", 5, ""))[2] == "5.00"
    desk.files["Min Park.pdf"] = b"%PDF two"
    assert cells(desk.grade())[2] == "" and "Min Park.pdf" in desk.flagged


@both_ways
def test_a_lowered_mark_does_not_bring_an_older_file_back(desk, how):
    desk.files |= {ANNS: work("4001", 15), "Ann Lee v1.ipynb": work("4001", 9)}
    assert cells(mark(desk.grade(), how, ANNS, "Ann Lee", 2, ""))[0] == "2.00"


@both_ways
def test_new_points_rescale_an_answers_mark_and_hold_a_total(desk, how):
    mark(mark(desk, how, ANNS, "Ann Lee", 3), how, BOS, "Bo Ek", 17, "")
    desk.grade(points=[(ESSAY, 6)])
    assert (desk.row("Ann Lee")[ESSAY], cells(desk)[1]) == ("6", "")
    assert "points have changed" in desk.row("Bo Ek")["notes"]
    assert cells(desk.grade(points=[(ESSAY, 0)]))[1] == ""
    assert f"<code>{ESSAY}</code> was dropped" in feedback(desk.out, "Ann_Lee")
    assert cells(desk.grade(points=[(ESSAY, 3)])) == ["13.00", "17.00", ""]


def test_an_answer_is_not_marked_in_vain_under_a_total(desk):
    mark(desk, "review", ANNS, "", 17, "")
    page = Reviewer(desk.out).at(ESSAY, ANNS).do("full")
    assert "Not saved" in page and "total was set by hand" in page
    assert "later mark" in mark(desk, "typed", ANNS, "Ann Lee", 3).row("Ann Lee")["notes"]


@pytest.mark.parametrize("card", ["Min Park", "Min Park.pdf"])
def test_a_student_with_no_notebook_is_listed_until_their_cell_is_filled(desk, card):
    desk.files |= {card: b"%PDF"} if card.endswith("pdf") else {}
    desk.grade().decide("changes.csv", f"{CHANGES}Min Park,,,,Asked for it\n").grade()
    assert cells(desk)[2] == "" and card in desk.flagged
    Reviewer(desk.out).at("Need a look", card).do("accept")
    assert cells(desk)[2] == "0.00" and card not in desk.flagged
    assert "Ask for" not in feedback(desk.out, "Min_Park")


def test_every_change_can_be_undone_and_redone_on_another_day(desk):
    reviewer = Reviewer(desk.out).at(ESSAY, ANNS)
    for score in "123":
        reviewer.do("save", score=score, comment=f"Try {score}")
    seen = []
    for action in ["undo"] * 4 + ["redo"] * 4:
        Reviewer(desk.out).at(ESSAY, ANNS).do(action)
        seen.append(cells(desk.grade())[0][:2])
    assert seen == ["12", "11", "", "", "11", "12", "13", "13"]
    assert "Try 3" in feedback(desk.out, "Ann_Lee")


def test_a_deleted_row_is_withdrawn_openly_and_can_be_brought_back(desk):
    mark(desk, "review", ANNS, "", 2).decide("changes.csv", CHANGES).grade()
    assert cells(desk)[0] == "" and "withdrawn: Ann Lee" in desk.said
    Reviewer(desk.out).at(ESSAY, ANNS).do("undo")
    assert cells(desk.grade())[0] == "12.00"


@both_ways
def test_a_row_may_be_edited_and_edited_back(desk, how):
    mark(desk, how, ANNS, "Ann Lee", 2)
    for old, new in ["21", "12", "21"]:
        text = (desk.out / "changes.csv").read_text("utf-8")
        desk.decide("changes.csv", text.replace(f"{ESSAY},{old}", f"{ESSAY},{new}")).grade()
        assert cells(desk)[0] == f"1{new}.00" and "withdrawn" not in desk.said


def test_rows_from_review_survive_a_spreadsheet(desk):
    mark(desk, "review", ANNS, "", 1.5, comment="=Close, but; no")
    rows = table((desk.out / "changes.csv").read_bytes())
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows([x.replace("1.5", "1,5") for x in y] for y in rows)
    desk.files[ANNS] = work("4001", 10, essay="new")
    desk.grade().decide("changes.csv", text.getvalue().encode("utf-16")).grade()
    assert cells(desk)[0] == "" and "withdrawn" not in desk.said


def test_a_held_file_with_a_mark_can_be_set_aside_and_an_owner_undone(desk):
    desk.files[HELD] = work("", 8, essay="Whose?")
    reviewer = Reviewer(mark(desk.grade(), "review", HELD, "", 2).out).at("Everyone", HELD)
    assert "Not saved" not in reviewer.do("save", owners="nobody")
    assert desk.row(HELD)["status"] == "set aside"
    reviewer.do("save", owners="Min Park")
    assert cells(desk)[2] == "10.00"
    statuses = [reviewer.do("undo") and desk.row(HELD)["status"] for _ in range(2)]
    assert statuses == ["set aside", "held"] and cells(desk.grade())[2] == ""


def test_one_key_confirms_every_typed_id_and_one_undoes_that(desk):
    desk.files = {"lab.ipynb": work("4001", 1), "lab (1).ipynb": work("4002", 2)}
    reviewer = Reviewer(desk.grade().out).at("Need a look", "lab.ipynb")
    reviewer.do("trust")
    assert cells(desk) == ["1.00", "2.00", ""]
    reviewer.do("undo")
    assert cells(desk.grade()) == ["", "", ""]


def test_a_students_own_new_upload_does_not_go_where_a_wrong_one_was_given(desk):
    name = "Ann Lee_1_assignsubmission_file/lab.ipynb"
    desk.files = {name: work("4002", 5)}
    give(desk.grade(), "typed", name, "Bo Ek").files[name] = work("4001", 9)
    assert cells(desk.grade()) == ["", "", ""] and name in desk.flagged


def test_a_stale_tab_is_shown_the_conflict_and_changes_nothing(desk):
    mine, theirs = Reviewer(desk.out).at(ESSAY, ANNS), Reviewer(desk.out).at(ESSAY, ANNS)
    theirs.do("save", score="2", comment="Theirs")
    page = mine.do("next", score="1")
    assert "now has: 2/3 Theirs" in page and 'value="1"' in page and cells(desk)[0] == "12.00"
    mine.do("next", score="1")
    assert cells(desk)[0] == "11.00" and "<bdi>Ann Lee" in theirs.do("open")


def test_a_tab_cannot_mark_work_that_came_after_it_was_shown(desk):
    reviewer = Reviewer(desk.out).at(ESSAY, ANNS)
    desk.files[ANNS] = work("4001", 10, essay="new")
    desk.grade()
    assert "Read it again" in reviewer.do("zero") and cells(desk)[0] == ""


def test_a_review_resumes_at_the_first_card_that_waits(desk):
    desk.files[PARKS] = work("4003", 9)
    mark(desk.grade(), "review", ANNS, "", 2)
    page = Reviewer(desk.out).do("open")
    assert "<bdi>Bo Ek</bdi>" in page and f"✓ marked, {ANNS}" in page


def merge(way, mine, theirs):
    ours, their_rows = mine.out / "changes.csv", (theirs.out / "changes.csv").read_bytes()
    if way == "joined":
        ours.write_bytes(ours.read_bytes() + their_rows)
    elif way == "rows pasted":
        ours.write_bytes(ours.read_bytes() + their_rows.partition(b"\n")[2])
    elif way == "beside":
        (mine.out / "changes (Bo's conflicted copy).csv").write_bytes(their_rows)
    elif way == "swapped":  # As Dropbox does it.
        ours.rename(mine.out / "changes (my conflicted copy).csv")
        ours.write_bytes(their_rows)
    elif way == "log":
        shutil.copytree(theirs.out / "decisions", mine.out / "decisions", dirs_exist_ok=True)
    else:
        shutil.copytree(theirs.out, mine.out, dirs_exist_ok=True, copy_function=shutil.copyfile)
    return mine.grade()


WAYS = ["joined", "rows pasted", "beside", "swapped", "log", "whole folder"]


@both_ways
@pytest.mark.parametrize("way", WAYS)
def test_two_copies_are_merged_and_a_conflict_is_named(desk, how, way):
    mark(desk, how, "Min Park", "Min Park", 4, "")
    theirs = copy_of(desk)
    mark(desk, how, ANNS, "Ann Lee", 1)
    mark(mark(theirs, how, ANNS, "Ann Lee", 2), how, BOS, "Bo Ek", 3)
    assert cells(merge(way, desk, theirs)) == ["", "15.00", "4.00"]
    assert "disagree for Ann Lee" in desk.said
    assert all(x in desk.row("Ann Lee")["notes"] for x in ("1/3", "2/3"))

    mark(desk, "review", ANNS, "", 2.5)
    for path in desk.out.glob("*conflicted*"):
        path.unlink()
    assert cells(desk.grade()) == ["12.50", "15.00", "4.00"]
    assert cells(merge("whole folder", theirs, desk)) == ["12.50", "15.00", "4.00"]


@pytest.mark.parametrize("way", WAYS[:-1])
def test_a_colleagues_mark_for_an_older_download_does_not_count_for_a_newer(desk, way):
    theirs = mark(mark(copy_of(desk), "review", ANNS, "", 0), "review", BOS, "", 3)
    desk.files[ANNS] = work("4001", 10, essay="new")
    assert cells(merge(way, desk.grade(), theirs)) == ["", "15.00", ""]


def test_a_colleagues_file_saved_over_mine_withdraws_nothing(desk):
    theirs = mark(copy_of(desk), "review", BOS, "", 3)
    mark(desk, "review", ANNS, "", 1)
    shutil.copyfile(theirs.out / "changes.csv", desk.out / "changes.csv")
    assert cells(desk.grade()) == ["11.00", "15.00", ""] and "another copy" in desk.said


def test_an_older_file_that_a_sync_service_brings_back_withdraws_nothing(desk):
    mark(desk, "review", ANNS, "", 1).decide("changes.csv", CHANGES)
    os.utime(desk.out / "changes.csv", (1e9, 1e9))
    assert cells(desk.grade())[0] == "11.00"


def test_two_rows_for_one_mark_hold_that_student_until_one_is_deleted(desk):
    rows = f"{CHANGES}Ann Lee,,{ESSAY},1,\nBo Ek,,{ESSAY},3,\n"
    assert cells(desk.decide("changes.csv", f"{rows}4001,,{ESSAY},2,\n").grade())[:2] == [
        "",
        "15.00",
    ]
    assert cells(desk.decide("changes.csv", rows).grade())[0] == "11.00"


@both_ways
def test_two_owners_from_two_assistants_are_a_conflict_and_not_a_team(desk, how):
    desk.files = {HELD: work("", 8)}
    theirs = give(copy_of(desk.grade()), how, HELD, "Bo Ek")
    give(desk, how, HELD, "Ann Lee")
    shutil.copyfile(theirs.out / "owners.csv", desk.out / "owners-theirs.csv")
    assert cells(desk.grade()) == ["", "", ""] and "disagree" in desk.row(HELD)["notes"]


@both_ways
def test_grading_goes_on_when_a_decided_file_or_student_has_gone(desk, how):
    desk.files[HELD] = work("", 8)
    mark(give(desk.grade(), how, HELD, "Min Park"), how, BOS, "Bo Ek", 3)
    before, desk.files = desk.files, {ANNS: desk.files[ANNS]}
    desk.grade(gradebook=SHEET.replace("Participant 2,Bo Ek,4002,,20.00\n", ""))
    assert "was given to Min Park" in desk.said and "mark for Bo Ek" in desk.said
    desk.files = before
    assert cells(desk.grade(gradebook=SHEET)) == ["", "15.00", "8.00"]
