import json
import random
from functools import cache
from pathlib import Path

import pytest

from algorithms import MarketError, methods_for, solve
from algorithms.fair import median
from algorithms.fair.methods import FAIR_METHODS
from tests.algorithms.brute_force import fairness, stability
from tests.algorithms.brute_force.fairness import opposed_market, score
from tests.sampling import seeds

CRITERIA = ["egalitarian", "min-regret", "regret-equal", "min-regret-sum"]
CRITERIA += ["sex-equal", "balanced", "rank-maximal", "generous"]
FAIR = [method.name for method in FAIR_METHODS]
EXAMPLES = [
    "cooper-2-1",
    "cooper-table-3-2",
    "cutoffs-3-1",
    "cutoffs-4-1",
    "keep-unmatched",
    "redi-current-pair",
]
SEEDS = 120


def as_set(matches):
    return frozenset(map(tuple, matches))


def matched(market, method, **options):
    result = solve(market, method, **options)
    assert (result.status, result.stable) == ("complete", True)
    return as_set(result.matches)


def example(name):
    found = json.loads((Path(__file__).parent / "examples" / f"{name}.json").read_text())
    return found["market"], found["expected"]


def with_conditions(market, stable, rng):
    likely = sorted({pair for matching in stable for pair in matching} | {("s0", "a0"), ("s1", "a1")})
    drawn = [list(pair) for pair in rng.sample(likely, min(len(likely), rng.randint(1, 4)))]
    required = rng.choice([0, 0, 1, 2])
    market = {**market, "require": drawn[:required], "avoid": drawn[required:]}
    return market, honouring(stable, as_set(market["require"]), as_set(market["avoid"]))


def honouring(stable, required, avoided):
    return [matching for matching in stable if required <= matching and not avoided & matching]


@cache
def cases():
    """Markets, with and without conditions, each with the stable matchings that it allows."""
    plain = [(market, fairness.stable_matchings(market)) for market in map(opposed_market, range(SEEDS))]
    return plain + [with_conditions(*case, random.Random(seed)) for seed, case in enumerate(plain)]


def possible():
    return [case for case in cases() if case[1]]


def blocks(count):
    """Two students and two advisors at odds, many times over: 2**count stable matchings."""
    market = {"kind": "two-sided", "students": {}, "advisors": {}}
    for i in range(2 * count):
        market["students"][f"s{i}"] = {"ranking": [f"a{i}", f"a{i ^ 1}"]}
        market["advisors"][f"a{i}"] = {"ranking": [f"s{i ^ 1}", f"s{i}"]}
    return market


def students_total(market, matching):
    return sum(fairness.ranks(market, matching)[0])


def test_the_random_markets_have_many_stable_matchings():
    counts = [len(stable) for _, stable in cases()[:SEEDS]]
    assert sum(count >= 5 for count in counts) > SEEDS / 3
    assert max(counts) > 100
    assert sum(not stable for _, stable in cases()) > 10


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples(name):
    market, expected = example(name)
    stable = list(map(as_set, expected["stable_matchings"]))
    listed = solve(market, "all").to_dict()
    assert (set(map(as_set, listed["matchings"])), listed["count"]) == (set(stable), len(stable))
    for method, optima in expected["optimal_indexes"].items():
        assert stable.index(matched(market, method)) in optima, method
    if "cutoffs" in expected:
        outcome = expected.get("with_cutoffs") or expected["stages"][-1]
        assert matched(market, "cutoffs", cutoffs=expected["cutoffs"]) == as_set(outcome)


def test_all_lists_each_stable_matching_once():
    for market, stable in cases():
        result = solve(market, "all")
        assert (set(map(as_set, result.matchings)), result.count) == (set(stable), len(stable))
        assert not result.truncated
        assert not stable or result.matchings[0] == result.matches


@pytest.mark.parametrize("method", CRITERIA)
def test_each_criterion_agrees_with_brute_force(method):
    for market, stable in possible():
        found = matched(market, method)
        assert found in stable
        assert score(method, market, found) == min(score(method, market, each) for each in stable)


def test_the_median_agrees_with_brute_force():
    for market, stable in possible():
        assert matched(market, "median") == fairness.median(market, stable)


def test_the_cheapest_regret_equal_agrees_with_brute_force():
    for market, stable in possible():
        scores = {m: (score("regret-equal", market, m), score("egalitarian", market, m)) for m in stable}
        assert scores[matched(market, "regret-equal", cheapest=True)] == min(scores.values())


def test_min_regret_is_the_supervisors_best_of_its_optima_by_either_measure():
    for market, stable in possible():
        last = {m: -students_total(market, m) for m in stable}
        assert matched(market, "min-regret") == min(
            stable, key=lambda m: (score("min-regret", market, m), last[m])
        )
        assert matched(market, "min-regret", count_unmatched=True) == min(
            stable, key=lambda m: (fairness.regret_with_unmatched(market, m), last[m])
        )


def test_each_side_gets_its_best_of_the_matchings_allowed():
    for market, stable in possible():
        in_order = sorted(stable, key=lambda m: students_total(market, m))
        assert matched(market, "student-optimal") == in_order[0]
        assert matched(market, "supervisor-optimal") == matched(market, "cutoffs") == in_order[-1]


def test_conditions_hold_for_students_with_several_seats():
    varied = 0
    for seed in seeds(4):
        rng = random.Random(seed)
        market = {"kind": "two-sided", "students": {}, "advisors": {}}
        for i in range(4):
            for side, own, other, sign in (("students", "s", "a", 1), ("advisors", "a", "s", -1)):
                order = sorted(range(4), key=lambda j: sign * (i ^ j) + 1.5 * rng.random())
                market[side][f"{own}{i}"] = {
                    "capacity": 1 + (i < 2 + seed % 3),
                    "ranking": [f"{other}{j}" for j in order],
                }
        every = stability.stable_matchings(market)
        varied += len(every) > 2
        for _ in range(8):
            asked, stable = with_conditions(market, every, rng)
            for method, best in (("student-optimal", min), ("supervisor-optimal", max)):
                if stable:
                    assert matched(asked, method) == best(stable, key=lambda m: students_total(market, m))
                else:
                    assert solve(asked, method).status == "impossible"
    assert varied > 2


