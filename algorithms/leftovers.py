"""An optional last step: seats that are still free go to students who have none."""

import heapq
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from algorithms.lottery import personal_numbers
from algorithms.market import UNLISTED, Market, Matching
from algorithms.method import Option

LEFTOVERS = Option(
    name="leftovers",
    title="Then give out the leftover seats",
    help="First to students who sent no ranking, then to the unplaced. Nobody is moved for it.",
    type="flag",
    default=False,
)


def leftover_seats(market: Market, matches: Matching, seed: int) -> Matching:
    """Seat the unmatched in turn, each at the free place that lacks most and does not refuse them.

    A place lacks most if it is below its minimum, and then if its supervisor is furthest below their target.
    """
    places, supervisors = market.places, market.supervisors
    load = places.count(matches.place)
    supervised = supervisors.count(market.supervisor_of[matches.place])
    target = supervisors.capacity if supervisors.target is None else supervisors.target
    tickets = personal_numbers(places.ids, "leftover place", seed).tolist()

    def need(place: int) -> tuple[bool, int, int, int]:
        supervisor = market.supervisor_of[place]
        is_short = (
            load[place] < places.minimum[place] or supervised[supervisor] < supervisors.minimum[supervisor]
        )
        return not is_short, int(supervised[supervisor] - target[supervisor]), tickets[place], place

    def has_room(place: int) -> bool:
        supervisor = market.supervisor_of[place]
        return bool(
            load[place] < places.capacity[place] and supervised[supervisor] < supervisors.capacity[supervisor]
        )

    # One student would open a closed place below its minimum.
    stays_closed = places.closed(load) & (places.minimum > 1)
    queue = sorted(need(place) for place in np.flatnonzero(~stays_closed).tolist())
    refusals, seated = _Refusals(market), []
    for student in _in_turn(market, matches, seed):
        passed = []
        while queue:
            entry = heapq.heappop(queue)
            place = entry[-1]
            if not has_room(place):
                continue
            # Needs only ever shrink, so an entry that is out of date belongs further back.
            if entry != need(place):
                heapq.heappush(queue, need(place))
                continue
            passed.append(entry)
            if not refusals.bar(student, place):
                seated.append((student, place))
                load[place] += 1
                supervised[market.supervisor_of[place]] += 1
                break
        for entry in passed:
            heapq.heappush(queue, entry)
    return Matching(*np.array(seated, dtype=np.int64).reshape(-1, 2).T)


def _in_turn(market: Market, matches: Matching, seed: int) -> Iterator[int]:
    students = market.students
    has_ranked = students.count(market.student_rankings.student) > 0
    order = np.lexsort((personal_numbers(students.ids, "leftover student", seed), has_ranked))
    is_waiting = (students.count(matches.student) == 0) & (students.capacity > 0)
    yield from order[is_waiting[order]].tolist()


class _Refusals:
    """Supervisors rank only their applicants, so they refuse just those who applied and were left out."""

    def __init__(self, market: Market) -> None:
        self.supervisor_of = market.supervisor_of.tolist()
        self.conflicts = set(
            zip(market.conflicts.student.tolist(), market.conflicts.place.tolist(), strict=True)
        )
        refused = market.choices.select(market.choices.supervisor_rank == UNLISTED)
        self.refusers: dict[int, set[int]] = defaultdict(set)
        for student, supervisor in zip(refused.student.tolist(), refused.supervisor.tolist(), strict=True):
            self.refusers[student].add(supervisor)

    def bar(self, student: int, place: int) -> bool:
        return (student, place) in self.conflicts or self.supervisor_of[place] in self.refusers[student]
