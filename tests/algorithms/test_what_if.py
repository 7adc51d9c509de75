import json
from copy import deepcopy
from dataclasses import replace

import pytest

from algorithms import ExtraSeat, MarketError, changed_market, extra_seats, generate, solve, what_if
from tests.algorithms.small_markets import KINDS, small_market
from tests.sampling import seeds

SIDES = ("students", "advisors", "coadvisors", "projects", "lecturers", "employers")
PROJECTS = {
    "kind": "projects",
    "students": {"s1": {"ranking": ["p1", "p2"]}, "s2": {"ranking": ["p1"]}},
    "projects": {"p1": {"lecturer": "l1", "minimum": 1}, "p2": {"lecturer": "l2", "capacity": 0}},
    "lecturers": {"l1": {"capacity": 1, "target": 1, "ranking": ["s1", "s2"]}, "l2": {"ranking": ["s1"]}},
}


@pytest.mark.parametrize("kind", ["two-sided", "projects", "selection", "three-sided", "affiliates"])
def test_the_withdrawn_leave_no_trace_and_the_original_is_untouched(kind):
    market = generate(kind, 12, 1)
    method = "hiring" if kind == "selection" else None
    market["pinned"] = solve(market, method).matches[:3]
    before = deepcopy(market)
    for side in set(SIDES) & set(market):
        for key in market[side]:
            changed = changed_market(market, withdrawn=[(side, key)], method=method)
            assert f'"{key}"' not in json.dumps(changed)
            assert set(changed[side]) == set(market[side]) - {key}
    assert market == before


def test_an_emptied_ranking_still_accepts_nobody_and_a_lecturer_takes_their_projects():
    assert changed_market(PROJECTS, withdrawn=[("students", "s1")])["lecturers"]["l2"] == {"ranking": []}
    assert list(changed_market(PROJECTS, withdrawn=[("lecturers", "l1")])["projects"]) == ["p2"]


def test_minimums_and_targets_fall_with_a_capacity():
    changed = changed_market(PROJECTS, capacities={("projects", "p1"): 0, ("lecturers", "l1"): 0})
    assert (changed["projects"]["p1"]["minimum"], changed["lecturers"]["l1"]["target"]) == (0, 0)


@pytest.mark.parametrize(("seats", "kept"), [(1, ""), (2, "b"), (3, "ab")])
def test_a_new_pin_replaces_only_those_without_room(seats, kept):
    market = {
        "kind": "two-sided",
        "students": {"s": {"capacity": 2}},
        "advisors": {key: {} for key in "abc"},
        "pinned": [["s", "a"], ["s", "b"]],
    }
    changed = changed_market(market, capacities={("students", "s"): seats}, pinned=[("s", "c")])
    assert changed["pinned"] == [["s", key] for key in kept + "c"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"capacities": {("projects", "p9"): 1}}, "unknown project 'p9'"),
        ({"capacities": {("projects", "p1"): -1}}, "whole number"),
        ({"capacities": {"p1": 1}}, "pair"),
        ({"withdrawn": [("advisors", "l1")]}, "unknown side"),
        ({"withdrawn": [("students", "s1")], "pinned": [["s1", "p1"]]}, "unknown student 's1'"),
        ({"pinned": [["s1", "p2"]]}, "capacity of 0"),
        ({"pinned": ["s1"]}, "pair"),
    ],
)
def test_a_bad_change_is_refused(change, words):
    with pytest.raises(MarketError, match=words):
        changed_market(PROJECTS, **change)


def placed(market, method, *raised):
    market = deepcopy(market)
    for side, key in raised:
        entry = market[side][key]
        name = {"hiring": "hires", "interviews": "interviews"}.get(method, "capacity")
        if side != "lecturers" or name in entry:
            entry[name] = entry.get(name, 1) + 1
    return len({match[0] for match in solve(market, method, 3).matches})


def gains_by_trying_every_place(market, method):
    base = placed(market, method)
    people = [(side, key) for side in SIDES[1:] for key in market.get(side, ())]
    gains = {person: placed(market, method, person) - base for person in people}
    found = {person: ExtraSeat(*person, gain) for person, gain in gains.items() if gain > 0}
    for key, entry in market.get("projects", {}).items():
        both = ("projects", key), ("lecturers", entry["lecturer"])
        if (gain := placed(market, method, *both) - base) > max(0, *map(gains.get, both)):
            found[both[0]] = ExtraSeat(*both[0], gain, with_lecturer=True)
    return set(found.values())


@pytest.mark.parametrize(
    ("kind", "method"),
    [
        *((kind, method) for kind in KINDS for method in ("student-optimal", "supervisor-optimal")),
        ("projects", "greedy-maximum"),
        ("selection", "hiring"),
        ("three-sided", "phd"),
    ],
)
def test_the_search_finds_what_trying_every_place_finds(kind, method):
    total = 0
    for seed in seeds(25 if kind in KINDS else 3):
        market = small_market(kind, seed, most=6) if kind in KINDS else generate(kind, 12, seed)
        if kind == "three-sided":
            market["different_countries"] = False
        if method == "greedy-maximum":
            market.pop("pinned", None)
        search = extra_seats(market, method, 3, most=100)
        assert set(search.seats) == gains_by_trying_every_place(market, method), seed
        assert search.exact
        assert search.tried == search.candidates
        total += len(search.seats)
    assert total


def test_a_project_can_need_its_lecturer_to_take_one_more():
    assert ExtraSeat("projects", "p1", 1, with_lecturer=True) in extra_seats(PROJECTS).seats


def test_the_search_stops_when_asked_and_says_how_far_it_came():
    assert extra_seats(PROJECTS, time_limit=0).tried == 0
    search = extra_seats(PROJECTS, progress=lambda progress: "1 of" in progress.step)
    assert search.tried == 1 < search.candidates


def test_an_unfinished_search_does_not_pass_off_its_shortfall_as_a_gain(monkeypatch):
    tied = {
        "kind": "two-sided",
        "students": {"s1": {"ranking": [["a", "b"]]}, "s2": {"ranking": ["a"]}},
        "advisors": {"a": {}, "b": {}},
    }

    def cut_short(market, *arguments, **keywords):
        result = solve(market, *arguments, **keywords)
        return replace(result, matches=[["s1", "a"]], status="best-found") if market is tied else result

    monkeypatch.setattr(what_if.seats, "solve", cut_short)
    search = extra_seats(tied, "largest")
    assert (search.seats, search.tried, search.placed, search.exact) == ([], 1, 1, False)
