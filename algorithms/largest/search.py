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
from algorithms.largest.neighbourhoods import Neighbourhoods, rearranged, shifted
from algorithms.largest.problem import Problem
from algorithms.largest.pruning import usable_pairs
from algorithms.market import Ints
from algorithms.watch import Stopped, Watch

# Work is in CP-SAT's deterministic time, of which a unit is a few seconds. Each round may do more.
ROUNDS_WITHOUT_A_LIMIT, GROWTH = 2, 3
# With more pairs than this for each student, moving the cut-offs finds more than the whole model does.
DENSE = 4
WORK_ON_PROOF, WORK_ON_DENSE_PROOF, WORK_NEARBY = 20.0, 1.0, 2.0
WINDOWS = (1, 3, 6, 10)
# The percentage of the pairs in a part. Much smaller parts gain little; larger ones are as hard as the whole.
PART, LARGEST_PART = 45, 40_000
# The whole model finds its first matching late, so parts come first from this many pairs: more from more.
PAIRS_FOR_A_PART, MOST_PARTS = 4_000, 16
# Flows go on until about so many pairs have passed through them for no gain.
PATIENCE, DENSE_PATIENCE, MOST_IDLE_FLOWS = 10_000, 1_200_000, 100
# Among equally large matchings, ranks are searched exactly with up to this many pairs.
FEW_PAIRS, WORK_ON_RANKS = 2_500, 0.25
RANK_STEPS, PAIRS_FOR_RANKS = 16, 200_000


@dataclass
class Standing:
    """The best stable assignment so far, and a proved limit on the size of any: -1 if there is none."""

    chosen: Ints | None
    bound: int
    step: str = "Deleting pairs that no stable matching can use"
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

    def glance(self) -> None:
        """Take what flows alone can gain."""
        with suppress(Stopped):
            self._wander(PATIENCE)

    def enlarge(self, *, endless: bool, near: Ints | None = None) -> None:
        """Search until the size is proved or the watch stops it, or for a few rounds.

        `near` is a stable assignment to start from if none that meets the minimums is known.
        """
        dense = len(self._problem.pairs) > DENSE * len(self._problem.students)
        with suppress(Stopped):
            for done in count() if endless else range(ROUNDS_WITHOUT_A_LIMIT):
                if self._standing.settled:
                    return
                effort = GROWTH**done
                if near is not None:
                    self._reach_minimums(np.searchsorted(self._usable, near), effort)
                if dense:
                    self._shift(effort)
                else:
                    self._wander(PATIENCE * effort)
                    self._rearrange(effort)
                self._prove(effort * (WORK_ON_DENSE_PROOF if dense else WORK_ON_PROOF))

    def improve_ranks(self) -> None:
        """Lower the students' sum of ranks. The flows are few, and are made even when there is no time."""
        if self._best is None:
            return
        pairs = len(self._problem.pairs)
        self._standing.step = "Improving the students' ranks"
        for step in range(min(RANK_STEPS, 1 + PAIRS_FOR_RANKS // (pairs + 1))):
            if self._score(self._best) != self._ideal:
                self._offer(better_ranked(self._problem, self._best, step))
        if pairs <= FEW_PAIRS and self._score(self._best) != self._ideal:
            with suppress(Stopped):
                built = self._built()
                built.model.add(built.size >= len(self._best))
                built.model.minimize(built.weighted(self._problem.pairs.student_rank))
                self._offer(built.solve(WORK_ON_RANKS, self._watch.must_stop, self._best).chosen)

    def _wander(self, patience: int) -> None:
        pairs, idle = len(self._problem.pairs), 0
        while self._current is not None and self._going_on("Moving the cut-offs"):
            before = len(self._current)
            self._offer(wander(self._problem, self._current, next(self._steps)))
            # In a large market some small gain is always to be had.
            idle = 0 if len(self._current) - before > pairs // 20_000 else idle + 1
            if idle > min(MOST_IDLE_FLOWS, pairs // 10, patience // pairs):
                return

    def _reach_minimums(self, near: Ints, effort: int) -> None:
        for percent in WINDOWS:
            if self._current is None and self._going_on("Looking for a stable way to meet the minimums"):
                self._offer(shifted(self._problem, near, percent, effort * WORK_NEARBY, self._watch))

    def _shift(self, effort: int) -> None:
        """Alternate flows with exact searches among nearby cut-offs, which widen while they gain nothing."""
        self._wander(DENSE_PATIENCE)
        for percent in WINDOWS:
            before = -1
            while self._current is not None and len(self._current) > before:
                if not self._going_on("Searching among nearby cut-offs"):
                    return
                before = len(self._current)
                wide = percent + percent * (effort - 1) // 4
                self._offer(
                    shifted(self._problem, self._current, min(wide, 100), effort * WORK_NEARBY, self._watch)
                )
                self._wander(DENSE_PATIENCE // 2)

    def _rearrange(self, effort: int) -> None:
        pairs = len(self._problem.pairs)
        if pairs < PAIRS_FOR_A_PART:
            return
        parts = Neighbourhoods(self._problem)
        for _ in range(effort * min(MOST_PARTS, pairs // PAIRS_FOR_A_PART)):
            if self._current is None or not self._going_on("Solving parts of the market exactly"):
                return
            free = parts.next(self._current, next(self._steps), min(pairs * PART // 100, LARGEST_PART))
            self._offer(rearranged(self._problem, self._current, free, effort * WORK_NEARBY, self._watch))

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
            self._model = AssignmentModel(self._problem, stable=True, must_stop=self._watch.must_stop)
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
