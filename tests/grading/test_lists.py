"""Rosters and gradebooks, as their systems write them and as people save them again."""

import io

import openpyxl
import pytest
from class_tools import Desk, table, work

from robokit.files.tables import number_in
from robokit.files.text import WORLDWIDE, decode
from robokit.staff.grading.lists.rosters import Roster, check_encoding, read_list

ZOE = {"Zoë Li.ipynb": work("007", 15)}
CANVAS = """\
Student,ID,SIS User ID,Section,Lab 1 (5),Differential motion quiz (6),Final Score (2026)
    Points Possible,,,,10.00,5.00,(read only)
"Li, Zoë",11,007,A,,4.00,80
"Ek, Bo",12,008,A,,,0
"""
# Each with the separator, the cell that is Zoë's, and her mark.
GRADEBOOKS = [
    (
        "LastName,FirstName,ID,SIS User ID,Section,Lab (5)\n"
        ",,,,,Manual Posting\n"
        "Points Possible,,,,,10.00\n"
        "Li,Zoë,11,007,A,\n",
        ",",
        (3, 5),
        "7.50",
    ),
    (
        "Student;ID;Section;Lab (5)\nPoints Possible;;;1.000,00\nLi, Zoë;11.0;A;\n",
        ";",
        (2, 3),
        "750,00",
    ),
    (
        "Identifier,Full name,Status,Grade,Maximum Grade,Feedback\n"
        'Participant 41,Zoë Li,Submitted,,100.00,"two\n'
        'lines"\n'
        "Total,,,0,100.00,\n",
        ",",
        (1, 3),
        "75.00",
    ),
    (
        "Maximum grade,Grade,Full name,Identifier\n40,-,Zoë Li,Participant 41\n",
        ",",
        (1, 1),
        "30.00",
    ),
    (
        "ID;Vollständiger Name;E-Mail-Adresse;Status;Bewertung;Bestwertung\n"
        "Teilnehmer/in41;Zoë Li;zl@example.org;Abgegeben;;50,00\n",
        ";",
        (1, 4),
        "37,50",
    ),
    (
        "Tunniste,Koko nimi,Tila,Arvosana,Korkein arvosana,Muutettu\n"
        'Osallistuja 41,Zoë Li,Palautettu,,"10,00",-\n',
        ",",
        (1, 3),
        "7,50",
    ),
    (
        "Last Name\tFirst Name\tUsername\tTotal [Total Pts: up to 30 Score] |1\tLab [Total Pt"
        "s: 100 Score] |2\n"
        "Li\tZoë\t007\t0\tNeeds Grading\n",
        "\t",
        (1, 4),
        "75.00",
    ),
    (
        "OrgDefinedId,Lab Points Grade <Numeric MaxPoints:10 Weight:5>,End-of-Line Indica"
        "tor\n"
        "#007,,#\n",
        ",",
        (1, 1),
        "7.50",
    ),
]


def as_workbook(text, separator=","):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Robotics, autumn"])
    book.active.append([])
    for row in table(text, separator):
        book.active.append([int(x) if x.isdecimal() else x or None for x in row])
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(("text", "separator", "cell", "mark"), GRADEBOOKS)
def test_a_gradebook_comes_back_with_one_cell_filled(tmp_path, text, separator, cell, mark):
    desk = Desk(tmp_path, {"007_Zoë Li.ipynb": work("007", 15)}).grade(gradebook=text)
    expected = table(text, separator)
    expected[cell[0]][cell[1]] = mark
    assert (desk.upload(separator.replace("\t", ",")), desk.flagged) == (expected, [])
    desk.grade(gradebook=as_workbook(text, separator))
    assert desk.upload()[cell[0]][cell[1]] == mark


def test_brightspace_is_not_given_names_or_totals(tmp_path):
    text = "Username,Last Name,First Name,Lab Points Grade <Numeric MaxPoints:20>,Final,"
    text += "End-of-Line Indicator\n#zl,Li,Zoë,,3,#\n"
    assert Desk(tmp_path, ZOE).grade(gradebook=text).upload()[1] == ["#zl", "15.00", "#"]


@pytest.mark.parametrize(
    "text", [CANVAS, CANVAS.replace("4.00", ""), CANVAS.replace("Lab 1 (5)", "Notes")]
)
def test_a_quiz_is_never_taken_for_the_lab(tmp_path, text):
    with pytest.raises(ValueError, match="Say so with --column"):
        Desk(tmp_path, ZOE).grade(gradebook=text)


