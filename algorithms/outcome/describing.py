"""Building an outcome from a market and any matches."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from algorithms.market import (
    UNLISTED,
    Flags,
    Ints,
    Market,
    Matching,
    Pairs,
    PhaseMarket,
    Side,
    flag_removed,
    number_optional,
    number_pairs,
    read_market,
)
from algorithms.outcome.reasons import reasons_for_removed, reasons_for_unmatched
from algorithms.outcome.records import Histogram, Load, Outcome, Placement


def describe(
    market: Mapping[str, Any],
    matches: Sequence[Sequence[str]],
    *,
    method: str | None = None,
    removed: Sequence[str] = (),
    optional: Sequence[Sequence[str]] = (),
) -> Outcome:
    """Describe a list of [student, partner] matches, which need not be valid or stable.

    A repeated match counts once, one with an unknown id is left out, and a removed student who has a match
    is shown as matched; `verify` reports all three. For a selection, `method` names the phase.
    """
    compact = read_market(market, method)
    students, places, supervisors = compact.students, compact.places, compact.supervisors
    pairs = _distinct(compact, number_pairs(matches, "matches", students, places))
    extra = _distinct(compact, number_optional(compact, optional))
    placements = [
        *_matched(compact, pairs),
        *_unmatched(compact, pairs, flag_removed(compact, removed)),
        *_matched(compact, extra.select(~extra.among(pairs)), optional=True),
    ]
    quota = compact.quota if isinstance(compact, PhaseMarket) else 1
    return Outcome(
        partner_sides=(places.name,),
        students=len(students),
        placed=int(np.count_nonzero(students.count(pairs.student))),
        placements=sorted(placements, key=lambda placement: students.numbers[placement.student]),
        histograms=[
            *_histograms(students, places, pairs.student, pairs.student_rank, at_least=quota),
            *_histograms(supervisors, students, pairs.supervisor, pairs.supervisor_rank),
        ],
        loads=[row for side, load in reversed(compact.loads(pairs)[1:]) for row in _loads(side, load)],
    )


def _distinct(market: Market, numbered: Matching) -> Pairs:
    known = numbered.known()
    return market.ranked(known.select(~known.repeats())).best_first()


def _matched(market: Market, pairs: Pairs, *, optional: bool = False) -> list[Placement]:
    lecturers = market.supervisors.ids_of(pairs.supervisor) if market.has_lecturers else [None] * len(pairs)
    return [
        Placement(
            student, (place,), (student_rank,), (supervisor_rank,), lecturer, pinned, "", optional=optional
        )
        for (student, place), student_rank, supervisor_rank, lecturer, pinned in zip(
            market.ids_of(pairs),
            _ranks(pairs.student_rank),
            _ranks(pairs.supervisor_rank),
            lecturers,
            pairs.among(market.pinned).tolist(),
            strict=True,
        )
    ]


def _unmatched(market: Market, pairs: Pairs, removed: Flags) -> list[Placement]:
    reasons = reasons_for_unmatched(market, pairs, removed)
    if isinstance(market, PhaseMarket):
        reasons |= reasons_for_removed(market, pairs, removed)
    return [
        Placement(market.students.ids[student], (), (), (), None, False, reason, bool(removed[student]))
        for student, reason in reasons.items()
    ]


def _ranks(ranks: Ints) -> list[int | None]:
    return [None if rank == UNLISTED else rank for rank in ranks.tolist()]


def _histograms(side: Side, about: Side, member: Ints, rank: Ints, at_least: int = 1) -> list[Histogram]:
    load = side.count(member)
    most = int(load.max(initial=at_least))
    order = np.lexsort((rank, member))
    better_matches = np.arange(len(member)) - (np.cumsum(load) - load)[member[order]]
    tallies: list[dict[int, int]] = [{} for _ in range(most)]
    found = Counter(zip(better_matches.tolist(), rank[order].tolist(), strict=True))
    for (better, given), people in sorted(found.items()):
        tallies[better][given] = people

    # Someone's empty seats run from just after their load up to their capacity.
    seats = side.capacity.clip(load, most)
    unmatched = np.cumsum(np.bincount(load, minlength=most + 1) - np.bincount(seats, minlength=most + 1))
    histograms = []
    for better, tally in enumerate(tallies):
        unlisted = tally.pop(UNLISTED, 0)
        histograms.append(
            Histogram(side.name, about.name, better + 1, tally, unlisted, int(unmatched[better]))
        )
    return histograms


def _loads(side: Side, load: Ints) -> list[Load]:
    targets = [None] * len(side) if side.target is None else side.target.tolist()
    columns = (side.ids, load.tolist(), side.capacity.tolist(), side.minimum.tolist(), targets)
    return [Load(side.name, *row) for row in zip(*columns, strict=True)]
