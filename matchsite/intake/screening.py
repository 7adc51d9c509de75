"""Applicants beside their grades and scores, for staff to choose who goes on."""

from typing import Any

from django.db.models import Avg, Count, FloatField, IntegerField, OuterRef, QuerySet, Subquery

from matchsite.programmes.models import Grade, Participant, Programme, Score
from matchsite.tables.dataset import Role


def applicants(programme: Programme) -> Any:
    """Each has `mean_grade`, `mean_score` and `flags`, the number of advisors who found them unfit."""
    grades = Grade.objects.filter(student=OuterRef("pk")).order_by().values("student")
    scores = Score.objects.filter(phase=programme.phase, student=OuterRef("pk")).order_by().values("student")
    flags = scores.filter(value=programme.rule("flagged_score"))
    return programme.participants.filter(role=Role.STUDENT).annotate(
        mean_grade=Subquery(grades.annotate(mean=Avg("value")).values("mean"), FloatField()),
        mean_score=Subquery(scores.annotate(mean=Avg("value")).values("mean"), FloatField()),
        flags=Subquery(flags.annotate(count=Count("pk")).values("count"), IntegerField()),
    )


def _removable(programme: Programme) -> Any:
    """Those with no grade yet, and those whom staff have brought back, are never removed by their grade."""
    return applicants(programme).filter(
        status=Participant.Status.ACTIVE, mean_grade__isnull=False, keep=False
    )


def removable_means(programme: Programme) -> list[float]:
    return list(_removable(programme).values_list("mean_grade", flat=True))


def graded_worse_than(programme: Programme, worst: int) -> QuerySet[Participant]:
    found: QuerySet[Participant] = _removable(programme).filter(mean_grade__gt=worst)
    return found
