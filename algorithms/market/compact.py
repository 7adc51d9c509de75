"""The compact form of a market: people are numbers, in document order, and rankings are flat arrays.

A *place* is what a student ranks and is matched to: an advisor or a project. A *supervisor* is who
ranks the students: the advisor again, or the project's lecturer.
"""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# The rank of someone who is not on a list: worse than every real rank.
UNLISTED = 2**31 - 1


def pair_codes(student: Ints, partner: Ints) -> Ints:
    """Return one number for each pair, so that pairs can be sorted and searched."""
    return (student << 32) | partner


def found_in(ordered: Ints, wanted: Ints) -> Flags:
    """Return which of the wanted numbers are in a sorted array."""
    if not len(ordered):
        return np.zeros(wanted.shape, dtype=np.bool_)
    found: Flags = ordered.take(np.searchsorted(ordered, wanted), mode="clip") == wanted
    return found


def grouped(owners: int, owner: Ints, member: Ints) -> list[list[int]]:
    """Return a list of members for each owner, in the order given."""
    members: list[int] = member[np.argsort(owner, kind="stable")].tolist()
    ends = np.cumsum(np.bincount(owner, minlength=owners)).tolist()
    return [members[start:end] for start, end in pairwise([0, *ends])]


@dataclass(frozen=True, eq=False)
class Side:
    """The students, advisors, projects or lecturers of a market. Arrays hold one entry for each."""

    name: str
    ids: list[str]
    numbers: dict[str, int]
    capacity: Ints
    minimum: Ints
    closable: Flags
    target: Ints | None = None

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def noun(self) -> str:
        return self.name.removesuffix("s")

    def ids_of(self, numbers: Ints) -> list[str]:
        return list(map(self.ids.__getitem__, numbers.tolist()))

    def count(self, numbers: Ints) -> Ints:
        """Return how often each member occurs among the numbers."""
        return np.bincount(numbers, minlength=len(self))

    def worst(self, numbers: Ints, rank: Ints) -> Ints:
        """Return the worst of the ranks that go with each member, or 0, which nobody beats, for none."""
        worst = np.zeros(len(self), dtype=np.int64)
        np.maximum.at(worst, numbers, rank)
        return worst

    def closed(self, load: Ints) -> Flags:
        """Return which members stay empty instead of reaching their minimum, as they are allowed to."""
        closed: Flags = self.closable & (self.minimum > 0) & (load == 0)
        return closed


@dataclass(frozen=True, eq=False)
class Rankings:
    """All the listings that one side made, in document order. Each joins a student and a partner."""

    student: Ints
    partner: Ints
    rank: Ints
    has_ties: bool
    # One flag for each partner, in the supervisors' rankings: every student has rank 1 there.
    indifferent: Flags | None = None

    @cached_property
    def _sorted(self) -> tuple[Ints, Ints]:
        codes = pair_codes(self.student, self.partner)
        order = np.argsort(codes)
        return codes[order], order

    def has_repeats(self) -> bool:
        codes, _ = self._sorted
        return bool((codes[1:] == codes[:-1]).any())

    def find(self, student: Ints, partner: Ints) -> Ints:
        """Return the number of each pair's listing, or -1. Fastest when the pairs are in student order."""
        codes, order = self._sorted
        if not len(codes):
            return np.full(len(student), -1)
        wanted = pair_codes(student, partner)
        found = np.searchsorted(codes, wanted).clip(max=len(codes) - 1)
        return np.where(codes[found] == wanted, order[found], -1)

    def rank_of(self, student: Ints, partner: Ints) -> Ints:
        """Return the rank that this side gave to each pair, or UNLISTED."""
        return self.rank_at(self.find(student, partner), partner)

    def rank_at(self, listing: Ints, partner: Ints) -> Ints:
        """The same, for pairs whose listings have been found already."""
        rank: Ints = np.append(self.rank, UNLISTED)[listing]
        if self.indifferent is not None and self.indifferent.any():
            rank[self.indifferent[partner]] = 1
        return rank


