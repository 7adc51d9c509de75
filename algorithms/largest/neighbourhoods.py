"""Exact searches near a stable assignment: among some students, or nearby cut-offs. Import it late."""

from dataclasses import fields

import numpy as np

from algorithms.largest.cutoffs import drawn, window
from algorithms.largest.model import AssignmentModel
from algorithms.largest.problem import Problem, Seats
from algorithms.market import UNLISTED, Flags, Ints, Pairs, grouped
from algorithms.watch import Watch


class Neighbourhoods:
    """Grows sets of students who compete for the same lecturers, each around someone who is unplaced."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        pairs = problem.pairs
        self._lecturers = grouped(len(problem.students), pairs.student, pairs.supervisor)
        self._applicants = grouped(len(problem.lecturers), pairs.supervisor, pairs.student)
        self._visits = np.zeros(len(problem.students), dtype=np.int64)

    def next(self, chosen: Ints, step: int, pairs: int) -> Flags:
        """Return students who have about so many pairs, starting from those who were freed least often."""
        placed = self._problem.held_ranks(chosen) < UNLISTED
        free, reached = bytearray(len(placed)), set[int]()
        for centre in np.lexsort((drawn(len(placed), step, 4), self._visits, placed)).tolist():
            waiting = [centre]
            for student in waiting:
                if pairs <= 0:
                    break
                if not free[student]:
                    free[student] = True
                    pairs -= len(self._lecturers[student])
                    for lecturer in self._lecturers[student]:
                        if lecturer not in reached:
                            reached.add(lecturer)
                            waiting += self._applicants[lecturer]
            if pairs <= 0:
                break
        flags = np.frombuffer(free, dtype=np.bool_)
        self._visits += flags
        return flags


def shifted(problem: Problem, chosen: Ints, percent: int, work: float, watch: Watch) -> Ints | None:
    """Return the largest stable assignment found with cut-offs within a percentage of each list of these.

    It meets the minimums, though the given one need not.
    """
    in_reach, owed = window(problem, chosen, percent)
    inside = np.flatnonzero(problem.pairs.student_rank <= owed[problem.pairs.student])
    part = problem.only(inside)
    built = AssignmentModel(part, stable=True, must_stop=watch.must_stop)
    built.model.add_bool_and([~built.matched[at] for at in np.flatnonzero(~in_reach[inside]).tolist()])
    for student in np.flatnonzero(owed < UNLISTED).tolist():
        built.model.add_bool_or(built.matched[part.starts[student] : part.starts[student + 1]])
    built.model.maximize(built.size)
    found = built.solve(work, watch.must_stop, np.searchsorted(inside, chosen)).chosen
    return None if found is None else inside[found]


def rearranged(problem: Problem, chosen: Ints, free: Flags, work: float, watch: Watch) -> Ints:
    """Return a stable assignment, no smaller, in which only the free students moved."""
    pairs = problem.pairs
    held = np.zeros(len(pairs), dtype=np.bool_)
    held[chosen] = True
    moving = free[pairs.student]
    touched = problem.lecturers.count(pairs.supervisor[moving]) > 0
    # The others matter where they take a seat, and where they must be kept from blocking.
    envied = pairs.student_rank < problem.held_ranks(chosen)[pairs.student]
    inside = np.flatnonzero(moving | (touched[pairs.supervisor] & (held | envied)))
    built = AssignmentModel(_part(problem, inside, touched), stable=True, must_stop=watch.must_stop)
    for at in np.flatnonzero(~moving[inside]).tolist():
        built.model.add(built.matched[at] == int(held[inside[at]]))
    built.model.maximize(built.size)
    before = np.flatnonzero(held[inside])
    answer = built.solve(work, watch.must_stop, before, cp_model_probing_level=0, symmetry_level=0)
    if answer.chosen is not None and len(answer.chosen) >= len(before):
        held[inside] = False
        held[inside[answer.chosen]] = True
    return np.flatnonzero(held)


def _part(problem: Problem, inside: Ints, lecturers: Flags) -> Problem:
    """Return the problem of some pairs and of all their lecturers' places, numbered afresh."""
    pairs, places = problem.pairs.select(inside), lecturers[problem.lecturer_of]
    students, student = np.unique(pairs.student, return_inverse=True)
    place, lecturer = np.cumsum(places) - 1, np.cumsum(lecturers) - 1

    def some(seats: Seats, which: Flags) -> Seats:
        return Seats(*(getattr(seats, field.name)[which] for field in fields(seats)))

    return Problem(
        Pairs(
            student, place[pairs.place], lecturer[pairs.supervisor], pairs.student_rank, pairs.supervisor_rank
        ),
        problem.students[students],
        some(problem.places, places),
        some(problem.lecturers, lecturers),
        lecturer[problem.lecturer_of[places]],
        problem.pinned,
    )
