import json
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from algorithms import MarketError, generate, solve
from algorithms.generate.size_family import size_market
from algorithms.largest import model, search
from algorithms.largest.approximation import approximate
from algorithms.largest.cutoffs import wander
from algorithms.largest.neighbourhoods import Neighbourhoods, rearranged, shifted
from algorithms.largest.problem import problem_of
from algorithms.largest.pruning import usable_pairs
from algorithms.market import read_market
from algorithms.request import Progress, Request
from algorithms.verify import check
from algorithms.watch import Watch
from matchsite.tables.markets import to_market
from matchsite.tables.reading import TableFile, read_tables
from tests.algorithms.brute_force import stability
from tests.algorithms.small_markets import KINDS, as_set, ranking, small_market
from tests.sampling import seeds

EXAMPLES = {
    path.stem: example
    for path in sorted((Path(__file__).parent / "examples").glob("*.json"))
    if "largest" in (example := json.loads(path.read_text()))["expected"]
}


def crowded_market(kind, seed, minimums):
    """Few seats, short lists and many ties, so that stable matchings differ in size."""
    rng = Random(seed)
    students, places = [f"s{i}" for i in range(5)], [f"p{i}" for i in range(4)]
    market = {"kind": kind, "students": {s: {"ranking": ranking(rng, places, 0.4, 0.55)} for s in students}}
    seats = {p: {"capacity": rng.choice([1, 1, 2])} for p in places}
    if kind == "two-sided":
        market["advisors"] = {p: {**seats[p], "ranking": ranking(rng, students, 0.5, 1)} for p in places}
    else:
        market["projects"] = {p: {**seats[p], "lecturer": f"l{i % 2}"} for i, p in enumerate(places)}
        market["lecturers"] = {
            f"l{i}": {"capacity": rng.randint(1, 3), "ranking": ranking(rng, students, 0.5, 1)}
            for i in range(2)
        }
    if minimums:
        for entry in market.get("lecturers", {}).values():
            entry["minimum"] = rng.choice([0, 0, entry["capacity"]])
        for entry in stability.places(market).values():
            entry.update(minimum=rng.randint(0, entry["capacity"]), closable=rng.random() < 0.5)
    return market


def markets(kind, count, minimums=False):
    for seed in seeds(count):
        yield crowded_market(kind, seed, minimums)
        market = small_market(kind, seed, minimums=minimums, most=5)
        for entry in market["students"].values():
            entry["capacity"] = min(1, entry.get("capacity", 1))
        if stability.within_capacities(market, stability.pairs(market, "pinned")):
            yield market


def meets_minimums(market, matching):
    loads = [(e, stability.place_seats(market, matching, p)[1]) for p, e in stability.places(market).items()]
    loads += [
        (e, stability.supervisor_seats(market, matching, n)[1])
        for n, e in market.get("lecturers", {}).items()
    ]
    return all(len(held) >= e.get("minimum", 0) or (e.get("closable") and not held) for e, held in loads)


def wanted_matchings(market):
    return [m for m in stability.stable_matchings(market) if meets_minimums(market, m)]


def without_minimums(market):
    market = json.loads(json.dumps(market))
    for entry in (*stability.places(market).values(), *stability.supervisors(market).values()):
        entry.pop("minimum", None)
    return market


def score(market, matching):
    movable = matching - stability.pairs(market, "pinned")
    return len(matching), -sum(stability.student_rank(market, *pair) for pair in movable)


def numbered(market):
    compact = read_market(market, None)
    problem = problem_of(compact, 0, "largest")
    return compact, problem


@pytest.mark.parametrize("kind", KINDS)
def test_the_approximation_is_stable_and_places_two_thirds(kind):
    for seed, market in enumerate(markets(kind, 50)):
        stable, found = (
            stability.stable_matchings(market),
            as_set(solve(market, "largest-approx", seed).matches),
        )
        assert found in stable
        assert 3 * len(found) >= 2 * max(map(len, stable))


