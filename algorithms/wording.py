"""The pieces that notes and reasons are made of."""

from collections.abc import Iterable
from itertools import islice

# Staff act on most notes, so these name many people before they trail off.
NAMED = 50


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def some(items: Iterable[str], count: int, limit: int = NAMED) -> str:
    return "; ".join(islice(items, limit)) + (f"; and {count - limit:,} more" if count > limit else "")
