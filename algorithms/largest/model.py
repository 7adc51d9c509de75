"""An assignment over the open seats as a CP-SAT model. Import it late: OR-Tools is slow to load.

    problem = problem_of(market, seed, "custom")
    built = AssignmentModel(problem, stable=True)
    built.model.maximize(built.size)
    answer = built.solve(work=10, watcher=watch.must_stop)
    matching = problem.matching(answer.chosen)

Everything is in the problem's numbers, and leaves the pins out: add `problem.lecturers.pins` to a load.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any, TypeVar

import numpy as np
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr

from algorithms.largest.problem import Problem, Seats
from algorithms.market import Ints, grouped
from algorithms.sat import Watcher, run_solver
from algorithms.watch import Stopped

_Item = TypeVar("_Item")

# Up to this many pairs, a list's sums are written out: that relaxes tightly, but grows as the square.
SHORT_LIST = 30


@dataclass(frozen=True)
class Answer:
    chosen: Ints | None  # Positions in the problem's pairs.
    proved: bool  # That `chosen` is optimal or, if it is None, that nothing is feasible.
    bound: int | None


class AssignmentModel:
    """The valid assignments, with no objective. Building raises `Stopped` once `must_stop` is true.

    The problem's minimums bind, and a closable place may be empty, when it cannot block.
    With `stable` no pair may block.
    """

    def __init__(
        self, problem: Problem, *, stable: bool, must_stop: Callable[[], bool] = lambda: False
    ) -> None:
        self.problem = problem
        self.model = model = cp_model.CpModel()
        self._must_stop = must_stop
        pairs = problem.pairs
        self._student: list[int] = pairs.student.tolist()
        self._received: list[int] = pairs.supervisor_rank.tolist()
        self.matched = [model.new_bool_var("") for _ in self._watched(range(len(pairs)))]
        """One Boolean for each of the problem's pairs."""
        self.size = LinearExpr.sum(self.matched)
        self._lists = [range(start, end) for start, end in pairwise(problem.starts.tolist()) if start < end]
        for own in self._watched(self._lists):
            model.add_at_most_one(self.matched[own.start : own.stop])
        self._at_place = self._applicants(pairs.place, len(problem.places))
        self._at_lecturer = self._applicants(pairs.supervisor, len(problem.lecturers))
        self.place_loads = [self._sum(own) for own in self._at_place]
        self.lecturer_loads = [self._sum(own) for own in self._at_lecturer]
        self.closed = self._limit(problem.places, self.place_loads, [True] * len(problem.places))
        """A Boolean for each closable place, by its number."""
        self._limit(problem.lecturers, self.lecturer_loads, problem.limiting.tolist())
        if stable:
            self._forbid_blocking()

    def weighted(self, weights: Ints) -> LinearExpr:
        """Return the total weight of the matched pairs, given a weight for each pair."""
        return LinearExpr.weighted_sum(self.matched, weights.tolist())

    def solve(
        self, work: float | None, watcher: Watcher, hint: Ints | None = None, **parameters: Any
    ) -> Answer:
        """Optimise the model's objective within so much deterministic time, or until the watcher stops it."""
        self.model.clear_hints()  # type: ignore[no-untyped-call]
        if hint is not None:
            held = set(hint.tolist())
            for pair, matched in enumerate(self.matched):
                self.model.add_hint(matched, pair in held)
        solved = run_solver(self.model, work, watcher, **{"linearization_level": 2, **parameters})
        # The pairs' variables were made first.
        chosen = None if solved.values is None else np.flatnonzero(solved.values[: len(self.matched)])
        return Answer(chosen, solved.proved, solved.bound)

    def _watched(self, items: Iterable[_Item]) -> Iterator[_Item]:
        for count, item in enumerate(items):
            if count % 32 == 0 and self._must_stop():
                raise Stopped
            yield item

    def _sum(self, pairs: Iterable[int]) -> LinearExpr:
        return LinearExpr.sum([self.matched[pair] for pair in pairs])

    def _applicants(self, owner: Ints, owners: int) -> list[list[int]]:
        """Return each place's or lecturer's pairs, best student first."""
        best_first = np.argsort(self.problem.pairs.supervisor_rank, kind="stable")
        return grouped(owners, owner[best_first], best_first)

    def _limit(self, seats: Seats, loads: list[LinearExpr], limiting: list[bool]) -> dict[int, IntVar]:
        closed = {}
        for i, load in self._watched(enumerate(loads)):
            least, most = int(seats.minimum[i]), min(int(seats.capacity[i]), len(self.matched))
            if seats.closable[i]:
                closed[i] = self.model.new_bool_var("")
                self.model.add(load + most * closed[i] <= most)
                self.model.add(load + least * closed[i] >= least)
                continue
            if limiting[i]:
                self.model.add(load <= most)
            if least:
                self.model.add(load >= least)
        return closed

    def _forbid_blocking(self) -> None:
        """A student has the place or as good a one, or it or its lecturer is full of others as good."""
        problem, model = self.problem, self.model
        place_full: dict[int, list[IntVar]] = {}
        for own, seats in self._watched(zip(self._at_place, problem.places.capacity.tolist(), strict=True)):
            place_full |= self._full_of_others(own, seats)
        lecturer_full: dict[int, list[IntVar]] = {}
        for i in self._watched(np.flatnonzero(problem.limiting).tolist()):
            lecturer_full |= self._full_of_others(self._at_lecturer[i], int(problem.lecturers.capacity[i]))
        given, place = problem.pairs.student_rank.tolist(), problem.pairs.place.tolist()
        for listed in self._watched(self._lists):
            content: list[IntVar] = []
            for _, group in groupby(listed, key=given.__getitem__):
                tier = list(group)
                content += [self.matched[pair] for pair in tier]
                if len(listed) > SHORT_LIST // 3:
                    either = model.new_bool_var("")
                    model.add_exactly_one([~either, *content])
                    content = [either]
                for pair in tier:
                    closed = [self.closed[place[pair]]] if place[pair] in self.closed else []
                    model.add_bool_or(
                        content + place_full.get(pair, []) + lecturer_full.get(pair, []) + closed
                    )

    def _full_of_others(self, own: list[int], seats: int) -> dict[int, list[IntVar]]:
        """Return Booleans for each pair, true only if the seats all hold other students who are as good."""
        if len(own) <= seats:
            return {}
        if len(own) > SHORT_LIST:
            return self._full_by_rank(own, seats)
        full, student, received = {}, self._student, self._received
        for pair in own:
            rivals = [q for q in own if received[q] <= received[pair] and student[q] != student[pair]]
            if len(rivals) < seats:
                continue
            if seats == 1:
                full[pair] = [self.matched[rival] for rival in rivals]
                continue
            filled = self.model.new_bool_var("")
            full[pair] = [filled]
            self.model.add(self._sum(rivals) >= seats * filled)
            # The rest follows from that, but tightens the linear relaxation and so shortens proofs.
            for other in own:
                if other not in rivals:
                    self.model.add_implication(filled, ~self.matched[other])
            if len(rivals) <= seats + 2:
                for rival in rivals:
                    self.model.add(self._sum(q for q in rivals if q != rival) >= (seats - 1) * filled)
        return full

    def _full_by_rank(self, own: list[int], seats: int) -> dict[int, list[IntVar]]:
        """The same in linear size, from one Boolean for each rank: full, and of nobody worse."""
        model, full = self.model, dict[int, list[IntVar]]()
        before, seen = None, 0
        for _, group in groupby(own, key=self._received.__getitem__):
            tier = list(group)
            seen += len(tier)
            if seen <= seats:
                continue
            now = model.new_bool_var("")
            if before is not None:
                model.add_bool_and([now, *(~self.matched[pair] for pair in tier)]).only_enforce_if(before)
            before = now
            for _, same in groupby(tier, key=self._student.__getitem__):
                theirs, without = list(same), now
                if len(theirs) > 1:
                    # A student may always move to a better project of their own lecturer's.
                    without = model.new_bool_var("")
                    elsewhere = [~self.matched[pair] for pair in theirs]
                    model.add_bool_and([now, *elsewhere]).only_enforce_if(without)
                full |= {pair: [without] for pair in theirs}
        model.add(self._sum(own) >= seats * now)
        return full
