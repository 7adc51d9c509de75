"""Demand against seats, before any run."""

from collections import Counter
from dataclasses import dataclass

from matchsite.programmes.models import Participant, Phase
from matchsite.programmes.pools import free_seats, seats_sought, students_in
from matchsite.tables.dataset import Role


@dataclass(frozen=True)
class PlaceDemand:
    place: Participant
    seats: int
    first: int
    """Students who put it first, alone or in a tie."""
    listed: int


@dataclass(frozen=True)
class Demand:
    wanted: int
    seats: int
    places: list[PlaceDemand]
    """The most oversubscribed first."""


def demand(phase: Phase) -> Demand:
    role = phase.spec.partners[0]
    students = students_in(phase)
    first: Counter[int] = Counter()
    listed: Counter[int] = Counter()
    for tiers in phase.rankings.filter(owner__in=students, over=role).values_list("tiers", flat=True):
        first.update(tiers[0] if tiers else ())
        listed.update(pk for tier in tiers for pk in tier)
    seats = free_seats(phase, role)
    places = [
        PlaceDemand(place, seats[place.pk], first[place.pk], listed[place.pk])
        for place in phase.programme.participants.filter(role=role).select_related("lecturer")
    ]
    places.sort(key=lambda entry: entry.seats - entry.first)
    each = seats_sought(phase)
    wanted = sum(
        each if capacity is None else capacity for capacity in students.values_list("capacity", flat=True)
    )
    return Demand(wanted, _usable_seats(phase, places), places)


def _usable_seats(phase: Phase, places: list[PlaceDemand]) -> int:
    """A lecturer's capacity caps the seats of their projects."""
    offered: Counter[int | None] = Counter()
    for entry in places:
        offered[entry.place.lecturer_id] += entry.seats
    lecturers = phase.programme.participants.filter(role=Role.LECTURER, capacity__isnull=False)
    for pk, capacity in lecturers.values_list("pk", "capacity"):
        offered[pk] = min(offered[pk], capacity or 0)
    return offered.total()
