"""Building an outcome from a market and any matches."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from algorithms.market import UNLISTED, Ints, Market, Pairs, Side, number_pairs, read_market
from algorithms.outcome.reasons import reasons_for_unmatched
from algorithms.outcome.records import Histogram, Load, Outcome, Placement


def describe(market: Mapping[str, Any], matches: Sequence[Sequence[str]]) -> Outcome:
    """Describe a list of [student, partner] matches, which need not be valid or stable.

    A repeated match counts once, and one with an unknown id is left out; `verify` reports both.
    """
    compact = read_market(market)
    students, places, supervisors = compact.students, compact.places, compact.supervisors
    numbered = number_pairs(matches, "matches", students, places)
    known = numbered.select((numbered.student >= 0) & (numbered.place >= 0))
    pairs = compact.ranked(known.select(~known.repeats())).best_first()
    return Outcome(
        partner_sides=(places.name,),
        students=len(students),
        placed=int(np.count_nonzero(students.count(pairs.student))),
        placements=_placements(compact, pairs),
        histograms=[
            *_histograms(students, places, pairs.student, pairs.student_rank),
            *_histograms(supervisors, students, pairs.supervisor, pairs.supervisor_rank),
        ],
        loads=[row for side, load in reversed(compact.loads(pairs)[1:]) for row in _loads(side, load)],
    )


def _placements(market: Market, pairs: Pairs) -> list[Placement]:
    lecturers = market.supervisors.ids_of(pairs.supervisor) if market.has_lecturers else [None] * len(pairs)
    placements = [
        Placement(student, (place,), (student_rank,), (supervisor_rank,), lecturer, pinned, "")
        for (student, place), student_rank, supervisor_rank, lecturer, pinned in zip(
            market.ids_of(pairs),
            _ranks(pairs.student_rank),
            _ranks(pairs.supervisor_rank),
            lecturers,
            pairs.among(market.pinned).tolist(),
            strict=True,
        )
    ]
    placements += [
        Placement(market.students.ids[student], (), (), (), None, False, reason)
        for student, reason in reasons_for_unmatched(market, pairs).items()
    ]
    return sorted(placements, key=lambda placement: market.students.numbers[placement.student])


def _ranks(ranks: Ints) -> list[int | None]:
    return [None if rank == UNLISTED else rank for rank in ranks.tolist()]


def _histograms(side: Side, about: Side, member: Ints, rank: Ints) -> list[Histogram]:
    load = side.count(member)
    most = int(load.max(initial=1))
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
