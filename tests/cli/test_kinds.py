import csv
import io
import json

import pytest

from matchsite.cli.main import main
from matchsite.tables.schema import tables_for

NONE_STABLE = {
    "kind": "three-sided",
    "students": {
        "s1": {"advisors": ["a1"], "coadvisors": ["c1"]},
        "s2": {"advisors": ["a1", "a2"], "coadvisors": ["c2", "c1"]},
    },
    "advisors": {"a1": {"ranking": ["s1", "s2"]}, "a2": {"ranking": ["s2"]}},
    "coadvisors": {"c1": {"ranking": ["s2", "s1"]}, "c2": {"ranking": ["s2"]}},
    "incompatible": [["a2", "c2"]],
}


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


def write_examples(folder, kind):
    for table in tables_for(kind):
        if not table.name.endswith(("ratings", "grid")):
            (folder / f"{table.name}.csv").write_text(table.example)


@pytest.mark.parametrize("form", ["csv", "json"])
@pytest.mark.parametrize(
    ("kind", "headings", "word"),
    [
        ("three-sided", "student,advisor,coadvisor,", "triple"),
        ("chain", "student,side 2,side 3,", "chain"),
        ("affiliates", "student,employer,", "tuple"),
    ],
)
def test_a_generated_market_is_solved_and_verified(tmp_path, command, kind, headings, word, form):
    (tmp_path / "market.json").write_text(command(f"generate {kind} --students 30")[1])
    status, out, err = command(f"solve market.json --format {form}")
    assert (status, f"Stable: no blocking {word}." in err) == (0, True)
    assert out.startswith(headings if form == "csv" else "{")
    (tmp_path / f"result.{form}").write_text(out)
    assert command(f"verify market.json result.{form}")[0] == 0
    (tmp_path / "empty.json").write_text("[]")
    status, out, _ = command("verify market.json empty.json")
    assert (status, f"blocking {word}" in out) == (1, True)


def test_no_stable_matching_exits_3_and_still_prints_a_valid_one(tmp_path, command):
    (tmp_path / "market.json").write_text(json.dumps(NONE_STABLE))
    status, out, err = command("solve market.json")
    assert (status, "impossible" in err) == (3, True)
    (tmp_path / "result.csv").write_text(out)
    status, out, _ = command("verify market.json result.csv")
    assert (status, out.splitlines()[0]) == (1, "Valid, but not stable: 1 blocking triple.")


def test_a_chain_says_who_gave_each_rank(tmp_path, command):
    sides = [
        {"x": {"next": ["y"]}},
        {"y": {"previous": ["x"], "next": ["closed", "z"]}},
        {"closed": {"previous": []}, "z": {"previous": ["y"]}},
    ]
    (tmp_path / "market.json").write_text(json.dumps({"kind": "chain", "sides": sides}))
    (row,) = csv.DictReader(io.StringIO(command("solve market.json")[1]))
    assert (row["side 3"], row["side 2 rank of side 3"], row["side 3 rank of side 2"]) == ("z", "2", "1")


def test_half_a_triple_is_refused(tmp_path, command):
    (tmp_path / "market.json").write_text(json.dumps(NONE_STABLE))
    (tmp_path / "result.csv").write_text("student,advisor,co-advisor\ns1,a1,\n")
    status, _, err = command("verify market.json result.csv")
    assert (status, err) == (
        2,
        'result.csv, row 2: "co-advisor" is blank, but a match has one of each side\n',
    )


def test_the_country_rule_is_off_until_asked_for(tmp_path, command):
    (tmp_path / "students.csv").write_text("id,advisors,coadvisors\ns1,a1,c1;c2\n")
    (tmp_path / "advisors.csv").write_text("id,country\na1,Germany\n")
    (tmp_path / "coadvisors.csv").write_text("id,name,country\nc1,Hana,de\nc2,Ivo,UK\n")
    for flag, expected in (("", ("Hana", "1", True)), ("--different-countries", ("Ivo", "2", False))):
        _, out, err = command(f"solve . {flag}")
        (row,) = csv.DictReader(io.StringIO(out))
        assert (
            row["coadvisor name"],
            row["student rank of coadvisor"],
            "countries is off" in err,
        ) == expected


def test_the_weight_decides_what_blocks(tmp_path, command):
    (tmp_path / "applicants.csv").write_text("id,home,likes,endorsed\na1,e1,e1;e2,e1;e2\na2,e1,e1,e1\n")
    (tmp_path / "institutions.csv").write_text("id,wants\ne1,a1;a2\ne2,a1\n")
    (tmp_path / "result.json").write_text('[["a1", "e1"]]')
    assert [command(f"verify . result.json --weight {w}")[0] for w in ("0", "0.5", "2", "nan")] == [
        0,
        1,
        2,
        2,
    ]


@pytest.mark.parametrize(
    ("kind", "option"), [("affiliates", "--different-countries"), ("three-sided", "--weight 1")]
)
def test_a_setting_of_another_kind_is_refused(tmp_path, command, kind, option):
    write_examples(tmp_path, kind)
    assert command("solve .")[0] == 0
    status, out, err = command(f"solve . {option}")
    assert (status, out, f"{option.split()[0]} is for" in err) == (2, "", True)
