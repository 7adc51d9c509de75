import json
from collections import Counter
from math import inf

import pytest

from algorithms import Load, Outcome, Placement, describe, solve
from tests.algorithms.brute_force import stability
from tests.algorithms.small_markets import KINDS, any_matching, small_market
from tests.sampling import seeds


def expected_histograms(market, matching):
    sides = [
        (market["students"], stability.student_seats, stability.student_rank),
        (stability.supervisors(market), stability.supervisor_seats, stability.supervisor_rank),
    ]
    for people, seats_of, rank_of in sides:
        seats = [seats_of(market, matching, person) for person in people]
        ranks = [(capacity, sorted(rank_of(market, *m) for m in held)) for capacity, held in seats]
        for nth in range(1, max(1, *(len(own) for _, own in ranks)) + 1):
            counts = Counter(own[nth - 1] for _, own in ranks if len(own) >= nth)
            unlisted = counts.pop(inf, 0)
            yield nth, counts, unlisted, sum(len(own) < nth <= capacity for capacity, own in ranks)


@pytest.mark.parametrize("kind", KINDS)
def test_any_matching_is_described_as_the_document_says(kind):
    for seed in seeds(70):
        market = small_market(kind, seed)
        matching = any_matching(market, seed)
        outcome = describe(market, sorted(matching))
        assert [(h.nth, h.counts, h.unlisted, h.unmatched) for h in outcome.histograms] == list(
            expected_histograms(market, matching)
        )
        rows = [
            (student, place, stability.student_rank(market, student, place))
            for student in market["students"]
            for place in sorted(p for s, p in matching if s == student) or [None]
        ]
        assert [
            (p.student, *(p.partners or [None]), (p.partners and p.student_ranks[0]) or inf)
            for p in outcome.placements
        ] == sorted(rows, key=lambda row: (row[0], row[2]))
        assert all(bool(p.reason) != bool(p.partners) for p in outcome.placements)
        assert outcome.placed == len({student for student, _ in matching})
        assert Outcome.from_dict(json.loads(json.dumps(outcome.to_dict()))) == outcome


def test_a_project_outcome_has_lecturers_pins_and_both_kinds_of_load():
    market = {
        "kind": "projects",
        "students": {"s1": {"ranking": ["p2", "p1"]}, "s2": {}},
        "projects": {"p1": {"lecturer": "l", "capacity": 2, "minimum": 1}, "p2": {"lecturer": "l"}},
        "lecturers": {"l": {"target": 2, "ranking": ["s1"]}},
        "pinned": [["s2", "p1"]],
    }
    outcome = describe(market, [["s2", "p1"], ["s1", "p1"], ["s1", "p1"], ["nobody", "p1"]])
    assert (outcome.partner_sides, outcome.students, outcome.placed) == (("projects",), 2, 2)
    assert outcome.placements == [
        Placement("s1", ("p1",), (2,), (1,), "l", False, ""),
        Placement("s2", ("p1",), (None,), (None,), "l", True, ""),
    ]
    assert outcome.loads == [
        Load("lecturers", "l", 2, 3, 0, 2),
        Load("projects", "p1", 2, 2, 1, None),
        Load("projects", "p2", 0, 1, 0, None),
    ]
    assert {(h.side, h.about) for h in outcome.histograms} == {
        ("students", "projects"),
        ("lecturers", "students"),
    }


PLACES = {
    # Each project has a lecturer of the same name, and holds the student of that name if it lists one.
    "higher": ({}, {"ranking": ["higher", "me"]}),
    "higher2": ({}, {"ranking": ["higher2", "me"]}),
    "equal": ({}, {"ranking": [["equal", "me"]]}),
    "lower": ({}, {"ranking": ["me", "lower"]}),
    "pin": ({}, {"ranking": ["me", "pin"]}),
    "busy": ({"capacity": 2}, {"capacity": 1, "ranking": ["busy", "me"]}),
    "refuses": ({}, {"ranking": []}),
    "conflict": ({}, {}),
    "away": ({}, {"capacity": 0}),
    "closed": ({"minimum": 1, "closable": True}, {}),
    "free": ({}, {}),
}
HELD = ["higher", "higher2", "equal", "lower", "pin", "busy"]


@pytest.mark.parametrize(
    ("me", "reason"),
    [
        ({}, "They listed no choices."),
        ({"capacity": 0, "ranking": ["free"]}, "Their capacity is 0, so they cannot be placed."),
        (["refuses"], "Their only choice did not accept them."),
        (["conflict"], "Their only choice had a conflict with them."),
        (["away"], "Their only choice had no seats."),
        (["closed"], "Their only choice stayed closed."),
        (["free"], "Their only choice still had a free seat."),
        (["pin"], "Their only choice filled with students placed by staff."),
        (["lower"], "Their only choice filled but took a student ranked lower."),
        (["equal"], "Their only choice filled with students ranked at least as high (ties go by lottery)."),
        (["busy"], "Their only choice had a lecturer who filled up with students ranked higher."),
        (["higher", "higher2"], "Both choices filled with students ranked higher."),
        (
            ["refuses", "higher", "higher2"],
            "Of 3 choices, 2 filled with students ranked higher and 1 did not accept them.",
        ),
    ],
)
def test_the_reason_for_having_no_place(me, reason):
    market = {
        "kind": "projects",
        "students": {"me": {"ranking": me} if isinstance(me, list) else me}
        | {name: {"ranking": [name]} for name in HELD},
        "projects": {name: {**project, "lecturer": name} for name, (project, _) in PLACES.items()},
        "lecturers": {name: lecturer for name, (_, lecturer) in PLACES.items()},
        "conflicts": [["me", "conflict"]],
        "pinned": [["pin", "pin"]],
    }
    assert describe(market, [[name, name] for name in HELD]).placements[0].reason == reason


@pytest.mark.parametrize("kind", KINDS)
def test_a_reason_admits_an_injustice_exactly_when_the_student_is_in_a_blocking_pair(kind):
    for seed in seeds(50):
        market = small_market(kind, seed)
        matches = [m for m in solve(market).matches if m in market.get("pinned", []) or m[0] != "s0"]
        wronged = {student for student, _ in stability.blocking_pairs(market, set(map(tuple, matches)))}
        for placement in describe(market, matches).placements:
            if not placement.partners:
                admitted = "free seat" in placement.reason or "ranked lower" in placement.reason
                assert admitted == (placement.student in wronged), (market, placement)
