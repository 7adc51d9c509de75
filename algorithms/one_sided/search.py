"""Objectives in order of priority with CP-SAT, for what no flow can say: stability and closures.

Import it late: OR-Tools is slow to load.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from algorithms.largest.model import AssignmentModel
from algorithms.largest.problem import Problem
from algorithms.market import Market, Matching
from algorithms.one_sided.network import targets
from algorithms.one_sided.objectives import Level, score
from algorithms.one_sided.standing import Standing
from algorithms.watch import Stopped, Watch


@dataclass(frozen=True)
class Search:
    market: Market
    problem: Problem
    standing: Standing
    watch: Watch
    improved: Callable[[Matching], Matching]
    """Returns an allowed matching that is at least as good."""

    def run(self, *, stable: bool) -> None:
        """Improve the standing until each level is proved, nothing proves feasible, or the watch stops it."""
        try:
            built = AssignmentModel(self.problem, stable=stable, must_stop=self.watch.must_stop)
        except Stopped:
            return
        standing = self.standing
        while not standing.finished and not self.watch.must_stop():
            value = self._value(built, standing.levels[standing.settled])
            if not standing.at_bound:
                self._minimise(built, value)
                if not standing.at_bound:
                    return
            built.model.add(value <= standing.values[standing.settled])
            standing.settle()

    def _minimise(self, built: AssignmentModel, value: LinearExpr) -> None:
        standing, problem = self.standing, self.problem
        self.watch.report()
        if self.watch.stopped:
            return
        if (floor := standing.floor) is not None:
            built.model.add(value >= floor)
        built.model.minimize(value)
        hint = None
        if standing.matching is not None:
            pairs = Matching(
                problem.students[problem.pairs.student], problem.places.original[problem.pairs.place]
            )
            hint = np.flatnonzero(pairs.among(standing.matching))
        answer = built.solve(None, partial(_watching, standing, self.watch), hint)
        standing.seen = None
        standing.raise_floor(answer.bound)
        if answer.chosen is not None:
            standing.offer(self.improved(problem.matching(answer.chosen)))
        standing.infeasible = answer.proved and answer.chosen is None

    def _value(self, built: AssignmentModel, level: Level) -> LinearExpr:
        """Return the level's value, pins included, or a variable that cannot go below it."""
        market, model, rank = self.market, built.model, self.problem.pairs.student_rank
        (pinned,) = score(market, market.pinned, [level])
        if level.measure == "weights":
            return built.weighted(level.weights(rank)) + pinned
        if level.measure == "worst-rank":
            worst = model.new_int_var(pinned, int(rank.max(initial=pinned)), "")
            for matched, given in zip(built.matched, rank.tolist(), strict=True):
                model.add(worst >= given).only_enforce_if(matched)
            return worst
        lecturers = self.problem.lecturers
        wanted = targets(market.supervisors)[lecturers.original] - lecturers.pins
        widest: Sequence[int] = np.maximum(np.abs(wanted), lecturers.capacity - wanted).tolist()
        if level.measure == "load-max":
            gaps = [model.new_int_var(0, max(widest, default=0), "")] * max(len(widest), 1)
        else:
            gaps = [model.new_int_var(0, most, "") for most in widest]
        for gap, load, target in zip(gaps, built.lecturer_loads, wanted.tolist(), strict=False):
            model.add(gap >= load - target)
            model.add(gap >= target - load)
        return gaps[0] if level.measure == "load-max" else LinearExpr.sum(gaps)


def _watching(standing: Standing, watch: Watch, best: int | None, bound: int | None) -> bool:
    standing.seen = best
    standing.raise_floor(bound)
    return watch.must_stop()
