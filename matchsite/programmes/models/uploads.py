"""Files on their way into a programme."""

from django.db import models
from django.utils import timezone

from matchsite.accounts.models import Account
from matchsite.programmes.models.programme import Programme


class Upload(models.Model):
    """Files that are read together, and wait while their uploader reviews what they would change."""

    class State(models.TextChoices):
        CHECKING = "checking"
        FAULTY = "faulty"
        READY = "ready"
        APPLYING = "applying"
        APPLIED = "applied"

    BUSY = (State.CHECKING, State.APPLYING)

    programme = models.ForeignKey(Programme, models.CASCADE, related_name="uploads")
    uploader = models.ForeignKey(Account, models.CASCADE, related_name="+")
    by_api = models.BooleanField(default=False, help_text="The import page leaves it alone.")
    skip_unknown = models.BooleanField(default=False)
    state = models.CharField(max_length=10, choices=State, default=State.FAULTY)
    step = models.CharField(max_length=300, blank=True)
    version = models.PositiveIntegerField(default=0, help_text="Work on an older one is thrown away.")
    changed_at = models.DateTimeField(default=timezone.now)
    report = models.JSONField(default=dict, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Import {self.pk}"

    @property
    def is_busy(self) -> bool:
        return self.state in self.BUSY


class PendingTable(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    table = models.CharField(max_length=40)
    filename = models.CharField(max_length=255)
    content = models.BinaryField()
    columns = models.JSONField(default=dict, help_text="What staff said that a heading means.")
    answers = models.JSONField(default=dict)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["upload", "table"], name="one_file_per_table")]

    def __str__(self) -> str:
        return self.filename
