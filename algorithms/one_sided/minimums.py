"""Whether a market's minimums can be met by any matching, stable or not, and which ones clash."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from algorithms.market import Ints, Market, Matching, Side
from algorithms.one_sided.flows import maximum_flow
from algorithms.one_sided.network import Network, network_of
from algorithms.pins import open_seats
from algorithms.wording import NAMED, counted

# Choosing which projects to close is NP-hard, so that search gives up after this many flows.
MOST_FLOWS = 200


@dataclass(frozen=True)
class Reach:
    """`possible` is None only if it hangs on which projects close, and a short search did not settle it."""

    possible: bool | None
    clashes: tuple[str, ...] = ()
    """If impossible, sentences that say why."""
    matching: Matching | None = None
    """If possible, a matching that shows it, pins included."""


def has_minimums(market: Market) -> bool:
    return bool(market.places.minimum.any() or market.supervisors.minimum.any())


def check_minimums(market: Market, seed: int = 0) -> Reach:
    """Return whether some valid matching meets every minimum. Students must have a capacity of 0 or 1."""
    return reach_in(network_of(market, seed)) if has_minimums(market) else Reach(True, (), market.pinned)


def reach_in(network: Network) -> Reach:
    firm = network.with_minimums()
    if firm.any() is None:
        return Reach(False, _clashes(network))
    # Only a lecturer's minimum can need a closable project to open.
    needed = network.lecturer_minimum[network.market.supervisor_of] > 0
    waiting = [firm.within(network.place_arcs[network.may_close & ~needed], high=0)]
    tried: set[int] = set()
    for _ in range(MOST_FLOWS):
        matchings = waiting.pop()
        if (flow := matchings.any()) is not None:
            if not len(half_open := network.half_open(flow)):
                return Reach(True, (), network.matching(flow))
            place = int(half_open[np.argmin(network.place_arcs[half_open])])
            tried.add(place)
            arc = network.place_arcs[[place]]
            waiting += [matchings.within(arc, high=0), matchings.within(arc, network.place_minimum[[place]])]
        if not waiting:
            return Reach(False, (no_way_to_close(network.market, sorted(tried)),))
    return Reach(None)


def no_way_to_close(market: Market, projects: Sequence[int]) -> str:
    lecturers = np.unique(market.supervisor_of[list(projects)]).tolist()
    choice = "opens or closes" if len(projects) == 1 else "open or close"
    return (
        f"The minimums of {_named(market.supervisors, lecturers)} cannot be met together with the others, "
        f"whether {_named(market.places, projects)} {choice}: "
        "an open project must reach its own minimum, and too few students or seats are left."
    )


def _clashes(network: Network) -> tuple[str, ...]:
    found = sorted([*_too_few_seats(network), *_too_few_students(network)])
    if len(found) > NAMED:
        return (*found[:NAMED], f"There are more clashes between minimums: {len(found) - NAMED:,}.")
    return tuple(found)


def _firm_needs(network: Network) -> tuple[Ints, Ints]:
    """Return what each place needs, and what each supervisor's places need together."""
    needs = np.where(network.may_close, 0, network.place_minimum)
    together = np.zeros(len(network.market.supervisors), dtype=np.int64)
    np.add.at(together, network.market.supervisor_of, needs)
    return needs, together


def _too_few_seats(network: Network) -> Iterator[str]:
    market, seats = network.market, open_seats(network.market)
    needs, together = _firm_needs(network)
    for lecturer in np.flatnonzero(together > seats.supervisors).tolist():
        own = np.flatnonzero((market.supervisor_of == lecturer) & (needs > 0)).tolist()
        need, room = int(together[lecturer]), int(seats.supervisors[lecturer])
        who = _named(market.supervisors, [lecturer])
        yield f"{_need(market, own, [], need)}, but {who} has room for {room:,}: {need - room:,} short."
    for lecturer in np.flatnonzero(network.lecturer_minimum > seats.supervisors).tolist():
        need, room = int(network.lecturer_minimum[lecturer]), int(seats.supervisors[lecturer])
        yield f"{_need(market, [], [lecturer], need)}, but has room for {room:,}: {need - room:,} short."


