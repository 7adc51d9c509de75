"""The fair criteria, from their definitions, and markets with many stable matchings to try them on."""

import random
from math import inf

from tests.algorithms.brute_force.stability import pairs, student_rank, supervisor_rank


def ranks(market, matching):
    free = matching - pairs(market, "pinned")
    return [student_rank(market, *p) for p in free], [supervisor_rank(market, *p) for p in free]


def score(method, market, matching):
    students, supervisors = ranks(market, matching)
    a, b, both = max(students, default=0), max(supervisors, default=0), students + supervisors
    return {
        "egalitarian": sum(both),
        "min-regret": max(a, b),
        "regret-equal": abs(a - b),
        "min-regret-sum": a + b,
        "sex-equal": abs(sum(students) - sum(supervisors)),
        "balanced": max(sum(students), sum(supervisors)),
        "rank-maximal": [-both.count(rank) for rank in range(1, 20)],
        "generous": sorted(both, reverse=True),
    }[method]


def regret_with_unmatched(market, matching):
    lengths = [
        len(entry["ranking"]) + 1
        for end, side in enumerate(("students", "advisors"))
        for name, entry in market[side].items()
        if sum(pair[end] == name for pair in matching) < entry.get("capacity", 1)
    ]
    return max([score("min-regret", market, matching), *lengths])


def median(market, matchings):
    every = sorted((pair for m in matchings for pair in m), key=lambda pair: student_rank(market, *pair))
    middle = (len(matchings) - 1) // 2
    return {[pair for pair in every if pair[0] == student][middle] for student, _ in matchings[0]}


def stable_matchings(market):
    """Try every partner for each student in turn, giving up once those placed so far block. One seat each."""
    pins, barred = pairs(market, "pinned"), pairs(market, "conflicts")
    seats = {a: e.get("capacity", 1) - sum(p[1] == a for p in pins) for a, e in market["advisors"].items()}
    students = [s for s, e in market["students"].items() if e.get("capacity", 1) and s not in dict(pins)]
    mine = {(s, a): student_rank(market, s, a) for s in students for a in seats}
    theirs = {(s, a): supervisor_rank(market, s, a) for s in students for a in seats}
    allowed = {p for p in mine if mine[p] < inf and theirs[p] < inf and p not in barred}

    def wants(s, own, a):
        return (s, a) in allowed and mine[s, a] < mine.get((s, own), inf)

    def envies(s, own, t, a):
        return wants(s, own, a) and theirs[s, a] < theirs[t, a]

    found = [()]
    for s in students:
        found = [
            (*m, (s, a))
            for m in found
            for a in (None, *(a for a in seats if (s, a) in allowed))
            if (a is None or sum(b == a for _, b in m) < seats[a])
            and not any(envies(s, a, t, b) or envies(t, b, s, a) for t, b in m)
        ]
    return [
        frozenset(pair for pair in m if pair[1]) | pins
        for m in found
        if not any(wants(*p, a) for a in seats if sum(b == a for _, b in m) < seats[a] for p in m)
    ]


def cutoff_stages(market, cutoffs):
    """Follow the cut-off algorithm as the paper states it, on a strict market without pins."""
    lists = {s: entry["ranking"] for s, entry in market["students"].items() if entry.get("capacity", 1)}
    offers, tried = {s: ranking[: cutoffs[s]] for s, ranking in lists.items()}, set()
    while True:
        own, asked = {}, pairs(market, "conflicts")
        while proposal := next(
            (
                (s, a)
                for a, entry in market["advisors"].items()
                if list(own.values()).count(a) < entry["capacity"]
                for s in entry["ranking"]
                if a in offers.get(s, ()) and (s, a) not in asked
            ),
            None,
        ):
            asked.add(proposal)
            s, a = proposal
            own[s] = min(a, own.get(s, a), key=lists[s].index)
        if not (left := lists.keys() - own.keys() - tried):
            return set(own.items())
        tried |= left
        offers.update({s: lists[s][cutoffs[s] :] for s in left})


def opposed_market(seed):
    """A strict market in which advisors like best the students who like them least."""
    rng = random.Random(seed)
    seats = rng.choice([[1] * 4, [1] * 6, [1] * 8, [1] * 8, [2] * 4, [3, 2, 1, 1], [2, 2, 1, 1, 1]])
    size, noise, gaps = len(seats), rng.choice([0.1, 1.2, 2.5]), rng.choice([0, 0, 0.08])
    homes = [a for a, count in enumerate(seats) for _ in range(count)]
    by_xor = size in (4, 8) and rng.random() < 0.7
    far = {
        (s, a): home ^ a if by_xor else (a - home) % size for s, home in enumerate(homes) for a in range(size)
    }

    def ranking(prefix, distances):
        drawn = sorted((distance + noise * rng.random(), other) for other, distance in distances)
        return [f"{prefix}{other}" for _, other in drawn if rng.random() >= gaps]

    students = {
        f"s{s}": {"ranking": ranking("a", [(a, far[s, a]) for a in range(size)])} for s in range(len(homes))
    }
    advisors = {
        f"a{a}": {"capacity": seats[a], "ranking": ranking("s", [(s, -far[s, a]) for s in range(len(homes))])}
        for a in range(size)
    }
    # Listings that lead nowhere spread the ranks; the others are real rivals, or seats that stay free.
    for own, other, prefix in ((students, advisors, "a"), (advisors, students, "s")):
        for extra in range(rng.choice([0, 0, 3, 6])):
            for entry in own.values():
                if rng.random() < 0.5:
                    entry["ranking"].insert(rng.randint(0, len(entry["ranking"])), f"{prefix}x{extra}")
            listed = rng.sample(sorted(own), 2) if rng.random() < 0.12 else []
            other[f"{prefix}x{extra}"] = {"capacity": rng.choice([0, 1, 1]), "ranking": listed}
    market = {"kind": "two-sided", "students": students, "advisors": advisors}
    if rng.random() < 0.25:
        market["conflicts"] = [["s1", f"a{rng.randrange(size)}"]]
    if rng.random() < 0.2:
        market["pinned"] = [["s0", f"a{rng.randrange(size)}"]]
    return market
