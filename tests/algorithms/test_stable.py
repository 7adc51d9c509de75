import copy
import json
from math import inf
from pathlib import Path

import pytest

from algorithms import generate, solve, verify
from tests.algorithms.brute_force import stability
from tests.algorithms.small_markets import KINDS, METHOD_NAMES, as_set, opposed_market, small_market
from tests.sampling import seeds

EXAMPLES = [
    path
    for path in sorted(Path(__file__).with_name("examples").glob("*.json"))
    if not path.name.startswith(("phd-", "affiliates-"))
]


def ranks_by_student(market, matching):
    return [
        sorted(stability.student_rank(market, *m) for m in matching if m[0] == student) or [inf]
        for student in market["students"]
    ]


def no_student_worse_off(market, matching, other):
    ours, theirs = ranks_by_student(market, matching), ranks_by_student(market, other)
    return all(
        a <= b for own, rival in zip(ours, theirs, strict=True) for a, b in zip(own, rival, strict=True)
    )


def no_supervisor_worse_off(market, matching, other):
    def ranks(held, supervisor):
        own = stability.supervisor_seats(market, held, supervisor)[1]
        return sorted(stability.supervisor_rank(market, *match) for match in own)

    return all(
        a <= b
        for supervisor in stability.supervisors(market)
        for a, b in zip(ranks(matching, supervisor), ranks(other, supervisor), strict=True)
    )


def assert_extreme(market, stable):
    for_students, for_supervisors = (as_set(solve(market, method).matches) for method in METHOD_NAMES)
    assert for_students in stable, market
    assert for_supervisors in stable, market
    for other in stable:
        assert no_student_worse_off(market, for_students, other), market
        assert no_student_worse_off(market, other, for_supervisors), market
        assert no_supervisor_worse_off(market, for_supervisors, other), market


@pytest.mark.parametrize("kind", KINDS)
def test_both_methods_are_stable_with_ties_conflicts_and_pins(kind):
    for seed in seeds(130):
        market = small_market(kind, seed, most=7)
        for method in METHOD_NAMES:
            result = solve(market, method, seed)
            assert stability.is_valid(market, as_set(result.matches)), market
            assert not stability.blocking_pairs(market, as_set(result.matches)), market
            assert result.stable


@pytest.mark.parametrize("kind", KINDS)
def test_each_method_gives_its_side_the_best_stable_matching(kind):
    for seed in seeds(70):
        market = small_market(kind, seed, ties=False)
        assert_extreme(market, stability.stable_matchings(market))


@pytest.mark.parametrize("kind", KINDS)
def test_the_methods_find_the_two_ends_where_many_matchings_are_stable(kind):
    with_a_choice = 0
    for seed in range(40 if kind == "two-sided" else 120):
        market = opposed_market(kind, seed)
        stable = stability.stable_matchings(market)
        with_a_choice += len(stable) > 1
        assert_extreme(market, stable)
    assert with_a_choice >= 10


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_worked_examples(path):
    example = json.loads(path.read_text())
    market, listed = example["market"], example["expected"].get("stable_matchings")
    if listed is None:
        for method in METHOD_NAMES:
            assert not stability.blocking_pairs(market, as_set(solve(market, method).matches))
        return
    stable = [as_set(matches) for matches in listed]
    assert all(verify(market, matches).stable for matches in listed)
    if solve(market).notes and "lottery" in solve(market).notes[0]:
        for seed in range(10):
            assert all(as_set(solve(market, method, seed).matches) in stable for method in METHOD_NAMES)
    else:
        assert_extreme(market, stable)


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("backwards", [False, True])
def test_a_long_chain_of_rejections_needs_no_recursion(kind, method, backwards):
    # One extra proposer pushes everyone down a place, whichever end of the chain proposes first.
    size = 3000
    proposers = {f"x{i}": [f"y{j}" for j in (i - 1, i) if 0 <= j < size] for i in range(size + 1)}
    receivers = {f"y{i}": [f"x{i}", f"x{i + 1}"] for i in range(size)}
    students, places = (proposers, receivers) if method == "student-optimal" else (receivers, proposers)
    order = reversed if backwards else list
    market = {"kind": kind, "students": {s: {"ranking": students[s]} for s in order(students)}}
    supervisors = {place: {"ranking": places[place]} for place in order(places)}
    if kind == "projects":
        market.update(projects={place: {"lecturer": place} for place in places}, lecturers=supervisors)
    else:
        market.update(advisors=supervisors)
    assert {tuple(sorted(m)) for m in solve(market, method).matches} == {
        (f"x{i}", f"y{i}") for i in range(size)
    }


@pytest.mark.parametrize("kind", KINDS)
def test_larger_markets_are_stable_and_left_unchanged(kind):
    market = generate(kind, 60, seed=3, ties=0.4, seats=0.9)
    before = copy.deepcopy(market)
    for method in METHOD_NAMES:
        assert not stability.blocking_pairs(market, as_set(solve(market, method).matches))
    assert market == before


@pytest.mark.parametrize("method", METHOD_NAMES)
@pytest.mark.parametrize(
    ("market", "unmatched"),
    [
        ({"kind": "two-sided", "students": {}, "advisors": {}}, []),
        ({"kind": "two-sided", "students": {}, "advisors": {"a": {}}}, []),
        ({"kind": "two-sided", "students": {"s": {}}, "advisors": {"a": {}}}, ["s"]),
        ({"kind": "projects", "students": {"s": {"ranking": []}}, "projects": {}, "lecturers": {}}, ["s"]),
        ({"kind": "projects", "students": {}, "projects": {}, "lecturers": {"l": {}}}, []),
    ],
)
def test_markets_with_nothing_to_match(market, unmatched, method):
    result = solve(market, method)
    assert (result.matches, result.unmatched, result.profile, result.stable) == ([], unmatched, [], True)
