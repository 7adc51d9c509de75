"""The loop that pre-screening and interviews share: draw ties, remove those left short, match again."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from algorithms.market import Flags, Ints, Matching, PhaseMarket
from algorithms.request import Progress, ProgressCallback
from algorithms.selection.draws import Draws


@dataclass(frozen=True, eq=False)
class Try:
    """The matching under one draw, each student's number of matches, and who remains but has too few."""

    draw: int
    matching: Matching
    held: Ints
    short: Flags


@dataclass(frozen=True, eq=False)
class Settled:
    """The last round's try, who was removed, and how many matches each of those had at the time."""

    kept: Try
    removed: Flags
    held_at_removal: Ints


def settle(
    market: PhaseMarket,
    draws: Draws,
    progress: ProgressCallback,
    *,
    tries: int,
    at_a_time: int,
    exempt: Flags,
    merit: Callable[[Try], np.ndarray],
) -> Settled:
    """Remove short students, lowest merit first, until only exempt ones are short."""
    removed = np.zeros(len(market.students), dtype=np.bool_)
    held_at_removal = np.zeros(len(removed), dtype=np.int64)
    drawn = draws.removal_tickets()
    best = _best_try(market, draws, removed, tries)
    while len(candidates := np.flatnonzero(best.short & ~exempt)):
        order = np.lexsort((drawn[candidates], best.held[candidates], merit(best)[candidates]))
        leaving = candidates[order[:at_a_time]]
        removed[leaving] = True
        held_at_removal[leaving] = best.held[leaving]
        if draws.competing[leaving].any():
            progress(Progress(f"Matching again, with {removed.sum():,} removed"))
            best = _best_try(market, draws, removed, tries)
        else:
            # They were short under every draw and in nobody's way, so each try would end as it did.
            best = Try(best.draw, best.matching, best.held, best.short & ~removed)
    return Settled(best, removed, held_at_removal)


def _best_try(market: PhaseMarket, draws: Draws, removed: Flags, tries: int) -> Try:
    """Return the first try that leaves nobody short, or else the first with the fewest short."""
    made = []
    for draw in range(tries):
        matching = draws.match(draw, removed)
        held = market.students.count(matching.student)
        made.append(Try(draw, matching, held, (held < market.required) & ~removed))
        if not made[-1].short.any():
            break
    return min(made, key=lambda attempt: int(attempt.short.sum()))
