"""Running CP-SAT repeatably, under a watcher that can stop it. Import it late: OR-Tools is slow to load."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from algorithms.watch import SECONDS_BETWEEN_REPORTS

# Called with the best value and the bound so far, if any. It returns true to stop the search.
Watcher = Callable[[int | None, int | None], bool]


@dataclass(frozen=True)
class Solved:
    values: list[int] | None  # By each variable's index.
    proved: bool  # That the values are optimal or, if there are none, that nothing is feasible.
    bound: int | None


class _Latest(cp_model.CpSolverSolutionCallback):
    best: int | None = None
    limit: int | None = None

    def on_solution_callback(self) -> None:
        self.best = round(self.objective_value)
        self.on_bound(self.best_objective_bound)

    def on_bound(self, bound: float) -> None:
        # The objective is whole, so the nearest whole number is a bound too.
        if math.isfinite(bound):
            self.limit = round(bound)


def run_solver(model: cp_model.CpModel, work: float | None, watcher: Watcher, **parameters: Any) -> Solved:
    """Optimise a whole-number objective within so much deterministic time, or until the watcher stops it."""
    solver, latest = cp_model.CpSolver(), _Latest()
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False
    solver.best_bound_callback = latest.on_bound
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    if work is not None:
        solver.parameters.max_deterministic_time = work
    # The solver gets a thread, so that the watcher runs in the caller's, and even between solutions.
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model, latest)
        try:
            while not wait([running], SECONDS_BETWEEN_REPORTS).done:
                if watcher(latest.best, latest.limit):
                    break
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], 0.05)
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"the model is invalid: {model.validate()}")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        # Without a solution, the response's own bound may be a mere default of 0.
        infeasible = status == cp_model.INFEASIBLE
        return Solved(None, infeasible, None if infeasible else latest.limit)
    values = list(solver.response_proto.solution)
    return Solved(values, status == cp_model.OPTIMAL, round(solver.best_objective_bound))
