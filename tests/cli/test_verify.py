import json

import pytest

import algorithms
from matchsite.cli.main import main
from matchsite.tables.results.reading import read_allocation

MARKET = {
    "kind": "two-sided",
    "students": {"s1": {"ranking": ["a1"]}, "s2": {"ranking": ["a1"]}},
    "advisors": {"a1": {"ranking": ["s1", "s2"]}},
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "market.json").write_text(json.dumps(MARKET))
    return tmp_path


@pytest.mark.parametrize(
    ("allocation", "status", "words"),
    [
        ("student,advisor\ns1,a1\ns2,\n", 0, "Valid and stable: 1 pair matched"),
        ('{"matches": [["s1", "a1"]], "stable": false}', 0, "Valid and stable"),
        ('[["s2", "a1"]]', 1, '1 blocking pair.\n  "s1" and "a1" would rather'),
        ("student;partner\ns1;a1\ns2;a1\n", 1, "Not valid: 1 fault."),
        ("student,advisor\ns9,a1\n", 1, "s9"),
        ("s1,a1\n", 2, 'row 1: the column "advisor" is missing'),
        ("student,advisor\n,a1\n", 2, "row 2: the student's id is blank"),
        ("[[1, 2]]", 2, "match 1 is not a list of ids"),
        ("{}", 2, '"matches"'),
    ],
)
def test_the_verdict_is_given_in_words_and_in_the_status(folder, capsys, allocation, status, words):
    (folder / "allocation").write_text(allocation)
    assert main(["verify", "market.json", "allocation"]) == status
    out, err = capsys.readouterr()
    assert words in (err if status == 2 else out)


def test_the_verdict_can_be_json(folder, capsys):
    (folder / "none.json").write_text("[]")
    assert main(["verify", "market.json", "--format", "json", "none.json"]) == 1
    assert json.loads(capsys.readouterr().out)["blocking"] == [["s1", "a1"], ["s2", "a1"]]


@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize("method", ["prescreening", "interviews", "hiring"])
def test_whatever_solve_prints_for_a_selection_verifies(folder, capsys, method, form):
    market = algorithms.generate("selection", 60, seed=2)
    (folder / "market.json").write_text(json.dumps(market))
    assert main(["solve", "market.json", "--method", method, "--format", form]) == 0
    out, err = capsys.readouterr()
    (folder / "allocation").write_text(out)
    result = algorithms.solve(market, method).to_dict()
    assert read_allocation("allocation", out.encode(), market).removed == result["removed"]
    assert "of 60 students" in err
    if method == "interviews":
        assert f"Removed {len(result['removed'])} students. Added {len(result['optional'])} optional" in err
    assert main(["verify", "market.json", "allocation"]) == 0
    assert f"Valid and stable: {result['size']} pairs" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("allocation", "options", "status", "words"),
    [
        ("student,advisor\ns2,a1\n", ["--method", "hiring"], 1, '"s1" and "a1" would rather'),
        ("student,advisor,status\ns2,a1,\ns1,,Removed\n", ["--method", "hiring"], 0, "Valid and stable"),
        ('{"method": "hiring", "matches": [["s2", "a1"]], "removed": ["s1"]}', [], 0, "Valid and stable"),
        ("[]", ["--kind", "selection"], 1, "checked as prescreening"),
        ("student,advisor,method\ns1,a1,hiring\ns2,,interviews\n", [], 2, "give --method"),
        ('{"method": "hiring", "matches": [], "removed": "s1"}', [], 2, '"removed" is not a list'),
        ('{"method": "hiring", "matches": [], "optional": ["s1"]}', [], 2, '"optional" is not a list'),
    ],
)
def test_a_selection_is_checked_by_its_phase(folder, capsys, allocation, options, status, words):
    (folder / "round").mkdir()
    (folder / "round/students.csv").write_text("id,choices\ns1,a1\ns2,a1\n")
    (folder / "round/scores.csv").write_text("advisor,student,score\na1,s1,1\na1,s2,2\n")
    (folder / "allocation").write_text(allocation)
    assert main(["verify", "round", "allocation", *options]) == status
    assert words in "".join(capsys.readouterr())
