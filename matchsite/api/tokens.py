"""Making tokens, and finding whose they are."""

import hashlib
import secrets
from collections.abc import Iterable

from django.conf import settings
from django.contrib.sessions.backends.base import SessionBase
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils import timezone

from matchsite.accounts import links, sessions
from matchsite.accounts.models import Account
from matchsite.api.models import Token
from matchsite.refusal import Refusal

MOST_TOKENS = 50


def issue(account: Account, name: str, grants: Iterable[str]) -> str:
    """Make a token and return its secret, which cannot be had again."""
    if _alive(account).count() >= MOST_TOKENS:
        raise Refusal(f"An account can hold {MOST_TOKENS} tokens. Revoke one first.")
    secret = f"ms_{secrets.token_urlsafe(32)}"
    account.tokens.create(
        name=name, digest=_digest(secret), grants=sorted(grants), seal=account.get_session_auth_hash()
    )
    return secret


def find(secret: str) -> Token | None:
    token = Token.objects.select_related("account").filter(digest=_digest(secret)).first()
    if token is None or token.seal != token.account.get_session_auth_hash():
        return None
    if token.account.is_demo and not settings.DEMO:
        return None
    # A day, not a moment: reading through the API then seldom waits for the database's write lock.
    if token.last_used != (today := timezone.now().date()):
        Token.objects.filter(pk=token.pk).update(last_used=today)
    return token


def as_visit(token: Token) -> HttpRequest:
    """A stand-in for the session that made the token, for the pages' own access functions to judge."""
    visit = HttpRequest()
    visit.user, visit.session = token.account, SessionBase()
    visit.session["grants"] = token.grants
    return visit


def managed_by(request: HttpRequest) -> list[Token]:
    """Staff can read a link to one programme in its outbox, so such a session sees no wider token."""
    proven = sessions.is_staff(request) or sessions.has_grant(request, links.grant_for(links.LETTER))
    return [
        token
        for token in _alive(sessions.account_of(request))
        if proven or all(sessions.has_grant(request, grant) for grant in token.grants)
    ]


def _alive(account: Account) -> QuerySet[Token]:
    return account.tokens.filter(seal=account.get_session_auth_hash())


def _digest(secret: str) -> str:
    # The secret is 256 random bits, so a slow or salted hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()
