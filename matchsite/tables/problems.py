"""What is wrong with a table, said so that its author can find and mend it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

__all__ = ["Problem", "TableError"]


@dataclass(frozen=True, slots=True)
class Problem:
    file: str
    row: int | None
    """As a spreadsheet numbers it, from 1. None where the whole file is meant."""
    cause: str
    unit: str = "row"
    """What `row` counts: a file that is no table has lines."""
    skippable: bool = False
    """An unknown choice, which `skip_unknown` would drop."""
    question: str = ""
    """The name of the question whose answer would settle it."""

    def __str__(self) -> str:
        place = self.file if self.row is None else f"{self.file}, {self.unit} {self.row}"
        return f"{place}: {self.cause}" if place else self.cause


class TableError(ValueError):
    """The tables cannot be used. `problems` lists everything that was found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def quoted(text: str) -> str:
    """Users' text for a message: short, and with nothing that a terminal would obey."""
    shown = "".join(c if c.isprintable() else repr(c)[1:-1] for c in text[:60])
    return f'"{shown}…"' if len(text) > 60 else f'"{shown}"'


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few of `names`, and how many more there are."""
    shown = ", ".join(map(quoted, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def did_you_mean(text: str, candidates: Iterable[str]) -> str:
    """A suggestion to end a message with, or nothing if no candidate is close."""
    # Imported here because good files never need it, and commands should start fast.
    from rapidfuzz import fuzz, process

    best = process.extractOne(text, list(candidates), scorer=fuzz.ratio, processor=str.lower, score_cutoff=60)
    return f"; did you mean {quoted(best[0])}?" if best else ""
