import pytest

import algorithms
from matchsite.tables.dataset import Preference, Role
from matchsite.tables.markets import from_market, to_market
from matchsite.tables.schema import table_for_filename, tables_for
from tests.tables.reading import problems, read

ALL = {table.name: table.example for table in tables_for("affiliates")}
PEOPLE = {name: ALL[name] for name in ("students", "employers")}
MARKET = {
    "kind": "affiliates",
    "students": {
        "s1": {"capacity": 2, "home": "e1", "likes": ["e1", "e2"], "endorsed": ["e1", "e2"]},
        "s2": {"capacity": 1, "home": "e2", "likes": ["e1"], "endorsed": ["e1"]},
        "s3": {"capacity": 1, "likes": ["e1", "e2"]},
    },
    "employers": {"e1": {"capacity": 2, "wants": ["s1", "s2"]}, "e2": {"capacity": 2, "wants": ["s1", "s3"]}},
    "conflicts": [["s3", "e1"]],
    "pinned": [["s2", "e1"]],
}


@pytest.mark.parametrize("left_out", [("likes", "wants"), ("likes-grid", "wants-grid")])
def test_the_examples_give_the_market_and_fill_every_seat(left_out):
    dataset = read(**{name: text for name, text in ALL.items() if name not in left_out})
    assert (to_market(dataset), dataset.notes) == ((MARKET, []), [])
    assert algorithms.solve(MARKET).size == 4


def test_the_peoples_tables_can_hold_everything():
    dataset = read(
        applicants="id,capacity,home,likes,endorsed\ns1,2,e1,e1; e2,e1;e2\ns2,1,e2,e1;,e1\ns3,1,,e1;e2,\n",
        institutions="id,capacity,wants\ne1,2,s1;s2\ne2,2,s1;s3\n",
        conflicts=ALL["conflicts"],
        pinned="student,employer\ns2,e1\n",
    )
    assert (to_market(dataset), dataset.notes) == ((MARKET, []), [])
    assert table_for_filename("Institutions.csv") == "institutions"


@pytest.mark.parametrize(
    "table",
    [
        {"wants": "id,choice 1,choice 2\ne1,s1,s3\ne2,,\n"},
        {"wants": "applicant,institution\ns1,e1\ns3,e1\n,e2\n"},
        {"wants": "employer,student,tick\ne1,s1,yes\ne1,s2,no\ne1,s3,x\ne2,s1,\n"},
        {"employer_rankings": "id,choice,rank\ne1,s1,1\ne1,s3,2\ne2,,\n"},
        {"wants_grid": "applicant,e1,e2\ns1,✓,\ns2,no,\ns3,TRUE,\n"},
        {"employer_ratings": "student,e1,e2\ns1,3,0\ns2,0,0\ns3,0.5,0\n"},
    ],
)
def test_every_shape_gives_one_tier(table):
    dataset = read(**PEOPLE, **table)
    assert dataset.rankings[Role.EMPLOYER, Role.STUDENT] == {
        "e1": Preference([["s1", "s3"]], exhaustive=True),
        "e2": Preference([], exhaustive=True),
    }
    market, notes = to_market(dataset)
    assert market["employers"]["e2"]["wants"] == []
    assert '1 institution ("e2") ticked nobody.' in notes


def test_a_market_comes_back_unchanged():
    market = MARKET | {"weight": 0.25}
    assert to_market(from_market(market))[0] == market


def test_endorsements_alone_may_refer_to_a_programme_and_lapse_with_the_home():
    known = from_market(MARKET)
    assert read(known=known, endorsements="applicant,institution\ns1,e2\ns2,\n").endorsed == {
        "s1": ["e2"],
        "s2": [],
    }
    known.records[Role.STUDENT]["s2"].values["home"] = None
    market, notes = to_market(known)
    assert "endorsed" not in market["students"]["s2"]
    assert notes == ['The endorsements of 1 student ("s2") with no home institution do not count.']


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"students": "id,home\ns1,e11\n"}, 'row 2: unknown employer "e11"; did you mean "e1"'),
        ({"students": "id,like\ns1,e1\n"}, 'the column "likes" is missing; if "like" is meant'),
        ({"students": "id,likes\ns1,e1\n", "likes": "id,likes\ns1,e2\n"}, "already has preferences"),
        ({"endorsements": "id,endorsed\ns3,e1\n"}, 'row 2: "s3" is endorsed, but has no institution'),
        ({"endorsements": "id,endorsed\ns9,e1\n"}, 'row 2: unknown student "s9"'),
        ({"likes": ALL["likes-grid"]}, 'a grid of ticks is the table "likes-grid"'),
        ({"likes-grid": "id,e1\ns1,maybe\n"}, 'row 2: under employer e1, the tick "maybe" is not understood'),
        (
            {"employers": "id\n1\n2\n", "students": "id\ns1\n", "likes": "id,1,2\ns1,1,\n"},
            "numbers as headings",
        ),
    ],
)
def test_a_fault_is_named_with_its_row(tables, cause):
    (problem,) = problems(**PEOPLE | tables)
    assert cause in problem
