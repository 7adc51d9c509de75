"""Serial dictatorship: students choose in turn, and nobody is made worse off by a later one."""

from collections.abc import Mapping
from itertools import groupby, pairwise
from math import inf
from numbers import Real
from typing import Any

import numpy as np

from algorithms.lottery import personal_numbers, strict_order, tickets
from algorithms.market import Market, MarketError, Matching, shown
from algorithms.one_sided.network import refuse_several_seats
from algorithms.pins import OpenSeats, open_seats
from algorithms.request import Request, Solution
from algorithms.wording import counted, some


def serial_dictatorship(market: Market, request: Request) -> Solution:
    """Give each student in turn the best tier of their list that leaves all earlier students theirs.

    An earlier student may move within a tie to make room, so the result is Pareto optimal even with ties.
    """
    refuse_several_seats(market)
    seats, students = open_seats(market), market.students
    grades = _checked_grades(market, request.options["grades"] or {})
    draw = personal_numbers(students.ids, "student", request.seed)
    turns = [student for student in np.argsort(draw).tolist() if seats.students[student]]
    turns.sort(key=lambda student: (student in grades, grades.get(student, 0)), reverse=True)

    pairs = seats.pairs
    drawn = tickets(
        draw[pairs.student], personal_numbers(market.places.ids, "place", request.seed)[pairs.place]
    )
    pairs = pairs.select(strict_order(pairs.student, pairs.student_rank, drawn))
    starts = np.searchsorted(pairs.student, np.arange(len(students) + 1)).tolist()
    places, ranks = pairs.place.tolist(), pairs.student_rank.tolist()
    seating = _Seating(market, seats)
    for student in turns:
        for _, tier in groupby(range(starts[student], starts[student + 1]), key=ranks.__getitem__):
            if seating.admit(student, [places[pair] for pair in tier]):
                break
    seated = np.array(sorted(seating.place_of.items()), dtype=np.int64).reshape(-1, 2)
    matching = market.pinned + Matching(seated[:, 0], seated[:, 1])
    return Solution(matching, _notes(market, turns, grades, request.seed))


class _Seating:
    """Seats students along augmenting paths. A node is a place, or `~lecturer` for a lecturer."""

    def __init__(self, market: Market, seats: OpenSeats) -> None:
        self.place_of: dict[int, int] = {}
        self._lecturer_of: list[int] = market.supervisor_of.tolist()
        self._place_free: list[int] = seats.places.tolist()
        self._lecturer_free: list[int] = seats.supervisors.tolist()
        # The students who hold one place of a tie, with that tie, by place and by lecturer.
        self._on_place: list[dict[int, list[int]]] = [{} for _ in self._place_free]
        self._with_lecturer: list[dict[int, list[int]]] = [{} for _ in self._lecturer_free]
        # No path leads from these nodes to a free seat, and none ever will.
        self._exhausted: set[int] = set()

    def admit(self, student: int, tier: list[int]) -> bool:
        # For each place reached: the place before it on the path, and who moves in, with their tie.
        came: dict[int, tuple[int | None, int, list[int]]] = {}
        queue: list[int] = []

        def reach(before: int | None, mover: int, tie: list[int]) -> int | None:
            for place in tie:
                if place not in came and place not in self._exhausted:
                    came[place] = (before, mover, tie)
                    queue.append(place)
                    if self._place_free[place] and self._lecturer_free[self._lecturer_of[place]]:
                        return place
            return None

        end = reach(None, student, tier)
        lecturers: set[int] = set()
        for place in queue:
            if end is not None:
                break
            # Whoever takes a full place needs one of its students to leave. With room there, any of
            # the lecturer's will do.
            lecturer = self._lecturer_of[place]
            if not self._place_free[place]:
                movers = self._on_place[place]
            elif ~lecturer in lecturers or ~lecturer in self._exhausted:
                continue
            else:
                lecturers.add(~lecturer)
                movers = self._with_lecturer[lecturer]
            for mover, tie in movers.items():
                if (end := reach(place, mover, tie)) is not None:
                    break
        if end is None:
            self._exhausted.update(came, lecturers)
            return False
        while end is not None:
            before, mover, tie = came[end]
            self._move(mover, end, tie)
            end = before
        return True

    def _move(self, student: int, place: int, tie: list[int]) -> None:
        if (left := self.place_of.get(student)) is not None:
            self._place_free[left] += 1
            self._lecturer_free[self._lecturer_of[left]] += 1
            del self._on_place[left][student], self._with_lecturer[self._lecturer_of[left]][student]
        self.place_of[student] = place
        self._place_free[place] -= 1
        self._lecturer_free[self._lecturer_of[place]] -= 1
        if len(tie) > 1:
            self._on_place[place][student] = self._with_lecturer[self._lecturer_of[place]][student] = tie


def _checked_grades(market: Market, given: Mapping[Any, Any]) -> dict[int, Any]:
    grades = {}
    for name, grade in given.items():
        if name not in market.students.numbers:
            raise MarketError(f"grades: unknown student {shown(name)}")
        if grade is None:
            continue
        if isinstance(grade, bool) or not isinstance(grade, Real) or grade != grade or abs(grade) == inf:
            raise MarketError(f"grades[{shown(name)}]: must be a finite number, not {shown(grade)}")
        grades[market.students.numbers[name]] = grade
    return grades


def _notes(market: Market, turns: list[int], grades: dict[int, Any], seed: int) -> tuple[str, ...]:
    if not grades:
        return (f"Students chose in an order drawn by lottery, with seed {seed}.",)
    note = "Students chose in order of their grades, highest first."
    if any(grades.get(one) == grades.get(other) for one, other in pairwise(turns)):
        note += f" Equal grades were ordered by lottery, with seed {seed}."
    if missing := sorted(market.students.ids[student] for student in turns if student not in grades):
        return (
            note,
            f"{counted(len(missing), 'student')} had no grade and chose last: {some(missing, len(missing))}.",
        )
    return (note,)
