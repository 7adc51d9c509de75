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
    given = inputs.read_market(args, args.method)
    with output.working("Solving"):
        result = algorithms.solve(given.market, args.method, args.seed, args.time_limit).to_dict()
    result["notes"] = [*given.notes, *result["notes"]]
    if args.format == "json":
        output.print_json(result)
    else:
        sys.stdout.write(write_csv(_table(given, result)))
    sys.stdout.flush()
    impossible = result["status"] == "impossible"
    output.print_summary(_summary(result), good=not impossible)
    output.print_notes(result["notes"])
    return Exit.IMPOSSIBLE if impossible else Exit.DONE


def _table(given: inputs.Input, result: dict[str, Any]) -> list[list[str]]:
    method = result["method"]
    outcome = algorithms.describe(
        given.market,
        result["matches"],
        method=method,
        removed=result.get("removed", ()),
        optional=result.get("optional", ()),
    )
    # Each phase of a selection has rules of its own, so `verify` must learn which one this was.
    phase = [("method", lambda _: method)] if inputs.is_selection_method(method) else []
    return result_table(outcome, given.dataset, more_columns=phase)


def _summary(result: dict[str, Any]) -> str:
    placed = len({match[0] for match in result["matches"]})
    students = output.counted(placed + len({*result["unmatched"], *result.get("removed", ())}), "student")
    further = ""
    if removed := result.get("removed"):
        further += f"Removed {output.counted(len(removed), 'student')}. "
    if optional := result.get("optional"):
        further += f"Added {output.counted(len(optional), 'optional interview')}. "
    stability = "Stable: no blocking pair." if result["stable"] else "Not stable."
    return (
        f"Placed {placed:,} of {students} ({result['method']}, seed {result['seed']}). "
        f"{further}{stability}{_STATUSES.get(result['status'], '')}"
    )
