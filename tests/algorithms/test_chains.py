import json
from collections import Counter
from itertools import product
from pathlib import Path
from random import Random

import pytest

from algorithms import MarketError, describe, generate, solve, verify
from tests.algorithms.brute_force import chains as brute_force
from tests.sampling import seeds

EXAMPLES = sorted((Path(__file__).parent / "examples").glob("phd-*.json"))
VARIANTS = [
    {"advisor_proposer": one, "coadvisor_proposer": other, "first": first}
    for one, other, first in product(
        ("students", "advisors"), ("students", "coadvisors"), ("advisors", "coadvisors")
    )
]


def example(name):
    return json.loads((EXAMPLES[0].parent / f"phd-{name}.json").read_text())["market"]


def ranking(rng, names, ties):
    tiers = []
    for name in rng.sample(names, len(names)):
        if rng.random() < 0.8:
            if tiers and rng.random() < ties:
                tiers[-1].append(name)
            else:
                tiers.append([name])
    return tiers


def small_market(seed, *, size=4, quotas=(1,), ties=0.0, rules=False, extras=False):
    rng = Random(seed)
    students, advisors, coadvisors = ([f"{p}{i}" for i in range(size - (p != "s"))] for p in "sac")
    if rules and rng.random() < 0.3:
        coadvisors[0] = advisors[0]

    def supervisor():
        entry = {
            "capacity": rng.choice((1, 1, 1, 2, *quotas)),
            "country": rng.choice(("DE", "FR", "IT", None)),
        }
        return entry if rng.random() < ties / 2 else {**entry, "ranking": ranking(rng, students, ties)}

    market = {
        "kind": "three-sided",
        "students": {
            name: {
                "capacity": rng.choice(quotas),
                "advisors": ranking(rng, advisors, ties),
                "coadvisors": ranking(rng, coadvisors, ties),
            }
            for name in students
        },
        "advisors": {name: supervisor() for name in advisors},
        "coadvisors": {name: supervisor() for name in coadvisors},
    }
    if rules:
        market["different_countries"] = rng.random() < 0.7
        market["incompatible"] = [[rng.choice(advisors), rng.choice(coadvisors)] for _ in range(2)]
    if extras:
        market["conflicts"] = [[rng.choice(students), rng.choice(advisors + coadvisors)]]
        sides = ("students", "advisors", "coadvisors")
        market["pinned"] = [
            list(triple)
            for triple in brute_force.acceptable(market)
            if all(market[side][name]["capacity"] for side, name in zip(sides, triple, strict=True))
        ][:1]
    return market


def small_chain(seed):
    rng = Random(seed)
    ids = [[f"{k}-{i}" for i in range(3)] for k in range(rng.randint(2, 5))]
    quotas = rng.choice([(1,), (0, 1, 1, 2, 2, 3)])
    sides = [{name: {"capacity": rng.choice(quotas)} for name in names} for names in ids]
    for k, side in enumerate(sides):
        for entry, (j, key) in product(side.values(), ((k - 1, "previous"), (k + 1, "next"))):
            if 0 <= j < len(ids):
                entry[key] = ranking(rng, ids[j], 0.15)
    return {"kind": "chain", "sides": sides}


def reordered(market):
    sides = ("students", "advisors", "coadvisors")
    return {**market, **{side: dict(reversed(market[side].items())) for side in sides}}


