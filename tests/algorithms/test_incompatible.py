import subprocess
import sys
from collections import Counter
from random import Random

import pytest

from algorithms import MarketError, generate, solve
from algorithms.selection import hiring_market, joint_market
from tests.algorithms.brute_force import chains as brute_force
from tests.algorithms.test_chains import example, reordered, small_market
from tests.sampling import seeds


def near_impossible(seed):
    """The smallest market with no stable matching, with one more student and some noise."""
    rng, market = Random(seed), example("none-stable")
    market["students"]["s3"] = {
        "advisors": rng.sample(["a1", "a2"], 1),
        "coadvisors": rng.sample(["c1", "c2"], 2),
    }
    for entry in (*market["advisors"].values(), *market["coadvisors"].values()):
        order = entry["ranking"]
        order.insert(rng.choice((0, 1, 2, 2, 2)), "s3")
        if rng.random() < 0.2:
            order[-2:] = [order[-2:]]
    return market


def test_the_search_finds_the_fewest_blocking_triples_and_then_the_most_matches():
    markets = [small_market(n, ties=0.3 * (n % 2), rules=True, extras=n % 3 == 0) for n in seeds(20)]
    statuses = Counter()
    for market in (*markets, *map(near_impossible, seeds(30))):
        triples = brute_force.acceptable(market)
        scores = {
            tuple(matches): (len(brute_force.blocking(market, matches, triples)), -len(matches))
            for matches in brute_force.matchings(market)
        }
        result, best = solve(market), min(scores.values())
        assert scores[tuple(map(tuple, result.matches))] == best == (len(result.blocking), -result.size)
        assert (result.status, result.bound) == (
            ("impossible", None) if best[0] else ("complete", result.size)
        )
        assert tuple(map(tuple, solve(market, "single-pass", first="coadvisors").matches)) in scores
        assert sorted(solve(reordered(market)).matches) == sorted(result.matches)
        statuses[result.status] += 1
    assert statuses["impossible"] > 5


def test_the_note_on_an_impossible_market_names_the_people():
    result = solve(example("none-stable"))
    assert result.notes[0].startswith("No stable matching exists")
    assert all(name in result.notes[0] for name in result.blocking[0])


@pytest.mark.parametrize(
    "stop", [{"time_limit": 0}, {"progress": lambda progress: progress.bound is not None}]
)
def test_a_search_cut_short_keeps_the_rule_and_says_so(stop):
    market = generate("three-sided", 200, countries=3)
    result = solve(market, **stop)
    assert (result.status, "best found" in result.notes[0]) == ("best-found", True)
    assert 0 < result.size <= result.bound
    assert all(brute_force.compatible(market, *match[1:]) for match in result.matches)


def test_the_solver_is_loaded_only_for_a_search():
    code = (
        "import sys, algorithms as a; a.solve(a.generate('three-sided', 9)); print('ortools' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_a_joint_market_keeps_hirings_lists_and_both_rules():
    selection = {
        "kind": "selection",
        "students": {name: {"fields": ["vision"], "ranking": ["a1", "a2"]} for name in ("s1", "s2")},
        "advisors": {name: {"hires": 1, "scores": {"s1": 1, "s2": 2}} for name in ("a1", "a2")},
        "conflicts": [["s2", "a1"]],
    }
    coadvisors = {
        "twin": {"fields": ["vision"], "person": "ada"},
        "near": {"fields": ["vision"], "country": "de"},
        "far": {"country": "IT"},
    }
    advisors = {"a1": {"country": "DE", "person": "ada"}, "a2": {"country": "FR"}}
    market = joint_market(selection, {}, coadvisors, advisors=advisors)
    assert market["advisors"]["a1"] == {**hiring_market(selection)["advisors"]["a1"], "country": "DE"}
    assert market["students"]["s1"]["coadvisors"] == [["near", "twin"], "far"]
    assert solve(market).matches == [["s1", "a1", "far"], ["s2", "a2", "near"]]

    pinning = {**selection, "conflicts": [], "pinned": [["s2", "a1"]]}
    assert ["s2", "a1", "far"] in solve(joint_market(pinning, {}, coadvisors, advisors=advisors)).matches
    with pytest.raises(MarketError, match="are in the same country"):
        joint_market(selection, {}, coadvisors, advisors=advisors, pinned=[["s1", "a1", "near"]])
    with pytest.raises(MarketError, match="the selection has no student 's9'"):
        joint_market(selection, {"s9": {}}, coadvisors)


def test_pruning_changes_no_answer_on_markets_beyond_brute_force(monkeypatch):
    markets = [small_market(seed, size=9, rules=True) for seed in range(25)]
    with_pruning = [(result.status, result.size) for result in map(solve, markets)]
    monkeypatch.setattr("algorithms.multi_sided.search.pruned", lambda candidates, _: candidates)
    assert [(result.status, result.size) for result in map(solve, markets)] == with_pruning
