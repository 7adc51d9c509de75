import json
import subprocess
import sys
from itertools import product
from math import inf
from pathlib import Path
from random import Random

import numpy as np
import pytest

from algorithms import MarketError, generate, solve
from algorithms.one_sided import flows, minimums
from algorithms.one_sided.objectives import OBJECTIVES
from tests.algorithms.brute_force import stability
from tests.algorithms.brute_force.objectives import best_score, meets_minimums, score
from tests.algorithms.one_seat_markets import one_seat_market, reordered
from tests.algorithms.small_markets import KINDS, as_set
from tests.sampling import seeds

MAXIMUM = {"greedy-maximum": "greedy", "generous-maximum": "generous", "min-cost-maximum": "cost"}
LOADS = {
    "load-sum": ["load-sum"],
    "load-max": ["load-max"],
    "load-balanced": ["load-max", "load-sum"],
}
EVERY = [*MAXIMUM, *LOADS, "serial-dictatorship", "custom"]


def example(name):
    found = json.loads((Path(__file__).parent / "examples" / f"{name}.json").read_text())
    return found["market"], found["expected"]


def without_minimums(market):
    key = "projects" if market["kind"] == "projects" else "advisors"
    return {**market, key: {name: {**place, "minimum": 0} for name, place in market[key].items()}}


def assert_best(market, result, objectives, *, stable=False):
    candidates = stability.stable_matchings if stable else stability.valid_matchings
    allowed = [matching for matching in candidates(market) if meets_minimums(market, matching)]
    assert result.status == ("complete" if allowed else "impossible")
    if not allowed:
        assert any("missed the minimum" in note for note in result.notes)
        allowed = candidates(without_minimums(market))
    assert as_set(result.matches) in allowed
    assert score(market, as_set(result.matches), objectives) == best_score(market, allowed, objectives)


def groups_market(seed, students=6, projects=4):
    """Projects that run with two or three students or not at all, which no flow can settle."""
    rng = Random(seed)
    names, people = [f"p{i}" for i in range(projects)], [f"s{i}" for i in range(students)]
    return {
        "kind": "projects",
        "students": {name: {"ranking": rng.sample(names, rng.randint(1, 3))} for name in people},
        "projects": {
            name: {"lecturer": f"l{i % 2}", "capacity": 3, "minimum": rng.randint(2, 3), "closable": True}
            for i, name in enumerate(names)
        },
        "lecturers": {
            name: {"minimum": rng.randint(0, 2), "target": 2, "ranking": rng.sample(people, students)}
            for name in ("l0", "l1")
        },
    }


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", MAXIMUM)
def test_the_maximum_methods_agree_with_brute_force(kind, method):
    for seed in seeds(50):
        market = one_seat_market(kind, seed)
        assert_best(market, solve(market, method, seed), ["size", MAXIMUM[method]])


@pytest.mark.parametrize("method", MAXIMUM)
def test_the_maximum_methods_close_the_right_projects(method):
    for seed in range(20):
        market = groups_market(seed)
        assert_best(market, solve(market, method, seed), ["size", MAXIMUM[method]])


def test_the_exact_search_settles_minimums_that_the_short_one_leaves_open(monkeypatch):
    monkeypatch.setattr(minimums, "MOST_FLOWS", 0)
    for seed in range(30):
        market = groups_market(seed, students=4)
        assert_best(market, solve(market, "min-cost-maximum"), ["size", "cost"])


@pytest.mark.parametrize("method", LOADS)
def test_the_load_methods_agree_with_brute_force_and_ignore_minimums(method):
    for seed in seeds(70):
        market, objectives = one_seat_market("projects", seed), [*LOADS[method], "size", "cost"]
        result, valid = solve(market, method, seed), stability.valid_matchings(market)
        assert result.status == "complete"
        assert score(market, as_set(result.matches), objectives) == best_score(market, valid, objectives)
        for alone in LOADS[method]:
            assert score(market, as_set(result.matches), [alone]) == best_score(market, valid, [alone])


@pytest.mark.parametrize("kind", [*KINDS, "groups"])
@pytest.mark.parametrize("stable", [False, True])
def test_custom_agrees_with_brute_force(kind, stable):
    for seed in seeds(20 if kind == "groups" else 60):
        market = groups_market(seed, 5) if kind == "groups" else one_seat_market(kind, seed)
        objectives = Random(seed).sample(list(OBJECTIVES), 1 + seed % 4)
        result = solve(market, "custom", seed, objectives=objectives, stable=stable)
        assert_best(market, result, objectives, stable=stable)
        if result.status == "complete" and objectives[0] not in ("greedy", "generous"):
            assert result.bound == abs(score(market, as_set(result.matches), objectives)[0])


