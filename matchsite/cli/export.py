"""Print a programme's published allocation, else its latest finished run's."""

import argparse

from matchsite.allocations import exports
from matchsite.cli import output
from matchsite.cli.errors import CommandError
from matchsite.cli.lookup import find_programme
from matchsite.programmes import exporting
from matchsite.programmes.models import Programme
from matchsite.runs.models import Run
from matchsite.tables.results.writing import write_csv


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("programme", metavar="PROGRAMME", help="its slug")
    parser.add_argument("--run", type=int, metavar="ID", help="export this run instead")
    parser.add_argument(
        "--tables",
        action="store_true",
        help="export its people, preferences and settings, as a workbook that `load` reads",
    )
    parser.add_argument("--format", choices=exports.FORMATS, default="csv")


def run(args: argparse.Namespace) -> int:
    programme = find_programme(args.programme)
    if args.tables or args.format == "xlsx":
        output.refuse_terminal(f"{programme.slug}.xlsx")
    if args.tables:
        output.print_bytes(exporting.workbook(programme))
        return 0
    source = exports.latest(programme) if args.run is None else _finished_run(programme, args.run)
    if args.format == "xlsx":
        output.print_bytes(exports.export(source, "xlsx"))
    elif args.format == "json":
        output.print_json(source.result)
    else:
        output.print_csv(write_csv(exports.as_table(source)))
    return 0


def _finished_run(programme: Programme, pk: int) -> Run:
    found = Run.objects.filter(phase__programme=programme, pk=pk).first()
    if found is None:
        raise CommandError(f"{programme} has no run {pk}.")
    if found.state != Run.State.DONE:
        raise CommandError(f"{found} has no result: it is {found.state}.")
    return found
