"""What only a selection has: grades, scores and offers."""

from django.db import models
from django.db.models import F, Q

from algorithms.selection import GRADES
from matchsite.programmes.models.people import Participant
from matchsite.programmes.models.preferences import Pairing
from matchsite.programmes.models.programme import Phase


class Grade(Pairing):
    """The partner is the advisor, whoever reads for them, so a change of evaluator loses no grade."""

    value = models.PositiveSmallIntegerField(choices=list(enumerate(GRADES, start=1)))

    class Meta:
        ordering = ["value"]
        constraints = [
            models.UniqueConstraint(fields=["student", "partner"], name="one_grade_per_pair"),
            models.CheckConstraint(condition=Q(value__range=(1, len(GRADES))), name="grade_is_on_the_scale"),
        ]


class Score(Pairing):
    WORST = 6

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="scores")
    value = models.PositiveSmallIntegerField()

    class Meta:
        indexes = [models.Index(fields=["phase", "student", "value"], name="scores_of_a_student")]
        constraints = [
            models.UniqueConstraint(fields=["phase", "partner", "student"], name="one_score_per_pair"),
            models.CheckConstraint(condition=Q(value__range=(1, 6)), name="score_is_on_the_scale"),
        ]


class Offer(Pairing):
    class State(models.TextChoices):
        OPEN = "open", "Awaiting an answer"
        ACCEPTED = "accepted"
        DECLINED = "declined"
        EXPIRED = "expired"
        WITHDRAWN = "withdrawn", "Student withdrew"

    HELD = (State.OPEN, State.ACCEPTED)
    """The states in which an offer takes up a seat."""

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="offers")
    state = models.CharField(max_length=10, choices=State, default=State.OPEN, db_index=True)
    answered_at = models.DateTimeField(null=True, blank=True)
    coadvisor = models.ForeignKey(
        Participant, models.SET_NULL, null=True, blank=True, related_name="coadvised"
    )
    coadvisor_phase = models.ForeignKey(Phase, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["phase", "student", "partner"], name="one_offer_per_pair"),
            models.UniqueConstraint(
                fields=["student"], condition=Q(state__in=["open", "accepted"]), name="one_held_offer_each"
            ),
            models.CheckConstraint(condition=~Q(coadvisor=F("partner")), name="coadvisor_is_someone_else"),
        ]

    @property
    def partners(self) -> list[Participant]:
        return [self.partner, *filter(None, [self.coadvisor])]
