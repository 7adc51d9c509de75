"""`matchsite generate`: a random market to try things on."""

import argparse
import sys

import algorithms
from matchsite.cli import output
from matchsite.cli.errors import CommandError, Exit
from matchsite.cli.options import add_seed_argument
from matchsite.cli.values import whole_number
from matchsite.tables.markets import from_market
from matchsite.tables.markets.glasgow_writing import GLASGOW_KINDS, write_glasgow
from matchsite.tables.schema import KINDS
from matchsite.tables.sheets.workbooks import write_workbook
from matchsite.tables.writing import tables_of

MOST_STUDENTS = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = list(algorithms.GENERATED_KINDS)
    parser.add_argument("kind", choices=kinds, metavar="KIND", help=", ".join(kinds))
    parser.add_argument("--students", type=whole_number, required=True, metavar="N", help="how many")
    add_seed_argument(parser, "the market that is drawn")
    parser.add_argument(
        "--format", choices=("json", "glasgow", "xlsx"), default="json", help="of the market (default: json)"
    )


def run(args: argparse.Namespace) -> int:
    if not 1 <= args.students <= MOST_STUDENTS:
        raise CommandError(f"--students must be from 1 to {MOST_STUDENTS:,}.")
    if args.format == "glasgow" and args.kind not in GLASGOW_KINDS:
        raise CommandError(f"The Glasgow format holds only {' and '.join(GLASGOW_KINDS)} markets.")
    if args.format == "xlsx":
        if args.kind not in KINDS:
            raise CommandError(f"A {args.kind} market has no tables, so it cannot be a workbook.")
        output.refuse_terminal("market.xlsx")
    market = algorithms.generate(args.kind, args.students, args.seed)
    if args.format == "glasgow":
        sys.stdout.write(write_glasgow(market))
    elif args.format == "xlsx":
        output.print_bytes(write_workbook(tables_of(from_market(market))))
    else:
        output.print_json(market)
    return Exit.DONE
