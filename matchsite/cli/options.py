"""A command-line argument for each option in the table of methods."""

import argparse
import math
from typing import Any

import algorithms
from matchsite.cli.errors import CommandError


def _by_name() -> dict[str, list[tuple[str, algorithms.Option]]]:
    """Methods that share an option share its argument."""
    found: dict[str, list[tuple[str, algorithms.Option]]] = {}
    for method in algorithms.METHODS:
        for option in method.options:
            found.setdefault(option.name, []).append((method.name, option))
    return found


def add_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("options of methods")
    for name, uses in _by_name().items():
        option = uses[0][1]
        choices = list(dict.fromkeys(choice for _, each in uses for choice in each.choices))
        on_by_default = any(each.default for _, each in uses)
        forms: dict[str, dict[str, Any]] = {
            "flag": {"action": argparse.BooleanOptionalAction if on_by_default else "store_true"},
            "choice": {"choices": choices},
            "choices": {"choices": choices, "action": "append"},
            "count": {"type": _count, "metavar": "N"},
            "by-student": {"type": _numbered_student, "action": "append", "metavar": "ID=NUMBER"},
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


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 18 and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up, of at most 18 digits")
    return int(text)


def number_in(text: str) -> float:
    """Not a number (NaN) if `text` is none, so that every comparison with it fails."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def _numbered_student(text: str) -> tuple[str, float]:
    key, _, written = text.rpartition("=")
    number = number_in(written)
    if not key or not math.isfinite(number):
        raise argparse.ArgumentTypeError(f"{text!r} is not ID=NUMBER, such as s1=2")
    return key, int(number) if number.is_integer() else number
