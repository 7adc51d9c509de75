import pytest

from algorithms import MarketError, generate, solve, verify
from algorithms.selection import coadvisor_market, hiring_market, rematching_market
from tests.algorithms.plain_selection import Phase, small_selection
from tests.sampling import seeds

STUDENTS = {
    "ada": {"fields": ["x", "y"], "advisor": "kim", "advisor_country": "DE"},
    "ben": {"fields": ["y"], "ranking": ["c3"], "advisor": "c3"},
}
COADVISORS = {
    "c1": {"fields": ["x", "y"], "capacity": 1, "person": "kim", "ranking": []},
    "c2": {"fields": ["x"], "capacity": 2, "country": "de", "ranking": ["ben"]},
    "c3": {"fields": ["y"], "capacity": 1, "country": None, "ranking": None},
}
SELECTION = {
    "kind": "selection",
    "students": {name: {"ranking": ["a", "b"]} for name in "stu"},
    "advisors": {"a": {"scores": {"s": 1, "t": 2, "u": 3}}, "b": {"scores": {"s": 1, "t": 2}}},
}


def test_the_hiring_market_has_the_phases_own_preferences():
    for seed in seeds(30):
        market = small_selection(seed, ties=False)
        market["rules"]["hiring_tries"] = 1
        result = solve(hiring_market(market), seed=seed)
        assert set(map(tuple, result.matches)) == Phase(market, "hiring").solve(seed)[0]
        assert verify(
            market, solve(hiring_market(market), "supervisor-optimal").matches, method="hiring"
        ).stable


def test_overlap_fills_in_and_own_advisors_and_countries_are_ruled_out():
    market = coadvisor_market(STUDENTS, COADVISORS, conflicts=[("ben", "c1"), ("ben", "c3")])
    assert market["students"] == {"ada": {"ranking": ["c1", ["c2", "c3"]]}, "ben": {"ranking": ["c3"]}}
    assert market["advisors"] == {
        "c1": {"capacity": 1, "ranking": ["ada", "ben"]},
        "c2": {"capacity": 2, "ranking": ["ben"]},
        "c3": {"capacity": 1, "ranking": [["ada", "ben"]]},
    }
    assert sorted(market["conflicts"]) == [["ada", "c1"], ["ada", "c2"], ["ben", "c1"], ["ben", "c3"]]
    assert solve(market).matches == [["ada", "c3"]]


@pytest.mark.parametrize(
    ("students", "coadvisors"), [({}, {}), ({}, {"c": {}}), ({"s": {"advisor": "a"}}, {})]
)
def test_a_side_of_the_coadvisor_market_may_be_empty(students, coadvisors):
    assert solve(coadvisor_market(students, coadvisors)).unmatched == list(students)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"pinned": [["ada", "c1"]]}, "own advisor"),
        ({"pinned": [["ada", "c2"]]}, r"same country as the advisor \(DE\)"),
        ({"pinned": [["ada", "c9"]]}, "unknown coadvisor 'c9'"),
        ({"students": {"ben": {}}}, r"students\['ben'\].advisor: is missing"),
        ({"coadvisors": {"c3": {"country": 49}}}, "country: must be a string"),
        ({"coadvisors": {"c3": {"ranking": ["zoe"]}}}, r"coadvisors\['c3'\].ranking: unknown student 'zoe'"),
    ],
)
def test_bad_coadvisor_input_is_refused(change, message):
    with pytest.raises(MarketError, match=message):
        coadvisor_market(**{"students": STUDENTS, "coadvisors": COADVISORS, **change})


def test_held_offers_never_move_and_declined_ones_are_not_repeated():
    assert solve(rematching_market(SELECTION, held=[["u", "a"]], declined=[["s", "b"]])).matches == [
        ["t", "b"],
        ["u", "a"],
    ]


def test_a_held_offer_overrides_capacity_conflicts_and_older_pins():
    students = {**SELECTION["students"], "u": {"ranking": [["a", "b"]]}}
    market = {
        **SELECTION,
        "students": students,
        "conflicts": [["u", "b"]],
        "pinned": [["t", "a"], ["s", "a"]],
    }
    again = rematching_market(market, held=[["t", "b"], ["u", "b"]], declined=[["s", "a"]])
    assert (again["advisors"]["b"]["capacity"], again["students"]["u"]) == (2, {"ranking": ["b"]})
    assert solve(again).matches == [["t", "b"], ["u", "b"]]


def test_rematching_refills_declined_seats():
    market = generate("selection", 200)
    offers = solve(market, "hiring").matches
    matches = solve(rematching_market(market, held=offers[10:], declined=offers[:10])).matches
    assert [offer for offer in offers if offer in matches] == offers[10:]
    assert len(matches) >= len(offers) - 1


def test_bad_rematching_input_is_refused():
    with pytest.raises(MarketError, match="holds offers from both 'a' and 'b'"):
        rematching_market(SELECTION, held=[["s", "a"], ["s", "b"]])
    with pytest.raises(MarketError, match=r"declined\[0\]: unknown student 'x'"):
        rematching_market(SELECTION, declined=[["x", "a"]])
    with pytest.raises(MarketError, match="must be 'selection'"):
        hiring_market(generate("two-sided", 3))
