from django.db import models

from matchsite.accounts.models import Account


class Token(models.Model):
    """A key to the API. Its secret is shown once, and only a digest is kept."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    grants = models.JSONField(help_text="Those of the session that made it.")
    seal = models.CharField(max_length=64, help_text="Ends the token, like a session, with the password.")
    created_at = models.DateTimeField(auto_now_add=True)
    last_used = models.DateField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
