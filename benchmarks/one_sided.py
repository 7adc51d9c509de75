"""Time the one-sided, load and custom methods at two sizes, from a dict to a checked result.

python benchmarks/one_sided.py [--students N] [--time-limit S]
"""

import argparse
import time

from algorithms import generate, solve

METHODS = (
    "greedy-maximum",
    "generous-maximum",
    "min-cost-maximum",
    "serial-dictatorship",
    "load-sum",
    "load-max",
    "load-balanced",
    "custom",
)


def timed(market, method, repeats=1, **options):
    """Return the result and the least processor time, which other work on the machine disturbs least."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        result = solve(market, method, **options)
        times.append(time.process_time() - start)
    return result, min(times)


def with_targets(students):
    market = generate("projects", students)
    for lecturer in market["lecturers"].values():
        lecturer["target"] = round(0.8 * lecturer["capacity"])
    return market


def with_closures(students):
    market = with_targets(students)
    for project in market["projects"].values():
        project.update(minimum=min(2, project["capacity"]), closable=True)
    return market


def compare_sizes(students):
    small, large = with_targets(students), with_targets(10 * students)
    solve(small, METHODS[0])  # Loads OR-Tools.
    print(f"| Method | {students:,} students | {10 * students:,} students | Ratio |\n|---|---|---|---|")
    for method in METHODS:
        (_, short), (_, long) = timed(small, method, 3), timed(large, method, 2)
        print(f"| `{method}` | {short:.3f} s | {long:.2f} s | {long / short:.0f}× |", flush=True)


def hard_cases(students, limit):
    complete = generate("two-sided", students, advisors=200, choices=200, seats=1.0, ties=0)
    plain, closing = with_targets(students), with_closures(students)
    cases = [
        *(("lists of 200", complete, method, {}) for method in METHODS[:3]),
        *(("every project may close", closing, method, {}) for method in METHODS[:3]),
        *(
            (f"stable, {', '.join(objectives)}", plain, "custom", {"objectives": objectives, "stable": True})
            for objectives in (["size", "cost"], ["min-size"], ["load-max", "load-sum"])
        ),
    ]
    print(f"\n| {students:,} students | Method | Time | Status | Placed |\n|---|---|---|---|---|")
    for label, market, method, options in cases:
        result, seconds = timed(market, method, time_limit=limit, **options)
        print(f"| {label} | `{method}` | {seconds:.2f} s | {result.status} | {result.size:,} |", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=1000, help="the smaller size")
    parser.add_argument("--time-limit", type=float, default=30, help="for each search, in seconds")
    arguments = parser.parse_args()
    compare_sizes(arguments.students)
    hard_cases(arguments.students, arguments.time_limit)


if __name__ == "__main__":
    main()
