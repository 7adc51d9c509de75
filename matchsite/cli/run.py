"""Queue a run of a programme for the worker."""

import argparse
import sys
import time

from matchsite.cli.errors import CommandError, Exit
from matchsite.cli.lookup import find_programme
from matchsite.cli.options import add_method_arguments, method_options
from matchsite.cli.output import print_notes
from matchsite.runs import lifecycle
from matchsite.runs.models import Run
from matchsite.worker import broker_answers

_NO_SITE = "waits until the site is started with `matchsite serve`."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("programme", metavar="PROGRAMME", help="its slug")
    add_method_arguments(parser)
    parser.add_argument("--wait", action="store_true", help="follow the run until it ends")


def run(args: argparse.Namespace) -> int:
    programme = find_programme(args.programme)
    created = lifecycle.create(
        programme, args.method, args.seed, args.time_limit, options=method_options(args)
    )
    queued = lifecycle.queue(created)
    print(queued.pk, flush=True)
    if not broker_answers():
        if args.wait:
            raise CommandError(f"{queued} {_NO_SITE}")
        print(f"{queued} {_NO_SITE}", file=sys.stderr)
    return _follow(queued) if args.wait else 0


def _follow(followed: Run) -> int:
    step = ""
    while followed.is_active:
        if followed.step != step:
            step = followed.step
            print(f"{step}…", file=sys.stderr)
        time.sleep(0.2)
        followed = Run.objects.get(pk=followed.pk)
    if followed.state != Run.State.DONE:
        raise CommandError(f"{followed} ended as {followed.state}. {followed.error}".strip())
    verdict = "stable" if followed.stable else "not stable"
    print(f"Placed {followed.placed:,} of {followed.students:,} students; {verdict}.", file=sys.stderr)
    print_notes(followed.notes)
    return Exit.IMPOSSIBLE if followed.result["status"] == "impossible" else Exit.DONE
