"""A market with something changed, and the places where one more seat would help."""

import time
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from algorithms.explain.links import Link, affiliate_link, chain_links, ranked_link
from algorithms.market import UNLISTED, MarketError, is_whole, read_market, shown, suggestion, validate
from algorithms.market.affiliates import AffiliateMarket
from algorithms.market.chains import ChainMarket
from algorithms.market.kinds import PAIR_LISTS, kind_of, read_any
from algorithms.market.phases import PhaseMarket
from algorithms.market.rankings import LISTS
from algorithms.methods import find_method
from algorithms.request import Progress, ProgressCallback
from algorithms.result import Result
from algorithms.solving import solve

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
# The searches whose first aim, and whose bound, is the number placed.
_SEEK_SIZE = ("largest", "phd", "phd-supervisors")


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
    sides = _sides_of(market)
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


def _sides_of(market: Mapping[str, Any]) -> list[str]:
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
    (side, key), sides = person, _sides_of(market)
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


@dataclass(frozen=True)
class ExtraSeat:
    """One more seat here places `gain` more students; `with_lecturer`, if the lecturer gets one too."""

    side: str
    id: str
    gain: int
    with_lecturer: bool = False


@dataclass(frozen=True)
class SeatSearch:
    """The best seats among `tried` of the `candidates`, and the number `placed` without them.

    Unless `exact`, some search ended unproved: each gain is then a least value, and others may be missing.
    """

    seats: list[ExtraSeat]
    tried: int
    candidates: int
    placed: int
    exact: bool

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "seats": [dict(vars(seat)) for seat in self.seats]}


class _Candidate(NamedTuple):
    promise: tuple[int, int]  # How many want it: the unplaced, then anyone.
    person: Person
    seats: int
    lecturer: tuple[Person, int] | None = None  # If they are full too, with the seats that they would need.


def extra_seats(
    market: Mapping[str, Any],
    method: str | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    *,
    most: int = 5,
    progress: ProgressCallback | None = None,
    **options: Any,
) -> SeatSearch:
    """Find where one more seat places the most students, by solving again with the same method and seed.

    Only places that are full and wanted are tried, those that the most unplaced students want first.
    `time_limit` (seconds in all) and a true return from `progress` end the search with what it has.
    """
    _sides_of(market)
    if not is_whole(most) or most < 1:
        raise MarketError(f"most: must be a whole number, 1 or more, not {shown(most)}")
    name = find_method(market["kind"], method).name
    started, stopped, step = time.monotonic(), False, "Solving the market as it is"

    def report(_: Progress | None = None) -> bool:
        nonlocal stopped
        stopped |= bool(progress and progress(Progress(step)))
        return stopped

    # Anything but a positive number goes to `solve` as it is, to be refused there.
    first_limit = (
        time_limit / 3 if time_limit and type(time_limit) in (int, float) and time_limit > 0 else time_limit
    )
    base = solve(market, name, seed, first_limit, progress=report, **options)
    effort, to_beat = time.monotonic() - started, _to_beat(base)
    candidates = sorted(_candidates(market, base), key=lambda c: (-c.promise[0], -c.promise[1], c.person))
    gains: dict[Person, ExtraSeat] = {}
    tried, exact = 0, to_beat == _placed(base)

    def gain(capacities: dict[Person, int]) -> int:
        nonlocal exact
        assert to_beat is not None
        limit = None
        if time_limit is not None:
            left = max(0.0, time_limit - (time.monotonic() - started))
            limit = min(left, max(3 * effort, left / (len(candidates) - tried)))
        changed = changed_market(market, capacities=capacities, method=name)
        result = solve(changed, name, seed, limit, progress=report, **options)
        exact &= _to_beat(result) == _placed(result)
        counts = result.status != "best-found" or (name in _SEEK_SIZE and result.stable)
        return _placed(result) - to_beat if counts else 0

    for candidate in candidates if to_beat is not None else ():
        step = f"Trying one more seat: {tried:,} of {len(candidates):,} places tried"
        if report() or (time_limit is not None and time.monotonic() - started >= time_limit):
            break
        alone = {candidate.person: candidate.seats}
        seat = ExtraSeat(*candidate.person, gain(alone))
        if candidate.lecturer:
            lecturer, seats = candidate.lecturer
            # A lecturer is wanted by all who want their projects, so they have been tried already.
            enough = max(seat.gain, gains[lecturer].gain if lecturer in gains else 0)
            if (together := gain({**alone, lecturer: seats})) > enough:
                seat = ExtraSeat(*candidate.person, together, with_lecturer=True)
        tried += 1
        if seat.gain > 0:
            gains[candidate.person] = seat
    step = f"{tried:,} of {len(candidates):,} places tried"
    report()
    best = sorted(gains.values(), key=lambda seat: -seat.gain)[:most]
    return SeatSearch(best, tried, len(candidates), _placed(base), exact)


def _placed(result: Result) -> int:
    return len({match[0] for match in result.matches})


def _to_beat(result: Result) -> int | None:
    """Return the most that the method could place, or None if an unfinished search leaves that open."""
    if result.status != "best-found":
        return _placed(result)
    if result.method in _SEEK_SIZE and result.stable and result.bound is not None:
        return max(result.bound, _placed(result))
    return None


def _candidates(market: Mapping[str, Any], result: Result) -> Iterator[_Candidate]:
    if result.method == "prescreening":
        return
    compact = read_any(market, result.method)
    if isinstance(compact, ChainMarket):
        links = chain_links(compact, result.matches)
    elif isinstance(compact, AffiliateMarket):
        links = [affiliate_link(compact, result.matches)]
    else:
        links = [ranked_link(compact, result.matches, (), ())]
    for link in links:
        yield from _full_and_wanted(market, link, interviews=result.method == "interviews")


def _full_and_wanted(document: Mapping[str, Any], link: Link, *, interviews: bool) -> Iterator[_Candidate]:
    market, held = link.market, link.matches
    places, supervisors = market.places, market.supervisors
    unplaced = (market.students.count(held.student) == 0) & (market.students.capacity > 0)
    # A selection also matches students to advisors whom they did not list.
    wanted = market.choices if isinstance(market, PhaseMarket) else link.choices
    wanted = wanted.select((wanted.supervisor_rank != UNLISTED) & ~wanted.among(market.conflicts + held))
    urgent = wanted.select(unplaced[wanted.student])
    if not len(urgent):
        return
    lecturers: dict[int, tuple[Person, int]] = {}
    if market.has_lecturers:
        first, anyone = supervisors.count(urgent.supervisor), supervisors.count(wanted.supervisor)
        for i in np.flatnonzero((supervisors.count(held.supervisor) >= supervisors.capacity) & (anyone > 0)):
            # Without a capacity of their own, a lecturer has as many seats as their projects.
            if "capacity" in document["lecturers"][supervisors.ids[i]]:
                lecturers[int(i)] = ("lecturers", supervisors.ids[i]), int(supervisors.capacity[i]) + 1
                yield _Candidate((int(first[i]), int(anyone[i])), *lecturers[int(i)])
    seats = market.selection.interviews if interviews and isinstance(market, PhaseMarket) else places.capacity
    first, anyone = places.count(urgent.place), places.count(wanted.place)
    for i in np.flatnonzero((places.count(held.place) >= places.capacity) & (anyone > 0)):
        lecturer = lecturers.get(int(market.supervisor_of[i]))
        yield _Candidate(
            (int(first[i]), int(anyone[i])), (link.side, places.ids[i]), int(seats[i]) + 1, lecturer
        )
