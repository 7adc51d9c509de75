"""The two NP-hard criteria on the sides' sums of ranks, by a search over the closed sets."""

from dataclasses import dataclass

import numpy as np

from algorithms.fair.order import START
from algorithms.fair.rotations import Lattice
from algorithms.fair.weights import egalitarian
from algorithms.market import Flags, Ints
from algorithms.request import Progress, Request
from algorithms.watch import Watch

STEP = "Evening out the two sides"


@dataclass(frozen=True, eq=False)
class Searched:
    chosen: Flags
    value: int
    bound: int


def sex_equal(lattice: Lattice, request: Request) -> Searched:
    """Minimise the gap between the students' sum of ranks and the supervisors'."""
    gap = lattice.changes(lattice.pairs.student_rank - lattice.pairs.supervisor_rank)
    # The gap moves in multiples of this, which a search is slow to find out.
    stride = int(np.gcd.reduce(gap[1:-1])) or 1
    bound = min(int(gap[START]) % stride, -int(gap[START]) % stride)
    return _least_of_larger(lattice, request, gap, -gap, bound, lattice.order.least())


def balanced(lattice: Lattice, request: Request) -> Searched:
    """Minimise the larger of the two sums."""
    students = lattice.changes(lattice.pairs.student_rank)
    supervisors = lattice.changes(lattice.pairs.supervisor_rank)
    cheapest = egalitarian(lattice)
    bound = (int((students + supervisors)[cheapest].sum()) + 1) // 2
    return _least_of_larger(lattice, request, students, supervisors, bound, cheapest)


def _least_of_larger(
    lattice: Lattice, request: Request, rising: Ints, falling: Ints, bound: int, guess: Flags
) -> Searched:
    """Minimise the larger of two sums, of which every rotation raises one and lowers the other."""
    order = lattice.order

    def value(chosen: Flags) -> int:
        return int(max(rising[chosen].sum(), falling[chosen].sum()))

    # The nodes are numbered so that those up to any one are a closed set.
    along = np.maximum(np.cumsum(rising), np.cumsum(falling))[:-1]
    start = min(guess, np.arange(order.size) <= along.argmin(), key=value)
    best, bound = value(start), max(bound, int(rising[START]), int(falling[:-1].sum()))
    watch = Watch(request, lambda: Progress(STEP, best, bound))
    watch.report()
    if best == bound or watch.must_stop():
        return Searched(start, best, bound)

    from ortools.sat.python import cp_model  # Slow to load.

    from algorithms.sat import run_solver

    model = cp_model.CpModel()
    made = [model.new_bool_var("") for _ in range(order.end)]
    larger = model.new_int_var(bound, best, "")
    model.add(made[START] == 1)
    for later, earlier in zip(order.later.tolist(), order.earlier.tolist(), strict=True):
        model.add_implication(made[later], made[earlier])
    for change in (rising, falling):
        model.add(cp_model.LinearExpr.weighted_sum(made, change[:-1].tolist()) <= larger)
    for variable, hint in zip([*made, larger], [*start[:-1].tolist(), best], strict=True):
        model.add_hint(variable, int(hint))
    model.minimize(larger)

    def watcher(found: int | None, proved: int | None) -> bool:
        nonlocal best, bound
        best, bound = best if found is None else min(best, found), max(bound, proved or 0)
        return watch.must_stop()

    solved = run_solver(model, None, watcher)
    if solved.values is not None:
        start = min(start, np.array([*solved.values[: order.end], 0], dtype=np.bool_), key=value)
    return Searched(start, value(start), max(bound, solved.bound or 0))
