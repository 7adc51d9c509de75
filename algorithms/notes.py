"""What a result's reader should know about the market. Each subject gets one note, however large it is."""

from collections.abc import Iterator

import numpy as np

from algorithms.market import UNLISTED, Flags, Market, Pairs, PhaseMarket
from algorithms.verify import blocking_pairs
from algorithms.wording import NAMED, counted, some

# Listings that are not returned are routine, so a few examples will do.
EXAMPLES = 5


def notes_on(market: Market, matches: Pairs, removed: Flags | None = None) -> list[str]:
    # Before hiring, a selection's students list everyone, by rule and not by choice.
    by_choice = not isinstance(market, PhaseMarket) or market.phase == "hiring"
    return [
        *(_dropped_student_listings(market) if by_choice else ()),
        *(_dropped_supervisor_listings(market) if by_choice else ()),
        *_held_back_by_pins(market, matches, removed),
        *_missed_minimums(market, matches),
    ]


def _dropped_student_listings(market: Market) -> Iterator[str]:
    dropped = market.choices.select(market.choices.supervisor_rank == UNLISTED)
    dropped = dropped.select(~dropped.among(market.pinned))
    if len(dropped):
        first = market.ids_of(dropped.select(np.arange(min(len(dropped), EXAMPLES))))
        examples = (f"{student} listed {place}" for student, place in first)
        yield (
            f"{_were_dropped(len(dropped), 'students')}, as the {market.supervisors.noun} "
            f"did not list the student: {some(examples, len(dropped), EXAMPLES)}."
        )


def _dropped_supervisor_listings(market: Market) -> Iterator[str]:
    rankings, pins = market.supervisor_rankings, market.pinned
    used = np.append(market.replies, rankings.find(pins.student, market.supervisor_of[pins.place]))
    unused = np.ones(len(rankings.student), dtype=np.bool_)
    unused[used[used >= 0]] = False
    dropped = np.flatnonzero(unused)
    if len(dropped):
        students = market.students.ids_of(rankings.student[dropped[:EXAMPLES]])
        supervisors = market.supervisors.ids_of(rankings.partner[dropped[:EXAMPLES]])
        examples = (f"{who} listed {student}" for who, student in zip(supervisors, students, strict=True))
        whom = "any of their projects" if market.has_lecturers else "them"
        yield (
            f"{_were_dropped(len(dropped), market.supervisors.name)}, as the student "
            f"did not list {whom}: {some(examples, len(dropped), EXAMPLES)}."
        )


def _held_back_by_pins(market: Market, matches: Pairs, removed: Flags | None) -> Iterator[str]:
    if not len(market.pinned):
        return
    pairs = blocking_pairs(market, matches, honour_pins=False, removed=removed)
    pairs = pairs.select(~pairs.among(blocking_pairs(market, matches)))
    if len(pairs):
        named = (f"{student} and {place}" for student, place in market.ids_of(pairs))
        yield (
            f"{counted(len(pairs), 'pair')} would rather be together, and would block but for a pin: "
            f"{some(named, len(pairs), NAMED)}."
        )


def _missed_minimums(market: Market, matches: Pairs) -> Iterator[str]:
    for side, load in market.loads(matches):
        short = np.flatnonzero((load < side.minimum) & ~side.closed(load)).tolist()
        if short:
            named = [f"{side.ids[i]} has {load[i]} of {side.minimum[i]}" for i in short[:NAMED]]
            yield f"{counted(len(short), side.noun)} missed the minimum: {some(named, len(short), NAMED)}."


def _were_dropped(count: int, side: str) -> str:
    verb = "was" if count == 1 else "were"
    return f"{counted(count, 'listing')} by {side} {verb} not returned and so dropped"
