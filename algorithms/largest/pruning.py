"""Deleting pairs that no stable matching uses. What is left has exactly the same stable matchings."""

from collections.abc import Callable

import numpy as np

from algorithms.largest.problem import Problem
from algorithms.market import UNLISTED, Flags, Ints

# A chain of deletions can be as long as the market is large. The first rounds are made even with no time.
ROUNDS, LEAST_ROUNDS = 300, 10


def usable_pairs(problem: Problem, must_stop: Callable[[], bool] = lambda: False) -> Ints:
    """Return the positions of the pairs that are left. A closable place is never counted on to block."""
    left = np.arange(len(problem.pairs))
    for done in range(ROUNDS):
        before = len(left)
        for rule in (_outbid, _bettered):
            if len(left):
                keep = ~rule(problem)
                problem, left = problem.only(keep), left[keep]
        if len(left) == before or (done >= LEAST_ROUNDS and must_stop()):
            break
    return left


def _outbid(problem: Problem) -> Flags:
    """Return the pairs whose place or lecturer could be filled with better students who want nothing more."""
    pairs, first = problem.pairs, problem.starts[problem.pairs.student]
    top = pairs.student_rank == pairs.student_rank[first]
    sole = pairs.select(top & (np.bincount(pairs.student[top])[pairs.student] == 1))
    position = _positions(sole.place, sole.supervisor_rank)
    seats = problem.places.capacity[sole.place]
    place_cut = np.full(len(problem.places), UNLISTED)
    place_cut[sole.place[position == seats]] = sole.supervisor_rank[position == seats]

    sole = sole.select((position <= seats) & ~problem.places.closable[sole.place])
    last = _positions(sole.supervisor, sole.supervisor_rank) == problem.lecturers.capacity[sole.supervisor]
    lecturer_cut = np.full(len(problem.lecturers), UNLISTED)
    lecturer_cut[sole.supervisor[last]] = sole.supervisor_rank[last]
    outbid: Flags = pairs.supervisor_rank > np.minimum(place_cut[pairs.place], lecturer_cut[pairs.supervisor])
    return outbid


def _bettered(problem: Problem) -> Flags:
    """Return the pairs that a student likes less than a place which has too few rivals to refuse them."""
    pairs = problem.pairs
    rank, seats = pairs.supervisor_rank, problem.places.capacity[pairs.place]
    everyone = np.ones(len(pairs), dtype=np.bool_)
    sure = (_as_good(pairs.place, rank, everyone) <= seats) & ~problem.places.closable[pairs.place]
    if problem.limiting.any():
        seated = _positions(pairs.place, rank) <= seats
        once = _positions((pairs.student << 32) | pairs.supervisor, None) == 1
        rivals = np.minimum(_as_good(pairs.supervisor, rank, seated), _as_good(pairs.supervisor, rank, once))
        sure &= rivals <= problem.lecturers.capacity[pairs.supervisor]
    assured = np.full(len(problem.students), UNLISTED)
    np.minimum.at(assured, pairs.student[sure], pairs.student_rank[sure])
    bettered: Flags = pairs.student_rank > assured[pairs.student]
    return bettered


def _positions(owner: Ints, rank: Ints | None) -> Ints:
    """Return each pair's position among its owner's, from 1, best first."""
    order = np.argsort(owner if rank is None else (owner << 32) | rank, kind="stable")
    position = np.empty(len(owner), dtype=np.int64)
    position[order] = np.arange(1, len(owner) + 1) - np.searchsorted(owner[order], owner[order])
    return position


def _as_good(owner: Ints, rank: Ints, counted: Flags) -> Ints:
    """Return for each pair how many of its owner's counted pairs have its rank or a better one."""
    keys = (owner << 32) | rank
    among = np.sort(keys[counted])
    return np.searchsorted(among, keys, "right") - np.searchsorted(among, owner << 32)
