import json
import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path
from random import Random

import pytest

from algorithms import MarketError, Outcome, describe, generate, solve, verify
from tests.algorithms.brute_force import affiliates as brute_force
from tests.sampling import seeds

EXAMPLES = sorted(Path(__file__).with_name("examples").glob("affiliates-*.json"))
WEIGHTS = [0, 1e-9, 0.3333333333333333, "1/3", 0.33333333333333337, 0.5, 0.5000000000000001, 0.99, 1]


def small_market(rng, staff=True):
    students = [f"s{i}" for i in range(rng.randint(1, 6))]
    employers = [f"e{i}" for i in range(rng.randint(1, 4))]
    density = rng.choice([0.4, 0.6, 0.8])

    def some(names):
        return [name for name in names if rng.random() < density]

    # Most students share a home, since the subtle tuples need several graduates of one employer.
    homes = [None, *employers, *employers[:1] * rng.choice([0, 8])]
    market = {
        "kind": "affiliates",
        "weight": rng.choice(WEIGHTS),
        "students": {
            name: {
                "capacity": rng.choice([0, 1, 1, 2, 2, 3]),
                "home": rng.choice(homes),
                "likes": some(employers),
                "endorsed": some(employers),
            }
            for name in students
        },
        "employers": {
            e: {"capacity": rng.choice([0, 1, 1, 2, 3]), "wants": some(students)} for e in employers
        },
    }
    if staff and rng.random() < 0.3:
        market["pinned"] = any_matching(rng, market, 0.15)
        unpinned = [[s, e] for s, e in product(students, employers) if [s, e] not in market["pinned"]]
        market["conflicts"] = [pair for pair in unpinned if rng.random() < 0.15]
    return market


def any_matching(rng, market, chance):
    matching = list(market.get("pinned", []))
    pairs = list(product(market["students"], market["employers"]))
    for s, e in rng.sample(pairs, len(pairs)):
        room = (
            brute_force.room(market, matching, "students")[s],
            brute_force.room(market, matching, "employers")[e],
        )
        if min(room) > 0 and [s, e] not in matching + market.get("conflicts", []) and rng.random() < chance:
            matching.append([s, e])
    return matching


def market_of(students, employers, **more):
    return {"kind": "affiliates", "weight": 0.5, "students": students, "employers": employers, **more}


def assert_checked_as_by_brute_force(market, matches):
    expected = set(brute_force.blocking_tuples(market, matches))
    verdict = verify(market, matches)
    assert verdict.valid
    assert sorted(tuple(found[:2]) for found in verdict.blocking) == sorted({found[:2] for found in expected})
    assert set(map(tuple, verdict.blocking)) <= expected
    assert verdict.stable == (not expected)
    return verdict.blocking


@pytest.mark.parametrize("name", ["lemma-1", "pseudocode", "zero-capacity"])
def test_worked_examples(name):
    (path,) = (path for path in EXAMPLES if path.stem == f"affiliates-{name}")
    example = json.loads(path.read_text(encoding="utf-8"))
    for weight, stable in example["expected"]["stable_matchings_by_weight"].items():
        market = {**example["market"], "weight": float(weight)}
        pairs = list(map(list, product(market["students"], market["employers"])))
        subsets = [list(chosen) for size in range(len(pairs) + 1) for chosen in combinations(pairs, size)]
        assert sorted(chosen for chosen in subsets if verify(market, chosen).stable) == sorted(stable)
        assert sorted(brute_force.stable_matchings(market)) == sorted(stable)
        assert all(solve(market, seed=seed).matches in stable for seed in range(10))


def test_the_checker_finds_what_trying_all_six_tuples_finds():
    rng, shapes = Random(1), set()
    for _ in seeds(2500):
        market = small_market(rng)
        blocking = assert_checked_as_by_brute_force(
            market, any_matching(rng, market, rng.choice([0.4, 0.7, 1]))
        )
        shapes |= {tuple(map(bool, found[2:])) for found in blocking}
    assert len(shapes) == 9  # Every combination of people that a tuple can have.


