"""Whose file is whose, in the cases that have gone wrong or could."""

import zipfile

import pytest
from class_tools import Desk, work
from notebook_tools import LAB

from robokit.files.writing import zipped

CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Lab (6)
Points Possible,,,,,20.00
"Lee, Ann",1,20260001,al1,A,
"Ek, Bo",2,20260002,be2,A,
"Fofana, Fay",3,20260003,ff3,A,
"""
MOODLE = """\
Identifier,Full name,ID number,Status,Group,Grade,Maximum Grade
Participant 1,Ann Lee,20260001,Submitted for grading,Team B,,20.00
Participant 2,Bo Ek,20260002,Submitted for grading,Team A,,20.00
Participant 3,Fay Fofana,20260003,Submitted for grading,Team A,,20.00
"""
ANN, BO, FAY = "20260001", "20260002", "20260003"


def cells(desk, column=-1):
    return [row[column] for row in desk.upload()[-3:]]


@pytest.mark.parametrize(
    "name",
    [
        "doedee_999_50_lab.ipynb",
        "Dee Doe.ipynb",
        "Dee Doe/lab.ipynb",
        "Ann Lee.ipynb",
        "Ann Lee/Bo Ek.ipynb",
        "Ann Lee and Bo Ek.ipynb",
        "leeann_2_50_lab.ipynb",
        "Dee Doe_9_assignsubmission_file/lab.ipynb",
        "Lab 1_dd9_attempt_2026-11-02-09-00-00_lab.ipynb",
        "9-1 - Dee Doe - Nov 2, 2026 905 AM - lab.ipynb",
    ],
)
def test_typing_bos_id_does_not_fill_bos_cell(tmp_path, name):
    desk = Desk(tmp_path, {name: work(BO)}).grade(gradebook=CANVAS)
    assert cells(desk) == ["", "", ""]
    assert desk.row(name)["status"] == "held" and "owners.csv" in desk.row(name)["notes"]
    assert name in desk.row("Ek, Bo")["notes"]


@pytest.mark.parametrize(
    "form",
    [
        "Lab_1_{id}_{name}.ipynb",
        "robots_1_{id}_{name}.ipynb",
        "Tuesday.zip/{name}.ipynb",
        "Dr Roe/{name}/Tuesday/lab.ipynb",
        "{id}/work/a_1_2_b.ipynb",
        "Lab_1_{id}_attempt_2026-11-02-09-00-00_lab.ipynb",
        "{id}-77 - {name} - Mar 29, 2026 1205 PM - my - lab.ipynb",
        "{name}_{id}_assignsubmission_file/lab.ipynb",
        "lab ({id}).ipynb",
    ],
)
@pytest.mark.parametrize("gradebook", [CANVAS, None], ids=["listed", "no list"])
def test_three_students_stay_three(tmp_path, form, gradebook):
    people = {ANN: "Ann Lee", BO: "Bo Ek", FAY: "Fay Fofana"}
    files = {form.format(id=id, name=x): work(id, int(id[-1])) for id, x in people.items()}
    desk = Desk(tmp_path, files).grade(**{"gradebook": gradebook} if gradebook else {})
    assert (sorted(score for _, score in desk.marks), desk.flagged) == ([1, 2, 3], [])
    assert len({name for name, _ in desk.marks}) == 3
    if gradebook:
        assert cells(desk) == ["1.00", "2.00", "3.00"]


@pytest.mark.parametrize("typed", ["", "same"])
def test_a_tutors_zip_is_two_students_even_if_their_ids_do_not_differ(tmp_path, typed):
    inner = zipped(
        {"Ann Lee.ipynb": work(typed, 5), "Bo Ek.zip": zipped({"lab.ipynb": work(typed)})}
    )
    assert Desk(tmp_path, {"Roe.zip": inner}).grade().marks == [("Ann Lee", 5), ("Bo Ek", 20)]


def test_a_tutor_who_is_on_the_roster_gets_no_students_mark(tmp_path):
    files = {"Ann Lee/Bo Ek.ipynb": work(BO, 2), "Ann Lee/Fay Fofana.ipynb": work(FAY, 3)}
    desk = Desk(tmp_path, files | {"Ann Lee/Dee.ipynb": work("", 4)}).grade(gradebook=CANVAS)
    assert cells(desk) == ["", "2.00", "3.00"]


NAMESAKES = "Name,ID\nWei Wang,w1\nWei Wang,w2\n"


@pytest.mark.parametrize("roster", [{"roster": NAMESAKES}, {}])
def test_namesakes_with_their_own_ids_are_two_students(tmp_path, roster):
    files = {"Wei Wang.ipynb": work("w1", 5), "Wei Wang (1).ipynb": work("w2", 9)}
    desk = Desk(tmp_path, files).grade(**roster)
    assert (desk.marks, desk.flagged) == ([("Wei Wang", 5), ("Wei Wang", 9)], [])


@pytest.mark.parametrize("names", [("Wei Wang", "Wei Wang (1)"), ("lab", "lab (1)")])
@pytest.mark.parametrize("typed", [("w2", "w2"), ("", "")])
def test_where_only_the_typed_id_could_decide_and_it_is_shared_both_are_held(
    tmp_path, names, typed
):
    files = {f"{name}.ipynb": work(id, len(name)) for name, id in zip(names, typed, strict=True)}
    desk = Desk(tmp_path, files).grade(roster=NAMESAKES)
    assert [desk.row(name)["status"] for name in files] == ["held", "held"]


def test_a_moodle_teams_number_is_no_participants(tmp_path):
    files = {"Team A_1_assignsubmission_file/lab.ipynb": work(FAY, 7)}
    desk = Desk(tmp_path, files).grade(gradebook=MOODLE)
    assert (cells(desk, -2), desk.flagged) == (["", "7.00", "7.00"], ["Ann Lee"])
    assert cells(desk.grade(gradebook=MOODLE.replace("Group", "Ryhmä")), -2) == ["", "7.00", "7.00"]
    assert cells(desk.grade(gradebook=MOODLE.replace("Team A", "")), -2) == ["", "", ""]


def test_blind_marking_in_moodle_goes_by_the_number(tmp_path):
    sheet = "Identifier,Status,Grade,Maximum Grade\n"
    sheet += "".join(f"Participant {i},Submitted,,20.00\n" for i in (1, 2, 3))
    files = {f"{x}_assignsubmission_file/lab.ipynb": work(x) for x in ("Participant_2", "Team A_1")}
    assert cells(Desk(tmp_path, files).grade(gradebook=sheet), -2) == ["", "20.00", ""]


def test_a_canvas_group_reaches_its_members_if_a_roster_names_them(tmp_path):
    desk = Desk(tmp_path, {"teama_2_50_lab.ipynb": work(BO)}).grade(gradebook=CANVAS)
    assert cells(desk) == ["", "20.00", ""] and "If that is a group" in desk.row("Ek, Bo")["notes"]
    roster = "Login,Group\nal1,Team B\nbe2,Team A\nff3,Team A\n"
    assert cells(desk.grade(roster=roster)) == ["", "20.00", "20.00"]


def test_a_slug_that_is_only_a_number_is_no_team(tmp_path):
    gradebook = CANVAS.replace("Fofana, Fay", "王, 芳").replace("Section", "Section,Quiz (5)")
    gradebook = gradebook.replace(",A,", ",A,3,").replace(",20.00", ",5,20.00")
    desk = Desk(tmp_path, {"_3_50_lab.ipynb": work(FAY)}).grade(gradebook=gradebook, column="Lab")
    assert cells(desk) == ["", "", "20.00"]


def test_blackboard_attempts_are_one_students_and_a_receipt_gives_the_name(tmp_path):
    stem = "Lab_1_al_1_attempt_2026-11-0{}-09-00-00"
    files = {f"{stem.format(day)}_lab.ipynb": work(ANN, 10 + day) for day in (1, 2)}
    desk = Desk(tmp_path, files | {f"{stem.format(1)}.txt": b"Name: Ann Lee (al_1)\n"}).grade()
    assert desk.marks == [("Ann Lee", 12)]
    assert [row["status"] for row in desk.rows] == ["superseded", "marked"]


def test_an_emailed_file_among_canvass_is_read_too(tmp_path):
    files = {"leeann_1_50_lab.ipynb": work(ANN, 1), "ekbo_2_51_lab.ipynb": work(BO, 2)}
    desk = Desk(tmp_path, files | {"fay_fofana.ipynb": work(FAY, 3)}).grade(gradebook=CANVAS)
    assert (cells(desk), desk.flagged) == (["1.00", "2.00", "3.00"], [])


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("Zoë lab0 (final).ipynb", "Zoë"),
        (f"ann_{LAB}.ipynb", "ann"),
        ("Lab1-Bo Li (1).ipynb", "Bo Li"),
        ("Copy of hw 2 [v3] O'Neil.ipynb.json", "O'Neil"),
        (f"ann.zip/robokit-course/exercises/{LAB}.ipynb", "ann"),
        ("Zoë O'Neil_41_assignsubmission_file/lab.ipynb", "Zoë O'Neil"),
        ("LATE_anon_Ab3dE_12_lab.ipynb", "anon Ab3dE"),
        ("lab (1).ipynb", "lab (1)"),
    ],
)
def test_with_no_list_a_name_is_what_is_left_of_the_files(tmp_path, file, name):
    assert Desk(tmp_path, {file: work("x")}).grade().marks == [(name, 20)]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("fofanafay_3_link.html", "a link"),
        ("fofanafay_3_text.html", "text typed"),
        ("fofanafay_3_9_lab.pdf", "a .pdf file"),
        ("fofanafay_3_9_lab.rar", "an archive"),
        ("fofanafay_3_9_lab-checkpoint.ipynb", "autosave"),
        ("Fay Fofana/.ipynb_checkpoints/lab-checkpoint.ipynb", "autosave"),
        ("Fay Fofana.docx", "a .docx file"),
    ],
)
def test_whatever_was_handed_in_has_a_row_that_says_what_it_is(tmp_path, file, words):
    others = {"leeann_1_50_lab.ipynb": work(ANN), "ekbo_2_51_lab.ipynb": work(BO)}
    desk = Desk(tmp_path, others | {file: work(FAY)}).grade(gradebook=CANVAS)
    assert (desk.row("Fofana, Fay")["file"], desk.flagged) == (file, [file])
    assert words in desk.row(file)["notes"]


@pytest.mark.parametrize("lists", [{}, {"gradebook": CANVAS}])
def test_what_comes_with_a_lab_needs_no_row_but_a_lone_file_does(tmp_path, lists):
    files = {
        "Ann Lee/lab.ipynb": work(ANN),
        "Ann Lee/pictures/arm.png": b"",
        "Bo Ek.ipynb": work(BO),
    }
    files |= {"Bo Ek.pdf": b"", "Fay Fofana/scan.pdf": b"", "Ann Lee/index.ipynb": b'{"cells": []}'}
    desk = Desk(tmp_path, files).grade(**lists)
    assert (len(desk.rows), desk.flagged) == (3, ["Fay Fofana/scan.pdf"])


@pytest.mark.parametrize(
    ("typed", "words"), [("20260009", "is not that of"), (BO, "is that of Ek")]
)
def test_a_typed_id_that_is_not_the_rosters_is_noted(tmp_path, typed, words):
    desk = Desk(tmp_path, {"leeann_1_50_lab.ipynb": work(typed)}).grade(gradebook=CANVAS)
    assert cells(desk) == ["20.00", "", ""] and words in desk.row("Lee, Ann")["notes"]


def test_ids_of_a_kind_that_the_list_lacks_flag_nobody(tmp_path):
    roster = "Name,Email\nAnn Lee,ann@example.org\nBo Ek,bo.ek@example.org\n"
    desk = Desk(tmp_path, {"Ann Lee.ipynb": work(ANN), "bo.ek.ipynb": work(BO)}).grade(
        roster=roster
    )
    assert (len(desk.marks), desk.flagged) == (2, [])


@pytest.mark.parametrize(
    ("status", "is_noted"),
    [
        ("Submitted for grading - 2 days 3 hours late", True),
        ("Draft (not submitted)", True),
        ("Submitted for grading - 3 Stunden später", True),
        ("Luonnos (ei palautettu)", True),
        ("Submitted for grading - Graded", False),
        ("Submitted for grading - Extension granted until: 3 May 2026", False),
    ],
)
def test_moodles_status_is_noted_if_late_or_a_draft(tmp_path, status, is_noted):
    names = {ANN: "Ann Lee_1", BO: "Bo Ek_2", FAY: "Fay Fofana_3"}
    files = {f"{x}_assignsubmission_file/lab.ipynb": work(id) for id, x in names.items()}
    sheet = MOODLE.replace("Submitted for grading", status, 1)
    assert (
        status in Desk(tmp_path, files).grade(gradebook=sheet).row("Ann Lee")["notes"]
    ) == is_noted


def test_ids_under_a_heading_in_another_language_are_ids(tmp_path):
    sheet = MOODLE.replace("ID number", "Numéro d'identification")
    files = {"Team A_1_assignsubmission_file/lab.ipynb": work(f"{BO}, {FAY}")}
    desk = Desk(tmp_path, files | {"Ann Lee emailed.ipynb": work(ANN)}).grade(gradebook=sheet)
    assert (cells(desk, -2), desk.flagged) == (["20.00"] * 3, [])


@pytest.mark.parametrize(
    "name",
    [
        "Ann Jane Lee.ipynb",
        "8-7 - Ann Jane Lee - Oct 5, 2026 905 AM - lab.ipynb",
        "Team B__assignsubmission_file/lab.ipynb",
    ],
)
def test_a_student_whose_file_may_be_held_is_told_of_it(tmp_path, name):
    desk = Desk(tmp_path, {name: work("")}).grade(gradebook=MOODLE)
    assert cells(desk, -2) == [""] * 3 and name in desk.row("Ann Lee")["notes"]


def test_a_locked_grade_is_not_counted_as_uploaded(tmp_path):
    sheet = MOODLE.replace("Grade\n", "Grade,Grade can be changed\n").replace("20.00", "20.00,No")
    desk = Desk(tmp_path, {"Ann Lee.ipynb": work(ANN)}).grade(gradebook=sheet)
    assert cells(desk, -3) == [""] * 3 and "locked" in desk.row("Ann Lee")["notes"]


def test_a_nameless_file_with_an_absent_classmates_id_fills_no_cell(tmp_path):
    files = {"Ann Lee.ipynb": work(ANN, 5), "lab (3).ipynb": work(FAY, 7)}  # The second is Bo's.
    desk = Desk(tmp_path, files).grade(gradebook=CANVAS)
    assert cells(desk) == ["5.00", "", ""] and desk.row("lab (3).ipynb")["status"] == "held"


def test_a_namesakes_id_is_not_trusted_if_the_other_handed_in_nothing(tmp_path):
    desk = Desk(tmp_path, {"Wei Wang.ipynb": work("w2")}).grade(roster=NAMESAKES)
    assert desk.marks == []


def test_one_row_confirms_a_nameless_folder_but_no_file_that_comes_later(tmp_path):
    desk = Desk(tmp_path, {"lab.ipynb": work(ANN, 1), "lab (1).ipynb": work(BO, 2)})
    assert cells(desk.grade(gradebook=CANVAS)) == ["", "", ""]
    assert "`*,typed id`" in desk.row("lab.ipynb")["notes"]
    desk.decide("owners.csv", "file,student\n*,typed id\n")
    desk.files["lab (2).ipynb"] = work(FAY, 3)
    assert cells(desk.grade()) == ["1.00", "2.00", ""]
    assert cells(desk.decide("owners.csv", "file,student\n").grade()) == ["", "", ""]


GROUPS = "Student,ID,SIS User ID,Section,Lab (6)\nPoints Possible,,,,20.00\n" + "".join(
    f"Pupil {x},{number},u{number},A,\n"
    for x, number in zip("ABCDE", [5101, 5102, 5103, 5104, 1], strict=True)
)


@pytest.mark.parametrize("group", ["Team_{}", "Group {}", "Lab 2 Group {}", "Red 0{}"])
@pytest.mark.parametrize("own_name", ["lab.ipynb", "10_screws.ipynb"])
def test_a_canvas_groups_own_number_is_no_users(tmp_path, group, own_name):
    slug = group.lower().replace(" ", "_")
    files = {
        f"{slug.format(1)}_5101_90001_{own_name}": work("u5101", 5),
        f"{slug.format(2)}_5104_90002_{own_name}": work("u5104", 9),
        f"pupile_1_90003_{own_name}": work("u1", 3),
    }
    roster = "ID,Group\n" + "".join(f"u{5101 + i},{group.format(1 + i // 2)}\n" for i in range(4))
    desk = Desk(tmp_path, files).grade(gradebook=GROUPS, roster=roster)
    assert [row[-1] for row in desk.upload()[2:]] == ["5.00", "5.00", "9.00", "9.00", "3.00"]


@pytest.mark.parametrize("lists", [{}, {"gradebook": CANVAS}])
@pytest.mark.parametrize(
    ("name", "returned"),
    [
        ("anon_Ab3dE_12_lab.ipynb", "anon_Ab3dE_12_feedback.ipynb"),
        ("LATE_anon_12345_12_lab.ipynb", "anon_12345_12_feedback.ipynb"),
        ("leeann_1_50_lab.ipynb.json", "_1_50_feedback.ipynb"),
    ],
)
def test_canvas_gets_feedback_for_anonymous_and_json_uploads(tmp_path, lists, name, returned):
    desk = Desk(tmp_path, {name: work(ANN)}).grade(**lists)
    with zipfile.ZipFile(desk.out / "feedback.zip") as archive:
        assert [x.endswith(returned) for x in archive.namelist()] == [True]
