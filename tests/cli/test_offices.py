"""Files as offices have them, from the command line."""

import csv
import io

import openpyxl
import pytest

from matchsite.cli.main import main
from matchsite.tables.schema import tables_for


@pytest.fixture
def command(capsys):
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


def rows(text):
    return list(csv.DictReader(io.StringIO(text.lstrip("\ufeff"))))


def test_manchester(real_data, command, tmp_path):
    folder = real_data / "manchester"
    tables = [
        f"--table=students={folder}/students_and_courses-16.03.22.csv",
        f"--table=student-rankings={folder}/choices-16.03.22.csv",
        f"--table=projects={folder}/projects-22.02.22.xlsx",
        f"--table=lecturers={folder}/staff_workload-16.03.22.csv",
        "--column=students:Username=id",
    ]
    status, _, err = command("solve", *tables)
    assert status == 2
    assert '"Ideal workload" or "Max work workload from T&L"' in err
    tables.append("--column=lecturers:Max work workload from T&L=capacity")
    status, _, err = command("solve", *tables)
    assert status == 2
    assert 'Answer the question "lecturer-of-68" with "31" or "32"' in err
    tables += ["--answer=projects:lecturer-of-68=31", "--answer=projects:lecturer-of-69=31"]
    status, out, err = command("solve", *tables, "--method=largest")
    assert status == 0, err

    answers = rows((folder / "choices-16.03.22.csv").read_text())
    chosen = {row["Username"]: [*dict.fromkeys(row[f"Answer {n}"] for n in range(1, 6))] for row in answers}
    staff = {row["Supervisor number"]: row for row in rows(next(folder.glob("staff*")).read_text())}
    sheet = openpyxl.load_workbook(folder / "projects-22.02.22.xlsx").active
    projects = {str(row[0]): row for row in sheet.values}
    placed = [row for row in rows(out) if row["project"]]
    assert (len(chosen), len(rows(out))) == (305, 307)
    assert len(placed) > 250
    for row in placed:
        assert chosen[row["student"]].index(row["project"]) + 1 == int(row["student rank"])
        project, lecturer = projects[row["project"]], staff[row["lecturer"]]
        assert project[4] == lecturer["Supervisor name"]
        assert sum(each["project"] == row["project"] for each in placed) <= int(project[11])
        load = sum(each["lecturer"] == row["lecturer"] for each in placed)
        assert load <= int(lecturer["Max work workload from T&L"])
    assert rows(out)[0]["student name"] == "Firstname 1 Lastname 1"
    (tmp_path / "result.csv").write_text(out)
    assert command("verify", *tables, tmp_path / "result.csv")[0] == 0


def test_cardiff(real_data, command):
    folder = real_data / "cardiff"
    status, out, err = command("solve", folder, "--grade-column=rank", "--lowest-grade-best")
    assert status == 0, err
    lines = list(csv.reader(io.StringIO((folder / "students.csv").read_text())))[1:]
    chosen = {line[0]: [*dict.fromkeys(line[2:])] for line in lines}
    placed = [row for row in rows(out) if row["project"]]
    assert len(rows(out)) == 100
    assert len(placed) > 80
    for row in placed:
        assert chosen[row["student"]].index(row["project"]) + 1 == int(row["student rank"])
    for supervisor in rows((folder / "supervisors.csv").read_text()):
        assert sum(row["lecturer"] == supervisor["name"] for row in placed) <= int(supervisor["capacity"])


def test_a_workbook_of_tables_is_a_market_and_its_problems_name_the_sheet(tmp_path, command):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    for table in tables_for("projects"):
        if not table.name.endswith("ratings"):
            (tmp_path / f"{table.name}.csv").write_text(table.example)
            sheet = book.create_sheet(table.title)
            for row in csv.reader(io.StringIO(table.example)):
                sheet.append(row)
    expected = command("solve", tmp_path)[:2]
    book.save(tmp_path / "round.xlsx")
    status, out, err = command("solve", tmp_path / "round.xlsx")
    assert (status, out) == expected
    assert 'not read: "Sheet"' in err
    book["Student rankings"]["C2"] = "p22"
    book.save(tmp_path / "round.xlsx")
    status, _, err = command("solve", tmp_path / "round.xlsx")
    assert 'sheet "Student rankings", row 2: unknown project "p22"; did you mean "p2"?' in err
    assert (status, "--skip-unknown" in err) == (2, True)
    assert command("solve", tmp_path / "round.xlsx", "--skip-unknown")[0] == 0


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "advisors.csv").write_text("id\na1\n")
    (tmp_path / "students.csv").write_text(
        "id,mark,choices,participation\ns1,3,a1,\ns2,2,a1,active\ns3,1,a1,withdrawn\n"
    )
    return tmp_path


@pytest.mark.parametrize(("lowest", "placed"), [("yes", ["", "a1"]), ("no", ["a1", ""])])
def test_settings_are_honoured_and_the_withdrawn_left_out(folder, command, lowest, placed):
    (folder / "settings.csv").write_text(f"name,value\ngrade_column,mark\nLowest grade best,{lowest}\n")
    assert [row["advisor"] for row in rows(command("solve", folder)[1])] == placed


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("--column=students:marks=name", 'did you mean "mark"?'),
        ("--column=students:mark=grade", "is no meaning in students"),
        ("--column=projects:mark=id", 'names the table "projects"'),
        ("--answer=students:best=lowest", 'raises no question "best"'),
    ],
)
def test_a_correction_that_fits_nothing_is_an_error(folder, command, argument, message):
    status, _, err = command("solve", folder, argument)
    assert (status, message in err) == (2, True)
