"""The outcome of a three-sided market or a chain."""

from collections.abc import Sequence

import numpy as np

from algorithms.market import Ints, Pairs
from algorithms.market.chains import ChainMarket
from algorithms.outcome.obstacles import ties_go_by_lottery
from algorithms.outcome.reasons import NO_CAPACITY, NO_CHOICES, reasons_for_unmatched
from algorithms.outcome.records import Outcome, Placement
from algorithms.outcome.tallies import histograms_of, loads_of, shown_ranks
from algorithms.verify.blocking import blocking_pairs
from algorithms.verify.blocking_chains import blocking_chains


def describe_chain(market: ChainMarket, matches: Sequence[Sequence[str]]) -> Outcome:
    """In a chain, a placement's ranks are those that each link's two ends gave each other."""
    rows = market.best_first(market.numbered(matches))
    sides, linked = market.sides, market.pairs_of(rows)
    students = sides[0]
    placements = [
        Placement(student, tuple(partners), given, received, None, pinned, "")
        for (student, *partners), given, received, pinned in zip(
            market.ids_of(rows),
            zip(*(shown_ranks(pairs.student_rank) for pairs in linked), strict=True),
            zip(*(shown_ranks(pairs.supervisor_rank) for pairs in linked), strict=True),
            market.is_pinned(rows).tolist(),
            strict=True,
        )
    ]
    placements += [
        Placement(students.ids[student], (), (), (), None, False, reason)
        for student, reason in _reasons(market, rows, linked).items()
    ]
    forward, back = [], []
    for (near, far), pairs in zip(market.ends, linked, strict=True):
        forward += histograms_of(sides[near], sides[far], pairs.student, pairs.student_rank)
        back += histograms_of(sides[far], sides[near], pairs.place, pairs.supervisor_rank)
    return Outcome(
        partner_sides=tuple(side.name for side in sides[1:]),
        students=len(students),
        placed=int(np.count_nonzero(students.count(rows[:, 0]))),
        placements=sorted(placements, key=lambda placement: students.numbers[placement.student]),
        histograms=[*forward, *back],
        loads=[row for k in range(1, len(sides)) for row in loads_of(sides[k], sides[k].count(rows[:, k]))],
    )


def _reasons(market: ChainMarket, rows: Ints, linked: list[Pairs]) -> dict[int, str]:
    """Return a reason for each unmatched student that is true of any matching, stable or not."""
    students, chain = market.sides[0], market.kind == "chain"
    nobody = np.zeros(len(students), dtype=np.bool_)
    own = [
        (
            link.places.noun,
            students.count(blocking_pairs(link, pairs).student),
            reasons_for_unmatched(link, pairs, nobody, lottery=ties_go_by_lottery(market.kind, None)),
        )
        for link, pairs, (near, _) in zip(market.links, linked, market.ends, strict=True)
        if near == 0
    ]
    blocks = blocking_chains(market, rows, limit=0).by_student
    pinned = students.count(market.pinned[:, 0])

    def sentence(student: int) -> str:
        if not students.capacity[student]:
            return NO_CAPACITY
        if pinned[student]:
            return "They have a pin that this allocation does not keep."
        if blocks[student]:
            who = "A whole chain of partners would" if chain else "An advisor and a co-advisor would both"
            return f"{who} take them, so this allocation is not stable."
        if silent := [f"no {noun}" for noun, _, why in own if why[student] == NO_CHOICES]:
            return f"They listed {' and '.join(silent)}."
        shut = [(noun, why[student]) for noun, willing, why in own if not willing[student]]
        clauses = [f"{noun} was free for them: {why[0].lower()}{why[1:]}" for noun, why in shut]
        if len(shut) == len(own):
            return f"No {' No '.join(clauses)}"
        if shut:
            willing = "A co-advisor" if shut[0][0] == "advisor" else "An advisor"
            return f"{willing} would take them, but no {clauses[0]}"
        if chain:
            return "Someone on the next side would take them, but no chain could be completed from there."
        return "Every advisor who would take them is incompatible with every co-advisor who would."

    return {
        student: sentence(student) for student in np.flatnonzero(students.count(rows[:, 0]) == 0).tolist()
    }
