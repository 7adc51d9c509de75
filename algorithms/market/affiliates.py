"""Affiliate markets: people tick and do not rank, and employers care where their own graduates go."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any, NoReturn, Self

import numpy as np

from algorithms.market.compact import NO_PAIRS, Flags, Ints, Market, Matching, Rankings, Side, found_in
from algorithms.market.errors import MarketError, is_whole, shown
from algorithms.market.pair_lists import read_pairs, refuse_impossible_pins
from algorithms.market.rankings import LISTS
from algorithms.market.section import Section, first_misfit, reference_fault, refuse_unknown_keys

NOBODY = -1
DEFAULT_WEIGHT = Fraction(1, 2)
WRITTEN_WEIGHT = re.compile(r"[0-9]{1,30}(\.[0-9]{1,30}|/0{0,30}[1-9][0-9]{0,30})?")


class Priority(IntEnum):
    """What an employer sees in a student, best first. The first four are the paper's G0 to G3."""

    OWN_WANTED_AND_ENDORSED = 0
    WANTED = 1
    OWN_WANTED = 2
    OWN_ENDORSED = 3
    NONE = 4


@dataclass(frozen=True, eq=False)
class Ticks:
    """A set of (student, employer) pairs, as sorted cell numbers in a grid with a row for each student."""

    cells: Ints
    width: int

    def __len__(self) -> int:
        return len(self.cells)

    def select(self, which: Flags | slice) -> Self:
        return type(self)(self.cells[which], self.width)

    def pairs(self) -> Matching:
        return Matching(*np.divmod(self.cells, self.width))

    def has(self, pairs: Matching) -> Flags:
        return found_in(self.cells, pairs.student * self.width + pairs.place)

    def blocks(self, size: int = 2**18) -> list[Self]:
        """Return the set in one or more pieces, so that work on a dense market needs little memory."""
        return [self.select(slice(start, start + size)) for start in range(0, len(self) or 1, size)]


@dataclass(frozen=True, eq=False)
class AffiliateMarket:
    """`home` holds each student's home employer, or NOBODY. `weight` is the paper's λ."""

    students: Side
    employers: Side
    home: Ints
    likes: Ticks
    wants: Ticks
    endorsed: Ticks
    weight: Fraction
    conflicts: Matching = NO_PAIRS
    pinned: Matching = NO_PAIRS

    @cached_property
    def seating(self) -> Market:
        """The people, seats, conflicts and pins without the ticks, for the rules that all markets share."""
        unranked = Rankings(np.arange(0), np.arange(0), np.arange(0), has_ties=False)
        return Market(
            kind="affiliates",
            students=self.students,
            places=self.employers,
            supervisors=self.employers,
            supervisor_of=np.arange(len(self.employers)),
            student_rankings=unranked,
            supervisor_rankings=unranked,
            conflicts=self.conflicts,
            pinned=self.pinned,
        )

    def ticks_of(self, pairs: Matching) -> Ticks:
        return Ticks(np.sort(pairs.student * self.likes.width + pairs.place), self.likes.width)

    def pleases_home(self, pairs: Matching) -> Flags:
        """Return which pairs put a student where their home employer would like them."""
        pleased: Flags = self.endorsed.has(pairs) & (self.home[pairs.student] != NOBODY)
        return pleased

    def priority(self, pairs: Matching) -> Ints:
        wanted = self.wants.has(pairs)
        priority = np.where(wanted, Priority.WANTED, Priority.NONE)
        own = np.flatnonzero(self.home[pairs.student] == pairs.place)
        priority[own] = np.where(
            self.endorsed.has(pairs.select(own)),
            np.where(wanted[own], Priority.OWN_WANTED_AND_ENDORSED, Priority.OWN_ENDORSED),
            np.where(wanted[own], Priority.OWN_WANTED, Priority.NONE),
        )
        return priority


def read_affiliates(document: Mapping[str, Any]) -> AffiliateMarket:
    refuse_unknown_keys(
        "market", document, ("kind", "weight", "students", "employers", "conflicts", "pinned")
    )
    student_entries = Section(document, "students", ("capacity", "home", "likes", "endorsed"))
    employer_entries = Section(document, "employers", ("capacity", "wants"))
    students = student_entries.side(student_entries.whole_numbers("capacity", 1))
    employers = employer_entries.side(employer_entries.whole_numbers("capacity", 1))
    market = AffiliateMarket(
        students=students,
        employers=employers,
        home=_read_homes(student_entries, employers),
        likes=_read_ticks(student_entries, "likes", employers),
        wants=_read_ticks(employer_entries, "wants", students),
        endorsed=_read_ticks(student_entries, "endorsed", employers),
        weight=read_weight(document.get("weight", DEFAULT_WEIGHT)),
        conflicts=read_pairs(document, "conflicts", students, employers),
        pinned=read_pairs(document, "pinned", students, employers),
    )
    refuse_impossible_pins(market.seating)
    return market


def read_weight(value: object) -> Fraction:
    """Return λ exactly. A float means the decimal that it prints as, so 0.1 is one tenth."""
    weight = None
    if isinstance(value, Fraction):
        weight = value
    elif is_whole(value):
        weight = Fraction(int(value))
    elif (isinstance(value, float | np.floating) and 0 <= value <= 1) or (
        isinstance(value, str) and WRITTEN_WEIGHT.fullmatch(value)
    ):
        weight = Fraction(str(value))
    if weight is None or not 0 <= weight <= 1:
        given = value if isinstance(value, Fraction) else shown(value)
        raise MarketError(f"weight: must be a number from 0 to 1, or a fraction such as '1/3', not {given}")
    return weight


def _read_homes(students: Section, employers: Side) -> Ints:
    homes = students.column("home", None)
    for number, home in enumerate(homes):
        if home is not None and (cause := reference_fault(home, employers)):
            raise MarketError(f"{students.where(number, 'home')}: {cause}")
    return np.array([employers.numbers.get(home, NOBODY) for home in homes], dtype=np.int64)


def _read_ticks(section: Section, key: str, ticked: Side) -> Ticks:
    lists = section.column(key, ())
    if first_misfit(lists, LISTS) is not None:
        _name_the_fault(section, key, ticked)
    owner = np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.int64, len(lists)))
    try:
        other = np.fromiter(map(ticked.numbers.__getitem__, chain.from_iterable(lists)), np.int64, len(owner))
    except (KeyError, TypeError):
        _name_the_fault(section, key, ticked)
    by_student = section.name == "students"
    width = max(1, len(ticked if by_student else section))
    cells = owner * width + other if by_student else other * width + owner
    cells.sort()
    if (cells[1:] == cells[:-1]).any():
        _name_the_fault(section, key, ticked)
    return Ticks(cells, width)


def _name_the_fault(section: Section, key: str, ticked: Side) -> NoReturn:
    for number, ids in enumerate(section.column(key, ())):
        where = section.where(number, key)
        if not isinstance(ids, LISTS):
            raise MarketError(f"{where}: must be a list of ids, not {shown(ids)}")
        seen = set()
        for name in ids:
            if cause := reference_fault(name, ticked):
                raise MarketError(f"{where}: {cause}")
            if name in seen:
                raise MarketError(f"{where}: {ticked.noun} {shown(name)} is repeated")
            seen.add(name)
    raise MarketError(f"{section.name}: {key} are not plain lists of ids")
