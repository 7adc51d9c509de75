"""Three-sided markets and chains, from the definitions and on plain documents."""

from itertools import pairwise, product


def rank(ranking, name):
    if ranking is None:
        return 1
    tiers = (tier if isinstance(tier, list) else [tier] for tier in ranking)
    return next((r for r, tier in enumerate(tiers, 1) if name in tier), None)


def as_chain(market):
    """Return the sides from end to end, and the function that turns a match into such a row and back."""
    if market["kind"] == "chain":
        return market["sides"], tuple
    return [
        {a: {**entry, "next": entry.get("ranking")} for a, entry in market["advisors"].items()},
        {s: {**e, "previous": e["advisors"], "next": e["coadvisors"]} for s, e in market["students"].items()},
        {c: {**entry, "previous": entry.get("ranking")} for c, entry in market["coadvisors"].items()},
    ], lambda row: (row[1], row[0], row[2])


def compatible(market, advisor, coadvisor):
    countries = {market["advisors"][advisor].get("country"), market["coadvisors"][coadvisor].get("country")}
    together = market.get("different_countries") and len(countries) == 1 and None not in countries
    return (
        advisor != coadvisor and not together and [advisor, coadvisor] not in market.get("incompatible", [])
    )


def acceptable(market):
    sides, turn = as_chain(market)
    rows = [
        turn(row)
        for row in product(*sides)
        if all(
            rank(sides[k][p]["next"], q) and rank(sides[k + 1][q]["previous"], p)
            for k, (p, q) in enumerate(pairwise(row))
        )
    ]
    if market["kind"] == "chain":
        return rows
    barred = market.get("conflicts", [])
    return [
        (s, a, c)
        for s, a, c in rows
        if compatible(market, a, c) and [s, a] not in barred and [s, c] not in barred
    ]


def blocking(market, matches, candidates=None):
    sides, turn = as_chain(market)
    held = [turn(match) for match in matches]
    movable = [turn(match) for match in matches if list(match) not in market.get("pinned", [])]

    def linked(rows, row, k):
        return any(other[k : k + 2] == row[k : k + 2] for other in rows)

    def gains(row, k):
        entry = sides[k][row[k]]
        around = [(j, key) for j, key in ((k - 1, "previous"), (k + 1, "next")) if 0 <= j < len(row)]
        new = [(j, key) for j, key in around if not linked(movable, row, min(j, k))]
        if any(linked(held, row, min(j, k)) for j, _ in new):
            return False
        if new == around and sum(other[k] == row[k] for other in held) < entry.get("capacity", 1):
            return True
        return all(
            any(
                other[k] == row[k] and rank(entry[key], row[j]) < rank(entry[key], other[j])
                for other in movable
            )
            for j, key in new
        )

    return {
        turn(row)
        for row in map(turn, acceptable(market) if candidates is None else candidates)
        if not all(linked(held, row, k) for k in range(len(row) - 1))
        and all(gains(row, k) for k in range(len(row)))
    }


def matchings(market):
    """Yield every valid matching of a three-sided market whose students have a capacity of at most 1."""
    triples = acceptable(market)
    pins = {pin[0]: [tuple(pin)] for pin in market.get("pinned", [])}
    choices = [
        pins.get(s) or [None, *(triple for triple in triples if triple[0] == s and entry.get("capacity", 1))]
        for s, entry in market["students"].items()
    ]
    for chosen in product(*choices):
        matches = [match for match in chosen if match]
        if all(
            sum(match[k] == name for match in matches) <= entry.get("capacity", 1)
            for k, side in ((1, "advisors"), (2, "coadvisors"))
            for name, entry in market[side].items()
        ):
            yield matches