@pytest.mark.parametrize(
    ("there", "words"), [("10.00", "has 10.00 already"), ("N/A", "holds `N/A`"), ("7.5", "")]
)
def test_a_mark_that_is_there_is_kept(tmp_path, there, words):
    text = CANVAS.replace("A,,4.00", f"A,{there},4.00")
    desk = Desk(tmp_path, ZOE).grade(gradebook=text, column="Lab 1")
    notes = desk.row("Li, Zoë")["notes"]
    assert (desk.upload(), words in notes, bool(notes)) == (table(text), True, bool(words))
    assert desk.grade(replace=True).upload()[2][4] == {"10.00": "7.50"}.get(there, there)
    assert desk.grade().upload()[2][4] == {"10.00": "7.50"}.get(there, there)
    assert desk.grade(replace=False).upload() == table(text)


def test_replace_is_remembered_only_for_the_marks_that_it_was_given_for(tmp_path):
    def with_cell(mark):
        return CANVAS.replace("A,,4.00", f"A,{mark},4.00")

    desk = Desk(tmp_path, ZOE).grade(gradebook=with_cell("10.00"), column="Lab 1", replace=True)
    assert desk.grade(gradebook=with_cell("10.00") + "Roe,13,009,A,,,0\n").upload()[2][4] == "7.50"
    assert desk.grade(gradebook=with_cell("9.00")).upload()[2][4] == "9.00"


@pytest.mark.parametrize(
    ("separator", "encoding"), [("\t", "utf-16"), (",", "utf-8"), (";", "utf-8")]
)
def test_blackboards_csv_has_commas_and_every_cell_in_quotes(tmp_path, separator, encoding):
    text = "Last Name,First Name,Username,Lab [Total Pts: 20 Score] |2\nLi,Zoë,007,\n"
    desk = Desk(tmp_path, ZOE).grade(gradebook=text.replace(",", separator).encode(encoding))
    lines = (desk.out / "upload.csv").read_text("utf-8-sig").splitlines()
    assert lines[1] in ('"Li","Zoë","007","15.00"', '"Li","Zoë","007","15,00"')


