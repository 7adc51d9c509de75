"""The text of one argument to its value."""

import argparse
import math


def number_in(text: str) -> float:
    """Not a number (NaN) if `text` is none, so that every comparison with it fails."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def whole_number(text: str) -> int:
    # Seeds are stored, so they must fit a database's 64-bit integer.
    if not (text.isascii() and text.isdigit() and len(text) <= 18):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 up, of at most 18 digits")
    return int(text)


def positive_count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) <= 18 and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up, of at most 18 digits")
    return int(text)


def duration(text: str) -> float:
    seconds = number_in(text)
    if not 0 < seconds < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
    return seconds


def fraction(text: str) -> float:
    weight = number_in(text)
    if not 0 <= weight <= 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number from 0 to 1")
    return weight


def named_table(text: str) -> tuple[str, str]:
    name, _, path = text.partition("=")
    if not name or not path:
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=FILE, such as students=people.csv")
    return name.strip().lower().replace("_", "-"), path


def numbered_student(text: str) -> tuple[str, float]:
    key, _, written = text.rpartition("=")
    number = number_in(written)
    if not key or not math.isfinite(number):
        raise argparse.ArgumentTypeError(f"{text!r} is not ID=NUMBER, such as s1=2")
    return key, int(number) if number.is_integer() else number


def table_entry(text: str) -> tuple[str, str, str]:
    """TABLE:NAME=VALUE. A heading may itself hold ":" or "="."""
    table, _, rest = text.partition(":")
    name, _, value = rest.rpartition("=")
    if not (table.strip() and name.strip() and value.strip()):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not TABLE:NAME=VALUE, such as students:Username=id or student-rankings:best=lowest"
        )
    return table.strip().lower().replace("_", "-"), name.strip(), value.strip()