@pytest.mark.parametrize("weight", WEIGHTS)
def test_three_endorsed_matches_outweigh_one_wanted_student_above_a_third(weight):
    market = market_of(
        {
            "joins": {"home": "e", "likes": ["e"], "endorsed": ["e"]},
            "dropped": {"home": "e", "likes": ["left", "free"], "endorsed": ["left", "free"]},
            "follows": {"home": "e", "likes": ["left"], "endorsed": ["left"]},
        },
        {
            "e": {"wants": ["dropped"]},
            "left": {"wants": ["follows", "dropped"]},
            "free": {"wants": ["dropped"]},
        },
        weight=weight,
    )
    blocking = assert_checked_as_by_brute_force(market, [["joins", "left"], ["dropped", "e"]])
    assert any(found[:2] == ["joins", "e"] for found in blocking) == (Fraction(str(weight)) > Fraction(1, 3))


def test_the_checker_is_exact_where_only_follow_up_pairs_make_a_tuple_block():
    rng, employers = Random(6), ["home", "left", "x", "y"]

    def some(names):
        return [name for name in names if rng.random() < 0.6]

    for _ in seeds(500):
        graduates = {
            name: {
                "capacity": rng.randint(1, 2),
                "home": "home",
                "likes": some(employers),
                "endorsed": some(employers),
            }
            for name in "bcd"
        }
        joins = {"home": rng.choice(["home", None]), "likes": ["home"], "endorsed": some(employers)}
        market = market_of(
            {"a": joins, **graduates},
            {
                e: {"capacity": 1 + (e != "home") * rng.randint(0, 1), "wants": some("abcd")}
                for e in employers
            },
            weight=rng.choice(WEIGHTS),
        )
        assert_checked_as_by_brute_force(market, [["a", "left"], ["b", "home"]])


def test_priority_is_stable_at_every_weight_whatever_the_order_of_keys():
    rng = Random(2)
    for seed in seeds(200):
        market = small_market(rng)
        result = solve(market, seed=seed)
        assert result.stable
        for weight in (0, 0.25, 0.4, 0.75, 1):
            assert not any(brute_force.blocking_tuples({**market, "weight": weight}, result.matches))
        backwards = {
            side: {
                name: {key: value[::-1] if isinstance(value, list) else value for key, value in entry.items()}
                for name, entry in reversed(market[side].items())
            }
            for side in ("students", "employers")
        }
        assert sorted(solve({**market, **backwards}, seed=seed).matches) == sorted(result.matches)


@pytest.mark.parametrize("graduate", [{}, {"home": "e"}, {"home": "e", "endorsed": ["e"]}])
def test_equal_students_have_equal_chances(graduate):
    market = market_of({s: {"likes": ["e"], **graduate} for s in "abc"}, {"e": {"wants": list("abc")}})
    wins = Counter(solve(market, seed=seed).matches[0][0] for seed in range(300))
    assert all(70 < wins[student] < 130 for student in "abc")


def test_scarce_interviews_are_spread_and_a_pin_stands_for_a_turn():
    market = market_of(
        {s: {"capacity": 3, "likes": list("wxyz")} for s in "abcd"},
        {e: {"wants": list("abcd")} for e in "wxyz"},
        pinned=[["a", "w"]],
    )
    assert all(solve(market, seed=seed).unmatched == [] for seed in range(20))


def test_notes_name_what_a_pin_holds_back_and_endorsements_that_nobody_made():
    market = market_of(
        {"a": {"likes": ["e"]}, "b": {"endorsed": ["e"]}}, {"e": {"wants": ["a"]}}, pinned=[["b", "e"]]
    )
    result = solve(market)
    assert (result.matches, result.unmatched, result.profile, result.stable) == (
        [["b", "e"]],
        ["a"],
        [],
        True,
    )
    assert result.notes[-2].endswith("no home institution count for nothing: b.")
    assert result.notes[-1].endswith("would block but for a pin: a and e.")


def test_faults_are_named():
    market = market_of({"a": {}, "b": {}}, {"e": {}, "f": {}}, pinned=[["b", "f"]], conflicts=[["b", "e"]])
    faults = verify(market, [["a", "e"], ["a", "e"], ["b", "e"], ["a", "x"]]).faults
    assert [(fault.code, fault.people) for fault in faults] == [
        ("unknown", ("a", "x")),
        ("repeated", ("a", "e")),
        ("conflict", ("b", "e")),
        ("over-capacity", ("e",)),
        ("pin-missing", ("b", "f")),
    ]
    assert faults[3].message == "Employer e has 2 matches but a capacity of 1."


