"""The blocking tuples of an affiliate market (Knittel, Dooley and Dickerson, Proposition 2).

The student gains exactly when they like the employer and give up nothing that they like. What the
employer gains is a sum of three parts, each of which is maximised once and not once for every tuple:

- the worth of the new student, less λ if that is its own graduate leaving an endorsed place;
- its best *release*: a free seat, or a student dropped, who may move on to an endorsed free seat;
- λ more if the seat that the new student leaves goes to one of its graduates, endorsed there: a *referral*.

Any other follow-up pair is worth nothing to the employer, so a tuple blocks as well without it.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from algorithms.market import NO_PAIRS
from algorithms.market.affiliates import NOBODY, AffiliateMarket, Ticks
from algorithms.market.compact import Flags, Ints, Matching

# Worth is counted in twelfths of a wanted student.
WHOLE = 12
IMPOSSIBLE = -100 * WHOLE


@dataclass(frozen=True, eq=False)
class Moves:
    """Ways for employers to make room: the gain, who is dropped, where they go, who takes the seat left."""

    gain: Ints
    dropped: Ints
    destination: Ints
    successor: Ints

    def select(self, which: Ints | Flags) -> "Moves":
        return Moves(*(column[which] for column in vars(self).values()))

    def put(self, where: Ints | Flags, other: "Moves") -> None:
        for name, column in vars(self).items():
            column[where] = getattr(other, name)


def blocking_tuples(market: AffiliateMarket, matches: Matching, *, honour_pins: bool = True) -> Ints:
    """Return one blocking tuple for each pair that is the (a, e) of any, as rows (a, e, a', e', a'', e'').

    The matches must be distinct. The cost is near-linear in the ticks, times the largest number of
    employers that one student holds without liking them.
    """
    search = _Search(market, matches, market.pinned if honour_pins else NO_PAIRS)
    return np.concatenate([search.among(block) for block in market.likes.blocks()])


def _twelfths(weight: Fraction) -> int:
    """Return a λ in twelfths under which exactly the same tuples block.

    A gain is x + λy with whole x from -1 to 1 and y from -2 to 3, so its sign changes only at these points.
    """
    for point, just_below in ((0, 0), (4, 2), (6, 5), (12, 9)):
        if weight * WHOLE <= point:
            return point if weight * WHOLE == point else just_below
    raise ValueError("the weight is above 1")


class _Search:
    def __init__(self, market: AffiliateMarket, matches: Matching, pins: Matching) -> None:
        self.market = market
        self.weight = _twelfths(market.weight)
        students, employers = market.students, market.employers
        self.held = market.ticks_of(matches.select(~matches.among(pins))).pairs()
        seated = self.held + pins
        self.student_free = students.count(seated.student) < students.capacity
        self.employer_free = employers.count(seated.place) < employers.capacity
        self.barred = market.ticks_of(seated + market.conflicts)

        self.unliked = self.held.select(~market.likes.has(self.held))
        self.unliked_count = students.count(self.unliked.student)
        self.unliked_start = np.cumsum(self.unliked_count) - self.unliked_count

        referrals = self._referrals()
        self.releases, self.best_release = self._releases(referrals)
        self.exchange_keys, self.exchanges = self._exchanges(referrals)

    def among(self, likes: Ticks) -> Ints:
        """Return a tuple for each of these liked pairs that blocks."""
        pairs = likes.pairs()
        pairs = pairs.select(self.student_free[pairs.student] | (self.unliked_count[pairs.student] > 0))
        pairs = pairs.select(~self.barred.has(pairs))
        worth = self._worth(pairs)
        moves = self.releases.select(self.best_release[pairs.place])
        left = np.full(len(pairs), NOBODY)
        blocks = self.student_free[pairs.student] & (worth + moves.gain > 0)

        # The other pairs try giving up each employer that the student holds without liking.
        trying = np.flatnonzero(~blocks & (worth + moves.gain + self.weight > 0))
        for nth in range(int(self.unliked_count.max(initial=0))):
            trying = trying[~blocks[trying] & (self.unliked_count[pairs.student[trying]] > nth)]
            if not len(trying):
                break
            employer = pairs.place[trying]
            leaving = self.unliked.select(self.unliked_start[pairs.student[trying]] + nth)
            move = self._best_move(employer, leaving.place)
            missed = (self.market.home[leaving.student] == employer) & self.market.endorsed.has(leaving)
            gains = worth[trying] + move.gain - self.weight * missed > 0
            found = trying[gains]
            blocks[found], left[found] = True, leaving.place[gains]
            moves.put(found, move.select(gains))

        columns = (pairs.student, pairs.place, moves.dropped, left, moves.successor, moves.destination)
        return np.column_stack([column[blocks] for column in columns])

    def _worth(self, pairs: Matching) -> Ints:
        """Return what each pair adds to its own employer's value."""
        worth: Ints = WHOLE * self.market.wants.has(pairs).astype(np.int64)
        own = np.flatnonzero(self.market.home[pairs.student] == pairs.place)
        worth[own] += self.weight * self.market.endorsed.has(pairs.select(own))
        return worth

    def _referrals(self) -> Matching:
        """Return the follow-up pairs that both ends would form and that please the student's home.

        Only a free seat, or one that a student would give up, can take one.
        """
        market = self.market
        may_open = self.employer_free | (market.employers.count(self.unliked.place) > 0)
        found = []
        for block in market.endorsed.blocks():
            block = block.select(may_open[block.cells % block.width])
            pairs = block.pairs()
            home = market.home[pairs.student]
            possible = (home != NOBODY) & (home != pairs.place) & ~self.barred.has(pairs)
            found.append(block.cells[possible & market.likes.has(pairs) & market.wants.has(pairs)])
        return Ticks(np.concatenate(found), market.endorsed.width).pairs()

    def _releases(self, referrals: Matching) -> tuple[Moves, Ints]:
        """Return every employer's releases, best first, and where each employer's begin."""
        market, held = self.market, self.held
        onward = referrals.select(self.employer_free[referrals.place])
        onward = onward.select(self._held_at_home(onward.student))
        # Two destinations each are enough, since a tuple rules out at most one.
        early = np.ones(len(onward), dtype=np.bool_)
        early[2:] = onward.student[2:] != onward.student[:-2]
        onward = onward.select(early)
        at_home = Matching(onward.student, market.home[onward.student])

        everyone = np.arange(len(market.employers))
        employer = np.concatenate([everyone, held.place, at_home.place])
        gain = np.concatenate(
            [
                np.where(self.employer_free, 0, IMPOSSIBLE),
                -self._worth(held),
                self.weight - self._worth(at_home),
            ]
        )
        dropped = np.concatenate([np.full(len(everyone), NOBODY), held.student, onward.student])
        destination = np.concatenate([np.full(len(everyone) + len(held), NOBODY), onward.place])
        order = np.lexsort((-gain, employer))
        releases = Moves(gain, dropped, destination, np.full(len(gain), NOBODY)).select(order)
        return releases, np.searchsorted(employer[order], everyone)

    def _held_at_home(self, students: Ints) -> Flags:
        held = self.held
        at_home = held.student[self.market.home[held.student] == held.place]
        found: Flags = (self.market.students.count(at_home) > 0)[students]
        return found

    def _exchanges(self, referrals: Matching) -> tuple[Ints, Moves]:
        """Return the best move that uses a referral, for each employer and each employer left behind."""
        market = self.market
        referrals = referrals.select((market.employers.count(self.unliked.place) > 0)[referrals.place])

        # The graduate is the one dropped, and pairs up with the employer left behind.
        swapped = referrals.select(self._held_at_home(referrals.student))
        loss = self._worth(Matching(swapped.student, market.home[swapped.student]))

        # Or the graduate has a free seat, and the release must involve neither end of the referral.
        added = referrals.select(self.student_free[referrals.student])
        choice = self.best_release[market.home[added.student]]
        clashing = np.arange(len(added))
        while len(clashing):
            release = self.releases.select(choice[clashing])
            clashing = clashing[
                (release.dropped == added.student[clashing]) | (release.destination == added.place[clashing])
            ]
            choice[clashing] += 1
        release = self.releases.select(choice)

        both = swapped + added
        moves = Moves(
            self.weight + np.append(-loss, release.gain),
            np.append(swapped.student, release.dropped),
            np.append(swapped.place, release.destination),
            both.student,
        )
        keys = market.home[both.student] * len(market.employers) + both.place
        order = np.lexsort((-moves.gain, keys))
        keys, first = np.unique(keys[order], return_index=True)
        return keys, moves.select(order[first])

    def _best_move(self, employer: Ints, left: Ints) -> Moves:
        move = self.releases.select(self.best_release[employer])
        if len(self.exchange_keys):
            keys = employer * len(self.market.employers) + left
            found = np.searchsorted(self.exchange_keys, keys).clip(max=len(self.exchange_keys) - 1)
            better = (self.exchange_keys[found] == keys) & (self.exchanges.gain[found] > move.gain)
            move.put(better, self.exchanges.select(found[better]))
        # A dropped student who goes to the employer left behind is that employer's new student.
        paired_up = move.destination == left
        move.successor[paired_up] = move.dropped[paired_up]
        return move
