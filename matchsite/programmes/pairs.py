"""Conflicts and pins, one at a time."""

from matchsite.programmes.models import Conflict, Participant, Pin
from matchsite.programmes.people import keeping_market_valid


def add_conflict(student: Participant, partner: Participant) -> None:
    with keeping_market_valid(student.programme):
        Conflict.objects.get_or_create(programme=student.programme, student=student, partner=partner)


def add_pin(student: Participant, partner: Participant) -> None:
    with keeping_market_valid(student.programme):
        Pin.objects.get_or_create(phase=student.programme.phase, student=student, partner=partner)