def crowded_market(seed):
    """Ties and tight lecturers, so that earlier students must often move."""
    return generate("projects", 6, seed=seed, projects=5, lecturers=3, choices=3, seats=1.1, ties=0.6)


@pytest.mark.parametrize("kind", [*KINDS, "crowded"])
def test_each_dictator_gets_the_best_that_the_earlier_ones_leave(kind):
    for seed in seeds(12 if kind == "crowded" else 50):
        market = crowded_market(seed) if kind == "crowded" else one_seat_market(kind, seed)
        order = Random(seed).sample(list(market["students"]), len(market["students"]))

        def ranks(matching, market=market, order=order):
            held = dict(matching)
            return [stability.student_rank(market, s, held[s]) if s in held else inf for s in order]

        grades = {student: -turn / 2 for turn, student in enumerate(order[:-1])}
        result = solve(market, "serial-dictatorship", seed, grades=grades)
        assert ranks(result.matches) == min(map(ranks, stability.valid_matchings(market)))


@pytest.mark.parametrize("method", EVERY)
def test_the_lottery_gives_equal_students_equal_chances(method):
    market = {
        "kind": "projects",
        "students": {name: {"ranking": ["p"]} for name in "abc"},
        "projects": {"p": {"lecturer": "l"}},
        "lecturers": {"l": {}},
    }
    options = {"grades": dict.fromkeys("abc", 70)} if method == "serial-dictatorship" else {}
    winners = [solve(market, method, seed, **options).matches[0][0] for seed in range(120)]
    assert all(22 <= winners.count(name) <= 58 for name in "abc")


@pytest.mark.parametrize("method", EVERY)
def test_the_order_of_keys_changes_nothing(method):
    options = {"objectives": ["load-max", "size"], "stable": True} if method == "custom" else {}
    for seed in range(8):
        for market in (generate("projects", 30, seed=seed, ties=0.5), groups_market(seed, 12, 6)):
            one, other = (solve(each, method, seed, **options) for each in (market, reordered(market, seed)))
            assert as_set(one.matches) == as_set(other.matches)


@pytest.mark.parametrize("rounds", [0, 2, flows.MOST_ROUNDS])
def test_exactly_the_cheapest_circulations_are_kept_whichever_solver_finds_one(monkeypatch, rounds):
    monkeypatch.setattr(flows, "MOST_ROUNDS", rounds)

    def every(given):
        bounds = map(range, given.low, given.high + 1)
        return [
            flow
            for flow in product(*bounds)
            if (np.bincount(given.tail, flow, 4) == np.bincount(given.head, flow, 4)).all()
        ]

    for seed in seeds(50):
        rng = np.random.RandomState(seed)
        tail, low, cost = rng.randint(4, size=7), rng.randint(5, size=7) // 4, rng.randint(-6, 7, size=7)
        head = (tail + rng.randint(1, 4, size=7)) % 4
        given = flows.Circulations(4, tail, head, low, low + rng.randint(3, size=7))
        costs = {flow: cost @ flow for flow in every(given)}
        assert (given.any() is not None) == bool(costs)
        if costs:
            least = min(costs.values())
            assert every(given.all_cheapest(cost)) == [flow for flow in costs if costs[flow] == least]


def test_profiles_are_exact_far_beyond_what_weights_could_hold():
    # Two blocks of two students, each with two ways to be seated that differ only at ranks near 200.
    shut = [f"shut{i}" for i in range(200)]

    def listing(**ranks):
        ranking = list(shut)
        for place, rank in ranks.items():
            ranking[rank - 1] = place
        return {"ranking": ranking}

    students = {
        "a": listing(p=197, q=198),
        "b": listing(p=199, q=200),
        "c": listing(x=1, y=2),
        "d": listing(x=195, y=196),
    }
    advisors = {name: {"capacity": 0} for name in shut} | {name: {} for name in "pqxy"}
    market = {"kind": "two-sided", "students": students, "advisors": advisors}
    for seed in range(5):
        assert [place for _, place in solve(market, "greedy-maximum", seed).matches] == list("pqxy")
        assert [place for _, place in solve(market, "generous-maximum", seed).matches] == list("qpyx")


