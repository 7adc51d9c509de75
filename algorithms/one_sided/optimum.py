"""The best matching by any list of objectives, from one flow after another."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from algorithms.market import Ints
from algorithms.one_sided.flows import Circulations
from algorithms.one_sided.network import Network
from algorithms.one_sided.objectives import Level, ranks_in

# Of the lottery's 64 bits, so many are a pair's cost: enough to leave one cheapest matching nearly always.
TICKET_BITS = 24


def best_flow(
    network: Network,
    matchings: Circulations,
    levels: Sequence[Level],
    announce: Callable[[str], object] = lambda _: None,
) -> Ints:
    """Return the best of some matchings, which must not be none. A lottery chooses among equals."""
    pair_arcs, rank = network.pair_arcs, network.pairs.student_rank
    open_ranks = np.unique(rank)
    for level in levels:
        if level.measure == "weights" and not level.weights(open_ranks).any():
            continue
        announce(level.step)
        matchings = _best(network, matchings, level)
        open_ranks = np.flatnonzero(np.bincount(rank[matchings.free[pair_arcs]]))
    cost = np.zeros_like(matchings.low)
    cost[pair_arcs] = network.tickets >> np.uint64(64 - TICKET_BITS)
    return matchings.cheapest(cost)


def _best(network: Network, matchings: Circulations, level: Level) -> Circulations:
    rank = network.pairs.student_rank
    if level.measure == "worst-rank":
        pinned = int(ranks_in(network.market, network.market.pinned).max(initial=0))
        return _tightest(partial(_no_worse_than, network, matchings), pinned, int(rank.max(initial=pinned)))
    if level.measure == "load-max":
        target, capacity = network.target, matchings.high[network.load_arcs]
        # Nobody can come closer to their target than their pins and their seats allow.
        least = int(np.maximum(-target, target - capacity).max(initial=0))
        most = int(np.maximum(target, capacity - target).max(initial=least))
        return _tightest(
            lambda gap: matchings.within(network.load_arcs, target - gap, target + gap), least, most
        )
    cost = np.zeros_like(matchings.low)
    if level.measure == "load-sum":
        cost[network.up_to_target], cost[network.over_target] = -1, 1
    else:
        cost[network.pair_arcs] = level.weights(rank)
    return matchings.all_cheapest(cost)


def _no_worse_than(network: Network, matchings: Circulations, rank: int) -> Circulations:
    return matchings.within(np.flatnonzero(network.pairs.student_rank > rank), high=0)


def _tightest(limited: Callable[[int], Circulations], least: int, most: int) -> Circulations:
    """Return what is left under the lowest limit that leaves any matching. The limit `most` does."""
    failing = bisect_left(range(least, most), True, key=lambda limit: limited(limit).any() is not None)
    return limited(least + failing)
