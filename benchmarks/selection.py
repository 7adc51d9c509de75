"""Time each phase of a selection, from a dict to a checked result, and measure its peak memory.

python benchmarks/selection.py [STUDENTS ...]
"""

import argparse
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

from algorithms import describe, generate, methods_for, solve, verify


def strained(market: dict[str, Any]) -> dict[str, Any]:
    """Make a generated selection hard: every draw is needed, and there are many rounds of removals."""
    students, advisors = list(market["students"]), list(market["advisors"])
    for advisor in market["advisors"].values():
        advisor["interviews"] = 5
    # Ten students whom only two evaluators may read fail every draw, and are removed one by one.
    conflicts = [[student, advisor] for student in students[:10] for advisor in advisors[2:]]
    return {**market, "conflicts": conflicts, "pinned": [[students[-1], advisors[0]]]}


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    """Return the result and the processor time, which other work on the machine disturbs least."""
    start = time.process_time()
    return work(), time.process_time() - start


def measure(students: int, label: str, method: str) -> str:
    market = generate("selection", students, seed=1)
    if label == "strained":
        market = strained(market)
    result, solving = timed(partial(solve, market, method))
    assert result.stable
    given = {"method": method, "removed": result.removed, "optional": result.optional}
    _, verifying = timed(partial(verify, market, result.matches, **given))
    _, describing = timed(partial(describe, market, result.matches, **given))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return (
        f"| {students:,} × {len(market['advisors']):,}, {label} | {method} | {len(result.removed):,} | "
        f"{solving:.2f} s | {verifying:.2f} s | {describing:.2f} s | {peak / 1e9:.2f} GB |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("students", nargs="*", type=int, default=[500, 5000])
    sizes = parser.parse_args().students
    print("| Market | Phase | Removed | `solve` | `verify` | `describe` | Peak memory |")
    print("|---|---|--:|--:|--:|--:|--:|")
    # A process for each row, so that the peak memory is that row's own.
    with ProcessPoolExecutor(max_workers=1, max_tasks_per_child=1) as pool:
        for students in sizes:
            for label in ("generated", "strained"):
                for method in methods_for("selection"):
                    print(pool.submit(measure, students, label, method.name).result(), flush=True)


if __name__ == "__main__":
    main()
