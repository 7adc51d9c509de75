"""The cut-off algorithm, MWPDA (Mandal and Roy, section 3.2), for advisors of any capacity."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from algorithms.fair.lists import Lists
from algorithms.fair.order import START
from algorithms.fair.rotations import Lattice
from algorithms.market import UNLISTED, Flags, Ints, MarketError, Side, is_whole, shown


def read_cutoffs(given: Mapping[Any, Any] | None, students: Side) -> Ints:
    """Return each student's cut-off. One who has none offers their whole list."""
    cutoffs = np.full(len(students), UNLISTED)
    for student, rank in (given or {}).items():
        if student not in students.numbers:
            raise MarketError(f"cutoffs: unknown student {shown(student)}")
        if not (is_whole(rank) or (isinstance(rank, float) and rank.is_integer())) or rank < 1:
            raise MarketError(
                f"cutoffs[{shown(student)}]: must be a whole number, 1 or more, not {shown(rank)}"
            )
        cutoffs[students.numbers[student]] = min(int(rank), UNLISTED)
    return cutoffs


def with_cutoffs(lists: Lists, cutoffs: Ints) -> Ints:
    """Return the numbers of the matched pairs.

    Students offer themselves down to their cut-off, and supervisors propose among the offers. A student
    left without a place offers the rest of their list instead, and the supervisors start again.
    """
    students, advisors = lists.market.students, lists.market.places
    numbers, moved = np.arange(len(lists.pairs)), np.zeros(len(students), dtype=np.bool_)
    while True:
        pairs = lists.pairs
        beyond = pairs.student_rank > cutoffs[pairs.student]
        offered = beyond == moved[pairs.student]
        matched = np.flatnonzero(offered)[lists.select(offered).supervisors_best()]
        moving = ~moved & (students.count(pairs.student[matched]) == 0)
        if not (moving[pairs.student] & beyond).any():
            return numbers[matched]
        moved |= moving
        # Supervisors only gain from stage to stage, so one who is full never again goes further down.
        full = advisors.count(pairs.place[matched]) == lists.seats.places
        worst = advisors.worst(pairs.place[matched], pairs.supervisor_rank[matched])
        kept = pairs.supervisor_rank <= np.where(full, worst, UNLISTED)[pairs.place]
        kept &= beyond | ~moved[pairs.student]
        lists, numbers = lists.select(kept), numbers[kept]


def no_worse_than(lists: Lists, lattice: Lattice, matched: Ints) -> Flags:
    """Return the supervisors' best set in which no student falls below a matching, unless they must."""
    limit = lists.market.students.worst(lists.pairs.student[matched], matched)
    lacking = lattice.enters[lattice.numbers > limit[lattice.pairs.student]]
    return lattice.order.greatest(np.unique(lacking[lacking != START]).tolist())
