"""`matchsite solve`: files in, allocation out."""

import argparse
import sys
from typing import Any

import algorithms
from matchsite.cli import inputs, output
from matchsite.cli.errors import Exit
from matchsite.tables.results import result_table, write_csv

_STATUSES = {
    "best-found": " Time ran out: this is the best that was found.",
    "impossible": " What was asked for is impossible.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_input_arguments(parser)
    inputs.add_method_arguments(parser)
    parser.add_argument(
        "--format", choices=("csv", "json"), default="csv", help="of the result (default: csv)"
    )


def run(args: argparse.Namespace) -> int:
    given = inputs.read_market(args)
    with output.working("Solving"):
        result = algorithms.solve(given.market, args.method, args.seed, args.time_limit).to_dict()
    result["notes"] = [*given.notes, *result["notes"]]
    if args.format == "json":
        output.print_json(result)
    else:
        outcome = algorithms.describe(given.market, result["matches"])
        sys.stdout.write(write_csv(result_table(outcome, given.dataset)))
    sys.stdout.flush()
    impossible = result["status"] == "impossible"
    output.print_summary(_summary(result), good=not impossible)
    output.print_notes(result["notes"])
    return Exit.IMPOSSIBLE if impossible else Exit.DONE


def _summary(result: dict[str, Any]) -> str:
    placed = len({match[0] for match in result["matches"]})
    students = output.counted(placed + len(result["unmatched"]), "student")
    stability = "Stable: no blocking pair." if result["stable"] else "Not stable."
    return (
        f"Placed {placed:,} of {students} ({result['method']}, seed {result['seed']}). "
        f"{stability}{_STATUSES.get(result['status'], '')}"
    )
