"""One run of `largest`: its searches with and without the minimums, its reports and its notes."""

from algorithms.largest.approximation import approximate
from algorithms.largest.problem import Problem, problem_of
from algorithms.largest.search import Search, Standing
from algorithms.market import Ints, Market
from algorithms.one_sided.minimums import check_minimums
from algorithms.request import Progress, Request, Solution, Status
from algorithms.watch import Watch

WITHOUT_MINIMUMS = "This is the largest stable matching that was found with the minimums set aside."


class Run:
    def __init__(self, market: Market, request: Request) -> None:
        self._market, self._request = market, request
        self._watch = Watch(request, self._progress)
        self._problem = problem = problem_of(market, request.seed, "largest")
        self._pins = len(market.pinned)
        self._most = int((problem.starts[1:] > problem.starts[:-1]).sum())
        self._shown = self._plain = Standing(approximate(problem), self._most)

    def solution(self) -> Solution:
        problem = self._problem
        if not problem.has_minimums:
            self._search(problem, self._plain)
            return self._found(self._plain)
        reach = check_minimums(self._market, self._request.seed)
        if reach.possible is False:
            return self._impossible("No matching meets every minimum, stable or not.", *reach.clashes)

        # A quick search without the minimums gives a start, and an answer should the time run out.
        plain, start = self._plain, self._plain.chosen
        self._shown = meeting = Standing(None, self._most)
        search = Search(problem.without_minimums(), plain, self._watch)
        search.glance()
        search.improve_ranks()
        meeting.chosen = next(
            (c for c in (plain.chosen, start) if c is not None and problem.meets_minimums(c)), None
        )
        self._search(problem, meeting, near=plain.chosen)
        if meeting.chosen is not None:
            return self._found(meeting)
        if meeting.settled:
            cause = " Some matchings do, but each has a blocking pair." if reach.possible else ""
            return self._impossible(f"No stable matching meets every minimum.{cause}")
        self._set_minimums_aside()
        note = (
            "The search ended before it found a stable matching that meets every minimum, "
            f"or proved that there is none. {WITHOUT_MINIMUMS}"
        )
        return self._answer(self._plain, "best-found", max(meeting.bound, self._plain.bound), note)

    def _search(self, problem: Problem, standing: Standing, near: Ints | None = None) -> None:
        if not self._watch.stopped:
            self._watch.report()
        search = Search(problem, standing, self._watch)
        search.enlarge(endless=self._request.time_limit is not None, near=near)
        search.improve_ranks()

    def _found(self, standing: Standing) -> Solution:
        size, bound = self._pins + standing.size, self._pins + standing.bound
        if not standing.settled:
            note = (
                "The search ended before it proved this stable matching the largest. It is the best found: "
                f"it places {size:,}, and no stable one places more than {bound:,}."
            )
        elif self._watch.stopped:
            # Another machine might have gone on to other matches.
            note = (
                "No stable matching is larger, but the search ended before it had finished improving ranks."
            )
        else:
            return self._answer(standing, "complete", standing.bound)
        return self._answer(standing, "best-found", standing.bound, note)

    def _set_minimums_aside(self) -> Standing:
        self._shown = self._plain
        self._search(self._problem.without_minimums(), self._plain)
        return self._plain

    def _impossible(self, *why: str) -> Solution:
        plain = self._set_minimums_aside()
        note = WITHOUT_MINIMUMS.replace(" that was found", "") if plain.settled else WITHOUT_MINIMUMS
        return self._answer(plain, "impossible", plain.bound, *why, note)

    def _answer(self, standing: Standing, status: Status, bound: int, *notes: str) -> Solution:
        assert standing.chosen is not None
        self._request.progress(Progress(standing.step, self._pins + standing.size, self._pins + bound))
        return Solution(self._problem.matching(standing.chosen), notes, status, self._pins + bound)

    def _progress(self) -> Progress:
        shown = self._shown
        best = max(shown.size, shown.in_solver)
        return Progress(
            shown.step, self._pins + best if best >= 0 else None, self._pins + max(0, shown.bound)
        )
