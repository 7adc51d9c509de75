"""The market in which accepted students find their co-advisors."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from algorithms.market import MarketError, Side, shown, validate
from algorithms.market.fields import folded, overlaps, read_fields
from algorithms.market.pair_lists import read_pairs
from algorithms.market.phases import tiers
from algorithms.market.rankings import read_student_rankings
from algorithms.market.section import Section
from algorithms.selection.two_sided import Document, IdPairs, Ranking, distinct, written_rankings

People = Mapping[str, Mapping[str, Any]]
COADVISOR_KEYS = ("fields", "country", "capacity", "ranking", "person")


def coadvisor_market(
    students: People, coadvisors: People, *, conflicts: IdPairs = (), pinned: IdPairs = ()
) -> Document:
    """Return the two-sided market whose `advisors` are the co-advisors.

    Whoever ranked accepts only those they listed; anyone else accepts everyone, by overlap of fields.
    A student's own advisor, and everyone in that advisor's country, become conflicts.
    """
    given = {"students": students, "coadvisors": coadvisors, "conflicts": conflicts, "pinned": pinned}
    student_entries = Section(given, "students", ("fields", "ranking", "advisor", "advisor_country"))
    coadvisor_entries = Section(given, "coadvisors", COADVISOR_KEYS)
    student_side = student_entries.side(np.ones(len(student_entries), dtype=np.int64))
    coadvisor_side = coadvisor_entries.side(coadvisor_entries.whole_numbers("capacity", 1))
    for key in ("conflicts", "pinned"):
        read_pairs(given, key, student_side, coadvisor_side)

    barred = _barred(student_entries, coadvisor_entries)
    for number, (student, coadvisor) in enumerate(pinned):
        if rule := barred.get((student, coadvisor)):
            raise MarketError(
                f"pinned[{number}]: {shown(coadvisor)} cannot co-advise {shown(student)}: {rule}"
            )

    choices, orders = mutual_rankings(student_entries, student_side, coadvisor_entries, coadvisor_side)
    market = {
        "kind": "two-sided",
        "students": {name: {"ranking": ranking} for name, ranking in zip(students, choices, strict=True)},
        "advisors": {
            name: {"capacity": capacity, "ranking": ranking}
            for name, capacity, ranking in zip(
                coadvisors, coadvisor_side.capacity.tolist(), orders, strict=True
            )
        },
        "conflicts": distinct([*conflicts, *barred]),
        "pinned": [list(pair) for pair in pinned],
    }
    validate(market)
    return market


def _barred(students: Section, coadvisors: Section) -> dict[tuple[str, str], str]:
    """Return the pairs that the programme rules out, each with its rule."""
    by_person: dict[str, list[str]] = {}
    by_country: dict[str, list[str]] = {}
    people, countries = coadvisors.texts("person"), coadvisors.texts("country")
    for name, person, country in zip(coadvisors.ids, people, countries, strict=True):
        by_person.setdefault(person or name, []).append(name)
        if folded(country):
            by_country.setdefault(folded(country), []).append(name)
    barred = {}
    advisors, homes = students.texts("advisor"), students.texts("advisor_country")
    for number, (student, advisor, home) in enumerate(zip(students.ids, advisors, homes, strict=True)):
        if not advisor:
            raise MarketError(f"{students.where(number, 'advisor')}: is missing")
        same_country = f"a co-advisor cannot be in the same country as the advisor ({home})"
        for name in by_country.get(folded(home), ()):
            barred[student, name] = same_country
        for name in by_person.get(advisor, ()):
            barred[student, name] = "a co-advisor cannot be the student's own advisor"
    return barred


def mutual_rankings(
    student_entries: Section, students: Side, coadvisor_entries: Section, coadvisors: Side
) -> tuple[list[Ranking], list[Ranking]]:
    """Return the students' rankings of the co-advisors, and theirs of the students."""
    shared = overlaps(read_fields(student_entries), read_fields(coadvisor_entries))
    return (
        _rankings_or_overlap(student_entries, coadvisors, shared),
        _rankings_or_overlap(coadvisor_entries, students, shared.T),
    )


def _rankings_or_overlap(section: Section, ranked: Side, shared: NDArray[np.int32]) -> list[Ranking]:
    """Return everyone's own ranking or, for those with none, all of the other side by overlap."""
    stated = {
        name: {} if entry.get("ranking") is None else {"ranking": entry["ranking"]}
        for name, entry in zip(section.ids, section.entries, strict=True)
    }
    own = read_student_rankings(Section({section.name: stated}, section.name, ("ranking",)), ranked)
    silent = np.flatnonzero(np.bincount(own.student, minlength=len(section)) == 0)
    owner = np.append(own.student, np.repeat(silent, len(ranked)))
    listed = np.append(own.partner, np.tile(np.arange(len(ranked)), len(silent)))
    order, rank = tiers(owner, np.append(own.rank, -shared[silent].ravel()))
    return written_rankings(len(section), owner[order], listed[order], rank[order], ranked)
