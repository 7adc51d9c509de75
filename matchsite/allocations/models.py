from typing import Any, ClassVar

from django.db import models
from django.db.models import F, Q
from django.shortcuts import get_object_or_404
from django.urls import reverse

from matchsite.accounts.models import Account
from matchsite.programmes.models import Participant, Phase, Programme
from matchsite.programmes.models.preferences import Grouping
from matchsite.runs.models import Run


class AllocationManager(models.Manager["Allocation"]):
    def get_queryset(self) -> models.QuerySet["Allocation"]:
        return super().get_queryset().defer("market", "result", "outcome")

    def published(self) -> models.QuerySet["Allocation"]:
        return self.filter(state=Allocation.State.PUBLISHED)


class Allocation(models.Model):
    """A run's result in the hands of staff: first a draft, then the phase's decision."""

    class State(models.TextChoices):
        DRAFT = "draft"
        PUBLISHED = "published"

    phase = models.OneToOneField(Phase, models.CASCADE, related_name="allocation")
    run = models.ForeignKey(Run, models.RESTRICT, related_name="allocations")
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    published_at = models.DateTimeField(null=True, blank=True)
    run_fingerprint = models.CharField(max_length=64)

    # The latest check. A draft's is renewed when its inputs change; a published one is kept as it was.
    checked = models.CharField(max_length=64, blank=True, help_text="A digest of the market and the matches.")
    revision = models.CharField(max_length=64, blank=True, help_text="A digest of the rows behind them.")
    is_stale = models.BooleanField(default=False)
    market = models.TextField(blank=True)
    result: "models.JSONField[Any, Any]" = models.JSONField(default=dict)
    outcome: "models.JSONField[Any, Any]" = models.JSONField(default=dict)

    objects: ClassVar[AllocationManager] = AllocationManager()

    class Meta:
        ordering = ["phase__position"]
        constraints = [
            models.CheckConstraint(
                condition=Q(state="draft", published_at__isnull=True)
                | Q(state="published", published_at__isnull=False),
                name="published_has_a_time",
            )
        ]

    def __str__(self) -> str:
        return f"Allocation of {self.phase}"

    def get_absolute_url(self) -> str:
        return reverse("allocation", args=[self.phase.programme.slug, self.phase.position])

    @property
    def is_published(self) -> bool:
        return self.state == self.State.PUBLISHED


class Match(Grouping):
    allocation = models.ForeignKey(Allocation, models.CASCADE, related_name="matches")
    student = models.ForeignKey(Participant, models.RESTRICT, related_name="matches_as_student")
    partner = models.ForeignKey(Participant, models.RESTRICT, related_name="matches_as_partner")
    coadvisor = models.ForeignKey(Participant, models.RESTRICT, null=True, blank=True, related_name="+")
    optional = models.BooleanField(default=False, help_text="An interview that the advisor may skip.")
    leftover = models.BooleanField(default=False, help_text="A seat given out after the method had run.")
    by_hand = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["allocation", "student", "partner"], name="one_match_per_pair"),
            models.CheckConstraint(condition=~Q(student=F("partner")), name="match_has_two_ends"),
        ]


class Edit(models.Model):
    """One change by hand to one student's matches."""

    allocation = models.ForeignKey(Allocation, models.CASCADE, related_name="edits")
    student = models.ForeignKey(Participant, models.CASCADE, related_name="+")
    description = models.TextField()
    reason = models.CharField(max_length=500)
    before = models.JSONField(help_text="The student's matches and pins, for undoing.")
    by = models.ForeignKey(Account, models.SET_NULL, null=True, related_name="+")
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.description


def allocation_at(programme: Programme, position: int) -> Allocation:
    """The allocation that an address names. Its phase shares the programme, and so its lock and cache."""
    phase = get_object_or_404(programme.phases, position=position)
    allocation = get_object_or_404(Allocation, phase=phase)
    allocation.phase = phase
    return allocation
