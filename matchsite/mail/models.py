from django.db import models
from django.utils import timezone

from matchsite.mail.kinds import Kind
from matchsite.programmes.models import Participant, Phase, Programme


class Template(models.Model):
    """A programme's own words for one kind of letter."""

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="templates")
    kind = models.CharField(max_length=20, choices=Kind)
    subject = models.CharField(max_length=200)
    body = models.TextField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["programme", "kind"], name="one_template_per_kind")]

    def __str__(self) -> str:
        return self.get_kind_display()


class Message(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", "Waiting"
        SENDING = "sending"
        SENT = "sent"
        KEPT = "kept", "Kept here"
        FAILED = "failed"
        UNCERTAIN = "uncertain"
        CANCELLED = "cancelled"

    LINK = "\ufffc"
    """Stands in the body for the reader's link, which is made only when it is needed."""

    phase = models.ForeignKey(Phase, models.CASCADE, related_name="messages")
    person = models.ForeignKey(Participant, models.CASCADE, null=True, related_name="messages")
    to = models.EmailField(db_index=True)
    kind = models.CharField(max_length=20, choices=Kind)
    subject = models.TextField()
    body = models.TextField()
    link = models.TextField(blank=True, help_text="For a reader who is no participant.")
    news = models.CharField(max_length=64, blank=True, help_text="A digest of the result that it announces.")
    message_id = models.CharField(max_length=255, unique=True)
    urgent = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED, db_index=True)
    changed_at = models.DateTimeField(default=timezone.now)
    next_try = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveSmallIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.subject

    def text(self, link: str) -> str:
        return self.body.replace(self.LINK, link)
