"""Choosing, quickly and with no proof, which closable places open."""

from collections.abc import Callable, Sequence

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


def rounded(
    network: Network, flow: Ints, levels: Sequence[Level], must_stop: Callable[[], bool]
) -> Matching | None:
    """Fill a flow's half-open places to their minimums where possible, fullest first, and close the rest.

    Returns None if stopped, or if that leaves a lecturer short.
    """
    matchings = network.with_minimums()
    while len(half_open := network.half_open(flow)):
        arcs = network.place_arcs[half_open]
        waiting = [half_open[np.lexsort((arcs, network.place_minimum[half_open] - flow[arcs]))]]
        while waiting:
            if must_stop():
                return None
            places = waiting.pop()
            if (opened := _opened(network, matchings, places)).any() is not None:
                matchings = opened
            elif len(places) > 1:
                waiting += reversed(np.array_split(places, 2))
            else:
                matchings = matchings.within(network.place_arcs[places], high=0)
        if matchings.any() is None:
            return None
        flow = best_flow(network, matchings, levels)
    return network.matching(flow)


def _opened(network: Network, matchings: Circulations, places: Ints) -> Circulations:
    return matchings.within(network.place_arcs[places], network.place_minimum[places])
