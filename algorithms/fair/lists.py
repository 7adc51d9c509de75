"""The strict lists that the fair methods work on."""

from dataclasses import dataclass, replace

import numpy as np

from algorithms.lottery import break_ties
from algorithms.market import Flags, Ints, Market, Pairs
from algorithms.pins import OpenSeats, open_seats
from algorithms.two_sided import DeferredAcceptance, ProposalLists


@dataclass(frozen=True, eq=False)
class Lists:
    """The pairs that pins leave possible, student by student and best first, with their own ranks."""

    market: Market
    seats: OpenSeats
    pairs: Pairs
    by_supervisor: Ints
    drawn: bool  # Whether the lottery had a tie to break.

    @classmethod
    def of(cls, market: Market, seed: int) -> "Lists":
        seats = open_seats(market)
        possible = (seats.students[seats.pairs.student] > 0) & (seats.places[seats.pairs.place] > 0)
        strict = break_ties(market, seats.pairs if possible.all() else seats.pairs.select(possible), seed)
        return cls(market, seats, strict.pairs, strict.by_supervisor, bool(strict.notes))

    def students_best(self) -> Ints:
        """Return the numbers of the pairs in the student-optimal matching."""
        pairs, students, places = self.pairs, self.seats.students, self.seats.places
        lists = ProposalLists.build(
            pairs.student,
            pairs.place,
            np.arange(len(pairs)),
            self.by_supervisor,
            proposers=len(students),
            receivers=len(places),
        )
        return DeferredAcceptance(lists, students, places).run()

    def supervisors_best(self) -> Ints:
        """The same for the supervisor-optimal matching."""
        pairs, students, places = self.pairs, self.seats.students, self.seats.places
        lists = ProposalLists.build(
            pairs.place,
            pairs.student,
            self.by_supervisor,
            np.arange(len(pairs)),
            proposers=len(places),
            receivers=len(students),
        )
        return DeferredAcceptance(lists, places, students).run()

    def select(self, kept: Flags) -> "Lists":
        """Return the lists with only some of the pairs, numbered afresh."""
        by_supervisor = (np.cumsum(kept) - 1)[self.by_supervisor[kept[self.by_supervisor]]]
        return replace(self, pairs=self.pairs.select(np.flatnonzero(kept)), by_supervisor=by_supervisor)
