"""Every stable matching at once, as rotations and their order. Near-linear in the number of pairs.

In a rotation, each advisor of a cycle gives up their worst student, who moves down their own list to the
first advisor that would take them: the next of the cycle. That needs no copy of an advisor for each
seat, and holds for students with several seats too.
"""

from dataclasses import dataclass

import numpy as np

from algorithms.fair.lists import Lists
from algorithms.fair.order import START, Order
from algorithms.market import Flags, Ints, Pairs


@dataclass(frozen=True, eq=False)
class Lattice:
    """The pairs that are in some stable matching, each with the nodes that make it and that end it."""

    order: Order
    pairs: Pairs
    numbers: Ints  # Of the pairs, in the lists.
    enters: Ints
    leaves: Ints

    def held(self, chosen: Flags) -> Flags:
        """Return which pairs are in the matching that a closed set stands for."""
        return chosen[self.enters] & ~chosen[self.leaves]

    def changes(self, value: Ints) -> Ints:
        """Return what each node adds to the sum of a value over the matched pairs."""
        change = np.zeros(self.order.size, dtype=np.int64)
        np.add.at(change, self.enters, value)
        np.subtract.at(change, self.leaves, value)
        return change

    def within(self, order: Order) -> "Lattice":
        """Return the stable matchings that are left by an order narrowed from this one's."""
        enters, leaves = order.node_of[self.enters], order.node_of[self.leaves]
        left = enters != leaves
        afresh = Order(order.size, order.later, order.earlier, np.arange(order.size))
        return Lattice(afresh, self.pairs.select(left), self.numbers[left], enters[left], leaves[left])


def find_lattice(lists: Lists) -> Lattice:
    """Find the rotations. Their numbers depend on the ids, and not on the order of the document."""
    pairs, by_supervisor = lists.pairs, lists.by_supervisor
    position = np.empty(len(pairs), dtype=np.int64)
    position[by_supervisor] = np.arange(len(pairs))
    enters, leaves, count = _rotate(lists, position)
    stable = np.flatnonzero(enters >= 0)
    ended = by_supervisor[leaves[by_supervisor] >= 0]

    # A student's new partners come in the order of their list, and an advisor's old ones go worst first.
    same_student = np.flatnonzero(np.diff(pairs.student[stable]) == 0)
    same_advisor = np.flatnonzero(np.diff(pairs.place[ended]) == 0)
    later = [enters[stable[same_student + 1]], leaves[ended[same_advisor]]]
    earlier = [enters[stable[same_student]], leaves[ended[same_advisor + 1]]]
    if count:
        # A student can pass over an advisor only once that advisor holds nobody worse.
        passed = np.flatnonzero(enters[: stable[-1]] < 0)
        onto = stable[np.searchsorted(stable, passed)]
        moving = (pairs.student[onto] == pairs.student[passed]) & (enters[onto] != START)
        passed, onto = passed[moving], onto[moving]
        worse = ended[np.searchsorted(position[ended], position[passed]).clip(max=len(ended) - 1)]
        waits = (pairs.place[worse] == pairs.place[passed]) & (position[worse] > position[passed])
        later.append(enters[onto[waits]])
        earlier.append(leaves[worse[waits]])

    order = Order.of(count + 2, np.concatenate(later), np.concatenate(earlier))
    leaves[leaves < 0] = order.end
    return Lattice(order, pairs.select(stable), stable, enters[stable], leaves[stable])


def _rotate(lists: Lists, position: Ints) -> tuple[Ints, Ints, int]:
    """Go from the students' best matching to the supervisors'. Return each pair's two rotations, or -1."""
    pairs, advisors = lists.pairs, lists.market.places
    first, last = lists.students_best(), lists.supervisors_best()
    entering, leaving = np.full(len(pairs), -1), np.full(len(pairs), -1)
    entering[first] = START
    held = bytearray(len(pairs))
    np.frombuffer(held, dtype=np.bool_)[position[first]] = True
    # Those who are never matched stay in the lists. No student passes an advisor with a free seat, as
    # none goes beyond their partner in the supervisors' best.
    worst: list[int] = advisors.worst(pairs.place[first], position[first]).tolist()
    final: list[int] = advisors.worst(pairs.place[last], position[last]).tolist()
    trying: list[int] = (lists.market.students.worst(pairs.student[first], first) + 1).tolist()
    student_at, pair_at = pairs.student[lists.by_supervisor].data, lists.by_supervisor.data
    advisor_of, position_of = np.ascontiguousarray(pairs.place).data, position.data
    enters, leaves = entering.data, leaving.data

    count, depth = 0, [-1] * len(advisors)
    for start in sorted(range(len(advisors)), key=advisors.ids.__getitem__):
        path: list[int] = []
        while path or worst[start] != final[start]:
            if not path:
                path.append(start)
                depth[start] = 0
            student = student_at[worst[path[-1]]]
            pair = trying[student]
            while position_of[pair] > worst[advisor_of[pair]]:
                pair += 1
            trying[student], advisor = pair, advisor_of[pair]
            if depth[advisor] < 0:
                depth[advisor] = len(path)
                path.append(advisor)
                continue
            count += 1
            cycle = path[depth[advisor] :]
            del path[depth[advisor] :]
            for advisor in cycle:
                student = student_at[worst[advisor]]
                pair = trying[student]
                enters[pair] = leaves[pair_at[worst[advisor]]] = count
                held[position_of[pair]] = True
                trying[student] = pair + 1
            for advisor in cycle:
                worst[advisor], depth[advisor] = held.rfind(True, 0, worst[advisor]), -1
    return entering, leaving, count
