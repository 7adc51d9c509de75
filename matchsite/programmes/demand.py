"""Demand against seats, before any run."""

from collections import Counter
from dataclasses import dataclass

from matchsite.programmes.models import Participant, Phase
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
    programme = phase.programme
    first: Counter[int] = Counter()
    listed: Counter[int] = Counter()
    rankings = phase.rankings.filter(owner__role=Role.STUDENT, over=programme.spec.place)
    for tiers in rankings.values_list("tiers", flat=True):
        first.update(tiers[0] if tiers else ())
        listed.update(pk for tier in tiers for pk in tier)
    places = [
        PlaceDemand(place, _seats(place.capacity), first[place.pk], listed[place.pk])
        for place in programme.participants.filter(role=programme.spec.place)
    ]
    places.sort(key=lambda entry: entry.seats - entry.first)
    students = programme.participants.filter(role=Role.STUDENT).values_list("capacity", flat=True)
    return Demand(sum(map(_seats, students)), _usable_seats(phase, places), places)


def _seats(capacity: int | None) -> int:
    return 1 if capacity is None else capacity


def _usable_seats(phase: Phase, places: list[PlaceDemand]) -> int:
    """A lecturer's capacity caps the seats of their projects."""
    offered: Counter[int | None] = Counter()
    for entry in places:
        offered[entry.place.lecturer_id] += entry.seats
    lecturers = phase.programme.participants.filter(role=Role.LECTURER, capacity__isnull=False)
    for pk, capacity in lecturers.values_list("pk", "capacity"):
        offered[pk] = min(offered[pk], _seats(capacity))
    return offered.total()
