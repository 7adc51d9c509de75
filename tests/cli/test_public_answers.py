"""The public Glasgow and PrefLib files, and the optima that others computed for them."""

import json
import re

import pytest

import algorithms
from matchsite.cli.main import main
from matchsite.tables.markets import to_market
from matchsite.tables.markets.glasgow import read_glasgow

BRUTE_FORCE = [
    (family, number, closable)
    for family, closable in (("hr", False), ("hr", True), ("spa", False), ("spa_onesided", False))
    for number in range(5)
]


@pytest.fixture
def solve(capsys):
    def run(path, *arguments):
        status = main(["solve", str(path), "--format", "json", *arguments])
        out, err = capsys.readouterr()
        assert status in (0, 3), err
        result = json.loads(out)
        assert result["status"] == ("impossible" if status else "complete")
        return result

    return run


def trimmed(profile):
    while profile and not profile[-1]:
        profile = profile[:-1]
    return profile


def cost(result, power=1):
    return sum(count * rank**power for rank, count in enumerate(result["profile"], start=1))


def test_every_file_is_read_and_solved(real_data, solve):
    patterns = (
        "matchingproblems/*/instances/*.txt",
        "algmatch/*.txt",
        "preflib/*.[st]o[ci]",
        "preflib/*.cat",
    )
    found = [sorted(real_data.glob(pattern)) for pattern in patterns]
    assert [len(paths) for paths in found] == [15, 3, 10, 2]
    for path in (path for paths in found for path in paths):
        result = solve(path)
        students = re.search(r"\A(\d+)|NUMBER VOTERS: (\d+)", path.read_text())
        assert result["size"] + len(result["unmatched"]) == int(students[1] or students[2]), path
        assert result["stable"], path
        assert result["size"], path


@pytest.mark.parametrize(
    ("name", "first"),
    [("hr1", {"capacity": 2, "ranking": ["3", "2", "1"]}), ("sm1", {"ranking": ["2", "1", "4", "3"]})],
)
def test_files_without_colons_are_told_apart(real_data, name, first):
    market, _ = to_market(read_glasgow(name, (real_data / "algmatch" / f"{name}.txt").read_bytes()))
    assert market["advisors"]["1"] == first


@pytest.mark.parametrize(
    ("year", "greedy", "generous", "least"),
    [
        (1, [20, 9, 5, 0, 1], [17, 14, 4], 57),
        (3, [23, 4, 2, 2, 1], [19, 10, 3], 48),
        (7, [26, 7, 4, 6, 8], [15, 18, 9, 6, 3], 111),
    ],
)
def test_the_glasgow_years(real_data, solve, year, greedy, generous, least):
    path = real_data / "preflib" / f"00038-0000000{year}.soi"
    assert trimmed(solve(path, "--method", "greedy-maximum")["profile"]) == greedy
    assert trimmed(solve(path, "--method", "generous-maximum")["profile"]) == generous
    cheapest = solve(path, "--method", "min-cost-maximum")
    assert (cost(cheapest), cheapest["size"]) == (least, sum(greedy))


def optima(real_data, family, number, closable):
    path = real_data / "matchingproblems" / family / f"bruteforce{'_pc' * closable}" / f"{number}.txt"
    found = dict(re.findall(r"optimal_(\w+): (.*)", text := path.read_text()))
    assert bool(found) != ("Infeasible" in text)
    return {
        name: trimmed([int(n) for n in value.split()[1:-1]]) if "<" in value else int(value)
        for name, value in found.items()
    }


@pytest.mark.parametrize(("family", "number", "closable"), BRUTE_FORCE)
def test_the_optima_of_size_cost_and_profile(real_data, solve, family, number, closable):
    best = optima(real_data, family, number, closable)
    path = real_data / "matchingproblems" / family / "instances" / f"{number}.txt"

    def by(method, *objectives):
        flags = [f"--objective={name}" for name in objectives] + ["--closable"] * closable
        result = solve(path, "--method", method, *flags)
        assert result["status"] == ("complete" if best else "impossible")
        return result

    greedy = [by("greedy-maximum"), by("custom", "size", "greedy")]
    generous = [by("generous-maximum"), by("custom", "size", "generous")]
    cheapest = [by("min-cost-maximum"), by("custom", "size", "cost")]
    squared, any_size = by("custom", "size", "squared-cost"), by("custom", "greedy")
    if best:
        assert {result["size"] for result in (*greedy, *generous, *cheapest, squared)} == {best["size"]}
        assert [trimmed(result["profile"]) for result in greedy] == [best["greedymaxprofile"]] * 2
        assert [trimmed(result["profile"]) for result in generous] == [best["generousmaxprofile"]] * 2
        assert len(trimmed(generous[0]["profile"])) == best["maxsizemindegree"]
        assert [cost(result) for result in cheapest] == [best["maxsizemincost"]] * 2
        assert cost(squared, 2) == best["maxsizeminsqcost"]
        assert trimmed(any_size["profile"]) == best["greedyprofile"]


def as_projects(market):
    """Each hospital as a lecturer with one project, whose target is its capacity."""
    hospitals = market["advisors"]
    return {
        "kind": "projects",
        "students": market["students"],
        "projects": {
            key: {"lecturer": key, **{name: value for name, value in entry.items() if name != "ranking"}}
            for key, entry in hospitals.items()
        },
        "lecturers": {key: {"target": entry["capacity"]} for key, entry in hospitals.items()},
    }


@pytest.mark.parametrize(("family", "number", "closable"), BRUTE_FORCE)
def test_the_optima_of_load(real_data, family, number, closable):
    best = optima(real_data, family, number, closable)
    path = real_data / "matchingproblems" / family / "instances" / f"{number}.txt"
    market, _ = to_market(read_glasgow(path.name, path.read_bytes(), closable=closable))
    market = as_projects(market) if family == "hr" else market

    def gaps(result):
        loads = [market["projects"][project]["lecturer"] for _, project in result.matches]
        return [abs(loads.count(key) - entry["target"]) for key, entry in market["lecturers"].items()]

    for objective, measure, name in (("load-sum", sum, "sum"), ("load-max", max, "max")):
        result = algorithms.solve(market, "custom", objectives=[objective])
        assert result.status == ("complete" if best else "impossible")
        if best:
            assert measure(gaps(result)) == best[f"{name}_lec_abs_diff"]
            # Minimums do not bind the load- methods, which can therefore only do better.
            for method in (objective, "load-balanced"):
                assert measure(gaps(algorithms.solve(market, method))) <= measure(gaps(result))
