"""Results go to standard output; summaries and notes go to standard error."""

import json
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from algorithms import Progress
from matchsite.cli.errors import CommandError

_MATCH_WORDS = {"three-sided": "triple", "chain": "chain"}


def print_json(document: object) -> None:
    print(json.dumps(document, ensure_ascii=False))


def refuse_terminal(example: str) -> None:
    """Call this before the work whose result is a workbook."""
    if sys.stdout.isatty():
        raise CommandError(f"A workbook cannot be shown in a terminal. Send it to a file: > {example}")


def print_bytes(content: bytes) -> None:
    sys.stdout.flush()
    sys.stdout.buffer.write(content)


def print_csv(text: str) -> None:
    """Excel needs a byte-order mark to read letters beyond ASCII. A pipe or a terminal gets none."""
    try:
        target = os.fstat(sys.stdout.fileno())
        new_file = stat.S_ISREG(target.st_mode) and not target.st_size
    except OSError:
        new_file = False
    sys.stdout.write(f"\ufeff{text}" if new_file and not text.isascii() else text)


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
def progress_display() -> Iterator[Callable[[Progress], None]]:
    """Show a run's step, best value, bound and time so far, on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.SpinnerColumn(),
        bars.TextColumn("{task.description}", markup=False),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as display:
        task = display.add_task("Solving", total=None)
        yield lambda progress: display.update(task, description=progress_line(progress))


def progress_line(progress: Progress) -> str:
    figures = (("best", progress.best), ("bound", progress.bound))
    return ", ".join([progress.step, *(f"{name} {value:,}" for name, value in figures if value is not None)])


def match_word(kind: str) -> str:
    return _MATCH_WORDS.get(kind, "pair")


def blocking_word(kind: str) -> str:
    return f"blocking {'tuple' if kind == 'affiliates' else match_word(kind)}"
