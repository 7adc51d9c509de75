import csv
import io
import json

import pytest

import algorithms
from matchsite.cli.main import main


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "advisors.csv").write_text("id,name,choice 1,choice 2\na1,Ann,s2,s1\na2,=Ben,s1,s2\n")
    (tmp_path / "student-rankings.tsv").write_text("id\tchoices\ns1\ta1;a2\ns2\ta2;a1\ns3\ta1\n")
    return tmp_path


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize(
    ("options", "advisors"), [([], ["a1", "a2", ""]), (["--method", "supervisor-optimal"], ["a2", "a1", ""])]
)
def test_a_folder_of_tables_is_solved(folder, capsys, options, advisors):
    (folder / "conflict.csv").write_text("student,advisor\n")
    assert main(["solve", str(folder), *options]) == 0
    out, err = capsys.readouterr()
    assert [row["advisor"] for row in rows(out)] == advisors
    assert "'=Ben" in out
    assert "Placed 2 of 3 students" in err
    assert "conflict.csv was not read" in err


@pytest.mark.parametrize(("unranked", "last"), [("refused", ""), ("last", "a1")])
def test_a_named_table_replaces_the_folders(folder, capsys, unranked, last):
    (folder / "roomy.csv").write_text("id,capacity,choice 1\na1,2,s1\na2,1,s2\n")
    assert (
        main(["solve", "--table", f"advisors={folder}/roomy.csv", str(folder), "--unranked", unranked]) == 0
    )
    assert [row["advisor"] for row in rows(capsys.readouterr().out)] == ["a1", "a2", last]


def test_json_output_is_the_librarys_result(tmp_path, capsys):
    market = algorithms.generate("projects", 30, seed=1)
    (tmp_path / "m.json").write_text(json.dumps(market), encoding="utf-16")
    assert main(["solve", str(tmp_path / "m.json"), "--format", "json", "--seed", "5"]) == 0
    assert json.loads(capsys.readouterr().out) == algorithms.solve(market, seed=5).to_dict()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Nothing to read"),
        (["absent.json"], "absent.json: No such file"),
        (["twice.json"], 'twice.json: the key "kind" is repeated'),
        (["list.json"], "a market is a JSON object"),
        (["odd.json"], "unknown kind"),
        (["odd.json", "--table", "students=advisors.csv"], "--table cannot add"),
        ([".", "--method", "best"], "best"),
        ([".", "--time-limit", "nan"], "number of seconds"),
        ([".", "--table", "pinned"], "NAME=FILE"),
        (["student-rankings.tsv"], "student-rankings.tsv, row 2: unknown advisor"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_no_result(folder, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(folder)
    (folder / "twice.json").write_text('{"kind": "projects", "kind": "two-sided"}')
    (folder / "list.json").write_text("[]")
    (folder / "odd.json").write_text('{"kind": "odd"}')
    assert main(["solve", *arguments]) == 2
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err


def test_the_wpi_round_places_about_870_of_928_stably(real_data, tmp_path, capsys):
    year = real_data / "wpi" / "2017-2018"
    tables = [
        f"--table=advisors={year}/project_capacity.csv",
        f"--table=student-ratings={year}/student_preference.csv",
        f"--table=advisor-ratings={year}/project_preference.csv",
    ]
    assert main(["solve", *tables]) == 0
    out = capsys.readouterr().out
    placed = [row for row in rows(out) if row["advisor"]]
    assert len(rows(out)) == 928
    assert 855 <= len(placed) <= 885
    wishes = {
        row.pop("StudentID \\ ProjectID"): row for row in rows((year / "student_preference.csv").read_text())
    }
    assert all(float(wishes[f"{row['student']}.0"][row["advisor"]]) > 0 for row in placed)
    (tmp_path / "result.csv").write_text(out)
    assert main(["verify", *tables, str(tmp_path / "result.csv")]) == 0


@pytest.mark.parametrize(
    ("extra", "options", "method", "words"),
    [
        ({}, [], "student-optimal", ""),
        ({}, ["--kind", "selection"], "prescreening", ""),
        ({}, ["--method", "hiring"], "hiring", ""),
        ({"scores": "advisor,student,score\na1,s1,1\n"}, [], "prescreening", ""),
        ({"scores": "exam\n"}, ["--kind", "two-sided"], "student-optimal", "scores.csv was not read"),
        ({"coadvisors": "id\nc1\n"}, [], "phd", "made no choices of co-advisors"),
        (
            {"coadvisors": "id\nc1\n"},
            ["--kind", "two-sided"],
            "student-optimal",
            "coadvisors.csv was not read",
        ),
        ({"applicants": "id\nx\n"}, [], "student-optimal", "applicants.csv was not read"),
    ],
)
def test_the_kind_comes_from_the_options_or_the_tables(tmp_path, capsys, extra, options, method, words):
    (tmp_path / "kinds").mkdir()
    for name, text in ({"students": "id,choices\ns1,a1\n", "advisors": "id\na1\n"} | extra).items():
        (tmp_path / "kinds" / f"{name}.csv").write_text(text)
    assert main(["solve", str(tmp_path / "kinds"), "--format", "json", *options]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["method"] == method
    assert words in err


def test_a_document_of_another_kind_is_refused(tmp_path, capsys):
    (tmp_path / "other.json").write_text('{"kind": "two-sided", "students": {}, "advisors": {}}')
    assert main(["solve", str(tmp_path / "other.json"), "--kind", "selection"]) == 2
    assert '"kind" is not selection' in capsys.readouterr().err
