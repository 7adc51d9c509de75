"""Breaking ties by a fair, seeded lottery.

Everyone who ranks holds a separate draw. A ticket depends only on the seed, the ranker's id and the id
being ranked, through BLAKE2b and 64-bit integer arithmetic. So it is the same on every machine and in
every order of the document, and does not change when other people join or leave.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import blake2b

import numpy as np
from numpy.typing import NDArray

from algorithms.market import Ints, Market, Pairs

Tickets = NDArray[np.uint64]


@dataclass(frozen=True, eq=False)
class StrictPairs:
    """Pairs with every tie broken. They lie student by student, each student's best first.

    `by_supervisor` lists their numbers supervisor by supervisor, each supervisor's best first. Where a
    student chose several of one lecturer's projects, those pairs follow each other in the student's order.
    """

    pairs: Pairs
    by_supervisor: Ints
    notes: tuple[str, ...]


def break_ties(market: Market, pairs: Pairs, seed: int) -> StrictPairs:
    """Break the ties among pairs that are in the order of `market.acceptable`."""
    student_ties, supervisor_ties = market.student_rankings.has_ties, market.supervisor_rankings.has_ties
    if not student_ties and not supervisor_ties:
        return StrictPairs(pairs, strict_order(pairs.supervisor, pairs.supervisor_rank), ())

    students = personal_numbers(market.students.ids, "student", seed)
    places = personal_numbers(market.places.ids, "place", seed) if student_ties else None
    if places is not None:
        drawn = tickets(students[pairs.student], places[pairs.place])
        pairs = pairs.select(strict_order(pairs.student, pairs.student_rank, drawn))
    if supervisor_ties:
        supervisors = personal_numbers(market.supervisors.ids, "supervisor", seed)
        drawn = tickets(supervisors[pairs.supervisor], students[pairs.student])
        by_supervisor = strict_order(pairs.supervisor, pairs.supervisor_rank, drawn)
    else:
        by_supervisor = strict_order(pairs.supervisor, pairs.supervisor_rank)

    if not _any_tie(pairs, by_supervisor):
        return StrictPairs(pairs, by_supervisor, ())
    note = (
        f"Ties were broken by lottery, with seed {seed}. The result is the best for the method's side "
        "under this draw only; another seed may place other students, or more or fewer of them."
    )
    return StrictPairs(pairs, by_supervisor, (note,))


def personal_numbers(ids: Sequence[str], role: str, seed: int) -> Tickets:
    """Return a 64-bit hash of each id. The role keeps apart equal ids on different sides."""
    fresh = blake2b(f"{seed}:{role}:".encode(), digest_size=8).copy
    digests = []
    for name in ids:
        state = fresh()
        state.update(name.encode("utf-8", "surrogatepass"))
        digests.append(state.digest())
    return np.frombuffer(b"".join(digests), dtype="<u8").astype(np.uint64)


def tickets(ranker: Tickets, ranked: Tickets) -> Tickets:
    """Return each pair's ticket, from its two personal numbers. The lowest ticket wins a tie."""
    # SplitMix64's finaliser. It is one-to-one, so tickets in one draw differ as the personal numbers do.
    mixed = ranker + ranked
    mixed ^= mixed >> np.uint64(30)
    mixed *= np.uint64(0xBF58476D1CE4E5B9)
    mixed ^= mixed >> np.uint64(27)
    mixed *= np.uint64(0x94D049BB133111EB)
    mixed ^= mixed >> np.uint64(31)
    return mixed


def strict_order(ranker: Ints, rank: Ints, drawn: Tickets | None = None) -> Ints:
    """Return the order that sorts by ranker, then rank, then ticket, then present position.

    This is `np.lexsort((drawn, rank, ranker))`, several times faster: one sort on a key that packs in as
    much of the ticket as fits, and a full comparison only among equal keys.
    """
    if not len(ranker):
        return np.arange(0)
    key = ranker * (int(rank.max()) + 1) + rank
    if drawn is not None:
        spare = 62 - int(key.max()).bit_length()
        key = (key << spare) | (drawn >> np.uint64(64 - spare)).view(np.int64)
    order = np.argsort(key)
    in_order = key[order]
    same = in_order[1:] == in_order[:-1]
    if same.any():
        unsettled = np.flatnonzero(np.append(same, False) | np.append(False, same))
        equals = order[unsettled]
        columns = (equals, key[equals]) if drawn is None else (equals, drawn[equals], key[equals])
        order[unsettled] = equals[np.lexsort(columns)]
    return order


def _any_tie(pairs: Pairs, by_supervisor: Ints) -> bool:
    """Return whether a tie is left among the pairs, once unacceptable listings are gone."""
    if ((np.diff(pairs.student) == 0) & (np.diff(pairs.student_rank) == 0)).any():
        return True
    listed = pairs.select(by_supervisor)
    same_tier = (np.diff(listed.supervisor) == 0) & (np.diff(listed.supervisor_rank) == 0)
    return bool((same_tier & (np.diff(listed.student) != 0)).any())
