"""Sign-in links for participants. They work once, expire, and never open the staff's pages.

A link that travels only to its owner's mailbox opens all their programmes. One that staff can read
in an outbox opens that programme alone.
"""

from datetime import timedelta

from django.conf import settings
from django.urls import reverse
from django.utils import timezone
from sesame.backends import ModelBackend
from sesame.utils import get_token

from matchsite.accounts.models import Account

LETTER = "all"
REQUESTED = "now"
_LIFETIMES = {REQUESTED: timedelta(hours=1)}


def sign_in_link(account: Account, scope: str) -> str:
    """`scope` is LETTER, REQUESTED or a programme's primary key."""
    return settings.SITE_URL + reverse("use-link", args=[scope, get_token(account, scope)])


def owner_of(scope: str, token: str) -> Account | None:
    """Whose link this is, if it still works. Looking does not use it up."""
    account = ModelBackend().authenticate(None, sesame=token, scope=scope, max_age=_LIFETIMES.get(scope))
    return account if isinstance(account, Account) else None


def use_up(account: Account) -> bool:
    """Spend the account's links. Of two requests that race, one gets True."""
    return bool(
        Account.objects.filter(pk=account.pk, last_login=account.last_login).update(last_login=timezone.now())
    )


def grant_for(scope: str | int) -> str:
    return "portal" if scope in (LETTER, REQUESTED) else f"portal:{scope}"
