import json

import pytest

from matchsite.cli.main import main

MARKET = {
    "kind": "two-sided",
    "students": {"s1": {"ranking": ["a1"]}, "s2": {"ranking": ["a1", "a2"]}},
    "advisors": {"a1": {"ranking": ["s1", "s2"]}, "a2": {}},
    "conflicts": [["s2", "a2"]],
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "market.json").write_text(json.dumps(MARKET))
    (tmp_path / "edited.csv").write_text("student,advisor\ns2,a1\n")
    return tmp_path


def test_without_an_allocation_the_market_is_solved(capsys):
    assert main(["explain", "market.json"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "s2: unplaced",
        "  1. a1: a1 filled with students ranked higher than s2 (rank 2): s1 (rank 1).",
        "  2. a2: s2 has a conflict with a2.",
    ]


@pytest.mark.parametrize("form", ["text", "json"])
def test_the_public_form_names_no_rival_and_no_conflict(capsys, form):
    assert main(["explain", "market.json", "--student", "s2", "--public", "--format", form]) == 0
    out = capsys.readouterr().out
    assert "ranked higher" in out
    assert "s1" not in out
    assert "conflict" not in out


@pytest.mark.parametrize(
    ("more", "code"),
    [([], "unstable"), (["--by-hand", "s2"], "staff"), (["--method", "greedy-maximum"], "objective")],
)
def test_an_allocation_is_explained_by_what_made_it(capsys, more, code):
    assert main(["explain", "market.json", "edited.csv", "--format", "json", *more]) == 0
    assert [why["code"] for why in json.loads(capsys.readouterr().out)["s1"]] == [code]


def test_tables_lend_their_names(capsys, folder):
    (folder / "people.csv").write_text("id,name,choice 1\ns1,Ada,a1\ns2,Ben,a1\n")
    (folder / "staff.csv").write_text("id,name,choice 1,choice 2\na1,Kim,s1,s2\n")
    tables = ["--table", "students=people.csv", "--table", "advisors=staff.csv"]
    assert main(["explain", *tables, "edited.csv"]) == 0
    assert "Kim [a1] filled and took someone ranked lower than Ada [s1]" in capsys.readouterr().out


def test_an_unknown_student_is_bad_input(capsys):
    assert main(["explain", "market.json", "--student", "s9"]) == 2
    assert "no student 's9'" in capsys.readouterr().err
