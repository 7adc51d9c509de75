"""`largest-approx` and `largest`, from a market to a solution."""

from algorithms.largest.approximation import approximate
from algorithms.largest.problem import problem_of
from algorithms.market import Market
from algorithms.request import Request, Solution


def largest_approx(market: Market, request: Request) -> Solution:
    """Return a stable matching at least two thirds as large as the largest (Cooper, 2020, section 5.4)."""
    problem = problem_of(market, request.seed, "largest-approx")
    return Solution(problem.matching(approximate(problem)))


def largest(market: Market, request: Request) -> Solution:
    """Return the largest stable matching that meets the minimums, or the best found and a proved bound."""
    # OR-Tools takes longer to load than most markets take to solve.
    from algorithms.largest.run import Run

    return Run(market, request).solution()
