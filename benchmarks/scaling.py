"""What ten times the input costs, in processor time and in memory, for each polynomial method and for tables.

python benchmarks/scaling.py [STUDENTS]
"""

import argparse
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

from stable import best_time

from algorithms import METHODS, describe, generate, solve
from matchsite.tables.mapping.files import TableFile
from matchsite.tables.markets import from_market
from matchsite.tables.reading import read_tables
from matchsite.tables.results.writing import result_table, write_csv
from matchsite.tables.writing import tables_of

NOT_POLYNOMIAL = ("largest", "custom", "sex-equal", "balanced", "median", "all")


def works(students: int) -> Iterator[tuple[str, Callable[[], object]]]:
    """Lists keep their length, so the input grows as the number of students does."""
    markets = {kind: generate(kind, students) for kind in ("projects", "two-sided")}
    for method in METHODS:
        kind = next((kind for kind in markets if kind in method.kinds), None)
        if kind and method.name not in NOT_POLYNOMIAL:
            yield f"`{method.name}`", partial(solve, markets[kind], method.name)
    market = markets["projects"]
    dataset, matches = from_market(market), solve(market).matches
    files = [
        TableFile(name, f"{name}.csv", write_csv(rows).encode()) for name, rows in tables_of(dataset).items()
    ]
    yield "Reading CSV tables", partial(read_tables, files)
    yield "Writing the result as CSV", lambda: write_csv(result_table(describe(market, matches), dataset))


def cost(work: Callable[[], object]) -> tuple[float, int]:
    """Memory is what Python and NumPy allocate, which leaves out OR-Tools' own."""
    seconds = best_time(work, 2)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("students", nargs="?", type=int, default=1000)
    students = parser.parse_args().students
    print(f"| Work | {students:,} students | {10 * students:,} | Time | Memory |\n|---|--:|--:|--:|--:|")
    for (name, small), (_, large) in zip(works(students), works(10 * students), strict=True):
        (quick, little), (slow, much) = cost(small), cost(large)
        print(
            f"| {name} | {quick:.3f} s | {slow:.3f} s | {slow / quick:.0f}× | {much / little:.0f}× |",
            flush=True,
        )


if __name__ == "__main__":
    main()
