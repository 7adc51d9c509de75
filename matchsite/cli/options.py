"""The arguments that choose a method, with one for each option in the table of methods."""

import argparse
import shutil
import textwrap
from typing import Any

import algorithms
from matchsite.cli.errors import CommandError
from matchsite.cli.values import duration, numbered_student, positive_count, whole_number


def add_method_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", metavar="M", help="one of those listed below (default: the kind's own)")
    add_seed_argument(parser, "the lottery that breaks ties")
    parser.add_argument(
        "--time-limit", type=duration, metavar="S", help="end a search after this many seconds"
    )
    _add_options(parser)
    parser.epilog = _method_listing()
    parser.formatter_class = argparse.RawDescriptionHelpFormatter


def add_seed_argument(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "--seed", type=whole_number, default=0, metavar="N", help=f"fixes {purpose} (default: 0)"
    )


def _method_listing() -> str:
    width = max(40, min(100, shutil.get_terminal_size().columns - 2))
    families: dict[str, list[str]] = {}
    for method in algorithms.METHODS:
        kinds = [f"{kind}{'*' * (algorithms.methods_for(kind)[0] is method)}" for kind in method.kinds]
        flags = ", ".join(option.flag for option in method.options)
        text = f"{method.promise} Takes {flags}." if flags else method.promise
        lines = textwrap.wrap(text, width - 6, break_on_hyphens=False)
        families.setdefault(method.family, []).extend(
            [f"  {method.name} ({', '.join(kinds)})", *(f"      {line}" for line in lines)]
        )
    sections = ["\n".join([f"{family}:", *lines]) for family, lines in families.items()]
    return "\n\n".join(["methods, with their kinds of market (* marks a kind's default)", *sections])


def _by_name() -> dict[str, list[tuple[str, algorithms.Option]]]:
    """Methods that share an option share its argument."""
    found: dict[str, list[tuple[str, algorithms.Option]]] = {}
    for method in algorithms.METHODS:
        for option in method.options:
            found.setdefault(option.name, []).append((method.name, option))
    return found


def _add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("options of methods")
    for name, uses in _by_name().items():
        option = uses[0][1]
        choices = list(dict.fromkeys(choice for _, each in uses for choice in each.choices))
        on_by_default = any(each.default for _, each in uses)
        forms: dict[str, dict[str, Any]] = {
            "flag": {"action": argparse.BooleanOptionalAction if on_by_default else "store_true"},
            "choice": {"choices": choices},
            "choices": {"choices": choices, "action": "append"},
            "count": {"type": positive_count, "metavar": "N"},
            "by-student": {"type": numbered_student, "action": "append", "metavar": "ID=NUMBER"},
        }
        form = forms[option.type]
        text = f"{option.help.rstrip('.')}. For {', '.join(dict.fromkeys(method for method, _ in uses))}."
        if form.get("action") == "append":
            text += " Can be repeated."
        group.add_argument(
            option.flag, dest=f"option_{name}", default=None, help=text.replace("%", "%%"), **form
        )


def method_options(args: argparse.Namespace) -> dict[str, Any]:
    """The options that were given, as keywords of `algorithms.solve`."""
    given = {}
    for name, ((_, option), *_) in _by_name().items():
        value = getattr(args, f"option_{name}")
        if value is not None:
            given[name] = _by_student(option, value) if option.type == "by-student" else value
    return given


def _by_student(option: algorithms.Option, pairs: list[tuple[str, float]]) -> dict[str, float]:
    numbers: dict[str, float] = {}
    for key, number in pairs:
        if numbers.setdefault(key, number) != number:
            raise CommandError(f"{option.flag} gives {key!r} two numbers.")
    return numbers
