import pytest

import algorithms
from matchsite.tables.dataset import Unranked
from matchsite.tables.markets import from_market, to_market
from matchsite.tables.schema import tables_for
from tests.tables.reading import problems, read

ALL = {table.name: table.example for table in tables_for("three-sided")}
PEOPLE = {name: ALL[name] for name in ("students", "advisors", "coadvisors")}
MARKET = {
    "kind": "three-sided",
    "students": {
        "s1": {"advisors": ["a1", "a2"], "coadvisors": ["c2", "c1"]},
        "s2": {"advisors": ["a1"], "coadvisors": ["c1"]},
        "s3": {"advisors": ["a2", "a1"], "coadvisors": ["c1", "c2"]},
    },
    "advisors": {
        "a1": {"capacity": 2, "country": "IT", "ranking": ["s2", "s1", "s3"]},
        "a2": {"capacity": 1, "country": "CZ", "ranking": ["s1", "s3"]},
    },
    "coadvisors": {
        "c1": {"capacity": 2, "country": "DE", "ranking": ["s2", "s1", "s3"]},
        "c2": {"capacity": 1, "country": "GB", "ranking": ["s1", "s3"]},
    },
    "conflicts": [["s3", "a1"], ["s3", "c2"]],
    "pinned": [["s2", "a1", "c1"]],
    "incompatible": [["a2", "c2"]],
}


@pytest.mark.parametrize("left_out", ["rankings", "ratings"])
def test_the_examples_give_the_market(left_out):
    dataset = read(**{name: text for name, text in ALL.items() if not name.endswith(left_out)})
    market, notes = to_market(dataset)
    assert (market, dataset.notes) == (MARKET, [])
    assert ["different countries is off" in note for note in notes] == [True]
    dataset.settings["different_countries"] = True
    assert to_market(dataset) == (MARKET | {"different_countries": True}, [])


def test_the_examples_place_everyone():
    assert algorithms.solve(MARKET).matches == [["s1", "a1", "c2"], ["s2", "a1", "c1"], ["s3", "a2", "c1"]]


def test_a_market_comes_back_unchanged():
    market = MARKET | {"different_countries": True}
    assert to_market(from_market(market))[0] == market
    with pytest.raises(algorithms.MarketError, match='"Atlantis" is not a known country'):
        from_market(
            {
                "kind": "three-sided",
                "students": {},
                "advisors": {"a": {"country": "Atlantis"}},
                "coadvisors": {},
            }
        )


def test_unranked_applicants_are_those_of_each_side():
    dataset = read(
        students="id,advisors,co-advisors\ns1,a1,c1\ns2,a1,\ns3,,c1\n",
        advisor_rankings="id,choices\na1,s1\n",
        coadvisor_rankings="id,choices\nc1,s1\n",
    )
    market, notes = to_market(dataset, Unranked.LAST)
    assert market["advisors"]["a1"]["ranking"] == ["s1", "s2"]
    assert market["coadvisors"]["c1"]["ranking"] == ["s1", "s3"]
    assert '1 student ("s2") made no choices of co-advisors.' in notes


def test_one_address_is_one_person_for_pairs_and_conflicts():
    tables = PEOPLE | {"coadvisors": "id,email\nc1,DANA@example.org\nc2,\na2,other@example.org\n"}
    market, notes = to_market(read(**tables, conflicts="student,advisor,co-advisor\ns1,a1,c2\ns2,,c1\n"))
    assert market["incompatible"] == [["a1", "c1"]]
    assert sorted(market["conflicts"]) == [
        ["s1", "a1"],
        ["s1", "c1"],
        ["s1", "c2"],
        ["s2", "a1"],
        ["s2", "c1"],
    ]
    assert any('differ in name or address: "a2"' in note for note in notes)


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        (
            {"conflicts": "student,supervisor\ns1,c11\n"},
            'row 2: unknown advisor or co-advisor "c11"; did you mean "c1"',
        ),
        ({"conflicts": "student,supervisor\ns1,\n"}, "row 2: the supervisor is blank"),
        ({"pinned": "student,advisor\ns1,a1\n"}, 'row 1: the column "coadvisor" is missing'),
        ({"pinned": "student,advisor,coadvisor\ns1,a1,\n"}, "row 2: the coadvisor is blank"),
        ({"pinned": "student,advisor,coadvisor\ns1,a1,c2\ns2,a1,c2\n"}, 'row 3: coadvisor "c2" has 2 pins'),
        ({"pinned": ALL["pinned"], "conflicts": "student,partner\ns2,c1\n"}, "both pinned and in conflict"),
        ({"pinned": ALL["pinned"], "incompatible": "coadvisor,advisor\nc1,a1\n"}, "who are incompatible"),
        ({"pinned": ALL["pinned"], "coadvisors": "id,email\nc1,dana@example.org\n"}, "who are one person"),
        ({"incompatible": "advisor,coadvisor\nc1,c2\n"}, 'row 2: unknown advisor "c1"'),
    ],
)
def test_a_fault_is_named_with_its_row(tables, cause):
    (problem,) = problems(**PEOPLE | tables)
    assert cause in problem
