"""The two extreme stable matchings of a two-sided market."""

import numpy as np

from algorithms.lottery import break_ties
from algorithms.market import Market
from algorithms.pins import open_seats
from algorithms.request import Request, Solution
from algorithms.two_sided.deferred_acceptance import DeferredAcceptance, ProposalLists


def student_optimal(market: Market, request: Request) -> Solution:
    """Return the stable matching that every student likes best, once ties are broken."""
    seats = open_seats(market)
    strict = break_ties(market, seats.pairs, request.seed)
    pairs = strict.pairs
    lists = ProposalLists.build(
        pairs.student,
        pairs.place,
        np.arange(len(pairs)),
        strict.by_supervisor,
        proposers=len(market.students),
        receivers=len(market.places),
    )
    matched = DeferredAcceptance(lists, seats.students, seats.places).run()
    return Solution(market.pinned + pairs.select(np.sort(matched)), strict.notes)


def supervisor_optimal(market: Market, request: Request) -> Solution:
    """Return the stable matching that every advisor likes best, once ties are broken."""
    seats = open_seats(market)
    strict = break_ties(market, seats.pairs, request.seed)
    pairs = strict.pairs
    lists = ProposalLists.build(
        pairs.place,
        pairs.student,
        strict.by_supervisor,
        np.arange(len(pairs)),
        proposers=len(market.places),
        receivers=len(market.students),
    )
    matched = DeferredAcceptance(lists, seats.places, seats.students).run()
    return Solution(market.pinned + pairs.select(matched), strict.notes)