def restarted(market):
    """The algorithm with students proposing, each round solved from nothing by the two-sided method."""

    def link(side, seats):
        students = {
            s: {"capacity": seats[s], "ranking": entry[side]} for s, entry in market["students"].items()
        }
        places = {
            name: {"capacity": e["capacity"], "ranking": e["ranking"]} for name, e in market[side].items()
        }
        return solve({"kind": "two-sided", "students": students, "advisors": places}).matches

    quota = Counter({s: entry["capacity"] for s, entry in market["students"].items()})
    lost, sizes = Counter(), []
    while True:
        first = link("advisors", quota - lost)
        advised = Counter(s for s, _ in first)
        second = link("coadvisors", advised + lost)
        sizes.append(len(second))
        if not (stranded := advised - Counter(s for s, _ in second)):
            return [[s, a, c] for (s, a), (_, c) in zip(first, second, strict=True)], sizes
        lost += stranded


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
@pytest.mark.parametrize("method", ["phd", "phd-supervisors"])
def test_examples(path, method):
    given = json.loads(path.read_text())
    result, stable = solve(given["market"], method), given["expected"]["stable_matchings"]
    assert (result.status, result.stable) == (("complete", True) if stable else ("impossible", False))
    assert result.matches in stable or not stable
    every = brute_force.matchings(given["market"])
    assert [[list(m) for m in ms] for ms in every if verify(given["market"], ms).stable] == stable


def test_every_variant_is_stable_and_proposers_do_not_change_who_is_placed():
    for seed in seeds(30):
        market = small_market(
            seed, size=5, quotas=(0, 1, 1, 2, 3), ties=0.3 * (seed % 2), extras=seed % 3 == 0
        )
        placed = set()
        for options in VARIANTS:
            result = solve(market, **options)
            assert result.stable
            assert not brute_force.blocking(market, result.matches)
            placed.add(
                (options["first"], *(tuple(sorted(side)) for side in zip(*result.matches, strict=True)))
            )
        assert len(placed) == 2
        assert sorted(solve(reordered(market)).matches) == sorted(solve(market).matches)


def test_resumed_rounds_give_what_restarted_ones_do():
    for seed in seeds(50):
        market = small_market(seed, size=6, quotas=(1, 1, 2, 3) if seed % 2 else (1,))
        result, baseline = solve(market), solve(market, "single-pass")
        assert (result.matches, [each.complete for each in result.rounds]) == restarted(market)
        assert result.rounds[:1] == baseline.rounds
        assert baseline.rounds[0].blocking == len(brute_force.blocking(market, baseline.matches))


def test_chains_are_stable_and_their_checker_agrees_with_the_definition():
    for seed in seeds(70):
        market = small_chain(seed)
        result = solve(market)
        assert result.stable
        assert not brute_force.blocking(market, result.matches)
        rows = brute_force.acceptable(market)
        for matches in (result.matches[1:], Random(seed).sample(rows, min(2, len(rows)))):
            assert sorted(map(tuple, verify(market, matches).blocking)) == sorted(
                brute_force.blocking(market, matches)
            )
            assert describe(market, matches).placed == len({match[0] for match in matches})


def test_the_checker_lists_the_blocking_triples_of_the_definition():
    for seed in seeds(100):
        rules = seed % 2 == 0
        market = small_market(
            seed, quotas=(1,) if rules else (0, 1, 2, 3), ties=0.2, rules=rules, extras=seed % 3 == 0
        )
        triples = brute_force.acceptable(market)
        matches = {
            *map(tuple, market.get("pinned", [])),
            *Random(seed).sample(triples, min(seed % 4, len(triples))),
        }
        found = verify(market, sorted(matches)).blocking
        assert sorted(map(tuple, found)) == sorted(brute_force.blocking(market, matches))


def test_the_papers_market_gains_on_the_baseline():
    market = generate("three-sided", 620)
    assert [len(market[side]) for side in ("advisors", "students", "coadvisors")] == [350, 620, 500]
    result, baseline = solve(market), solve(market, "single-pass")
    assert (result.stable, baseline.stable, result.rounds[-1].blocking) == (True, False, 0)
    assert result.size > baseline.size


def test_blocking_chains_too_many_to_list_are_cut_short():
    names = list("abcdef")
    sides = [{name: {"previous": names, "next": names} for name in names} for _ in range(28)]
    ends = [{name: {key: names} for name in names} for key in ("next", "previous")]
    assert len(verify({"kind": "chain", "sides": [ends[0], *sides, ends[1]]}, []).blocking) == 10_000


