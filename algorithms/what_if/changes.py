"""A copy of a market with other capacities, fewer people or more pins."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from algorithms.market import MarketError, is_whole, read_market, shown, suggestion, validate
from algorithms.market.kinds import PAIR_LISTS, kind_of
from algorithms.market.rankings import LISTS

Person = tuple[str, str]
Document = dict[str, Any]

# For each kind and side, the keys of an entry that list people, with the side that they list.
_LISTINGS: dict[str, dict[str, dict[str, str]]] = {
    "two-sided": {"students": {"ranking": "advisors"}, "advisors": {"ranking": "students"}},
    "projects": {"students": {"ranking": "projects"}, "projects": {}, "lecturers": {"ranking": "students"}},
    "selection": {"students": {"ranking": "advisors"}, "advisors": {"scores": "students"}},
    "three-sided": {
        "students": {"advisors": "advisors", "coadvisors": "coadvisors"},
        "advisors": {"ranking": "students"},
        "coadvisors": {"ranking": "students"},
    },
    "affiliates": {
        "students": {"likes": "employers", "endorsed": "employers"},
        "employers": {"wants": "students"},
    },
}
_SEATS_OF_PHASE = {"interviews": "interviews", "hiring": "hires"}


def changed_market(
    market: Mapping[str, Any],
    *,
    capacities: Mapping[Person, int] | None = None,
    withdrawn: Collection[Person] = (),
    pinned: Sequence[Sequence[str]] = (),
    method: str | None = None,
) -> Document:
    """Return a checked copy with other capacities, without some people, and with more pins.

    A person is (side, id). A minimum or target falls with its capacity. A lecturer leaves with their
    projects, and someone who is both advisor and co-advisor leaves both roles. New pins replace a student's
    oldest where there is no room for all. In a selection, `method` says which seats are meant.
    """
    sides = sides_of(market)
    validate(market)
    changed: Document = _copied(market)
    if not isinstance(capacities, Mapping | None):
        raise MarketError(f"capacities: must be a mapping from (side, id) to seats, not {shown(capacities)}")
    for person, seats in (capacities or {}).items():
        side, key = _person(market, person, "capacities")
        if not is_whole(seats) or seats < 0:
            raise MarketError(f"capacities: {shown(key)} needs a whole number, 0 or more, not {shown(seats)}")
        changed[side][key][_seats_key(market["kind"], side, method)] = int(seats)
    if not isinstance(withdrawn, Collection):
        raise MarketError(f"withdrawn: must be a list of (side, id) pairs, not {shown(withdrawn)}")
    gone: dict[str, set[str]] = {side: set() for side in sides}
    for person in withdrawn:
        side, key = _person(market, person, "withdrawn")
        gone[side].add(key)
    if withdrawn:
        _withdraw(changed, gone)
    _lower_minimums(changed)
    _pin(changed, pinned, method)
    validate(changed, method=method)
    return changed


def sides_of(market: Mapping[str, Any]) -> list[str]:
    if (kind := kind_of(market)) not in _LISTINGS:
        raise MarketError(f"kind: a {kind} market cannot be changed; {suggestion(None, _LISTINGS)}")
    return list(_LISTINGS[kind])


def _copied(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _copied(each) for key, each in value.items()}
    if isinstance(value, LISTS):
        return [each if isinstance(each, str) else _copied(each) for each in value]
    return value


def _person(market: Mapping[str, Any], person: object, where: str) -> Person:
    if not isinstance(person, LISTS) or len(person) != 2:
        raise MarketError(f"{where}: each must be a (side, id) pair, not {shown(person)}")
    (side, key), sides = person, sides_of(market)
    if side not in sides:
        raise MarketError(f"{where}: unknown side {shown(side)}; {suggestion(side, sides)}")
    if not isinstance(key, str) or key not in market[side]:
        raise MarketError(f"{where}: unknown {side.removesuffix('s')} {shown(key)}")
    return side, key


def _seats_key(kind: str, side: str, method: str | None) -> str:
    if kind != "selection":
        return "capacity"
    if side == "students" or method not in _SEATS_OF_PHASE:
        raise MarketError(
            "capacities: in a selection only advisors have seats to change, "
            "and only for the methods interviews and hiring"
        )
    return _SEATS_OF_PHASE[method]


def _withdraw(market: Document, gone: dict[str, set[str]]) -> None:
    kind = market["kind"]
    if kind == "projects":
        offered = market["projects"].items()
        gone["projects"] |= {key for key, project in offered if project["lecturer"] in gone["lecturers"]}
    if kind == "three-sided":
        gone["advisors"] = gone["coadvisors"] = gone["advisors"] | gone["coadvisors"]
    for side, listings in _LISTINGS[kind].items():
        market[side] = {key: entry for key, entry in market[side].items() if key not in gone[side]}
        for entry in market[side].values():
            # An emptied list stays: without one, a supervisor would accept everybody.
            for key in listings.keys() & entry.keys():
                entry[key] = _without(entry[key], gone[listings[key]])
            if entry.get("home") in gone.get("employers", ()):
                del entry["home"]
    partners = gone[list(_LISTINGS[kind])[1]]
    for key in market.keys() & set(PAIR_LISTS):
        rows = market[key]
        market[key] = [row for row in rows if row[0] not in gone["students"] and partners.isdisjoint(row[1:])]
    if "incompatible" in market:
        market["incompatible"] = [pair for pair in market["incompatible"] if partners.isdisjoint(pair)]


def _without(listing: Any, gone: set[str]) -> Any:
    if isinstance(listing, dict):
        return {key: score for key, score in listing.items() if key not in gone}
    tiers = (_without(tier, gone) if isinstance(tier, list) else tier for tier in listing)
    return [tier for tier in tiers if (tier if isinstance(tier, list) else tier not in gone)]


def _lower_minimums(market: Document) -> None:
    offered: Counter[str] = Counter()
    for project in market.get("projects", {}).values():
        offered[project["lecturer"]] += project.get("capacity", 1)
    for side in ("advisors", "projects", "lecturers"):
        for key, entry in market.get(side, {}).items():
            for limit in entry.keys() & {"minimum", "target"}:
                seats = entry.get("capacity", offered[key] if side == "lecturers" else 1)
                entry[limit] = min(entry[limit], seats)


def _pin(market: Document, pins: Sequence[Sequence[str]], method: str | None) -> None:
    if not isinstance(pins, LISTS):
        raise MarketError(f"pinned: must be a list of matches, not {shown(pins)}")
    if not pins:
        return
    # On their own first, so that a fault is named by its position among the new pins.
    validate({**market, "pinned": pins}, method=method)
    quota = None
    if market["kind"] == "selection":
        quota = int(read_market({**market, "pinned": pins}, method).students.capacity[0])
    taken = Counter(pin[0] for pin in pins)
    links = {(pin[0], *link) for pin in pins for link in enumerate(pin[1:])}
    kept = []
    for old in reversed(market.get("pinned", [])):
        seats = market["students"][old[0]].get("capacity", 1) if quota is None else quota
        repeated = any((old[0], *link) in links for link in enumerate(old[1:]))
        if old[0] not in taken:
            kept.append(old)
        elif not repeated and taken[old[0]] < seats:
            taken[old[0]] += 1
            kept.append(old)
    market["pinned"] = [*reversed(kept), *map(list, pins)]
