"""The search for a largest stable matching. Import it late: OR-Tools is slow to load.

Its steps, and the work that each may do, depend on the problem alone. The clock only ends it.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from algorithms.largest.cutoffs import better_ranked, wander
from algorithms.largest.flows import cheapest_largest, no_rules
from algorithms.largest.model import AssignmentModel
from algorithms.largest.neighbourhoods import Neighbourhoods, rearranged
from algorithms.largest.problem import Problem
from algorithms.largest.pruning import usable_pairs
from algorithms.largest.watch import Stopped, Watch
from algorithms.market import Ints

# Work is in CP-SAT's deterministic time, of which a unit is a few seconds.
ROUNDS_WITHOUT_A_LIMIT = 3
GROWTH = 3
# With more pairs than this for each student, flows find more than CP-SAT does.
DENSE = 4
# With more pairs than this, a proof is too far off to try before parts have been solved.
PROVABLE = 25_000
# Among equally large matchings, ranks are searched exactly with up to this many pairs.
FEW_PAIRS, WORK_ON_RANKS = 2_500, 0.25
LEAST_RANK_STEPS, RANK_STEPS, PAIRS_FOR_RANKS = 2, 40, 400_000


@dataclass
class Standing:
    """The best stable assignment so far, and a proved limit on the size of any: -1 if there is none."""

    chosen: Ints | None
    bound: int
    step: str = "Deleting pairs that no stable matching can use"
    searched: bool = False
    in_solver: int = -1  # The size of the best assignment that CP-SAT holds, and hands over when it ends.

    @property
    def size(self) -> int:
        return -1 if self.chosen is None else len(self.chosen)

    @property
    def settled(self) -> bool:
        return self.size >= self.bound


class Search:
    """Improves a standing in place, so that it is true whenever the watch reports it."""

    def __init__(self, problem: Problem, standing: Standing, watch: Watch) -> None:
        self._standing, self._watch = standing, watch
        standing.searched = True
        self._usable = usable_pairs(problem, watch.must_stop)
        self._problem = problem = problem.only(self._usable)
        self._steps = count()
        self._best = self._current = (
            None if standing.chosen is None else np.searchsorted(self._usable, standing.chosen)
        )
        self._model: AssignmentModel | None = None
        ideal = cheapest_largest(problem, no_rules(problem), problem.pairs.student_rank)
        assert ideal is not None
        self._ideal = self._score(ideal)
        self._lower(len(ideal))

    def enlarge(self, rounds: int | None, *, endless: bool) -> None:
        """Search until the size is proved or the watch stops it, or for a few rounds."""
        pairs = len(self._problem.pairs)
        dense = pairs > DENSE * len(self._problem.students)
        with suppress(Stopped):
            for done in count() if endless and not rounds else range(rounds or ROUNDS_WITHOUT_A_LIMIT):
                if self._standing.settled:
                    return
                effort = GROWTH**done
                self._wander(effort * (min(2000, 20_000_000 // pairs + 4) if dense and pairs > 500 else 4))
                if pairs > PROVABLE and not dense:
                    self._rearrange(effort)
                self._prove(effort * (0.5 if dense else 30.0))

    def improve_ranks(self) -> None:
        """Lower the students' sum of ranks. The first steps are made even when there is no time."""
        if self._best is None:
            return
        pairs = len(self._problem.pairs)
        self._standing.step = "Improving the students' ranks"
        self._current = self._best
        for step in range(max(LEAST_RANK_STEPS, min(RANK_STEPS, PAIRS_FOR_RANKS // (pairs + 1)))):
            if self._score(self._best) == self._ideal or (
                step >= LEAST_RANK_STEPS and self._watch.must_stop()
            ):
                return
            self._offer(better_ranked(self._problem, self._best, step))
        if pairs <= FEW_PAIRS and self._score(self._best) != self._ideal:
            with suppress(Stopped):
                built = self._built()
                built.model.add(built.size >= len(self._best))
                built.model.minimize(built.weighted(self._problem.pairs.student_rank))
                self._offer(built.solve(WORK_ON_RANKS, self._watch.must_stop, self._best).chosen)

    def _wander(self, steps: int) -> None:
        for _ in range(steps):
            if self._current is None or not self._going_on("Moving the cut-offs"):
                return
            self._offer(wander(self._problem, self._current, next(self._steps)))

    def _rearrange(self, effort: int) -> None:
        parts = Neighbourhoods(self._problem)
        for _ in range(20 * effort):
            if self._current is None or not self._going_on("Solving parts of the market exactly"):
                return
            free = parts.next(self._current, next(self._steps), len(self._problem.pairs) // 3)
            self._offer(rearranged(self._problem, self._current, free, 3.0, self._watch)[0])

    def _prove(self, work: float) -> None:
        if not self._going_on("Searching for a larger matching, or proof that there is none"):
            return
        built = self._built()
        built.model.maximize(built.size)
        answer = built.solve(work, self._watch_size)
        self._offer(answer.chosen)
        if answer.proved and answer.chosen is None:
            self._lower(-1)
        elif answer.bound is not None:
            self._lower(answer.bound)

    def _built(self) -> AssignmentModel:
        if self._watch.must_stop():
            raise Stopped
        if self._model is None:
            self._model = AssignmentModel(
                self._problem, stable=True, minimums=True, must_stop=self._watch.must_stop
            )
        return self._model

    def _watch_size(self, best: int | None, bound: int | None) -> bool:
        if best is not None:
            self._standing.in_solver = max(self._standing.in_solver, best)
        if bound is not None:
            # Only a finished solve may say that nothing is feasible.
            self._lower(max(0, bound))
        return self._watch.must_stop()

    def _going_on(self, step: str) -> bool:
        if self._standing.settled:
            return False
        if step != self._standing.step and not self._watch.stopped:
            self._standing.step = step
            self._watch.report()
        if self._watch.must_stop():
            raise Stopped
        return True

    def _score(self, chosen: Ints) -> tuple[int, int]:
        return len(chosen), -int(self._problem.pairs.student_rank[chosen].sum())

    def _offer(self, chosen: Ints | None) -> None:
        if chosen is None or len(chosen) < self._standing.size:
            return
        self._current = chosen
        if self._best is None or self._score(chosen) > self._score(self._best):
            self._best, self._standing.chosen = chosen, self._usable[chosen]

    def _lower(self, bound: int) -> None:
        self._standing.bound = min(self._standing.bound, bound)
