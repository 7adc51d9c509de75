"""Conflicts, pins and incompatible pairs, one at a time."""

from django.db import transaction
from django.db.models import Q

from matchsite.accounts.models import Account
from matchsite.programmes.history import record
from matchsite.programmes.models import Conflict, Incompatibility, Participant, Pin
from matchsite.programmes.people import keeping_market_valid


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
