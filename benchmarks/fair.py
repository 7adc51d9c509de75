"""Time the fair methods, from a dict to a checked result. The targets are 3 s and 1 GB at 1,000 a side.

python benchmarks/fair.py [PEOPLE_ON_EACH_SIDE]
"""

import argparse
import resource
import sys
import time
from typing import Any

import numpy as np

from algorithms import solve
from algorithms.fair.methods import FAIR_METHODS

SECONDS_TO_SEARCH = 10


def complete_market(size: int, blocks: int = 0) -> dict[str, Any]:
    """Return complete random lists. With blocks, there are exactly 2**blocks stable matchings."""
    rng = np.random.default_rng(0)
    market: dict[str, Any] = {"kind": "two-sided", "students": {}, "advisors": {}}
    for side, own, other in (("students", "s", "a"), ("advisors", "a", "s")):
        names = [f"{other}{j}" for j in range(size)]
        for i in range(size):
            draw = rng.random(size)
            if blocks:
                draw[i] = -2
            if i < 2 * blocks:
                draw[i ^ 1] = -1 if side == "students" else -3
            market[side][f"{own}{i}"] = {"ranking": [names[j] for j in np.argsort(draw).tolist()]}
    return market


def timed(market: dict[str, Any], method: str, options: dict[str, Any]) -> str:
    start = time.process_time()
    result = solve(market, method, time_limit=SECONDS_TO_SEARCH, **options)
    cell = f"{time.process_time() - start:.2f} s"
    if result.count is not None:
        cell += f" ({result.count:,} listed)"
    return cell if result.status == "complete" else f"{cell}, {result.status}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("size", nargs="?", type=int, default=1000)
    size = parser.parse_args().size
    markets = complete_market(size), complete_market(size, blocks=30)
    runs: list[tuple[str, dict[str, Any]]] = [("student-optimal", {})]
    runs += [(method.name, {}) for method in FAIR_METHODS]
    runs += [("regret-equal", {"cheapest": True})]
    runs += [("cutoffs", {"cutoffs": dict.fromkeys(markets[0]["students"], 5)})]
    print("| Method | Random lists | 2³⁰ stable matchings |\n|---|--:|--:|")
    for method, options in runs:
        label = f"`{method}`" + "".join(f", with `{name}`" for name in options)
        print(f"| {label} | {' | '.join(timed(market, method, options) for market in markets)} |", flush=True)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"\nPeak memory, both markets included: {peak / 1e9:.2f} GB")


if __name__ == "__main__":
    main()
