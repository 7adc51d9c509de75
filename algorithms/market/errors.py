"""The library's one exception, and the pieces that its messages are made of."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from numbers import Integral
from typing import TypeGuard

LONGEST_SHOWN = 120


class MarketError(ValueError):
    """Bad input. The message names the place and the cause."""


def is_whole(value: object) -> TypeGuard[int]:
    return isinstance(value, Integral) and not isinstance(value, bool)


def shown(value: object) -> str:
    """Return a value as a message quotes it: briefly, however large or deep it is."""
    if isinstance(value, str):
        return repr(str(value[:LONGEST_SHOWN]) + "…" * (len(value) > LONGEST_SHOWN))
    if isinstance(value, Mapping):
        return "an object"
    if isinstance(value, list | tuple):
        return f"a list of {len(value)}"
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if is_whole(value):
        return str(value) if int(value).bit_length() < 100 else "a number of over 30 digits"
    if isinstance(value, float):
        return str(value)
    return f"a value of type {type(value).__name__}"


def suggestion(word: object, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown name: the nearest known one, or else all."""
    names = list(known)
    if isinstance(word, str) and (near := get_close_matches(word[:LONGEST_SHOWN], names, 1, 0.75)):
        return f"did you mean {near[0]!r}?"
    return f"choose from {', '.join(names)}" if names else "there are none"