@pytest.mark.parametrize("kind", KINDS)
def test_the_approximation_is_stable_on_larger_markets_full_of_ties(kind):
    for seed in seeds(20):
        assert solve(generate(kind, 60, seed, ties=0.2 + seed % 4 / 5, seats=1.0), "largest-approx").stable


@pytest.mark.parametrize("minimums", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_largest_places_the_most_and_then_gives_the_best_ranks(kind, minimums):
    statuses = set()
    for seed, market in enumerate(markets(kind, 35, minimums)):
        reports, wanted = [], wanted_matchings(market)
        result = solve(market, "largest", seed, progress=reports.append)
        statuses.add(result.status)
        assert result.status == ("complete" if wanted else "impossible")
        if wanted:
            assert all(r.bound >= result.size >= (r.best or 0) for r in reports if r.bound is not None)
        else:
            wanted = stability.stable_matchings(without_minimums(market))
            assert any("missed the minimum" in note for note in result.notes)
        assert as_set(result.matches) in wanted
        assert score(market, as_set(result.matches)) == max(score(market, m) for m in wanted)
        assert result.stable
        assert result.bound == result.size
    assert ("impossible" in statuses) == minimums


@pytest.mark.parametrize("short_list", [0, 30])
@pytest.mark.parametrize("kind", KINDS)
def test_the_model_and_the_pruning_keep_exactly_the_stable_matchings(kind, short_list, monkeypatch):
    monkeypatch.setattr(model, "SHORT_LIST", short_list)
    for market in [*markets(kind, 6), *markets(kind, 6, minimums=True)]:
        compact, problem = numbered(market)
        problem = problem.only(usable_pairs(problem))
        built, found = model.AssignmentModel(problem, stable=True), set()
        while (chosen := built.solve(None, lambda *_: False).chosen) is not None:
            found.add(frozenset(as_set(compact.ids_of(problem.matching(chosen)))))
            built.model.add_bool_or([~x if i in chosen else x for i, x in enumerate(built.matched)])
        assert found == set(wanted_matchings(market))


@pytest.mark.parametrize("minimums", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_every_move_keeps_stability_minimums_and_size(kind, minimums):
    watch = Watch(Request(0, None, lambda _: None, {}), lambda: Progress(""))
    for number, market in enumerate(markets(kind, 15, minimums)):
        (compact, problem), wanted = numbered(market), wanted_matchings(market)
        built = model.AssignmentModel(problem, stable=True)
        built.model.minimize(built.size)
        chosen = built.solve(None, watch.must_stop).chosen
        for step in range(0, 48, 8) if wanted else ():
            before = len(chosen)
            if step % 24:
                chosen = wander(problem, chosen, step)
            elif step == 24 * (number % 2):
                chosen = shifted(problem, chosen, 0, 1.0, watch)
            else:
                free = Neighbourhoods(problem).next(chosen, step, 4)
                chosen = rearranged(problem, chosen, free, 1.0, watch)
            assert as_set(compact.ids_of(problem.matching(chosen))) in wanted
            assert len(chosen) >= before


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_published_examples(name):
    market, most = EXAMPLES[name]["market"], EXAMPLES[name]["expected"]["largest"]
    exact, quick = solve(market, "largest"), solve(market, "largest-approx")
    assert (exact.size, exact.status, exact.stable, quick.stable) == (most, "complete", True, True)
    assert 3 * quick.size >= 2 * most


@pytest.mark.parametrize("method", ["largest", "largest-approx"])
def test_the_order_of_keys_and_ties_and_a_time_limit_change_nothing(method):
    market, rng = size_market(300, seed=1), Random(0)

    def shuffled(value, depth=0):
        if isinstance(value, dict):
            return {key: shuffled(value[key]) for key in rng.sample(list(value), len(value))}
        if isinstance(value, list):
            return rng.sample(value, len(value)) if depth else [shuffled(tier, 1) for tier in value]
        return value

    result = solve(market, method, seed=3)
    assert result.status == "complete"
    assert as_set(solve(shuffled(market), method, seed=3, time_limit=600).matches) == as_set(result.matches)


@pytest.mark.parametrize("method", ["largest", "largest-approx"])
def test_a_student_with_several_places_is_refused(method):
    market = {"kind": "two-sided", "students": {"s1": {"capacity": 2, "ranking": []}}, "advisors": {}}
    with pytest.raises(MarketError, match=f"s1.*capacity: {method} .* not 2"):
        solve(market, method)


def test_no_time_still_gives_a_stable_matching_and_a_true_bound():
    market = size_market(500)
    hurried, best = solve(market, "largest", time_limit=0), solve(market, "largest")
    assert (hurried.status, hurried.stable, best.status) == ("best-found", True, "complete")
    assert solve(market, "largest-approx").size <= hurried.size < best.size <= hurried.bound
    assert f"more than {hurried.bound}" in hurried.notes[0]


def test_a_stop_during_the_proof_keeps_the_best_that_was_reported(monkeypatch):
    monkeypatch.setattr(search, "MOST_PARTS", 0)
    reports = []

    def stop_in_the_solver(progress):
        reports.append(progress)
        return sum("proof" in report.step for report in reports) > 5

    result = solve(size_market(10_000), "largest", progress=stop_in_the_solver)
    figures = [(r.best, r.bound) for r in reports if r.best is not None]
    best, bounds = map(list, zip(*figures, strict=True))
    assert (result.status, result.stable) == ("best-found", True)
    assert (best, bounds) == (sorted(best), sorted(bounds, reverse=True))
    assert figures[-1] == (result.size, result.bound)


def test_minimums_that_time_leaves_open_give_the_best_without_them():
    market = size_market(500)
    taken = {project for _, project in solve(market, "largest", time_limit=0).matches}
    listed = [t for s in market["students"].values() for t in s["ranking"] if isinstance(t, str)]
    market["projects"][next(p for p in listed if p not in taken)]["minimum"] = 1
    result = solve(market, "largest", time_limit=0)
    assert (result.status, result.stable) == ("best-found", True)
    assert "minimums set aside" in result.notes[0]
    assert "1 project missed the minimum" in result.notes[-1]


def test_clashing_minimums_are_named():
    market = {
        "kind": "two-sided",
        "students": {"s1": {"ranking": ["a1", "a2"]}},
        "advisors": {"a1": {"minimum": 1}, "a2": {"minimum": 1}},
    }
    result = solve(market, "largest")
    assert (result.status, result.matches) == ("impossible", [["s1", "a1"]])
    assert any("a1 and a2" in note and "1 short" in note for note in result.notes)


def test_parts_of_a_market_too_large_to_prove_at_once_are_solved(monkeypatch):
    market, reports = size_market(600), []
    most = solve(market, "largest").size
    monkeypatch.setattr(search, "PAIRS_FOR_A_PART", 300)
    result = solve(market, "largest", progress=reports.append)
    assert any("parts" in report.step for report in reports)
    assert (result.size, result.status, result.stable) == (most, "complete", True)


def test_cut_offs_keep_a_large_project_market_stable():
    compact, problem = numbered(generate("projects", 400, ties=0.5, seats=1.0))
    chosen = approximate(problem)
    for step in range(48):
        chosen = wander(problem, chosen, step)
        assert check(compact, problem.matching(chosen)).stable


def test_importing_the_library_does_not_load_or_tools():
    code = "import sys, algorithms; sys.exit('ortools' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(("year", "target"), [("2017-2018", 921), ("2018-2019", 924)])
def test_wpi_places_dozens_more_than_a_lottery(real_data, year, target):
    names = {
        "advisors": "project_capacity.csv",
        "student-ratings": "student_preference.csv",
        "advisor-ratings": "project_preference.csv",
    }
    files = [
        TableFile(table, name, (real_data / "wpi" / year / name).read_bytes())
        for table, name in names.items()
    ]
    market, _ = to_market(read_tables(files))
    result = solve(market, "largest", time_limit=60, progress=lambda p: (p.best or 0) >= target)
    assert result.stable
    assert result.bound >= result.size >= target > solve(market).size + 30
