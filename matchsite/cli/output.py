"""Results go to standard output; summaries and notes go to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


def print_json(document: object) -> None:
    print(json.dumps(document, ensure_ascii=False))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def print_summary(text: str, *, good: bool) -> None:
    if not sys.stderr.isatty():
        print(text, file=sys.stderr)
        return
    from rich.console import Console

    Console(stderr=True).print(
        text, style="bold green" if good else "bold red", markup=False, highlight=False
    )


@contextmanager
def working(label: str) -> Iterator[None]:
    """Show a spinner meanwhile, on a terminal only."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console

    with Console(stderr=True).status(label):
        yield


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