@pytest.mark.parametrize(("students", "employers"), [({}, {}), ({"a": {}}, {}), ({}, {"e": {}})])
def test_a_side_may_be_empty(students, employers):
    market = market_of(students, employers)
    assert (solve(market).unmatched, describe(market, []).placed) == (list(students), 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        *(({"weight": bad}, "weight: must be") for bad in (2, -0.1, True, None, "1/0", "1e9", float("nan"))),
        ({"students": {"a": {"home": "x"}}}, "students['a'].home: unknown employer 'x'"),
        ({"students": {"a": {"likes": "e"}}}, "students['a'].likes: must be a list of ids"),
        ({"students": {"a": {"likes": [["e"]]}}}, "students['a'].likes: an id must be a string"),
        ({"students": {"a": {"endorsed": ["e", "e"]}}}, "students['a'].endorsed: employer 'e' is repeated"),
        ({"employers": {"e": {"wants": ["x"]}}}, "employers['e'].wants: unknown student 'x'"),
        ({"employers": {"e": {"ranking": []}}}, "employers['e']: unknown key 'ranking'"),
        ({"pinned": [["a", "e"], ["b", "e"]]}, "pinned: employer 'e' has a capacity of 1 but 2 pins"),
    ],
)
def test_bad_markets_are_refused_with_the_place(change, message):
    with pytest.raises(MarketError, match=re.escape(message)):
        solve({**market_of({"a": {}, "b": {}}, {"e": {}}), **change})


def test_an_outcome_gives_ticks_satisfaction_and_reasons():
    market = market_of(
        {
            "own": {"capacity": 3, "home": "e", "likes": ["e", "f"], "endorsed": ["e", "g"]},
            "outsider": {"likes": ["e", "f"]},
            "silent": {},
            "away": {"capacity": 0, "likes": ["e"]},
            "missed": {"likes": ["h"]},
        },
        {"e": {"wants": ["own", "outsider"]}, "f": {}, "g": {}, "h": {"wants": ["missed"]}},
    )
    outcome = describe(market, [["own", "g"], ["own", "e"], ["own", "e"], ["nobody", "e"]])
    assert [(p.partners, p.student_ranks, p.supervisor_ranks, p.reason) for p in outcome.placements] == [
        (("e",), (1,), (1,), ""),
        (("g",), (None,), (None,), ""),
        ((), (), (), "Of 2 choices, 1 did not tick them and 1 filled with students of higher priority."),
        ((), (), (), "They ticked no institutions."),
        ((), (), (), "Their capacity is 0, so they cannot be placed."),
        ((), (), (), "Their only choice still had a free seat."),
    ]
    assert [(s.got, s.possible) for s in outcome.shares] == [(1, 4), (1, 3), (1, 2), (1, 2), (2, 2), (1, 1)]
    assert [load.load for load in outcome.loads] == [1, 0, 1, 0]
    assert Outcome.from_dict(json.loads(json.dumps(outcome.to_dict()))) == outcome


def test_priority_never_passes_over_an_unmatched_student():
    rng = Random(3)
    for _ in seeds(100):
        market = small_market(rng)
        result = solve(market)
        reasons = {p.student: p.reason for p in describe(market, result.matches).placements if p.reason}
        assert list(reasons) == result.unmatched
        assert not any("free seat" in reason or "lower priority" in reason for reason in reasons.values())


def test_the_generator_follows_the_paper():
    market = generate("affiliates", 100, employers=20, student_capacity=2, density=0.1, weight=1)
    students, employers = market["students"].values(), market["employers"].values()
    assert {(s["capacity"], len(s["likes"]), len(s["endorsed"])) for s in students} == {(2, 2, 2)}
    assert {(e["capacity"], len(e["wants"])) for e in employers} == {(10, 10)}
    assert set(Counter(s["home"] for s in students).values()) == {5}
    assert {e for s in students for e in s["likes"]} == set(market["employers"])
    with pytest.raises(MarketError, match="lower density"):
        generate("affiliates", 100_000)
