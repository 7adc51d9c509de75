"""Blocking triples and chains: Definitions 9 and 14 of Mordig et al. (2021), under weak stability.

Each link of a blocking chain is *kept* (matched now) or *new*, and at least one is new. Both ends of a new
link must gain: by preferring it to a partner they have on that side, or by filling a free place. A free
place takes a whole new match, so nobody joins a kept link to one that only fills a place.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from algorithms.market import Flags, Ints, Market, Pairs, Side
from algorithms.market.chains import ChainMarket

# A bad allocation can be blocked in billions of ways. All are counted, and this many are listed.
LISTED = 10_000

# What a link means to one of its ends, and which two may meet in one person.
KEPT, PREFERRED, FILLS = range(3)
JOINS = np.array([[True, True, False], [True, True, True], [False, True, True]])


@dataclass(frozen=True, eq=False)
class Blocking:
    by_student: list[int]  # How many blocking chains begin with each member of the first side.
    rows: Ints  # The first of them.

    @property
    def count(self) -> int:
        return sum(self.by_student)


@dataclass(frozen=True, eq=False)
class _Links:
    """The pairs of one two-sided market that can be part of a blocking chain, in order of `near`."""

    near: Ints
    far: Ints
    to_near: Ints
    to_far: Ints


def blocking_chains(
    market: ChainMarket, rows: Ints, *, limit: int = LISTED, honour_pins: bool = True
) -> Blocking:
    """Count what blocks these distinct matches, and list up to `limit`. A pinned match cannot be given up."""
    movable = ~market.is_pinned(rows) if honour_pins else np.ones(len(rows), dtype=np.bool_)
    links = [
        _usable(link, pairs, movable) for link, pairs in zip(market.links, market.pairs_of(rows), strict=True)
    ]
    return (_chains if market.kind == "chain" else _triples)(market, links, limit)


def _usable(link: Market, matches: Pairs, movable: Flags) -> _Links:
    pairs, kept = link.acceptable, matches.select(movable)

    def meaning(side: Side, everyone: Ints, held: Ints, held_rank: Ints, who: Ints, rank: Ints) -> Ints:
        has_room = side.count(everyone) < side.capacity
        return np.where(
            rank < side.worst(held, held_rank)[who], PREFERRED, np.where(has_room[who], FILLS, -1)
        )

    near = meaning(
        link.students, matches.student, kept.student, kept.student_rank, pairs.student, pairs.student_rank
    )
    far = meaning(
        link.places, matches.place, kept.place, kept.supervisor_rank, pairs.place, pairs.supervisor_rank
    )
    new = np.flatnonzero((near >= 0) & (far >= 0))
    new = new[~pairs.select(new).among(matches)]
    kept = kept.select(~kept.repeats())
    same = np.full(len(kept), KEPT)
    columns = [
        np.append(fresh[new], old)
        for fresh, old in (
            (pairs.student, kept.student),
            (pairs.place, kept.place),
            (near, same),
            (far, same),
        )
    ]
    order = np.argsort(columns[0], kind="stable")
    return _Links(*(column[order] for column in columns))


def _triples(market: ChainMarket, links: list[_Links], limit: int) -> Blocking:
    advisors, coadvisors = links
    students = market.sides[0]
    counts = [students.count(link.near) for link in links]
    restless = students.count(np.concatenate([link.near[link.to_near != KEPT] for link in links]))
    first, second = (np.append(0, np.cumsum(count)).tolist() for count in counts)
    by_student, rows = [0] * len(students), list[tuple[int, int, int]]()
    for student in np.flatnonzero((restless > 0) & (counts[0] > 0) & (counts[1] > 0)).tolist():
        left, right = slice(*first[student : student + 2]), slice(*second[student : student + 2])
        advisor, coadvisor = advisors.far[left], coadvisors.far[right]
        one, other = advisors.to_near[left, None], coadvisors.to_near[right]
        blocks = JOINS[one, other] & ((one != KEPT) | (other != KEPT))
        if market.incompatible:
            blocks &= ~market.incompatible.between(advisor[:, None], coadvisor)
        by_student[student] = int(np.count_nonzero(blocks))
        if len(rows) < limit:
            rows += [(student, advisor[i], coadvisor[j]) for i, j in np.argwhere(blocks)[: limit - len(rows)]]
    return Blocking(by_student, market.rows(rows))


# The people of a chain so far, what its last link means to the last of them, and whether any link was new.
_State = tuple[tuple[int, ...], int, int]


def _chains(market: ChainMarket, links: list[_Links], limit: int) -> Blocking:
    """Count the ways to finish from each state, last side first, and then walk only where there is one."""
    most = math.prod(int(np.bincount(link.near).max(initial=1)) for link in links)
    counting = np.int64 if most < 2**63 else object
    ways = np.zeros((len(market.sides[-1]), len(JOINS), 2), dtype=counting)
    ways[:, :, 1] = 1
    # For each link, the ways to finish through each of its pairs: if no earlier link was new, and if one was.
    through: list[Ints] = []
    for side, link in zip(market.sides[-2::-1], reversed(links), strict=True):
        is_new = (link.to_far != KEPT).astype(np.intp)
        through.insert(0, np.stack([ways[link.far, link.to_far, is_new | was] for was in (0, 1)], axis=1))
        ways = np.zeros((len(side), len(JOINS), 2), dtype=counting)
        np.add.at(ways, link.near, JOINS.T[link.to_near, :, None] * through[0][:, None, :])

    def steps(row: tuple[int, ...], meaning: int, any_new: int) -> Iterator[_State]:
        link, onward = links[len(row) - 1], through[len(row) - 1]
        for pair in range(*np.searchsorted(link.near, [row[-1], row[-1] + 1])):
            if onward[pair, any_new] and JOINS[meaning, link.to_near[pair]]:
                to_far = int(link.to_far[pair])
                yield (*row, int(link.far[pair])), to_far, any_new | (to_far != KEPT)

    # PREFERRED joins anything, as the first side's missing link does.
    by_student = ways[:, PREFERRED, 0]
    stack: list[Iterator[_State]] = [
        (((person,), PREFERRED, 0) for person in np.flatnonzero(by_student).tolist())
    ]
    rows: list[tuple[int, ...]] = []
    while stack and len(rows) < limit:
        if (state := next(stack[-1], None)) is None:
            stack.pop()
        elif len(state[0]) == len(market.sides):
            rows.append(state[0])
        else:
            stack.append(steps(*state))
    return Blocking(by_student.tolist(), market.rows(rows))
