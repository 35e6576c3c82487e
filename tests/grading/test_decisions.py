"""changes.csv and owners.csv reach every output and last; a bad row changes nothing."""

import zipfile

import pytest
from class_tools import Desk, work
from notebook_tools import LAB, feedback

MOODLE = """\
Identifier,Full name,ID number,Grade,Maximum Grade
Participant 1,Ann Lee,4001,,100.00
Participant 2,Bo Ek,4002,,100.00
Participant 3,Wei Wang,4003,,100.00
Participant 4,Wei Wang,4004,,100.00
"""
ANNS, BOS, STRANGERS = (
    f"{x}_assignsubmission_file/lab.ipynb" for x in ("Ann Lee_1", "Bo Ek_2", "Dee_9")
)
CHANGES = "student,lab,exercise,score,comment\n"


@pytest.fixture
def desk(tmp_path):
    files = {ANNS: work("4001", 10), BOS: work("4002", 12), STRANGERS: work("4003", 14)}
    return Desk(tmp_path, files).grade(gradebook=MOODLE)


def cells(desk):
    return [row[3] for row in desk.upload()[1:]]


def returned(desk):
    with zipfile.ZipFile(desk.out / "feedback.zip") as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def test_a_change_reaches_every_output_on_every_run_beside_the_automatic_mark(desk):
    text = f"{CHANGES}Ann Lee,{LAB},worst_miss,2.5,<b>Right idea\n4002,,,20,\n"
    desk.decide("changes.csv", text)
    for _ in range(2):
        row = desk.grade().row("Ann Lee")
        assert [row[x] for x in ("score", "worst_miss", "automatic_score")] == ["12.5", "2.5", "10"]
        assert row["changes"] == "worst_miss: 0 → 2.5 (<b>Right idea)."
        assert cells(desk) == ["62.50", "100.00", "", ""]
        page = feedback(desk.out, "Ann_Lee")
        assert all(x in page for x in ("12.5 of 20", "from 0/3", "&lt;b&gt;Right idea"))
        assert returned(desk)["Ann Lee_1_assignsubmission_file/feedback.html"] == page
        assert "automatic: 10" in (desk.out / "report.html").read_text("utf-8")
    assert (desk.out / "changes.csv").read_text("utf-8") == text


@pytest.mark.parametrize(
    "text",
    [
        "Student;Lab;Exercise;Score;Comment\r\nlee, ann;1;;12,5;\r\n;;;;\r\n".encode("cp1252"),
        "Week 3\n\nscore\tstudent\n12.5/20\t4001.0\n".encode("utf-16"),
        f"{CHANGES[:-1]},by\n{ANNS},01 differential motion,Total,12.5,,me\n".encode(),
    ],
)
def test_changes_are_read_as_a_spreadsheet_saves_them(desk, text):
    assert cells(desk.decide("changes.csv", text).grade())[0] == "62.50"