def _too_few_students(network: Network) -> Iterator[str]:
    """Yield the sets that break Hall's condition: the connected parts of a minimum cut's short side."""
    market, seats = network.market, open_seats(network.market)
    needs, together = _firm_needs(network)
    beyond, spare = (network.lecturer_minimum - together).clip(min=0), (seats.places - needs).clip(min=0)
    # A lecturer's lack of room is a clash of its own, so here their students count all the same.
    pairs = seats.pairs.select(
        (seats.students[seats.pairs.student] > 0) & (seats.places[seats.pairs.place] > 0)
    )
    places, lecturers, students = len(market.places), len(market.supervisors), len(market.students)
    place, lecturer = np.arange(places), places + np.arange(lecturers)
    student = places + lecturers + np.arange(students)
    source = places + lecturers + students
    _, short = maximum_flow(
        np.concatenate([np.full(students, source), student[pairs.student], place, place, lecturer]),
        np.concatenate(
            [student, pairs.place, lecturer[market.supervisor_of], np.full(places + lecturers, source + 1)]
        ),
        np.concatenate([seats.students, np.full(len(pairs), 2), spare, needs, beyond]),
        source,
        source + 1,
    )
    is_short = np.isin(np.arange(source), short)
    applying = pairs.select(is_short[pairs.place])
    feeding = np.flatnonzero(is_short[:places] & is_short[lecturer[market.supervisor_of]])
    links = zip(
        np.append(student[applying.student], feeding).tolist(),
        np.append(applying.place, lecturer[market.supervisor_of[feeding]]).tolist(),
        strict=True,
    )
    for part in _connected(np.flatnonzero(is_short).tolist(), list(links)):
        own_lecturers = [node - places for node in part if places <= node < places + lecturers]
        own_places = [node for node in part if node < places]
        theirs = np.isin(market.supervisor_of, own_lecturers)
        others = [p for p in own_places if not theirs[p] and needs[p]]
        full = np.flatnonzero(theirs & ~is_short[:places] & (seats.places > 0)).tolist()
        need = int(needs[others].sum() + network.lecturer_minimum[own_lecturers].sum())
        applicants, seated = len(part) - len(own_lecturers) - len(own_places), int(seats.places[full].sum())
        if need <= applicants + seated:
            continue
        supply = [f"{_named(market.places, full)} can seat only {seated:,}"] if full else []
        if own_places:
            who = f"only {counted(applicants, 'student')}" if applicants else "no student"
            supply.append(f"{who} listed and can take {_named(market.places, own_places, 'or')}")
        yield (
            f"{_need(market, others, own_lecturers, need)}, but "
            f"{', and '.join(supply) or 'no project of theirs has a free seat'}: "
            f"{need - applicants - seated:,} short."
        )


def _connected(nodes: list[int], links: list[tuple[int, int]]) -> Iterator[list[int]]:
    neighbours = defaultdict(list)
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    seen: set[int] = set()
    for first in nodes:
        if first not in seen:
            seen.add(first)
            part = [first]
            for node in part:
                fresh = set(neighbours[node]) - seen
                seen |= fresh
                part += fresh
            yield part


def _need(market: Market, places: list[int], lecturers: list[int], need: int) -> str:
    sides = ((market.places, places), (market.supervisors, lecturers))
    who = " and ".join(_named(side, members) for side, members in sides if members)
    pins = market.pinned.place
    pinned = np.isin(pins, places).any() or np.isin(market.supervisor_of[pins], lecturers).any()
    verb = "needs" if len(places) + len(lecturers) == 1 else "together need"
    besides = " besides those pinned" if pinned else ""
    return f"{who[0].upper()}{who[1:]} {verb} {counted(need, 'student')}{besides}"


def _named(side: Side, members: Sequence[int], joint: str = "and") -> str:
    names = sorted(side.ids[member] for member in members)
    if len(names) == 1:
        return f"{side.noun} {names[0]}"
    if len(names) > NAMED:
        names[NAMED:] = [f"{len(names) - NAMED:,} more"]
    return f"{side.name} {', '.join(names[:-1])} {joint} {names[-1]}"
