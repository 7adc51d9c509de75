"""One phase's market under several draws of the tie lottery, to be matched again and again."""

from dataclasses import replace

import numpy as np

from algorithms.lottery import Tickets, personal_numbers, strict_order, tickets
from algorithms.market import Flags, Ints, Market, Matching
from algorithms.pins import open_seats
from algorithms.two_sided import DeferredAcceptance, ProposalLists


class Draws:
    """Draws are numbered from 0, which is the lottery of the other methods. Each is laid out once."""

    def __init__(self, market: Market, seed: int, *, reuse: bool = True) -> None:
        self._market, self._seed, self._reuse = market, seed, reuse
        self._seats = open_seats(market)
        self._lists: dict[int, ProposalLists] = {}
        # The students who can get a match other than a pin, and so can affect anybody else's.
        self.competing: Flags = market.students.count(self._seats.pairs.student) > 0

    def match(self, draw: int, removed: Flags) -> Matching:
        """Return the student-optimal matching of those not removed, pins included."""
        wanted = np.where(removed, 0, self._seats.students)
        return self._market.pinned + self._run(self._laid_out(draw), None, wanted, self._seats.places)

    def match_further(self, draw: int, taken: Matching, wanted: Ints, offered: Ints) -> Matching:
        """Return the student-optimal matching of the pairs not taken, within other capacities."""
        left = np.flatnonzero(~self._seats.pairs.among(taken))
        return self._run(self._lay_out(draw, left), left, wanted, offered)

    def removal_tickets(self) -> Tickets:
        """Return the students' tickets for settling who of two equals is removed first."""
        return personal_numbers(self._market.students.ids, "removal", self._seed)

    def _run(self, lists: ProposalLists, among: Ints | None, wanted: Ints, offered: Ints) -> Matching:
        matched = DeferredAcceptance(lists, wanted, offered).run()
        matched = matched if among is None else among[matched]
        return Matching(self._seats.pairs.student[matched], self._seats.pairs.place[matched])

    def _laid_out(self, draw: int) -> ProposalLists:
        if not self._reuse:
            return self._lay_out(draw, None)
        if draw not in self._lists:
            self._lists[draw] = _narrowed(self._lay_out(draw, None))
        return self._lists[draw]

    def _lay_out(self, draw: int, among: Ints | None) -> ProposalLists:
        market = self._market
        pairs = self._seats.pairs if among is None else self._seats.pairs.select(among)
        suffix = f"#{draw}" if draw else ""
        students = personal_numbers(market.students.ids, f"student{suffix}", self._seed)
        ranked = personal_numbers(market.places.ids, f"place{suffix}", self._seed)
        ranking = personal_numbers(market.places.ids, f"supervisor{suffix}", self._seed)
        student, advisor = pairs.student, pairs.place
        return ProposalLists.build(
            student,
            advisor,
            strict_order(student, pairs.student_rank, tickets(students[student], ranked[advisor])),
            strict_order(advisor, pairs.supervisor_rank, tickets(ranking[advisor], students[student])),
            proposers=len(market.students),
            receivers=len(market.places),
        )


def _narrowed(lists: ProposalLists) -> ProposalLists:
    """Return the lists in the smallest integers that hold them: ten sets of complete lists are large."""
    columns = {
        name: getattr(lists, name) for name in ("receiver_of", "position_of", "proposer_at", "pair_at")
    }
    return replace(
        lists,
        **{name: array.astype(np.min_scalar_type(array.max(initial=0))) for name, array in columns.items()},
    )
