"""Seeded random markets, small enough for brute force and full of awkward cases."""

from itertools import product
from random import Random

from tests.algorithms.brute_force import stability

KINDS = ("two-sided", "projects")
METHOD_NAMES = ("student-optimal", "supervisor-optimal")


def ranking(rng, ids, ties, listed=0.85):
    tiers = []
    for name in rng.sample(ids, len(ids)):
        if rng.random() >= listed:
            continue
        if tiers and rng.random() < ties:
            tiers[-1].append(name)
        else:
            tiers.append([name])
    return [tier[0] if len(tier) == 1 and rng.random() < 0.9 else tier for tier in tiers]


def small_market(kind, seed, *, ties=True, minimums=False, most=4):
    rng = Random(seed)
    chance = rng.choice([0, 0.3, 0.7]) if ties else 0
    students = [f"s{i}" for i in range(rng.randint(1, most))]
    places = [f"p{i}" for i in range(rng.randint(1, most))]

    def entry(capacities, ranked=None, may_lack_ranking=False):
        capacity = rng.choice(capacities)
        found = {} if capacity is None else {"capacity": capacity}
        if ranked is not None and not (may_lack_ranking and rng.random() < 0.15):
            found["ranking"] = ranking(rng, ranked, chance)
        return found

    seats = [None, None, 1, 1, 2, 2, 3, 0]
    if kind == "two-sided":
        market = {
            "students": {name: entry(seats, places) for name in students},
            "advisors": {name: entry(seats, students, ties) for name in places},
        }
    else:
        lecturers = [f"l{i}" for i in range(rng.randint(1, 3))]
        market = {
            "students": {name: entry([None] * 15 + [0], places) for name in students},
            "projects": {name: {**entry(seats), "lecturer": rng.choice(lecturers)} for name in places},
            "lecturers": {name: entry(seats, students, ties) for name in lecturers},
        }
    market["kind"] = kind
    if minimums:
        for place in stability.places(market).values():
            place.update(minimum=rng.randint(0, place.get("capacity", 1)), closable=rng.random() < 0.3)

    pairs = rng.sample(list(product(students, places)), len(students) * len(places))
    if rng.random() < 0.4:
        market["conflicts"] = [list(pairs.pop()) for _ in range(min(len(pairs), 2))]
    if rng.random() < 0.4:
        pins = []
        for pair in pairs[: rng.randint(1, 2)]:
            if stability.within_capacities(market, {*pins, pair}):
                pins.append(pair)
        market["pinned"] = [list(pin) for pin in pins]
    return market


def opposed_market(kind, seed):
    """Return a strict market whose supervisors like best those who like them least: many are stable."""
    rng = Random(seed)
    students, places = [f"s{i}" for i in range(4)], [f"p{i}" for i in range(4)]
    lists = {student: rng.sample(places, 4) for student in students}

    def against(own):
        return sorted(students, key=lambda s: rng.random() - min(map(lists[s].index, own), default=0))

    market = {"kind": kind, "students": {s: {"ranking": lists[s]} for s in students}}
    if kind == "two-sided":
        market["advisors"] = {place: {"ranking": against([place])} for place in places}
        for entry in (*rng.sample(list(market["students"].values()), 1), market["advisors"]["p0"]):
            entry["capacity"] = 1 + seed % 2
        return market
    owner = {place: f"l{rng.randrange(3)}" for place in places}
    market["projects"] = {p: {"lecturer": owner[p], "capacity": rng.choice([1, 1, 2])} for p in places}
    offered = {name: [p for p in places if owner[p] == name] for name in sorted(set(owner.values()))}
    market["lecturers"] = {
        name: {"capacity": rng.randint(1, len(own)), "ranking": against(own)} for name, own in offered.items()
    }
    return market


def any_matching(market, seed):
    """Return pairs chosen with little regard for the rules."""
    rng = Random(seed)
    pairs = list(product(market["students"], stability.places(market)))
    return set(rng.sample(pairs, rng.randint(0, min(len(pairs), 5))))


def as_set(matches):
    return {tuple(match) for match in matches}
