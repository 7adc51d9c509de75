"""Start a worker alone, for a site whose broker and web servers run elsewhere."""

import argparse
import os

from matchsite.cli.errors import CommandError
from matchsite.serving import children
from matchsite.serving.supervisor import Supervisor

_QUEUES = ("runs", "mail")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--queue", choices=_QUEUES, action="append", help="the work that it takes (default: both kinds)"
    )
    parser.add_argument(
        "--scheduler",
        action="store_true",
        help="also look for stalled runs, unsent mail and expired offers; a site needs at least one of these",
    )
    add_processes_argument(parser, "how many tasks of each queue it does at once")


def run(args: argparse.Namespace) -> int:
    require_broker()
    queues = list(dict.fromkeys(args.queue or _QUEUES))
    with Supervisor() as supervisor:
        for queue in queues:
            supervisor.start(children.worker(queue, args.processes, "INFO"))
        if args.scheduler:
            supervisor.start(children.scheduler())
        print(f"The worker takes {' and '.join(queues)}{', and is a scheduler' if args.scheduler else ''}.")
        supervisor.tend_until_stopped()
    return 0


def add_processes_argument(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument(
        "--processes",
        type=_count,
        default=children.PROCESSES,
        metavar="N",
        help=f"{meaning} (default: %(default)s)",
    )


def _count(text: str) -> int:
    if not (text.isdecimal() and int(text) > 0):
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole number above 0")
    return int(text)


def require_broker() -> None:
    if not os.environ.get("REDIS_URL"):
        raise CommandError(
            "Set REDIS_URL to the broker that the web servers and workers share, "
            "or start everything together with `matchsite serve`."
        )
