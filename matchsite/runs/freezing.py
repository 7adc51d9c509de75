"""Turns what a phase holds now into a market document."""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any

from algorithms import MarketError, Method, methods_for, selection, validate
from matchsite.programmes import pools
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Offer, Phase
from matchsite.programmes.snapshot import among, key_pairs, snapshot
from matchsite.refusal import Refusal
from matchsite.tables.dataset import Dataset, Pair, Role, Unranked
from matchsite.tables.markets import to_market

Document = dict[str, Any]


@dataclass(frozen=True)
class Frozen:
    market: Document
    notes: list[str] = field(default_factory=list)


def fingerprint(market: Document) -> str:
    """Changes with anyone's preferences, seats or conflicts. Pins are staff's own doing, so do not count."""
    unpinned = {key: value for key, value in market.items() if key != "pinned"}
    return hashlib.sha256(json.dumps(unpinned, sort_keys=True).encode()).hexdigest()


def methods_of(phase: Phase) -> tuple[Method, ...]:
    """The methods that suit a phase, its default first."""
    if phase.kind == PhaseKind.MATCHING:
        return methods_for(phase.programme.kind)
    own = tuple(method for method in methods_for("selection") if method.name == phase.kind)
    return (
        own
        if phase.kind in (PhaseKind.PRESCREENING, PhaseKind.INTERVIEWS)
        else own + methods_for("two-sided")
    )


def freeze(phase: Phase, method: str | None = None) -> Frozen:
    """Leaves out those who have withdrawn or been removed."""
    try:
        method = method or methods_of(phase)[0].name
        frozen = _freeze(phase, method)
        validate(frozen.market, method=method)
    except MarketError as error:
        raise Refusal(str(error)) from error
    return frozen


def shortfalls(phase: Phase) -> list[str]:
    """Where a selection phase has fewer seats than it needs, in sentences with the numbers."""
    method = methods_of(phase)[0].name
    return selection.shortfalls(freeze(phase).market, method) if method == phase.kind else []


def _freeze(phase: Phase, method: str) -> Frozen:
    programme = phase.programme
    unranked = Unranked(programme.unranked)
    students = set(pools.students_in(phase).values_list("key", flat=True))
    students.update(pools.settled_before(phase).values_list("student__key", flat=True))
    dataset = among(snapshot(phase), students, unranked)
    if phase.kind == PhaseKind.COADVISORS:
        return Frozen(_coadvisor_market(phase, dataset))
    if phase.kind == PhaseKind.PRESCREENING:
        declared = programme.conflicts.filter(partner__reads_for__isnull=False)
        dataset.conflicts = _joined(students, dataset.conflicts, key_pairs(declared, "partner__reads_for"))
    market, notes = to_market(dataset, unranked)
    if not phase.spec.offers:
        return Frozen(market, notes)
    made = pools.offers(programme)
    held = _joined(students, key_pairs(made.filter(state__in=Offer.HELD)))
    declined = [
        pair for pair in _joined(students, key_pairs(made.exclude(state__in=Offer.HELD))) if pair not in held
    ]
    pinned = [pair for pair in dataset.pinned or () if pair not in declined]
    if phase.kind == PhaseKind.REMATCHING:
        market["pinned"] = [list(pair) for pair in pinned if pair not in held]
        return Frozen(selection.rematching_market(market, held=held, declined=declined), notes)
    # Hiring has offers of its own only if it was published once and then withdrawn.
    market["pinned"] = [list(pair) for pair in _joined(students, pinned, held)]
    market["conflicts"] = [list(pair) for pair in _joined(students, dataset.conflicts, declined)]
    return Frozen(market if method == "hiring" else selection.hiring_market(market), notes)


def _joined(students: set[str], *lists: list[Pair] | None) -> list[Pair]:
    return list(dict.fromkeys(pair for pairs in lists for pair in pairs or () if pair[0] in students))


def _coadvisor_market(phase: Phase, dataset: Dataset) -> Document:
    programme = phase.programme

    def entry(role: Role, over: Role, key: str) -> Document:
        ranking = dataset.rankings.get((role, over), {}).get(key)
        return {
            "fields": dataset.records[role][key].values["fields"] or [],
            "ranking": ranking.tiers if ranking else [],
        }

    advisors = {
        offer.student.key: offer.partner
        for offer in pools.offers(programme)
        .filter(state=Offer.State.ACCEPTED)
        .select_related("student", "partner")
    }
    students = {
        key: entry(Role.STUDENT, Role.COADVISOR, key)
        | {"advisor": advisors[key].identity, "advisor_country": advisors[key].country or None}
        for key in dataset.records[Role.STUDENT]
    }
    coadvisors = {
        each.key: entry(Role.COADVISOR, Role.STUDENT, each.key)
        | {"person": each.identity, "country": each.country or None}
        | {"capacity": 1 if each.capacity is None else each.capacity}
        for each in programme.participants.filter(role=Role.COADVISOR)
    }
    # A conflict that someone has as an advisor is theirs as a co-advisor too.
    keys = {details["person"]: key for key, details in coadvisors.items()}
    conflicts = [
        (conflict.student.key, keys[conflict.partner.identity])
        for conflict in programme.conflicts.select_related("student", "partner")
        if conflict.partner.identity in keys
    ]
    pinned = key_pairs(phase.pins.all()), key_pairs(pools.settled_before(phase), "coadvisor")
    return selection.coadvisor_market(
        students,
        coadvisors,
        conflicts=_joined(set(students), conflicts),
        pinned=_joined(set(students), *pinned),
    )
