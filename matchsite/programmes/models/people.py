"""Everyone and everything that ranks or is ranked.

They share one table, so that a ranking, a conflict or a match can point at any of them with a
plain foreign key. Each role is a proxy onto its own rows.
"""

from typing import Any, ClassVar, Self

from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from matchsite.accounts.models import Account
from matchsite.programmes.models.programme import Programme
from matchsite.tables import countries
from matchsite.tables.dataset import Role, noun


class RoleManager(models.Manager[Any]):
    def get_queryset(self) -> models.QuerySet[Any]:
        rows = super().get_queryset()
        return rows.filter(role=self.model.ROLE) if self.model.ROLE else rows


class Participant(models.Model):
    class Status(models.TextChoices):
        ACTIVE = "active", "Taking part"
        WITHDRAWN = "withdrawn"
        REMOVED = "removed"

    ROLE: ClassVar[Role | None] = None

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="participants")
    role = models.CharField(max_length=12, choices=[(role.value, noun(role)) for role in Role])
    key = models.CharField("id", max_length=200)
    name = models.CharField(max_length=300, blank=True)
    account = models.ForeignKey(Account, models.SET_NULL, null=True, blank=True, related_name="roles")
    capacity = models.PositiveIntegerField(null=True, blank=True)
    minimum = models.PositiveIntegerField(null=True, blank=True)
    target = models.PositiveIntegerField(null=True, blank=True)
    closable = models.BooleanField(default=False)
    lecturer = models.ForeignKey("self", models.RESTRICT, null=True, blank=True, related_name="projects")
    about = models.TextField(blank=True, max_length=5000)
    fields = models.JSONField(default=list, blank=True)
    country = models.CharField(max_length=2, blank=True)
    interviews = models.PositiveIntegerField(null=True, blank=True)
    hires = models.PositiveIntegerField(null=True, blank=True)
    evaluator = models.OneToOneField("self", models.SET_NULL, null=True, blank=True, related_name="reads_for")
    home = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="graduates")
    status = models.CharField(max_length=10, choices=Status, default=Status.ACTIVE)
    status_reason = models.CharField(max_length=500, blank=True)
    removal_told = models.BooleanField(default=False)
    keep = models.BooleanField(default=False, help_text="Brought back by staff, so no rule removes them.")
    # Pairs of heading and cell, not an object: PostgreSQL would put an object's keys in its own order.
    extra = models.JSONField(default=list, blank=True)

    objects: ClassVar[models.Manager[Self]] = RoleManager()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["programme", "role", "key"], name="id_is_unique_in_role"),
            models.UniqueConstraint(fields=["programme", "role", "account"], name="one_entry_per_account"),
            models.CheckConstraint(condition=~Q(key=""), name="id_is_not_empty"),
            models.CheckConstraint(condition=Q(role__in=[role.value for role in Role]), name="role_is_known"),
            models.CheckConstraint(
                condition=Q(role="project", lecturer__isnull=False, account__isnull=True)
                | (~Q(role="project") & Q(lecturer__isnull=True)),
                name="only_projects_have_a_lecturer",
            ),
            models.CheckConstraint(condition=Q(minimum__lte=F("capacity")), name="minimum_within_capacity"),
            models.CheckConstraint(
                condition=Q(status="active") | Q(role="student", status__in=["withdrawn", "removed"]),
                name="only_students_leave",
            ),
            models.CheckConstraint(
                condition=Q(role="advisor") | Q(evaluator__isnull=True),
                name="only_advisors_have_an_evaluator",
            ),
            models.CheckConstraint(
                condition=Q(role="student") | Q(home__isnull=True), name="only_students_have_a_home"
            ),
        ]

    def __str__(self) -> str:
        return self.name or self.key

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.ROLE:
            self.role = self.ROLE
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("person", args=[self.programme.slug, self.pk])

    @property
    def email(self) -> str:
        return self.account.email if self.account else ""

    @property
    def identity(self) -> str:
        """The same for two entries that are one person: they share an account, or else an id."""
        return f"account {self.account_id}" if self.account_id else f"id {self.key}"

    @property
    def is_active(self) -> bool:
        return self.status == self.Status.ACTIVE

    @property
    def country_name(self) -> str:
        return countries.COUNTRIES.get(self.country, "") if self.country else ""


class Document(models.Model):
    owner = models.ForeignKey(Participant, models.CASCADE, related_name="documents")
    title = models.CharField(max_length=255)
    file = models.FileField()
    size = models.PositiveIntegerField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.title


class Student(Participant):
    ROLE = Role.STUDENT

    class Meta:
        proxy = True


class Advisor(Participant):
    ROLE = Role.ADVISOR

    class Meta:
        proxy = True


class CoAdvisor(Participant):
    ROLE = Role.COADVISOR

    class Meta:
        proxy = True


class Evaluator(Participant):
    ROLE = Role.EVALUATOR

    class Meta:
        proxy = True


class Lecturer(Participant):
    ROLE = Role.LECTURER

    class Meta:
        proxy = True


class Project(Participant):
    ROLE = Role.PROJECT

    class Meta:
        proxy = True
