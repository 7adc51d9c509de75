"""Affiliate markets, straight from the paper's Definitions 1, 4 and 5 and Proposition 2. Nobody is ""."""

from fractions import Fraction
from itertools import combinations, product


def student_value(market, matching, a):
    return sum(e in market["students"][a].get("likes", ()) for x, e in matching if x == a)


def employer_value(market, matching, e):
    students = market["students"]
    own = sum(a in market["employers"][e].get("wants", ()) for a, y in matching if y == e)
    graduates = sum(
        students[a].get("home") == e and y in students[a].get("endorsed", ()) for a, y in matching
    )
    return own + Fraction(str(market["weight"])) * graduates


def room(market, matching, side):
    end = side == "employers"
    return {
        name: entry.get("capacity", 1) - sum(pair[end] == name for pair in matching)
        for name, entry in market[side].items()
    }


def blocking_tuples(market, matches):
    """Yield every blocking (a, e, a', e', a'', e'')."""
    pins, conflicts = (set(map(tuple, market.get(key, ()))) for key in ("pinned", "conflicts"))
    old = set(map(tuple, matches)) | pins
    free_students = {a for a, left in room(market, old, "students").items() if left > 0}
    free_employers = {e for e, left in room(market, old, "employers").items() if left > 0}

    def both_gain(a, e, before, after):
        return student_value(market, after, a) > student_value(market, before, a) and (
            employer_value(market, after, e) > employer_value(market, before, e)
        )

    for a, e in product(market["students"], market["employers"]):
        droppable = [x for x, y in old - pins if y == e] + [""] * (e in free_employers)
        leavable = [y for x, y in old - pins if x == a] + [""] * (a in free_students)
        for a1, e1 in product(droppable, leavable):
            successors = free_students | {"", a1} if e1 else {""}
            destinations = free_employers | {"", e1} if a1 else {""}
            for a2, e2 in product(successors, destinations):
                if (a2 == a1 != "") != (e2 == e1 != ""):
                    continue
                follow_ups = {pair for pair in ((a1, e2), (a2, e1)) if all(pair)}
                formed = follow_ups | {(a, e)}
                if formed & (old | conflicts):
                    continue
                new = old - {(a, e1), (a1, e)} | formed
                if both_gain(a, e, old, new) and all(both_gain(*p, new - {p}, new) for p in follow_ups):
                    yield a, e, a1, e1, a2, e2


def stable_matchings(market):
    """Return every stable matching of a market without pins or conflicts."""
    pairs = sorted(product(market["students"], market["employers"]))
    return [
        list(map(list, matching))
        for size in range(len(pairs) + 1)
        for matching in combinations(pairs, size)
        if all(left >= 0 for s in ("students", "employers") for left in room(market, matching, s).values())
        and not any(blocking_tuples(market, matching))
    ]
