"""The markets of the two selection phases in which co-advisors take part."""

from typing import Any

from algorithms import selection
from matchsite.programmes import pools
from matchsite.programmes.models import Offer, Participant, Phase
from matchsite.programmes.snapshot import key_pairs, pairs_among
from matchsite.tables.dataset import Dataset, Pair, Role

Document = dict[str, Any]


def coadvisor_market(phase: Phase, dataset: Dataset) -> Document:
    held = pools.offers(phase.programme).filter(state__in=Offer.HELD).select_related("student", "partner")
    advisors = {offer.student.key: offer.partner for offer in held}
    students = {
        key: entry | {"advisor": advisors[key].identity, "advisor_country": advisors[key].country or None}
        for key, entry in _wishes(dataset, Role.STUDENT, Role.COADVISOR).items()
    }
    pinned = key_pairs(phase.pins.all()), key_pairs(pools.settled_before(phase), "coadvisor")
    return selection.coadvisor_market(
        students,
        _coadvisors(phase, dataset),
        conflicts=pairs_among(students, _conflicts(phase, Role.COADVISOR)),
        pinned=pairs_among(students, *pinned),
    )


def joint_market(phase: Phase, dataset: Dataset, hiring: Document, declined: list[Pair]) -> Document:
    """`hiring` is the selection's own document. Offers exist only if this phase was published before."""
    programme = phase.programme
    students = _wishes(dataset, Role.STUDENT, Role.COADVISOR)
    held = pools.offers(programme).filter(state__in=Offer.HELD)
    pinned = [key_pairs(rows, "partner", "coadvisor") for rows in (phase.pins.all(), held)]
    conflicts = pairs_among(students, declined, _conflicts(phase, Role.ADVISOR))
    return selection.joint_market(
        hiring | {"pinned": [], "conflicts": [list(pair) for pair in conflicts]},
        students,
        _coadvisors(phase, dataset),
        advisors={each.key: _whereabouts(each) for each in programme.participants.filter(role=Role.ADVISOR)},
        conflicts=pairs_among(students, _conflicts(phase, Role.COADVISOR)),
        pinned=[pin for pin in pairs_among(students, *pinned) if pin[:2] not in declined],
    )


def _wishes(dataset: Dataset, role: Role, over: Role) -> dict[str, Document]:
    rankings = dataset.rankings.get((role, over), {})
    return {
        key: {
            "fields": record.values["fields"] or [],
            "ranking": rankings[key].tiers if key in rankings else [],
        }
        for key, record in dataset.records[role].items()
    }


def _whereabouts(person: Participant) -> Document:
    return {"person": person.identity, "country": person.country or None}


def _coadvisors(phase: Phase, dataset: Dataset) -> dict[str, Document]:
    wishes = _wishes(dataset, Role.COADVISOR, Role.STUDENT)
    return {
        each.key: wishes[each.key]
        | _whereabouts(each)
        | {"capacity": 1 if each.capacity is None else each.capacity}
        for each in phase.programme.participants.filter(role=Role.COADVISOR)
    }


def _conflicts(phase: Phase, role: Role) -> list[Pair]:
    """A conflict that someone has in one role is theirs in any other too."""
    keys = {each.identity: each.key for each in phase.programme.participants.filter(role=role)}
    return [
        (conflict.student.key, keys[conflict.partner.identity])
        for conflict in phase.programme.conflicts.select_related("student", "partner")
        if conflict.partner.identity in keys
    ]
