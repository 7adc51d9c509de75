"""The open seats of a market whose students take one place each, numbered by lottery.

Whatever is computed from a `Problem` is the same in every order of the document's keys.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from algorithms.lottery import personal_numbers
from algorithms.market import UNLISTED, Flags, Ints, Market, MarketError, Matching, Pairs, Side, shown
from algorithms.pins import open_seats


@dataclass(frozen=True, eq=False)
class Seats:
    """The places or the lecturers. `capacity` and `minimum` are what the pins leave of them."""

    original: Ints  # Each one's number in the market.
    capacity: Ints
    minimum: Ints
    closable: Flags  # Whether it may stay empty instead of reaching a minimum.
    pins: Ints

    def __len__(self) -> int:
        return len(self.original)

    def count(self, members: Ints) -> Ints:
        return np.bincount(members, minlength=len(self))

    def without_minimums(self) -> "Seats":
        return replace(self, minimum=np.zeros_like(self.minimum), closable=np.zeros_like(self.closable))


@dataclass(frozen=True, eq=False)
class Problem:
    """The pairs that could be matched, student by student and best first.

    An assignment is an array of positions in `pairs`, called `chosen`. In a two-sided market each advisor
    is a place with a lecturer of its own, who has the same capacity and no minimum.
    """

    pairs: Pairs
    students: Ints  # Each one's number in the market.
    places: Seats
    lecturers: Seats
    lecturer_of: Ints
    pinned: Matching  # In the market's numbers.

    @property
    def has_minimums(self) -> bool:
        return bool(self.places.minimum.any() or self.lecturers.minimum.any())

    @cached_property
    def starts(self) -> Ints:
        """Where each student's pairs begin, and last of all the number of pairs."""
        return np.searchsorted(self.pairs.student, np.arange(len(self.students) + 1))

    @cached_property
    def limiting(self) -> Flags:
        """Which lecturers can be full while one of their projects has room."""
        offered = np.zeros(len(self.lecturers), dtype=np.int64)
        np.add.at(offered, self.lecturer_of, self.places.capacity)
        return self.lecturers.capacity < offered

    def without_minimums(self) -> "Problem":
        return replace(
            self, places=self.places.without_minimums(), lecturers=self.lecturers.without_minimums()
        )

    def only(self, which: Ints | Flags) -> "Problem":
        return replace(self, pairs=self.pairs.select(which))

    def held_ranks(self, chosen: Ints) -> Ints:
        """Return the rank that each student gave to their place, or UNLISTED."""
        ranks = np.full(len(self.students), UNLISTED, dtype=np.int64)
        ranks[self.pairs.student[chosen]] = self.pairs.student_rank[chosen]
        return ranks

    def meets_minimums(self, chosen: Ints) -> bool:
        ends = ((self.places, self.pairs.place), (self.lecturers, self.pairs.supervisor))
        loads = ((seats, seats.count(members[chosen])) for seats, members in ends)
        return all(((load >= seats.minimum) | (seats.closable & (load == 0))).all() for seats, load in loads)

    def matching(self, chosen: Ints) -> Matching:
        """Return an assignment in the market's numbers, with the pins."""
        pairs = self.pairs.select(chosen)
        return self.pinned + Matching(self.students[pairs.student], self.places.original[pairs.place])


def problem_of(market: Market, seed: int, method: str) -> Problem:
    """Return what the pins leave to solve. `method` is named in the error if a student takes several."""
    if (several := market.students.capacity > 1).any():
        name = min(market.students.ids_of(np.flatnonzero(several)))
        capacity = market.students.capacity[market.students.numbers[name]]
        raise MarketError(
            f"students[{shown(name)}].capacity: {method} gives each student one place at most, "
            f"so the capacity must be 0 or 1, not {capacity}; student-optimal takes any capacity"
        )
    left = open_seats(market)
    students = _drawn(market.students, "student", seed)
    places = _seats(market.places, left.places, _drawn(market.places, "place", seed))
    if market.has_lecturers:
        order = _drawn(market.supervisors, "supervisor", seed)
        lecturers = _seats(market.supervisors, left.supervisors, order)
    else:
        lecturers = places.without_minimums()
    lecturer_of = np.argsort(lecturers.original)[market.supervisor_of[places.original]]
    # Seats beyond the lecturer's own change neither what is valid nor what blocks.
    places = replace(places, capacity=np.minimum(places.capacity, lecturers.capacity[lecturer_of]))

    old = left.pairs
    student, place = np.argsort(students)[old.student], np.argsort(places.original)[old.place]
    pairs = Pairs(student, place, lecturer_of[place], old.student_rank, old.supervisor_rank)
    pairs = pairs.select((left.students[old.student] > 0) & (places.capacity[place] > 0))
    pairs = pairs.select(np.lexsort((pairs.place, pairs.student_rank, pairs.student)))
    return Problem(pairs, students, places, lecturers, lecturer_of, market.pinned)


def _drawn(side: Side, role: str, seed: int) -> Ints:
    return np.argsort(personal_numbers(side.ids, role, seed), kind="stable")


def _seats(side: Side, left: Ints, order: Ints) -> Seats:
    pins = side.capacity - left
    closable = side.closable & (side.minimum > 0) & (pins == 0)
    return Seats(order, left[order], (side.minimum - pins).clip(min=0)[order], closable[order], pins[order])