def test_faults_name_the_whole_match():
    market = {**example("none-stable"), "conflicts": [["s2", "c2"]], "pinned": [["s1", "a1", "c1"]]}
    matches = [["s2", "a2", "c2"], ["s1", "a1", "c2"], ["s1", "a1", "c2"], ["s9", "a1", "c1"]]
    faults = verify(market, matches).faults
    assert {(fault.code, *fault.people) for fault in faults} == {
        ("unknown", "s9", "a1", "c1"),
        ("repeated", "s1", "a1", "c2"),
        ("unacceptable", "s1", "a1", "c2"),
        ("conflict", "s2", "a2", "c2"),
        ("incompatible", "s2", "a2", "c2"),
        ("over-capacity", "c2"),
        ("pin-missing", "s1", "a1", "c1"),
    }
    assert "Co-advisor c2 has 2 matches but a capacity of 1." in [fault.message for fault in faults]


def test_an_outcome_covers_both_sides_and_explains_the_unmatched():
    market = example("students-propose")
    outcome = describe(market, solve(market).matches)
    assert outcome.partner_sides == ("advisors", "coadvisors")
    assert [(h.side, h.about, h.counts) for h in outcome.histograms] == [
        ("students", "advisors", {1: 2}),
        ("students", "coadvisors", {2: 2}),
        ("advisors", "students", {1: 2}),
        ("coadvisors", "students", {1: 2}),
    ]
    assert [load.load for load in outcome.loads] == [1, 1, 0, 1, 1]
    assert outcome.placements[2].reason == (
        "An advisor would take them, but no co-advisor was free for them: "
        "their only choice filled with students ranked higher."
    )
    assert "not stable" in describe(market, []).placements[0].reason
    assert "incompatible" in describe({**market, "incompatible": [["a3", "c1"]]}, []).placements[2].reason


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"incompatible": [["c1", "a1"]]}, r"^incompatible\[0\]: unknown advisor 'c1'"),
        ({"different_countries": "yes"}, "^different_countries: must be true or false"),
        ({"conflicts": [["s1", "x"]]}, r"^conflicts\[0\]: unknown advisor or co-advisor 'x'"),
        ({"pinned": [["s1", "a1"]]}, r"^pinned\[0\]: must be \[student, advisor, co-advisor\]"),
        ({"pinned": [["s2", "a2", "c2"]]}, r"^pinned\[0\]: 'a2' and 'c2' are named as incompatible"),
        ({"pinned": [["s1", "a1", "c1"], ["s2", "a2", "c1"]]}, "co-advisor 'c1' has a capacity of 1"),
        (
            {"students": {"s1": {"coadvisors": ["a1"]}, "s2": {}}},
            r"^students\['s1'\].coadvisors: unknown co-",
        ),
        ({"students": {"s1": {"capacity": 2}, "s2": {}}}, r"^students\['s1'\].capacity: must be at most 1"),
    ],
)
def test_bad_markets_are_refused(change, message):
    with pytest.raises(MarketError, match=message):
        solve({**example("none-stable"), **change})


@pytest.mark.parametrize(
    ("sides", "options", "message"),
    [
        ([{}], {}, "^sides: must be a list of two or more"),
        ([{"x": {"previous": []}}, {}], {}, r"^sides\[0\]\['x'\]: unknown key 'previous'"),
        ([{"x": {"next": ["y"]}}, {}], {}, r"^sides\[0\]\['x'\].next: unknown side-2 member 'y'"),
        ([{}, {}], {"first": "coadvisors"}, "^first: is an option for three-sided markets"),
    ],
)
def test_bad_chains_are_refused(sides, options, message):
    with pytest.raises(MarketError, match=message):
        solve({"kind": "chain", "sides": sides}, **options)
