"""From a market to its stable matchings, and from the chosen one back to a solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from algorithms import two_sided
from algorithms.fair import balance, regret
from algorithms.fair.conditions import honouring
from algorithms.fair.cutoffs import no_worse_than, read_cutoffs, with_cutoffs
from algorithms.fair.lists import Lists
from algorithms.fair.median import median as median_set
from algorithms.fair.rotations import Lattice, find_lattice
from algorithms.market import Flags, Market, MarketError, shown
from algorithms.request import Listed, Progress, Request, Solution, Status
from algorithms.watch import Watch
from algorithms.wording import counted

PairSolver = Callable[[Market, Request], Solution]


@dataclass(frozen=True, eq=False)
class _Choice:
    """The stable matchings to choose from: those that honour the conditions, or all if none does."""

    lists: Lists
    lattice: Lattice
    notes: tuple[str, ...]
    possible: bool

    def solution(self, chosen: Flags, *notes: str, proved: bool = True, bound: int | None = None) -> Solution:
        matching = self.lists.market.pinned + self.lattice.pairs.select(self.lattice.held(chosen))
        status: Status = "impossible" if not self.possible else "complete" if proved else "best-found"
        return Solution(matching, (*self.notes, *notes), status, bound)


def _choice(market: Market, request: Request, *, one_seat: bool = True) -> _Choice:
    students = market.students
    if one_seat and (several := np.flatnonzero(students.capacity > 1)).size:
        raise MarketError(
            f"students[{shown(students.ids[several[0]])}].capacity: must be at most 1 for this method, "
            f"not {students.capacity[several[0]]}; student-optimal and supervisor-optimal take any capacity"
        )
    lists = Lists.of(market, request.seed)
    lattice = find_lattice(lists)
    allowed = honouring(market, lattice)
    draw = f"Ties were broken by lottery, with seed {request.seed}."
    if isinstance(allowed, str):
        notes = [allowed, "The matches shown leave out all that was to be required or avoided."]
        if lists.drawn:
            notes.append(f"{draw} It is impossible under this draw only; another seed may allow it.")
        return _Choice(lists, lattice, tuple(notes), False)
    note = f"{draw} The method’s promise holds under this draw only; another seed may give a better result."
    return _Choice(lists, allowed, (note,) if lists.drawn else (), True)


def student_optimal(market: Market, request: Request) -> Solution:
    if not market.has_conditions:
        return two_sided.student_optimal(market, request)
    choice = _choice(market, request, one_seat=False)
    return choice.solution(choice.lattice.order.least())


def supervisor_optimal(market: Market, request: Request) -> Solution:
    if not market.has_conditions:
        return two_sided.supervisor_optimal(market, request)
    choice = _choice(market, request, one_seat=False)
    return choice.solution(choice.lattice.order.greatest())


def choosing(criterion: Callable[[Lattice], Flags]) -> PairSolver:
    def solver(market: Market, request: Request) -> Solution:
        choice = _choice(market, request)
        return choice.solution(criterion(choice.lattice))

    return solver


def searching(search: Callable[[Lattice, Request], balance.Searched], measure: str) -> PairSolver:
    def solver(market: Market, request: Request) -> Solution:
        choice = _choice(market, request)
        found = search(choice.lattice, request)
        if found.value == found.bound:
            return choice.solution(found.chosen, bound=found.bound)
        note = f"The search was stopped. {measure} is {found.value:,}, and cannot be below {found.bound:,}."
        return choice.solution(found.chosen, note, proved=False, bound=found.bound)

    return solver


def min_regret(market: Market, request: Request) -> Solution:
    choice = _choice(market, request)
    counts = request.options["count_unmatched"]
    floor = regret.regret_of_unmatched(choice.lists, choice.lattice) if counts else 0
    return choice.solution(regret.min_regret(choice.lattice, floor))


def regret_equal(market: Market, request: Request) -> Solution:
    choice = _choice(market, request)
    return choice.solution(regret.regret_equal(choice.lattice, request.options["cheapest"]))


def median(market: Market, request: Request) -> Solution:
    watch = Watch(request, lambda: Progress("Counting the stable matchings"))
    choice = _choice(market, request)
    watch.report()
    chosen, exact = median_set(choice.lattice.order, watch)
    if exact:
        return choice.solution(chosen)
    cause = "The count was stopped" if watch.stopped else "There are too many stable matchings to count"
    note = f"{cause}, so this stable matching is only an estimate of the median."
    return choice.solution(chosen, note, proved=False)


def cutoffs(market: Market, request: Request) -> Solution:
    given = read_cutoffs(request.options["cutoffs"], market.students)
    choice = _choice(market, request)
    return choice.solution(no_worse_than(choice.lists, choice.lattice, with_cutoffs(choice.lists, given)))


def every_matching(market: Market, request: Request) -> Solution:
    watch = Watch(request, lambda: Progress("Listing the stable matchings"))
    choice = _choice(market, request)
    watch.report()
    lattice, pins = choice.lattice, market.pinned
    # Each pair's ids are made once and shared, so a matching costs one reference for each of its pairs.
    pairs = pins + lattice.pairs
    in_order = np.argsort(pairs.student, kind="stable")
    named = np.fromiter(market.ids_of(pairs.select(in_order)), dtype=object, count=len(pairs))
    enters = np.append(np.zeros(len(pins), dtype=np.int64), lattice.enters)[in_order]
    leaves = np.append(np.full(len(pins), lattice.order.end), lattice.leaves)[in_order]

    matchings: list[list[list[str]]] = []
    notes, proved = [], True
    for chosen in lattice.order.closed_sets() if choice.possible else ():
        at_limit = len(matchings) == request.options["limit"]
        if at_limit or (matchings and watch.must_stop()):
            cause = "reached its limit" if at_limit else "was stopped"
            notes, proved = (
                [f"The list {cause} at {counted(len(matchings), 'matching')}; there are more."],
                at_limit,
            )
            break
        matchings.append(named[chosen[enters] & ~chosen[leaves]].tolist())
    first = choice.solution(lattice.order.least(), *notes, proved=proved)
    return replace(first, listed=Listed(matchings, truncated=bool(notes)))
