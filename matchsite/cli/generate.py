"""`matchsite generate`: a random market to try things on."""

import argparse

import algorithms
from matchsite.cli import inputs, output
from matchsite.cli.errors import CommandError, Exit

MOST_STUDENTS = 1_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = list(algorithms.GENERATED_KINDS)
    parser.add_argument("kind", choices=kinds, metavar="KIND", help=", ".join(kinds))
    parser.add_argument("--students", type=inputs.whole_number, required=True, metavar="N", help="how many")
    inputs.add_seed_argument(parser, "the market that is drawn")


def run(args: argparse.Namespace) -> int:
    if not 1 <= args.students <= MOST_STUDENTS:
        raise CommandError(f"--students must be from 1 to {MOST_STUDENTS:,}.")
    output.print_json(algorithms.generate(args.kind, args.students, args.seed))
    return Exit.DONE
