"""Repeat the three-sided paper's experiment, without and with the rule of different countries.

python benchmarks/three_sided.py [--seeds N] [--time-limit S] [--joint]
"""

import argparse
import time
from collections import Counter
from random import Random
from statistics import mean, median
from typing import Any

from algorithms import generate, solve
from algorithms.generate.chains import COUNTRIES, STUDENTS
from algorithms.selection import joint_market


def joint(seed: int, most_seats: int) -> dict[str, Any]:
    """A selection of 500 with 100 co-advisors in 9 countries, where overlap fills every co-advisor list."""
    selection, rng, countries = generate("selection", 500, seed=seed), Random(seed), COUNTRIES.split()[:9]
    fields = [entry["fields"] for entry in selection["advisors"].values()]
    coadvisors = {
        f"c{n}": {
            "fields": rng.choice(fields),
            "capacity": rng.randint(1, most_seats),
            "country": rng.choice(countries),
        }
        for n in range(100)
    }
    advisors = {name: {"country": rng.choice(countries)} for name in selection["advisors"]}
    return joint_market(selection, {}, coadvisors, advisors=advisors)


def measure(label: str, markets: list[dict[str, Any]], method: str, time_limit: float) -> str:
    results, seconds = [], []
    for market in markets:
        start = time.perf_counter()
        results.append(solve(market, method, time_limit=time_limit))
        seconds.append(time.perf_counter() - start)
    statuses = ", ".join(f"{n} {status}" for status, n in Counter(r.status for r in results).most_common())
    return (
        f"| {label} | {method} | {mean(r.size for r in results):.1f} | "
        f"{mean(r.rounds[-1].blocking for r in results):.1f} | {sum(r.stable for r in results)} | "
        f"{statuses} | {median(seconds):.2f} s | {max(seconds):.2f} s |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--joint", action="store_true", help="measure a selection's joint market instead")
    given = parser.parse_args()
    seeds = range(given.seeds)
    print("| Market | Method | Mean matches | Mean blocking | Stable | Status | Median | Slowest |")
    print("|---|---|--:|--:|--:|---|--:|--:|")
    if given.joint:
        kinds = {
            f"Joint, up to {n} for each co-advisor": [joint(seed, n) for seed in seeds] for n in (3, 2, 1)
        }
    else:
        kinds = {
            "The paper's": [generate("three-sided", STUDENTS, seed) for seed in seeds],
            "Eight countries": [generate("three-sided", STUDENTS, seed, countries=8) for seed in seeds],
        }
    for label, markets in kinds.items():
        for method in ("single-pass", "phd"):
            print(measure(label, markets, method, given.time_limit), flush=True)


if __name__ == "__main__":
    main()
