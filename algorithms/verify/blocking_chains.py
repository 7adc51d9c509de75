"""Blocking triples and chains: Definitions 9 and 14 of Mordig et al. (2021), under weak stability.

Each link of a blocking chain is *kept* (matched now) or *new*, and at least one is new. Both ends of a new
link must gain: by preferring it to a partner they have on that side, or by filling a free place. A free
place takes a whole new match, so nobody joins a kept link to one that only fills a place.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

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


# Where a walk along a chain stands: the person, what the last link means to them, and whether any was new.
_State = tuple[int, int, bool]


def _chains(market: ChainMarket, links: list[_Links], limit: int) -> Blocking:
    """Count the ways to finish from each state, last side first, and then walk only where there is one."""
    joins = JOINS.tolist()
    ways = {(person, meaning, True): 1 for person in range(len(market.sides[-1])) for meaning in range(3)}
    steps: list[dict[_State, list[_State]]] = []
    for link in reversed(links):
        earlier: dict[_State, int] = defaultdict(int)
        onward: dict[_State, list[_State]] = defaultdict(list)
        for near, far, to_near, to_far in zip(
            *(column.tolist() for column in vars(link).values()), strict=True
        ):
            for any_new in (False, True):
                after = (far, to_far, any_new or to_far != KEPT)
                for before in range(3):
                    if after in ways and joins[before][to_near]:
                        earlier[near, before, any_new] += ways[after]
                        onward[near, before, any_new].append(after)
        ways = earlier
        steps.append(onward)
    steps.reverse()
    # PREFERRED joins anything, as the first side's missing link does.
    starts = [(person, PREFERRED, False) for person in range(len(market.sides[0]))]

    def walks() -> Iterator[tuple[int, ...]]:
        stack: list[tuple[tuple[int, ...], _State]] = [((start[0],), start) for start in reversed(starts)]
        while stack:
            row, state = stack.pop()
            if len(row) == len(market.sides):
                yield row
            else:
                stack += [((*row, after[0]), after) for after in reversed(steps[len(row) - 1].get(state, []))]

    return Blocking([ways.get(start, 0) for start in starts], market.rows(list(islice(walks(), limit))))
