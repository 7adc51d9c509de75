"""Deductions that hold in every stable matching, made before the search so that it has less to do.

A supervisor is *sure* for a student if too few better students can still be theirs to fill their seats.
The student then gets nothing that a sure supervisor would improve on. A student *claims* a supervisor if,
whatever they can still get, they either have that supervisor or would block with them. A supervisor with
as many claims as seats is full, and of nobody worse. Each kind of deduction feeds the other.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from algorithms.market import Flags, Ints
from algorithms.multi_sided.candidates import Candidate, Candidates


def pruned(candidates: Candidates, must_stop: Callable[[], bool]) -> Candidates:
    """Return smaller lists with the same stable matchings. Ranks must be strict."""
    students = candidates.students
    choices = np.array([choice for each in students for choice in each.advisors + each.coadvisors])
    lengths = [len(each.advisors) + len(each.coadvisors) for each in students]
    owner, starts = np.repeat(np.arange(len(students)), lengths), np.append(0, np.cumsum(lengths))
    supervisor = choices[:, 0]
    order = np.lexsort((choices[:, 2], supervisor))
    list_start = np.searchsorted(supervisor[order], supervisor[order])
    seats = np.array(candidates.seats)[supervisor]

    def has_room_after(better: Flags) -> Flags:
        """Return for each pair whether its supervisor has more seats than flagged students above it."""
        running: Ints = np.cumsum(better[order]) - better[order]
        above: Ints = np.empty_like(running)
        above[order] = running - running[list_start]
        room: Flags = above < seats
        return room

    grids = [np.array(each.suits)[:, each.group_of] for each in students]
    possible, within = np.ones((2, len(choices)), dtype=np.bool_)
    sure, claims = np.zeros((2, len(choices)), dtype=np.bool_)
    placed = [False] * len(students)
    changed = list(range(len(students)))
    while changed and not must_stop():
        for number in changed:
            own = slice(starts[number], starts[number + 1])
            possible[own], claimed, placed[number] = _deduce(grids[number], sure[own], within[own])
            claims[own] |= claimed
        now_sure, now_within = has_room_after(possible), has_room_after(claims)
        changed = np.unique(owner[(now_sure != sure) | (now_within != within)]).tolist()
        sure, within = now_sure, now_within

    shorter = (
        _shortened(each, within[start:end], possible[start:end], placed=must)
        for each, start, end, must in zip(students, starts, starts[1:], placed, strict=False)
    )
    return replace(
        candidates,
        students=[each for each in shorter if each.must_be_placed or (each.advisors and each.coadvisors)],
        must_be_full=tuple(dict.fromkeys(supervisor[~within].tolist())),
    )


def _deduce(suits: Flags, sure: Flags, within: Flags) -> tuple[Flags, Flags, bool]:
    """Return which choices one student can still get, which they claim, and whether they must be placed.

    The grids have a row for each of their advisors and a column for each of their co-advisors.
    """
    rows = len(suits)
    sure_row, sure_column = sure[:rows, None], sure[rows:]
    better_row, better_column = _above(suits & sure_row), _above((suits & sure_column).T).T
    beaten = better_row | better_column | _above(better_column & sure_row)
    live = suits & ~beaten & within[:rows, None] & within[rows:]
    placed = bool((suits & sure_row & sure_column).any())

    def claimed(live: Flags, would_block: Flags, blocks_if_unplaced: Flags) -> Flags:
        content_with_worse = (_above(live[::-1])[::-1] & ~would_block).any(axis=1)
        found = ~_above(live).any(axis=1) & ~content_with_worse & (placed | blocks_if_unplaced.any(axis=1))
        return np.asarray(found)

    claims = np.append(
        claimed(live, suits | better_column, suits & sure_column),
        claimed(live.T, (suits | better_row).T, (suits & sure_row).T),
    )
    return np.append(live.any(axis=1), live.any(axis=0)), claims, placed


def _above(grid: Flags) -> Flags:
    """Return where some earlier row of the same column is true."""
    found = np.zeros_like(grid)
    found[1:] = np.logical_or.accumulate(grid[:-1], axis=0)
    return found


def _shortened(student: Candidate, within: Flags, possible: Flags, *, placed: bool) -> Candidate:
    """Keep the choices that could be matched or could block."""
    kept = []
    for side in (slice(len(student.advisors)), slice(len(student.advisors), None)):
        could_improve = np.logical_or.accumulate(possible[side][::-1])[::-1] | (not placed)
        kept.append(np.flatnonzero(within[side] & could_improve).tolist())
    rows, columns = kept
    groups = sorted({student.group_of[j] for j in columns})
    return Candidate(
        student.student,
        [student.advisors[i] for i in rows],
        [student.coadvisors[j] for j in columns],
        [groups.index(student.group_of[j]) for j in columns],
        [[student.suits[i][group] for group in groups] for i in rows],
        must_be_placed=placed,
    )
