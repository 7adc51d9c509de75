"""A stable matching at least two thirds as large as the largest: Cooper (2020), Algorithms 5.2 to 5.5."""

import numpy as np

from algorithms.largest.problem import Problem, Seats
from algorithms.market import Ints

NOBODY = -1


def approximate(problem: Problem) -> Ints:
    """Return the chosen pairs. Linear in the number of pairs, once they are sorted. Minimums play no part."""
    run = _Applications(problem)
    run.apply()
    return _promoted(problem, np.array([bid >> 1 for bid in run.held if bid != NOBODY], dtype=np.int64))


class _Holders:
    """The places or the lecturers. A *bid* is twice a pair's position, plus 1 in the student's phase 2."""

    def __init__(self, seats: Seats, owner: Ints, standing: Ints) -> None:
        owner = owner.repeat(2)
        order = np.lexsort((standing, owner))
        self.room: list[int] = seats.capacity.tolist()
        self.maybe_precarious: list[list[int]] = [[] for _ in range(len(seats))]
        self._bids: list[int] = order.tolist()
        self._last: list[int] = (np.searchsorted(owner[order], np.arange(len(seats)), "right") - 1).tolist()

    def worst(self, owner: int, held: list[int], student: list[int]) -> int:
        # Asked only once the owner is full and not precarious, after which it takes nobody worse.
        at, bids = self._last[owner], self._bids
        while held[student[bids[at] >> 1]] != bids[at]:
            at -= 1
        self._last[owner] = at
        return bids[at]


class _Applications:
    def __init__(self, problem: Problem) -> None:
        pairs = problem.pairs
        # Among equals, a lecturer prefers a student in phase 2.
        standing = (2 * pairs.supervisor_rank[:, None] - np.arange(2)).ravel()
        tiers = (pairs.student << 32) | pairs.student_rank
        self._standing: list[int] = standing.tolist()
        self._tier_end: list[int] = np.searchsorted(tiers, tiers, "right").tolist()
        self._student: list[int] = pairs.student.tolist()
        self._place: list[int] = pairs.place.tolist()
        self._lecturer: list[int] = pairs.supervisor.tolist()
        self._places = _Holders(problem.places, pairs.place, standing)
        self._lecturers = _Holders(problem.lecturers, pairs.supervisor, standing)
        self._starts: list[int] = problem.starts.tolist()
        self._head = self._starts[:-1]
        self._scanned = self._starts[:-1]
        self._phase = [0] * len(problem.students)
        self._struck = bytearray(len(standing))
        self.held = [NOBODY] * len(problem.students)

    def apply(self) -> None:
        for first in range(len(self.held)):
            student = first
            while student != NOBODY and (bid := self._favourite(student)) != NOBODY:
                student = self._answer(bid)

    def _favourite(self, student: int) -> int:
        start, end = self._starts[student], self._starts[student + 1]
        head, phase = self._head[student], self._phase[student]
        while head < end and self._struck[2 * head + phase]:
            head += 1
        if head == end:
            if phase or start == end:
                return NOBODY
            head, phase = start, 1
        self._head[student], self._phase[student] = head, phase
        available = NOBODY if phase else self._fully_available(student)
        return 2 * (head if available == NOBODY else available) + phase

    def _fully_available(self, student: int) -> int:
        """Return a pair in the student's first tie whose place and lecturer have room. Room never returns."""
        head = self._head[student]
        at, end = max(head, self._scanned[student]), self._tier_end[head]
        while at < end and not (
            self._places.room[self._place[at]] and self._lecturers.room[self._lecturer[at]]
        ):
            at += 1
        self._scanned[student] = at
        return at if at < end else NOBODY

    def _answer(self, bid: int) -> int:
        """Accept or refuse a bid, and return the student whom that leaves without a place."""
        student, place, lecturer = self._student[bid >> 1], self._place[bid >> 1], self._lecturer[bid >> 1]
        places, lecturers, displaced = self._places, self._lecturers, NOBODY
        if not (places.room[place] and lecturers.room[lecturer]):
            full, owner = (lecturers, lecturer) if places.room[place] else (places, place)
            loser = self._precarious(full.maybe_precarious[owner])
            if loser == NOBODY:
                loser = full.worst(owner, self.held, self._student)
                if self._standing[bid] >= self._standing[loser]:
                    self._struck[bid] = True
                    return student
                self._struck[loser] = True
            displaced = self._student[loser >> 1]
            self.held[displaced] = NOBODY
            places.room[self._place[loser >> 1]] += 1
            lecturers.room[lecturer] += 1
        self.held[student] = bid
        places.room[place] -= 1
        lecturers.room[lecturer] -= 1
        if not bid & 1:
            places.maybe_precarious[place].append(bid)
            lecturers.maybe_precarious[lecturer].append(bid)
        return displaced

    def _precarious(self, bids: list[int]) -> int:
        """Return a held bid whose student has, at this moment, an equally good place with room."""
        while bids:
            bid = bids.pop()
            student = self._student[bid >> 1]
            if self.held[student] == bid and self._fully_available(student) != NOBODY:
                return bid
        return NOBODY


def _promoted(problem: Problem, chosen: Ints) -> Ints:
    """Move students up to projects with room, but only among those of the lecturer whom they have."""
    pairs = problem.pairs
    holding = np.full(len(problem.students), NOBODY)
    holding[pairs.student[chosen]] = chosen
    own = holding[pairs.student]
    better = (pairs.supervisor == pairs.supervisor[own]) & (pairs.student_rank < pairs.student_rank[own])
    wished = np.flatnonzero(better & (own != NOBODY))
    wishes: dict[int, list[int]] = {}
    for pair in wished[np.argsort(-pairs.supervisor_rank[wished], kind="stable")].tolist():
        wishes.setdefault(int(pairs.place[pair]), []).append(pair)
    room = problem.places.capacity - problem.places.count(pairs.place[chosen])
    waiting = list(wishes)
    while waiting:
        place = waiting.pop()
        while room[place] and wishes.get(place):
            pair = wishes[place].pop()
            left = holding[pairs.student[pair]]
            if pairs.student_rank[pair] < pairs.student_rank[left]:
                holding[pairs.student[pair]] = pair
                room[place] -= 1
                room[pairs.place[left]] += 1
                waiting.append(int(pairs.place[left]))
    promoted: Ints = holding[holding != NOBODY]
    return promoted