@dataclass(frozen=True, eq=False)
class Matching:
    """Any set of (student, place) pairs."""

    student: Ints
    place: Ints

    def __len__(self) -> int:
        return len(self.student)

    def __add__(self, other: "Matching") -> "Matching":
        return Matching(np.append(self.student, other.student), np.append(self.place, other.place))

    def select(self, which: Ints | Flags) -> Self:
        return type(self)(**{name: column[which] for name, column in vars(self).items()})

    def known(self) -> Self:
        """Return the pairs in which neither end is -1, the number of an unknown id."""
        return self.select((self.student >= 0) & (self.place >= 0))

    def among(self, other: "Matching") -> Flags:
        """Return which of these pairs are also in the other set."""
        if not len(other):
            return np.zeros(len(self), dtype=np.bool_)
        return found_in(np.sort(pair_codes(other.student, other.place)), pair_codes(self.student, self.place))

    def repeats(self) -> Flags:
        """Return which pairs have already occurred earlier."""
        repeated = np.ones(len(self), dtype=np.bool_)
        repeated[np.unique(pair_codes(self.student, self.place), return_index=True)[1]] = False
        return repeated


@dataclass(frozen=True, eq=False)
class Pairs(Matching):
    """Pairs with their supervisors, and the rank that each end gave the other (or UNLISTED)."""

    supervisor: Ints
    student_rank: Ints
    supervisor_rank: Ints

    def best_first(self) -> Self:
        """Return the pairs in the students' order, and each student's by their rank."""
        return self.select(np.argsort((self.student << 32) | self.student_rank, kind="stable"))


NO_PAIRS = Matching(np.arange(0), np.arange(0))


@dataclass(frozen=True, eq=False)
class Market:
    """A two-sided or project market. In a two-sided one, `places` is `supervisors`."""

    kind: str
    students: Side
    places: Side
    supervisors: Side
    supervisor_of: Ints
    student_rankings: Rankings
    supervisor_rankings: Rankings
    conflicts: Matching
    pinned: Matching
    require: Matching = field(default=NO_PAIRS, kw_only=True)
    avoid: Matching = field(default=NO_PAIRS, kw_only=True)

    @property
    def has_conditions(self) -> bool:
        return bool(len(self.require) or len(self.avoid))

    @property
    def has_lecturers(self) -> bool:
        return self.places is not self.supervisors

    @cached_property
    def replies(self) -> Ints:
        """For each listing by a student, the number of the supervisor's listing that returns it, or -1."""
        listed = self.student_rankings
        return self.supervisor_rankings.find(listed.student, self.supervisor_of[listed.partner])

    @cached_property
    def choices(self) -> Pairs:
        """Every listing by a student, returned or not, in the students' order and best first."""
        listed = self.student_rankings
        supervisor = self.supervisor_of[listed.partner]
        returned = self.supervisor_rankings.rank_at(self.replies, supervisor)
        return Pairs(listed.student, listed.partner, supervisor, listed.rank, returned)

    @cached_property
    def acceptable(self) -> Pairs:
        """The choices that are returned and are not conflicts, in the same order."""
        keep = (self.choices.supervisor_rank != UNLISTED) & ~self.choices.among(self.conflicts)
        return self.choices if keep.all() else self.choices.select(keep)

    def ranked(self, pairs: Matching) -> Pairs:
        supervisor = self.supervisor_of[pairs.place]
        return Pairs(
            pairs.student,
            pairs.place,
            supervisor,
            self.student_rankings.rank_of(pairs.student, pairs.place),
            self.supervisor_rankings.rank_of(pairs.student, supervisor),
        )

    def ids_of(self, pairs: Matching) -> list[list[str]]:
        students, places = self.students.ids_of(pairs.student), self.places.ids_of(pairs.place)
        return [[student, place] for student, place in zip(students, places, strict=True)]

    def loads(self, pairs: Matching) -> list[tuple[Side, Ints]]:
        """Return each side, students first, with the number of pairs that each of its members is in."""
        ends = [(self.students, pairs.student), (self.places, pairs.place)]
        if self.has_lecturers:
            ends.append((self.supervisors, self.supervisor_of[pairs.place]))
        return [(side, side.count(members)) for side, members in ends]
