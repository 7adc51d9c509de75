"""The places where one more seat would help."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from algorithms.explain.links import Link, affiliate_link, chain_links, ranked_link
from algorithms.market import UNLISTED, MarketError, is_whole, shown
from algorithms.market.affiliates import AffiliateMarket
from algorithms.market.chains import ChainMarket
from algorithms.market.kinds import read_any
from algorithms.market.phases import PhaseMarket
from algorithms.methods import find_method
from algorithms.request import Progress, ProgressCallback
from algorithms.result import Result
from algorithms.solving import solve
from algorithms.what_if.changes import Person, changed_market, sides_of

# The searches whose first aim, and whose bound, is the number placed.
_SEEK_SIZE = ("largest", "phd", "phd-supervisors")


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
    sides_of(market)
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
