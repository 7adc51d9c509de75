"""What ten times the input costs, in processor time and in memory, for each polynomial method and for tables.

python benchmarks/scaling.py [STUDENTS] [--only WORD]

Lists keep their length, so the input grows as the number of students does. Where everyone meets the whole
other side, it is students × partners that grows tenfold, and each side by the square root of ten.
"""

import argparse
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

from algorithms import describe, generate, methods_for, solve
from matchsite.tables.mapping.files import TableFile
from matchsite.tables.markets import from_market
from matchsite.tables.reading import read_tables
from matchsite.tables.results.writing import result_table, result_workbook, write_csv
from matchsite.tables.sheets.workbooks import write_workbook
from matchsite.tables.writing import tables_of

NOT_POLYNOMIAL = ("largest", "custom", "sex-equal", "balanced", "median", "all")
ALL_PAIRS = ("prescreening", "interviews", "priority")
# The dearer kinds and the tables get a share of the students, so that a run takes a few minutes.
SHARES = {
    "projects": 1,
    "two-sided": 1,
    "three-sided": 0.5,
    "chain": 0.2,
    "selection": 0.5,
    "affiliates": 0.5,
}
TABLES_SHARE = 0.2
MOST_RUNS, ENOUGH_SECONDS = 3, 1

Work = tuple[str, int, Callable[[], object]]  # With its name and its number of students.


def methods(students: int, times: int) -> Iterator[Work]:
    for kind, share in SHARES.items():
        markets = {}
        for method in methods_for(kind):
            if method.name in NOT_POLYNOMIAL or (kind == "two-sided" and "projects" in method.kinds):
                continue
            size = round(share * students * (times**0.5 if method.name in ALL_PAIRS else times))
            if size not in markets:
                markets[size] = generate(kind, size)
            yield f"`{method.name}`, {kind}", size, partial(solve, markets[size], method.name)


def tables(students: int) -> Iterator[Work]:
    market = generate("projects", students)
    dataset, matches = from_market(market), solve(market).matches
    rows = tables_of(dataset)
    as_csv = [TableFile(name, f"{name}.csv", write_csv(table).encode()) for name, table in rows.items()]
    as_xlsx = [TableFile(name, f"{name}.xlsx", write_workbook({name: table})) for name, table in rows.items()]
    for name, work in {
        "Reading CSV tables": lambda: read_tables(as_csv),
        "Reading XLSX tables": lambda: read_tables(as_xlsx),
        "Writing the tables as XLSX": lambda: write_workbook(tables_of(dataset)),
        "Writing the result as CSV": lambda: write_csv(result_table(describe(market, matches), dataset)),
        "Writing the result as XLSX": lambda: result_workbook(describe(market, matches), dataset),
    }.items():
        yield name, students, work


def works(students: int, times: int) -> Iterator[Work]:
    yield from methods(students, times)
    yield from tables(round(TABLES_SHARE * students * times))


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def best_times(small: Callable[[], object], large: Callable[[], object]) -> tuple[float, float]:
    """The two take turns, so that a busy spell on the machine slows both."""
    quick, slow = [seconds(small)], list[float]()
    while len(slow) < MOST_RUNS and sum(slow) < ENOUGH_SECONDS:
        slow.append(seconds(large))
        quick.append(seconds(small))
    return min(quick), min(slow)


def peak(work: Callable[[], object]) -> int:
    """Return the most that Python and NumPy allocate, which leaves out OR-Tools' own memory."""
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("students", nargs="?", type=int, default=1000)
    parser.add_argument("--only", default="", metavar="WORD", help="measure only the rows that hold it")
    given = parser.parse_args()
    print("| Work | Students | Small | Large | Time | Memory |\n|---|--:|--:|--:|--:|--:|")
    pairs = zip(works(given.students, 1), works(given.students, 10), strict=True)
    for (name, few, small), (_, many, large) in pairs:
        if given.only in name:
            quick, slow = best_times(small, large)
            print(
                f"| {name} | {few:,} to {many:,} | {quick:.3f} s | {slow:.3f} s | "
                f"{slow / quick:.0f}× | {peak(large) / peak(small):.0f}× |",
                flush=True,
            )


if __name__ == "__main__":
    main()
