"""SmartPriorityMatch (Knittel, Dooley and Dickerson, section 4), with a lottery for its free choices."""

import numpy as np

from algorithms.lottery import personal_numbers, strict_order, tickets
from algorithms.market import Ints, Matching
from algorithms.market.affiliates import AffiliateMarket, Priority, Ticks


def priority_match(market: AffiliateMarket, seed: int) -> Matching:
    """Return a matching, pins included, that is stable at every weight from 0 to 1.

    Linear in the ticks, once they are sorted for the lottery.
    """
    seats = _Seats(market, seed)
    levels = _levels(market, seats.student_room, seats.employer_room)
    seats.match_outsiders(levels[Priority.WANTED], reserved_for=levels[Priority.OWN_WANTED_AND_ENDORSED])
    for level in (Priority.OWN_WANTED_AND_ENDORSED, Priority.OWN_WANTED, Priority.OWN_ENDORSED):
        seats.match_graduates(levels[level])
    return market.ticks_of(seats.matches).pairs()


def _levels(market: AffiliateMarket, student_room: Ints, employer_room: Ints) -> list[Matching]:
    """Return G0 to G3: the liked pairs that can still be matched, by priority."""
    barred = market.ticks_of(market.conflicts + market.pinned)
    levels: list[list[Ints]] = [[] for _ in range(Priority.NONE)]
    for block in market.likes.blocks():
        pairs = block.pairs()
        possible = (student_room[pairs.student] > 0) & (employer_room[pairs.place] > 0) & ~barred.has(pairs)
        priority = market.priority(pairs)
        for level, cells in enumerate(levels):
            cells.append(block.cells[possible & (priority == level)])
    return [Ticks(np.concatenate(cells), market.likes.width).pairs() for cells in levels]


class _Seats:
    """The matches so far, and the room that they leave."""

    def __init__(self, market: AffiliateMarket, seed: int) -> None:
        self.students, self.employers, self.matches = market.students, market.employers, market.pinned
        self.student_numbers = personal_numbers(market.students.ids, "student", seed)
        self.employer_numbers = personal_numbers(market.employers.ids, "place", seed)

    @property
    def student_room(self) -> Ints:
        return self.students.capacity - self.students.count(self.matches.student)

    @property
    def employer_room(self) -> Ints:
        return self.employers.capacity - self.employers.count(self.matches.place)

    def match_outsiders(self, pairs: Matching, reserved_for: Matching) -> None:
        """Match G1 greedily, keeping enough seats and enough graduates free to match G0 in full.

        Students take turns in lottery order, one match at a turn, so everyone tries for a first before
        anyone takes a second.
        """
        graduates = self.employers.count(reserved_for.place)
        reserved = np.minimum(graduates, self.employer_room)
        seats = (self.employer_room - reserved).tolist()
        may_fill = (graduates - reserved).tolist()
        reserver = dict(zip(reserved_for.student.tolist(), reserved_for.place.tolist(), strict=True))

        drawn = tickets(self.student_numbers[pairs.student], self.employer_numbers[pairs.place])
        order = strict_order(pairs.student, np.zeros(len(pairs), dtype=np.int64), drawn)
        choices = pairs.place[order].data
        ends = np.cumsum(self.students.count(pairs.student)).tolist()
        untried = [iter(choices[start:end]) for start, end in zip([0, *ends], ends, strict=False)]

        capacity, held = self.students.capacity.tolist(), self.students.count(self.matches.student).tolist()
        waiting = np.argsort(self.student_numbers).tolist()
        students, employers = [], []
        turn = 0
        while waiting:
            taking_turns, waiting = waiting, []
            for student in taking_turns:
                if held[student] <= turn:  # A pin stands for a turn.
                    home = reserver.get(student) if held[student] + 1 == capacity[student] else None
                    if home is not None and not may_fill[home]:
                        continue
                    employer = next(filter(seats.__getitem__, untried[student]), None)
                    if employer is None:
                        continue
                    if home is not None:
                        may_fill[home] -= 1
                    seats[employer] -= 1
                    held[student] += 1
                    students.append(student)
                    employers.append(employer)
                if held[student] < capacity[student]:
                    waiting.append(student)
            turn += 1
        self.matches += Matching(np.array(students, dtype=np.int64), np.array(employers, dtype=np.int64))

    def match_graduates(self, pairs: Matching) -> None:
        """Fill employers' seats with their own graduates: fewest matches first, then by lottery."""
        pairs = pairs.select(self.student_room[pairs.student] > 0)
        held = self.students.count(self.matches.student)[pairs.student]
        drawn = tickets(self.employer_numbers[pairs.place], self.student_numbers[pairs.student])
        pairs = pairs.select(strict_order(pairs.place, held, drawn))
        ahead = np.arange(len(pairs)) - np.searchsorted(pairs.place, pairs.place)
        self.matches += pairs.select(ahead < self.employer_room[pairs.place])
