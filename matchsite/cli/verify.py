"""`matchsite verify`: is this allocation allowed, and is it stable?"""

import argparse

import algorithms
from algorithms.wording import counted
from matchsite.cli import inputs, output
from matchsite.cli.errors import CommandError, Exit
from matchsite.cli.sources import STDIN, read_file
from matchsite.tables.problems import quoted
from matchsite.tables.results.reading import read_allocation, stated_methods
from matchsite.tables.schema import SELECTION

_MOST_PAIRS_SHOWN = 50


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_input_arguments(parser)
    inputs.add_grade_arguments(parser)
    parser.add_argument("allocation", metavar="ALLOCATION", help="a CSV or JSON file (- for standard input)")
    parser.add_argument(
        "--method",
        metavar="M",
        help="the phase of a selection whose rules apply (default: the one that the allocation names, "
        "else prescreening); other kinds ignore it",
    )
    parser.add_argument(
        "--format", choices=("text", "json"), default="text", help="of the verdict (default: text)"
    )


def _stated_phase(filename: str, content: bytes) -> str | None:
    phases = sorted(filter(inputs.is_selection_method, stated_methods(filename, content)))
    if len(phases) > 1:
        raise CommandError(f"{filename}: its rows name the methods {' and '.join(phases)}; give --method.")
    return phases[0] if phases else None


def _grievance(people: list[str], kind: str) -> str:
    if kind == "affiliates":
        # The applicant and the employer come first. Any others are those whom the swap would move.
        people = people[:2]
    *others, last = map(quoted, people)
    return f"{', '.join(others)} and {last} would rather be matched with each other."


def run(args: argparse.Namespace) -> int:
    if args.input == args.allocation == STDIN:
        raise CommandError("Only one of INPUT and ALLOCATION can come from standard input.")
    if args.input is None and not args.table:
        raise CommandError("verify needs both a market and an allocation: matchsite verify INPUT ALLOCATION")
    content = read_file(args.allocation)
    method = args.method or _stated_phase(args.allocation, content)
    given = inputs.read_market(args, method)
    algorithms.validate(given.market)
    if method is None and given.market["kind"] == SELECTION.name:
        method = algorithms.methods_for(SELECTION.name)[0].name
        given.notes.append(f"The allocation names no phase, so it is checked as {method}; see --method.")
    allocation = read_allocation(args.allocation, content, given.market)
    matches = allocation.matches
    verdict = algorithms.verify(given.market, matches, method=method, **allocation.beside)
    output.print_notes(given.notes)
    kind = given.market["kind"]
    matched = counted(len(matches), output.match_word(kind))
    blocking = output.blocking_word(kind)
    if args.format == "json":
        output.print_json(verdict.to_dict())
    elif not verdict.valid:
        print(f"Not valid: {counted(len(verdict.faults), 'fault')}.")
        for fault in verdict.faults:
            print(f"  {fault.message}")
    elif not verdict.stable:
        print(f"Valid, but not stable: {counted(len(verdict.blocking), blocking)}.")
        for pair in verdict.blocking[:_MOST_PAIRS_SHOWN]:
            print(f"  {_grievance(pair, kind)}")
        if len(verdict.blocking) > _MOST_PAIRS_SHOWN:
            print("  … --format json lists them all.")
    else:
        spare = f", {counted(len(allocation.leftovers), 'leftover seat')}" if allocation.leftovers else ""
        print(f"Valid and stable: {matched} matched{spare}, and no {blocking}.")
    for unmet in verdict.unmet if args.format == "text" else ():
        print(f"Not as asked: {unmet.message}")
    return Exit.DONE if verdict.stable and not verdict.unmet else Exit.FAULT
