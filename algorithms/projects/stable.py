"""The two extreme stable matchings of a project market.

Abraham, Irving and Manlove's two algorithms, for the problem as Cooper defines it in section 2.5.2.1.
Where they delete pairs from lists, these keep a cut-off for each list.

The lecturers' lists of (student, project) pairs lie end to end, and an index into them is a *position*:
of two positions with one lecturer, the lower is preferred.
"""

from heapq import heappop, heappush, heapreplace

import numpy as np

from algorithms.lottery import StrictPairs, break_ties, strict_order
from algorithms.market import Ints, Market
from algorithms.pins import OpenSeats, open_seats
from algorithms.request import Request, Solution

NOWHERE = -1


def student_optimal(market: Market, request: Request) -> Solution:
    """Return the stable matching that every student likes best, once ties are broken."""
    seats = open_seats(market)
    strict = break_ties(market, seats.pairs, request.seed)
    return Solution(market.pinned + strict.pairs.select(_students_apply(market, strict, seats)), strict.notes)


def supervisor_optimal(market: Market, request: Request) -> Solution:
    """Return the stable matching that every lecturer likes best, once ties are broken."""
    seats = open_seats(market)
    strict = break_ties(market, seats.pairs, request.seed)
    matched = _lecturers_offer(market, strict, seats)
    return Solution(market.pinned + strict.pairs.select(matched), strict.notes)


def _students_apply(market: Market, strict: StrictPairs, seats: OpenSeats) -> Ints:
    """SPA-student: an over-subscribed project, or else lecturer, rejects its worst student."""
    pairs, pair_at = strict.pairs, strict.by_supervisor
    positions = np.empty(len(pairs), dtype=np.int64)
    positions[pair_at] = np.arange(len(pairs))
    choices = market.students.count(pairs.student)
    list_ends = np.cumsum(choices)
    next_choice, list_end = (list_ends - choices).data, list_ends.data
    position_of, project_of, lecturer_of = positions.data, pairs.place.data, pairs.supervisor.data
    student_at, project_at = pairs.student[pair_at].data, pairs.place[pair_at].data

    project_free, lecturer_free = seats.places.tolist(), seats.supervisors.tolist()
    # A lecturer considers any position before their cut-off, which is their worst student once they are full.
    cutoff = np.where(seats.supervisors > 0, np.cumsum(market.supervisors.count(pairs.supervisor)), 0).data
    held = bytearray(len(pairs))
    # Each project's positions, negated so that the heap has the worst on top.
    on_project: list[list[int]] = [[] for _ in project_free]

    for student in np.flatnonzero(seats.students).tolist():
        # Whoever is rejected applies next, until someone takes a free seat or runs out of choices.
        while (choice := next_choice[student]) < list_end[student]:
            next_choice[student] = choice + 1
            position, lecturer = position_of[choice], lecturer_of[choice]
            worst = cutoff[lecturer]
            if position >= worst:
                continue
            project = project_of[choice]
            assigned = on_project[project]
            if not project_free[project]:
                if not assigned or position > -assigned[0]:
                    continue
                rejected = -heapreplace(assigned, -position)
            elif lecturer_free[lecturer]:
                held[position] = True
                heappush(assigned, -position)
                project_free[project] -= 1
                lecturer_free[lecturer] -= 1
                if not lecturer_free[lecturer]:
                    cutoff[lecturer] = held.rfind(True, 0, worst)
                break
            else:
                # The lecturer's worst student is also the worst on their own project.
                rejected = worst
                heappop(on_project[project_at[rejected]])
                project_free[project_at[rejected]] += 1
                heappush(assigned, -position)
                project_free[project] -= 1
            held[position], held[rejected] = True, False
            if rejected == worst:
                cutoff[lecturer] = held.rfind(True, 0, worst)
            student = student_at[rejected]
    return np.sort(pair_at[np.frombuffer(held, dtype=np.bool_)])


def _lecturers_offer(market: Market, strict: StrictPairs, seats: OpenSeats) -> Ints:
    """SPA-lecturer: a lecturer with a free seat makes their best untried offer of a project with room."""
    pairs = strict.pairs
    pair_at, project_of, student_of = strict.by_supervisor.data, pairs.place.data, pairs.student.data
    lecturer_of = market.supervisor_of.tolist()
    first_offer, following = _offers_by_project(pairs.place[strict.by_supervisor], len(market.places))
    next_offer, offer_after = first_offer.tolist(), following.data

    project_free, lecturer_free = seats.places.tolist(), seats.supervisors.tolist()
    # Pairs are numbered in their student's order, so a student accepts any pair below the one they hold.
    unassigned = len(pairs)
    holdings: Ints = np.where(seats.students > 0, unassigned, NOWHERE)
    holds = holdings.data
    # For each lecturer, a heap with the next offer of each project that has room.
    offers: list[list[int]] = [[] for _ in lecturer_free]
    for project, position in enumerate(next_offer):
        if project_free[project] and position != NOWHERE:
            heappush(offers[lecturer_of[project]], position)

    waiting = list(range(len(offers)))
    while waiting:
        lecturer = waiting.pop()
        own_offers = offers[lecturer]
        while own_offers and lecturer_free[lecturer]:
            position = heappop(own_offers)
            pair = pair_at[position]
            student, project = student_of[pair], project_of[pair]
            next_offer[project] = offer_after[position]
            if pair < (given_up := holds[student]):
                holds[student] = pair
                project_free[project] -= 1
                lecturer_free[lecturer] -= 1
                if given_up != unassigned:
                    left = project_of[given_up]
                    if not project_free[left] and next_offer[left] != NOWHERE:
                        heappush(offers[lecturer_of[left]], next_offer[left])
                    project_free[left] += 1
                    lecturer_free[lecturer_of[left]] += 1
                    waiting.append(lecturer_of[left])
            if project_free[project] and next_offer[project] != NOWHERE:
                heappush(own_offers, next_offer[project])
    return holdings[np.flatnonzero((holdings != NOWHERE) & (holdings != unassigned))]


def _offers_by_project(project_at: Ints, projects: int) -> tuple[Ints, Ints]:
    """Link the positions of each project: return its first one, and for each position the next."""
    order = strict_order(project_at, np.arange(len(project_at)))
    starts = np.diff(project_at[order], prepend=NOWHERE) != 0
    first = np.full(projects, NOWHERE)
    first[project_at[order[starts]]] = order[starts]
    following = np.full(len(order), NOWHERE)
    following[order[:-1]] = np.where(starts[1:], NOWHERE, order[1:])
    return first, following
