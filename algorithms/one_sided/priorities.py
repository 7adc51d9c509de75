"""The best matching by objectives in order of priority, within the minimums and, if asked, stable."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from algorithms import projects, two_sided
from algorithms.largest.approximation import approximate
from algorithms.largest.problem import Problem, problem_of
from algorithms.largest.pruning import usable_pairs
from algorithms.market import Market, Matching
from algorithms.one_sided.closures import best_with_same_closures, roundings
from algorithms.one_sided.minimums import Reach, has_minimums, reach_in
from algorithms.one_sided.network import network_of
from algorithms.one_sided.objectives import OBJECTIVES, levels_of
from algorithms.one_sided.optimum import best_flow
from algorithms.one_sided.standing import Standing
from algorithms.request import Progress, Request, Solution
from algorithms.watch import Watch

WITHOUT_MINIMUMS = "so this allocation leaves the minimums aside."
NO_STABLE_WAY = (
    "The minimums can be met, but only with a student and a supervisor who would both rather be together."
)


def maximum(objective: str, market: Market, request: Request) -> Solution:
    """Return the best, by one objective, of the largest matchings that meet the minimums."""
    return _Run(market, request, ("size", objective), stable=False).solution()


def custom(market: Market, request: Request) -> Solution:
    objectives = request.options["objectives"]
    solution = _Run(market, request, objectives, stable=request.options["stable"]).solution()
    sparing = objectives[0] in ("cost", "squared-cost", "generous")
    if sparing and not request.options["stable"]:
        note = (
            f"The first priority is “{OBJECTIVES[objectives[0]]}”, which is best met by placing as few as "
            f"the minimums allow. To place more, put “{OBJECTIVES['size']}” before it."
        )
        return replace(solution, notes=(*solution.notes, note))
    return solution


class _Run:
    def __init__(self, market: Market, request: Request, objectives: Sequence[str], *, stable: bool) -> None:
        self.market, self.request, self.stable = market, request, stable
        self.standing: Standing | None = None
        self.watch = Watch(
            request, lambda: self.standing.progress() if self.standing else Progress("Matching")
        )
        self.network = network_of(market, request.seed)
        self.levels = levels_of(market, objectives)
        # What the objectives leave open goes the students' way, where that takes no search.
        by_profile = "size" in objectives and not {"greedy", "generous"}.isdisjoint(objectives)
        self.flow_levels = self.levels
        if not stable and not by_profile:
            self.flow_levels = levels_of(market, [*objectives, "size", "cost"])

    @cached_property
    def problem(self) -> Problem:
        return problem_of(self.market, self.request.seed, "custom")

    def solution(self) -> Solution:
        if not has_minimums(self.market):
            return self._solution(self._best(None))
        reach = reach_in(self.network)
        if reach.possible is False:
            return self._impossible(reach.clashes)
        standing = self._best(reach)
        if standing.matching is not None:
            return self._solution(standing)
        if standing.infeasible:
            return self._impossible((NO_STABLE_WAY,) if self.stable and reach.possible else ())
        note = f"The search ended before it met the minimums or proved them out of reach, {WITHOUT_MINIMUMS}"
        return Solution(self._solution(self._best(None)).matching, (note,), "best-found", standing.bound)

    def _impossible(self, reasons: Sequence[str]) -> Solution:
        best = self._solution(self._best(None))
        which = "stable allocation" if self.stable else "allocation"
        note = f"No {which} meets all the minimums, {WITHOUT_MINIMUMS}"
        return Solution(best.matching, (note, *reasons, *best.notes), "impossible")

    def _solution(self, standing: Standing) -> Solution:
        assert standing.matching is not None  # Without minimums there is always a first matching.
        while not standing.finished and standing.at_bound:
            standing.settle()
        if standing.finished:
            return Solution(standing.matching, bound=standing.bound)
        step = standing.levels[standing.settled].step
        note = f"The search ended while {step[0].lower()}{step[1:]}, so a better allocation may exist."
        return Solution(standing.matching, (note,), "best-found", standing.bound)

    def _best(self, reach: Reach | None) -> Standing:
        """Optimise within the minimums or, with no `reach`, as if there were none."""
        market, network, watch = self.market, self.network, self.watch
        matchings = network.with_minimums() if reach else network.matchings
        flow = best_flow(network, matchings, self.flow_levels, lambda step: watch.report(Progress(step)))
        self.standing = standing = Standing(market, self.levels, network.matching(flow))
        if self.stable:
            optimal = (projects if market.has_lecturers else two_sided).student_optimal(market, self.request)
            for start in (self.problem.matching(approximate(self.problem)), optimal.matching):
                if not reach or _meets_minimums(market, start):
                    standing.offer(start)
        elif not reach or not len(network.half_open(flow)):
            standing.offer(network.matching(flow))
        else:
            if reach.matching is not None:
                standing.offer(reach.matching)
            for guess in roundings(network, flow, self.flow_levels):
                if _meets_minimums(market, guess):
                    standing.offer(guess)
                if watch.must_stop():
                    break
            if standing.matching is not None:
                standing.offer(self._improved(standing.matching))
        if not standing.finished and not watch.must_stop():
            from algorithms.one_sided.search import Search  # OR-Tools is slow to load.

            problem = self.problem if reach else self.problem.without_minimums()
            if self.stable:
                problem = problem.only(usable_pairs(problem, watch.must_stop))
            search = Search(market, problem, standing, watch, self._improved)
            search.run(stable=self.stable)
        return standing

    def _improved(self, matching: Matching) -> Matching:
        return matching if self.stable else best_with_same_closures(self.network, matching, self.flow_levels)


def _meets_minimums(market: Market, matching: Matching) -> bool:
    return all(((load >= side.minimum) | side.closed(load)).all() for side, load in market.loads(matching))
