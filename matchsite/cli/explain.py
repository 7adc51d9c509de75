"""`matchsite explain`: why did a student not get the choices that they ranked higher?"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import algorithms
from algorithms.wording import counted
from matchsite.cli import inputs, output
from matchsite.cli.errors import CommandError, Exit
from matchsite.cli.options import add_method_arguments
from matchsite.cli.solve import options_for
from matchsite.cli.sources import STDIN, read_file
from matchsite.tables.results.reading import Allocation, read_allocation, stated_methods


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_input_arguments(parser)
    inputs.add_grade_arguments(parser)
    parser.add_argument(
        "allocation",
        nargs="?",
        metavar="ALLOCATION",
        help="a CSV or JSON file (- for standard input); without one, the market is solved first",
    )
    parser.add_argument("--student", metavar="ID", help="explain this student only")
    parser.add_argument(
        "--public", action="store_true", help="as told to the student: no other names, scores or conflicts"
    )
    parser.add_argument(
        "--by-hand",
        action="append",
        default=[],
        metavar="ID",
        help="a student whose matches staff changed in ALLOCATION. Can be repeated",
    )
    parser.add_argument(
        "--format", choices=("text", "json"), default="text", help="of the explanations (default: text)"
    )
    add_method_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.table and args.allocation is None and Path(args.input or "").suffix.lower() in (".csv", ".json"):
        # Tables are the market, so a lone file can only be the allocation.
        args.input, args.allocation = None, args.input
    if args.input == args.allocation == STDIN:
        raise CommandError("Only one of INPUT and ALLOCATION can come from standard input.")
    if args.by_hand and args.allocation is None:
        raise CommandError("--by-hand needs the ALLOCATION that staff changed.")
    content = None if args.allocation is None else read_file(args.allocation)
    if content is not None and args.method is None:
        args.method = _stated_method(args.allocation, content)
    given = inputs.read_market(args, args.method)
    market, options = given.market, options_for(args, given)
    algorithms.validate(market)
    everyone = market["sides"][0] if market["kind"] == "chain" else market["students"]
    for student in [*args.by_hand, *([] if args.student is None else [args.student])]:
        if student not in everyone:
            raise CommandError(f"The market has no student {student!r}.")
    if content is None:
        with output.progress_display() as show:
            result = algorithms.solve(
                market, args.method, args.seed, args.time_limit, progress=show, **options
            )
        allocation = Allocation(result.matches, result.removed, result.optional, result.leftovers)
    else:
        allocation = read_allocation(args.allocation, content, market)
        given.notes.extend(_doubts(market, allocation, args.method))
    name = _namer(given)
    explainer = algorithms.Explainer(
        market,
        allocation.matches,
        method=args.method,
        stable=options.get("stable"),
        by_hand=args.by_hand,
        name=name,
        **allocation.beside,
    )
    found = {key: explainer.explain(key) for key in (everyone if args.student is None else [args.student])}
    if args.format == "json":
        output.print_json({key: [e.to_dict(public=args.public) for e in own] for key, own in found.items()})
    else:
        outcome = algorithms.describe(market, allocation.matches, method=args.method, **allocation.beside)
        _print(found, outcome, name, public=args.public)
    output.print_notes(given.notes)
    return Exit.DONE


def _stated_method(filename: str, content: bytes) -> str | None:
    known = sorted(stated_methods(filename, content) & {method.name for method in algorithms.METHODS})
    if len(known) > 1:
        raise CommandError(f"{filename}: its rows name the methods {' and '.join(known)}; give --method.")
    return known[0] if known else None


def _doubts(market: dict[str, Any], allocation: Allocation, method: str | None) -> list[str]:
    notes = []
    if method is None:
        assumed = algorithms.methods_for(market["kind"])[0].name
        notes.append(f"The allocation names no method, so it is explained as {assumed}; see --method.")
    verdict = algorithms.verify(market, allocation.matches, method=method, **allocation.beside)
    if not verdict.valid:
        notes.append(f"The allocation has {counted(len(verdict.faults), 'fault')}; verify lists them.")
    return notes


def _namer(given: inputs.Input) -> Callable[[str, str], str]:
    names = {
        (role.plural, key): record.values.get("name")
        for role, records in given.dataset.records.items()
        for key, record in records.items()
    }
    return lambda side, key: f"{names[side, key]} [{key}]" if names.get((side, key)) else key


def _print(
    found: dict[str, list[algorithms.Explanation]],
    outcome: algorithms.Outcome,
    name: Callable[[str, str], str],
    *,
    public: bool,
) -> None:
    got: dict[str, list[str]] = {}
    for placement in outcome.placements:
        got.setdefault(placement.student, []).extend(map(name, outcome.partner_sides, placement.partners))
    if not any(found.values()):
        print("Nothing to explain: no choice ranked above a result was missed.")
    for student, explanations in found.items():
        if explanations or len(found) == 1:
            result = f"placed with {', '.join(got[student])}" if got.get(student) else "unplaced"
            print(f"{name('students', student)}: {result}")
        for each in explanations:
            role = " (co-advisor)" if each.side == "coadvisors" else ""
            why = each.public if public else each.detail
            print(f"  {each.rank}. {name(each.side, each.choice)}{role}: {why}")
