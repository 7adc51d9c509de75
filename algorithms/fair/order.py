"""The order of rotations. Its closed sets are the stable matchings (Cooper, section 2.2).

Node 0 is in every set and the last node in none, so "this rotation must be made" and "this one must not"
are arcs like any other. Narrowing the choice adds arcs, and merges the nodes that then stand or fall
together: what is left is again an order, on which any criterion can work.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from algorithms.market import Flags, Ints, grouped
from algorithms.one_sided.flows import maximum_flow

START = 0


def reach(arcs: list[list[int]], start: int, seen: bytearray) -> list[int]:
    """Return the nodes not yet seen that the arcs lead to from `start`, itself included, and mark them."""
    if seen[start]:
        return []
    seen[start], found = True, [start]
    for node in found:
        for other in arcs[node]:
            if not seen[other]:
                seen[other] = True
                found.append(other)
    return found


@dataclass(frozen=True, eq=False)
class Order:
    """A set that holds `later[i]` must hold `earlier[i]`, which is always the lower number."""

    size: int
    later: Ints
    earlier: Ints
    node_of: Ints  # By rotation: the node that it has been merged into.

    @classmethod
    def of(cls, size: int, later: Ints, earlier: Ints, node_of: Ints | None = None) -> "Order":
        """Build an order from arcs, less repeats and those that every set obeys."""
        binding = (later != earlier) & (earlier != START) & (later != size - 1)
        later, earlier = np.divmod(np.unique(later[binding] * size + earlier[binding]), size)
        return cls(size, later, earlier, np.arange(size) if node_of is None else node_of)

    @property
    def end(self) -> int:
        return self.size - 1

    @cached_property
    def before(self) -> list[list[int]]:
        return grouped(self.size, self.later, self.earlier)

    @cached_property
    def after(self) -> list[list[int]]:
        return grouped(self.size, self.earlier, self.later)

    def least(self, holding: Iterable[int] = ()) -> Flags:
        """Return the smallest closed set with these nodes: the students' best."""
        seen = bytearray(self.size)
        for node in (START, *holding):
            reach(self.before, node, seen)
        return np.frombuffer(seen, dtype=np.bool_)

    def greatest(self, lacking: Iterable[int] = ()) -> Flags:
        """Return the largest closed set without these nodes: the supervisors' best."""
        seen = bytearray(self.size)
        for node in (self.end, *lacking):
            reach(self.after, node, seen)
        return ~np.frombuffer(seen, dtype=np.bool_)

    def closed_sets(self) -> Iterator[Flags]:
        """Yield every closed set once, from the least to the greatest, in linear time for each."""
        chosen = self.least()
        while True:
            yield chosen.copy()
            ready = ~chosen[:-1]
            ready[self.later[~chosen[self.earlier]]] = False
            if not ready.any():
                return
            last = np.flatnonzero(ready)[-1]
            chosen[last], chosen[last + 1 :] = True, False

    def narrowed(self, later: Ints, earlier: Ints) -> "Order":
        """Return the order whose closed sets obey these arcs too. Some set must."""
        later, earlier = np.append(self.later, later), np.append(self.earlier, earlier)
        before, after = grouped(self.size, later, earlier), grouped(self.size, earlier, later)
        seen = bytearray(self.size)
        always = reach(before, START, seen)
        if seen[self.end]:
            raise ValueError("no closed set obeys the arcs")
        never = reach(after, self.end, seen)
        # Kosaraju's algorithm, which finds the cycles in an order that respects the arcs.
        finished = _by_finish(after, bytearray(seen))
        groups = [always, *filter(None, (reach(before, node, seen) for node in reversed(finished))), never]
        merged = np.empty(self.size, dtype=np.int64)
        merged[[node for group in groups for node in group]] = np.repeat(
            np.arange(len(groups)), list(map(len, groups))
        )
        return Order.of(len(groups), merged[later], merged[earlier], merged[self.node_of])

    def between(self, least: Flags, greatest: Flags) -> "Order":
        """Return the order of the closed sets from one to another that contains it."""
        held, lacked = np.flatnonzero(least), np.flatnonzero(~greatest)
        return self.narrowed(
            np.append(np.full(len(held), START), lacked), np.append(held, np.full(len(lacked), self.end))
        )

    def lightest(self, rotation: Ints, weight: Ints) -> "Order":
        """Return the order of all the closed sets of least weight. A rotation may be given many weights.

        They are the minimum cuts of a network, and so the closed sets of what a maximum flow leaves of it.
        """
        total = np.zeros(self.size, dtype=np.int64)
        np.add.at(total, self.node_of[rotation], weight)
        total[[START, self.end]] = 0
        gains, losses = np.flatnonzero(total < 0), np.flatnonzero(total > 0)
        if not total.any():
            return self
        tail = np.concatenate([np.full(len(gains), START), losses, self.later])
        head = np.concatenate([gains, np.full(len(losses), self.end), self.earlier])
        if not len(gains) or not len(losses):
            return self.narrowed(tail, head)

        unlimited = np.full(len(self.later), np.abs(total).sum())
        capacity = np.concatenate([-total[gains], total[losses], unlimited])
        flow, _ = maximum_flow(tail, head, capacity, START, self.end)
        spare, used = flow < capacity, flow > 0
        return self.narrowed(np.append(tail[spare], head[used]), np.append(head[spare], tail[used]))


def _by_finish(arcs: list[list[int]], seen: bytearray) -> list[int]:
    """Return the nodes not yet seen, in the order in which a depth-first search is done with them."""
    finished: list[int] = []
    path = [(-1, iter(range(len(arcs))))]
    while path:
        for other in path[-1][1]:
            if not seen[other]:
                seen[other] = True
                path.append((other, iter(arcs[other])))
                break
        else:
            finished.append(path.pop()[0])
    return finished[:-1]
