"""Criteria that weigh each rotation (Cooper, chapter 4). Each returns the students' best of its optima."""

import numpy as np

from algorithms.fair.order import START, Order
from algorithms.fair.regret import Degrees
from algorithms.fair.rotations import Lattice
from algorithms.market import Flags


def egalitarian(lattice: Lattice) -> Flags:
    cost = lattice.changes(lattice.pairs.student_rank + lattice.pairs.supervisor_rank)
    chosen: Flags = lattice.order.lightest(np.arange(len(cost)), cost).node_of == START
    return chosen


def rank_maximal(lattice: Lattice) -> Flags:
    return _by_profile(lattice, lattice.order, -1)


def generous(lattice: Lattice) -> Flags:
    degrees = Degrees(lattice)
    regret = degrees.least()
    return _by_profile(
        lattice, lattice.order.between(degrees.supervisors > regret, degrees.students <= regret), 1
    )


def _by_profile(lattice: Lattice, order: Order, sign: int) -> Flags:
    """Have the most matches at each rank from the first (sign -1), or the fewest from the last (sign 1).

    A rotation's weight is the sparse vector of its changes to the profile. The cuts are taken one entry
    at a time, each among the optima of those before, so no number exceeds the number of people.
    """
    pairs, size = lattice.pairs, lattice.order.size
    turn = -sign * np.append(pairs.student_rank, pairs.supervisor_rank) * size
    made, gained = np.unique(turn + np.tile(lattice.enters, 2), return_counts=True)
    ended, lost = np.unique(turn + np.tile(lattice.leaves, 2), return_counts=True)
    entries = np.append(made, ended)
    in_turn = np.argsort(entries)
    turn, rotation = np.divmod(entries[in_turn], size)
    weight = sign * np.append(gained, -lost)[in_turn]
    cuts = np.flatnonzero(np.diff(turn)) + 1
    for rotations, weights in zip(np.split(rotation, cuts), np.split(weight, cuts), strict=True):
        if order.size == 2:
            break
        order = order.lightest(rotations, weights)
    chosen: Flags = order.node_of == START
    return chosen
