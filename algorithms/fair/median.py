"""The median stable matching (Cooper, section 2.2.2.2): the rotations made in over half of them all.

The closed sets are counted, not listed. Parts of the order with no arc between them are counted apart,
and within a part, choices that rule out the same later nodes are counted together.
"""

import numpy as np

from algorithms.fair.order import Order, reach
from algorithms.market import Flags
from algorithms.watch import Watch

# Counting is #P-hard, and must end before the memory does.
MOST_BYTES = 500_000_000
BYTES_PER_STATE = 150


def median(order: Order, watch: Watch) -> tuple[Flags, bool]:
    """Return the median set and true, or else a set that is estimated in the parts not counted."""
    chosen, exact = _middle(order), True
    joined = [before + after for before, after in zip(order.before, order.after, strict=True)]
    seen = bytearray(order.size)
    for node in range(1, order.end):
        if part := reach(joined, node, seen):
            part = _chain_by_chain(order, part)
            if (made := _mostly_made(order, part, watch)) is None:
                exact = False
            else:
                chosen[part] = made
    return chosen, exact


def _middle(order: Order) -> Flags:
    """Return the nodes with a longer chain after them than before, which is exact for a single chain."""
    depth, height = [0] * order.size, [0] * order.size
    arcs = list(zip(order.later.tolist(), order.earlier.tolist(), strict=True))
    for later, earlier in arcs:
        depth[later] = max(depth[later], depth[earlier] + 1)
    for later, earlier in reversed(arcs):
        height[earlier] = max(height[earlier], height[later] + 1)
    chosen: Flags = (np.array(depth) < np.array(height)) | order.least()
    return chosen


def _chain_by_chain(order: Order, part: list[int]) -> list[int]:
    """Sort nodes so that each follows those it needs as soon as it can, which leaves few choices open."""
    missing = {node: len(order.before[node]) for node in part}
    ready, sequence = [node for node in part if not missing[node]], []
    while ready:
        sequence.append(node := ready.pop())
        for later in order.after[node]:
            missing[later] -= 1
            if not missing[later]:
                ready.append(later)
    return sequence


def _mostly_made(order: Order, part: list[int], watch: Watch) -> list[bool] | None:
    """Return which nodes are in over half of the part's closed sets, or None if the count must end."""
    room = MOST_BYTES - len(part) ** 2 // 8
    if room < 0 or watch.must_stop():
        return None
    index = {node: number for number, node in enumerate(part)}
    # Bit k stands for the node k places further on, both here and in a state: the nodes ruled out so far.
    rules_out = [1] * len(part)
    for number in reversed(range(len(part))):
        for later in order.after[part[number]]:
            rules_out[number] |= rules_out[index[later]] << (index[later] - number)

    layers: list[dict[int, int]] = [{0: 1}]
    for lost in rules_out:
        layer: dict[int, int] = {}
        for state, ways in layers[-1].items():
            for following in (state >> 1,) if state & 1 else (state >> 1, (state | lost) >> 1):
                layer[following] = layer.get(following, 0) + ways
        layers.append(layer)
        room -= len(layer) * (BYTES_PER_STATE + len(part) // 4)
        if room < 0 or watch.must_stop():
            return None

    total, onward, made = layers.pop()[0], {0: 1}, []
    for lost in reversed(rules_out):
        layer = layers.pop()
        with_it = {state: 0 if state & 1 else onward[state >> 1] for state in layer}
        made.append(2 * sum(ways * with_it[state] for state, ways in layer.items()) > total)
        onward = {state: with_it[state] + onward[(state | lost) >> 1] for state in layer}
        if watch.must_stop():
            return None
    return made[::-1]
