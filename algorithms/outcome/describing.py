"""Building an outcome from a market and any matches."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from algorithms.market import (
    Flags,
    Market,
    Matching,
    Pairs,
    PhaseMarket,
    flag_removed,
    number_optional,
    number_pairs,
    read_market,
)
from algorithms.market.kinds import kind_of, read_any
from algorithms.outcome.affiliates import describe_affiliates
from algorithms.outcome.chains import describe_chain
from algorithms.outcome.obstacles import ties_go_by_lottery
from algorithms.outcome.reasons import reasons_for_removed, reasons_for_unmatched
from algorithms.outcome.records import Outcome, Placement
from algorithms.outcome.tallies import histograms_of, loads_of, shown_ranks

_OWN_DESCRIBERS: dict[str, Callable[[Any, Sequence[Sequence[str]]], Outcome]] = {
    "three-sided": describe_chain,
    "chain": describe_chain,
    "affiliates": describe_affiliates,
}


def describe(
    market: Mapping[str, Any],
    matches: Sequence[Sequence[str]],
    *,
    method: str | None = None,
    removed: Sequence[str] = (),
    optional: Sequence[Sequence[str]] = (),
    leftovers: Sequence[Sequence[str]] = (),
) -> Outcome:
    """Describe a list of matches, which need not be valid or stable.

    A repeated match counts once, one with an unknown id is left out, and a removed student who has a match
    is shown as matched; `verify` reports all three. `method` tells how ties were settled and, for a
    selection, names the phase.
    """
    if own := _OWN_DESCRIBERS.get(kind_of(market)):
        return own(read_any(market), matches)
    compact = read_market(market, method)
    students, places, supervisors = compact.students, compact.places, compact.supervisors
    spare = number_pairs(leftovers, "leftovers", students, places).known()
    pairs = _distinct(compact, number_pairs(matches, "matches", students, places) + spare)
    extra = _distinct(compact, number_optional(compact, optional))
    placements = [
        *(
            replace(placement, leftover=True) if is_spare else placement
            for placement, is_spare in zip(_matched(compact, pairs), pairs.among(spare).tolist(), strict=True)
        ),
        *_unmatched(compact, pairs, flag_removed(compact, removed), method),
        *_matched(compact, extra.select(~extra.among(pairs)), optional=True),
    ]
    quota = compact.quota if isinstance(compact, PhaseMarket) else 1
    return Outcome(
        partner_sides=(places.name,),
        students=len(students),
        placed=int(np.count_nonzero(students.count(pairs.student))),
        placements=sorted(placements, key=lambda placement: students.numbers[placement.student]),
        histograms=[
            *histograms_of(students, places, pairs.student, pairs.student_rank, at_least=quota),
            *histograms_of(supervisors, students, pairs.supervisor, pairs.supervisor_rank),
        ],
        loads=[row for side, load in reversed(compact.loads(pairs)[1:]) for row in loads_of(side, load)],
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
            shown_ranks(pairs.student_rank),
            shown_ranks(pairs.supervisor_rank),
            lecturers,
            pairs.among(market.pinned).tolist(),
            strict=True,
        )
    ]


def _unmatched(market: Market, pairs: Pairs, removed: Flags, method: str | None) -> list[Placement]:
    reasons = reasons_for_unmatched(market, pairs, removed, lottery=ties_go_by_lottery(market.kind, method))
    if isinstance(market, PhaseMarket):
        reasons |= reasons_for_removed(market, pairs, removed)
    return [
        Placement(market.students.ids[student], (), (), (), None, False, reason, bool(removed[student]))
        for student, reason in reasons.items()
    ]
