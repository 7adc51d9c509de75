"""The entry point. A command's module is imported only when it is called, so that `solve` skips Django."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NamedTuple

from matchsite.cli.errors import CommandError, Exit
from matchsite.refusal import Refusal


class Command(NamedTuple):
    summary: str
    needs_site: bool = False


COMMANDS = {
    "solve": Command("Solve one market; needs no database."),
    "verify": Command("Check an allocation, whoever made it."),
    "explain": Command("Say why students missed the choices that they ranked higher."),
    "generate": Command("Print a random market."),
    "serve": Command("Start the site, with its broker and worker."),
    "web": Command("Start a web server alone.", needs_site=True),
    "worker": Command("Start a worker alone.", needs_site=True),
    "load": Command("Create or update a programme from files.", needs_site=True),
    "run": Command("Queue a run of a programme for the worker.", needs_site=True),
    "export": Command("Print a programme's allocation.", needs_site=True),
    "token": Command("Print a new token for the API.", needs_site=True),
    "backup": Command("Save the whole site into one file.", needs_site=True),
    "restore": Command("Fill an empty site from a backup.", needs_site=True),
}


def main(argv: Sequence[str] | None = None) -> int:
    _write_utf8()
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return Exit.INTERRUPTED
    except BrokenPipeError:
        # Python flushes again on its way out, and would complain a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.CLOSED_PIPE
    return status


def _write_utf8() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # CSV brings its own line ends, which must not be translated.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")


def _dispatch(argv: list[str]) -> int:
    from algorithms import MarketError
    from matchsite.tables.problems import TableError

    try:
        if not argv or argv[0].startswith("-"):
            return _overview(argv)
        if argv[0] not in COMMANDS:
            return int(import_module("matchsite.cli.site").django_command(argv))
        return _run(argv[0], argv[1:])
    except (CommandError, MarketError, Refusal, TableError) as error:
        print(error, file=sys.stderr)
        return Exit.BAD_INPUT
    except SystemExit as stop:
        # argparse leaves this way, after --help or a bad argument.
        if not isinstance(stop.code, int):
            raise
        return stop.code


def _run(name: str, arguments: list[str]) -> int:
    command = COMMANDS[name]
    if command.needs_site:
        import_module("matchsite.cli.site").open_site()
    module = import_module(f"matchsite.cli.{name}")
    parser = argparse.ArgumentParser(prog=f"matchsite {name}", description=command.summary)
    module.add_arguments(parser)
    return int(module.run(parser.parse_intermixed_args(arguments)))


def _overview(argv: list[str]) -> int:
    from importlib.metadata import version

    listing = "\n".join(f"  {name:<10}{command.summary}" for name, command in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="matchsite",
        usage="matchsite COMMAND [ARGUMENTS]",
        description=f"Stable matching for admissions offices.\n\ncommands:\n{listing}",
        epilog='"matchsite COMMAND --help" explains a command; "matchsite help" lists Django\'s own.',
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"matchsite {version('matchsite')}")
    parser.parse_args(argv)
    parser.print_help(sys.stderr)
    return Exit.BAD_INPUT
