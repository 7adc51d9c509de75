"""Each explanation is confirmed against the market document, with none of the library's own readers."""

import re
from collections import Counter
from random import Random

import pytest

from algorithms import Explainer, MarketError, describe, explain, generate, solve
from tests.algorithms.small_markets import KINDS, any_matching, small_market
from tests.sampling import seeds

NEVER = 10**9


def ranks(ranking):
    return {k: r for r, tier in enumerate(ranking, 1) for k in (tier if isinstance(tier, list) else [tier])}


class Plain:
    """One side of a market, as its students see it."""

    def __init__(self, market, matches, side):
        self.market, self.side, self.kind = market, side, market["kind"]
        at = 2 if side == "coadvisors" else 1
        self.pairs = {(match[0], match[at]) for match in matches}
        self.pins = {(pin[0], pin[at]) for pin in market.get("pinned", [])}

    def given(self, student):
        entry = self.market["students"][student]
        if self.kind == "affiliates":
            return dict.fromkeys(entry.get("likes", []), 1)
        return ranks(entry.get(self.side if self.kind == "three-sided" else "ranking", []))

    def received(self, student, place):
        entry = self.market[self.side][place]
        if self.kind == "affiliates":
            own, wanted = self.market["students"][student], student in entry["wants"]
            if own.get("home") != place:
                return 2 if wanted else NEVER
            return {(1, 1): 1, (1, 0): 3, (0, 1): 4}.get((wanted, place in own.get("endorsed", [])), NEVER)
        entry = self.market["lecturers"][entry["lecturer"]] if "lecturer" in entry else entry
        return ranks(entry["ranking"]).get(student, NEVER) if "ranking" in entry else 1

    def missed(self, student):
        given, own = self.given(student), [p for s, p in self.pairs if s == student]
        full = own and len(own) >= self.market["students"][student].get("capacity", 1)
        worst = max(given.get(p, NEVER) for p in own) if full else NEVER
        return {(p, r) for p, r in given.items() if r < worst and p not in own}

    def seats(self, place, of_lecturer=False):
        """Return a capacity, and the pairs that use it."""
        places = self.market[self.side]
        if not of_lecturer or self.kind != "projects":
            return places[place].get("capacity", 1), {pair for pair in self.pairs if pair[1] == place}
        lecturer = places[place]["lecturer"]
        own = {p: entry.get("capacity", 1) for p, entry in places.items() if entry["lecturer"] == lecturer}
        capacity = self.market["lecturers"][lecturer].get("capacity", sum(own.values()))
        return capacity, {pair for pair in self.pairs if pair[1] in own}

    def bar(self, student, place):
        """Return what is full, if anything, and the worst rank that it could give up."""
        for what in ("place", "lecturer"):
            capacity, held = self.seats(place, what == "lecturer")
            if len(held) >= capacity and not (what == "lecturer" and student in dict(held)):
                return what, max((self.received(*pair) for pair in held - self.pins), default=0)
        return None, NEVER

    def would_take(self, student, place):
        conflict = [student, place] in self.market.get("conflicts", [])
        return not conflict and self.received(student, place) < self.bar(student, place)[1]


def is_true(why, market, matches, student, *, stable, by_hand):
    plain, place = Plain(market, matches, why.side), why.choice
    (full, worst), rank = plain.bar(student, place), plain.received(student, place)
    entry, takes = market[why.side][place], plain.would_take(student, place)
    if why.code in ("no-advisor", "no-coadvisor", "incompatible"):
        other = Plain(market, matches, "coadvisors" if why.side == "advisors" else "advisors")
        free = [p for p, _ in other.missed(student) if other.would_take(student, p)]
        if why.code != "incompatible":
            return takes and not free and why.code == f"no-{other.side[:-1]}"
        free += [p for s, p in other.pairs if s == student]
        return takes and free and all(market[other.side][p]["country"] == entry["country"] for p in free)
    capacities = [market["students"][student].get("capacity", 1), *(plain.seats(place, x)[0] for x in (0, 1))]
    pinned = any(s == student for s, _ in plain.pins)
    return {
        "no-seats": 0 in capacities,
        "conflict": [student, place] in market.get("conflicts", []),
        "not-accepted": rank == NEVER,
        "closed": entry.get("closable") and entry.get("minimum") and not plain.seats(place)[1],
        "filled-higher": full == "place" and 0 < worst < rank < NEVER,
        "filled-equal": full == "place" and worst == rank < NEVER,
        "lecturer-full": full == "lecturer" and 0 < worst <= rank < NEVER,
        "staff": pinned or worst == 0 or (by_hand and worst >= rank),
        "objective": not stable and rank < NEVER,
        "unstable": stable and takes and not by_hand,
    }[why.code]


def confirmed(market, matches, method=None, *, stable=True, by_hand=()):
    explainer = Explainer(market, matches, method=method, by_hand=by_hand, name=lambda _, key: f"<{key}>")
    sides = [side for side in ("advisors", "coadvisors", "projects", "employers") if side in market]
    codes = Counter()
    for student in market["students"]:
        found = explainer.explain(student)
        expected = [(side, *each) for side in sides for each in Plain(market, matches, side).missed(student)]
        assert sorted((why.side, why.choice, why.rank) for why in found) == sorted(expected)
        for why in found:
            assert is_true(why, market, matches, student, stable=stable, by_hand=by_hand), (market, why)
            assert not re.search(r"[\d<]|conflict|score", why.public)
            assert "<" in why.detail
            codes[why.code] += 1
    return codes


