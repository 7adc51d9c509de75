from functools import cached_property
from zoneinfo import ZoneInfo

from django.db import models
from django.db.models import Q
from django.urls import reverse

from matchsite.accounts.models import Account
from matchsite.programmes.kinds import KINDS, PhaseKind, ProgrammeKind
from matchsite.tables.dataset import Unranked


class Programme(models.Model):
    slug = models.SlugField(unique=True, max_length=80)
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=20)
    coordinators = models.ManyToManyField(Account, related_name="programmes")
    time_zone = models.CharField(max_length=64, default="UTC")
    unranked = models.CharField(max_length=10)
    is_demo = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "pk"]
        constraints = [
            models.CheckConstraint(condition=Q(kind__in=list(KINDS)), name="programme_kind_is_known"),
            models.CheckConstraint(
                condition=Q(unranked__in=[choice.value for choice in Unranked]), name="unranked_is_known"
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("overview", args=[self.slug])

    @property
    def spec(self) -> ProgrammeKind:
        return KINDS[self.kind]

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

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(fields=["programme", "position"], name="one_phase_per_position"),
            models.CheckConstraint(condition=Q(kind__in=PhaseKind.values), name="phase_kind_is_known"),
        ]

    def __str__(self) -> str:
        return self.get_kind_display()
