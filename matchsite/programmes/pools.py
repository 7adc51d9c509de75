"""Who takes part in a phase, and with how many seats."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from algorithms.market.selection import DEFAULT_HIRES, DEFAULT_INTERVIEWS
from matchsite.programmes.kinds import PhaseKind
from matchsite.programmes.models import Answer, Offer, Participant, Phase, Programme, Score
from matchsite.tables.dataset import Role


def active_students(programme: Programme) -> QuerySet[Participant]:
    return programme.participants.filter(role=Role.STUDENT, status=Participant.Status.ACTIVE)


def offers(programme: Programme) -> QuerySet[Offer]:
    return Offer.objects.filter(phase__programme=programme)


def settled_before(phase: Phase) -> QuerySet[Offer]:
    """The offers whose seat, with an advisor or with a co-advisor, an earlier phase has filled."""
    held = offers(phase.programme).filter(state__in=Offer.HELD)
    if phase.kind == PhaseKind.COADVISORS:
        return held.filter(coadvisor__isnull=False).exclude(coadvisor_phase=phase)
    return held.exclude(phase=phase)


def students_in(phase: Phase) -> QuerySet[Participant]:
    """The students who are looking for a match in this phase."""
    programme = phase.programme
    students = active_students(programme)
    eligible: QuerySet[Any, Any]
    if phase.kind == PhaseKind.COADVISORS:
        eligible = offers(programme).filter(state=Offer.State.ACCEPTED)
    elif phase.kind == PhaseKind.REMATCHING:
        # Last phase's scores count too, so that nobody drops out of the pool while advisors rescore.
        recent = Score.objects.filter(phase__programme=programme, phase__position__gte=phase.position - 1)
        eligible = recent.filter(value__lte=programme.rule("worst_acceptable_score"))
    else:
        return students
    settled = settled_before(phase).values("student")
    return students.filter(pk__in=eligible.values_list("student", flat=True)).exclude(pk__in=settled)


def seats_sought(phase: Phase) -> int:
    """How many matches a student seeks, unless they have a capacity of their own."""
    rules = {PhaseKind.PRESCREENING: "evaluators_per_student", PhaseKind.INTERVIEWS: "interviews_per_student"}
    rule = rules.get(PhaseKind(phase.kind))
    return phase.programme.rule(rule) if rule else 1


def free_seats(phase: Phase, role: Role) -> dict[int, int]:
    """By primary key, the seats that this phase can fill."""
    people = phase.programme.participants.filter(role=role)
    if phase.kind == PhaseKind.PRESCREENING:
        pks = list(people.values_list("pk", flat=True))
        return dict.fromkeys(
            pks, math.ceil(seats_sought(phase) * students_in(phase).count() / max(1, len(pks)))
        )
    column, default = "capacity", 1
    if phase.programme.is_selection and role is Role.ADVISOR:
        interviewing = phase.kind == PhaseKind.INTERVIEWS
        column, default = ("interviews", DEFAULT_INTERVIEWS) if interviewing else ("hires", DEFAULT_HIRES)
    taken = Counter(
        settled_before(phase).values_list("partner" if role is Role.ADVISOR else "coadvisor", flat=True)
    )
    return {
        pk: max(0, (default if seats is None else seats) - taken[pk])
        for pk, seats in people.values_list("pk", column)
    }


def taking_part(phase: Phase, role: Role) -> QuerySet[Participant]:
    if role is Role.STUDENT:
        return students_in(phase)
    people = phase.programme.participants.filter(role=role)
    if phase.kind == PhaseKind.REMATCHING:
        return people.filter(pk__in=[pk for pk, seats in free_seats(phase, role).items() if seats])
    return people


def asked_roles(phase: Phase) -> list[Role]:
    """The roles from which this phase expects an answer."""
    if phase.proposing:
        return [Role.LECTURER]
    if phase.kind == PhaseKind.INTERVIEWS:
        return [Role.ADVISOR]
    roles = [owner for owner, _ in phase.spec.lists]
    if phase.spec.scoring or phase.kind == PhaseKind.PRESCREENING:
        roles.append(Role.ADVISOR)
    return list(dict.fromkeys(roles))


def asked(phase: Phase) -> QuerySet[Participant]:
    condition = Q(pk__in=[])
    for role in asked_roles(phase):
        condition |= Q(pk__in=taking_part(phase, role).values("pk"))
    return phase.programme.participants.filter(condition)


def waiting(phase: Phase) -> QuerySet[Participant]:
    """Those who are asked for an answer and have not given it."""
    return asked(phase).exclude(Exists(phase.answers.filter(person=OuterRef("pk"))))


def mark_answered(phase: Phase, people: Iterable[int]) -> None:
    Answer.objects.bulk_create(
        [Answer(phase=phase, person_id=pk) for pk in people], 500, ignore_conflicts=True
    )