def test_impossible_names_pairs_that_are_at_fault_and_no_others():
    for (_, every), (market, stable) in zip(cases()[:SEEDS], cases()[SEEDS:], strict=True):
        if stable:
            continue
        results = [solve(market, method) for method in ("student-optimal", "supervisor-optimal", *FAIR)]
        assert {(result.status, result.stable) for result in results} == {("impossible", True)}
        note = results[0].notes[0]
        required = {(s, a) for s, a in market["require"] if f"match {s} with {a}" in note}
        avoided = {(s, a) for s, a in market["avoid"] if f"keep {s} from {a}" in note}
        assert not honouring(every, required, avoided)
        for pair in required | avoided:
            if "all of these" in note:
                assert honouring(every, required - {pair}, avoided - {pair})
            else:
                assert not honouring(every, required & {pair}, avoided & {pair})


def test_cutoffs_agree_with_the_papers_stages():
    rng = random.Random(0)
    for market, _ in cases()[:SEEDS]:
        if "pinned" not in market:
            cutoffs = {s: rng.randint(1, 6) for s in market["students"]}
            assert matched(market, "cutoffs", cutoffs=cutoffs) == fairness.cutoff_stages(market, cutoffs)


def test_any_cutoffs_are_stable_and_a_matchings_own_ranks_give_it_back():
    rng = random.Random(0)
    for market, stable in possible():
        assert (
            matched(market, "cutoffs", cutoffs={s: rng.randint(1, 6) for s in market["students"]}) in stable
        )
        wanted = rng.choice(stable)
        own = {s: stability.student_rank(market, s, a) for s, a in wanted - stability.pairs(market, "pinned")}
        assert matched(market, "cutoffs", cutoffs=own) == wanted


@pytest.mark.parametrize("method", FAIR)
def test_ties_are_drawn_with_a_note_and_the_order_of_keys_is_irrelevant(method):
    noted = 0
    for seed in range(15):
        market = opposed_market(seed)
        for entry in (*market["students"].values(), *market["advisors"].values()):
            if seed % 2 and len(entry["ranking"]) > 2:
                entry["ranking"][:2] = [entry["ranking"][:2]]
        turned = {
            **market,
            **{side: dict(reversed(market[side].items())) for side in ("students", "advisors")},
        }
        assert matched(market, method, seed=seed) == matched(turned, method, seed=seed)
        noted += any("this draw only" in note for note in solve(market, method).notes)
    assert noted == 7


@pytest.mark.parametrize("method", FAIR)
def test_an_empty_market_and_one_with_a_billion_stable_matchings(method):
    assert matched(blocks(0), method) == set()
    assert len(matched(blocks(30), method)) == 60


def test_all_stops_at_its_limit_and_says_whether_there_are_more():
    result = solve(blocks(30), "all", limit=7)
    assert (result.count, result.truncated, len(set(map(as_set, result.matchings)))) == (7, True, 7)
    assert "there are more" in result.notes[0]
    assert not solve(blocks(3), "all", limit=8).truncated
    assert "count" not in solve(blocks(3), "median").to_dict()


@pytest.mark.parametrize("method", ["sex-equal", "balanced", "median", "all"])
def test_a_search_without_time_is_stable_and_honest(method):
    stopped = 0
    for market, stable in possible()[:60]:
        result = solve(market, method, time_limit=0)
        assert as_set(result.matches) in stable
        stopped += result.status == "best-found"
        if result.status == "complete":
            assert result.to_dict() == solve(market, method).to_dict()
        if method in CRITERIA:
            assert result.bound <= min(score(method, market, each) for each in stable)
    assert stopped


def test_a_median_too_large_to_count_is_called_an_estimate(monkeypatch):
    monkeypatch.setattr(median, "MOST_BYTES", 100)
    result = solve(example("cooper-2-1")[0], "median")
    assert (result.status, result.stable) == ("best-found", True)
    assert "too many" in result.notes[0]


@pytest.mark.parametrize("key", ["require", "avoid"])
def test_the_other_methods_refuse_conditions(key):
    for method in methods_for("two-sided"):
        if method.name not in ("student-optimal", "supervisor-optimal", *FAIR):
            with pytest.raises(MarketError, match=f"{key}: not supported by {method.name}"):
                solve({**blocks(1), key: [["s0", "a0"]]}, method.name)


def test_a_pair_cannot_be_both_required_and_avoided():
    with pytest.raises(MarketError, match=r"require\[0\]: 's0' and 'a0' are also in avoid"):
        solve({**blocks(1), "require": [["s0", "a0"]], "avoid": [["s0", "a0"]]})


@pytest.mark.parametrize("method", FAIR)
def test_students_with_several_seats_are_refused(method):
    market = blocks(1)
    market["students"]["s1"]["capacity"] = 2
    with pytest.raises(MarketError, match=r"students\['s1'\].capacity: must be at most 1"):
        solve(market, method)


@pytest.mark.parametrize("cutoffs", [{"s9": 1}, {"s0": 0}, {"s0": 1.5}, {"s0": "2"}, {"s0": True}])
def test_bad_cutoffs_are_refused(cutoffs):
    with pytest.raises(MarketError, match=r"cutoffs.*'s\d'"):
        solve(blocks(1), "cutoffs", cutoffs=cutoffs)
