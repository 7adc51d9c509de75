"""Measure `largest` and `largest-approx` on the WPI data and on the thesis's SIZE family.

python benchmarks/largest.py wpi FOLDER [--seeds N] [--time-limit S]
python benchmarks/largest.py size STUDENTS [--seeds N] [--time-limit S]

Times and limits are in processor seconds, so that other work on the machine changes them little.
"""

import argparse
import resource
import sys
import time
from pathlib import Path
from statistics import mean
from typing import Any

from algorithms import Result, solve
from algorithms.generate.size_family import size_market
from matchsite.tables.markets import to_market
from matchsite.tables.reading import TableFile, read_tables

WPI_TABLES = {
    "advisors": "project_capacity.csv",
    "student-ratings": "student_preference.csv",
    "advisor-ratings": "project_preference.csv",
}
WPI_TARGETS = {"2017-2018": 921, "2018-2019": 924}


def timed(market: dict[str, Any], seed: int, limit: float) -> tuple[Result, float]:
    start = time.process_time()
    # The long time limit only lifts the budget of a search without one.
    result = solve(market, "largest", seed, 1e6, progress=lambda _: time.process_time() - start >= limit)
    if not result.stable:
        raise SystemExit(f"seed {seed}: the result is not stable")
    return result, time.process_time() - start


def wpi(folder: Path, seeds: int, limit: float) -> None:
    print("| Year | Method | Placed | Target | First choices | Bound | Status | Time |")
    print("|---|---|--:|--:|--:|--:|---|--:|")
    for year, target in WPI_TARGETS.items():
        files = [
            TableFile(table, name, (folder / year / name).read_bytes()) for table, name in WPI_TABLES.items()
        ]
        market, _ = to_market(read_tables(files))
        drawn = max((solve(market, seed=seed) for seed in range(10)), key=lambda result: result.size)
        for label, result in (
            ("best of ten tie-breaks", drawn),
            ("largest-approx", solve(market, "largest-approx")),
        ):
            print(f"| {year} | {label} | {result.size} | | {result.profile[0]} | | | |")
        for seed in range(seeds):
            result, seconds = timed(market, seed, limit)
            print(
                f"| {year} | largest, seed {seed} | {result.size} | {target} | {result.profile[0]} | "
                f"{result.bound} | {result.status} | {seconds:.1f} s |",
                flush=True,
            )


def size(students: int, seeds: int, limit: float) -> None:
    shares, sizes, gaps, times, proved = [], [], [], [], 0
    for seed in range(seeds):
        market = size_market(students, seed)
        result, seconds = timed(market, 0, limit)
        shares.append(solve(market, "largest-approx").size / result.size)
        sizes.append(result.size)
        gaps.append(1 - result.size / (result.bound or 1))
        times.append(seconds)
        proved += result.bound == result.size
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print("| Students | Mean placed | Approximation | Proved | Widest gap | Mean time | Slowest | Memory |")
    print("|--:|--:|--:|--:|--:|--:|--:|--:|")
    print(
        f"| {students:,} | {mean(sizes):,.1f} | {mean(shares):.2%} | {proved} of {seeds} | {max(gaps):.2%} | "
        f"{mean(times):.1f} s | {max(times):.1f} s | {peak:,.0f} MB |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, subject, kind, limit in (("wpi", "folder", Path, 30), ("size", "students", int, 120)):
        command = commands.add_parser(name)
        command.add_argument(subject, type=kind)
        command.add_argument("--seeds", type=int, default=3)
        command.add_argument("--time-limit", type=float, default=limit)
    given = parser.parse_args()
    if given.command == "wpi":
        wpi(given.folder, given.seeds, given.time_limit)
    else:
        size(given.students, given.seeds, given.time_limit)


if __name__ == "__main__":
    main()
