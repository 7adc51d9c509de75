"""Conflicts, pins and incompatible pairs, one at a time."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from matchsite.accounts.models import Account
from matchsite.programmes.history import record
from matchsite.programmes.models import Conflict, Incompatibility, Participant, Pin, Programme
from matchsite.programmes.models.preferences import PARTNER_COLUMNS
from matchsite.programmes.people import keeping_market_valid
from matchsite.tables.dataset import Role


def add_conflict(student: Participant, partner: Participant, *, by: Account) -> None:
    programme = student.programme
    with keeping_market_valid(programme):
        declared = by == partner.account
        if declared:
            # Refusing because of a pin would reveal the pin, and the conflict is the weightier fact.
            programme.phase.pins.filter(Q(partner=partner) | Q(coadvisor=partner), student=student).delete()
        Conflict.objects.get_or_create(
            programme=programme, student=student, partner=partner, defaults={"declared": declared}
        )
        record(programme, by, f"Recorded a conflict between {student} and {partner}.", student)


def add_pin(
    student: Participant, partner: Participant, coadvisor: Participant | None = None, *, by: Account
) -> None:
    programme = student.programme
    with keeping_market_valid(programme):
        pin, _ = Pin.objects.update_or_create(
            phase=programme.phase, student=student, partner=partner, defaults={"coadvisor": coadvisor}
        )
        record(programme, by, f"Pinned {pin}.", student)


def add_incompatibility(advisor: Participant, coadvisor: Participant, *, by: Account) -> None:
    programme = advisor.programme
    with keeping_market_valid(programme):
        pair, _ = programme.incompatibilities.get_or_create(advisor=advisor, coadvisor=coadvisor)
        record(programme, by, f"Recorded that {pair} never share a student.", advisor)


@transaction.atomic
def remove_pair(pair: Conflict | Pin | Incompatibility, *, by: Account) -> None:
    about = pair.advisor if isinstance(pair, Incompatibility) else pair.student
    pair.delete()
    record(about.programme, by, f"Removed the {pair._meta.model_name} between {pair}.", about)


@dataclass(frozen=True)
class PairList:
    title: str
    explanation: str
    rows: QuerySet[Any]
    people: dict[str, tuple[Role, ...]]
    """Each column, with the roles that it can hold."""
    add: Callable[..., None]


def pair_list(programme: Programme, which: str) -> PairList | None:
    """`which` is "conflicts", "pins" or "incompatible". None if the programme has no such list."""
    partners = programme.phase.spec.partners
    if which == "conflicts":
        words = "These pairs are never matched, whatever their rankings say."
        people = {"student": (Role.STUDENT,), "partner": partners}
        return PairList("Conflicts", words, programme.conflicts.all(), people, add_conflict)
    if which == "pins":
        words = "Every run keeps these together, and matches everyone else to the seats that are left."
        roles = zip(("student", *PARTNER_COLUMNS), (Role.STUDENT, *partners), strict=False)
        people = {column: (role,) for column, role in roles}
        return PairList("Pinned pairs", words, programme.phase.pins.all(), people, add_pin)
    if which != "incompatible" or programme.kind != "three-sided":
        return None
    return PairList(
        "Incompatible pairs",
        "These two never share a student. Nor does anyone hold both roles for one student.",
        programme.incompatibilities.all(),
        {"advisor": (Role.ADVISOR,), "coadvisor": (Role.COADVISOR,)},
        add_incompatibility,
    )