@pytest.mark.parametrize("kind", KINDS)
def test_explanations_are_true_of_solved_edited_and_arbitrary_matchings(kind):
    solved, others = Counter(), Counter()
    for seed in seeds(100):
        market = small_market(kind, seed, minimums=seed % 3 == 0, most=6)
        solved += confirmed(market, solve(market, seed=seed).matches)
        matches = sorted(any_matching(market, seed))
        others += confirmed(market, matches)
        others += confirmed(market, matches, by_hand=["s0"])
        others += confirmed(market, matches, "greedy-maximum", stable=False)
    assert {"filled-higher", "filled-equal", "not-accepted", "conflict", "staff", "no-seats"} <= set(solved)
    assert ("lecturer-full" in solved) == (kind == "projects")
    assert "unstable" not in solved
    assert {"unstable", "objective", "closed"} <= set(others)


def test_explanations_are_true_of_three_sided_and_affiliate_markets():
    solved = Counter()
    for seed in range(16):
        rng = Random(seed)
        three = generate("three-sided", 10, seed)
        three["different_countries"] = seed % 2 == 0
        for entry in (*three["advisors"].values(), *three["coadvisors"].values()):
            entry["country"] = rng.choice("ABC")
        for market in (three, generate("affiliates", 25, seed)):
            result = solve(market, seed=seed)
            codes = confirmed(market, result.matches)
            assert not (result.stable and codes["unstable"])
            solved += codes
            confirmed(market, result.matches[1:])
            confirmed(market, result.matches[1:], by_hand=[result.matches[0][0]])
    assert {"no-advisor", "no-coadvisor", "incompatible", "filled-equal"} <= set(solved)


def test_a_stable_chain_is_explained_by_ranks_or_by_the_rest_of_the_chain():
    market = generate("chain", 25, 1)
    matches = solve(market).matches
    explainer = Explainer(market, matches)
    codes = {why.code for student in explainer.students for why in explainer.explain(student)}
    assert "no-chain" in codes
    assert "unstable" not in codes
    student, partner, *_ = matches[0]
    assert (partner, "unstable") in [(why.choice, why.code) for why in explain(market, matches[1:], student)]


@pytest.mark.parametrize("phase", ["prescreening", "interviews", "hiring"])
def test_a_selection_explains_the_listed_advisors_by_their_scores(phase):
    seen = Counter()
    for seed in range(8):
        market = generate("selection", 30, seed)
        result = solve(market, phase, seed)
        context = {"method": phase, "removed": result.removed, "optional": result.optional}
        explainer = Explainer(market, result.matches, **context)
        for student, entry in market["students"].items():
            for why in explainer.explain(student):
                seen[why.code] += 1
                assert entry["ranking"][why.rank - 1] == why.choice
                assert [student, why.choice] not in result.matches + result.optional
                assert why.code != "removed" or student in result.removed
                scores = market["advisors"][why.choice]["scores"]
                if phase != "prescreening":
                    assert (why.code == "not-accepted") == (scores.get(student, 6) > 4)
                if phase != "prescreening" and why.code.startswith("filled"):
                    assert max(scores[s] for s, a in result.matches if a == why.choice) <= scores[student]
    assert seen["filled-higher"]
    assert not seen["unstable"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_student_cannot_tell_a_conflict_from_a_refusal(kind):
    for seed in seeds(50):
        market = small_market(kind, seed, minimums=True)
        market["pinned"], market["conflicts"] = [], []
        matches = [pair for pair in any_matching(market, seed) if pair[0] != "s0"]
        places = market.get("projects") or market["advisors"]
        barred = {**market, "conflicts": [["s0", place] for place in places]}
        side = "lecturers" if kind == "projects" else "advisors"
        refused = {**market, side: {key: {**entry, "ranking": []} for key, entry in market[side].items()}}
        first, second = (
            [w.to_dict(public=True) for w in explain(m, matches, "s0")] for m in (barred, refused)
        )
        assert first == second


TIED = {
    "kind": "two-sided",
    "students": {"s1": {"ranking": ["a"]}, "s2": {"ranking": ["a"]}},
    "advisors": {"a": {}},
}


@pytest.mark.parametrize(
    ("method", "stable", "code", "lottery"),
    [
        ("student-optimal", None, "filled-equal", True),
        ("largest", None, "filled-equal", False),
        ("largest-approx", None, "filled-equal", False),
        ("custom", True, "filled-equal", False),
        ("custom", None, "objective", False),
    ],
)
def test_the_lottery_is_named_only_where_it_decided(method, stable, code, lottery):
    [why] = explain(TIED, [["s1", "a"]], "s2", method=method, stable=stable)
    line = describe(TIED, [["s1", "a"]], method=method).placements[1].reason
    assert why.code == code
    assert ["lottery" in text for text in (why.detail, why.public, line)] == [lottery] * 3


@pytest.mark.parametrize("edited", ["s1", "s2"])
def test_a_tie_that_staff_settled_is_not_put_down_to_the_lottery(edited):
    assert [why.code for why in explain(TIED, [["s1", "a"]], "s2", by_hand=[edited])] == ["staff"]


def test_bad_input_is_refused():
    with pytest.raises(MarketError, match="student: unknown student 's9'"):
        explain(TIED, [], "s9")
    with pytest.raises(MarketError, match="by_hand: must be a list"):
        explain(TIED, [], "s1", by_hand="s1")
