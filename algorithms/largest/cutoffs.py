"""Cut-off search: from one stable matching, a flow finds the best of a whole family of them.

A place's cut-off is a rank no better than its worst student's and no worse than that of the best student
who envies it; a lecturer's likewise. An assignment is stable if everyone is within their cut-offs,
whoever is strictly above a place's and its lecturer's gets that place or one as good, and every place and
lecturer with a cut-off is full. Import it late: it loads OR-Tools.
"""

import numpy as np

from algorithms.largest.flows import Rules, cheapest_largest
from algorithms.largest.problem import Problem, Seats
from algorithms.lottery import tickets
from algorithms.market import UNLISTED, Flags, Ints, Pairs

NOISE = 100
# Steps take turns with these: what a rank costs beside the noise, and the percentage of cut-offs tightened.
MIXES = ((100, 30), (30, 60), (30, 30), (0, 50), (30, 80), (60, 10))
STEPS_WITH_A_MIX = 8


def wander(problem: Problem, chosen: Ints, step: int) -> Ints:
    """Return a stable assignment that is at least as large, with costs and cut-offs drawn for this step."""
    weight, tightened = MIXES[step // STEPS_WITH_A_MIX % len(MIXES)]
    costs = weight * problem.pairs.student_rank + drawn(len(problem.pairs), step, 0) % NOISE
    return _best_within(problem, chosen, costs, step, tightened)


def better_ranked(problem: Problem, chosen: Ints, step: int) -> Ints:
    """Return a stable assignment that is larger, or as large with a sum of ranks that is no worse."""
    return _best_within(problem, chosen, problem.pairs.student_rank, step, 30 * (step % 2))


def window(problem: Problem, chosen: Ints, percent: int) -> tuple[Flags, Ints]:
    """Let every cut-off move by a percentage of its list, either way.

    Return the pairs that are then in reach, and the rank that each student is owed throughout (or UNLISTED).
    """
    pairs, held = problem.pairs, problem.pairs.select(chosen)
    closed = problem.places.closable & (problem.places.count(held.place) == 0)
    assured = ~closed[pairs.place]
    envy = assured & (pairs.student_rank < problem.held_ranks(chosen)[pairs.student])
    margin = 1 + _worst(problem.lecturers, pairs.supervisor, pairs)[pairs.supervisor] * percent // 100
    for seats, owner in ((problem.places, pairs.place), (problem.lecturers, pairs.supervisor)):
        has_room = seats.count(owner[chosen]) < seats.capacity
        assured &= has_room[owner] | (
            pairs.supervisor_rank + margin < _worst(seats, owner[chosen], held)[owner]
        )
    cut = _least(len(problem.places), pairs.place[envy], pairs.supervisor_rank[envy])
    owed = _least(len(problem.students), pairs.student[assured], pairs.student_rank[assured])
    return pairs.supervisor_rank <= cut[pairs.place] + margin, owed


def drawn(count: int, step: int, purpose: int) -> Ints:
    """Return random numbers that are the same on every machine. The seed acts through the numbering."""
    stream = np.array([step * 8 + purpose + 1], dtype=np.uint64) << np.uint64(32)
    return (tickets(np.arange(count, dtype=np.uint64), stream) >> np.uint64(1)).astype(np.int64)


def _best_within(problem: Problem, chosen: Ints, costs: Ints, step: int, tightened: int) -> Ints:
    found = cheapest_largest(problem, _rules(problem, chosen, step, tightened), costs)
    if found is None:
        raise RuntimeError("a stable matching broke its own cut-offs")
    return found


def _rules(problem: Problem, chosen: Ints, step: int, tightened: int) -> Rules:
    pairs, places, lecturers = problem.pairs, problem.places, problem.lecturers
    held = pairs.select(chosen)
    closed = places.closable & (places.count(held.place) == 0)
    place_worst = _worst(places, held.place, held)
    lecturer_worst = _worst(lecturers, held.supervisor, held)
    envy = pairs.select(
        (pairs.student_rank < problem.held_ranks(chosen)[pairs.student]) & ~closed[pairs.place]
    )

    # Each envious student is kept out by a full place or by a full lecturer. Where both would do, draw.
    lecturer_held = np.full(len(problem.students), -1)
    lecturer_held[held.student] = held.supervisor
    place_can = (places.count(held.place) == places.capacity)[envy.place]
    lecturer_can = (
        (problem.limiting & (lecturers.count(held.supervisor) == lecturers.capacity))[envy.supervisor]
        & (envy.supervisor_rank >= lecturer_worst[envy.supervisor])
        & (lecturer_held[envy.student] != envy.supervisor)
    )
    by_lecturer = lecturer_can & (~place_can | (drawn(len(lecturers), step, 1) % 2 == 0)[envy.supervisor])
    place_cut = _cutoffs(
        envy.place[~by_lecturer],
        envy.supervisor_rank[~by_lecturer],
        place_worst,
        drawn(len(places), step, 2) % 100 < tightened,
    )
    lecturer_cut = _cutoffs(
        envy.supervisor[by_lecturer],
        envy.supervisor_rank[by_lecturer],
        lecturer_worst,
        drawn(len(lecturers), step, 3) % 100 < tightened,
    )

    cut = np.minimum(place_cut[pairs.place], lecturer_cut[pairs.supervisor])
    is_open = ~closed[pairs.place]
    above = is_open & (pairs.supervisor_rank < cut)
    owed = _least(len(problem.students), pairs.student[above], pairs.student_rank[above])
    allowed = is_open & (pairs.supervisor_rank <= cut) & (pairs.student_rank <= owed[pairs.student])
    if problem.limiting.any():
        allowed &= ~_beneath(pairs, is_open & (pairs.supervisor_rank < place_cut[pairs.place]))
    return Rules(
        np.flatnonzero(allowed),
        owed < UNLISTED,
        np.where(place_cut < UNLISTED, places.capacity, np.where(closed, 0, places.minimum)),
        np.where(lecturer_cut < UNLISTED, lecturers.capacity, lecturers.minimum),
    )


def _worst(seats: Seats, owner: Ints, held: Pairs) -> Ints:
    worst = np.zeros(len(seats), dtype=np.int64)
    np.maximum.at(worst, owner, held.supervisor_rank)
    return worst


def _least(owners: int, owner: Ints, rank: Ints) -> Ints:
    least = np.full(owners, UNLISTED)
    np.minimum.at(least, owner, rank)
    return least


def _cutoffs(envied: Ints, rank: Ints, worst: Ints, tighten: Flags) -> Ints:
    cut = _least(len(worst), envied, rank)
    return np.where(tighten & (cut < UNLISTED), worst, cut)


def _beneath(pairs: Pairs, welcome: Flags) -> Flags:
    """Return the pairs whose student could move up to a welcoming project of the same lecturer."""
    _, group = np.unique((pairs.student << 32) | pairs.supervisor, return_inverse=True)
    best = _least(len(pairs), group[welcome], pairs.student_rank[welcome])
    beneath: Flags = pairs.student_rank > best[group]
    return beneath
