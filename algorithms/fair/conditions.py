"""`require` and `avoid`: the stable matchings that honour them, or the pairs that leave none."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from algorithms.fair.order import START, Order
from algorithms.fair.rotations import Lattice
from algorithms.market import Market, Matching
from algorithms.wording import some


@dataclass(frozen=True)
class _Condition:
    words: str
    arcs: tuple[tuple[int, int], ...]  # (later, earlier)


def honouring(market: Market, lattice: Lattice) -> Lattice | str:
    """Return the stable matchings with every required pair and no avoided one, or a note on why none is."""
    if not market.has_conditions:
        return lattice
    order, conditions = lattice.order, _conditions(market, lattice)
    if alone := [each.words for each in conditions if (START, order.end) in each.arcs]:
        which = "this" if len(alone) == 1 else "any one of these"
        return f"No stable matching can do {which}: {some(alone, len(alone))}."
    if clash := _clash(order, conditions):
        for condition in list(clash):
            clash = _clash(order, [each for each in clash if each != condition]) or clash
        named = some(sorted(each.words for each in clash), len(clash))
        return f"No stable matching can do all of these, though it can with any one left out: {named}."
    arcs = np.array([arc for each in conditions for arc in each.arcs], dtype=np.int64).reshape(-1, 2)
    return lattice.within(order.narrowed(arcs[:, 0], arcs[:, 1]))


def _conditions(market: Market, lattice: Lattice) -> list[_Condition]:
    end = lattice.order.end
    named = np.flatnonzero(lattice.pairs.among(market.require + market.avoid))
    lives = zip(lattice.enters[named].tolist(), lattice.leaves[named].tolist(), strict=True)

    def ids(pairs: Matching) -> list[tuple[str, str]]:
        return [(student, advisor) for student, advisor in market.ids_of(pairs)]

    life = dict(zip(ids(lattice.pairs.select(named)), lives, strict=True))
    life.update(dict.fromkeys(ids(market.pinned), (START, end)))
    found = []
    for student, advisor in sorted(set(ids(market.require))):
        enters, leaves = life.get((student, advisor), (end, end))
        found.append(_Condition(f"match {student} with {advisor}", ((START, enters), (leaves, end))))
    for student, advisor in sorted(set(ids(market.avoid)) & life.keys()):
        enters, leaves = life[student, advisor]
        found.append(_Condition(f"keep {student} from {advisor}", ((enters, leaves),)))
    return found


def _clash(order: Order, conditions: list[_Condition]) -> list[_Condition]:
    """Return the conditions on a path from the node that is always chosen to the one that never is."""
    added: dict[int, list[tuple[int, _Condition]]] = {}
    for condition in conditions:
        for later, earlier in condition.arcs:
            added.setdefault(later, []).append((earlier, condition))
    came: dict[int, tuple[int, _Condition | None]] = {START: (START, None)}
    waiting = deque([START])
    while waiting and order.end not in came:
        node = waiting.popleft()
        for other, cause in (*((each, None) for each in order.before[node]), *added.get(node, ())):
            if other not in came:
                came[other] = node, cause
                waiting.append(other)
    causes, node = [], order.end if order.end in came else START
    while node != START:
        node, cause = came[node]
        if cause is not None:
            causes.append(cause)
    return list(dict.fromkeys(causes))
