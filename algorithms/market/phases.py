"""The two-sided market of each phase of a selection, ties intact (Mordig et al., sections 4.1 to 4.3).

This is the definition of the phases' preferences, so the solvers and the checker both start from it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from algorithms.market.compact import Ints, Market, Rankings, Side
from algorithms.market.errors import MarketError, shown, suggestion
from algorithms.market.fields import overlaps
from algorithms.market.selection import Selection


@dataclass(frozen=True, eq=False)
class PhaseMarket(Market):
    """One phase. A student needs `required` matches, each called a `match_noun`, to stay in."""

    selection: Selection
    phase: str
    quota: int
    required: int
    match_noun: str


def _prescreening(selection: Selection) -> PhaseMarket:
    rules = selection.rules
    shared = overlaps(selection.student_fields, selection.advisor_fields)
    lists = _extended_lists(selection, shared)
    # An evaluator goes by overlap, and among equals prefers those who listed their advisor.
    appeal = 2 * shared
    appeal[selection.listed.student, selection.listed.partner] += 1
    _, rank = tiers(lists.partner, -appeal[lists.student, lists.partner].astype(np.int64))
    return _market(
        selection,
        "prescreening",
        lists,
        Rankings(lists.student, lists.partner, rank, has_ties=True),
        capacity=np.full(len(selection.advisors), selection.evaluator_capacity),
        quota=rules["evaluators_per_student"],
        required=rules["min_evaluators"],
        match_noun="evaluator",
    )


def _interviews(selection: Selection) -> PhaseMarket:
    shared = overlaps(selection.student_fields, selection.advisor_fields)
    scores = selection.acceptable_scores
    return _market(
        selection,
        "interviews",
        _extended_lists(selection, shared),
        _by_score(selection, shared[scores.student, scores.place].astype(np.int64)),
        capacity=selection.assigned_interviews,
        quota=selection.rules["interviews_per_student"],
        required=selection.rules["min_interviews"],
        match_noun="interview",
    )


def _hiring(selection: Selection) -> PhaseMarket:
    listed = selection.listed
    if listed.has_ties:
        at = int(((np.diff(listed.student) == 0) & (np.diff(listed.rank) == 0)).argmax())
        first, second = map(shown, selection.advisors.ids_of(listed.partner[at : at + 2]))
        raise MarketError(
            f"students[{shown(selection.students.ids[listed.student[at]])}].ranking: hiring needs a ranking "
            f"without ties, but {first} and {second} are tied at rank {listed.rank[at]}"
        )
    support = selection.count_scores(selection.scores.score < selection.rules["flagged_score"])
    return _market(
        selection,
        "hiring",
        listed,
        _by_score(selection, support[selection.acceptable_scores.student]),
        capacity=selection.advisors.capacity,
        quota=1,
        required=0,
        match_noun="position",
    )


PHASES: dict[str, Callable[[Selection], PhaseMarket]] = {
    "prescreening": _prescreening,
    "interviews": _interviews,
    "hiring": _hiring,
}


def phase_named(method: object) -> str:
    """Return the phase that a method runs; the first if it is None."""
    if method is None:
        return next(iter(PHASES))
    if not isinstance(method, str) or method not in PHASES:
        raise MarketError(
            f"method: unknown method {shown(method)} for selection markets; {suggestion(method, PHASES)}"
        )
    return method


def tiers(owner: Ints, key: Ints) -> tuple[Ints, Ints]:
    """Rank each owner's entries by key, lowest first and equals tied.

    Return the order that sorts the entries by owner and rank, and each entry's rank.
    """
    if not len(owner):
        return np.arange(0), np.arange(0)
    packed = owner * (int(np.ptp(key)) + 1) + (key - key.min())
    order = np.argsort(packed, kind="stable")
    tier = np.cumsum(np.append(True, np.diff(packed[order]) != 0))
    sizes = np.bincount(owner)
    sizes = sizes[sizes > 0]
    tier -= np.repeat(tier[np.cumsum(sizes) - sizes] - 1, sizes)
    rank = np.empty_like(tier)
    rank[order] = tier
    return order, rank


def _extended_lists(selection: Selection, shared: NDArray[np.int32]) -> Rankings:
    """Return the students' lists of all advisors: those they listed, then the others by overlap."""
    listed = selection.listed
    key = int(listed.rank.max(initial=0)) + 1 + int(shared.max(initial=0)) - shared.astype(np.int64)
    key[listed.student, listed.partner] = listed.rank
    student, advisor = np.divmod(np.arange(key.size), max(1, len(selection.advisors)))
    order, rank = tiers(student, key.ravel())
    return Rankings(student, advisor[order], rank[order], has_ties=True)


def _by_score(selection: Selection, tie_break: Ints) -> Rankings:
    """Return the advisors' lists: acceptable scores, best first, and among equals the highest tie-break."""
    scores = selection.acceptable_scores
    order, rank = tiers(scores.place, scores.score * (int(tie_break.max(initial=0)) + 1) - tie_break)
    return Rankings(scores.student[order], scores.place[order], rank[order], has_ties=True)


def _market(
    selection: Selection,
    phase: str,
    student_rankings: Rankings,
    advisor_rankings: Rankings,
    *,
    capacity: Ints,
    quota: int,
    required: int,
    match_noun: str,
) -> PhaseMarket:
    advisors: Side = replace(selection.advisors, capacity=capacity)
    return PhaseMarket(
        kind="selection",
        students=replace(selection.students, capacity=np.full(len(selection.students), quota)),
        places=advisors,
        supervisors=advisors,
        supervisor_of=np.arange(len(advisors)),
        student_rankings=student_rankings,
        supervisor_rankings=advisor_rankings,
        conflicts=selection.conflicts,
        pinned=selection.pinned,
        selection=selection,
        phase=phase,
        quota=quota,
        required=required,
        match_noun=match_noun,
    )
