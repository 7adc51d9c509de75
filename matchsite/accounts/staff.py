"""How coordinators come to have an account."""

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core import signing
from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.urls import reverse

from matchsite.accounts.models import Account
from matchsite.refusal import Refusal

first_coordinator_created = Signal()
_FIRST_LINK_SECONDS = 7 * 24 * 3600


def real_staff() -> QuerySet[Account]:
    return Account.objects.filter(is_staff=True, is_demo=False).order_by("pk")


def first_coordinator_link() -> str | None:
    if real_staff().exists():
        return None
    token = signing.dumps("", salt="first-coordinator")
    return settings.SITE_URL + reverse("first-coordinator", args=[token])


def may_create_first(token: str) -> bool:
    try:
        signing.loads(token, salt="first-coordinator", max_age=_FIRST_LINK_SECONDS)
    except signing.BadSignature:
        return False
    return not real_staff().exists()


@transaction.atomic
def create_first_coordinator(email: str, name: str, password: str) -> Account:
    if real_staff().exists():
        raise Refusal("The first coordinator has been created already.")
    account = Account.objects.for_email(email)
    account.name, account.is_staff, account.is_demo = name, True, False
    account.set_password(password)
    account.save()
    first_coordinator_created.send(Account, account=account)
    return account


def password_link(account: Account) -> str:
    """A link that sets the account's password. It works once, and for three days."""
    token = default_token_generator.make_token(account)
    return settings.SITE_URL + reverse("set-password", args=[account.pk, token])
