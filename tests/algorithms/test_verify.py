import json

import pytest

from algorithms import MarketError, verify
from tests.algorithms.brute_force import stability
from tests.algorithms.small_markets import KINDS, any_matching, as_set, small_market
from tests.sampling import seeds

MARKET = {
    "kind": "projects",
    "students": {"s1": {"ranking": ["p1", "p2"]}, "s2": {"ranking": ["p1", "p2"]}, "s3": {"ranking": ["p1"]}},
    "projects": {"p1": {"lecturer": "l1"}, "p2": {"lecturer": "l1"}, "p3": {"lecturer": "l2"}},
    "lecturers": {"l1": {"capacity": 1, "ranking": ["s1", "s2"]}, "l2": {}},
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_checker_agrees_with_the_definitions_on_any_matching(kind):
    seen = set()
    for seed in seeds(80):
        market = small_market(kind, seed, minimums=seed % 3 == 0)
        valid = sorted(stability.valid_matchings(market), key=sorted)
        for matching in [any_matching(market, seed), *valid[:: max(1, len(valid) // 4)]]:
            verdict = verify(market, sorted(matching))
            blocking = stability.blocking_pairs(market, matching)
            assert verdict.valid == stability.is_valid(market, matching), (market, matching)
            assert as_set(verdict.blocking) == blocking, (market, matching)
            assert verdict.stable == (verdict.valid and not blocking)
            seen.add((verdict.valid, bool(blocking)))
    assert len(seen) == 4


@pytest.mark.parametrize(
    ("extra", "matches", "code", "people", "words"),
    [
        ({}, [["s9", "p1"]], "unknown", ("s9", "p1"), "no student 's9'"),
        ({}, [["s1", "l1"]], "unknown", ("s1", "l1"), "no project 'l1'"),
        ({}, [["s1", "p1"]] * 3, "repeated", ("s1", "p1"), "more than once"),
        ({}, [["s1", "p3"]], "unacceptable", ("s1", "p3"), "s1 did not list p3"),
        ({}, [["s3", "p1"]], "unacceptable", ("s3", "p1"), "l1, the lecturer of p1, did not list s3"),
        ({"conflicts": [["s1", "p1"]]}, [["s1", "p1"]], "conflict", ("s1", "p1"), "have a conflict"),
        ({}, [["s1", "p1"], ["s2", "p2"]], "over-capacity", ("l1",), "2 matches but a capacity of 1"),
        ({"pinned": [["s3", "p3"]]}, [], "pin-missing", ("s3", "p3"), "s3 is pinned to p3"),
    ],
)
def test_each_fault_is_named_once(extra, matches, code, people, words):
    verdict = verify(MARKET | extra, matches)
    [fault] = verdict.faults
    assert (fault.code, fault.people, verdict.valid, verdict.stable) == (code, people, False, False)
    assert words in fault.message
    assert json.loads(json.dumps(verdict.to_dict())) == verdict.to_dict()


def test_a_student_can_block_by_moving_within_a_full_lecturer():
    assert verify(MARKET, [["s1", "p2"]]).blocking == [["s1", "p1"]]


@pytest.mark.parametrize("matches", [None, "s1", {"s1": "p1"}, ["s1"], [["s1"]], [["s1", None]]])
def test_matches_of_the_wrong_shape_are_bad_input(matches):
    with pytest.raises(MarketError, match=r"^matches"):
        verify(MARKET, matches)


def test_require_and_avoid_are_reported_apart_from_stability():
    market = {
        "kind": "two-sided",
        "students": {"s1": {"ranking": ["a1", "a2"]}, "s2": {"ranking": ["a2", "a1"]}},
        "advisors": {"a1": {"ranking": ["s2", "s1"]}, "a2": {"ranking": ["s1", "s2"]}},
        "require": [["s1", "a2"]],
        "avoid": [["s2", "a2"]],
    }
    verdict = verify(market, [["s1", "a1"], ["s2", "a2"]])
    assert verdict.stable
    assert [(each.code, each.people) for each in verdict.unmet] == [
        ("require", ("s1", "a2")),
        ("avoid", ("s2", "a2")),
    ]
    assert verify(market, [["s1", "a2"], ["s2", "a1"]]).unmet == []
