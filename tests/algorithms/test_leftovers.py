from collections import Counter

import pytest

from algorithms import describe, solve, verify
from tests.algorithms.small_markets import KINDS, small_market
from tests.sampling import seeds

MARKET = {
    "kind": "two-sided",
    "students": {"first": {"ranking": ["a"]}, "unlucky": {"ranking": ["a"]}, "silent": {"ranking": []}},
    "advisors": {"a": {"ranking": ["first", "unlucky"]}, "b": {}},
}


@pytest.mark.parametrize("seed", range(5))
def test_those_who_sent_no_ranking_come_first(seed):
    result = solve(MARKET, seed=seed, leftovers=True)
    assert (result.matches, result.leftovers) == ([["first", "a"]], [["silent", "b"]])
    outcome = describe(MARKET, result.matches, leftovers=result.leftovers)
    assert (outcome.placed, [each.student for each in outcome.placements if each.leftover]) == (2, ["silent"])


def test_a_leftover_seat_must_keep_the_capacity():
    verdict = verify(MARKET, [["first", "a"]], leftovers=[["silent", "a"]])
    assert [fault.code for fault in verdict.faults] == ["over-capacity"]


@pytest.mark.parametrize("kind", KINDS)
def test_nobody_moves_and_no_usable_seat_stays_free(kind):
    given = 0
    for seed in seeds(300):
        market = small_market(kind, seed)
        result = solve(market, leftovers=True)
        assert result.matches == solve(market).matches
        seated = Counter(student for student, _ in result.leftovers)
        assert set(seated) <= set(result.unmatched)
        assert set(seated.values()) <= {1}
        given += len(seated)
        places = market.get("projects") or market.get("advisors", {})
        for student in set(result.unmatched) - set(seated):
            if not market["students"][student].get("ranking"):
                for place in (key for key, entry in places.items() if not entry.get("closable")):
                    assert not verify(
                        market, result.matches, leftovers=[*result.leftovers, [student, place]]
                    ).valid
    assert given > 20
