import json

import pytest

from matchsite.cli.main import main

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