def test_grading_again_without_the_options_loses_nothing(tmp_path):
    desk = Desk(tmp_path, dict(ZOE)).grade(gradebook=CANVAS, column="Lab 1")
    (tmp_path / "gradebook.csv").unlink()
    desk.files["Bo Ek.ipynb"] = work("008", 10)
    assert [row[4] for row in desk.grade().upload()[2:]] == ["7.50", "5.00"]
    assert "copy of gradebook.csv" in desk.said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CANVAS.replace("10.00", ""), "does not say how many points"),
        (CANVAS.replace("10.00", '"1,000"'), "read in two ways"),
        ("Identifier,Full name,Grade,Scale\nParticipant 1,Zoë Li,,Pass\n", "not a scale"),
        ("Name,ID\nZoë Li,007\n", "use --roster"),
        (b"\xd0\xcf\x11\xe0 old", "Save it as .xlsx"),
        (b"PK\x03\x04 cut", "not a whole .xlsx"),
        ("\n", "lists nobody"),
    ],
)
def test_what_cannot_be_filled_says_why(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        Desk(tmp_path, ZOE).grade(gradebook=text, column="Lab 1" if "Lab 1" in str(text) else None)


def roster_from(tmp_path, content, encoding=None):
    (tmp_path / "list.csv").write_bytes(content)
    return Roster.of(None, read_list(tmp_path / "list.csv", encoding))


@pytest.mark.parametrize(
    "text",
    [
        "José Núñez\nBo Ek\n",
        "Núñez, José\nEk, Bo\n",
        "Robotics 101\n\nSurname;First name;Group\nNúñez;José;A\n;;\nEk;Bo;A\n",
        "Name\tE-mail\nJ. N.\tjose.nunez@example.org\nBo Ek\tbe@example.org\n",
        "sep=;\r\nNr;Name;Vorname;Matrikelnummer\r\n1;Núñez;José;4001\r\n2;Ek;Bo;4002\r\n",
        "Kurssi 1\nOpiskelija,Numero\nJosé Núñez,4001\nBo Ek,4002\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman"])
def test_a_roster_is_read_as_people_save_it(tmp_path, text, encoding):
    (tmp_path / "list.csv").write_text(text, encoding=encoding)
    roster = Roster.of(
        None, read_list(tmp_path / "list.csv", None if "utf" in encoding else encoding)
    )
    assert len(roster.people) == 2
    assert roster.called("Jose_NUNEZ") + roster.with_id("jose nunez") == roster.people[:1]
    assert roster.called("Jose Ek") == []


@pytest.mark.parametrize(
    ("encoding", "heading", "names"),
    [
        ("gbk", "姓名", ["王芳", "李伟", "张敏"]),
        ("gbk", "Name", ["王芳", "李伟", "张敏", "刘洋", "陈静"]),
        ("big5", "姓名", ["陳怡君", "林志明", "張雅婷"]),
        ("cp932", "氏名", ["山田 太郎", "佐藤 花子"]),
        ("cp949", "이름", ["김민준", "이서연"]),
        ("cp1251", "Name", ["Иван Петров", "Ольга Смирнова", "Дмитрий Волков"]),
        ("cp1250", "Name", ["Łukasz Wałęsa", "Małgorzata Dąbrowska"]),
        ("cp1252", "Name", ["Zoë Müller", "François Ångström", "Søren Núñez"]),
    ],
)
def test_a_roster_in_a_countrys_own_encoding_is_read(tmp_path, encoding, heading, names):
    text = f"{heading},ID\n" + "".join(f"{x},{4000 + i}\n" for i, x in enumerate(names))
    content = text.encode(encoding)
    assert [x.name for x in roster_from(tmp_path, content, encoding).people] == names
    guessed = read_list(tmp_path / "list.csv")
    if [x.name for x in Roster.of(None, guessed).people] != names:
        with pytest.raises(ValueError, match="add --encoding"):
            check_encoding(guessed, lambda person: False)


@pytest.mark.parametrize("name", ["Núñez, José", "Müller, Zoë", "Ångström, Søren"])
def test_a_guessed_encoding_changes_no_name_in_the_upload(tmp_path, name):
    text = CANVAS.replace("Li, Zoë", name)
    desk = Desk(tmp_path, {"007.ipynb": work("007", 15)})
    desk.grade(gradebook=text.encode("cp1252"), column="Lab 1")
    assert f'"{name}",11,007,A,7.50' in (desk.out / "upload.csv").read_text("cp1252")
    assert "--encoding" in desk.said


def test_a_western_roster_needs_no_option(tmp_path):
    roster = roster_from(tmp_path, "Name,ID\nJosé Núñez,4001\nInés Peña,4002\n".encode("cp1252"))
    assert [x.name for x in roster.people] == ["José Núñez", "Inés Peña"]


def test_a_comment_in_a_guessed_encoding_is_refused(tmp_path):
    desk = Desk(tmp_path, ZOE).grade()
    desk.decide("changes.csv", "student,score,comment\n007,12,Très bien\n".encode("cp1252"))
    with pytest.raises(ValueError, match="Save it as CSV UTF-8"):
        desk.grade()


def test_a_misread_name_gives_no_mark_to_a_namesake(tmp_path):
    roster = "Name\nŁukasz Wałęsa\nPiotr Walesa\n".encode("cp1250")
    desk = Desk(tmp_path, {"walesa.ipynb": work("", 15)})
    with pytest.raises(ValueError, match="add --encoding"):
        desk.grade(roster=roster)
    assert desk.grade(roster=roster, encoding="cp1250").row("Łukasz Wałęsa")


@pytest.mark.parametrize("text", ["α,θ₁\n−π/2,90°", "§§§±±±×→", "ë", '{"a": "\x1b[0m²"}'])
def test_utf8_is_never_taken_for_another_encoding(text):
    assert decode(text.encode(), WORLDWIDE).text == text


def test_a_workbook_drops_an_ids_zeros_and_it_still_matches(tmp_path):
    roster = roster_from(tmp_path, as_workbook("Name,Student ID\nZoë Li,007\nBo Ek,70\n"))
    assert [x.name for x in roster.with_id("007")] == ["Zoë Li"]


def test_a_roster_lends_its_ids_to_the_gradebook(tmp_path):
    sheet = "Identifier,Full name,Grade,Maximum grade\nParticipant 1,Zoë Li,,20.00\n"
    desk = Desk(tmp_path, {"4001.ipynb": work("4001"), "4002.ipynb": work("4002")})
    desk.grade(gradebook=sheet, roster="ID,Name\n4001,Li Zoe\n4002,Bo Ek\n")
    assert desk.upload()[1][2] == "20.00" and "Not in the Moodle" in desk.row("Bo Ek")["notes"]


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("7,5", 7.5),
        ("1.000,50", 1000.5),
        ("1,000.50", 1000.5),
        ("1\u202f000,5", 1000.5),
        ("٧٫٥", 7.5),
        ("1'000.5", 1000.5),
        ("5.0E+01", 50),
        ("1 2", None),
        ("1,2,3", None),
        ("nan", None),
        ("", None),
    ],
)
def test_numbers_are_read_in_any_language(text, number):
    assert number_in(text) == number


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", " =1", "\t=1", "x;=1"])
@pytest.mark.parametrize("separator", ",;")
def test_no_text_becomes_a_formula_whichever_way_excel_splits_it(tmp_path, text, separator):
    desk = Desk(tmp_path, {f"{text}.ipynb": work(text)}).grade()
    cells = [x for line in table((desk.out / "grades.csv").read_bytes(), separator) for x in line]
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]
    assert "".join(cells).count(text[-1]) >= 3
