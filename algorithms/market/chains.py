"""Three-sided markets and chains: a row of sides, with a two-sided market between each two neighbours."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from algorithms.market.compact import NO_PAIRS, Flags, Ints, Market, Matching, Pairs, Rankings, Side
from algorithms.market.errors import MarketError, shown
from algorithms.market.incompatible import Incompatible, read_incompatible
from algorithms.market.pair_lists import number_pairs, refuse_impossible_pins
from algorithms.market.rankings import LISTS, read_student_rankings, read_supervisor_rankings
from algorithms.market.section import Section, first_misfit, reference_fault, refuse_unknown_keys

THREE_SIDED_KEYS = (
    "kind",
    "students",
    "advisors",
    "coadvisors",
    "different_countries",
    "incompatible",
    "conflicts",
    "pinned",
)


@dataclass(frozen=True, eq=False)
class ChainMarket:
    """A match is a row with one number for each of `sides`. The first side plays the students' part.

    `links[k]` is the two-sided market whose places are side k + 1. Its students are the side before that
    in a chain, and the students themselves in a three-sided market.
    """

    kind: str
    sides: tuple[Side, ...]
    links: tuple[Market, ...]
    pinned: Ints
    incompatible: Incompatible | None = None  # None unless there is such a pair.
    notes: tuple[str, ...] = ()

    @cached_property
    def ends(self) -> list[tuple[int, int]]:
        """For each link, the sides that are its students and its places."""
        return [(k if self.kind == "chain" else 0, k + 1) for k in range(len(self.links))]

    @property
    def worded_sides(self) -> tuple[Side, ...]:
        """The sides under the names that sentences use."""
        return (self.sides[0], *(link.places for link in self.links))

    def pairs_of(self, rows: Ints) -> list[Pairs]:
        """Return the rows as each link sees them."""
        return [
            link.ranked(Matching(rows[:, near], rows[:, far]))
            for link, (near, far) in zip(self.links, self.ends, strict=True)
        ]

    def ids_of(self, rows: Ints) -> list[list[str]]:
        columns = (side.ids_of(rows[:, k]) for k, side in enumerate(self.sides))
        return [list(row) for row in zip(*columns, strict=True)]

    def rows(self, matches: Any) -> Ints:
        """Return a list of rows of numbers as an array."""
        return np.array(matches, dtype=np.int64).reshape(-1, len(self.sides))

    def numbered(self, matches: Any, where: str = "matches") -> Ints:
        """Return matches as rows, with -1 for an unknown id. Anything of another shape is refused."""
        return _numbered(matches, where, self.worded_sides)

    def is_pinned(self, rows: Ints) -> Flags:
        pins = set(map(tuple, self.pinned.tolist()))
        return np.array([tuple(row) in pins for row in rows.tolist()], dtype=np.bool_)

    def best_first(self, rows: Ints) -> Ints:
        """Return the distinct rows of known people, in the students' order and each student's by rank."""
        rows = self.rows(list(dict.fromkeys(map(tuple, rows[(rows >= 0).all(axis=1)].tolist()))))
        return rows[np.lexsort((self.pairs_of(rows)[0].student_rank, rows[:, 0]))]


def read_three_sided(document: Mapping[str, Any]) -> ChainMarket:
    refuse_unknown_keys("market", document, THREE_SIDED_KEYS)
    sections = [
        Section(document, "students", ("capacity", "advisors", "coadvisors")),
        Section(document, "advisors", ("capacity", "country", "ranking")),
        Section(document, "coadvisors", ("capacity", "country", "ranking")),
    ]
    sides = tuple(section.side(section.whole_numbers("capacity", 1)) for section in sections)
    students, advisors, coadvisors = worded = (*sides[:2], replace(sides[2], name="co-advisors"))
    conflicts = _read_conflicts(document, students, advisors, coadvisors)
    pins = _read_pins(document, worded)
    links = tuple(
        _link(
            students,
            worded[k],
            read_student_rankings(sections[0], worded[k], sections[k].name),
            read_supervisor_rankings(sections[k], students),
            conflicts[k - 1],
            Matching(pins[:, 0], pins[:, k]),
        )
        for k in (1, 2)
    )
    for link in links:
        refuse_impossible_pins(link)
    incompatible, notes = read_incompatible(document, sections[1], sections[2], advisors, coadvisors)
    if incompatible:
        if (several := students.capacity > 1).any():
            raise MarketError(
                f"{sections[0].where(int(several.argmax()), 'capacity')}: must be at most 1 where some "
                "advisor and co-advisor are incompatible (the same person, the same country, or named)"
            )
        for number, (_, advisor, coadvisor) in enumerate(pins.tolist()):
            if cause := incompatible.cause(advisor, coadvisor):
                names = f"{shown(advisors.ids[advisor])} and {shown(coadvisors.ids[coadvisor])}"
                raise MarketError(f"pinned[{number}]: {names} {cause}")
    return ChainMarket("three-sided", sides, links, pins, incompatible, notes)


def read_chain(document: Mapping[str, Any]) -> ChainMarket:
    refuse_unknown_keys("market", document, ("kind", "sides"))
    if "sides" not in document:
        raise MarketError("market: the key 'sides' is missing")
    given = document["sides"]
    if not isinstance(given, LISTS) or len(given) < 2:
        raise MarketError(f"sides: must be a list of two or more sides, not {shown(given)}")
    sections, sides = [], []
    for k, entries in enumerate(given):
        keys = ["capacity", *["previous"] * (k > 0), *["next"] * (k < len(given) - 1)]
        section = Section({f"sides[{k}]": entries}, f"sides[{k}]", keys)
        sections.append(section)
        sides.append(
            replace(section.side(section.whole_numbers("capacity", 1)), name=f"side-{k + 1} members")
        )
    links = []
    for k in range(len(sides) - 1):
        forward = read_student_rankings(sections[k], sides[k + 1], "next")
        back = read_student_rankings(sections[k + 1], sides[k], "previous")
        back = Rankings(back.partner, back.student, back.rank, back.has_ties)
        links.append(_link(sides[k], sides[k + 1], forward, back, NO_PAIRS, NO_PAIRS))
    return ChainMarket("chain", tuple(sides), tuple(links), np.empty((0, len(sides)), dtype=np.int64))


def _link(
    near: Side, far: Side, forward: Rankings, back: Rankings, conflicts: Matching, pinned: Matching
) -> Market:
    return Market("two-sided", near, far, far, np.arange(len(far)), forward, back, conflicts, pinned)


def _numbered(matches: Any, where: str, sides: tuple[Side, ...]) -> Ints:
    shape = f"[{', '.join(side.noun for side in sides)}]"
    if not isinstance(matches, LISTS):
        raise MarketError(f"{where}: must be a list of {shape} matches, not {shown(matches)}")
    rows = []
    for number, match in enumerate(matches):
        if not isinstance(match, LISTS) or len(match) != len(sides):
            raise MarketError(f"{where}[{number}]: must be {shape}, not {shown(match)}")
        if (bad := first_misfit(match, str)) is not None:
            raise MarketError(f"{where}[{number}]: an id must be a string, not {shown(match[bad])}")
        rows.append([side.numbers.get(name, -1) for side, name in zip(sides, match, strict=True)])
    return np.array(rows, dtype=np.int64).reshape(-1, len(sides))


def _read_pins(document: Mapping[str, Any], sides: tuple[Side, ...]) -> Ints:
    listed = document.get("pinned", ())
    pins = _numbered(listed, "pinned", sides)
    if (pins < 0).any():
        number, k = np.argwhere(pins < 0)[0].tolist()
        raise MarketError(f"pinned[{number}]: {reference_fault(listed[number][k], sides[k])}")
    return pins


def _read_conflicts(
    document: Mapping[str, Any], students: Side, advisors: Side, coadvisors: Side
) -> list[Matching]:
    """Return the conflicts on each link. One bars its supervisor in both roles."""
    listed = document.get("conflicts", ())
    first, second = (number_pairs(listed, "conflicts", students, side) for side in (advisors, coadvisors))
    if (unknown := (first.student < 0) | ((first.place < 0) & (second.place < 0))).any():
        bad = int(unknown.argmax())
        student, supervisor = listed[bad]
        cause = reference_fault(student, students) or f"unknown advisor or co-advisor {shown(supervisor)}"
        raise MarketError(f"conflicts[{bad}]: {cause}")
    return [first.known(), second.known()]
