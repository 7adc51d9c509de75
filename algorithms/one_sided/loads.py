"""Lecturers' loads as close to their targets as they can be (Cooper, section 6.3.3).

Each method then places as many students as it can, with the lowest sum of ranks. Minimums do not bind.
"""

from algorithms.market import Market
from algorithms.one_sided.network import network_of
from algorithms.one_sided.objectives import levels_of
from algorithms.one_sided.optimum import best_flow
from algorithms.request import Progress, Request, Solution


def load_sum(market: Market, request: Request) -> Solution:
    """Return a maximum flow in which nobody passes their target: Load-Sum-Bal."""
    return _solve(market, request, ("size",), up_to_targets=True)


def load_max(market: Market, request: Request) -> Solution:
    """Return a maximum flow in which every load is within the least gap of its target: Algorithm 6.2."""
    return _solve(market, request, ("load-max", "size"), up_to_targets=False)


def load_balanced(market: Market, request: Request) -> Solution:
    """Return a flow with the least largest gap, augmented up to the targets: Algorithm 6.1."""
    return _solve(market, request, ("load-max", "size"), up_to_targets=True)


def _solve(market: Market, request: Request, objectives: tuple[str, ...], *, up_to_targets: bool) -> Solution:
    network = network_of(market, request.seed)
    matchings = network.matchings
    if up_to_targets:
        matchings = matchings.within(network.load_arcs, high=network.target.clip(min=0))
    levels = levels_of(market, (*objectives, "cost"))
    flow = best_flow(network, matchings, levels, lambda step: request.progress(Progress(step)))
    return Solution(network.matching(flow))
