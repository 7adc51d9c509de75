"""Criteria on the worst rank of each side, its *degree* (Cooper, chapter 3).

Rotations only raise the students' degree and only lower the supervisors'. So a limit on the first rules
some nodes out, a limit on the second rules some in, and no list ever needs to be cut short.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

import numpy as np

from algorithms.fair.lists import Lists
from algorithms.fair.order import START
from algorithms.fair.rotations import Lattice
from algorithms.market import UNLISTED, Flags, Ints


class Degrees:
    """By node: the least degree of the students if it is chosen, and of the supervisors if it is not."""

    def __init__(self, lattice: Lattice) -> None:
        order, pairs = lattice.order, lattice.pairs
        self.made, self.ended = np.zeros((2, order.size), dtype=np.int64)
        np.maximum.at(self.made, lattice.enters, pairs.student_rank)
        np.maximum.at(self.ended, lattice.leaves, pairs.supervisor_rank)
        students = np.maximum(self.made, self.made[START]).tolist()
        supervisors = np.maximum(self.ended, self.ended[order.end]).tolist()
        arcs = list(zip(order.later.tolist(), order.earlier.tolist(), strict=True))
        for later, earlier in arcs:
            students[later] = max(students[later], students[earlier])
        for later, earlier in reversed(arcs):
            supervisors[earlier] = max(supervisors[earlier], supervisors[later])
        students[order.end] = supervisors[START] = UNLISTED
        self.students: Ints = np.array(students)
        self.supervisors: Ints = np.array(supervisors)

    def least(self) -> int:
        """Return the least degree that both sides can keep to at once."""
        return int(np.minimum(self.students, self.supervisors).max())

    def frontier(self) -> tuple[Ints, Ints]:
        """Return each degree that the students can have, with the least that the supervisors then can."""
        by_students = np.argsort(self.students)
        rising = self.students[by_students]
        from_here = np.maximum.accumulate(self.supervisors[by_students][::-1])[::-1]
        steps = np.flatnonzero(np.diff(rising))
        return rising[steps], from_here[steps + 1]


def min_regret(lattice: Lattice, floor: int = 0) -> Flags:
    """Return the supervisors' best of the sets whose worst rank is least. Ranks to `floor` count alike."""
    degrees = Degrees(lattice)
    return degrees.students <= max(degrees.least(), floor)


def regret_of_unmatched(lists: Lists, lattice: Lattice) -> int:
    """Return the largest length of a list, plus one, among those who always have a seat free."""
    market, matched = lists.market, lattice.pairs.select(lattice.enters == START)
    listed, ranked = market.student_rankings, market.supervisor_rankings
    students = market.students.worst(listed.student, listed.rank)
    advisors = market.places.worst(ranked.partner, ranked.rank)
    if ranked.indifferent is not None:
        advisors[ranked.indifferent] = 1
    lengths = np.append(
        students[market.students.count(matched.student) < lists.seats.students],
        advisors[market.places.count(matched.place) < lists.seats.places],
    )
    return int(lengths.max(initial=-1)) + 1


def min_regret_sum(lattice: Lattice) -> Flags:
    degrees = Degrees(lattice)
    students, supervisors = degrees.frontier()
    chosen: Flags = degrees.students <= students[np.argmin(students + supervisors)]
    return chosen


def regret_equal(lattice: Lattice, cheapest: bool) -> Flags:
    """Return a set whose two degrees are closest: with the lowest degrees, or else the least cost."""
    degrees, order = Degrees(lattice), lattice.order
    closest = list(_closest_degrees(lattice, degrees))
    gap = min(abs(a - b) for a, b in closest)
    optima = sorted(((a, b) for a, b in closest if abs(a - b) == gap), key=lambda pair: (sum(pair), pair))
    cost = lattice.changes(lattice.pairs.student_rank + lattice.pairs.supervisor_rank) * cheapest

    # Best first. A set within both limits may fall short of one: then some node that reaches the students'
    # must be in, or some node that keeps the supervisors' must be out. So it branches twice at most.
    turn = count()
    waiting: list[tuple[int, int, int, int, int, tuple[int, ...], tuple[int, ...], Flags | None]]
    floor = int(cost[order.lightest(np.arange(order.size), cost).node_of == START].sum())
    waiting = [(floor, 0, next(turn), a, b, (), (), None) for a, b in (optima if cheapest else optima[:1])]
    while True:
        bound, depth, _, a, b, held, lacked, chosen = heappop(waiting)
        if chosen is None:
            least = order.least(held) | (degrees.supervisors > b)
            greatest = order.greatest(lacked) & (degrees.students <= a)
            if not (least & ~greatest).any():
                chosen = least
                if cheapest:
                    best = order.between(least, greatest).lightest(np.arange(order.size), cost)
                    chosen = best.node_of == START
                bound = int(cost[chosen].sum())
                heappush(waiting, (bound, depth - 1, next(turn), a, b, held, lacked, chosen))
        elif degrees.made[chosen].max() < a:
            for node in np.flatnonzero((degrees.made == a) & (degrees.students == a)).tolist():
                heappush(waiting, (bound, depth - 1, next(turn), a, b, (node,), lacked, None))
        elif degrees.ended[~chosen].max() < b:
            for node in np.flatnonzero((degrees.ended == b) & (degrees.supervisors == b)).tolist():
                heappush(waiting, (bound, depth - 1, next(turn), a, b, held, (node,), None))
        else:
            return chosen


def _closest_degrees(lattice: Lattice, degrees: Degrees) -> Iterator[tuple[int, int]]:
    """Yield each degree of the students with the nearest that the supervisors can have beside it.

    These are REDI's columns. Degrees (a, b) occur together if both limits can be kept, and some node that
    reaches a can be chosen without some node that keeps b.
    """
    order = lattice.order
    keepers = np.flatnonzero(degrees.ended == degrees.supervisors)
    bit = {node: number for number, node in enumerate(keepers.tolist())}
    reaches = np.where(degrees.made == degrees.students, degrees.made, -1).tolist()
    needs: dict[int, int] = {}  # By node: the keepers that it needs, as bits.
    unavoidable: dict[int, int] = {}  # By degree: those that every node that reaches it needs.
    for node in range(order.end):
        needed = 1 << bit[node] if node in bit else 0
        for earlier in order.before[node]:
            needed |= needs.pop(earlier) if order.after[earlier][-1] == node else needs[earlier]
        if order.after[node]:
            needs[node] = needed
        if reaches[node] >= 0:
            unavoidable[reaches[node]] = unavoidable.get(reaches[node], needed) & needed
    for a, least in zip(*(column.tolist() for column in degrees.frontier()), strict=True):
        packed = np.frombuffer(unavoidable[a].to_bytes(len(keepers) // 8 + 1, "little"), dtype=np.uint8)
        possible = degrees.ended[keepers[np.unpackbits(packed, bitorder="little")[: len(keepers)] == 0]]
        possible = np.unique(possible[possible >= least])
        gaps = np.abs(possible - a)
        yield from ((a, b) for b in possible[gaps == gaps.min()].tolist())
