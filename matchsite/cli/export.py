"""Print a programme's published allocation, else its latest finished run's."""

import argparse
import json
import sys

from matchsite.allocations import exports
from matchsite.cli.errors import CommandError
from matchsite.cli.lookup import find_programme
from matchsite.programmes import exporting
from matchsite.programmes.models import Programme
from matchsite.runs.models import Run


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
    if (args.tables or args.format == "xlsx") and sys.stdout.isatty():
        raise CommandError("A workbook cannot be shown here. Send it to a file: add > name.xlsx")
    if args.tables:
        sys.stdout.buffer.write(exporting.workbook(programme))
        return 0
    source = exports.latest(programme) if args.run is None else _finished_run(programme, args.run)
    if args.format == "xlsx":
        sys.stdout.buffer.write(exports.export(source, "xlsx"))
    elif args.format == "json":
        print(json.dumps(source.result, ensure_ascii=False))
    else:
        sys.stdout.write(exports.as_csv(source))
    return 0


def _finished_run(programme: Programme, pk: int) -> Run:
    found = Run.objects.filter(phase__programme=programme, pk=pk).first()
    if found is None:
        raise CommandError(f"{programme} has no run {pk}.")
    if found.state != Run.State.DONE:
        raise CommandError(f"{found} has no result: it is {found.state}.")
    return found
