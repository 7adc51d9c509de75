"""What each student could be given where pairs are incompatible, in an order that only the ids decide."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from algorithms.lottery import StrictPairs
from algorithms.market import Ints
from algorithms.market.chains import ChainMarket
from algorithms.market.incompatible import Incompatible
from algorithms.multi_sided.rounds import open_capacities

# For each of the candidates, the positions of their advisor and co-advisor in their lists, or None.
Held = list[tuple[int, int] | None]


class Choice(NamedTuple):
    """A student's acceptable supervisor. Advisors and then co-advisors are numbered in one series."""

    supervisor: int
    given: int  # The student's rank of the supervisor.
    received: int


@dataclass(frozen=True)
class Candidate:
    """A student who could be placed. Co-advisors who suit the same of their advisors form a group."""

    student: int
    advisors: list[Choice]  # Best first.
    coadvisors: list[Choice]
    group_of: list[int]  # By co-advisor's position above.
    suits: list[list[bool]]  # By advisor's position, then by group.
    must_be_placed: bool = False


@dataclass(frozen=True)
class Candidates:
    students: list[Candidate]
    seats: list[int]  # By supervisor.
    first_coadvisor: int
    must_be_full: tuple[int, ...] = ()

    @property
    def pairs(self) -> int:
        return sum(len(each.advisors) + len(each.coadvisors) for each in self.students)

    @property
    def most(self) -> int:
        """A limit on the size of any matching."""
        advisors = {choice.supervisor for each in self.students for choice in each.advisors}
        coadvisors = {choice.supervisor for each in self.students for choice in each.coadvisors}
        return min(
            len(self.students), *(sum(self.seats[one] for one in side) for side in (advisors, coadvisors))
        )

    def held(self, rows: Ints) -> Held:
        """Return matches as positions in the students' lists, leaving out those that are not in them."""
        partners = {student: (a, c + self.first_coadvisor) for student, a, c in rows.tolist()}
        held: Held = []
        for each in self.students:
            own = partners.get(each.student, ())
            sides = (each.advisors, each.coadvisors) if own else ()
            at = [i for side in sides for i, choice in enumerate(side) if choice.supervisor in own]
            held.append((at[0], at[1]) if len(at) == 2 else None)
        return held

    def rows(self, held: Held) -> Ints:
        """Return as matches each student's positions in their two lists."""
        rows = [
            (
                each.student,
                each.advisors[at[0]].supervisor,
                each.coadvisors[at[1]].supervisor - self.first_coadvisor,
            )
            for each, at in zip(self.students, held, strict=True)
            if at
        ]
        return np.array(rows, dtype=np.int64).reshape(-1, 3)


def candidates_of(
    market: ChainMarket, rules: Incompatible, strict: Sequence[StrictPairs], *, keep_ties: bool
) -> Candidates:
    """Leave out whoever has no seat, and each choice that suits none of the student's on the other side."""
    students, offset = market.sides[0], len(market.sides[1])
    free, *seats = open_capacities(market)
    links = []
    for drawn, capacity, start in zip(strict, seats, (0, offset), strict=True):
        pairs = drawn.pairs
        given, received = np.arange(len(pairs)), np.argsort(drawn.by_supervisor)
        if keep_ties:
            given, received = pairs.student_rank, pairs.supervisor_rank
        usable = capacity[pairs.place] > 0
        table = np.column_stack([pairs.place + start, given, received])[usable]
        links.append(np.split(table, np.cumsum(students.count(pairs.student[usable]))))
    found = []
    for student in sorted(np.flatnonzero(free).tolist(), key=students.ids.__getitem__):
        advisors, coadvisors = links[0][student], links[1][student]
        suits = ~rules.between(advisors[:, :1], coadvisors[:, 0] - offset)
        if suits.any():
            rows, columns = suits.any(axis=1), suits.any(axis=0)
            groups: dict[tuple[bool, ...], int] = {}
            group_of = [
                groups.setdefault(tuple(way), len(groups)) for way in suits[rows][:, columns].T.tolist()
            ]
            by_group = [list(row) for row in zip(*groups, strict=True)]
            found.append(
                Candidate(
                    student, _choices(advisors[rows]), _choices(coadvisors[columns]), group_of, by_group
                )
            )
    return Candidates(found, np.concatenate(seats).tolist(), offset)


def _choices(table: Ints) -> list[Choice]:
    return list(map(Choice._make, table.tolist()))
