import pytest

import algorithms
from matchsite.tables.dataset import Preference, Role, Unranked
from matchsite.tables.markets import from_market, to_market
from matchsite.tables.schema import KINDS
from tests.tables.reading import ADVISORS, PROJECTS, read

TWO_SIDED = {
    "advisors": ADVISORS,
    "student_rankings": "id,choices\ns1,a1\ns2,a1;a2\ns3,a1\ns4,\n",
    "advisor_rankings": "id,choices\na1,s2\na2,\n",
}
PROJECT_ROUND = {
    "projects": PROJECTS,
    "student_rankings": "id,choices\ns1,p1;p2\ns2,p1\ns3,p2\ns4,p3\n",
    "lecturer_rankings": "id,choices\nl1,s2\n",
}


def test_tables_become_a_literal_market_with_notes():
    market, notes = to_market(read(**TWO_SIDED, conflicts="student,advisor\ns1,a1\n"))
    assert market == {
        "kind": "two-sided",
        "students": {
            "s1": {"ranking": ["a1"]},
            "s2": {"ranking": ["a1", "a2"]},
            "s3": {"ranking": ["a1"]},
            "s4": {"ranking": []},
        },
        "advisors": {"a1": {"capacity": 1, "ranking": ["s2"]}, "a2": {"capacity": 2}, "a3": {"capacity": 0}},
        "conflicts": [["s1", "a1"]],
    }
    assert notes == [
        '1 student ("s4") made no choices.',
        '2 advisors ("a2", "a3") ranked nobody, which counts as indifferent among students.',
        '1 advisor ("a1") ranked only some of their applicants; the others are refused.',
    ]


@pytest.mark.parametrize(
    ("tables", "unranked", "ranking"),
    [
        (TWO_SIDED, None, ["s2"]),
        (TWO_SIDED, Unranked.LAST, ["s2", ["s1", "s3"]]),
        (PROJECT_ROUND, None, ["s2", ["s1", "s3"]]),
        (PROJECT_ROUND, Unranked.REFUSED, ["s2"]),
    ],
)
def test_unranked_applicants_come_last_or_are_refused(tables, unranked, ranking):
    market, _ = to_market(read(**tables), unranked)
    supervisor = market["advisors"]["a1"] if "advisors" in market else market["lecturers"]["l1"]
    assert supervisor["ranking"] == ranking


def test_a_rating_of_zero_refuses_whatever_the_setting():
    dataset = read(student_ratings="id,a1\ns1,1\ns2,1\n", advisor_ratings="id,a1\ns1,0\ns2,3\n")
    assert to_market(dataset, Unranked.LAST)[0]["advisors"] == {"a1": {"ranking": ["s2"]}}


MARKET = {
    "kind": "projects",
    "students": {"s1": {"ranking": [["p1", "p2"]]}, "s2": {"ranking": []}},
    "projects": {"p1": {"lecturer": "l1", "capacity": 0, "closable": False}, "p2": {"lecturer": "l2"}},
    "lecturers": {"l1": {"ranking": []}, "l2": {"target": 1}},
    "pinned": [["s2", "p2"]],
}


@pytest.mark.parametrize("unranked", Unranked)
def test_a_market_comes_back_unchanged(unranked):
    for market in (MARKET, *(algorithms.generate(kind, 40, seed=3) for kind in KINDS)):
        assert to_market(from_market(market), unranked)[0] == market


def test_a_market_overwrites_all_that_a_market_can_say_but_not_names():
    dataset = from_market(MARKET)
    assert dataset.records[Role.LECTURER]["l2"].values == {"capacity": None, "minimum": None, "target": 1}
    assert dataset.rankings[Role.LECTURER, Role.STUDENT] == {
        "l1": Preference([], exhaustive=True),
        "l2": Preference([], exhaustive=False),
    }
    assert dataset.conflicts == []


@pytest.mark.parametrize(
    ("advisors", "message"),
    [
        ({"a1": {"ranking": ["nobody"]}}, "nobody"),
        ({"a1": {"capacity": 10**9 + 1}}, "more than 1,000,000,000"),
        ({"a" * 201: {}}, "longer than 200"),
        ({"a\0": {}}, "control character"),
    ],
)
def test_a_market_that_cannot_be_stored_is_refused(advisors, message):
    with pytest.raises(algorithms.MarketError, match=message):
        from_market({"kind": "two-sided", "students": {}, "advisors": advisors})