@pytest.mark.parametrize("name", ["cooper-6-5", "cooper-6-8", "projects-no-balanced-stable"])
def test_the_examples_loads(name):
    market, expected = example(name)

    def scores(method, *objectives):
        return score(market, as_set(solve(market, method).matches), objectives)

    assert scores("load-sum", "load-sum") == [expected["load_sum"]]
    assert scores("load-max", "load-max", "min-size") == [
        expected["load_max"],
        expected["largest_at_load_max"],
    ]
    assert scores("load-balanced", "load-max", "load-sum") == [expected["load_max"], expected["load_sum"]]


@pytest.mark.parametrize(
    "name",
    ["cooper-2-5", "cooper-2-9", "cooper-5-3", "cooper-5-9", "cooper-6-8", "projects-promotion"],
)
def test_the_examples_smallest_and_largest_stable_matchings(name):
    market, expected = example(name)
    for objective, key in (("min-size", "smallest"), ("size", "largest")):
        result = solve(market, "custom", objectives=[objective], stable=True)
        assert (result.stable, result.size, result.bound) == (True, expected[key], expected[key])


def test_the_load_measures_are_optimised_in_order_under_stability():
    market, _ = example("projects-no-balanced-stable")
    for objectives in (["load-max", "load-sum"], ["load-sum", "load-max"]):
        result = solve(market, "custom", objectives=objectives, stable=True)
        assert_best(market, result, objectives, stable=True)


@pytest.mark.parametrize("by_clock", [False, True])
def test_a_stopped_search_keeps_a_stable_matching_and_a_true_bound(by_clock):
    market, reports = generate("projects", 60, seed=1, ties=0.5, seats=1.0), []

    def stop(progress):
        reports.append(progress)
        return progress.best is not None

    options = {"objectives": ["min-size"], "stable": True}
    stopping = {"time_limit": 0} if by_clock else {"progress": stop}
    stopped, whole = solve(market, "custom", **stopping, **options), solve(market, "custom", **options)
    assert (stopped.status, stopped.stable, whole.status) == ("best-found", True, "complete")
    assert stopped.bound <= whole.size <= stopped.size
    assert by_clock or any(report.best == stopped.size for report in reports)


@pytest.mark.parametrize("method", MAXIMUM)
def test_a_search_with_no_time_to_choose_closures_still_places_most_students(method):
    market = generate("projects", 200)
    for project in market["projects"].values():
        project.update(minimum=min(2, project["capacity"]), closable=True)
    result = solve(market, method, time_limit=0)
    assert result.status == "best-found"
    assert meets_minimums(market, as_set(result.matches))
    assert 170 <= result.size <= result.bound


def test_a_search_that_ends_before_meeting_the_minimums_does_not_call_them_impossible():
    market = {
        "kind": "two-sided",
        "students": {"s": {"ranking": ["a", "b"]}},
        "advisors": {"a": {}, "b": {"minimum": 1}},
    }
    hurried, whole = (solve(market, "custom", time_limit=limit, stable=True) for limit in (0, None))
    assert (hurried.status, hurried.matches) == ("best-found", [["s", "a"]])
    assert (whole.status, whole.matches) == ("impossible", [["s", "a"]])


@pytest.mark.parametrize("method", EVERY)
def test_an_empty_market_and_huge_capacities_are_solved(method):
    market = {"kind": "projects", "students": {}, "projects": {}, "lecturers": {}}
    assert solve(market, method).matches == []
    market["students"] = {"s": {"ranking": ["p"]}}
    market["projects"] = {name: {"lecturer": "l", "capacity": 10**9} for name in "pqr"}
    market["lecturers"] = {"l": {}}
    assert solve(market, method).matches == [["s", "p"]]


@pytest.mark.parametrize("method", [*MAXIMUM, "serial-dictatorship", "custom"])
def test_a_student_who_takes_several_places_is_refused(method):
    market = {"kind": "two-sided", "students": {"s": {"capacity": 2}}, "advisors": {}}
    with pytest.raises(MarketError, match=r"students\['s'\].capacity: .* 0 or 1, not 2"):
        solve(market, method)


@pytest.mark.parametrize("grades", [{"t": 1}, {"s": "A"}, {"s": True}, {"s": inf}, {"s": float("nan")}])
def test_bad_grades_are_refused(grades):
    market = {"kind": "two-sided", "students": {"s": {}}, "advisors": {}}
    with pytest.raises(MarketError, match=r"grades.*'[st]'"):
        solve(market, "serial-dictatorship", grades=grades)


def test_importing_the_library_does_not_load_the_solvers():
    program = "import sys, algorithms; sys.exit('ortools' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
