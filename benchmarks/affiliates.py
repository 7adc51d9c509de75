"""Time the matching of affiliate markets and, apart from it, their check, and measure the peak memory.

python benchmarks/affiliates.py [APPLICANTS ...]

The markets have the paper's shape: two graduates for each employer, three interviews for each applicant,
and half of all pairs ticked in each grid. The target at 8,000 applicants is a matching in 10 s and 2 GB.
"""

import argparse
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from algorithms import generate, solve, verify
from algorithms.affiliates import Grids, blocking_in_grids, match_grids

INTERVIEWS = 3


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    """Return the result and the processor time, which other work on the machine disturbs least."""
    start = time.process_time()
    return work(), time.process_time() - start


def peak() -> str:
    used = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return f"{used / 1e9:.2f} GB"


def careless(applicants: int) -> list[tuple[int, int]]:
    """Fill every seat without a look at the ticks: the hard case for the checker."""
    return [(a, (a + n) % (applicants // 2)) for a in range(applicants) for n in range(INTERVIEWS)]


def on_grids(applicants: int, interviews: int) -> str:
    rng, employers = np.random.default_rng(1), applicants // 2
    likes, wants, endorsed = rng.integers(2, size=(3, applicants, employers), dtype=np.bool_)
    grids = Grids(
        likes=likes,
        wants=wants,
        endorsed=endorsed,
        home=np.arange(applicants) % employers,
        student_capacity=interviews,
        employer_capacity=2 * interviews,
    )
    matches, matching = timed(lambda: match_grids(grids))
    memory = peak()
    blocking, checking = timed(lambda: blocking_in_grids(grids, matches))
    assert not len(blocking)
    blocking, worst = timed(lambda: blocking_in_grids(grids, careless(applicants)))
    return (
        f"| {applicants:,} × {employers:,}, grids, capacity {interviews} | {len(matches):,} | "
        f"{matching:.2f} s | {memory} | {checking:.2f} s | {worst:.2f} s ({len(blocking):,}) | {peak()} |"
    )


def on_document(applicants: int) -> str:
    """Here the matching is `solve`, which also reads the document and checks the result."""
    market = generate("affiliates", applicants, seed=1, student_capacity=INTERVIEWS)
    result, matching = timed(lambda: solve(market))
    memory = peak()
    verdict, checking = timed(lambda: verify(market, result.matches))
    assert verdict.stable
    verdict, worst = timed(
        lambda: verify(market, [[f"s{a + 1}", f"e{e + 1}"] for a, e in careless(applicants)])
    )
    return (
        f"| {applicants:,} × {applicants // 2:,}, document, capacity {INTERVIEWS} | {result.size:,} | "
        f"{matching:.2f} s | {memory} | {checking:.2f} s | "
        f"{worst:.2f} s ({len(verdict.blocking):,}) | {peak()} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("applicants", nargs="*", type=int, default=[2000, 4000, 8000])
    sizes = parser.parse_args().applicants
    print("| Market | Matches | Matching | Peak | Check | Check, careless matching (blocking pairs) | Peak |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    # A process for each row, so that the peak memory is that row's own.
    with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as pool:
        print(pool.submit(on_document, 1000).result(), flush=True)
        for applicants in sizes:
            print(pool.submit(on_grids, applicants, INTERVIEWS).result(), flush=True)
        print(pool.submit(on_grids, max(sizes), 500).result(), flush=True)


if __name__ == "__main__":
    main()
