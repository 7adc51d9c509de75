from dataclasses import replace
from functools import cached_property
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import Q
from django.urls import reverse

from algorithms.selection import check_rules
from matchsite.accounts.models import Account
from matchsite.programmes.kinds import KINDS, PhaseKind, PhaseSpec, ProgrammeKind
from matchsite.tables.dataset import Role, Unranked


class Programme(models.Model):
    slug = models.SlugField(unique=True, max_length=80)
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20)
    coordinators = models.ManyToManyField(Account, related_name="programmes")
    time_zone = models.CharField(max_length=64, default="UTC")
    unranked = models.CharField(max_length=10)
    description = models.TextField(blank=True, max_length=5000)
    contact = models.EmailField(blank=True)
    call_open = models.BooleanField(default=False)
    research_fields = models.JSONField(default=list, blank=True)
    rules = models.JSONField(default=dict, blank=True, help_text="Where a selection departs from the paper.")
    min_choices = models.PositiveSmallIntegerField(default=1)
    max_choices = models.PositiveSmallIntegerField(
        default=10, help_text="A selection has this among its rules."
    )
    max_per_lecturer = models.PositiveSmallIntegerField(null=True, blank=True)
    supervisors_rank = models.BooleanField(default=True, help_text="Whether they are asked to.")
    grade_column = models.CharField(max_length=200, blank=True)
    lowest_grade_best = models.BooleanField(default=False)
    allow_ties = models.BooleanField(default=True)
    explains = models.BooleanField(default=False, help_text="Students may read why they missed a choice.")
    different_countries = models.BooleanField(default=False)
    weight = models.FloatField(default=0.5, help_text="An interview market's lambda.")
    mappings = models.JSONField(default=dict, blank=True, help_text="By table, how its last import was read.")
    is_demo = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "pk"]
        constraints = [
            models.CheckConstraint(condition=Q(kind__in=list(KINDS)), name="programme_kind_is_known"),
            models.CheckConstraint(
                condition=Q(unranked__in=[choice.value for choice in Unranked]), name="unranked_is_known"
            ),
            models.CheckConstraint(condition=Q(weight__range=(0, 1)), name="weight_is_a_fraction"),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("overview", args=[self.slug])

    @property
    def spec(self) -> ProgrammeKind:
        return KINDS[self.kind]

    @property
    def is_selection(self) -> bool:
        return self.kind == "selection"

    def rule(self, key: str) -> int:
        return check_rules(self.rules)[key]

    @property
    def longest_list(self) -> int:
        return self.rule("max_choices") if self.is_selection else self.max_choices

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @cached_property
    def phase(self) -> "Phase":
        """The current phase."""
        return self.phases.latest("position")

    def lock(self) -> None:
        """Make other writers to this programme wait for the end of the transaction.

        SQLite ignores this, and needs nothing: there a transaction takes the write lock as it begins.
        """
        Programme.objects.select_for_update(no_key=True).only("pk").get(pk=self.pk)
        self.__dict__.pop("phase", None)


class Phase(models.Model):
    """One round of collecting preferences and matching. A phase has a row from the moment it starts."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="phases")
    position = models.PositiveSmallIntegerField()
    kind = models.CharField(max_length=20, choices=PhaseKind)
    is_open = models.BooleanField(default=False, help_text="People can use their forms, until the deadline.")
    proposing = models.BooleanField(default=False, help_text="Lecturers propose projects; nobody ranks yet.")
    asking_since = models.DateTimeField(
        null=True,
        blank=True,
        help_text="When proposals began or ended. Earlier invitations asked for the other.",
    )
    deadline = models.DateTimeField(null=True, blank=True)
    reply_by = models.DateTimeField(
        null=True, blank=True, help_text="For the grades or offers that it publishes."
    )

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["programme", "position"], name="one_phase_per_position"),
            models.CheckConstraint(condition=Q(kind__in=PhaseKind.values), name="phase_kind_is_known"),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()

    @property
    def spec(self) -> PhaseSpec:
        spec = self.programme.spec.phase(self.kind)
        if self.programme.supervisors_rank:
            return spec
        return replace(spec, lists=tuple(sides for sides in spec.lists if sides[0] is Role.STUDENT))


class Event(models.Model):
    """A line of the programme's history."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="events")
    at = models.DateTimeField(auto_now_add=True)
    actor = models.ForeignKey(Account, models.SET_NULL, null=True, related_name="+")
    about = models.ForeignKey("programmes.Participant", models.SET_NULL, null=True, related_name="events")
    text = models.TextField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text

    @property
    def author(self) -> str:
        return str(self.actor) if self.actor else "The system"