@pytest.mark.parametrize(
    ("name", "row", "words"),
    [
        ("changes.csv", "Anne Lee,,,5,", "Did you mean 'Ann Lee'"),
        ("changes.csv", "Wei Wang,,,5,", r"could be Wei Wang \(4003\) or Wei Wang \(4004\)"),
        ("changes.csv", "Ann Lee,02,,5,", "Which lab"),
        ("changes.csv", "Ann Lee,,worst,1,", "The exercises of"),
        ("changes.csv", "Ann Lee,,worst_miss,4,", "from 0 to 3"),
        ("changes.csv", "Ann Lee,,,+2,", "from 0 to 20"),
        ("changes.csv", "Ann Lee,,,5/10,", "from 0 to 20"),
        ("changes.csv", "Ann Lee,,,,", "neither"),
        ("changes.csv", "Ann Lee,,,1,5,", "too many cells"),
        ("owners.csv", "other.ipynb,Ann Lee", "No such file"),
        ("owners.csv", "lab.ipynb,Ann Lee", "fits 3 files"),
        ("owners.csv", f"{ANNS},Dee", "not on the list"),
        ("owners.csv", f"{ANNS},", "Name the student"),
        ("owners.csv", f"{STRANGERS},nobody", "both nobody's and somebody's"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_applied(desk, name, row, words):
    good = (
        f"{CHANGES}Bo Ek,,,5,\n" if name == "changes.csv" else f"file,student\n{STRANGERS},4003\n"
    )
    desk.decide(name, f"{good}{row}\n")
    before = {x: x.read_bytes() for x in desk.out.rglob("*") if x.is_file()}
    with pytest.raises(ValueError, match=f"{name}, line 3 .*{words}"):
        desk.grade()
    assert {x: x.read_bytes() for x in desk.out.rglob("*") if x.is_file()} == before


def test_a_misspelt_heading_does_not_turn_an_exercises_mark_into_a_total(desk):
    with pytest.raises(ValueError, match="needs one row of headings"):
        desk.decide("changes.csv", "student,exersise,score\nAnn Lee,best_step,1\n").grade()


def test_the_assistant_says_whose_a_file_is(desk):
    assert desk.row(STRANGERS)["status"] == "held" and len(returned(desk)) == 2
    rows = f"file,student\n{STRANGERS},4003\n{STRANGERS},4004\n{BOS.partition('/')[0]},nobody\n"
    desk.decide("owners.csv", rows).grade()
    assert (cells(desk), desk.flagged) == (["50.00", "", "70.00", "70.00"], ["Bo Ek"])
    assert desk.row(BOS)["status"] == "set aside"
    assert [name[:3] for name in returned(desk)] == ["Ann"]  # Dee is not to see their page.


def test_with_no_list_the_assistant_may_name_anyone(tmp_path):
    desk = Desk(tmp_path, {"lab.ipynb": work("a", 3), "lab (1).ipynb": work("b", 4)})
    desk.decide("owners.csv", "file,student\nLab.ipynb ,Zoë\n")
    desk.decide("changes.csv", f"{CHANGES}zoe,,,5,\nB,,,6,\n")
    assert desk.grade().marks == [("Zoë", 5), ("lab (1)", 6)]


def test_work_on_paper_gets_its_mark(desk):
    desk.decide("changes.csv", f"{CHANGES}4004,,,15,On paper.\n").grade()
    assert cells(desk)[3] == "75.00" and "15 of 20" in feedback(desk.out, "Wei_Wang")


def test_a_change_replaces_the_automatic_mark_in_the_gradebook_but_no_other(desk):
    desk.decide("changes.csv", f"{CHANGES}Ann Lee,,,11,\nBo Ek,,,11,\n")
    desk.grade(gradebook=MOODLE.replace("4001,", "4001,50.00").replace("4002,", "4002,99.00"))
    assert cells(desk)[:2] == ["55.00", "99.00"] and "99.00" in desk.row("Bo Ek")["notes"]


def test_an_exercise_is_dropped_or_reweighed_after_the_class_handed_in(desk):
    desk.grade(points=[("worst_miss", 0), ("folded_arm", 4)])
    for _ in range(2):
        row = desk.row("Ann Lee")
        assert [row.get(x) for x in ("score", "max_score", "folded_arm", "worst_miss")] == [
            "13",
            "20",
            "4",
            None,
        ]
        assert cells(desk.grade())[0] == "65.00"
    assert desk.grade(points=[("worst_miss", 3), ("folded_arm", 1)]).row("Ann Lee")["score"] == "10"
    with pytest.raises(ValueError, match="worst_miss"):
        desk.grade(points=[("worst", 0)])


def test_a_download_that_lacks_earlier_files_says_so(desk):
    del desk.files[ANNS]
    assert ANNS in desk.grade().said


def test_a_row_of_owners_stays_with_the_work_that_it_was_written_for(tmp_path):
    bos = work("", 5).replace(b"}]", b'}, {"cell_type": "code", "source": "best_step = 1"}]')
    desk = Desk(tmp_path, {"lab.ipynb": bos}).decide("owners.csv", "file,student\nlab.ipynb,4002\n")
    assert cells(desk.grade(gradebook=MOODLE)) == ["", "25.00", "", ""]

    desk.files = {"Monday/lab.ipynb": bos, "lab.ipynb": work("4001", 8)}  # Ann's, on the next day.
    assert cells(desk.grade()) == ["", "25.00", "", ""] and "last time" not in desk.said
    assert "It may be from Ann Lee" in desk.row("lab.ipynb")["notes"]

    del desk.files["Monday/lab.ipynb"]
    assert cells(desk.grade()) == [""] * 4 and "Other work" in desk.row("lab.ipynb")["notes"]


def test_a_senders_next_upload_goes_where_the_first_was_given(tmp_path):
    name = "3-7 - Bob Ek - Oct {}, 2026 905 AM - lab.ipynb".format
    desk = Desk(tmp_path, {name(5): work("", 5), name(7): work("", 9)})
    desk.decide("owners.csv", f'file,student\n"{name(5)}",4002\n').grade(gradebook=MOODLE)
    assert cells(desk) == ["", "45.00", "", ""]


def test_a_student_whose_file_was_given_away_is_not_said_to_have_sent_nothing(desk):
    desk.decide("owners.csv", f"file,student\n{ANNS},4004\n").grade()
    assert "to Wei Wang. To share it" in desk.row("Ann Lee")["notes"]


def test_a_change_to_an_exercise_that_is_dropped_lapses(desk):
    desk.decide("changes.csv", f"{CHANGES}Ann Lee,,worst_miss,3,\n")
    assert desk.grade(points=[("worst_miss", 0)]).row("Ann Lee")["score"] == "10"
