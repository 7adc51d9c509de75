from django.db import models
from django.db.models import F, Q

from matchsite.accounts.models import Account
from matchsite.programmes.models.people import Participant
from matchsite.programmes.models.programme import Phase, Programme
from matchsite.wording import listed

PARTNER_COLUMNS = ("partner", "coadvisor")
"""Where a match or a pin holds the partners that its phase has, in order."""


class Ranking(models.Model):
    """One person's list in one phase. It is a single row, so it is saved whole or not at all."""

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="rankings")
    owner = models.ForeignKey(Participant, models.CASCADE, related_name="rankings")
    over = models.CharField(max_length=12, help_text="The role that is ranked.")
    tiers = models.JSONField(default=list, help_text="Lists of participants' primary keys, best first.")
    exhaustive = models.BooleanField(default=False, help_text="Whoever is left out is refused.")
    draft = models.JSONField(null=True, blank=True, help_text="Changes that are saved but not submitted.")
    version = models.PositiveIntegerField(default=0, help_text="Lets a stale tab be told from a fresh one.")
    submitted_at = models.DateTimeField(null=True, blank=True)
    entered_by = models.ForeignKey(
        Account, models.SET_NULL, null=True, blank=True, related_name="+", help_text="Staff, on their behalf."
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["phase", "owner", "over"], name="one_ranking_each")]

    def __str__(self) -> str:
        return f"{self.owner}'s ranking"


class Answer(models.Model):
    """Someone has done what a phase asks of them, so needs no reminder."""

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="answers")
    person = models.ForeignKey(Participant, models.CASCADE, related_name="answers")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["phase", "person"], name="one_answer_each")]

    def __str__(self) -> str:
        return f"{self.person} has answered"


class Extension(models.Model):
    phase = models.ForeignKey(Phase, models.CASCADE, related_name="extensions")
    person = models.ForeignKey(Participant, models.CASCADE, related_name="extensions")
    until = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["phase", "person"], name="one_extension_each")]

    def __str__(self) -> str:
        return f"Extension for {self.person}"


class Pairing(models.Model):
    student = models.ForeignKey(Participant, models.CASCADE, related_name="%(class)ss_as_student")
    partner = models.ForeignKey(Participant, models.CASCADE, related_name="%(class)ss_as_partner")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.student} and {self.partner}"


class Grouping(Pairing):
    """A pair, with a co-advisor too where both are matched at once."""

    coadvisor = models.ForeignKey(Participant, models.CASCADE, null=True, blank=True, related_name="+")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return listed([str(person) for person in (self.student, *self.partners)])

    @property
    def partners(self) -> list[Participant]:
        return [self.partner, *filter(None, [self.coadvisor])]


class Conflict(Pairing):
    """A pair that is never matched, in any phase."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="conflicts")
    declared = models.BooleanField(default=False, help_text="By the partner; an import then leaves it alone.")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["student", "partner"], name="one_conflict_per_pair"),
            models.CheckConstraint(condition=~Q(student=F("partner")), name="conflict_has_two_ends"),
        ]


class Pin(Grouping):
    """A pair that every run of a phase keeps."""

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="pins")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["phase", "student", "partner"], name="one_pin_per_pair"),
            models.CheckConstraint(condition=~Q(student=F("partner")), name="pin_has_two_ends"),
        ]


class Endorsement(Pairing):
    """The student's home institution would like to see them at the partner."""

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="endorsements")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["phase", "student", "partner"], name="one_endorsement_per_pair")
        ]


class Incompatibility(models.Model):
    """Two people who never share a student."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="incompatibilities")
    advisor = models.ForeignKey(Participant, models.CASCADE, related_name="+")
    coadvisor = models.ForeignKey(Participant, models.CASCADE, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["advisor", "coadvisor"], name="one_incompatibility_per_pair")
        ]

    def __str__(self) -> str:
        return f"{self.advisor} and {self.coadvisor}"
