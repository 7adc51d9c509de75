from collections.abc import Iterable
from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.hashers import make_password
from django.db import models
from django.db.models.functions import Lower


def normal_email(address: str) -> str:
    return address.strip().lower()


class AccountManager(BaseUserManager["Account"]):
    def get_by_natural_key(self, username: str | None) -> "Account":
        return self.get(email=normal_email(username or ""))

    def for_emails(self, addresses: Iterable[str]) -> dict[str, "Account"]:
        """Return the account of each address, by its normal form, creating those that are missing."""
        wanted = {normal_email(address) for address in addresses}
        missing = wanted - self.in_bulk(wanted, field_name="email").keys()
        fresh = [Account(email=address, password=make_password(None)) for address in sorted(missing)]
        self.bulk_create(fresh, ignore_conflicts=True)
        return self.in_bulk(wanted, field_name="email")

    def for_email(self, address: str) -> "Account":
        return self.for_emails([address])[normal_email(address)]


class Account(AbstractBaseUser):
    """One person, however many roles and programmes they have."""

    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=300, blank=True)
    is_staff = models.BooleanField(default=False)
    is_demo = models.BooleanField(default=False)

    objects: ClassVar[AccountManager] = AccountManager()
    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(email=Lower("email")), name="email_is_lower_case")
        ]

    def __str__(self) -> str:
        return self.name or self.email
