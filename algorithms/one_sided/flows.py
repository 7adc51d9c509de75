"""Circulations with lower bounds, and how to keep only the cheapest ones.

OR-Tools is imported where it is used, because it is slow to load.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from algorithms.market import Flags, Ints

# About so many maximum flows cost as much as one run of the general solver.
MOST_ROUNDS = 50


@dataclass(frozen=True, eq=False)
class Circulations:
    """All whole-number flows that lie within the arcs' bounds and balance at every node."""

    nodes: int
    tail: Ints
    head: Ints
    low: Ints
    high: Ints

    @property
    def free(self) -> Flags:
        return self.low < self.high

    def within(self, arcs: slice | Ints, low: Ints | int = 0, high: Ints | int | None = None) -> Self:
        """Return those that also keep further bounds on some arcs."""
        lows, highs = self.low.copy(), self.high.copy()
        lows[arcs] = np.maximum(lows[arcs], low)
        if high is not None:
            highs[arcs] = np.minimum(highs[arcs], high)
        return replace(self, low=lows, high=highs)

    def any(self) -> Ints | None:
        """Return the flow on each arc of one circulation, or None if there is none."""
        if (self.low > self.high).any():
            return None
        flow, short = self._evened(self.low, self.free)
        return None if short.any() else flow

    def cheapest(self, cost: Ints) -> Ints:
        """Return a circulation of least cost. There must be one."""
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow  # type: ignore[import-untyped]

        free, flow = self.free, self.low.copy()
        solver = SimpleMinCostFlow()
        arcs = solver.add_arcs_with_capacity_and_unit_cost(
            self.tail[free], self.head[free], (self.high - self.low)[free], cost[free]
        )
        solver.set_nodes_supplies(np.arange(self.nodes), self._surplus(self.low))
        if (status := solver.solve()) != solver.OPTIMAL:
            raise RuntimeError(f"the minimum-cost flow ended with {status.name}")
        flow[free] += solver.flows(arcs)
        return flow

    def all_cheapest(self, cost: Ints) -> Self:
        """Return exactly those of least cost. There must be one.

        By complementary slackness they are the ones that agree with a cheapest on every arc whose reduced
        cost is not zero. So costs can be minimised in turn, and never need weights to keep them apart.
        """
        flow = self._cheapest_by_rounds(cost)
        if flow is None:
            flow = self.cheapest(cost)
        potential = self._potentials(flow, cost)
        fixed = cost + potential[self.tail] != potential[self.head]
        return replace(self, low=np.where(fixed, flow, self.low), high=np.where(fixed, flow, self.high))

    def _cheapest_by_rounds(self, cost: Ints) -> Ints | None:
        """Return a circulation of least cost by the primal-dual method, or None if it takes too many rounds.

        Counts and ranks need only a few, which cost several times less than the general solver does.
        """
        reduced, flow = cost.copy(), np.where(cost < 0, self.high, self.low)
        for _ in range(MOST_ROUNDS):
            flow, short = self._evened(flow, self.free & (reduced == 0))
            if not short.any():
                return flow
            # Shift the potentials across the cut until another arc over it costs nothing.
            shift = short[self.tail].astype(np.int64) - short[self.head]
            gaps = np.abs(reduced[self.free & (shift * reduced < 0)])
            reduced += shift * gaps.min()
        return None

    def _evened(self, flow: Ints, movable: Flags) -> tuple[Ints, Flags]:
        """Change a flow on some arcs, to balance the nodes as far as it can.

        Return it, and which nodes still lack something or could pass more to one that does.
        """
        surplus, flow = self._surplus(flow), flow.copy()
        up, down = np.flatnonzero(movable & (flow < self.high)), np.flatnonzero(movable & (flow > self.low))
        givers, takers = np.flatnonzero(surplus > 0), np.flatnonzero(surplus < 0)
        source, sink = self.nodes, self.nodes + 1
        moved, cut = maximum_flow(
            np.concatenate([self.tail[up], self.head[down], np.full(len(givers), source), takers]),
            np.concatenate([self.head[up], self.tail[down], givers, np.full(len(takers), sink)]),
            np.concatenate(
                [(self.high - flow)[up], (flow - self.low)[down], surplus[givers], -surplus[takers]]
            ),
            source,
            sink,
        )
        flow[up] += moved[: len(up)]
        flow[down] -= moved[len(up) : len(up) + len(down)]
        short = np.zeros(sink + 1, dtype=np.bool_)
        short[cut] = True
        return flow, short[:source]

    def _surplus(self, flow: Ints) -> Ints:
        """Return how much more each node receives than it sends."""
        surplus = np.zeros(self.nodes, dtype=np.int64)
        np.add.at(surplus, self.head, flow)
        np.subtract.at(surplus, self.tail, flow)
        return surplus

    def _potentials(self, flow: Ints, cost: Ints) -> Ints:
        """Return shortest distances in the residual network, by Bellman and Ford from all nodes at once."""
        forward, back = flow < self.high, flow > self.low
        tail = np.append(self.tail[forward], self.head[back])
        order = np.argsort(tail, kind="stable")
        head = np.append(self.head[forward], self.tail[back])[order]
        length = np.append(cost[forward], -cost[back])[order]
        degree = np.bincount(tail, minlength=self.nodes)
        end = np.cumsum(degree)
        distance = np.zeros(self.nodes, dtype=np.int64)
        changed = np.arange(self.nodes)
        for _ in range(self.nodes + 1):
            counts = degree[changed]
            arcs = np.repeat(end[changed] - np.cumsum(counts), counts) + np.arange(counts.sum())
            offer = np.repeat(distance[changed], counts) + length[arcs]
            better = offer < distance[head[arcs]]
            if not better.any():
                return distance
            reached = head[arcs[better]]
            np.minimum.at(distance, reached, offer[better])
            changed = np.unique(reached)
        raise RuntimeError("the flow is not a cheapest one")


def maximum_flow(tail: Ints, head: Ints, capacity: Ints, source: int, sink: int) -> tuple[Ints, list[int]]:
    """Return a maximum flow, and the nodes that could still send more to the sink."""
    from ortools.graph.python.max_flow import SimpleMaxFlow  # type: ignore[import-untyped]

    solver = SimpleMaxFlow()
    solver.add_arc_with_capacity(source, sink, 0)  # The solver knows only the nodes that have an arc.
    arcs = solver.add_arcs_with_capacity(tail, head, capacity)
    if (status := solver.solve(source, sink)) != solver.OPTIMAL:
        raise RuntimeError(f"the maximum flow ended with {status.name}")
    return solver.flows(arcs), solver.get_sink_side_min_cut()
