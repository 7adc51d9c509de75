"""Valid and stable matchings of two-sided and project markets. A matching is a set of id pairs."""

from itertools import combinations, product
from math import inf


def places(market):
    return market["projects" if market["kind"] == "projects" else "advisors"]


def supervisors(market):
    return market["lecturers" if market["kind"] == "projects" else "advisors"]


def supervisor_of(market, place):
    return places(market)[place].get("lecturer", place)


def pairs(market, key):
    return {tuple(pair) for pair in market.get(key, [])}


def position(ranking, wanted):
    for rank, tier in enumerate(ranking, 1):
        if wanted in (tier if isinstance(tier, list) else [tier]):
            return rank
    return inf


def student_rank(market, student, place):
    return position(market["students"][student].get("ranking", []), place)


def supervisor_rank(market, student, place):
    supervisor = supervisors(market)[supervisor_of(market, place)]
    return position(supervisor["ranking"], student) if "ranking" in supervisor else 1


def acceptable(market, student, place):
    return (
        student_rank(market, student, place) < inf
        and supervisor_rank(market, student, place) < inf
        and (student, place) not in pairs(market, "conflicts")
    )


def student_seats(market, matching, student):
    """Return a capacity and the matches that count against it, as the next two do."""
    return market["students"][student].get("capacity", 1), {m for m in matching if m[0] == student}


def place_seats(market, matching, place):
    return places(market)[place].get("capacity", 1), {m for m in matching if m[1] == place}


def supervisor_seats(market, matching, supervisor):
    own = [place for place in places(market) if supervisor_of(market, place) == supervisor]
    offered = sum(places(market)[place].get("capacity", 1) for place in own)
    return supervisors(market)[supervisor].get("capacity", offered), {m for m in matching if m[1] in own}


def within_capacities(market, matching):
    seats = [
        *(student_seats(market, matching, student) for student in market["students"]),
        *(place_seats(market, matching, place) for place in places(market)),
        *(supervisor_seats(market, matching, supervisor) for supervisor in supervisors(market)),
    ]
    return all(len(held) <= capacity for capacity, held in seats)


def is_valid(market, matching):
    pins = pairs(market, "pinned")
    return (
        pins <= matching
        and all(acceptable(market, *pair) for pair in matching - pins)
        and within_capacities(market, matching)
    )


def blocks(market, matching, student, place):
    if (student, place) in matching or not acceptable(market, student, place):
        return False
    pins = pairs(market, "pinned")

    def left_by_pins(capacity, held):
        return capacity - len(held & pins), held - pins

    capacity, own = left_by_pins(*student_seats(market, matching, student))
    rank = student_rank(market, student, place)
    if len(own) >= capacity and not any(rank < student_rank(market, *match) for match in own):
        return False

    entry, (capacity, on_place) = places(market)[place], place_seats(market, matching, place)
    if entry.get("closable") and entry.get("minimum") and not on_place:
        return False
    capacity, on_place = left_by_pins(capacity, on_place)

    def preferred_to_one_of(held):
        return any(supervisor_rank(market, student, place) < supervisor_rank(market, *m) for m in held)

    if len(on_place) >= capacity:
        return preferred_to_one_of(on_place)
    capacity, supervised = left_by_pins(*supervisor_seats(market, matching, supervisor_of(market, place)))
    return len(supervised) < capacity or bool(own & supervised) or preferred_to_one_of(supervised)


def blocking_pairs(market, matching):
    return {pair for pair in product(market["students"], places(market)) if blocks(market, matching, *pair)}


def valid_matchings(market):
    found = [frozenset(pairs(market, "pinned"))]
    for student, entry in market["students"].items():
        options = [(student, place) for place in places(market) if acceptable(market, student, place)]
        sets = [chosen for n in range(entry.get("capacity", 1) + 1) for chosen in combinations(options, n)]
        grown = {matching.union(chosen) for matching in found for chosen in sets}
        found = [matching for matching in grown if within_capacities(market, matching)]
    return found


def stable_matchings(market):
    everyone = list(product(market["students"], places(market)))
    return [m for m in valid_matchings(market) if not any(blocks(market, m, *pair) for pair in everyone)]
