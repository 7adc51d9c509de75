"""Choosing, quickly and with no proof, which closable places open."""

from collections.abc import Iterator, Sequence

import numpy as np

from algorithms.market import Ints, Matching
from algorithms.one_sided.flows import Circulations
from algorithms.one_sided.network import Network
from algorithms.one_sided.objectives import Level
from algorithms.one_sided.optimum import best_flow


def best_with_same_closures(network: Network, matching: Matching, levels: Sequence[Level]) -> Matching:
    """Return the best matching that opens the closable places that this one opens, and no others."""
    closed = network.may_close & (network.market.places.count(matching.place) == 0)
    matchings = _opened(network, network.with_minimums(), np.flatnonzero(~closed))
    return network.matching(best_flow(network, matchings.within(network.place_arcs[closed], high=0), levels))


def roundings(network: Network, flow: Ints, levels: Sequence[Level]) -> Iterator[Matching]:
    """Yield matchings with no half-open place, as ever more of a flow's are filled or closed.

    A lecturer may be left short of their minimum in any of them.
    """
    matchings = network.with_minimums()
    while True:
        half_open, pairs = network.half_open(flow), network.pairs
        yield network.market.pinned + pairs.select(
            (flow[network.pair_arcs] > 0) & ~np.isin(pairs.place, half_open)
        )
        if not len(half_open):
            return
        matchings = _decided(network, matchings, flow, half_open)
        if matchings.any() is None:
            return
        flow = best_flow(network, matchings, levels)


def _decided(network: Network, matchings: Circulations, flow: Ints, half_open: Ints) -> Circulations:
    """Try to fill the places to their minimums, nearest first. Open those that fill, and close the stuck."""
    arcs, minimum = network.place_arcs[half_open], network.place_minimum[half_open]
    cost = np.zeros_like(flow)
    cost[arcs[np.lexsort((arcs, minimum - flow[arcs]))]] = np.arange(-len(arcs), 0)
    load = matchings.within(arcs, high=minimum).cheapest(cost)[arcs]
    # One that lost all its students to the others gets another chance. Some place keeps a student.
    stuck = (load > 0) & (load < minimum)
    return _opened(network, matchings, half_open[load == minimum]).within(arcs[stuck], high=0)


def _opened(network: Network, matchings: Circulations, places: Ints) -> Circulations:
    return matchings.within(network.place_arcs[places], network.place_minimum[places])
