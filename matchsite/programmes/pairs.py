"""Conflicts and pins, one at a time."""

from django.db import transaction

from matchsite.accounts.models import Account
from matchsite.programmes.history import record
from matchsite.programmes.models import Conflict, Participant, Pin
from matchsite.programmes.people import keeping_market_valid


def add_conflict(student: Participant, partner: Participant, *, by: Account) -> None:
    programme = student.programme
    with keeping_market_valid(programme):
        declared = by == partner.account
        if declared:
            # Refusing because of a pin would reveal the pin, and the conflict is the weightier fact.
            programme.phase.pins.filter(student=student, partner=partner).delete()
        Conflict.objects.get_or_create(
            programme=programme, student=student, partner=partner, defaults={"declared": declared}
        )
        record(programme, by, f"Recorded a conflict between {student} and {partner}.", student)


def add_pin(student: Participant, partner: Participant, *, by: Account) -> None:
    with keeping_market_valid(student.programme):
        Pin.objects.get_or_create(phase=student.programme.phase, student=student, partner=partner)
        record(student.programme, by, f"Pinned {student} to {partner}.", student)


@transaction.atomic
def remove_pair(pair: Conflict | Pin, *, by: Account) -> None:
    pair.delete()
    record(pair.student.programme, by, f"Removed the {pair._meta.model_name} between {pair}.", pair.student)
