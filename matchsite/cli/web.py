"""Start a web server alone, for a site whose broker and workers run elsewhere."""

import argparse
import errno
import re
import socket
import time

from matchsite.cli.errors import CommandError
from matchsite.cli.worker import add_processes_argument, require_broker
from matchsite.serving import children
from matchsite.serving.supervisor import Supervisor

HOST = "127.0.0.1"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--bind",
        type=_address,
        default=f"{HOST}:8000",
        metavar="HOST:PORT",
        help="default %(default)s; port 0 picks a free one",
    )
    add_processes_argument(parser, "how many processes answer requests")


def run(args: argparse.Namespace) -> int:
    require_broker()
    host, port = args.bind
    with listen(host, port, "--bind") as listener, Supervisor() as supervisor:
        supervisor.start(children.web(listener, args.processes))
        address = f"http://{host}:{listener.getsockname()[1]}"
        print(f"The web server is running at {address}/", *first_coordinator_lines(), sep="\n")
        supervisor.tend_until_stopped()
    return 0


def _address(text: str) -> tuple[str, int]:
    if found := re.fullmatch(r"([\w.-]+|\[[0-9a-fA-F:.]+\]):([0-9]{1,9})", text, re.ASCII):
        return found[1], int(found[2])
    raise argparse.ArgumentTypeError(f"“{text}” is not a host and a port, such as {HOST}:8000 or [::1]:8000")


def listen(host: str, port: int, flag: str, patience: float = 0) -> socket.socket:
    """Take a port, waiting `patience` seconds for it to come free. `flag` is the one that chose it."""
    if not 0 <= port <= 65535:
        raise CommandError(f"There is no port {port}. Ports run from 0 to 65535.")
    family = socket.AF_INET6 if host.startswith("[") else socket.AF_INET
    deadline = time.monotonic() + patience
    while True:
        try:
            return socket.create_server((host.strip("[]"), port), family=family, backlog=1024)
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() >= deadline:
                causes: dict[int | None, str] = {
                    errno.EADDRINUSE: f"Port {port} is already in use",
                    errno.EACCES: f"Port {port} may not be used by this account",
                }
                cause = causes.get(error.errno, f"{host} is not an address of this machine")
                raise CommandError(f"{cause}. Choose another with {flag}.") from error
        time.sleep(0.1)


def first_coordinator_lines() -> list[str]:
    # `serve` imports this module before Django is set up.
    from matchsite.accounts.staff import first_coordinator_link

    link = first_coordinator_link()
    return ["", "Create the first coordinator (this link works once):", f"  {link}"] if link else []
