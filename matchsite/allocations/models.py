from typing import Any

from django.db import models
from django.db.models import Q

from matchsite.programmes.models import Phase
from matchsite.runs.models import Run


class Allocation(models.Model):
    """A run's result in the hands of staff."""

    class State(models.TextChoices):
        DRAFT = "draft"
        PUBLISHED = "published"

    phase = models.OneToOneField(Phase, models.CASCADE, related_name="allocation")
    run = models.ForeignKey(Run, models.RESTRICT, related_name="allocations")
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    result: "models.JSONField[Any, Any]" = models.JSONField()
    outcome: "models.JSONField[Any, Any]" = models.JSONField()
    published_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=Q(state="draft", published_at__isnull=True)
                | Q(state="published", published_at__isnull=False),
                name="published_has_a_time",
            )
        ]

    def __str__(self) -> str:
        return f"Allocation of {self.phase}"
