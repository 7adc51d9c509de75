import shlex
from datetime import timedelta
from typing import Any, ClassVar

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from algorithms import METHODS, Method
from matchsite.accounts.models import Account
from matchsite.programmes.models import Phase


class Comparison(models.Model):
    """Several methods, run on the same preferences."""

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="comparisons")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Comparison {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("comparison", args=[self.phase.programme.slug, self.pk])


class RunManager(models.Manager["Run"]):
    def get_queryset(self) -> models.QuerySet["Run"]:
        """The documents can run to megabytes, so they load only when they are read."""
        return super().get_queryset().defer("market", "result", "outcome")


class Run(models.Model):
    """One solve of one frozen market."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running"
        DONE = "done", "Finished"
        FAILED = "failed"
        CANCELLED = "cancelled"

    class Purpose(models.TextChoices):
        MATCH = "match"
        WHAT_IF = "what-if"
        SEATS = "seats", "Search for extra seats"

    ACTIVE = (State.QUEUED, State.RUNNING)

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="runs")
    purpose = models.CharField(max_length=10, choices=Purpose, default=Purpose.MATCH)
    comparison = models.ForeignKey(Comparison, models.CASCADE, null=True, blank=True, related_name="runs")
    baseline = models.ForeignKey("self", models.CASCADE, null=True, blank=True, related_name="variants")
    premise = models.TextField(blank=True, help_text="How a what-if differs from the programme.")
    method = models.CharField(max_length=40)
    seed = models.PositiveBigIntegerField(default=0)
    time_limit = models.FloatField(null=True, blank=True)
    options = models.JSONField(default=dict, blank=True)
    # Text, not a JSON field: the download is byte for byte what was solved, in input order.
    market = models.TextField()
    market_notes = models.JSONField(default=list)
    started_by = models.ForeignKey(Account, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    heartbeat = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)
    step = models.CharField(max_length=200, blank=True)
    best = models.BigIntegerField(null=True, blank=True)
    bound = models.BigIntegerField(null=True, blank=True)
    stop_requested = models.BooleanField(default=False)
    error = models.TextField(blank=True)

    result: "models.JSONField[Any, Any]" = models.JSONField(null=True, blank=True)
    outcome: "models.JSONField[Any, Any]" = models.JSONField(null=True, blank=True)
    measures = models.JSONField(default=dict, blank=True)
    students = models.PositiveIntegerField(default=0)
    placed = models.PositiveIntegerField(default=0)
    stable = models.BooleanField(default=False)

    objects: ClassVar[RunManager] = RunManager()

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=Q(state="done", result__isnull=False, outcome__isnull=False)
                | Q(state__in=["queued", "running", "failed", "cancelled"], result__isnull=True),
                name="only_finished_runs_have_a_result",
            ),
            models.CheckConstraint(
                condition=Q(purpose="match", baseline__isnull=True)
                | (~Q(purpose="match") & Q(baseline__isnull=False)),
                name="only_variants_have_a_baseline",
            ),
        ]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.phase.programme.slug, self.pk])

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def row(self) -> Method:
        """Its row in the table of methods."""
        return next(method for method in METHODS if method.name == self.method)

    @property
    def method_title(self) -> str:
        return self.row.title

    @property
    def seeks_stability(self) -> bool:
        return self.row.stable or bool(self.options.get("stable"))

    @property
    def notes(self) -> list[str]:
        """Those on the market, and those on the result."""
        return [*self.market_notes, *self.result["notes"]]

    @property
    def arguments(self) -> str:
        """What `matchsite solve` needs, beside the market, to repeat this run."""
        words = ["--method", self.method, "--seed", str(self.seed)]
        words += ["--time-limit", f"{self.time_limit:g}"] if self.time_limit else []
        for option in self.row.options:
            match self.options.get(option.name):
                case None | False:
                    continue
                case True:
                    words.append(option.flag)
                    continue
                case dict() as numbers:
                    values = [f"{key}={number}" for key, number in numbers.items()]
                case given:
                    values = given if isinstance(given, list) else [str(given)]
            words += [word for value in values for word in (option.flag, value)]
        return shlex.join(words)

    @property
    def elapsed(self) -> timedelta:
        return (self.finished_at or timezone.now()) - (self.started_at or self.created_at)
