"""Time the stable methods, from a dict to a checked result, against json.loads of the same market.

python benchmarks/stable.py [STUDENTS ...]
"""

import argparse
import json
import resource
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from algorithms import generate, methods_for, solve
from algorithms.lottery import strict_order
from algorithms.two_sided import DeferredAcceptance, ProposalLists


def best_time(work: Callable[[], object], repeats: int) -> float:
    """Return the least processor time, which other work on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
        del result  # After the clock has stopped: freeing it is not part of the work.
    return min(times)


def compare_with_loading(kind: str, students: int, label: str, **options: float) -> None:
    repeats = max(1, min(7, 300_000 // (students * int(options.get("choices", 5)) // 5)))
    text = json.dumps(generate(kind, students, **options))
    loading = best_time(partial(json.loads, text), repeats)
    market = json.loads(text)
    times = [best_time(partial(solve, market, method.name), repeats) for method in methods_for(kind)[:2]]
    cells = " | ".join(f"{seconds:.3f} s ({seconds / loading:.1f}×)" for seconds in times)
    print(f"| {kind}, {label} | {students:,} | {loading:.3f} s | {cells} |", flush=True)


def time_complete_arrays(students: int = 5000, advisors: int = 1000) -> None:
    """Time deferred acceptance alone, on complete lists that never were a document."""
    rng = np.random.default_rng(0)
    student, advisor = np.divmod(np.arange(students * advisors), advisors)
    by_student = strict_order(student, rng.permutation(len(student)))
    by_advisor = strict_order(advisor, rng.permutation(len(student)))
    build = partial(
        ProposalLists.build, student, advisor, by_student, by_advisor, proposers=students, receivers=advisors
    )
    lists, wanted, seats = build(), np.full(students, 3), np.full(advisors, 3 * students // advisors)
    running = best_time(lambda: DeferredAcceptance(lists, wanted, seats).run(), 3)
    print(
        f"\nComplete lists as arrays, {students:,} by {advisors:,}, three matches each: "
        f"{best_time(build, 3):.2f} s to lay out, {running:.3f} s for each run"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("students", nargs="*", type=int, default=[10_000, 100_000])
    sizes = parser.parse_args().students
    print("| Market | Students | `json.loads` | `student-optimal` | `supervisor-optimal` |")
    print("|---|--:|--:|--:|--:|")
    for students in sizes:
        for kind in ("two-sided", "projects"):
            compare_with_loading(kind, students, "strict", ties=0)
            compare_with_loading(kind, students, "ties")
    compare_with_loading("two-sided", 1000, "complete lists", advisors=1000, choices=1000, seats=1, ties=0)
    time_complete_arrays()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"Peak memory, generating included: {peak / 1e9:.1f} GB")


if __name__ == "__main__":
    main()
