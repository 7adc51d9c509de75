"""What a three-sided market takes from who its supervisors are: one person twice, and countries."""

from typing import Any

from matchsite.tables.dataset import Dataset, Record, Role
from matchsite.tables.problems import some


def complete(document: dict[str, Any], dataset: Dataset) -> list[str]:
    """Add to `document` what follows from e-mail addresses, and return notes."""
    advisors, coadvisors = (dataset.records.get(role, {}) for role in (Role.ADVISOR, Role.COADVISOR))
    notes = []
    if twins := _same_people(advisors, coadvisors):
        _extend(document, "incompatible", twins)
        other_ids: dict[str, list[str]] = {}
        for advisor, coadvisor in twins:
            other_ids.setdefault(advisor, []).append(coadvisor)
            other_ids.setdefault(coadvisor, []).append(advisor)
        conflicts = [
            (pair[0], other) for pair in dataset.conflicts or () for other in other_ids.get(pair[1], ())
        ]
        _extend(document, "conflicts", conflicts)
        notes.append(
            "An advisor and a co-advisor with one e-mail address are one person, who never holds both roles "
            f"for a student: {some([' and '.join(pair) for pair in twins])}."
        )
    if doubtful := [key for key in advisors if key in coadvisors and _differ(advisors[key], coadvisors[key])]:
        notes.append(
            "One id on both supervising sides is one person, but these differ in name or address: "
            f"{some(doubtful)}. If they are two people, give them two ids."
        )
    sides = (advisors.values(), coadvisors.values())
    has_countries = any(record.values.get("country") for side in sides for record in side)
    if has_countries and not document.get("different_countries"):
        notes.append(
            "Countries are given, but the rule of different countries is off, so a student's advisor and "
            "co-advisor may be from the same one."
        )
    return notes


def _label(record: Record, name: str) -> str:
    return str(record.values.get(name) or "").casefold()


def _same_people(advisors: dict[str, Record], coadvisors: dict[str, Record]) -> list[tuple[str, str]]:
    by_address: dict[str, list[str]] = {}
    for key, record in coadvisors.items():
        if address := _label(record, "email"):
            by_address.setdefault(address, []).append(key)
    return [
        (key, other)
        for key, record in advisors.items()
        for other in by_address.get(_label(record, "email"), ())
        if other != key
    ]


def _differ(advisor: Record, coadvisor: Record) -> bool:
    """Addresses decide where both have one, and otherwise names."""
    for name in ("email", "name"):
        if (first := _label(advisor, name)) and (second := _label(coadvisor, name)):
            return first != second
    return False


def _extend(document: dict[str, Any], name: str, pairs: list[tuple[str, str]]) -> None:
    if pairs:
        document[name] = [list(pair) for pair in dict.fromkeys([*map(tuple, document.get(name, ())), *pairs])]
