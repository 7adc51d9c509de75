"""A market as a flow network: source, students, places, supervisors, sink (Cooper, section 6.3.3.2)."""

from dataclasses import dataclass

import numpy as np

from algorithms.lottery import Tickets, personal_numbers, tickets
from algorithms.market import Flags, Ints, Market, MarketError, Matching, Pairs, Side, shown
from algorithms.one_sided.flows import Circulations
from algorithms.pins import open_seats

SOURCE, SINK = 0, 1


@dataclass(frozen=True, eq=False)
class Network:
    """Each circulation is a matching of the seats that the pins leave, and each slice names some arcs.

    Nodes and arcs are laid out in the order of a lottery, so that the document's order decides nothing.
    """

    market: Market
    pairs: Pairs
    tickets: Tickets
    matchings: Circulations
    pair_arcs: slice
    place_arcs: Ints
    load_arcs: Ints
    """What each supervisor takes. It goes on to the sink by one of the next two arcs."""
    up_to_target: Ints
    over_target: Ints
    place_minimum: Ints
    lecturer_minimum: Ints
    may_close: Flags
    target: Ints
    """Less the pins, like the minimums. It is negative for a supervisor whom pins put over their target."""

    def matching(self, flow: Ints) -> Matching:
        return self.market.pinned + self.pairs.select(flow[self.pair_arcs] > 0)

    def with_minimums(self) -> Circulations:
        """Return the matchings that meet every minimum, but for those of places that may close."""
        firm = np.where(self.may_close, 0, self.place_minimum)
        return self.matchings.within(self.place_arcs, firm).within(self.load_arcs, self.lecturer_minimum)

    def half_open(self, flow: Ints) -> Ints:
        """Return the places that have some students, but fewer than their minimum."""
        load = flow[self.place_arcs]
        return np.flatnonzero((load > 0) & (load < self.place_minimum))


def refuse_several_seats(market: Market) -> None:
    students = market.students
    if len(several := np.flatnonzero(students.capacity > 1)):
        raise MarketError(
            f"students[{shown(students.ids[several[0]])}].capacity: this method gives each student one "
            f"place, so it must be 0 or 1, not {students.capacity[several[0]]}; "
            "student-optimal and supervisor-optimal allow more"
        )


def targets(supervisors: Side) -> Ints:
    return supervisors.capacity if supervisors.target is None else supervisors.target


def network_of(market: Market, seed: int) -> Network:
    refuse_several_seats(market)
    seats, places, supervisors = open_seats(market), market.places, market.supervisors
    student_draw = personal_numbers(market.students.ids, "student", seed)
    place_draw = personal_numbers(places.ids, "place", seed)
    student = _positions(student_draw)
    place = _positions(place_draw)
    supervisor = _positions(personal_numbers(supervisors.ids, "supervisor", seed))
    pairs = seats.pairs
    pairs = pairs.select(
        (seats.students[pairs.student] > 0)
        & (seats.places[pairs.place] > 0)
        & (seats.supervisors[pairs.supervisor] > 0)
    )
    pairs = pairs.select(np.argsort(student[pairs.student] * len(places) + place[pairs.place]))

    student_node = 2 + student
    place_node = 2 + len(student) + place
    supervisor_node = 2 + len(student) + len(place) + supervisor
    load_node = supervisor_node + len(supervisor)
    place_pins, supervisor_pins = places.capacity - seats.places, supervisors.capacity - seats.supervisors
    target = targets(supervisors) - supervisor_pins
    everyone = len(student)
    # Each group of arcs: their order, tails, heads and capacities.
    groups: list[tuple[Ints, Ints | int, Ints | int, Ints | int]] = [
        (np.arange(len(pairs)), student_node[pairs.student], place_node[pairs.place], 1),
        (student, SOURCE, student_node, seats.students),
        (place, place_node, supervisor_node[market.supervisor_of], seats.places),
        (supervisor, supervisor_node, load_node, seats.supervisors),
        (supervisor, load_node, SINK, target.clip(min=0)),
        (supervisor, load_node, SINK, seats.supervisors),
        (np.arange(1), SINK, SOURCE, everyone),
    ]
    starts = np.cumsum([0, *(len(group[0]) for group in groups)])
    arcs = [start + group[0] for start, group in zip(starts, groups, strict=False)]
    tail, head, high = np.zeros((3, starts[-1]), dtype=np.int64)
    for numbers, (_, tails, heads, capacities) in zip(arcs, groups, strict=True):
        tail[numbers], head[numbers], high[numbers] = tails, heads, capacities
    nodes = 2 + everyone + len(place) + 2 * len(supervisor)
    lecturer_minimum = (supervisors.minimum - supervisor_pins).clip(min=0)
    return Network(
        market=market,
        pairs=pairs,
        tickets=tickets(student_draw[pairs.student], place_draw[pairs.place]),
        matchings=Circulations(nodes, tail, head, np.zeros_like(high), high.clip(max=everyone)),
        pair_arcs=slice(len(pairs)),
        place_arcs=arcs[2],
        load_arcs=arcs[3],
        up_to_target=arcs[4],
        over_target=arcs[5],
        place_minimum=(places.minimum - place_pins).clip(min=0),
        lecturer_minimum=lecturer_minimum if market.has_lecturers else np.zeros_like(lecturer_minimum),
        may_close=places.closable & (places.minimum > 0) & (place_pins == 0),
        target=target,
    )


def _positions(draw: Tickets) -> Ints:
    return np.argsort(np.argsort(draw, kind="stable"))
