"""Hiring and the choice of co-advisors as one three-sided market."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from algorithms.market import MarketError, shown, validate
from algorithms.market.pair_lists import number_pairs
from algorithms.market.section import Section
from algorithms.selection.coadvisors import COADVISOR_KEYS, People, mutual_rankings
from algorithms.selection.two_sided import Document, IdPairs, distinct, hiring_market


def joint_market(
    selection: Mapping[str, Any],
    students: People,
    coadvisors: People,
    *,
    advisors: People | None = None,
    conflicts: IdPairs = (),
    pinned: Sequence[Sequence[str]] = (),
) -> Document:
    """Return the three-sided market that gives each student an advisor and a co-advisor, or neither.

    Students and advisors rank each other as in `hiring_market`, and students and co-advisors as in
    `coadvisor_market`. A student with no entry in `students` has the selection's fields and no ranking.
    `advisors` gives each advisor's `country` and `person`; a person defaults to the id. A student whom the
    selection pins to an advisor may have only that advisor, unless `pinned` holds a triple for them.
    """
    hiring = hiring_market(selection)
    given = {"students": students, "coadvisors": coadvisors, "advisors": {} if advisors is None else advisors}
    for side, keys in (("students", ("fields", "ranking")), ("advisors", ("country", "person"))):
        for name in Section(given, side, keys).ids:
            if name not in hiring[side]:
                raise MarketError(f"{side}: the selection has no {side[:-1]} {shown(name)}")
    everyone = {
        "students": {
            name: {"fields": entry.get("fields", ()), **students.get(name, {})}
            for name, entry in selection["students"].items()
        },
        "advisors": {name: given["advisors"].get(name, {}) for name in hiring["advisors"]},
    }
    student_entries = Section(everyone, "students", ("fields", "ranking"))
    advisor_entries = Section(everyone, "advisors", ("country", "person"))
    coadvisor_entries = Section(given, "coadvisors", COADVISOR_KEYS)
    student_side = student_entries.side(np.ones(len(student_entries), dtype=np.int64))
    coadvisor_side = coadvisor_entries.side(coadvisor_entries.whole_numbers("capacity", 1))
    number_pairs(conflicts, "conflicts", student_side, coadvisor_side)

    choices, orders = mutual_rankings(student_entries, student_side, coadvisor_entries, coadvisor_side)

    roles: dict[str, list[str]] = {}
    for name, person in _people(coadvisor_entries).items():
        roles.setdefault(person, []).append(name)
    twins = {name: roles.get(person, []) for name, person in _people(advisor_entries).items()}
    # A conflict is with a person, whichever id they hold in each role.
    carried = [[student, twin] for student, advisor in hiring["conflicts"] for twin in twins[advisor]]
    market: Document = {
        "kind": "three-sided",
        "students": {
            name: {"advisors": entry["ranking"], "coadvisors": ranking}
            for (name, entry), ranking in zip(hiring["students"].items(), choices, strict=True)
        },
        "advisors": {
            name: {**entry, **country}
            for (name, entry), country in zip(
                hiring["advisors"].items(), _countries(advisor_entries), strict=True
            )
        },
        "coadvisors": {
            name: {"capacity": capacity, "ranking": ranking, **country}
            for name, capacity, ranking, country in zip(
                coadvisors,
                coadvisor_side.capacity.tolist(),
                orders,
                _countries(coadvisor_entries),
                strict=True,
            )
        },
        "different_countries": True,
        "incompatible": [[advisor, twin] for advisor, own in twins.items() for twin in own],
        "conflicts": distinct([*conflicts, *hiring["conflicts"], *carried]),
        "pinned": pinned,
    }
    validate(market)
    market["pinned"] = [list(triple) for triple in pinned]
    _favour_pins(market, hiring["pinned"])
    return market


def _people(section: Section) -> dict[str, str]:
    return {name: person or name for name, person in zip(section.ids, section.texts("person"), strict=True)}


def _countries(section: Section) -> list[dict[str, str]]:
    return [{"country": country} if country else {} for country in section.texts("country")]


def _favour_pins(market: Document, pairs: IdPairs) -> None:
    """A pin with no co-advisor cannot be promised. Its two ends get each other if any co-advisor allows."""
    settled = {student for student, _, _ in market["pinned"]}
    favoured: dict[str, list[str]] = {}
    for student, advisor in pairs:
        if student not in settled:
            market["students"][student]["advisors"] = [advisor]
            favoured.setdefault(advisor, []).append(student)
    for advisor, first in favoured.items():
        entry = market["advisors"][advisor]
        tiers = ([tier] if isinstance(tier, str) else tier for tier in entry["ranking"])
        rest = ([name for name in tier if name not in first] for tier in tiers)
        entry["ranking"] = [tier if len(tier) > 1 else tier[0] for tier in (sorted(first), *rest) if tier]
