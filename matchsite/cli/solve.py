"""`matchsite solve`: files in, allocation out."""

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import algorithms
from algorithms.wording import counted
from matchsite.cli import inputs, output
from matchsite.cli.errors import CommandError, Exit
from matchsite.cli.options import add_method_arguments, method_options
from matchsite.tables.results.writing import result_table, result_workbook, write_csv

_STOPPED = " The search was stopped: this is the best that was found."
_STATUSES = {
    "best-found": " The search ended without a proof: this is the best that was found.",
    "impossible": " What was asked for is impossible.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_input_arguments(parser)
    inputs.add_grade_arguments(parser)
    add_method_arguments(parser)
    parser.add_argument(
        "--format", choices=("csv", "xlsx", "json"), default="csv", help="of the result (default: csv)"
    )


def run(args: argparse.Namespace) -> int:
    if args.format == "xlsx":
        output.refuse_terminal("allocation.xlsx")
    given = inputs.read_market(args, args.method)
    options = options_for(args, given)
    with _interruption(_may_search(given.market, args.method)) as stop, output.progress_display() as show:

        def report(progress: algorithms.Progress) -> bool:
            show(progress)
            return stop.is_set()

        result = algorithms.solve(
            given.market, args.method, args.seed, args.time_limit, progress=report, **options
        ).to_dict()
    result["notes"] = [*given.notes, *result["notes"]]
    if args.format == "json":
        output.print_json(result)
    else:
        _print_table(given, result, args.format)
    sys.stdout.flush()
    impossible = result["status"] == "impossible"
    output.print_summary(_summary(result, given.market["kind"], stopped=stop.is_set()), good=not impossible)
    output.print_notes(result["notes"])
    return Exit.IMPOSSIBLE if impossible else Exit.DONE


def options_for(args: argparse.Namespace, given: inputs.Input) -> dict[str, Any]:
    """A column of grades also serves a method that takes grades."""
    options = method_options(args)
    taken = {option.name for m in algorithms.METHODS if m.name == args.method for option in m.options}
    if given.grades is not None and "grades" in taken:
        if "grades" in options:
            raise CommandError("Give either --grade-column or --grades, not both.")
        options["grades"] = given.grades
    return options


def _may_search(market: dict[str, Any], name: str | None) -> bool:
    methods = (m for m in algorithms.METHODS if market.get("kind") in m.kinds and name in (None, m.name))
    return next((method.searches for method in methods), False)


@contextmanager
def _interruption(wanted: bool) -> Iterator[threading.Event]:
    """If `wanted`, a first Ctrl-C only sets the event. A second ends the command as usual."""
    stop = threading.Event()
    usual = signal.getsignal(signal.SIGINT)
    if not wanted or not callable(usual) or threading.current_thread() is not threading.main_thread():
        yield stop
        return

    def ask_to_stop(*_: object) -> None:
        signal.signal(signal.SIGINT, usual)
        stop.set()

    signal.signal(signal.SIGINT, ask_to_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)


def _print_table(given: inputs.Input, result: dict[str, Any], form: str) -> None:
    method = result["method"]
    outcome = algorithms.describe(
        given.market,
        result["matches"],
        method=method,
        removed=result.get("removed", ()),
        optional=result.get("optional", ()),
        leftovers=result.get("leftovers", ()),
    )
    # Each phase of a selection has rules of its own, so `verify` must learn which one this was.
    phase = [("method", lambda _: method)] if inputs.is_selection_method(method) else []
    if form == "xlsx":
        output.print_bytes(result_workbook(outcome, given.dataset, more_columns=phase))
    else:
        output.print_csv(write_csv(result_table(outcome, given.dataset, more_columns=phase)))


def _summary(result: dict[str, Any], kind: str, *, stopped: bool) -> str:
    placed = {match[0] for match in result["matches"]}
    others = {
        *result["unmatched"],
        *result.get("removed", ()),
        *(pair[0] for pair in result.get("leftovers", ())),
    }
    students = counted(len(placed | others), "student")
    further = ""
    if removed := result.get("removed"):
        further += f"Removed {counted(len(removed), 'student')}. "
    if optional := result.get("optional"):
        further += f"Added {counted(len(optional), 'optional interview')}. "
    if leftovers := result.get("leftovers"):
        further += f"Then gave out {counted(len(leftovers), 'leftover seat')}. "
    stability = f"Stable: no {output.blocking_word(kind)}." if result["stable"] else "Not stable."
    status = _STOPPED if stopped and result["status"] == "best-found" else _STATUSES.get(result["status"], "")
    return (
        f"Placed {len(placed):,} of {students} ({result['method']}, seed {result['seed']}). "
        f"{further}{stability}{status}"
    )
