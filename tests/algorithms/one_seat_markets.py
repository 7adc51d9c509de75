"""Small random markets whose students take one place at most, with minimums and targets."""

from random import Random

from tests.algorithms.brute_force import stability
from tests.algorithms.small_markets import small_market


def one_seat_market(kind, seed, *, minimums=True, most=5):
    market, rng = small_market(kind, seed, most=most), Random(-seed)
    for student in market["students"].values():
        student["capacity"] = min(student.get("capacity", 1), 1)
    if "pinned" in market:
        market["pinned"] = list({pin[0]: pin for pin in market["pinned"]}.values())
    often = rng.choice([0.2, 0.5, 0.9]) if minimums else 0
    for place in stability.places(market).values():
        if rng.random() < often:
            capacity = place.get("capacity", 1)
            place.update(
                minimum=rng.choice([capacity, rng.randint(0, capacity)]), closable=rng.random() < 0.6
            )
    for name, lecturer in market.get("lecturers", {}).items():
        capacity, _ = stability.supervisor_seats(market, set(), name)
        if rng.random() < often / 2:
            lecturer["minimum"] = rng.randint(0, min(capacity, 2))
        if rng.random() < 0.8:
            lecturer["target"] = rng.randint(lecturer.get("minimum", 0), capacity)
    return market


def reordered(market, seed):
    """Return the same market with its entries, and the members of its ties, in another order."""
    rng = Random(seed)

    def mixed(items):
        return rng.sample(list(items), len(items))

    def entry(old):
        if "ranking" not in old:
            return old
        return {**old, "ranking": [mixed(t) if isinstance(t, list) else t for t in old["ranking"]]}

    def section(old):
        if isinstance(old, dict):
            return {name: entry(old[name]) for name in mixed(old)}
        return mixed(old) if isinstance(old, list) else old

    return {key: section(value) for key, value in market.items()}
